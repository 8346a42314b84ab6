//! A token that nests like brackets, as in `'/*' (COMMENT | .)*? '*/'`, is lexed in modes, to any depth.
//!
//! Its opener enters a mode for the outermost level, and each further opener one for the inner levels. All pieces but
//! the last closer are `#[more]`, so that the whole is one leaf.

use super::commands::{Effect, Yield};
use super::lexeme::{Lexeme, bodies};
use super::piece::{Bodies, Piece, written_out};
use crate::antlr::ast::Count;
use crate::names::Names;

/// Names that are followed to see how a rule can start.
const MAX_DEPTH: usize = 16;

struct Brackets {
    opener: Piece,
    closer: Piece,
    text: Piece,
}

pub fn by_modes(lexemes: Vec<Lexeme>, names: &mut Names) -> Vec<Lexeme> {
    let bodies = bodies(&lexemes);
    let mut changed: Vec<Lexeme> = Vec::new();
    for (position, lexeme) in lexemes.iter().enumerate() {
        let found = brackets(lexeme, &bodies);
        let Some(found) = found.filter(|it| stands_alone(&lexemes, position, &it.opener, &bodies))
        else {
            changed.push(lexeme.clone());
            continue;
        };
        // The whole is longer than a token that is just the opener, so the start has to win that tie.
        let opening = literal(&found.opener, &bodies);
        let is_opener =
            |other: &Lexeme| competes(other, lexeme) && literal(&other.body, &bodies) == opening;
        let [start, rest @ ..] = pieces(lexeme, found, names);
        changed.insert(
            changed.iter().position(is_opener).unwrap_or(changed.len()),
            start,
        );
        changed.extend(rest);
    }
    changed
}

fn competes(other: &Lexeme, lexeme: &Lexeme) -> bool {
    other.modes == lexeme.modes && !other.is_fragment()
}

fn literal(piece: &Piece, bodies: &Bodies) -> Option<String> {
    let whole = written_out(piece, bodies)?;
    let text = |part: &Piece| match part {
        Piece::Literal {
            text,
            ignores_case: false,
        } => Some(text.clone()),
        _ => None,
    };
    whole.as_sequence().iter().map(text).collect()
}

fn brackets(lexeme: &Lexeme, bodies: &Bodies) -> Option<Brackets> {
    let [opener, Piece::Repeat(item, suffix), closer] = lexeme.body.as_sequence() else {
        return None;
    };
    let (own, others): (Vec<_>, Vec<_>) = item
        .as_choice()
        .iter()
        .cloned()
        .partition(|side| side.is_name(&lexeme.name));
    if own.is_empty() || suffix.count != Count::ZeroOrMore || lexeme.is_fragment() {
        return None;
    }
    let text = Piece::choice(others);
    let closing = literal(closer, bodies)?;
    // Without a lazy repeat, text that can pass over a closer does so.
    let stops = suffix.is_lazy
        || !can_start_with(&text.clone().repeated(Count::OneOrMore), &closing, bodies);
    let is_single = written_out(&text, bodies)?
        .as_choice()
        .iter()
        .all(|side| side.as_set().is_some());
    (stops && is_single && literal(opener, bodies)? != closing).then(|| Brackets {
        opener: opener.clone(),
        closer: closer.clone(),
        text,
    })
}

/// Whether the opener can be lexed on its own. It is shorter than the whole, so it would lose to a rival that the whole
/// beats. An earlier token with a longer opener of its own is meant to win.
fn stands_alone(lexemes: &[Lexeme], own: usize, opener: &Piece, bodies: &Bodies) -> bool {
    let Some(opening) = literal(opener, bodies) else {
        return false;
    };
    let lexeme = &lexemes[own];
    lexemes.iter().enumerate().all(|(position, other)| {
        let first = || literal(other.body.as_sequence().first()?, bodies);
        let is_special_case =
            || position < own && first().is_some_and(|first| first.len() > opening.len());
        let is_rival = || {
            competes(other, lexeme)
                && can_start_with(&other.body, &opening, bodies)
                && literal(&other.body, bodies).as_ref() != Some(&opening)
        };
        position == own || !other.body.mentions(&lexeme.name) && (!is_rival() || is_special_case())
    })
}

fn can_start_with(piece: &Piece, text: &str, bodies: &Bodies) -> bool {
    let chars: Vec<char> = text.chars().collect();
    let mut matching = Matching {
        text: &chars,
        bodies,
        steps: 0,
    };
    matching.ends(piece, vec![0], 0).contains(&chars.len())
}

struct Matching<'a> {
    text: &'a [char],
    bodies: &'a Bodies,
    steps: usize,
}

/// Pieces that are tried on one opener. After that, the answer is that it may match.
const MAX_STEPS: usize = 10_000;

impl Matching<'_> {
    /// The positions at which a match from one of `starts` can end. One that has used up the text stays at its end.
    fn ends(&mut self, piece: &Piece, starts: Vec<usize>, depth: usize) -> Vec<usize> {
        let end = self.text.len();
        self.steps += 1;
        if starts.is_empty() {
            return starts;
        } else if starts.contains(&end) || depth > MAX_DEPTH || self.steps > MAX_STEPS {
            return vec![end];
        }
        let mut ends: Vec<usize> = match piece {
            Piece::Literal { text, ignores_case } => {
                let is_same =
                    |(a, b): (char, &char)| a == *b || *ignores_case && a.eq_ignore_ascii_case(b);
                let fitting = starts
                    .iter()
                    .filter(|&&at| text.chars().zip(&self.text[at..]).all(is_same));
                fitting
                    .map(|at| end.min(at + text.chars().count()))
                    .collect()
            }
            Piece::Set(set) => starts
                .iter()
                .filter(|&&at| set.contains(self.text[at]))
                .map(|at| at + 1)
                .collect(),
            Piece::Name(name) => self.ends(&self.bodies[name], starts, depth + 1),
            Piece::EndOfInput => Vec::new(),
            Piece::Sequence(parts) => parts
                .iter()
                .fold(starts, |starts, part| self.ends(part, starts, depth)),
            Piece::Choice(sides) => sides
                .iter()
                .flat_map(|side| self.ends(side, starts.clone(), depth))
                .collect(),
            Piece::Repeat(item, suffix) => {
                let mut all = if suffix.count == Count::OneOrMore {
                    Vec::new()
                } else {
                    starts.clone()
                };
                let mut latest = starts;
                for _ in 0..if suffix.count == Count::Optional {
                    1
                } else {
                    end
                } {
                    latest = self.ends(item, latest, depth);
                    all.extend(&latest);
                }
                all
            }
        };
        ends.sort_unstable();
        ends.dedup();
        ends
    }
}

fn pieces(
    lexeme: &Lexeme,
    Brackets {
        opener,
        closer,
        text,
    }: Brackets,
    names: &mut Names,
) -> [Lexeme; 5] {
    let name = &lexeme.name;
    let outer = names.fresh(&format!("in_{}", name.to_lowercase()));
    let inner = names.fresh(&format!("in_inner_{}", name.to_lowercase()));
    let mut more =
        |role: &str, body: &Piece, modes: &[&String], pops, push: Option<&String>| Lexeme {
            modes: modes.iter().map(|&mode| mode.clone()).collect(),
            effect: Effect {
                yields: Yield::More,
                pops,
                push: push.cloned(),
            },
            ..lexeme.fragment(names.fresh(&format!("{name}_{role}")), body.clone())
        };
    [
        Lexeme {
            modes: lexeme.modes.clone(),
            remarks: vec![format!(
                "{name} nests, so two modes keep count of its levels. Each has to be closed."
            )],
            ..more("START", &opener, &[], 0, Some(&outer))
        },
        more("INNER_START", &opener, &[&outer, &inner], 0, Some(&inner)),
        more("INNER_END", &closer, &[&inner], 1, None),
        Lexeme {
            body: closer.clone(),
            side_places: Vec::new(),
            modes: vec![outer.clone()],
            effect: Effect {
                pops: lexeme.effect.pops + 1,
                ..lexeme.effect.clone()
            },
            ..lexeme.clone()
        },
        more("TEXT", &text, &[&outer, &inner], 0, None),
    ]
}
