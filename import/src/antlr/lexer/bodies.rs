//! From a lexer rule as it is written to its piece.

use super::piece::{Piece, union};
use crate::antlr::ast::{Alternative, Atom, Count, END_OF_INPUT, Element, Look, Seen};
use crate::antlr::chars::{CharSet, literal_text};
use crate::antlr::files::LexerRule;
use crate::sources::{Location, Note};
use std::collections::HashSet;

struct Reading<'a> {
    ignores_case: bool,
    defined: &'a HashSet<&'a str>,
}

pub fn body(rule: &LexerRule, defined: &HashSet<&str>) -> Result<Piece, Note> {
    let reading = Reading {
        ignores_case: rule.ignores_case,
        defined,
    };
    reading.choice(&rule.rule.alternatives, rule.rule.alternatives.len() == 1)
}

impl Reading<'_> {
    fn choice(&self, alternatives: &[Alternative], may_have_commands: bool) -> Result<Piece, Note> {
        let mut sides = Vec::new();
        for alternative in alternatives {
            if let Some(command) = alternative.commands.first().filter(|_| !may_have_commands) {
                let message = "a command ends a rule's only alternative: put brackets around the alternatives before it";
                return Err(Note::new(command.name.place, message));
            }
            let positions = 0..alternative.elements.len();
            let parts = positions.map(|position| self.part(alternative, position));
            sides.push(Piece::sequence(parts.collect::<Result<Vec<_>, _>>()?));
        }
        Ok(Piece::choice(sides))
    }

    /// The element at this position. Only a regex can be lazy, and it has no lookahead, so a lazy repeat with one
    /// becomes a plain repeat that stops at its closer.
    fn part(&self, alternative: &Alternative, position: usize) -> Result<Piece, Note> {
        let piece = self.element(&alternative.elements[position])?;
        let (Piece::Repeat(item, suffix), Some(closer)) =
            (&piece, alternative.closer_after(position))
        else {
            return Ok(piece);
        };
        if !suffix.is_lazy || !item.any(&|part| matches!(part, Piece::Ahead { .. })) {
            return Ok(piece);
        }
        let closer = closer.iter().map(|element| self.element(element));
        let closer = Piece::sequence(closer.collect::<Result<Vec<_>, _>>()?);
        let step = Piece::sequence([closer.ahead(false), Piece::clone(item)]);
        Ok(match suffix.count {
            Count::OneOrMore => {
                Piece::sequence([Piece::clone(item), step.repeated(Count::ZeroOrMore)])
            }
            count => step.repeated(count),
        })
    }

    fn element(&self, element: &Element) -> Result<Piece, Note> {
        let piece = self.atom(&element.atom, element.place)?;
        Ok(match element.suffix {
            Some(suffix) => piece.with_suffix(suffix),
            None => piece,
        })
    }

    fn set(&self, set: CharSet) -> Piece {
        Piece::set(if self.ignores_case {
            set.in_any_case()
        } else {
            set
        })
    }

    fn atom(&self, atom: &Atom, place: Location) -> Result<Piece, Note> {
        Ok(match atom {
            Atom::Token(name) if name.text == END_OF_INPUT => Piece::EndOfInput,
            Atom::Token(name) if self.defined.contains(&*name.text) => {
                Piece::Name(name.text.clone())
            }
            Atom::Token(name) | Atom::Rule { name, .. } => {
                return Err(Note::new(
                    name.place,
                    format!("no lexer rule is named `{}`", name.text),
                ));
            }
            Atom::Literal(literal) => literal_text(literal)?.map_or(Piece::NOTHING, |text| {
                Piece::literal(text, self.ignores_case)
            }),
            Atom::Range { first, last } => self.set(CharSet::of_range(first, last)?),
            Atom::Set(word) => self.set(CharSet::of_brackets(word)?),
            Atom::Any => Piece::Set(CharSet::ANY),
            Atom::Not(inner) => {
                let message = "in a lexer rule, `~` takes single characters, ranges and sets";
                let set = union(self.atom(inner, place)?.as_choice())
                    .ok_or_else(|| Note::new(place, message))?;
                Piece::Set(CharSet {
                    is_negated: true,
                    ..set
                })
            }
            Atom::Block(alternatives) => self.choice(alternatives, false)?,
            Atom::Look(look) => lookahead(look),
            Atom::Code => Piece::EMPTY,
        })
    }
}

/// The lookahead that holds where a predicate does.
fn lookahead(look: &Look) -> Piece {
    match look {
        Look::All(looks) => Piece::sequence(looks.iter().map(lookahead)),
        Look::Any(looks) => Piece::choice(looks.iter().map(lookahead)),
        &Look::At {
            distance,
            ref seen,
            holds_if_present,
        } => {
            let before = vec![Piece::Set(CharSet::ANY); distance - 1].into_iter();
            match seen {
                &Seen::Char(c) => Piece::sequence(before.chain([Piece::literal(c.into(), false)]))
                    .ahead(holds_if_present),
                // The end is there if no character is.
                _ => Piece::sequence(before.chain([Piece::Set(CharSet::ANY)]))
                    .ahead(!holds_if_present),
            }
        }
    }
}
