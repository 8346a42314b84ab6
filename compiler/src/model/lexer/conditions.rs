//! What the lookaheads on a path still ask of the text that is to come.
//!
//! A condition is a formula over states of the automaton, each of which stands for "a match goes on from here". It is
//! kept as an ordered binary decision diagram, so that equal formulas are one value and the subset construction ends.
//! Each character turns a condition into another, until it is decided.

use super::alphabet::ClassId;
use super::entries::PatternId;
use super::expression::Check;
use super::nfa::{Behind, Nfa, NfaStateId, Transition};
use crate::base::limits::{MAX_LEXER_WORK, MAX_OPEN_LOOKAHEADS, MAX_TOKEN_LOOKAHEAD};
use crate::base::util::{Interner, Map, PushAll, ids};

ids! {
    Condition;
}

impl Condition {
    pub const NEVER: Self = Self(0);
    pub const ALWAYS: Self = Self(1);

    #[inline(always)]
    pub fn is_decided(self) -> bool {
        self.0 <= Self::ALWAYS.0
    }
}

/// `yes` if a match goes on from `state`, and otherwise `no`. Both ask only about earlier states.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Decision {
    state: NfaStateId,
    yes: Condition,
    no: Condition,
    /// The most decisions in a row from here on.
    height: usize,
}

/// What one new decision counts as, beside the steps of the subset construction.
const WORK_PER_DECISION: usize = 12;

pub(super) struct Conditions<'a> {
    nfa: &'a Nfa,
    decisions: Interner<Condition, Decision>,
    chosen: Map<[Condition; 3], Condition>,
    stepped: Map<(Condition, ClassId), Condition>,
    matching: Map<(NfaStateId, Behind), Condition>,
    /// How many characters it can take to decide each condition.
    distances: Map<Condition, usize>,
    work: usize,
}

impl<'a> Conditions<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        let constant = |value| Decision {
            state: NfaStateId(0),
            yes: value,
            no: value,
            height: 0,
        };
        Self {
            nfa,
            decisions: [Condition::NEVER, Condition::ALWAYS]
                .into_iter()
                .map(constant)
                .collect(),
            chosen: Map::default(),
            stepped: Map::default(),
            matching: Map::default(),
            distances: Map::default(),
            work: 0,
        }
    }

    /// Whether a limit has been reached, after which the answers mean nothing.
    pub fn is_exhausted(&self) -> bool {
        self.work >= MAX_LEXER_WORK
    }

    /// The pattern whose lookaheads were last worked on.
    pub fn last_pattern(&self) -> PatternId {
        let state = self.decisions.last().map_or(NfaStateId(0), |it| it.state);
        self.nfa.branches[self.nfa.states[state].branch].pattern
    }

    fn both(&mut self, a: Condition, b: Condition) -> Condition {
        self.choose(a, b, Condition::NEVER)
    }

    pub fn either(&mut self, a: Condition, b: Condition) -> Condition {
        self.choose(a, Condition::ALWAYS, b)
    }

    pub fn unless(&mut self, a: Condition, b: Condition) -> Condition {
        self.choose(b, Condition::NEVER, a)
    }

    /// `yes` where `test` holds, and `no` elsewhere.
    fn choose(&mut self, test: Condition, yes: Condition, no: Condition) -> Condition {
        if test.is_decided() || yes == no {
            return if test == Condition::ALWAYS { yes } else { no };
        }
        let all = [test, yes, no];
        if let Some(&known) = self.chosen.get(&all) {
            return known;
        }
        if self.is_exhausted() {
            return Condition::NEVER;
        }
        self.work += WORK_PER_DECISION;
        let [a, b, c] = all.map(|each| self.decisions[each].state);
        let state = a.max(b).max(c);
        let [test, yes, no] = all.map(|each| match self.decisions[each] {
            decision if decision.state == state => [decision.yes, decision.no],
            _ => [each; 2],
        });
        let where_it_matches = self.choose(test[0], yes[0], no[0]);
        let elsewhere = self.choose(test[1], yes[1], no[1]);
        let result = self.decision(state, where_it_matches, elsewhere);
        self.chosen.insert(all, result);
        result
    }

    fn decision(&mut self, state: NfaStateId, yes: Condition, no: Condition) -> Condition {
        if yes == no {
            return no;
        }
        let height = 1 + self.decisions[yes].height.max(self.decisions[no].height);
        if height > MAX_OPEN_LOOKAHEADS {
            self.work = MAX_LEXER_WORK;
            return Condition::NEVER;
        }
        self.decisions.intern(Decision {
            state,
            yes,
            no,
            height,
        })
    }

    /// The condition under which a path that has `condition` gets past a check.
    pub fn pass(
        &mut self,
        condition: Condition,
        check: Check<NfaStateId>,
        behind: Behind,
    ) -> Condition {
        let (present, holds_if_present) = match check {
            Check::Ahead {
                holds_if_present,
                item,
            } => (self.matches(item, behind), holds_if_present),
            Check::Behind {
                holds_if_present,
                set,
            } => match self.nfa.behinds[behind].contains(set) {
                true => (Condition::ALWAYS, holds_if_present),
                false => (Condition::NEVER, holds_if_present),
            },
        };
        match holds_if_present {
            true => self.both(condition, present),
            false => self.unless(condition, present),
        }
    }

    /// The condition that a match of a lookahead goes on from `start`.
    fn matches(&mut self, start: NfaStateId, behind: Behind) -> Condition {
        if let Some(&known) = self.matching.get(&(start, behind)) {
            return known;
        }
        let mut result = Condition::NEVER;
        let mut reached = Map::default();
        let mut pending = vec![(start, Condition::ALWAYS)];
        while let Some((state, condition)) = pending.pop().filter(|_| !self.is_exhausted()) {
            self.work += WORK_PER_DECISION;
            let earlier = reached.get_or(state, |_| Condition::NEVER);
            let condition = self.unless(condition, *earlier);
            *earlier = self.either(condition, *earlier);
            match &self.nfa.states[state].transition {
                _ if condition == Condition::NEVER => {}
                Transition::Split(targets) | Transition::LazySplit(targets) => {
                    // Earlier states come first, so that each new decision goes on top of the others.
                    pending.push_all(targets.iter().rev().map(|&to| (to, condition)));
                }
                &Transition::Check(check, next) => {
                    pending.push((next, self.pass(condition, check, behind)))
                }
                Transition::Accept => result = self.either(condition, result),
                Transition::Char(..) => {
                    let goes_on = self.decision(state, Condition::ALWAYS, Condition::NEVER);
                    let way = self.both(goes_on, condition);
                    result = self.either(way, result);
                }
            }
        }
        self.matching.insert((start, behind), result);
        result
    }

    /// What is left of a condition after one character.
    pub fn step(&mut self, condition: Condition, class: ClassId) -> Condition {
        if condition.is_decided() || self.is_exhausted() {
            return condition;
        }
        if let Some(&known) = self.stepped.get(&(condition, class)) {
            return known;
        }
        self.work += WORK_PER_DECISION;
        let Decision { state, yes, no, .. } = self.decisions[condition];
        let test = match self.nfa.states[state].transition {
            Transition::Char(set, next) if self.nfa.alphabet.is_in(class, set) => {
                self.matches(next, self.nfa.behind_of[class])
            }
            _ => Condition::NEVER,
        };
        let yes = if test == Condition::NEVER {
            test
        } else {
            self.step(yes, class)
        };
        let no = self.step(no, class);
        let result = self.choose(test, yes, no);
        self.stepped.insert((condition, class), result);
        result
    }

    /// Whether the condition holds at the end of the input, where nothing goes on.
    pub fn holds_at_end(&self, mut condition: Condition) -> bool {
        while !condition.is_decided() {
            condition = self.decisions[condition].no;
        }
        condition == Condition::ALWAYS
    }

    /// Whether some text leaves the condition open for more characters than a token may look past its end.
    pub fn looks_too_far(&mut self, condition: Condition) -> bool {
        self.distance(condition, MAX_TOKEN_LOOKAHEAD).is_none()
    }

    /// How many characters it can take to decide the condition, unless that is more than `most`.
    fn distance(&mut self, condition: Condition, most: usize) -> Option<usize> {
        if condition.is_decided() || self.is_exhausted() {
            return Some(0);
        }
        if self.distances.get(&condition).is_none() {
            let mut distance = 0;
            for class in self.nfa.alphabet.examples.ids() {
                let next = self.step(condition, class);
                distance = distance.max(1 + self.distance(next, most.checked_sub(1)?)?);
            }
            self.distances.insert(condition, distance);
        }
        Some(self.distances[&condition]).filter(|&distance| distance <= most)
    }
}
