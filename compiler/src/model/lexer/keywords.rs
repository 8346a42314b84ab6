//! Finds the words that need no states of their own.
//!
//! Where a name matches all of `while`, leaving that word out of the automaton changes no token's
//! length. The lexer reads a name, and looks its text up. So a thousand keywords cost no states.

use super::alphabet::CharRange;
use super::dfa::DfaState;
use super::entries::{Entries, PatternId};
use super::nfa::{Nfa, Transition};
use super::overlap::Precedence;
use super::subsets::Subsets;
use crate::base::util::{BitSet, Id, Map};

/// The one text that a pattern matches, as it is or in any case of its ASCII letters.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Word {
    /// The text, in lower case if case is ignored.
    pub text: String,
    pub ignores_case: bool,
}

impl Word {
    /// The word that a pattern matches, if its automaton is one straight line.
    pub fn of(nfa: &Nfa, pattern: PatternId) -> Option<Self> {
        let [branch] = nfa.starts[pattern][..] else {
            return None;
        };
        let mut text = String::new();
        let mut ignores_case = false;
        let mut heeds_case = false;
        let mut state = nfa.branches[branch].start;
        while let Transition::Char(set, next) = nfa.states[state].transition {
            let is_single = |range: &CharRange| range.first == range.last;
            match &nfa.sets[set][..] {
                [only] if is_single(only) => {
                    heeds_case |= only.first.is_ascii_alphabetic();
                    text.push(only.first);
                }
                [upper, lower]
                    if is_single(upper)
                        && is_single(lower)
                        && upper.first.to_ascii_lowercase() == lower.first =>
                {
                    ignores_case = true;
                    text.push(lower.first);
                }
                _ => return None,
            }
            state = next;
        }
        let is_whole = matches!(nfa.states[state].transition, Transition::Accept);
        // A lookup either heeds case or ignores it, so a pattern that does some of each is no word.
        (is_whole && !(ignores_case && heeds_case)).then_some(Self { text, ignores_case })
    }

    pub fn matches(&self, text: &str) -> bool {
        match self.ignores_case {
            true => self.text.eq_ignore_ascii_case(text),
            false => self.text == text,
        }
    }
}

/// The keywords of one mode.
#[derive(Default)]
pub struct Keywords {
    pub patterns: BitSet<PatternId>,
    /// The patterns that the automaton reads the keywords as, such as that of a name.
    pub hosts: BitSet<PatternId>,
}

/// The automaton of those patterns of a mode that are no words. A keyword's *host* is the one that it is read as.
pub struct Hosts<'a> {
    pub nfa: &'a Nfa,
    pub entries: &'a Entries<'a>,
    pub subsets: &'a Subsets,
}

impl Hosts<'_> {
    /// Picks the words that can be keywords: those that overlap no other word, and always win against the patterns that
    /// match them too.
    pub fn keywords(&self, words: &[(PatternId, &Word)]) -> Keywords {
        let precedence = Precedence::new(self.entries, self.subsets);
        let mut alike = Map::<String, Vec<&Word>>::default();
        for (_, word) in words {
            let folded = word.text.to_ascii_lowercase();
            alike.get_or_default(folded).push(word);
        }
        let mut hosts = Map::default();
        let mut keywords = Keywords::default();
        for &(pattern, word) in words {
            let overlaps = |other: &&&Word| word.matches(&other.text) || other.matches(&word.text);
            let others = alike[&word.text.to_ascii_lowercase()].iter();
            if !self.entries[pattern].is_plain_token() || others.filter(overlaps).count() > 1 {
                continue;
            }
            // Each spelling must be read as some host, or the automaton would not stop at the word's end.
            let ends = self.ends(word);
            let found = ends
                .iter()
                .map(|&end| *hosts.get_or(end, |_| self.host(end, &precedence)));
            if let Some(found) = found.collect::<Option<Vec<_>>>()
                && self.always_wins(pattern, &ends)
                && !ends.iter().any(|&end| self.depends_on_surroundings(end))
            {
                keywords.patterns.insert(pattern);
                for host in found {
                    keywords.hosts.insert(host);
                }
            }
        }
        keywords
    }

    /// The states that the spellings of a word lead to.
    pub fn ends(&self, word: &Word) -> Vec<DfaState> {
        let mut states = self.subsets.starts.to_vec();
        let mut before = Vec::new();
        for c in word.text.chars() {
            let class = self.nfa.alphabet.class(c);
            let other_class = match word.ignores_case {
                true => self.nfa.alphabet.class(c.to_ascii_uppercase()),
                false => class,
            };
            // A word that ignores case has many spellings, but they lead to few states.
            std::mem::swap(&mut states, &mut before);
            while let Some(state) = before.pop() {
                let row = &self.subsets.rows[state];
                for next in [row[class.index()], row[other_class.index()]] {
                    if !states.contains(&next) {
                        states.push(next);
                    }
                }
            }
        }
        states
    }

    /// Whether a pattern with a lookahead or an anchor can match in a state. A lookup would not know if it does.
    fn depends_on_surroundings(&self, state: DfaState) -> bool {
        let mut patterns = self.subsets.possible[state].iter();
        patterns.any(|&pattern| self.nfa.looking.contains(pattern))
    }

    /// The pattern that wins in a state, if nothing disputes that and it could go on, as a name can.
    fn host(&self, state: DfaState, precedence: &Precedence<'_>) -> Option<PatternId> {
        let matched = &self.subsets.matched[state];
        precedence.best(matched).filter(|&best| {
            self.entries[best].is_plain_token()
                && self.goes_on(best, state)
                && matched
                    .iter()
                    .all(|&other| precedence.is_settled(best, other))
        })
    }

    fn goes_on(&self, pattern: PatternId, state: DfaState) -> bool {
        let mut row = self.subsets.rows[state].iter().rev();
        row.any(|&next| self.subsets.matched[next].contains(&pattern))
    }

    /// Whether `pattern` matches each spelling of the word that leads to `ends`, and some longer text too.
    pub fn is_superset(&self, pattern: PatternId, ends: &[DfaState]) -> bool {
        let matches = |&end: &DfaState| self.subsets.matched[end].contains(&pattern);
        ends.iter().all(matches) && self.goes_on(pattern, ends[0])
    }

    /// Whether each pattern that matches at `ends` has a lower priority than the word, or is a strict superset of it.
    fn always_wins(&self, word: PatternId, ends: &[DfaState]) -> bool {
        let priority = |pattern: PatternId| self.entries[pattern].lexical.priority;
        let mut others = ends.iter().flat_map(|&end| &self.subsets.matched[end]);
        others.all(|&other| {
            priority(other) < priority(word)
                || priority(other) == priority(word) && self.is_superset(other, ends)
        })
    }
}
