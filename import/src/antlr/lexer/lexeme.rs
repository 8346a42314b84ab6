//! A lexer rule on its way to a declaration.

use super::commands::{Effect, Yield};
use super::piece::{Bodies, Piece};
use crate::sources::Location;

#[derive(Clone, Debug)]
pub struct Lexeme {
    pub name: String,
    pub body: Piece,
    pub modes: Vec<String>,
    pub effect: Effect,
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

    /// A fragment that stands for a part of this rule.
    pub fn fragment(&self, name: String, body: Piece) -> Self {
        Self {
            name,
            body,
            modes: Vec::new(),
            effect: Effect::only(Yield::Fragment),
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
