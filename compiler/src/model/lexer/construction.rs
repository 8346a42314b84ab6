//! The subset construction, which makes the automaton deterministic.

use super::conditions::{Condition, Conditions};
use super::dfa::{DfaState, Links};
use super::entries::PatternId;
use super::nfa::{Behind, BranchId, Ending, Nfa, NfaStateId, Transition};
use super::subsets::Subsets;
use crate::base::limits::{MAX_LEXER_STATES, MAX_LEXER_WORK};
use crate::base::util::{CollectVec, Id, IndexVec, Interner, Map, PushAll, Set, Sort};

/// Why an automaton cannot be built, with the pattern that is to blame.
#[derive(Clone, Copy, Debug)]
pub enum Excess {
    TooLarge(PatternId),
    LooksTooFar(PatternId),
}

/// A path through the automaton. From the highest bits down, it holds the condition on the text to come, the state, and
/// whether it yields to a match that is preferred to it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Thread(u64);

impl Thread {
    #[inline(always)]
    fn new(state: NfaStateId, yields: bool, condition: Condition) -> Self {
        Self((condition.0 as u64) << 32 | (state.0 as u64) << 1 | yields as u64)
    }

    #[inline(always)]
    fn state(self) -> NfaStateId {
        NfaStateId(self.0 as u32 >> 1)
    }

    #[inline(always)]
    fn yields(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline(always)]
    fn condition(self) -> Condition {
        Condition((self.0 >> 32) as u32)
    }

    /// A number for the thread without its condition.
    #[inline(always)]
    fn place(self) -> usize {
        self.0 as u32 as usize
    }

    #[inline(always)]
    fn under(self, condition: Condition) -> Self {
        Self::new(self.state(), self.yields(), condition)
    }
}

/// The condition under which one closure has reached something.
#[derive(Clone, Copy)]
struct Mark {
    stamp: usize,
    condition: Condition,
}

impl Mark {
    const NONE: Self = Self {
        stamp: 0,
        condition: Condition::NEVER,
    };

    #[inline(always)]
    fn in_closure(self, stamp: usize) -> Condition {
        if self.stamp == stamp {
            self.condition
        } else {
            Condition::NEVER
        }
    }
}

/// Builds any number of automata from one [`Nfa`], within one budget.
pub struct Construction<'a> {
    pub nfa: &'a Nfa,
    conditions: Conditions<'a>,
    states: Interner<DfaState, Vec<Thread>>,
    /// The state that each list of threads has been closed to.
    closed: IndexVec<Behind, Map<Vec<Thread>, DfaState>>,
    /// The number of the current closure. Marks that carry it need no clearing between closures.
    stamp: usize,
    /// The last closure that reached each thread.
    seen: Vec<Mark>,
    /// The last closure in which each branch matched.
    ended: IndexVec<BranchId, Mark>,
    work: usize,
}

impl<'a> Construction<'a> {
    pub fn new(nfa: &'a Nfa) -> Self {
        Self {
            nfa,
            conditions: Conditions::new(nfa),
            states: Interner::default(),
            closed: IndexVec::default(),
            stamp: 0,
            seen: vec![Mark::NONE; 2 * nfa.states.len()],
            ended: nfa.branches.map(|_| Mark::NONE),
            work: 0,
        }
    }

    /// Builds the automaton in which the branches compete.
    pub fn subsets(&mut self, branches: &[BranchId]) -> Result<Subsets, Excess> {
        let nfa = self.nfa;
        let mut subsets = Subsets {
            starts: self.starts(branches),
            ..Subsets::default()
        };
        let mut matches = IndexVec::<DfaState, Vec<Thread>>::default();
        let mut seeds = vec![Vec::new(); nfa.alphabet.examples.len()];
        while matches.len() < self.states.len() {
            self.check_size(self.states.len(), branches)?;
            let state = matches.next_id();
            matches.push(self.matches(state)?);
            subsets.rows.push(self.row(state, &mut seeds));
            let patterns = matches[state].iter().map(|&it| self.pattern_of(it));
            subsets.possible.push(distinct(patterns.collect_vec()));
        }
        // The states that look past a token's end come after all that read its text.
        let first = subsets.rows.len();
        let mut looking = Interner::<usize, Vec<Thread>>::default();
        for threads in matches.iter() {
            let is_open = threads.iter().any(|it| !it.condition().is_decided());
            let ahead = is_open.then(|| DfaState::new(first + looking.intern(threads.clone())));
            subsets.links.push(Links {
                ahead,
                ..Links::default()
            });
            self.note_ended(if is_open { &[] } else { threads }, &mut subsets);
        }
        while let Some(threads) = looking.get(subsets.rows.len() - first).cloned() {
            self.check_size(first + looking.len(), branches)?;
            self.work += (1 + threads.len()) * seeds.len();
            let mut row = Vec::new();
            for class in nfa.alphabet.examples.ids() {
                let step = |it: &Thread| it.under(self.conditions.step(it.condition(), class));
                let mut left = threads.iter().map(step).collect_vec();
                left.retain(|thread| thread.condition() != Condition::NEVER);
                row.push(match left.is_empty() {
                    true => DfaState::DEAD,
                    false => DfaState::new(first + looking.intern(left)),
                });
            }
            subsets.rows.push(row);
            subsets.links.push(Links::default());
            self.note_ended(&threads, &mut subsets);
        }
        if branches
            .iter()
            .any(|&it| nfa.looking.contains(nfa.branches[it].pattern))
        {
            self.link_starts(&mut subsets);
            self.find_sharing_texts(&mut subsets);
            self.check_size(subsets.rows.len(), branches)?;
        }
        Ok(subsets)
    }

    fn check_size(&self, states: usize, branches: &[BranchId]) -> Result<(), Excess> {
        if states <= MAX_LEXER_STATES
            && self.work <= MAX_LEXER_WORK
            && !self.conditions.is_exhausted()
        {
            return Ok(());
        }
        let first = branches.first().map(|&it| self.nfa.branches[it].pattern);
        let blamed = match self.conditions.is_exhausted() {
            true => Some(self.conditions.last_pattern()),
            false => self.largest_pattern(),
        };
        Err(Excess::TooLarge(blamed.or(first).unwrap_or(PatternId(0))))
    }

    /// Begins an automaton. The empty set comes first and the usual start second, as the constants of `DfaState` say.
    fn starts(&mut self, branches: &[BranchId]) -> IndexVec<Behind, DfaState> {
        let nfa = self.nfa;
        self.states = Interner::default();
        self.closed = nfa.behinds.map(|_| Map::default());
        self.close(&Vec::new(), Behind::NOTHING);
        let first_thread = |&branch: &BranchId| {
            let branch = nfa.branches[branch];
            Thread::new(
                branch.start,
                branch.ending == Ending::LeftmostFirst,
                Condition::ALWAYS,
            )
        };
        let seeds = branches.iter().map(first_thread).collect_vec();
        // Most tokens come after something like a blank. A start with no thread must still have a number of its own.
        if self.close(&seeds, nfa.behind_of[nfa.alphabet.class(' ')]) == DfaState::DEAD {
            self.states
                .intern(vec![Thread::new(NfaStateId(0), false, Condition::NEVER)]);
        }
        nfa.behinds
            .ids()
            .map(|behind| self.close(&seeds, behind))
            .collect()
    }

    /// Adds the state that chooses a start by the character before it, if there is a choice.
    fn link_starts(&self, subsets: &mut Subsets) {
        if subsets.starts.iter().all(|&start| start == DfaState::START) {
            return;
        }
        let row = self
            .nfa
            .behind_of
            .iter()
            .map(|&behind| subsets.starts[behind]);
        subsets.links[DfaState::START].behind = Some(subsets.rows.push(row.collect_vec()));
        subsets.links[DfaState::START].first = Some(subsets.starts[Behind::NOTHING]);
        subsets.links.push(Links::default());
        self.note_ended(&[], subsets);
    }

    /// Reads each text from all starts at once.
    fn find_sharing_texts(&mut self, subsets: &mut Subsets) {
        let mut reached: Set<Vec<DfaState>> =
            [distinct(subsets.starts.to_vec())].into_iter().collect();
        let mut next = 0;
        while let Some(states) = reached
            .get(next)
            .filter(|_| self.work <= MAX_LEXER_WORK)
            .cloned()
        {
            next += 1;
            let patterns = states.iter().flat_map(|&it| &subsets.possible[it]);
            subsets
                .sharing_texts
                .insert(distinct(patterns.copied().collect_vec()));
            let mut previous = Vec::new();
            for class in 0..self.nfa.alphabet.examples.len() {
                self.work += 1;
                let targets = states
                    .iter()
                    .map(|&it| subsets.rows[it][class])
                    .collect_vec();
                if targets != previous {
                    reached.insert(distinct(targets.clone()));
                    previous = targets;
                }
            }
        }
    }

    fn pattern_of(&self, thread: Thread) -> PatternId {
        self.nfa.branches[self.nfa.states[thread.state()].branch].pattern
    }

    /// The threads of a state that have come to the end of their branch.
    fn matches(&mut self, state: DfaState) -> Result<Vec<Thread>, Excess> {
        let mut matches = Vec::new();
        for &thread in living(&self.states[state]) {
            if let Transition::Accept = self.nfa.states[thread.state()].transition {
                if self.conditions.looks_too_far(thread.condition()) {
                    return Err(Excess::LooksTooFar(self.pattern_of(thread)));
                }
                matches.push(thread);
            }
        }
        Ok(matches)
    }

    /// Adds what the next state matches: those of the threads that need no more text.
    fn note_ended(&self, matches: &[Thread], subsets: &mut Subsets) {
        let mut ended = Vec::new();
        let mut patterns = Vec::new();
        for &thread in matches {
            if self.conditions.holds_at_end(thread.condition()) {
                ended.push(self.nfa.states[thread.state()].branch);
                patterns.push(self.pattern_of(thread));
            }
        }
        patterns.dedup();
        subsets.ended.push(ended);
        subsets.matched.push(patterns);
    }

    /// The state for all threads that the seeds reach with no character. Seeds and threads are in the order of
    /// preference.
    fn close(&mut self, seeds: &Vec<Thread>, behind: Behind) -> DfaState {
        if let Some(&state) = self.closed[behind].get(seeds) {
            return state;
        }
        let nfa = self.nfa;
        let mut threads = self.reach(seeds, behind);
        threads.retain_mut(|thread| {
            let state = &nfa.states[thread.state()];
            let ended = self.ended[state.branch].in_closure(self.stamp);
            if let Transition::Accept = state.transition {
                *thread = thread.under(ended);
            } else if let Ending::Shortest = nfa.branches[state.branch].ending {
                // A branch that takes its shortest match stops at once when it has one.
                *thread = thread.under(self.conditions.unless(thread.condition(), ended));
            }
            thread.condition().0 != Condition::NEVER.0
        });
        // Only where the order of a branch's threads decides a match does it tell states apart.
        threads.order_by(|thread| {
            let branch = &nfa.branches[nfa.states[thread.state()].branch];
            match branch.ending {
                Ending::Longest | Ending::Shortest => thread.state().0,
                Ending::Preferred | Ending::LeftmostFirst => branch.start.0,
            }
        });
        threads.dedup_by(|later, earlier| {
            let is_same = later.place() == earlier.place();
            if is_same {
                *earlier = earlier.under(
                    self.conditions
                        .either(earlier.condition(), later.condition()),
                );
            }
            is_same
        });
        let state = self.states.intern(threads);
        self.closed[behind].insert(seeds.clone(), state);
        state
    }

    /// The threads that wait for a character or have ended. One that is reached again comes again, under the condition
    /// that is new to it.
    fn reach(&mut self, seeds: &[Thread], behind: Behind) -> Vec<Thread> {
        let nfa = self.nfa;
        self.stamp += 1;
        let stamp = self.stamp;
        let mut threads = Vec::new();
        let mut pending = seeds.to_vec();
        pending.reverse();
        while let Some(thread) = pending.pop() {
            self.work += 4;
            let seen = &mut self.seen[thread.place()];
            let mut condition = thread.condition();
            if seen.stamp == stamp {
                condition = self.conditions.unless(condition, seen.condition);
                seen.condition = self.conditions.either(condition, seen.condition);
            } else {
                *seen = Mark { stamp, condition };
            }
            let state = &nfa.states[thread.state()];
            let ended = self.ended[state.branch].in_closure(stamp);
            match &state.transition {
                _ if condition.0 == Condition::NEVER.0 => {}
                _ if !condition.is_decided() && self.conditions.is_exhausted() => {}
                Transition::Split(targets) | Transition::LazySplit(targets) => {
                    let yields = thread.yields()
                        || matches!(state.transition, Transition::LazySplit(_))
                            && nfa.branches[state.branch].ending == Ending::Preferred;
                    pending.push_all(
                        targets
                            .iter()
                            .rev()
                            .map(|&to| Thread::new(to, yields, condition)),
                    );
                }
                &Transition::Check(check, next) => {
                    let condition = self.conditions.pass(condition, check, behind);
                    pending.push(Thread::new(next, thread.yields(), condition));
                }
                Transition::Accept => {
                    if ended == Condition::NEVER {
                        threads.push(Thread::new(thread.state(), false, condition));
                    }
                    let condition = self.conditions.either(condition, ended);
                    self.ended[state.branch] = Mark { stamp, condition };
                }
                // It goes on only where the branch has not matched on a path that is preferred to this one.
                Transition::Char(..) if thread.yields() => {
                    threads.push(thread.under(self.conditions.unless(condition, ended)));
                }
                Transition::Char(..) => threads.push(thread.under(condition)),
            }
        }
        threads
    }

    fn row(&mut self, state: DfaState, seeds: &mut [Vec<Thread>]) -> Vec<DfaState> {
        let nfa = self.nfa;
        for &thread in living(&self.states[state]) {
            if let Transition::Char(set, next) = nfa.states[thread.state()].transition {
                let classes = &nfa.alphabet.classes_of[set];
                self.work += classes.len();
                let mut seed = Thread::new(next, thread.yields(), thread.condition());
                for &class in classes {
                    if !thread.condition().is_decided() {
                        seed = seed.under(self.conditions.step(thread.condition(), class));
                    }
                    seeds[class.index()].push(seed);
                }
            }
        }
        let mut row = vec![DfaState::DEAD; seeds.len()];
        let behinds: &[Behind] = &nfa.behind_of;
        self.work += seeds.len();
        for class in 0..seeds.len() {
            if !seeds[class].is_empty() {
                // Neighbouring classes often go the same way, and a comparison is cheaper than a lookup.
                let is_same = class > 0 && seeds[class] == seeds[class - 1];
                row[class] = if is_same && behinds[class].0 == behinds[class - 1].0 {
                    row[class - 1]
                } else {
                    self.close(&seeds[class], behinds[class])
                };
            }
        }
        seeds.iter_mut().for_each(Vec::clear);
        row
    }

    /// The pattern that alone accounts for most of the latest states.
    fn largest_pattern(&self) -> Option<PatternId> {
        let mut parts = Map::<PatternId, Interner<usize, Vec<Thread>>>::default();
        let pattern_of = |thread: &Thread| self.pattern_of(*thread);
        // The pattern that grows without bound is the one that takes the most different shapes among the newest states.
        for threads in self.states.iter().rev().take(500) {
            for part in living(threads).chunk_by(|a, b| pattern_of(a) == pattern_of(b)) {
                parts
                    .get_or_default(pattern_of(&part[0]))
                    .intern(part.to_vec());
            }
        }
        let largest = parts.iter().max_by_key(|(_, parts)| parts.len());
        largest.map(|(&pattern, _)| pattern)
    }
}

/// The threads of a state, without the one that only keeps an empty start apart from the dead state.
#[inline(always)]
fn living(threads: &[Thread]) -> &[Thread] {
    match threads {
        [only] if only.condition() == Condition::NEVER => &[],
        _ => threads,
    }
}

fn distinct<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    if items.len() > 1 {
        items.order();
        items.dedup();
    }
    items
}
