//! One HTML page that needs no other file.

mod diagram;
mod lexical;

use crate::arguments::Choice;
use crate::failure::Outcome;
use crate::grammar_file::Compiled;
use crate::output::Output;
use leftmost_compiler::Compilation;
use leftmost_compiler::base::util::Map;
use leftmost_compiler::input::syntax::{Attributes, DeclarationId, Source, Term, TermKind};
use leftmost_compiler::model::grammar::{Gap, Helper, RuleId, Symbol, TokenId};
use leftmost_compiler::planning::pairs::{Sample, Shortest};
use lexical::Piece;
use std::io::Write;

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

fn link(name: &str) -> String {
    format!("<a href=\"#{0}\">{0}</a>", escaped(name))
}

pub fn run(choice: &Choice, out: &mut Output) -> Outcome {
    let compiled = Compiled::sound(choice)?;
    let source = &compiled.compilation.source;
    let shortest = Shortest::new(compiled.grammar());
    let title = escaped(
        &choice
            .file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
    );
    let pieces = lexical::pieces(source);
    // A name may be declared once for each lexer mode.
    let mut by_name = Map::<&str, Vec<&Piece<'_>>>::default();
    for piece in &pieces {
        if let Some(name) = piece.name {
            by_name.get_or_default(&name.text).push(piece);
        }
    }
    let names = source.rules.iter().map(|rule| &*rule.name.text);
    let names = names.chain(by_name.iter().map(|(&name, _)| name));
    writeln!(
        out,
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>The grammar in {title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>The grammar in {title}</h1>\n<nav>{}</nav>",
        include_str!("page.css"),
        names.map(link).collect::<Vec<_>>().join("\n"),
    )?;
    for (id, rule) in source.rules.entries() {
        let parameters: Vec<&str> = rule
            .parameters
            .iter()
            .map(|parameter| &*parameter.text)
            .collect();
        let heading = match (&rule.visibility, &parameters[..]) {
            (Some(_), _) => " <small>start rule</small>".to_owned(),
            (None, []) => String::new(),
            (None, _) => escaped(&format!("<{}>", parameters.join(", "))),
        };
        let example = example(&compiled.compilation, &shortest, id).map(|text| {
            format!(
                "<p class=\"note\">Example: <code>{}</code></p>",
                escaped(&text)
            )
        });
        let body = diagram::svg(source, rule) + &example.unwrap_or_default();
        section(
            source,
            &rule.name.text,
            &heading,
            &rule.attributes,
            &body,
            out,
        )?;
    }
    for (name, declarations) in by_name.iter() {
        let first = declarations[0];
        let heading = format!(" <small>{}</small>", first.sort);
        let body: String = declarations.iter().map(|it| shown(source, it)).collect();
        section(source, name, &heading, first.attributes, &body, out)?;
    }
    let unnamed = pieces.iter().filter(|piece| piece.name.is_none());
    let skips: String = unnamed.map(|skip| shown(source, skip) + "\n").collect();
    if !skips.is_empty() {
        writeln!(out, "<section>\n<h2>Between tokens</h2>\n{skips}</section>")?;
    }
    Ok(writeln!(out, "</body>\n</html>")?)
}

fn shown(source: &Source, piece: &Piece<'_>) -> String {
    let text = piece.pattern().map(ToString::to_string);
    let mut html = match (text.or(piece.code.clone()), piece.body) {
        (None, Some(body)) => diagram::of_pieces(source, body),
        (text, _) => format!("<p><code>{}</code></p>", escaped(&text.unwrap_or_default())),
    };
    if let Some(note) = piece.note() {
        html += &format!("<p class=\"note\">{}</p>", escaped(&note));
    }
    html
}

fn section(
    source: &Source,
    name: &str,
    heading: &str,
    attributes: &Attributes,
    body: &str,
    out: &mut Output,
) -> std::io::Result<()> {
    writeln!(
        out,
        "<section id=\"{0}\">\n<h2>{0}{heading}</h2>",
        escaped(name)
    )?;
    let comment: Vec<&str> = attributes.docs.iter().map(|doc| doc.text.trim()).collect();
    for paragraph in comment
        .join("\n")
        .split("\n\n")
        .filter(|paragraph| !paragraph.is_empty())
    {
        let with_code = |(index, piece): (usize, &str)| {
            if index % 2 == 1 {
                format!("<code>{}</code>", escaped(piece))
            } else {
                escaped(piece)
            }
        };
        writeln!(
            out,
            "<p>{}</p>",
            paragraph
                .split('`')
                .enumerate()
                .map(with_code)
                .collect::<String>()
        )?;
    }
    writeln!(out, "{body}")?;
    let users = users(source, name);
    if !users.is_empty() {
        writeln!(out, "<p class=\"note\">Used by {}</p>", users.join(", "))?;
    }
    writeln!(out, "</section>")
}

/// Links to the other rules, tokens, skips and fragments that have the name in them.
fn users(source: &Source, wanted: &str) -> Vec<String> {
    let mut users: Vec<&str> = Vec::new();
    let is_wanted =
        |term: &Term| matches!(&term.kind, TermKind::Name { name, .. } if name.text == wanted);
    for rule in source.rules.iter() {
        for alternative in &rule.alternatives {
            alternative.walk(&mut |term| users.extend(is_wanted(term).then_some(&*rule.name.text)));
        }
    }
    for piece in lexical::pieces(source) {
        if let Some((name, body)) = piece.name.zip(piece.body) {
            body.walk(&mut |term| users.extend(is_wanted(term).then_some(&*name.text)));
        }
    }
    users.retain(|&user| user != wanted);
    users.dedup();
    users.into_iter().map(link).collect()
}

/// The symbols of the shortest text that is not empty, for a rule that can be empty. There are none if it has no such text.
fn shortest_filled<'a>(shortest: &Shortest<'a>, rule: RuleId) -> &'a [Symbol] {
    let grammar = shortest.grammar;
    let mut rules = vec![rule];
    let mut filled = Vec::new();
    let mut done = 0;
    while let Some(&rule) = rules.get(done) {
        done += 1;
        for &id in &grammar.rules[rule].productions {
            let symbols = &grammar.productions[id].symbols[..];
            match shortest.len(symbols) {
                // One of the empty parts is filled, and the others stay empty.
                Some(0) => {
                    for part in symbols.iter().filter_map(|symbol| symbol.rule()) {
                        if !rules.contains(&part) {
                            rules.push(part);
                        }
                    }
                }
                Some(len) => filled.push((len, symbols)),
                None => {}
            }
        }
    }
    filled
        .into_iter()
        .min_by_key(|&(len, _)| len)
        .map_or(&[], |(_, symbols)| symbols)
}

/// An example with this many tokens says more than a shorter one, and a longer one no more.
const TELLING_TOKENS: usize = 3;

/// The shortest text of the rule's first telling alternative, with each option and repeat in it taken once.
fn example(
    Compilation {
        grammar, parser, ..
    }: &Compilation,
    shortest: &Shortest<'_>,
    declaration: DeclarationId,
) -> Option<String> {
    let rule = grammar
        .rules
        .iter()
        .find(|rule| rule.declaration == declaration && rule.helper.is_none())?;
    let texts = rule.productions.iter().map(|&production| {
        let mut sample = Sample::default();
        for &symbol in &grammar.productions[production].symbols {
            let optional = symbol
                .rule()
                .map(|rule| &grammar.rules[rule])
                .filter(|rule| matches!(rule.helper, Some(Helper::Optional | Helper::ZeroOrMore)));
            let present: &[Symbol] = optional.map_or(std::slice::from_ref(&symbol), |rule| {
                &grammar.productions[rule.productions[1]].symbols
            });
            present
                .iter()
                .for_each(|&symbol| shortest.spell(symbol, &mut sample));
        }
        if sample.tokens.is_empty() {
            let symbols = shortest_filled(shortest, grammar.productions[production].rule);
            symbols
                .iter()
                .for_each(|&symbol| shortest.spell(symbol, &mut sample));
        }
        sample
    });
    let is_error = |&token: &TokenId| grammar.tokens[token].is_error();
    let valid = texts.filter(|it| !it.tokens.iter().any(is_error));
    let sample = valid
        .rev()
        .max_by_key(|it| it.tokens.len().min(TELLING_TOKENS))
        .filter(|it| !it.tokens.is_empty())?;
    let samples = &parser.as_ref()?.lexer.samples;
    let is_lexed = |&token: &TokenId| grammar.tokens[token].lexical().is_some();
    let is_spaced = !grammar.skips.is_empty() || !sample.tokens.iter().all(is_lexed);
    let mut text = String::new();
    for (position, &token) in sample.tokens.iter().enumerate() {
        text += match sample.gap_before(position) {
            Gap::Blank if position > 0 && is_spaced => " ",
            Gap::LineBreak => " LINE_BREAK ",
            _ => "",
        };
        text += samples[token]
            .as_ref()
            .unwrap_or(&grammar.tokens[token].spelling);
    }
    Some(text)
}
