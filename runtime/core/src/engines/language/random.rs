//! Random numbers, and random texts for tokens.

use crate::lexer::verdicts;
use crate::tables::{Dfa, DfaState, ModeId, TokenId};
use crate::util::sorted;
use alloc::string::String;
use alloc::{vec, vec::Vec};

/// The generator SplitMix64, so that a seed gives the same numbers everywhere.
pub(super) struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: impl Iterator<Item = T> + Clone) -> Option<T> {
        choices.clone().nth(self.below(choices.count().max(1)))
    }
}

/// How many characters a token's text wanders before it takes the shortest way to its end.
const MAX_WANDERING: usize = 6;

/// The ways through the lexer's automaton to one token.
pub(super) struct TokenTexts {
    token: TokenId,
    /// For each state, the fewest characters to a match.
    distances: Vec<u32>,
    /// The characters to draw from: printable ASCII, and one member of each other class.
    chars: Vec<char>,
}

const PRINTABLE: core::ops::RangeInclusive<char> = ' '..='~';

impl TokenTexts {
    pub fn new(dfa: &Dfa, token: TokenId) -> Self {
        let all = PRINTABLE.chain('\0'..='\x7F').chain(dfa.wide_examples());
        let all: Vec<char> = all.collect();
        let mut examples = sorted(&all, |&c| (dfa.class(c), c.is_control()));
        examples.dedup_by_key(|c| dfa.class(*c));
        let states = (0..dfa.accepts.len() as u16).map(DfaState);
        let is_own =
            |&state: &DfaState| dfa.accept(state).is_some_and(|it| it.token == Some(token));
        let matches: Vec<bool> = states
            .clone()
            .map(|state| verdicts(dfa, state).iter().any(is_own))
            .collect();
        let mut distances = vec![u32::MAX; dfa.accepts.len()];
        let mut shrank = true;
        while core::mem::take(&mut shrank) {
            for state in states.clone().rev() {
                let after = |&c: &char| distances[dfa.step(state, dfa.class(c)).index()];
                let nearest = examples.iter().map(after).min().unwrap_or(u32::MAX);
                let further = nearest.saturating_add(1);
                let distance = if matches[state.index()] { 0 } else { further };
                shrank |= distance < core::mem::replace(&mut distances[state.index()], distance);
            }
        }
        Self {
            token,
            distances,
            chars: PRINTABLE
                .chain(examples.into_iter().filter(|c| !PRINTABLE.contains(c)))
                .collect(),
        }
    }

    /// Draws a text for the token. Only a token that needs other characters than printable ASCII gets any.
    pub fn draw(&self, dfa: &Dfa, mode: ModeId, random: &mut Random) -> Option<String> {
        let mode = dfa.mode(mode);
        let mut contextual = dfa.contextual.slice(mode.contextual).iter();
        let contextual = contextual.find(|each| each.token == self.token);
        let mut text = String::new();
        let sequel = dfa
            .sequels
            .iter()
            .find(|each| each.token == Some(self.token));
        let own = sequel
            .map(|each| each.start)
            .or(contextual.map(|each| each.start));
        let usual = own.unwrap_or(mode.start);
        // A token with an anchor may start only after the right text.
        let links = dfa.links(usual);
        let others = links.behind.into_iter().flat_map(|behind| dfa.row(behind));
        let mut starts = links.first.into_iter().chain(others);
        let is_live = |start: &DfaState| self.distances[start.index()] != u32::MAX;
        let mut state = Some(usual)
            .filter(is_live)
            .or_else(|| starts.find(is_live))
            .unwrap_or(usual);
        let wandering = 1 + random.below(MAX_WANDERING);
        loop {
            let distance = self.distances[state.index()];
            // At first any character will do from which the token can be finished, and then only one that gets nearer.
            let is_wandering = text.len() < wandering;
            let bound = if is_wandering { u32::MAX } else { distance };
            let leads_on =
                |c: &char| self.distances[dfa.step(state, dfa.class(*c)).index()] < bound;
            let next = random.pick(PRINTABLE.filter(leads_on));
            let others = self.chars.iter().copied().filter(leads_on);
            let Some(next) = next.or_else(|| random.pick(others).filter(|_| distance > 0)) else {
                return (distance == 0).then_some(text);
            };
            text.push(next);
            state = dfa.step(state, dfa.class(next));
        }
    }
}
