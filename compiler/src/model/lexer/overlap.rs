//! Decides which pattern wins where several match the same text.

use super::entries::{Entries, PatternId};
use super::subsets::{ShortestTexts, Subsets};
use crate::base::diagnostic::Diagnostic;
use crate::base::util::{Map, Set, Sort};
use std::cmp::Reverse;

/// Two patterns of which neither wins on some text.
pub struct Tie {
    pub patterns: [PatternId; 2],
    pub error: Diagnostic,
}

/// The order in which the patterns of one automaton win.
pub struct Precedence<'a> {
    entries: &'a Entries<'a>,
    /// For each pattern, those that match every text that it does in the same surroundings, itself included.
    supersets_in_place: Supersets,
    /// Those that do so in any surroundings, by which a keyword beats `\w+\b`. It is empty if no pattern looks at them.
    supersets: Supersets,
}

#[derive(Default)]
struct Supersets(Map<PatternId, Vec<PatternId>>);

impl Supersets {
    /// Each list has the patterns that match one text, so a superset is a pattern that is in each list that this one is.
    fn new(lists: &[Vec<PatternId>]) -> Self {
        let mut supersets = Map::default();
        for matched in lists {
            for &pattern in matched {
                let known = supersets.get_or(pattern, |_| matched.clone());
                known.retain(|other| matched.binary_search(other).is_ok());
            }
        }
        Self(supersets)
    }

    fn of(&self, pattern: PatternId) -> &[PatternId] {
        self.0.get(&pattern).map_or(&[], Vec::as_slice)
    }

    fn is_strict_subset(&self, pattern: PatternId, other: PatternId) -> bool {
        self.of(pattern).contains(&other) && !self.of(other).contains(&pattern)
    }
}

impl<'a> Precedence<'a> {
    pub fn new(entries: &'a Entries<'a>, subsets: &Subsets) -> Self {
        Self {
            entries,
            supersets: Supersets::new(&subsets.sharing_texts),
            supersets_in_place: Supersets::new(&subsets.matched),
        }
    }

    /// A key by which a pattern sorts before those that it beats.
    pub fn rank(&self, pattern: PatternId) -> impl Ord + use<> {
        let lexical = self.entries[pattern].lexical;
        // A strict subset has all the supersets of the larger pattern, and itself besides, so counting them is enough.
        Reverse((
            lexical.priority,
            self.supersets.of(pattern).len(),
            self.supersets_in_place.of(pattern).len(),
            lexical.scanner.is_some(),
        ))
    }

    pub fn best(&self, matched: &[PatternId]) -> Option<PatternId> {
        let patterns = matched.iter().copied();
        patterns.min_by_key(|&pattern| self.rank(pattern))
    }

    pub fn is_strict_subset(&self, pattern: PatternId, other: PatternId) -> bool {
        self.supersets.is_strict_subset(pattern, other)
            || self.supersets_in_place.is_strict_subset(pattern, other)
    }

    /// Whether `winner` has a reason to beat `other`, or it makes no difference which of them wins.
    pub fn is_settled(&self, winner: PatternId, other: PatternId) -> bool {
        let first = &self.entries[winner];
        let second = &self.entries[other];
        // Nobody can tell which of two such skips has matched.
        let skip_alike = first.token.is_none()
            && second.token.is_none()
            && first.lexical.is_more == second.lexical.is_more
            && first.kind == second.kind
            && first.lexical.switch == second.lexical.switch;
        winner == other
            || first.lexical.priority > second.lexical.priority
            || self.is_strict_subset(winner, other)
            || skip_alike
    }

    /// The pairs of patterns that nothing settles, where one of them is among the `winners` best of some state.
    pub fn ties(&self, subsets: &Subsets, texts: &ShortestTexts, winners: usize) -> Vec<Tie> {
        let mut ties = Vec::new();
        let mut known = Set::default();
        for (state, matched) in subsets.matched.entries() {
            let mut ranked = matched.clone();
            ranked.order_by(|&pattern| self.rank(pattern));
            for (position, &winner) in ranked.iter().enumerate().take(winners) {
                for &other in &ranked[position + 1..] {
                    let patterns = [winner.min(other), winner.max(other)];
                    if !self.is_settled(winner, other) && known.insert(patterns) {
                        let error = self.explain(patterns, &texts.of(state));
                        ties.push(Tie { patterns, error });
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
             help: declare the one that should win with `#[priority({})]`, or change one so that \
             they differ",
            first.title,
            second.title,
            first.lexical.priority.saturating_add(1),
        );
        let related = format!("{} also matches {text:?}", first.title);
        Diagnostic::error(second.lexical.site, message).with_related(first.lexical.site, related)
    }
}
