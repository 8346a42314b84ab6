//! Warns of each regex with a lazy repeat whose match ends sooner here than in the `regex` crate.

use super::construction::Construction;
use super::dfa::DfaState;
use super::entries::Entries;
use super::nfa::Behind;
use crate::base::diagnostic::Diagnostics;
use crate::base::util::Id;

pub(super) fn check_lazy_repeats(
    entries: &Entries<'_>,
    construction: &mut Construction<'_>,
    diagnostics: &mut Diagnostics,
) {
    let nfa = construction.nfa;
    for (&pattern, &reference) in nfa.references.iter() {
        let entry = &entries[pattern];
        if entry.lexical.allow_unused {
            continue;
        }
        // Both readings run in one automaton. A state in which only the crate's matches shows a text on which they
        // differ.
        let mut branches = nfa.branches_of(&[pattern]);
        branches.push(reference);
        let Ok(subsets) = construction.subsets(&branches) else {
            return;
        };
        let is_cut = |&state: &DfaState| subsets.ended[state] == [reference];
        let Some(cut) = subsets.ended.ids().find(is_cut) else {
            continue;
        };
        let text = subsets.shortest_texts(&nfa.alphabet).of(cut);
        // What leftmost takes is the last match on the way to that state.
        let mut state = subsets.starts[Behind::NOTHING];
        let mut taken = "";
        for (at, c) in text.char_indices() {
            if !subsets.possible[state].is_empty() {
                taken = &text[..at];
            }
            state = subsets.rows[state][nfa.alphabet.class(c).index()];
        }
        let message = format!(
            "{} takes only {taken:?} of {text:?}, since a regex with a lazy repeat ends as soon as \
             it can\n\
             help: to let it go on after the repeat, declare the regex as a `fragment`, and write \
             that name here",
            entry.title
        );
        diagnostics.warning(entry.lexical.site, message);
    }
}
