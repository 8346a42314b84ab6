//! The priorities that make the first declaration win each tie, as it does in other tools.

use leftmost_compiler::base::diagnostic::Diagnostics;
use leftmost_compiler::base::site::Site;
use leftmost_compiler::base::util::{CollectVec, IndexVec, Map, Sort};
use leftmost_compiler::model::grammar::Grammar;
use leftmost_compiler::model::lexer::construction::Construction;
use leftmost_compiler::model::lexer::entries::{Entries, PatternId, entries};
use leftmost_compiler::model::lexer::keywords::{Hosts, Word};
use leftmost_compiler::model::lexer::nfa::Nfa;
use leftmost_compiler::model::lexer::overlap::Precedence;

/// The priority that a token or skip needs, if 0 does not do.
pub struct Priority {
    pub site: Site,
    pub value: i32,
}

/// Two patterns that match one text, the earlier first.
struct Overlap {
    winner: PatternId,
    loser: PatternId,
    /// Whether the winner's texts are a strict subset of the loser's, so that it wins at an equal priority.
    is_special_case: bool,
}

/// The priorities that make the first declaration win each tie. A literal that only rules name comes first.
///
/// Losers are lowered rather than winners raised, so that keywords keep 0. A faulty lexer gets no priorities.
pub fn priorities_by_order(grammar: &Grammar) -> Vec<Priority> {
    let entries = entries(grammar);
    let nfa = Nfa::new(&entries, &grammar.fragments, &mut Diagnostics::default());
    let mut search = OverlapSearch {
        nfa: &nfa,
        entries: &entries,
        positions: entries.map(|entry| {
            let is_declared = entry
                .token
                .is_none_or(|token| grammar.tokens[token].name.is_some());
            is_declared.then_some(entry.lexical.site)
        }),
        found: Vec::new(),
    };
    let mut construction = Construction::new(&nfa);
    for mode in grammar.modes.ids() {
        let competes = |&pattern: &PatternId| entries[pattern].lexical.modes.contains(mode);
        if search
            .mode(
                nfa.valid().filter(competes).collect_vec(),
                &mut construction,
            )
            .is_none()
        {
            return Vec::new();
        }
    }
    search
        .found
        .order_by(|overlap| search.positions[overlap.winner]);
    let mut values = entries.map(|_| 0);
    for overlap in &search.found {
        let most = values[overlap.winner] - i32::from(!overlap.is_special_case);
        values[overlap.loser] = values[overlap.loser].min(most);
    }
    let lowered = values.entries().filter(|(_, value)| **value != 0);
    lowered
        .map(|(pattern, &value)| Priority {
            site: entries[pattern].lexical.site,
            value,
        })
        .collect_vec()
}

struct OverlapSearch<'a> {
    nfa: &'a Nfa,
    entries: &'a Entries<'a>,
    positions: IndexVec<PatternId, Option<Site>>,
    found: Vec<Overlap>,
}

impl OverlapSearch<'_> {
    /// Finds the overlaps in one mode. Words stay out of the automaton, as they do in the lexer.
    fn mode(
        &mut self,
        mut patterns: Vec<PatternId>,
        construction: &mut Construction<'_>,
    ) -> Option<()> {
        let mut words = Vec::new();
        patterns.retain(|&pattern| {
            Word::of(self.nfa, pattern)
                .map(|word| words.push((pattern, word)))
                .is_none()
        });
        let subsets = construction
            .subsets(&self.nfa.branches_of(&patterns))
            .ok()?;
        let precedence = Precedence::new(self.entries, &subsets);
        for matched in subsets.matched.iter() {
            let Some(&first) = matched.iter().min_by_key(|&&each| self.positions[each]) else {
                continue;
            };
            for &other in matched.iter().filter(|&&other| other != first) {
                self.add(first, other, precedence.is_strict_subset(first, other));
            }
        }

        let hosts = Hosts {
            nfa: self.nfa,
            entries: self.entries,
            subsets: &subsets,
        };
        let mut alike = Map::<String, Vec<(PatternId, &Word)>>::default();
        for (pattern, word) in &words {
            let ends = hosts.ends(word);
            for &other in ends.iter().flat_map(|&end| &subsets.possible[end]) {
                self.add(*pattern, other, hosts.is_superset(other, &ends));
            }
            let earlier = alike.get_or_default(word.text.to_ascii_lowercase());
            for &(other, other_word) in &*earlier {
                if word.matches(&other_word.text) || other_word.matches(&word.text) {
                    self.add(*pattern, other, false);
                }
            }
            earlier.push((*pattern, word));
        }
        Some(())
    }

    /// Notes that two patterns overlap. `is_subset` says whether the texts of `own` are a strict subset of those of
    /// `other`.
    fn add(&mut self, own: PatternId, other: PatternId, is_subset: bool) {
        let overlap = if self.positions[own] < self.positions[other] {
            Overlap {
                winner: own,
                loser: other,
                is_special_case: is_subset,
            }
        } else {
            Overlap {
                winner: other,
                loser: own,
                is_special_case: false,
            }
        };
        self.found.push(overlap);
    }
}
