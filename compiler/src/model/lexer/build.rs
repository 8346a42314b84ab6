//! Builds an automaton for each mode and each contextual token, and joins them.

use super::dfa::{Accept, Dfa, DfaState};
use super::entries::{Entries, PatternId, entries};
use super::keywords::{Hosts, Keywords, Word};
use super::lazy::check_lazy_repeats;
use super::model::{Contextual, ContextualTie, Keyword, Lexer, Mode, Rivals};
use super::nfa::Nfa;
use super::overlap::{Precedence, Tie};
use super::samples::Samples;
use super::subsets::{Construction, Subsets};
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::{MAX_CONTEXTUAL_TOKENS, MAX_LEXER_STATES};
use crate::base::util::{CollectVec, IndexVec, Sort};
use crate::model::grammar::Grammar;

/// Builds the lexer for the grammar's tokens and skips. `None` if one of them has a mistake, which is reported.
pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let errors = diagnostics.errors();
    let entries = entries(grammar);
    let nfa = Nfa::new(&entries, &grammar.fragments, diagnostics);
    // Which contextual tokens compete is only known while parsing, so each gets an automaton of its own.
    let (mut contextual, plain): (Vec<_>, Vec<_>) = nfa
        .valid()
        .partition(|&pattern| entries[pattern].lexical.is_contextual);
    if let Some(&extra) = contextual.get(MAX_CONTEXTUAL_TOKENS) {
        let message = format!("a grammar has at most {MAX_CONTEXTUAL_TOKENS} contextual tokens");
        diagnostics.error(entries[extra].lexical.site, message);
    }
    let mut assembly = Assembly {
        entries: &entries,
        nfa: &nfa,
        words: nfa.starts.ids().map(|each| Word::of(&nfa, each)).collect(),
        construction: Construction::new(&nfa),
        samples: Samples::new(grammar, &nfa.alphabet),
        dfa: Dfa::default(),
        diagnostics,
    };
    let mut modes = IndexVec::default();
    for mode in grammar.modes.ids() {
        let competes = |&pattern: &PatternId| entries[pattern].lexical.modes.contains(mode);
        let patterns = plain.iter().copied().filter(competes).collect_vec();
        let mut mode = assembly.mode(&patterns)?;
        mode.has_tokens |= contextual.iter().any(competes);
        modes.push(mode);
    }
    let ties = assembly.rank_contextual(&mut contextual)?;
    let contextual = contextual.iter().map(|&each| assembly.contextual(each));
    let mut contextual: Vec<_> = contextual.collect::<Option<_>>()?;
    check_lazy_repeats(&entries, &mut assembly.construction, assembly.diagnostics);

    let mut dfa = assembly.dfa;
    let samples = assembly.samples.texts;
    // One pass over all automata together lets the modes share the states of their common tokens.
    let numbers = dfa.minimize();
    for mode in modes.iter_mut() {
        mode.start = numbers[mode.start];
    }
    for each in &mut contextual {
        each.start = numbers[each.start];
    }
    (diagnostics.errors() == errors).then_some(Lexer {
        alphabet: nfa.alphabet,
        dfa,
        modes,
        contextual,
        ties,
        samples,
    })
}

/// The lexer while its automata are added. The methods give `None` once an automaton has been reported as too large.
struct Assembly<'a> {
    entries: &'a Entries<'a>,
    nfa: &'a Nfa,
    words: IndexVec<PatternId, Option<Word>>,
    construction: Construction<'a>,
    samples: Samples<'a>,
    dfa: Dfa,
    diagnostics: &'a mut Diagnostics,
}

impl Assembly<'_> {
    fn subsets(&mut self, patterns: &[PatternId]) -> Option<Subsets> {
        let subsets = self.construction.subsets(&self.nfa.branches_of(patterns));
        let blamed = match subsets {
            Ok(subsets) if self.dfa.rows.len() + subsets.rows.len() <= MAX_LEXER_STATES => {
                return Some(subsets);
            }
            Ok(subsets) if patterns.is_empty() => return Some(subsets),
            // This automaton is only too large together with the earlier ones, so no single pattern is to blame.
            Ok(_) => &self.entries[patterns[0]],
            Err(largest) => &self.entries[largest],
        };
        let message = format!(
            "the automaton for {} is too large: simplify the regex, or match its start and read \
             the rest with a `with` function",
            blamed.title
        );
        self.diagnostics.error(blamed.lexical.site, message);
        None
    }

    fn mode(&mut self, patterns: &[PatternId]) -> Option<Mode> {
        let found = self.keywords(patterns)?;
        let keyword = |pattern: PatternId| {
            Some(Keyword {
                word: self.words[pattern].clone()?,
                token: self.entries[pattern].token?,
            })
        };
        let keywords = found.patterns.iter().filter_map(keyword).collect_vec();
        // A keyword is read as the name that it also is, and looked up afterwards.
        let mut rest = patterns.to_vec();
        rest.retain(|&pattern| !found.patterns.contains(pattern));
        let (start, rivals) = self.automaton(&rest, &found, &keywords)?;
        Some(Mode {
            start,
            rivals,
            keywords,
            has_tokens: rest.iter().any(|&each| self.entries[each].token.is_some()),
        })
    }

    fn keywords(&mut self, patterns: &[PatternId]) -> Option<Keywords> {
        let mut others = patterns.to_vec();
        others.retain(|&pattern| self.words[pattern].is_none());
        let hosts = Hosts {
            nfa: self.nfa,
            entries: self.entries,
            subsets: &self.subsets(&others)?,
        };
        let with_word = |&pattern: &PatternId| Some((pattern, self.words[pattern].as_ref()?));
        Some(hosts.keywords(&patterns.iter().filter_map(with_word).collect_vec()))
    }

    /// Adds the automaton in which the patterns compete, and gives its start.
    fn automaton(
        &mut self,
        patterns: &[PatternId],
        found: &Keywords,
        keywords: &[Keyword],
    ) -> Option<(DfaState, Rivals)> {
        let subsets = self.subsets(patterns)?;
        let precedence = Precedence::new(self.entries, &subsets);
        let texts = subsets.shortest_texts(&self.nfa.alphabet);
        // Only a tie for the first place matters, since the others lose anyway.
        for tie in precedence.ties(&subsets, &texts, 1) {
            self.diagnostics.push(tie.error);
        }
        let accept = |winner: PatternId| Accept {
            has_keywords: found.hosts.contains(winner),
            ..self.entries[winner].accept()
        };
        let ranked_tokens = |matched: &Vec<PatternId>| {
            let mut ranked = matched.clone();
            ranked.order_by(|&pattern| precedence.rank(pattern));
            let entries = ranked.into_iter().map(|pattern| &self.entries[pattern]);
            entries.filter_map(|entry| entry.token).collect_vec()
        };
        // The lexer keeps only each state's winner, but soft tokens need to know the losers too.
        let rivals = Rivals {
            rows: subsets.rows.clone(),
            tokens: subsets.matched.map(ranked_tokens),
        };
        let dfa = Dfa {
            accepts: (subsets.matched).map(|matched| precedence.best(matched).map(accept)),
            rows: subsets.rows,
        };
        self.samples.add(&dfa, &texts, keywords);
        Some((self.dfa.append(dfa), rivals))
    }

    /// Puts the contextual patterns in the order in which they win, and gives the pairs of which neither does.
    fn rank_contextual(&mut self, patterns: &mut [PatternId]) -> Option<Vec<ContextualTie>> {
        let subsets = self.subsets(patterns)?;
        let precedence = Precedence::new(self.entries, &subsets);
        patterns.order_by(|&pattern| precedence.rank(pattern));
        let of_tokens = |tie: Tie| {
            let [first, second] = tie.patterns.map(|pattern| &self.entries[pattern]);
            let can_meet = first.lexical.modes.intersects(&second.lexical.modes);
            can_meet.then_some(ContextualTie {
                tokens: [first.token?, second.token?],
                error: tie.error,
            })
        };
        let texts = subsets.shortest_texts(&self.nfa.alphabet);
        // The context can leave out any winner, so a tie for any place may come to matter.
        let ties = precedence.ties(&subsets, &texts, usize::MAX);
        Some(ties.into_iter().filter_map(of_tokens).collect_vec())
    }

    fn contextual(&mut self, pattern: PatternId) -> Option<Contextual> {
        let entry = &self.entries[pattern];
        Some(Contextual {
            token: entry.token?,
            start: self.automaton(&[pattern], &Keywords::default(), &[])?.0,
            modes: entry.lexical.modes.clone(),
            site: entry.lexical.site,
        })
    }
}
