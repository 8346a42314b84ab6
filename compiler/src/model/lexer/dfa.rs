//! The lexer's deterministic automaton.
//!
//! Most states read a token's text. Where a match depends on the text around it, [`Links`] lead to states that read that.

use super::alphabet::{Alphabet, ClassId};
use crate::base::util::{Id, IndexVec, PushAll, Set, equivalence_classes, ids};
use crate::model::grammar::{KindId, ScannerId, Switch, TokenId};

ids! {
    DfaState;
    /// A list of the tokens that match in one place, the best first.
    RivalsId;
}

impl DfaState {
    pub const DEAD: Self = Self(0);
    /// Where the first automaton starts, which is that of the mode `main`.
    pub const START: Self = Self(1);
}

/// What has been matched in a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Accept {
    /// The token, or `None` for skipped text.
    pub token: Option<TokenId>,
    pub kind: KindId,
    pub scanner: Option<ScannerId>,
    pub switch: Switch,
    /// Whether the text is the start of the next match, by `#[more]`.
    pub is_more: bool,
    /// Whether the line breaks in the text do not count, by `#[joins_lines]`.
    pub joins_lines: bool,
    /// Whether the text may be one of the mode's keywords, which then wins.
    pub has_keywords: bool,
    /// The token's position among the grammar's cuts, if only its first part is lexed.
    pub cut: Option<u16>,
    /// For a soft literal, all that it can be read as here, if that depends on the surroundings.
    pub rivals: Option<RivalsId>,
}

/// How a state depends on the text around the token.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Links {
    /// The state has no match of its own. From this one, the text after the token is read until a state leads to
    /// itself or the input ends, and that state's match counts.
    pub ahead: Option<DfaState>,
    /// For a start, a state that leads by the character before the token to the start that is used in its place.
    pub behind: Option<DfaState>,
    /// For a start, the one that is used in its place at the beginning of the input.
    pub first: Option<DfaState>,
}

impl Links {
    pub fn all(self) -> [Option<DfaState>; 3] {
        [self.ahead, self.behind, self.first]
    }

    fn renumbered(self, number: impl Fn(DfaState) -> DfaState) -> Self {
        let [ahead, behind, first] = self.all().map(|link| link.map(&number));
        Self {
            ahead,
            behind,
            first,
        }
    }
}

impl Accept {
    /// Whether the match needs nothing more: no `with` function, no change of mode, no joining and no cutting.
    pub fn is_plain(self) -> bool {
        self.scanner.is_none() && self.switch.stays() && !self.is_more && self.cut.is_none()
    }
}

#[derive(Clone, Default)]
pub struct Dfa {
    pub accepts: IndexVec<DfaState, Option<Accept>>,
    /// For each state, the next one by class.
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
    pub links: IndexVec<DfaState, Links>,
}

impl Dfa {
    #[inline(always)]
    pub fn step(&self, state: DfaState, class: ClassId) -> DfaState {
        self.rows[state].as_slice()[class.index()]
    }

    /// Whether any match depends on the text around it.
    pub fn looks_around(&self) -> bool {
        self.links.iter().any(|&links| links != Links::default())
    }

    /// Whether the state has a match, or may have one before the right text.
    pub fn may_accept(&self, state: DfaState) -> bool {
        self.accepts[state].is_some() || self.links[state].ahead.is_some()
    }

    /// The state's match if the input ends there.
    pub fn accept_at_end(&self, state: DfaState) -> Option<Accept> {
        self.accepts[self.links[state].ahead.unwrap_or(state)]
    }

    /// The match of the first `len` bytes of an input.
    pub(super) fn accept_in(
        &self,
        start: DfaState,
        alphabet: &Alphabet,
        input: &str,
        len: usize,
    ) -> Option<Accept> {
        let read = |from, text: &str| {
            text.chars()
                .fold(from, |state, c| self.step(state, alphabet.class(c)))
        };
        let state = read(self.links[start].first.unwrap_or(start), &input[..len]);
        self.accepts[self.links[state]
            .ahead
            .map_or(state, |ahead| read(ahead, &input[len..]))]
    }

    /// The states whose match can count where a token ends in `state`.
    pub fn verdicts(&self, state: DfaState) -> Vec<DfaState> {
        let Some(ahead) = self.links[state].ahead else {
            return vec![state];
        };
        let mut reached: Set<DfaState> = [ahead].into_iter().collect();
        let mut next = 0;
        while let Some(&state) = reached.get(next) {
            reached.extend(self.rows[state].iter().copied());
            next += 1;
        }
        reached.to_vec()
    }

    /// The matches that a state can have.
    pub fn possible_accepts(&self, state: DfaState) -> impl Iterator<Item = Accept> {
        self.verdicts(state)
            .into_iter()
            .filter_map(|it| self.accepts[it])
    }

    /// The starts that are used in the place of this one after some text. One may come several times.
    pub fn other_starts(&self, start: DfaState) -> Vec<DfaState> {
        let Links { behind, first, .. } = self.links[start];
        let mut starts = behind.map_or(Vec::new(), |behind| self.rows[behind].clone());
        starts.push_all(first);
        starts.retain(|&other| other != start);
        starts.dedup();
        starts
    }

    /// For each state, those that it leads to, each once, and without the dead one.
    pub fn edges(&self) -> IndexVec<DfaState, Vec<DfaState>> {
        // A row has the same target many times, and this finds the repeats with no set for each row.
        let mut last_source = self.rows.map(|_| DfaState::DEAD);
        let mut edges = self.rows.map(|_| Vec::new());
        for (state, row) in self.rows.entries() {
            for &next in row {
                if next.0 != DfaState::DEAD.0 && last_source[next] != state {
                    last_source[next] = state;
                    edges[state].push(next);
                }
            }
        }
        edges
    }

    /// Adds the states of another automaton, and gives its start.
    pub(super) fn append(&mut self, other: Self) -> DfaState {
        if self.rows.is_empty() {
            *self = other;
            return DfaState::START;
        }
        // All automata share the one dead state, so the other's is left out.
        let offset = self.rows.len() as u32 - 1;
        for (mut row, accept) in other.rows.into_iter().zip(other.accepts).skip(1) {
            for next in &mut row {
                next.0 += if *next == DfaState::DEAD { 0 } else { offset };
            }
            self.rows.push(row);
            self.accepts.push(accept);
        }
        let moved = |it: DfaState| {
            if it == DfaState::DEAD {
                it
            } else {
                DfaState(it.0 + offset)
            }
        };
        for links in other.links.into_iter().skip(1) {
            self.links.push(links.renumbered(moved));
        }
        DfaState(DfaState::START.0 + offset)
    }

    /// Merges the states that behave alike, and gives each state's new number.
    pub fn minimize(&mut self) -> IndexVec<DfaState, DfaState> {
        let numbers = self.merge_states();
        if !self.drop_idle_links() {
            return numbers;
        }
        let again = self.merge_states();
        numbers.map(|&state| again[state])
    }

    /// Drops the links that lead to the same whatever the surroundings, and says whether there were any.
    fn drop_idle_links(&mut self) -> bool {
        let mut has_dropped = false;
        for state in self.rows.ids() {
            let mut links = self.links[state];
            let starts_alike = |&other: &DfaState| self.rows[other] == self.rows[state];
            links
                .behind
                .take_if(|behind| self.rows[*behind].iter().all(starts_alike));
            links
                .first
                .take_if(|first| links.behind.is_none() && starts_alike(first));
            if let Some(ahead) = links
                .ahead
                .take_if(|ahead| self.rows[*ahead].iter().all(|it| it == ahead))
            {
                self.accepts[state] = self.accepts[ahead];
            }
            has_dropped |= std::mem::replace(&mut self.links[state], links) != links;
        }
        has_dropped
    }

    fn merge_states(&mut self) -> IndexVec<DfaState, DfaState> {
        let mut old = std::mem::take(self);
        let classes = old.rows[DfaState::DEAD].len();
        // A link counts as one more step.
        if old.looks_around() {
            for (row, links) in old.rows.iter_mut().zip(old.links.iter()) {
                row.push_all(links.all().map(|link| link.unwrap_or(DfaState::DEAD)));
            }
        }
        // The first start stays apart, so that it keeps its number.
        let label = |state| {
            (
                old.accepts[state],
                state == DfaState::START,
                old.links[state].first.is_some(),
            )
        };
        let same = equivalence_classes(old.rows.ids().map(label), &old.rows);
        let mut numbers = same.map(|_| DfaState::DEAD);
        for (state, mut row) in same.ids().zip(old.rows) {
            // A class goes by its first state, so that one has its new number already.
            numbers[state] = if same[state] == state {
                self.accepts.push(old.accepts[state]);
                self.links.push(old.links[state]);
                row.truncate(classes);
                self.rows.push(row)
            } else {
                numbers[same[state]]
            };
        }
        for next in self.rows.iter_mut().flatten() {
            *next = numbers[*next];
        }
        self.links = self
            .links
            .map(|links| links.renumbered(|state| numbers[state]));
        numbers
    }
}
