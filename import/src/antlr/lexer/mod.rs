//! Lexer rules become tokens, skips and fragments.
//!
//! Each is read into a [`lexeme`]. What leftmost's tokens cannot do is then taken out: [`nesting`] and [`recursion`] remove
//! rules that contain themselves, [`channels`] the hiding of a token by its start, and [`edges`] empty matches.
//! [`vocabulary`] declares the result.

mod bodies;
mod channels;
mod commands;
mod edges;
mod ends;
mod levels;
mod lexeme;
mod nesting;
mod overlap;
mod piece;
mod recursion;
mod spelling;
mod stack;
mod starts;
mod vocabulary;

pub use spelling::never;
pub use vocabulary::{Vocabulary, unmatched_token};

use super::files::Gathered;
use crate::model::MAIN_MODE;
use crate::names::Names;
use crate::sources::{Note, Sources};
use commands::Effect;
use edges::Edges;
use lexeme::Lexeme;
use piece::{Piece, written_out};
use std::collections::HashSet;

pub fn vocabulary(
    gathered: &Gathered,
    names: &mut Names,
    sources: &mut Sources,
) -> Result<Vocabulary, Note> {
    let mut lexemes = read(gathered, sources)?;
    stack::warn_of_empty_pops(&gathered.lexer_rules, sources);
    lexemes.iter_mut().for_each(recursion::as_repeat);
    let lexemes = nesting::by_modes(lexemes, &gathered.parser_literals(), names, sources);
    let mut lexemes = recursion::write_out(lexemes, names, sources);
    channels::carry_through_more(&mut lexemes, names, sources);
    check_sizes(&lexemes)?;
    Vocabulary::new(gathered, lexemes, names, sources)
}

fn read(gathered: &Gathered, sources: &mut Sources) -> Result<Vec<Lexeme>, Note> {
    let rules = &gathered.lexer_rules;
    let defined: HashSet<&str> = rules.iter().map(|each| &*each.rule.name.text).collect();
    let competing = rules.iter().filter(|each| !each.rule.is_fragment);
    let modes: HashSet<&str> = competing
        .map(|each| &*each.mode)
        .chain([MAIN_MODE])
        .collect();
    let mut lexemes = Vec::new();
    for each in rules {
        lexemes.push(Lexeme {
            name: each.rule.name.text.clone(),
            body: bodies::body(each, &defined)?,
            modes: vec![each.mode.clone()],
            effect: Effect::of(&each.rule, &modes, sources)?,
            priority: 0,
            remarks: each.rule.remarks.clone(),
            place: each.rule.place,
            is_added: false,
            side_places: each
                .rule
                .alternatives
                .iter()
                .map(|side| side.place)
                .collect(),
        });
    }
    Ok(lexemes)
}

fn check_sizes(lexemes: &[Lexeme]) -> Result<(), Note> {
    let bodies = lexeme::bodies(lexemes);
    let fits = |whole: Piece| Edges { bodies: &bodies }.can_lose_empty(&whole);
    if let Some(large) = lexemes
        .iter()
        .find(|each| !written_out(&each.body, &bodies).is_some_and(fits))
    {
        let message = format!(
            "`{}` is too large once the rules that it names are written out",
            large.name
        );
        return Err(Note::new(large.place, message));
    }
    Ok(())
}
