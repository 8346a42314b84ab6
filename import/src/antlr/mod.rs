//! ANTLR 4.

mod ast;
mod chars;
mod code;
mod files;
mod lexer;
mod looks;
mod parser;
mod syntax;

pub use syntax::has_header;

use super::model::Grammar;
use super::names::Names;
use super::sources::{Note, Sources};
use ast::Atom;

pub fn read(sources: &mut Sources) -> Result<Grammar, Note> {
    let mut gathered = files::gather(sources)?;
    code::translate(&mut gathered, sources);
    let mut names = taken_names(&gathered);
    let vocabulary = lexer::vocabulary(&gathered, &mut names, sources)?;
    let grammar = parser::grammar(&gathered.parser_rules, vocabulary, &mut names, sources)?;
    Ok(Grammar {
        comments: gathered.comments,
        ..grammar
    })
}

/// All names that the files use, so that what the import adds gets other ones.
fn taken_names(gathered: &files::Gathered) -> Names {
    let mut taken: Vec<&str> = gathered
        .declared_tokens
        .iter()
        .map(|name| &*name.text)
        .collect();
    taken.extend(gathered.lexer_rules.iter().map(|each| &*each.mode));
    for rule in gathered
        .lexer_rules
        .iter()
        .map(|each| &each.rule)
        .chain(&gathered.parser_rules)
    {
        taken.push(&rule.name.text);
        rule.walk(&mut |element| {
            if let Atom::Token(name) | Atom::Rule { name, .. } = &element.atom {
                taken.push(&name.text);
            }
        });
    }
    Names::new(taken)
}
