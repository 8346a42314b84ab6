//! Builds an automaton for each mode and each contextual token, and joins them.

use super::after::{After, Sequel, SequelId, SequelTie};
use super::construction::{Construction, Excess};
use super::dfa::{Accept, Dfa, DfaState, RivalsId};
use super::entries::{Entries, PatternId, entries};
use super::keywords::{Hosts, Keywords, Word};
use super::lazy::check_lazy_repeats;
use super::model::{Contextual, ContextualTie, Keyword, Lexer, Mode, Rivals};
use super::nfa::Nfa;
use super::overlap::{Precedence, Tie};
use super::samples::Samples;
use super::subsets::Subsets;
use crate::base::diagnostic::Diagnostics;
use crate::base::limits::{MAX_CONTEXTUAL_TOKENS, MAX_LEXER_STATES, MAX_TOKEN_LOOKAHEAD};
use crate::base::util::{CollectVec, Id, IndexVec, Interner, Sort};
use crate::model::grammar::{Grammar, TokenId};

/// Builds the lexer for the grammar's tokens and skips. `None` if one of them has a mistake, which is reported.
pub fn build(grammar: &Grammar, diagnostics: &mut Diagnostics) -> Option<Lexer> {
    let errors = diagnostics.errors();
    let entries = entries(grammar);
    let nfa = Nfa::new(&entries, &grammar.fragments, diagnostics);
    // Which contextual tokens compete is only known while parsing, so each gets an automaton of its own.
    let (mut contextual, mut plain): (Vec<_>, Vec<_>) = nfa
        .valid()
        .partition(|&pattern| entries[pattern].lexical.is_contextual);
    if let Some(&extra) = contextual.get(MAX_CONTEXTUAL_TOKENS) {
        let message = format!("a grammar has at most {MAX_CONTEXTUAL_TOKENS} contextual tokens");
        diagnostics.error(entries[extra].lexical.site, message);
    }
    let has_after = |&pattern: &PatternId| entries[pattern].lexical.after.is_some();
    let mut sequels = nfa.valid().filter(has_after).collect_vec();
    plain.retain(|pattern| !has_after(pattern));
    let mut assembly = Assembly {
        grammar,
        rivals: Interner::default(),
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
        let mut apart = contextual.iter().chain(&sequels);
        mode.has_tokens |= apart.any(|it| competes(it) && entries[*it].token.is_some());
        modes.push(mode);
    }
    let ties = assembly.rank_contextual(&mut contextual)?;
    let mut after = assembly.after(&mut sequels, &contextual)?;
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
    for each in after.sequels.iter_mut() {
        each.start = numbers[each.start];
    }
    let rivals = assembly.rivals;
    (diagnostics.errors() == errors).then_some(Lexer {
        alphabet: nfa.alphabet,
        dfa,
        modes,
        contextual,
        ties,
        after,
        rivals,
        samples,
    })
}

/// The lexer while its automata are added. The methods give `None` once an automaton has been reported as too large.
struct Assembly<'a> {
    grammar: &'a Grammar,
    entries: &'a Entries<'a>,
    nfa: &'a Nfa,
    words: IndexVec<PatternId, Option<Word>>,
    construction: Construction<'a>,
    samples: Samples<'a>,
    dfa: Dfa,
    rivals: Interner<RivalsId, Vec<TokenId>>,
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
            Err(Excess::TooLarge(largest)) => &self.entries[largest],
            Err(Excess::LooksTooFar(pattern)) => {
                let entry = &self.entries[pattern];
                let message = format!(
                    "{} can look more than {MAX_TOKEN_LOOKAHEAD} characters past its end\n\
                     help: give the repeat in its lookahead a bound, as in `r\" {{0,8}}\"`, or let the \
                     rules decide",
                    entry.title
                );
                self.diagnostics.error(entry.lexical.site, message);
                return None;
            }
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
        let is_looking = |&pattern: &PatternId| self.nfa.looking.contains(pattern);
        let ranked_tokens = |mut patterns: Vec<PatternId>| {
            patterns.order_by(|&pattern| precedence.rank(pattern));
            let entries = patterns.into_iter().map(|pattern| &self.entries[pattern]);
            entries.filter_map(|entry| entry.token).collect_vec()
        };
        // The lexer keeps only each state's winner, but soft tokens need to know the losers too.
        let steady = subsets.possible.map(|all| {
            all.iter()
                .copied()
                .filter(|it| !is_looking(it))
                .collect_vec()
        });
        let rivals = Rivals {
            rows: subsets.rows.clone(),
            tokens: steady.into_iter().map(ranked_tokens).collect(),
        };
        let accept = |matched: &Vec<PatternId>| {
            let winner = precedence.best(matched)?;
            let entry = &self.entries[winner];
            let has_rivals = matched.iter().any(is_looking)
                && entry.token.is_some_and(|it| self.grammar.is_soft(it));
            Some(Accept {
                has_keywords: found.hosts.contains(winner),
                rivals: has_rivals.then(|| self.rivals.intern(ranked_tokens(matched.clone()))),
                ..entry.accept()
            })
        };
        let dfa = Dfa {
            accepts: subsets.matched.map(accept),
            rows: subsets.rows,
            links: subsets.links,
        };
        self.samples.add(&dfa, &texts, keywords);
        Some((self.dfa.append(dfa), rivals))
    }

    /// Puts patterns with automata of their own in the order in which they win, and gives the pairs in one mode of
    /// which neither does.
    fn rank(&mut self, patterns: &mut [PatternId]) -> Option<Vec<Tie>> {
        let subsets = self.subsets(patterns)?;
        let precedence = Precedence::new(self.entries, &subsets);
        patterns.order_by(|&pattern| precedence.rank(pattern));
        let texts = subsets.shortest_texts(&self.nfa.alphabet);
        // The context can leave out any winner, so a tie for any place may come to matter.
        let mut ties = precedence.ties(&subsets, &texts, usize::MAX);
        ties.retain(|tie| {
            let [first, second] = tie.patterns.map(|pattern| self.entries[pattern].lexical);
            first.modes.intersects(&second.modes)
        });
        Some(ties)
    }

    fn rank_contextual(&mut self, patterns: &mut [PatternId]) -> Option<Vec<ContextualTie>> {
        let of_tokens = |tie: Tie| {
            let [first, second] = tie.patterns.map(|pattern| &self.entries[pattern]);
            (first.lexical.after.is_none() && second.lexical.after.is_none()).then_some(
                ContextualTie {
                    tokens: [first.token?, second.token?],
                    error: tie.error,
                },
            )
        };
        Some(
            self.rank(patterns)?
                .into_iter()
                .filter_map(of_tokens)
                .collect_vec(),
        )
    }

    fn own_automaton(&mut self, pattern: PatternId) -> Option<DfaState> {
        Some(self.automaton(&[pattern], &Keywords::default(), &[])?.0)
    }

    fn contextual(&mut self, pattern: PatternId) -> Option<Contextual> {
        let entry = &self.entries[pattern];
        Some(Contextual {
            token: entry.token?,
            // With `#[after]`, it is matched as a sequel, and is here only for its place in a context.
            start: match entry.lexical.after {
                Some(_) => DfaState::DEAD,
                None => self.own_automaton(pattern)?,
            },
            modes: entry.lexical.modes.clone(),
            site: entry.lexical.site,
        })
    }

    fn after(&mut self, patterns: &mut [PatternId], contextual: &[PatternId]) -> Option<After> {
        let mut after = After::default();
        if patterns.is_empty() {
            return Some(after);
        }
        for Tie {
            patterns: pair,
            error,
        } in self.rank(patterns)?
        {
            let [first, second] = pair.map(|own| patterns.iter().position(|&it| it == own));
            let sequels = [first?, second?].map(SequelId::new);
            after.ties.push(SequelTie { sequels, error });
        }
        for &pattern in &*patterns {
            let entry = &self.entries[pattern];
            after.sequels.push(Sequel {
                token: entry.token,
                start: self.own_automaton(pattern)?,
                modes: entry.lexical.modes.clone(),
                follows: self.grammar.after_lists[entry.lexical.after?].clone(),
                contextual: contextual.iter().position(|&it| it == pattern),
                title: entry.title.clone(),
                allow_unused: entry.lexical.allow_unused,
                site: entry.lexical.site,
            });
        }
        for token in self.grammar.tokens.ids() {
            after.add_spelling(token, token, 0);
        }
        Some(after)
    }
}
