//! What the code depends on in the shape of the lexer's automaton, whatever the mode.

use super::bytes::{ASCII, Bytes, LEADING};
use crate::base::util::{BitSet, CollectVec, Components, IndexVec};
use crate::model::lexer::{ClassId, Dfa, DfaState, Lexer};

pub(super) type DfaStates = BitSet<DfaState>;

pub(super) struct Shape<'a> {
    pub dfa: &'a Dfa,
    edges: IndexVec<DfaState, Vec<DfaState>>,
    /// States in which a scan may fail after a shorter text has matched.
    pub tentative: DfaStates,
    /// The tentative states that can come any distance after the match. Only remembering a failure there keeps lexing
    /// linear.
    pub endless: DfaStates,
    /// The classes with characters beyond ASCII.
    pub wide_classes: Vec<ClassId>,
    ascii_classes: Vec<ClassId>,
}

impl<'a> Shape<'a> {
    pub fn new(lexer: &'a Lexer) -> Self {
        let dfa = &lexer.dfa;
        let wide = lexer.alphabet.wide().iter().map(|stretch| stretch.class);
        let mut shape = Self {
            dfa,
            edges: dfa.edges(),
            tentative: DfaStates::default(),
            endless: DfaStates::default(),
            wide_classes: wide.collect::<BitSet<_>>().iter().collect_vec(),
            ascii_classes: ('\0'..='\x7F')
                .map(|c| lexer.alphabet.class(c))
                .collect_vec(),
        };
        let is_match = |&state: &DfaState| dfa.accepts[state].is_some();
        // A state whose match depends on what follows may fail itself, and so counts on both sides.
        let after_match = shape.reach(
            dfa.rows
                .ids()
                .filter(|&it| dfa.may_accept(it))
                .collect_vec(),
        );
        let tentative: DfaStates = after_match.iter().filter(|it| !is_match(it)).collect();
        let to_tentative = |targets: &Vec<DfaState>| {
            let targets = targets.iter().copied();
            targets.filter(|&to| tentative.contains(to)).collect_vec()
        };
        // A distance with no bound takes a cycle on which nothing matches.
        let cycles = Components::new(&shape.edges.map(to_tentative));
        shape.endless = tentative.iter().filter(|&it| cycles.on_cycle(it)).collect();
        shape.tentative = tentative;
        shape
    }

    /// The given states, and all that they lead to.
    pub fn reach(&self, states: Vec<DfaState>) -> DfaStates {
        self.reach_within(states, usize::MAX).unwrap_or_default()
    }

    /// The given states and all that they lead to, or `None` if those are more than `limit`.
    pub fn reach_within(&self, mut pending: Vec<DfaState>, mut limit: usize) -> Option<DfaStates> {
        let mut reached = DfaStates::default();
        while let Some(state) = pending.pop() {
            if state != DfaState::DEAD && reached.insert(state) {
                limit = limit.checked_sub(1)?;
                pending.extend_from_slice(&self.edges[state]);
            }
        }
        Some(reached)
    }

    pub fn successors(&self, state: DfaState) -> &[DfaState] {
        &self.edges[state]
    }

    pub fn loops(&self, state: DfaState) -> bool {
        self.edges[state].contains(&state)
    }

    #[inline(always)]
    pub fn by_byte(&self, state: DfaState, byte: usize) -> DfaState {
        self.dfa.step(state, self.ascii_classes.as_slice()[byte])
    }

    /// The ASCII bytes that leave the state as it is.
    pub fn staying(&self, state: DfaState) -> Bytes {
        let stays = |&byte: &usize| self.by_byte(state, byte) == state;
        ASCII.filter(stays).collect()
    }

    /// Where the characters beyond ASCII lead, class by class.
    pub fn by_wide(&self, state: DfaState) -> impl Iterator<Item = DfaState> {
        let classes = self.wide_classes.iter();
        classes.map(move |&class| self.dfa.step(state, class))
    }

    /// Where every character beyond ASCII leads, if that is one state.
    pub fn by_any_wide(&self, state: DfaState) -> Option<DfaState> {
        let mut targets = self.by_wide(state);
        let first = targets.next()?;
        targets.all(|other| other == first).then_some(first)
    }

    /// The first bytes of the tokens for which the text before them makes a difference to this start.
    pub fn bytes_that_look_behind(&self, start: DfaState) -> Bytes {
        let mut bytes = Bytes::default();
        for other in self.dfa.other_starts(start) {
            let differs = |&byte: &usize| self.by_byte(other, byte) != self.by_byte(start, byte);
            let has_wide = self.by_wide(other).ne(self.by_wide(start));
            bytes.add(
                &ASCII
                    .filter(differs)
                    .chain(LEADING.filter(|_| has_wide))
                    .collect(),
            );
        }
        bytes
    }

    /// The bytes with which a character can start that leads on from the state.
    pub fn live_bytes(&self, state: DfaState) -> Bytes {
        let is_live = |&byte: &usize| self.by_byte(state, byte) != DfaState::DEAD;
        let has_wide = self.by_any_wide(state) != Some(DfaState::DEAD);
        let leading = LEADING.filter(|_| has_wide);
        ASCII.filter(is_live).chain(leading).collect()
    }
}
