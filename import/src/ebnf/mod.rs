//! EBNF: that of W3C, of ISO 14977 and of Wirth, and the mixtures that people write.
//!
//! One reader takes them all, so that a fault never makes a file pass for another dialect. What a sign means can depend
//! on the whole file, so no context-free grammar reads it: [`scanner`] cuts the text up, [`brackets`], [`operators`]
//! and [`habits`] settle what the tokens leave open, and [`parser`] builds the rules.

mod brackets;
mod evidence;
mod habits;
mod leaves;
mod lengths;
mod operators;
mod parser;
mod scanner;
mod token;
mod undefined;
mod w3c;

pub use evidence::Evidence;

use super::extended::{self, Definition, Expression, Kind};
use super::gbnf;
use super::handwritten::weights;
use super::handwritten::{means_empty, warn_of_lines_without_bars};
use super::model::{Comment, DeclarationKind, Grammar};
use super::sources::{FileId, Note, Sources};
use habits::Habits;
use std::collections::HashMap;

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
    let text = sources.text(FileId::MAIN);
    let scan = scanner::scan(&text);
    let Some(sign) = scan.sign else {
        return Ok(Grammar::default());
    };
    let mut tokens = brackets::settled(&scan.tokens, sign, sources);
    operators::settle(&mut tokens, sources);
    let habits = Habits::new(&tokens, sign, &scan.comments, &text);
    let dialect = habits.title();
    let with_dialect = |Note { place, message }| {
        let advice = "if its tokens have no quotes, use --from textbook";
        Note::new(
            place,
            format!("{message}\nthe file is read as {dialect}: {advice}"),
        )
    };
    let mut definitions =
        parser::definitions(&tokens, &habits, linked_body, sources).map_err(with_dialect)?;
    for place in w3c::annotations(&mut definitions, &scan.comments)
        .into_iter()
        .chain(scan.constraints)
    {
        sources.warn(place, "this constraint is prose, and does not carry over");
    }
    scan.weights
        .iter()
        .for_each(|&place| sources.warn_once(place, weights::WARNING));
    if sign == "=" {
        warn_of_braces_around_all(&definitions, &text, sources);
    }
    undefined::resolve(&mut definitions, &habits, sources);
    keep_prose(&mut definitions, &scan.comments, &text);
    let definitions = joined(definitions);
    for part in definitions.iter().flat_map(|each| each.body.descendants()) {
        if let Kind::Placeholder(text) = &part.kind {
            let message = format!(
                "the grammar does not spell this out: it stands as the literal {text:?}, for you to fill in"
            );
            sources.warn(part.place, message);
        }
    }
    let root = definitions
        .first()
        .filter(|first| first.name == gbnf::ROOT && sign == "::=")
        .map(|root| root.place);
    let grammar = extended::with_any_lexer(definitions, habits.conventions(), start, sources);
    let skips = grammar
        .declarations
        .iter()
        .any(|each| matches!(each.kind, DeclarationKind::Skip(_)));
    if let Some(root) = root.filter(|_| skips) {
        sources.warn(root, "this is read as EBNF, with blanks between its tokens: if it is llama.cpp's, use --from gbnf");
    }
    warn_of_lines_without_bars(&grammar.declarations, sources);
    Ok(Grammar {
        dialect,
        comments: scan.comments,
        ..grammar
    })
}

/// pest puts each rule between braces, and a small grammar of its has no other mark.
fn warn_of_braces_around_all(definitions: &[Definition], text: &str, sources: &mut Sources) {
    let is_braced = |each: &Definition| {
        matches!(each.body.kind, Kind::Repeat(..)) && text[..each.place.end].ends_with('}')
    };
    if definitions.len() > 1 && definitions.iter().all(is_braced) {
        let message = "the braces around each rule are read as a repeat: if this is the notation of pest, translate it by hand";
        sources.warn(definitions[0].place, message);
    }
}

/// Reads the body of a rule that is known from another recommendation.
fn linked_body(body: &str, sources: &mut Sources) -> Option<Expression> {
    let text = format!("rule ::= {body}");
    let tokens = brackets::settled(&scanner::scan(&text).tokens, "::=", sources);
    let habits = Habits::new(&tokens, "::=", &[], &text);
    let mut definitions = parser::definitions(&tokens, &habits, |_, _| None, sources).ok()?;
    Some(definitions.pop()?.body)
}

/// A rule that has only a comment is defined by it, as in `letter = /* any letter */ .`
fn keep_prose(definitions: &mut [Definition], comments: &[Comment], text: &str) {
    for Definition { body, place, .. } in definitions {
        let next = comments.get(comments.partition_point(|comment| comment.place < *place));
        let inside = next.filter(|comment| {
            text.get(place.end..comment.place.start)
                .is_none_or(|gap| !gap.contains('\n') && !text[..place.end].ends_with([';', '.']))
        });
        let prose = inside
            .map(|comment| comment.text.trim())
            .filter(|&text| !["", "nothing"].contains(&text) && !means_empty(text));
        if let (Kind::Sequence(parts), Some(prose)) = (&body.kind, prose)
            && parts.is_empty()
        {
            *body = Kind::Placeholder(prose.to_owned()).at(*place);
        }
    }
}

/// Joins several rules of one name, as its alternatives.
fn joined(definitions: Vec<Definition>) -> Vec<Definition> {
    let mut joined = Vec::<Definition>::new();
    let mut positions = HashMap::new();
    for definition in definitions {
        let position = *positions
            .entry(definition.name.clone())
            .or_insert(joined.len());
        let is_last = position + 1 == joined.len();
        match joined.get_mut(position) {
            Some(first) => first.extend(definition, is_last),
            None => joined.push(definition),
        }
    }
    joined
}
