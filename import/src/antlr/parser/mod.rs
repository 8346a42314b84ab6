//! Parser rules become rules. ANTLR takes the first alternative that leads to a parse, which is what `#[ordered]` means.

mod endless;
mod ends;
mod operators;
mod rules;

use super::ast;
use super::lexer::Vocabulary;
use crate::model::{Grammar, Mark};
use crate::names::Names;
use crate::sources::{Note, Sources};
use rules::Rules;

pub fn grammar(
    written: &[ast::Rule],
    vocabulary: Vocabulary,
    names: &mut Names,
    sources: &mut Sources,
) -> Result<Grammar, Note> {
    let mut rules = Rules {
        vocabulary: &vocabulary,
        names,
        sources,
        declarations: Vec::new(),
        complements: Vec::new(),
    };
    written.iter().try_for_each(|rule| rules.add(rule))?;
    let mut declarations = rules.declarations;
    declarations.extend(rules.complements.into_iter().map(|each| each.rule));
    let starts = ends::starts(&declarations);
    endless::close(&mut declarations, names, sources);
    declarations.extend(vocabulary.declarations);
    operators::order_as_tried(&mut declarations);
    Ok(Grammar {
        dialect: "ANTLR 4".to_owned(),
        declarations,
        starts,
        mark: Some(Mark::Ordered),
        first_token_wins: true,
        ..Grammar::default()
    })
}
