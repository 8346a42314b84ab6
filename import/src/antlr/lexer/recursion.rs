//! Lexer rules that contain themselves. At a rule's end that is a repeat, and elsewhere it is written out to
//! some depth.

use super::lexeme::{Lexeme, bodies, uses};
use super::piece::{Bodies, Piece, written_out};
use crate::antlr::ast::Count;
use crate::names::Names;
use crate::sources::Sources;
use leftmost_compiler::base::util::Components;
use std::collections::HashMap;

/// Levels to which a rule is written out.
const MAX_LEVELS: usize = 8;

/// Lazy repeats inside others. The lexer's states grow with the orders in which they can stand.
const MAX_NESTED_LAZY_REPEATS: usize = 3;

/// Lazy repeats inside others, in a rule that stands inside other tokens. Each of those has all its states again.
const MAX_SHARED_LAZY_REPEATS: usize = 2;

/// Parts of a written-out rule beyond which it gets no further level.
const MAX_PARTS: usize = 600;

/// A piece that ends with the rule's own name on some ways: `before NAME | plain`.
struct Tails {
    before: Piece,
    plain: Piece,
}

/// Turns a recursion at the rule's end into a repeat: `R: a R | b` is `a* b`.
pub fn as_repeat(lexeme: &mut Lexeme) {
    if lexeme.body.mentions(&lexeme.name)
        && let Some(Tails { before, plain }) = tails(&lexeme.body, &lexeme.name)
    {
        lexeme.body = Piece::sequence([before.repeated(Count::ZeroOrMore), plain]);
    }
}

/// Splits a piece by whether it ends with `name`. `None` if the name also stands before the end.
fn tails(piece: &Piece, name: &str) -> Option<Tails> {
    match piece {
        _ if !piece.mentions(name) => Some(Tails {
            before: Piece::NOTHING,
            plain: piece.clone(),
        }),
        Piece::Name(_) => Some(Tails {
            before: Piece::EMPTY,
            plain: Piece::NOTHING,
        }),
        Piece::Sequence(parts) => {
            let (last, front) = parts.split_last()?;
            let after_front = |end| Piece::sequence(front.iter().cloned().chain([end]));
            let last =
                tails(last, name).filter(|_| !front.iter().any(|part| part.mentions(name)))?;
            Some(Tails {
                before: after_front(last.before),
                plain: after_front(last.plain),
            })
        }
        Piece::Choice(sides) => {
            let sides = sides
                .iter()
                .map(|side| tails(side, name))
                .collect::<Option<Vec<_>>>()?;
            Some(Tails {
                before: Piece::choice(sides.iter().map(|side| side.before.clone())),
                plain: Piece::choice(sides.into_iter().map(|side| side.plain)),
            })
        }
        Piece::Repeat(item, suffix) if suffix.count == Count::Optional && !suffix.is_lazy => {
            tails(&Piece::Choice(vec![Piece::clone(item), Piece::EMPTY]), name)
        }
        _ => None,
    }
}

/// Gives each rule on a circle a copy for each level, as a fragment. Where the deepest would go on, nothing matches.
pub fn write_out(lexemes: Vec<Lexeme>, names: &mut Names, sources: &mut Sources) -> Vec<Lexeme> {
    let components = Components::new(&uses(&lexemes));
    let mut bodies = bodies(&lexemes);
    let mut changed: Vec<Vec<Lexeme>> = lexemes.iter().map(|each| vec![each.clone()]).collect();
    for members in components
        .members
        .iter()
        .filter(|members| components.on_cycle(members[0]))
    {
        let mut members = members.clone();
        members.sort_unstable();
        let circle: Vec<&Lexeme> = members.iter().map(|&member| &lexemes[member]).collect();
        let holds_it = |other: &Lexeme| {
            let is_inside = |member: &&Lexeme| member.name == other.name;
            !circle.iter().any(is_inside)
                && circle
                    .iter()
                    .any(|member| other.body.mentions(&member.name))
        };
        let max_lazy = if lexemes.iter().any(holds_it) {
            MAX_SHARED_LAZY_REPEATS
        } else {
            MAX_NESTED_LAZY_REPEATS
        };
        let levels = levels(&circle, max_lazy, &mut bodies, names);
        // The top level is declared under the rules' own names.
        let own_name = |copy: &str| {
            let position = levels.last()?.iter().position(|each| each.name == copy)?;
            Some(Piece::Name(circle[position].name.clone()))
        };
        for (position, &member) in members.iter().enumerate() {
            let lexeme = &lexemes[member];
            let mut copies = levels.iter().rev().map(|level| level[position].clone());
            let own = &mut changed[member];
            own[0].body = copies
                .next()
                .map_or(Piece::NOTHING, |top| top.body.replace(&own_name));
            own[0].remarks.push(format!(
                "{} contains itself. It is written out to {} levels.",
                lexeme.name,
                levels.len()
            ));
            bodies.insert(lexeme.name.clone(), own[0].body.clone());
            own.extend(copies);
        }
        let message = format!(
            "`{}` contains itself, so it is written out, and nests at most {} deep",
            circle[0].name,
            levels.len()
        );
        sources.warn(circle[0].place, message);
    }
    changed.concat()
}

/// The copies of a circle's rules, from the deepest level up. Within a level, a rule uses the later ones as they are.
fn levels(
    circle: &[&Lexeme],
    max_lazy: usize,
    bodies: &mut Bodies,
    names: &mut Names,
) -> Vec<Vec<Lexeme>> {
    let mut levels = Vec::new();
    let mut latest: HashMap<&str, Piece> = circle
        .iter()
        .map(|each| (&*each.name, Piece::NOTHING))
        .collect();
    while levels.len() < MAX_LEVELS {
        let mut level = Vec::new();
        for lexeme in circle.iter().rev() {
            let body = lexeme.body.replace(&|name| latest.get(name).cloned());
            let name = names.fresh(&format!("{}_{}", lexeme.name, levels.len() + 1));
            latest.insert(
                &lexeme.name,
                if body == Piece::NOTHING {
                    Piece::NOTHING
                } else {
                    Piece::Name(name.clone())
                },
            );
            bodies.insert(name.clone(), body.clone());
            level.insert(0, lexeme.fragment(name, body));
        }
        let fits = |copy: &Lexeme| {
            written_out(&copy.body, bodies).is_some_and(|whole| {
                size(&whole) <= MAX_PARTS && nested_lazy_repeats(&whole, false) <= max_lazy
            })
        };
        if levels.len() > 1 && !level.iter().all(fits) {
            break;
        }
        levels.push(level);
    }
    levels
}

fn size(piece: &Piece) -> usize {
    1 + piece.parts().iter().map(size).sum::<usize>()
}

fn nested_lazy_repeats(piece: &Piece, is_inside: bool) -> usize {
    let is_lazy = matches!(piece, Piece::Repeat(_, suffix) if suffix.is_lazy);
    let inner = piece
        .parts()
        .iter()
        .map(|part| nested_lazy_repeats(part, is_inside || is_lazy));
    usize::from(is_lazy && is_inside) + inner.sum::<usize>()
}
