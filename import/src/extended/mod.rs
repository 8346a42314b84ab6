//! What ABNF and the dialects of EBNF share: their expressions, and the way from characters to tokens.

mod alphabet;
mod characters;
mod expression;
mod lexical;
mod regular;
mod rules;
mod tokens;
mod writer;

pub use expression::{Count, Definition, Expression, Kind, complement, range};

use super::model::{Grammar, Mark};
use super::names::Names;
use super::sources::{Note, Sources};
use lexical::LexicalRules;
use rules::Rules;

/// Makes a grammar in which each character is a token, and nothing is skipped.
pub fn without_lexer(definitions: Vec<Definition>) -> Result<Grammar, Note> {
    Ok(Grammar {
        declarations: characters::declarations(definitions)?,
        mark: Some(Mark::Ordered),
        ..Grammar::default()
    })
}

/// Makes a grammar with tokens and skipped blanks, unless it deals with blanks itself. `definitions` must not be empty.
pub fn with_any_lexer(
    definitions: Vec<Definition>,
    reserves_words: bool,
    start: Option<&str>,
    sources: &mut Sources,
) -> Result<Grammar, Note> {
    let mut rules = Rules::new(definitions);
    let lexical = LexicalRules::new(&rules);
    let names = Names::new(rules.definitions.iter().map(|each| &*each.name));
    let chosen = start.and_then(|start| {
        let is_meant = |each: &Definition| names.is_called(&each.name, start);
        rules
            .definitions
            .ids()
            .find(|&id| is_meant(&rules.definitions[id]))
    });
    let start = chosen.unwrap_or_else(|| lexical.start(&rules));
    let starts = vec![rules.definitions[start].name.clone()];
    let reason = lexical.reason_for_no_lexer(&mut rules, start);
    rules.remove_exceptions(sources);

    let mut grammar = match reason {
        Some(_) => without_lexer(rules.definitions.into_iter().collect())?,
        None => tokens::grammar(rules, &lexical, reserves_words, sources)?,
    };
    grammar.declarations[0].remarks.push(match reason {
        Some(reason) => format!("Each character is a token and nothing is skipped, since {reason}."),
        None => "The rules that spell out characters are tokens, with blanks between them.\nAdd what the manual says only in prose, such as its comments.".to_owned(),
    });
    Ok(Grammar {
        starts,
        mark: Some(Mark::Ordered),
        ..grammar
    })
}
