//! The subset construction, which makes the automaton deterministic.

use super::alphabet::Alphabet;
use super::dfa::DfaState;
use super::entries::PatternId;
use super::nfa::{BranchId, Ending, Nfa, NfaStateId, Transition};
use crate::base::limits::{MAX_LEXER_STATES, MAX_LEXER_WORK};
use crate::base::util::{CollectVec, Id, IndexVec, Interner, Map, PushAll, Sort};

/// A deterministic automaton that still knows every pattern that each state matches. It starts
/// at [`DfaState::START`].
pub struct Subsets {
    pub matched: IndexVec<DfaState, Vec<PatternId>>,
    /// The branches that each state matches.
    pub ended: IndexVec<DfaState, Vec<BranchId>>,
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
}

/// A path through the automaton: its state, and in the lowest bit whether it yields to a match
/// that is preferred to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread(u32);

impl Thread {
    #[inline(always)]
    fn new(state: NfaStateId, yields: bool) -> Self {
        Self(state.0 << 1 | yields as u32)
    }

    #[inline(always)]
    fn state(self) -> NfaStateId {
        NfaStateId(self.0 >> 1)
    }

    #[inline(always)]
    fn yields(self) -> bool {
        self.0 & 1 == 1
    }
}

/// Builds any number of automata from one [`Nfa`], within one budget.
pub struct Construction<'a> {
    pub nfa: &'a Nfa,
    states: Interner<DfaState, Vec<Thread>>,
    /// The state that each list of threads has been closed to.
    closed: Map<Vec<Thread>, DfaState>,
    /// The number of the current closure. Marks that carry it need no clearing between closures.
    stamp: usize,
    /// The last closure that reached each thread.
    seen: Vec<usize>,
    /// The last closure in which each branch matched.
    ended: IndexVec<BranchId, usize>,
    work: usize,
}

impl<'a> Construction<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            states: Interner::default(),
            closed: Map::default(),
            stamp: 0,
            seen: vec![0; 2 * nfa.states.len()],
            ended: nfa.branches.map(|_| 0),
            work: 0,
        }
    }

    /// Builds the automaton in which the branches compete. The error is the pattern that makes it too large.
    pub fn subsets(&mut self, branches: &[BranchId]) -> Result<Subsets, PatternId> {
        let nfa = self.nfa;
        self.states = Interner::default();
        self.closed = Map::default();
        // The empty set comes first and the start second, as the constants of `DfaState` say.
        self.close(&Vec::new());
        let first_thread = |&branch: &BranchId| {
            let branch = nfa.branches[branch];
            Thread::new(branch.start, branch.ending == Ending::LeftmostFirst)
        };
        self.close(&branches.iter().map(first_thread).collect_vec());
        let mut rows = IndexVec::default();
        let mut seeds = vec![Vec::new(); nfa.alphabet.examples.len()];
        while rows.len() < self.states.len() {
            if self.states.len() > MAX_LEXER_STATES || self.work > MAX_LEXER_WORK {
                let first = branches.first().map(|&branch| nfa.branches[branch].pattern);
                return Err(self.largest_pattern().or(first).unwrap_or(PatternId(0)));
            }
            rows.push(self.row(rows.next_id(), &mut seeds));
        }
        let mut ended = self.states.map(|threads| {
            let states = threads.iter().map(|thread| &nfa.states[thread.state()]);
            let accepting = states.filter(|state| matches!(state.transition, Transition::Accept));
            accepting.map(|state| state.branch).collect_vec()
        });
        // The start is then the dead state again, but must still have a number of its own.
        if branches.is_empty() {
            rows.push(rows[DfaState::DEAD].clone());
            ended.push(Vec::new());
        }
        let matched = ended.map(|branches| {
            let patterns = branches.iter().map(|&branch| nfa.branches[branch].pattern);
            let mut patterns = patterns.collect_vec();
            patterns.dedup();
            patterns
        });
        Ok(Subsets {
            matched,
            ended,
            rows,
        })
    }

    /// The state for all threads that the seeds reach with no character. Seeds and threads are in the order of
    /// preference.
    fn close(&mut self, seeds: &Vec<Thread>) -> DfaState {
        if let Some(&state) = self.closed.get(seeds) {
            return state;
        }
        let nfa = self.nfa;
        self.stamp += 1;
        let mut threads = Vec::new();
        let mut pending = seeds.clone();
        pending.reverse();
        while let Some(thread) = pending.pop() {
            self.work += 4;
            if std::mem::replace(&mut self.seen[thread.0 as usize], self.stamp) == self.stamp {
                continue;
            }
            let state = &nfa.states[thread.state()];
            let has_ended = self.ended[state.branch] == self.stamp;
            match &state.transition {
                Transition::Split(targets) | Transition::LazySplit(targets) => {
                    let yields = thread.yields()
                        || matches!(state.transition, Transition::LazySplit(_))
                            && nfa.branches[state.branch].ending == Ending::Preferred;
                    pending.push_all(targets.iter().rev().map(|&to| Thread::new(to, yields)));
                }
                Transition::Accept if has_ended => {}
                Transition::Accept => {
                    self.ended[state.branch] = self.stamp;
                    threads.push(Thread::new(thread.state(), false));
                }
                // The branch has matched on a path that is preferred to this one.
                Transition::Char(..) if has_ended && thread.yields() => {}
                Transition::Char(..) => threads.push(thread),
            }
        }
        // A branch that takes its shortest match stops at once when it has one.
        threads.retain(|thread| {
            let state = &nfa.states[thread.state()];
            self.ended[state.branch] != self.stamp
                || nfa.branches[state.branch].ending != Ending::Shortest
                || matches!(state.transition, Transition::Accept)
        });
        // Only where the order of a branch's threads decides a match does it tell states apart.
        threads.order_by(|thread| {
            let branch = &nfa.branches[nfa.states[thread.state()].branch];
            match branch.ending {
                Ending::Longest | Ending::Shortest => thread.state().0,
                Ending::Preferred | Ending::LeftmostFirst => branch.start.0,
            }
        });
        let state = self.states.intern(threads);
        self.closed.insert(seeds.clone(), state);
        state
    }

    fn row(&mut self, state: DfaState, seeds: &mut [Vec<Thread>]) -> Vec<DfaState> {
        for &thread in &self.states[state] {
            if let Transition::Char(set, next) = self.nfa.states[thread.state()].transition {
                let classes = &self.nfa.alphabet.classes_of[set];
                self.work += classes.len();
                for class in classes {
                    seeds[class.index()].push(Thread::new(next, thread.yields()));
                }
            }
        }
        let mut row = vec![DfaState::DEAD; seeds.len()];
        self.work += seeds.len();
        for class in 0..seeds.len() {
            if !seeds[class].is_empty() {
                // Neighbouring classes often go the same way, and a comparison is cheaper than a lookup.
                row[class] = if class > 0 && seeds[class] == seeds[class - 1] {
                    row[class - 1]
                } else {
                    self.close(&seeds[class])
                };
            }
        }
        seeds.iter_mut().for_each(Vec::clear);
        row
    }

    /// The pattern that alone accounts for most of the latest states.
    fn largest_pattern(&self) -> Option<PatternId> {
        let nfa = self.nfa;
        let mut parts = Map::<PatternId, Interner<usize, Vec<Thread>>>::default();
        let pattern_of = |thread: &Thread| nfa.branches[nfa.states[thread.state()].branch].pattern;
        // The pattern that grows without bound is the one that takes the most different shapes among the newest states.
        for threads in self.states.iter().rev().take(500) {
            for part in threads.chunk_by(|a, b| pattern_of(a) == pattern_of(b)) {
                parts
                    .get_or_default(pattern_of(&part[0]))
                    .intern(part.to_vec());
            }
        }
        let largest = parts.iter().max_by_key(|(_, parts)| parts.len());
        largest.map(|(&pattern, _)| pattern)
    }
}

impl Subsets {
    pub fn shortest_texts(&self, alphabet: &Alphabet) -> ShortestTexts {
        let classes = alphabet.by_looks();
        let mut last_steps = self.rows.map(|_| None);
        // States were numbered breadth first, so the first edge into each is on a shortest path.
        for (state, row) in self.rows.entries() {
            for &class in &classes {
                let next = row[class.index()];
                if next.0 > state.0 && last_steps[next].is_none() {
                    last_steps[next] = Some(LastStep {
                        from: state,
                        by: alphabet.examples[class],
                    });
                }
            }
        }
        ShortestTexts(last_steps)
    }
}

#[derive(Clone, Copy)]
struct LastStep {
    from: DfaState,
    by: char,
}

/// For each state, the last step of a shortest text that leads to it.
pub struct ShortestTexts(IndexVec<DfaState, Option<LastStep>>);

impl ShortestTexts {
    pub fn of(&self, state: DfaState) -> String {
        let steps = std::iter::successors(self.0[state], |step| self.0[step.from]).collect_vec();
        steps.iter().rev().map(|step| step.by).collect()
    }
}
