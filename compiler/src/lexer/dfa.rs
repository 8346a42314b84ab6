//! Makes the automaton deterministic, and then minimal.

use super::PatternId;
use super::alphabet::{Alphabet, ClassId, awkwardness};
use super::nfa::{Nfa, NodeId, Step};
use crate::grammar::{ScannerId, TokenId};
use crate::limits::{MAX_LEXER_STATES, MAX_LEXER_WORK};
use crate::util::{Id, IndexVec, Interner, Map, Sort, equivalence_classes, ids};

ids! {
    DfaState;
}

impl DfaState {
    pub const DEAD: Self = Self(0);
    pub const START: Self = Self(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Accept {
    /// `None` is skipped text.
    pub token: Option<TokenId>,
    pub scanner: Option<ScannerId>,
}

#[derive(Clone)]
pub struct Dfa {
    pub accepts: IndexVec<DfaState, Option<Accept>>,
    /// For each state, the next one by class.
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
    pub starts: Vec<DfaState>,
}

impl Dfa {
    pub fn step(&self, state: DfaState, class: ClassId) -> DfaState {
        self.rows[state][class.index()]
    }
}

/// A deterministic automaton that still knows every pattern that each state matches.
pub(super) struct Subsets {
    pub matched: IndexVec<DfaState, Vec<PatternId>>,
    rows: IndexVec<DfaState, Vec<DfaState>>,
    starts: Vec<DfaState>,
}

struct Construction<'a> {
    nfa: &'a Nfa,
    states: Interner<DfaState, Vec<NodeId>>,
    closed: Map<Vec<NodeId>, DfaState>,
    /// The last closure that reached each node.
    seen: IndexVec<NodeId, usize>,
    work: usize,
}

impl Construction<'_> {
    fn close(&mut self, seeds: &Vec<NodeId>) -> DfaState {
        if let Some(&state) = self.closed.get(seeds) {
            return state;
        }
        let (mut nodes, mut ended, mut pending) = (Vec::new(), Vec::new(), seeds.clone());
        let stamp = self.closed.values().len() + 1;
        while let Some(id) = pending.pop() {
            self.work += 4;
            let node = &self.nfa.nodes[id];
            match &node.step {
                _ if self.seen[id] == stamp => {}
                Step::Fork(targets) => pending.extend_from_slice(targets),
                Step::Accept if self.nfa.branches[node.branch].is_lazy => ended.push(id),
                _ => nodes.push(id),
            }
            self.seen[id] = stamp;
        }
        for accept in ended {
            nodes.retain(|&node| self.nfa.nodes[node].branch != self.nfa.nodes[accept].branch);
            nodes.push(accept);
        }
        nodes.order();
        let state = self.states.intern(nodes);
        self.closed.insert(seeds.clone(), state);
        state
    }

    fn row(&mut self, state: DfaState, seeds: &mut [Vec<NodeId>]) -> Vec<DfaState> {
        for &node in &self.states[state] {
            if let Step::Char(set, next) = self.nfa.nodes[node].step {
                let classes = &self.nfa.alphabet.classes_of[set];
                self.work += classes.len();
                classes
                    .iter()
                    .for_each(|class| seeds[class.index()].push(next));
            }
        }
        let mut row = vec![DfaState::DEAD; seeds.len()];
        self.work += seeds.len();
        for class in 0..seeds.len() {
            if !seeds[class].is_empty() {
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
    fn largest_pattern(&self) -> PatternId {
        let mut parts = self
            .nfa
            .starts
            .map(|_| Interner::<usize, Vec<NodeId>>::default());
        let pattern_of = |node: &NodeId| self.nfa.branches[self.nfa.nodes[*node].branch].pattern;
        for nodes in self.states.iter().rev().take(500) {
            for part in nodes.chunk_by(|a, b| pattern_of(a) == pattern_of(b)) {
                parts[pattern_of(&part[0])].intern(part.to_vec());
            }
        }
        parts
            .ids()
            .max_by_key(|&pattern| parts[pattern].len())
            .unwrap_or(PatternId(0))
    }
}

impl Subsets {
    /// Each list of patterns gets a start. The error is the pattern that makes the automaton too large.
    pub fn new(nfa: &Nfa, starts: &[Vec<PatternId>]) -> Result<Self, PatternId> {
        let seen = nfa.nodes.map(|_| 0);
        let mut builder = Construction {
            nfa,
            states: Interner::default(),
            closed: Map::default(),
            seen,
            work: 0,
        };
        builder.close(&Vec::new());
        let seeds_of = |patterns: &Vec<PatternId>| {
            patterns
                .iter()
                .flat_map(|&each| &nfa.starts[each])
                .copied()
                .collect()
        };
        let starts = starts
            .iter()
            .map(|patterns| builder.close(&seeds_of(patterns)))
            .collect();
        let (mut rows, mut seeds) = (
            IndexVec::default(),
            vec![Vec::new(); nfa.alphabet.examples.len()],
        );
        while rows.len() < builder.states.len() {
            if builder.states.len() > MAX_LEXER_STATES || builder.work > MAX_LEXER_WORK {
                return Err(builder.largest_pattern());
            }
            rows.push(builder.row(rows.next_id(), &mut seeds));
        }
        let matched = builder.states.map(|nodes| {
            let accepting = nodes
                .iter()
                .map(|&node| &nfa.nodes[node])
                .filter(|node| matches!(node.step, Step::Accept));
            let mut patterns: Vec<_> = accepting
                .map(|node| nfa.branches[node.branch].pattern)
                .collect();
            patterns.dedup();
            patterns
        });
        Ok(Self {
            matched,
            rows,
            starts,
        })
    }

    pub fn minimal(&self, winner: &dyn Fn(&[PatternId]) -> Option<Accept>) -> Dfa {
        let accepts = self.matched.map(|matched| winner(matched));
        // The first start stays apart, so that it keeps its number.
        let same = equivalence_classes(
            accepts
                .entries()
                .map(|(state, accept)| (accept, state == self.starts[0])),
            &self.rows,
        );
        let mut kept: Vec<DfaState> = same.ids().filter(|&state| same[state] == state).collect();
        if self.starts[0] == DfaState::DEAD {
            kept.insert(DfaState::START.index(), DfaState::DEAD);
        }
        let mut ids = same.map(|_| DfaState::DEAD);
        kept.iter()
            .enumerate()
            .rev()
            .for_each(|(index, &state)| ids[state] = DfaState::new(index));
        let renumber = |states: &Vec<DfaState>| {
            states
                .iter()
                .map(|&state| ids[same[state]])
                .collect::<Vec<_>>()
        };
        Dfa {
            accepts: kept.iter().map(|&state| accepts[state]).collect(),
            rows: kept
                .iter()
                .map(|&state| renumber(&self.rows[state]))
                .collect(),
            starts: renumber(&self.starts),
        }
    }

    pub fn shortest_texts(&self, alphabet: &Alphabet) -> ShortestTexts {
        let mut classes: Vec<ClassId> = alphabet.examples.ids().collect();
        classes.order_by(|&class| awkwardness(alphabet.examples[class]));
        let mut last_steps = self.rows.map(|_| None);
        // States were numbered breadth first, so the first edge into each is on a shortest path.
        for (state, row) in self.rows.entries() {
            for &class in &classes {
                let next = row[class.index()];
                if next > state && last_steps[next].is_none() && !self.starts.contains(&next) {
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

pub(super) struct ShortestTexts(IndexVec<DfaState, Option<LastStep>>);

impl ShortestTexts {
    pub fn of(&self, state: DfaState) -> String {
        let steps: Vec<_> =
            std::iter::successors(self.0[state], |step| self.0[step.from]).collect();
        steps.iter().rev().map(|step| step.by).collect()
    }
}
