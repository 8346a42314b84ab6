//! The result of the subset construction, and the shortest text that leads to each of its states.

use super::alphabet::Alphabet;
use super::dfa::{DfaState, Links};
use super::entries::PatternId;
use super::nfa::{Behind, BranchId};
use crate::base::util::{CollectVec, Id, IndexVec, Set};

/// A deterministic automaton that still knows every pattern that each state matches. It starts
/// at [`DfaState::START`], and has the same kinds of states as a [`Dfa`](super::Dfa).
#[derive(Default)]
pub struct Subsets {
    pub matched: IndexVec<DfaState, Vec<PatternId>>,
    /// The branches that each state matches.
    pub ended: IndexVec<DfaState, Vec<BranchId>>,
    pub rows: IndexVec<DfaState, Vec<DfaState>>,
    pub links: IndexVec<DfaState, Links>,
    /// Where it starts after each kind of character.
    pub starts: IndexVec<Behind, DfaState>,
    /// For each state that reads a token's text, the patterns that match there if the right text follows.
    pub possible: IndexVec<DfaState, Vec<PatternId>>,
    /// The lists of patterns that match one text, each in some surroundings. It is empty if no pattern looks at those.
    pub sharing_texts: Set<Vec<PatternId>>,
}

impl Subsets {
    /// The state that says what has matched, if the input ends in `state`.
    pub fn at_end(&self, state: DfaState) -> DfaState {
        self.links[state].ahead.unwrap_or(state)
    }

    /// The texts leave out what is only looked at.
    pub fn shortest_texts(&self, alphabet: &Alphabet) -> ShortestTexts {
        let classes = alphabet.by_looks();
        let mut last_steps = self.rows.map(|_| None);
        // States were numbered breadth first, so the first edge into each is on a shortest path.
        for (state, row) in self.rows.entries() {
            if let Some(ahead) = self.links[state].ahead {
                last_steps[ahead] = last_steps[ahead].or(last_steps[state]);
            }
            let is_past_token = state.index() >= self.possible.len();
            for &class in &classes {
                let next = row[class.index()];
                if next.0 > state.0 && last_steps[next].is_none() {
                    last_steps[next] = match is_past_token {
                        true => last_steps[state],
                        false => Some(LastStep {
                            from: state,
                            by: alphabet.examples[class],
                        }),
                    };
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
