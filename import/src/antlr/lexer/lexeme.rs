//! A lexer rule on its way to a declaration.

use super::commands::{Effect, Yield};
use super::piece::{Bodies, Piece};
use crate::sources::Location;
use leftmost_compiler::base::util::IndexVec;
use std::collections::HashMap;

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub name: String,
    pub body: Piece,
    pub modes: Vec<String>,
    pub effect: Effect,
    /// Above 0, it wins a tie against the rules before it too.
    pub priority: i32,
    pub remarks: Vec<String>,
    pub place: Location,
    /// Whether the import added it, so that the source has no such rule.
    pub is_added: bool,
    /// Where each of the written alternatives stands.
    pub side_places: Vec<Location>,
}

impl Lexeme {
    pub fn is_fragment(&self) -> bool {
        self.effect.yields == Yield::Fragment
    }

    pub fn competes_in(&self, mode: &String) -> bool {
        self.modes.contains(mode) && !self.is_fragment()
    }

    /// The modes in which lexing goes on, unless it goes back to an earlier one.
    pub fn modes_after(&self) -> &[String] {
        match &self.effect.push {
            Some(mode) => std::slice::from_ref(mode),
            None if self.effect.pops == 0 => &self.modes,
            None => &[],
        }
    }

    /// A fragment that stands for a part of this rule.
    pub fn fragment(&self, name: String, body: Piece) -> Self {
        Self {
            name,
            body,
            modes: Vec::new(),
            effect: Effect::only(Yield::Fragment),
            priority: 0,
            remarks: Vec::new(),
            place: self.place,
            is_added: true,
            side_places: Vec::new(),
        }
    }
}

pub fn bodies(lexemes: &[Lexeme]) -> Bodies {
    lexemes
        .iter()
        .map(|each| (each.name.clone(), each.body.clone()))
        .collect()
}

/// For each lexeme, the positions of those that it names.
pub fn uses(lexemes: &[Lexeme]) -> IndexVec<usize, Vec<usize>> {
    let positions: HashMap<&str, usize> = lexemes.iter().map(|each| &*each.name).zip(0..).collect();
    let used = |lexeme: &Lexeme| {
        lexeme
            .body
            .names()
            .into_iter()
            .map(|name| positions[name])
            .collect()
    };
    lexemes.iter().map(used).collect()
}
