//! Lexer rules become tokens, skips and fragments.
//!
//! Each is read into a [`lexeme`]. What leftmost's tokens cannot do is then taken out: [`nesting`] and [`recursion`] remove
//! rules that contain themselves, and [`edges`] removes `EOF` and empty matches. [`vocabulary`] declares the result.

mod bodies;
mod commands;
mod edges;
mod lexeme;
mod nesting;
mod piece;
mod recursion;
mod spelling;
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
    lexemes.iter_mut().for_each(recursion::as_repeat);
    let lexemes = nesting::by_modes(lexemes, names);
    let mut lexemes = recursion::write_out(lexemes, names, sources);
    remove_ends(&mut lexemes, sources)?;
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
            remarks: Vec::new(),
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

fn remove_ends(lexemes: &mut [Lexeme], sources: &mut Sources) -> Result<(), Note> {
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
    for lexeme in lexemes {
        let without = Edges { bodies: &bodies }.without_end(&lexeme.body);
        if without.loses_text && !lexeme.is_fragment() {
            let message = format!(
                "`EOF` inside a token is not translated, so `{}` does not match where it needs that",
                lexeme.name
            );
            sources.warn(lexeme.place, message);
        }
        lexeme.body = without.piece;
    }
    Ok(())
}
