//! `EOF` in a lexer rule. ANTLR reads it as one more character, so a match with it is longer than any without, and wins
//! also against the rules before it.

use super::commands::Yield;
use super::lexeme::{Lexeme, bodies};
use super::overlap::overlap;
use super::piece::{Piece, written_out};
use crate::antlr::ast::Count;
use crate::extended::Languages;
use crate::model::MAIN_MODE;
use crate::names::Names;

/// Gives a priority to the matches with `EOF` that would lose a tie. `literals` come before all rules.
pub fn win_ties(lexemes: &mut Vec<Lexeme>, literals: &[Piece], names: &mut Names) {
    let bodies = bodies(lexemes);
    let whole = |lexeme: &Lexeme| written_out(&lexeme.body, &bodies).unwrap_or(Piece::NOTHING);
    let mut languages = Languages::new([]);
    // The matches of later rules that have got a priority. Between two with `EOF`, the order holds again.
    let mut raised = Vec::new();
    for position in (0..lexemes.len()).rev() {
        let lexeme = &lexemes[position];
        let own = whole(lexeme);
        if lexeme.is_fragment() || !has_end(&own) {
            continue;
        }
        let ended = with_end(&own);
        // Nobody can tell which of two skips has matched at the end.
        let matters = |other: &Lexeme| {
            other.effect.yields != Yield::Skip || lexeme.effect.yields != Yield::Skip
        };
        let is_rival = |other: &&Lexeme| {
            lexeme.modes.iter().any(|mode| other.competes_in(mode)) && matters(other)
        };
        let earlier = lexemes[..position]
            .iter()
            .filter(is_rival)
            .map(|other| without_end(&whole(other)));
        let literals = literals
            .iter()
            .filter(|_| lexeme.modes == [MAIN_MODE])
            .cloned();
        if !literals
            .chain(earlier)
            .chain(raised.iter().cloned())
            .any(|rival| overlap(&ended, &rival, &mut languages) == Some(true))
        {
            continue;
        }
        raised.push(ended.clone());
        let priority = raised.len() as i32;
        let remark = "At the end of the input, this wins a tie.".to_owned();
        let lexeme = &mut lexemes[position];
        if without_end(&own) == Piece::NOTHING {
            lexeme.priority = priority;
            lexeme.remarks.push(remark);
        } else {
            let copy = Lexeme {
                modes: lexeme.modes.clone(),
                effect: lexeme.effect.clone(),
                priority,
                remarks: vec![remark],
                ..lexeme.fragment(names.fresh(&format!("{}_AT_END", lexeme.name)), ended)
            };
            lexemes.insert(position + 1, copy);
        }
    }
}

fn has_end(piece: &Piece) -> bool {
    piece.any(&|part| *part == Piece::EndOfInput)
}

fn without_end(piece: &Piece) -> Piece {
    match piece {
        Piece::EndOfInput => Piece::NOTHING,
        _ => piece.map(without_end),
    }
}

/// The matches that end with `EOF`. A lazy repeat is cut short, since without its other ways out it would run on.
fn with_end(piece: &Piece) -> Piece {
    match piece {
        Piece::EndOfInput => Piece::EndOfInput,
        Piece::Choice(_) => piece.map(with_end),
        Piece::Sequence(parts) => match parts.iter().rposition(has_end) {
            Some(last) => {
                let before = parts[..last].iter().map(shortest);
                Piece::sequence(
                    before
                        .chain([with_end(&parts[last])])
                        .chain(parts[last + 1..].iter().map(shortest)),
                )
            }
            None => Piece::NOTHING,
        },
        Piece::Repeat(item, suffix) if suffix.count == Count::Optional || suffix.is_lazy => {
            with_end(item)
        }
        Piece::Repeat(item, _) => Piece::sequence([
            shortest(&without_end(item)).repeated(Count::ZeroOrMore),
            with_end(item),
        ]),
        _ => Piece::NOTHING,
    }
}

/// The piece with each lazy repeat taken as seldom as it can be.
fn shortest(piece: &Piece) -> Piece {
    match piece {
        Piece::Repeat(item, suffix) if suffix.is_lazy && suffix.count == Count::OneOrMore => {
            shortest(item)
        }
        Piece::Repeat(_, suffix) if suffix.is_lazy => Piece::EMPTY,
        _ => piece.map(shortest),
    }
}
