//! Writes the grammar as data for the runtime's engines. `leftmost_tables` defines the records.

mod automaton;
mod contexts;
mod dfa;
mod keywords;
mod rules;
mod texts;

use crate::model::copies::Copies;
use crate::model::grammar::{Grammar, TokenSource};
use crate::model::lexer::Lexer;
use crate::planning::automaton::Predictive;
use leftmost_tables::{self as stored, SectionWriter};
use texts::Texts;

/// The arguments of the runtime's `Grammar::new`.
#[derive(Default)]
pub struct Tables {
    pub bytes: Vec<u8>,
    pub text: String,
}

pub fn write(
    grammar: &Grammar,
    copies: &Copies,
    lexer: &Lexer,
    predictive: Option<&Predictive>,
) -> Tables {
    let automaton = predictive.map(|each| &each.automaton);
    let mut texts = Texts::default();
    let mut tables = stored::TablesWriter {
        max_depth: stored::Number(grammar.max_depth as usize),
        is_filtered: stored::Number(grammar.is_filtered.into()),
        rules: rules::write(grammar, lexer, &mut texts),
        copies: rules::write_copies(copies),
        dfa: dfa::write(grammar, lexer, &mut texts),
        ..Default::default()
    };
    for (position, rule) in grammar.starts.iter().enumerate() {
        let entry =
            automaton.map(|automaton| automaton.functions[automaton.starts[position]].entry);
        tables.starts.push(stored::StartRule {
            rule: stored::RuleId(rule.0),
            copy: stored::CopyId(copies.starts[position].0),
            entry: entry.map(|state| stored::StateId(state.0)),
        });
    }
    for (id, token) in grammar.tokens.entries() {
        if matches!(token.source, TokenSource::Layout) {
            tables.layout.push(stored::TokenId(id.0));
        }
    }
    for kind in grammar.kinds.iter() {
        tables.kind_names.push(texts.add(&kind.text));
    }
    tables.automaton = automaton::write(grammar, predictive, &mut texts);
    if let Some(predictive) = predictive {
        contexts::write(lexer, &predictive.prediction, &mut tables.automaton);
    }
    let mut bytes = Vec::new();
    tables.write(&mut bytes);
    Tables {
        bytes,
        text: texts.joined,
    }
}
