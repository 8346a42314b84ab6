//! EBNF: that of W3C, and that of ISO 14977 and Wirth.

mod w3c;
mod wirth;

use super::extended::{self, Definition, Expression, Kind};
use super::model::{Comment, Grammar};
use super::sources::{FileId, Location, Note, Sources};
use super::textbook;
use std::collections::{HashMap, HashSet};

/// Whether a file with no telling extension is EBNF. One with `::=` or arrows is BNF, unless it has more than BNF has.
pub fn fits(text: &str) -> bool {
    let is_extended = |definitions: &[Definition]| {
        let parts = || definitions.iter().flat_map(|each| each.body.descendants());
        let is_quoted = |part: &Expression| matches!(part.kind, Kind::Text { .. });
        parts().any(is_quoted)
            && parts().any(|part| {
                matches!(part.kind, Kind::Repeat(..) | Kind::Class(_))
                    || part
                        .parts()
                        .iter()
                        .any(|inner| matches!(inner.kind, Kind::Choice(_)))
            })
    };
    let is_ebnf = |definitions: &[Definition]| {
        !definitions.is_empty() && (!textbook::has_productions(text) || is_extended(definitions))
    };
    w3c::parse(text).is_ok_and(|file| is_ebnf(&file.definitions))
        || wirth::parse(text).is_ok_and(|file| is_ebnf(&file.definitions))
}

pub fn read(sources: &mut Sources, start: Option<&str>) -> Result<Grammar, Note> {
    let text = sources.text(FileId::MAIN);
    let has_classes = |file: &w3c::File| !has_options(file, &text);
    let (mut definitions, comments, reserves_words) = match (w3c::parse(&text), wirth::parse(&text))
    {
        (Ok(file), other) if other.is_err() || has_classes(&file) => {
            for &place in &file.constraints {
                sources.warn(place, "this constraint is prose, and does not carry over");
            }
            (file.definitions, file.comments, false)
        }
        (_, Ok(mut file)) => {
            resolve_words(&mut file.definitions);
            (file.definitions, file.comments, true)
        }
        // The dialect that got further is the likelier one.
        (Err(one), Err(other)) if one.place > other.place => return Err(one),
        (_, Err(error)) => return Err(error),
    };
    if definitions.is_empty() {
        return Ok(Grammar::default());
    }
    keep_prose(&mut definitions, &comments);
    let definitions = joined(definitions);
    for part in definitions.iter().flat_map(|each| each.body.descendants()) {
        if let Kind::Placeholder(text) = &part.kind {
            let message = format!(
                "the grammar does not spell this out: it stands as the literal {text:?}, for you to fill in"
            );
            sources.warn(part.place, message);
        }
    }
    let grammar = extended::with_any_lexer(definitions, reserves_words, start, sources)?;
    Ok(Grammar {
        comments,
        ..grammar
    })
}

/// Whether what W3C takes for a class holds a rule's name or a quoted text, as an option does.
fn has_options(file: &w3c::File, text: &str) -> bool {
    let names: HashSet<&str> = file.definitions.iter().map(|each| &*each.name).collect();
    let mut parts = file
        .definitions
        .iter()
        .flat_map(|each| each.body.descendants());
    parts.any(|part| {
        let written = &text[part.place.start..part.place.end];
        let mut words = written.split(|c: char| !c.is_alphanumeric() && c != '_');
        let has_pair = |quote| written.matches(quote).count() > 1;
        matches!(part.kind, Kind::Class(_))
            && written.starts_with('[')
            && (words.any(|word| word.len() > 1 && names.contains(word))
                || has_pair('"')
                || has_pair('\''))
    })
}

/// Gives a meaning to each name with no rule. It is a keyword if it is in capitals, and else is left to the manual's
/// prose.
fn resolve_words(definitions: &mut Vec<Definition>) {
    let mut defined: HashSet<String> = definitions.iter().map(|each| each.name.clone()).collect();
    let mut added = Vec::new();
    for definition in definitions.iter_mut() {
        definition.body.change(&mut |part| match &part.kind {
            Kind::Name(name) if defined.contains(name) => {}
            Kind::Name(name) if !name.contains(char::is_lowercase) => part.kind = Kind::text(name),
            Kind::Name(name) => {
                let body = Kind::Placeholder(name.clone()).at(part.place);
                added.push(Definition::new(name, body, Location::default()));
                defined.insert(name.clone());
            }
            _ => {}
        });
    }
    definitions.append(&mut added);
}

/// A rule that has only a comment is defined by it, as in `letter = /* any letter */ .`
fn keep_prose(definitions: &mut [Definition], comments: &[Comment]) {
    for Definition { body, place, .. } in definitions {
        let next = comments.get(comments.partition_point(|comment| comment.place < *place));
        let inside = next.filter(|comment| comment.place.end <= place.end);
        let prose = inside
            .map(|comment| comment.text.trim())
            .filter(|&text| !["", "empty", "nothing"].contains(&text));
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
