//! Decides which pattern wins where several match the same text.

use super::dfa::{ShortestTexts, Subsets};
use super::{Alphabet, Entries, PatternId};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::grammar::TokenId;
use crate::util::{BitSet, IndexVec, Sort};
use std::cmp::Reverse;

/// Two contextual tokens of which neither wins on some text. That is only a mistake if both can come next.
pub struct ContextualTie {
    pub tokens: [TokenId; 2],
    pub error: Diagnostic,
}

struct Tie {
    patterns: [PatternId; 2],
    error: Diagnostic,
}

pub(super) struct Precedence<'a> {
    entries: &'a Entries<'a>,
    /// The patterns that match every text that this one does, itself included.
    supersets: IndexVec<PatternId, BitSet<PatternId>>,
}

impl<'a> Precedence<'a> {
    pub fn new(entries: &'a Entries<'a>, subsets: &Subsets) -> Self {
        let mut supersets = entries.map(|_| BitSet::default());
        for matched in subsets.matched.iter().filter(|matched| !matched.is_empty()) {
            let together: BitSet<PatternId> = matched.iter().copied().collect();
            for &pattern in matched {
                let known = &supersets[pattern];
                supersets[pattern] = if known.is_empty() {
                    together.clone()
                } else {
                    known.intersection(&together)
                };
            }
        }
        Self { entries, supersets }
    }

    /// A pattern that beats another has the lower rank.
    pub fn rank(&self, pattern: PatternId) -> impl Ord + use<> {
        let lexical = self.entries[pattern].lexical;
        Reverse((
            lexical.priority,
            self.supersets[pattern].len(),
            lexical.scanner.is_some(),
        ))
    }

    pub fn best(&self, matched: &[PatternId]) -> Option<PatternId> {
        matched
            .iter()
            .copied()
            .min_by_key(|&pattern| self.rank(pattern))
    }

    fn is_settled(&self, winner: PatternId, other: PatternId) -> bool {
        let [first, second] = [winner, other].map(|pattern| &self.entries[pattern]);
        let is_strict_subset =
            self.supersets[winner].contains(other) && !self.supersets[other].contains(winner);
        let are_skips = first.token.is_none() && second.token.is_none();
        winner == other
            || first.lexical.priority > second.lexical.priority
            || is_strict_subset
            || are_skips
    }

    /// Pairs that nothing settles. If `all_pairs` is off, only those that decide a state's winner.
    fn unsettled(&self, subsets: &Subsets, texts: &ShortestTexts, all_pairs: bool) -> Vec<Tie> {
        let mut ties: Vec<Tie> = Vec::new();
        for (state, matched) in subsets
            .matched
            .entries()
            .filter(|(_, matched)| matched.len() > 1)
        {
            let mut ranked = matched.clone();
            ranked.order_by(|&pattern| self.rank(pattern));
            for (position, &winner) in
                ranked
                    .iter()
                    .enumerate()
                    .take(if all_pairs { usize::MAX } else { 1 })
            {
                for &other in ranked[position..]
                    .iter()
                    .filter(|&&other| !self.is_settled(winner, other))
                {
                    let patterns = [winner.min(other), winner.max(other)];
                    if ties.iter().all(|tie| tie.patterns != patterns) {
                        ties.push(Tie {
                            patterns,
                            error: self.explain(patterns, &texts.of(state)),
                        });
                    }
                }
            }
        }
        ties
    }

    fn explain(&self, patterns: [PatternId; 2], text: &str) -> Diagnostic {
        let [first, second] = patterns.map(|pattern| &self.entries[pattern]);
        let message = format!(
            "{} and {} both match {text:?}, and neither is a special case of the other\n\
             help: declare the one that should win with `#[priority({})]`, or change one so that they differ",
            first.title,
            second.title,
            first.lexical.priority.saturating_add(1),
        );
        let related = format!("{} also matches {text:?}", first.title);
        Diagnostic::error(second.lexical.site, message).with_related(first.lexical.site, related)
    }

    pub fn report_overlaps(
        &self,
        subsets: &Subsets,
        texts: &ShortestTexts,
        diagnostics: &mut Diagnostics,
    ) {
        self.unsettled(subsets, texts, false)
            .into_iter()
            .for_each(|tie| diagnostics.push(tie.error));
    }

    pub fn ties(&self, subsets: &Subsets, alphabet: &Alphabet) -> Vec<ContextualTie> {
        let ties = self
            .unsettled(subsets, &subsets.shortest_texts(alphabet), true)
            .into_iter();
        let of_tokens = |Tie {
                             patterns: [a, b],
                             error,
                         }| {
            Some(ContextualTie {
                tokens: [self.entries[a].token?, self.entries[b].token?],
                error,
            })
        };
        ties.filter_map(of_tokens).collect()
    }
}
