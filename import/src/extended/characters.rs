//! A grammar with no lexer: each character is a token, and nothing is skipped.
//!
//! Tokens must not overlap, so a range becomes a choice among the blocks that no rule tells apart.

use super::alphabet::Alphabet;
use super::expression::{Definition, Expression, Kind, class_of};
use super::writer::Writer;
use crate::model::{Declaration, DeclarationKind, Rule};

pub fn declarations(mut definitions: Vec<Definition>) -> Vec<Declaration> {
    let mut sets = Vec::new();
    for definition in &mut definitions {
        definition.body.change(&mut join_ranges);
        for part in definition.body.descendants() {
            match &part.kind {
                Kind::Class(set) => sets.push(set.clone()),
                Kind::Text { text, ignores_case } => {
                    sets.extend(text.chars().map(|c| class_of(c, *ignores_case)));
                }
                _ => {}
            }
        }
    }
    let mut writer = Writer::new(&definitions, Some(Alphabet::new(&sets)));
    let mut declarations = Vec::new();
    for definition in &definitions {
        declarations.push(writer.declaration(DeclarationKind::Rule(Rule::default()), definition));
        declarations.append(&mut writer.helpers);
    }
    declarations
}

/// Joins neighbouring classes of a choice. Left apart, `A-Z` and `a-z` would split each letter that ignores case in
/// two.
fn join_ranges(expression: &mut Expression) {
    let Kind::Choice(alternatives) = &mut expression.kind else {
        return;
    };
    alternatives.dedup_by(|next, last| match (&mut last.kind, &next.kind) {
        (Kind::Class(set), Kind::Class(more)) => {
            set.union(more);
            last.place = last.place.to(next.place);
            true
        }
        _ => false,
    });
}
