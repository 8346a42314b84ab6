//! A token that nests like brackets, as in `'/*' (COMMENT | .)*? '*/'`, is lexed in modes, to any depth.
//!
//! Its opener enters a mode for the outermost level, and each further opener one for an inner level. All pieces but
//! the last closer are `#[more]`, so that the whole is one leaf.

use super::commands::{Effect, Yield};
use super::levels::{Level, levels, literal};
use super::lexeme::{Lexeme, bodies, uses};
use super::overlap::overlap;
use super::piece::{Bodies, Piece, written_out};
use super::starts::{can_exceed, can_start_with};
use crate::antlr::ast::Count;
use crate::antlr::chars::CharSet;
use crate::extended::Languages;
use crate::names::Names;
use crate::sources::Sources;
use leftmost_compiler::base::util::{Components, reachable};
use std::collections::{BTreeMap, HashSet};

/// `literals` are those of the parser rules.
pub fn by_modes(
    lexemes: Vec<Lexeme>,
    literals: &HashSet<String>,
    names: &mut Names,
    sources: &mut Sources,
) -> Vec<Lexeme> {
    let bodies = bodies(&lexemes);
    let uses = uses(&lexemes);
    let mut users = uses.map(|_| Vec::new());
    for (user, used) in uses.entries() {
        used.iter().for_each(|&used| users[used].push(user));
    }
    let components = Components::new(&uses);
    let recursive = reachable(
        uses.ids()
            .filter(|&each| components.on_cycle(each))
            .collect(),
        &users,
    );
    let recursive_names = recursive
        .iter()
        .map(|each| lexemes[each].name.clone())
        .collect();

    let rivals = Rivals {
        lexemes: &lexemes,
        literals,
        bodies: &bodies,
    };
    let found = |position: usize| {
        let levels = levels(&lexemes[position], &bodies, &recursive_names)?;
        rivals
            .leave_opener(position, &levels)
            .then_some((position, levels))
    };
    let tokens = || uses.ids().filter(|&each| !lexemes[each].is_fragment());
    let mut nested: BTreeMap<usize, Vec<Level>> = tokens()
        .filter(|&each| recursive.contains(each))
        .filter_map(found)
        .collect();
    // A rule that another token has in it must stay whole.
    let whole = reachable(
        tokens().filter(|each| !nested.contains_key(each)).collect(),
        &uses,
    );
    nested.retain(|&position, _| !whole.contains(position));
    let needless = recursive.without(&whole);

    let mut changed: Vec<Lexeme> = Vec::new();
    for (position, lexeme) in lexemes.iter().enumerate() {
        let Some(levels) = nested.get(&position) else {
            changed.extend(
                (nested.is_empty() || !needless.contains(position)).then(|| lexeme.clone()),
            );
            continue;
        };
        if levels
            .iter()
            .any(|level| has_two_readings(level, levels, &bodies))
            || rivals.has_operator(position, levels)
        {
            let message = format!(
                "`{}` contains itself, so modes read it: they take the longest piece at each step, and each level has to be closed\n\
                 where that fails, ANTLR's lexer tries other ways to read the text",
                lexeme.name
            );
            sources.warn(lexeme.place, message);
        }
        // The whole is longer than a token that is just the opener, so the start has to win that tie.
        let is_opener = |other: &Lexeme| {
            competes(other, lexeme)
                && can_start_with(&other.body, &levels[0].opening, &bodies)
                && !can_exceed(&other.body, &levels[0].opening, &bodies)
        };
        let mut pieces = pieces(lexeme, levels, names);
        changed.insert(
            changed.iter().position(is_opener).unwrap_or(changed.len()),
            pieces.remove(0),
        );
        changed.append(&mut pieces);
    }
    changed
}

fn competes(other: &Lexeme, lexeme: &Lexeme) -> bool {
    other.modes == lexeme.modes && !other.is_fragment()
}

struct Rivals<'a> {
    lexemes: &'a [Lexeme],
    literals: &'a HashSet<String>,
    bodies: &'a Bodies,
}

impl Rivals<'_> {
    /// Whether the opener can be lexed on its own. It is shorter than the whole, so it would lose to a rival that the
    /// whole beats. An earlier token with a longer opener of its own is meant to win.
    fn leave_opener(&self, own: usize, levels: &[Level]) -> bool {
        let (lexeme, opening) = (&self.lexemes[own], &levels[0].opening);
        let others = || {
            let all = self.lexemes.iter().enumerate();
            all.filter(|&(position, other)| position != own && competes(other, lexeme))
        };
        let is_special_case = |position: usize, other: &Lexeme| {
            let first = other
                .body
                .as_sequence()
                .first()
                .and_then(|first| literal(first, self.bodies));
            position < own && first.is_some_and(|first| first.len() > opening.len())
        };
        let is_longer = |(position, other): (usize, &Lexeme)| {
            can_exceed(&other.body, opening, self.bodies) && !is_special_case(position, other)
        };
        // A token that takes any text is closed in all but faulty inputs. With one such as `<a, <b>>`, ANTLR often finds
        // no closer, and falls back on the operator.
        let characters = written_out(&levels[0].characters, self.bodies).unwrap_or(Piece::NOTHING);
        let takes_any_text =
            characters.any(&|part| matches!(part, Piece::Set(set) if set.is_negated));
        // In the rules, a literal that has no lexer rule comes before all others.
        let is_implicit = self.literals.contains(opening)
            && !others().any(|(_, other)| self.is_literal(other, opening));
        !others().any(is_longer)
            && !is_implicit
            && (takes_any_text || !self.has_operator(own, levels))
    }

    /// Whether the opener is a token of its own too.
    fn has_operator(&self, own: usize, levels: &[Level]) -> bool {
        let mut others = self
            .lexemes
            .iter()
            .filter(|other| competes(other, &self.lexemes[own]));
        others.any(|other| self.is_literal(other, &levels[0].opening))
    }

    fn is_literal(&self, lexeme: &Lexeme, text: &str) -> bool {
        literal(&lexeme.body, self.bodies).is_some_and(|own| own == text)
    }
}

/// Whether one piece at this level can be the start of another, so that the longest is not the only way to read on.
fn has_two_readings(level: &Level, levels: &[Level], bodies: &Bodies) -> bool {
    let openers = level.inner.iter().map(|&inner| &levels[inner].opener);
    let pieces = level
        .phrases
        .iter()
        .chain([&level.characters])
        .chain(openers);
    let pieces = Vec::from_iter(pieces.filter_map(|piece| written_out(piece, bodies)));
    let mut languages = Languages::new([]);
    pieces.iter().enumerate().any(|(own, piece)| {
        pieces.iter().enumerate().any(|(position, other)| {
            let count = if position == own {
                Count::OneOrMore
            } else {
                Count::ZeroOrMore
            };
            let longer = Piece::sequence([piece.clone(), Piece::Set(CharSet::ANY).repeated(count)]);
            overlap(&longer, other, &mut languages) != Some(false)
        })
    })
}

/// The lexemes that stand for a token. The first is its opener.
fn pieces(lexeme: &Lexeme, levels: &[Level], names: &mut Names) -> Vec<Lexeme> {
    let name = &lexeme.name;
    let outer = names.fresh(&format!("in_{}", name.to_lowercase()));
    let holders = |level: usize| {
        (0..levels.len()).filter(move |&holder| levels[holder].inner.contains(&level))
    };
    let inner_mode = |level| {
        holders(level)
            .next()
            .map(|_| names.fresh(&format!("in_inner_{}", name.to_lowercase())))
    };
    let inner_modes = Vec::from_iter((0..levels.len()).map(inner_mode));
    let modes_of = |level: usize| {
        (level == 0)
            .then_some(&outer)
            .into_iter()
            .chain(&inner_modes[level])
            .cloned()
    };

    let mut more =
        |role: &str, body: &Piece, modes: Vec<String>, pops, push: Option<&String>| Lexeme {
            modes,
            effect: Effect {
                pops,
                push: push.cloned(),
                ..Effect::only(Yield::More)
            },
            ..lexeme.fragment(names.fresh(&format!("{name}_{role}")), body.clone())
        };
    let mut pieces = vec![Lexeme {
        remarks: vec![format!(
            "{name} nests, so modes keep count of its levels. Each has to be closed."
        )],
        ..more(
            "START",
            &levels[0].opener,
            lexeme.modes.clone(),
            0,
            Some(&outer),
        )
    }];
    for (position, level) in levels.iter().enumerate() {
        if let Some(mode) = &inner_modes[position] {
            pieces.push(more(
                "INNER_START",
                &level.opener,
                holders(position).flat_map(modes_of).collect(),
                0,
                Some(mode),
            ));
            pieces.push(more(
                "INNER_END",
                &level.closer,
                vec![mode.clone()],
                1,
                None,
            ));
        }
    }
    pieces.push(Lexeme {
        body: levels[0].closer.clone(),
        side_places: Vec::new(),
        modes: vec![outer.clone()],
        effect: Effect {
            pops: lexeme.effect.pops + 1,
            ..lexeme.effect.clone()
        },
        ..lexeme.clone()
    });
    for (position, level) in levels.iter().enumerate() {
        // Each is a skip of its own, since a match of one would cut a lazy repeat in another short.
        let texts = level
            .phrases
            .iter()
            .chain([&level.characters])
            .filter(|&text| *text != Piece::NOTHING);
        pieces.extend(texts.map(|text| more("TEXT", text, modes_of(position).collect(), 0, None)));
    }
    pieces
}
