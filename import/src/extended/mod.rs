//! What ABNF and the dialects of EBNF share: their expressions, and the way from characters to tokens.

mod alphabet;
mod byte_order;
mod characters;
mod expression;
mod lexical;
mod regular;
mod rules;
pub mod spelling;
mod swallowing;
mod tokens;
mod writer;

pub use byte_order::BYTE_ORDER_MARK;
pub use expression::{Count, Definition, Expression, Kind, range};
pub use lexical::Conventions;
pub use regular::Languages;

use super::model::{Grammar, Mark};
use super::sources::Sources;
use lexical::LexicalRules;
use rules::{DefinitionId, Rules};

/// Makes a grammar in which each character is a token, and nothing is skipped. `start` is the rule that the user or
/// the format names.
pub fn without_lexer(
    definitions: Vec<Definition>,
    start: Option<&str>,
    sources: &mut Sources,
) -> Grammar {
    if definitions.is_empty() {
        return Grammar::default();
    }
    let mut rules = Rules::new(definitions);
    let start = rules.start(start, DefinitionId(0), sources);
    byte_order::make_optional(&mut rules, start, sources);
    Grammar {
        starts: vec![rules.definitions[start].name.clone()],
        mark: Some(Mark::Ordered),
        ..of_characters(rules)
    }
}

fn of_characters(rules: Rules) -> Grammar {
    Grammar {
        declarations: characters::declarations(rules.definitions.into_iter().collect()),
        ..Grammar::default()
    }
}

/// Makes a grammar with tokens and skipped blanks, unless it deals with blanks itself. `definitions` must not be empty.
pub fn with_any_lexer(
    definitions: Vec<Definition>,
    conventions: Conventions,
    start: Option<&str>,
    sources: &mut Sources,
) -> Grammar {
    let mut rules = Rules::new(definitions);
    let lexical = LexicalRules::new(&rules, conventions);
    let start = rules.start(start, lexical.start(&rules), sources);
    let starts = vec![rules.definitions[start].name.clone()];
    let reason = lexical.reason_for_no_lexer(&mut rules, start);
    lexical.warn_of_missing_blanks(&rules, start, reason.is_some(), sources);
    byte_order::make_optional(&mut rules, start, sources);
    rules.remove_exceptions(sources);

    let mut grammar = match reason {
        Some(_) => of_characters(rules),
        None => tokens::grammar(rules, &lexical, conventions.reserves_words, sources),
    };
    grammar.declarations[0].remarks.push(match reason {
        Some(reason) => format!("Each character is a token and nothing is skipped, since {reason}."),
        None => "The rules that spell out characters are tokens, with blanks between them.\nAdd what the manual says only in prose, such as its comments.".to_owned(),
    });
    Grammar {
        starts,
        mark: Some(Mark::Ordered),
        ..grammar
    }
}
