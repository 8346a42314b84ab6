//! The sentences that fit an automaton, shortest first.

use super::pattern;
use super::spelling::{Speller, Word};
use crate::Error;
use crate::engines::engine::Engine;
use crate::engines::general::bnf::{Bnf, Nonterminal, Part};
use crate::engines::general::chart::{Earley, intersect};
use crate::engines::general::forest::{Count, Label, Listing, Packed};

use crate::engines::recognizer::{Recognizer, Refusal};
use crate::limits::MAX_SEARCHED_PREFIXES;
use crate::tables::{Goal, RuleId, TokenId};
use alloc::collections::BinaryHeap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::fmt;

/// The forest of all sentences that fit a pattern. It displays as a grammar, whose positions are the pattern's states.
///
/// ```
/// leftmost::grammar! {
///     skip " ";
///     pub list ::= "(" list* ")" | "a";
/// }
///
/// let sentences: Result<Vec<_>, _> = LIST.query(r#""(" _ _ ")""#)?.sentences().collect();
/// assert_eq!(sentences?, ["( ( ) )", "( a a )"]);
/// # Ok::<(), leftmost::Error>(())
/// ```
pub struct Matches {
    engine: Engine,
    packed: Packed,
}

impl Matches {
    pub(crate) fn of_pattern(engine: Engine, pattern: &str) -> Result<Self, Error> {
        let goal = engine.goal;
        let packed = intersect(goal, &pattern::automaton(goal.grammar, pattern)?);
        Ok(Self {
            engine,
            packed: packed.ok_or_else(|| Error::chart_too_large(pattern, 0))?,
        })
    }

    /// How many trees the sentences have together. It may count some that `#[greedy]` rules out.
    pub fn count(&self) -> Count {
        self.packed.count()
    }

    /// Each series of tokens once, shortest first, with the shortest text for each token.
    ///
    /// An error ends the iterator, if the search for the next sentence grows too large.
    pub fn sentences(&self) -> impl Iterator<Item = Result<String, Error>> + use<> {
        let speller = Speller::new(self.engine);
        Sentences::new(self.engine.goal, &self.packed).map(move |tokens| {
            let words: Vec<Word<'_>> = tokens?
                .into_iter()
                .map(|token| speller.sample(token))
                .collect();
            Ok(speller
                .exact(&words)
                .unwrap_or_else(|| speller.spaced(&words)))
        })
    }
}

impl fmt::Display for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Listing {
            packed: &self.packed,
            grammar: self.engine.goal.grammar,
            text: None,
        }
        .fmt(f)
    }
}

impl fmt::Debug for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches")
            .field("trees", &self.count())
            .finish_non_exhaustive()
    }
}

/// A forest is a grammar. Parsing by it says which tokens extend a prefix, and how far its nearest sentence is.
pub(super) struct Sentences {
    forest: Earley,
    /// Knows what `#[greedy]` has left of the language.
    whole: Option<Earley>,
    prefixes: Vec<Prefix>,
    queue: BinaryHeap<Reverse<Rank>>,
}

#[derive(Clone, Copy)]
struct Prefix {
    token: TokenId,
    shorter: usize,
    in_forest: <Earley as Recognizer>::State,
    in_grammar: Option<<Earley as Recognizer>::State>,
}

/// Among equals the longest prefix goes first, so that a sentence is finished before the next is begun.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    nearest_sentence: u32,
    len: Reverse<u32>,
    prefix: usize,
}

impl Sentences {
    pub fn new(goal: Goal, packed: &Packed) -> Self {
        let mut bnf = Bnf::default();
        for node in packed.ids() {
            let owner = bnf.add_nonterminal(RuleId(0));
            for family in packed.families_of(node) {
                let parts = family
                    .children()
                    .map(|child| match packed.node(child).label {
                        Label::Token(token) => Part::Token(token),
                        _ => Part::Rule(Nonterminal::new(child.index())),
                    });
                bnf.add_production(owner, family.production, &parts.collect::<Vec<_>>());
            }
        }
        let mut forest = Earley::of_bnf(goal, bnf);
        let is_restricted = !goal.grammar.copies.not_before.is_empty();
        let mut whole = is_restricted.then(|| Earley::new(goal));
        let in_grammar = whole.as_mut().map(Recognizer::start);
        let prefixes = vec![Prefix {
            token: TokenId::END,
            shorter: 0,
            in_forest: forest.start(),
            in_grammar,
        }];
        let queue = [Reverse(Rank {
            nearest_sentence: 0,
            len: Reverse(0),
            prefix: 0,
        })]
        .into();
        Self {
            forest,
            whole,
            prefixes,
            queue,
        }
    }

    /// Queues each longer prefix, and says whether this one is a sentence.
    fn extend(&mut self, shorter: usize, len: u32) -> Result<bool, Refusal> {
        let prefix = self.prefixes[shorter];
        let mut is_sentence = false;
        for token in self.forest.grammar().rules.input_tokens() {
            let step = self
                .whole
                .as_mut()
                .zip(prefix.in_grammar)
                .map(|(parser, state)| parser.take(state, token));
            match step
                .transpose()
                .and_then(|in_grammar| Ok((in_grammar, self.forest.take(prefix.in_forest, token)?)))
            {
                Ok(_) if token == TokenId::END => is_sentence = true,
                Ok((in_grammar, in_forest)) => {
                    let nearest_sentence = self.forest.distance(in_forest).saturating_add(len + 1);
                    self.queue.push(Reverse(Rank {
                        nearest_sentence,
                        len: Reverse(len + 1),
                        prefix: self.prefixes.len(),
                    }));
                    self.prefixes.push(Prefix {
                        token,
                        shorter,
                        in_forest,
                        in_grammar,
                    });
                }
                Err(Refusal::Unexpected) => {}
                Err(limit) => return Err(limit),
            }
        }
        Ok(is_sentence)
    }
}

impl Iterator for Sentences {
    type Item = Result<Vec<TokenId>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        for _ in 0..MAX_SEARCHED_PREFIXES {
            let Reverse(Rank {
                prefix,
                len: Reverse(len),
                ..
            }) = self.queue.pop()?;
            let Ok(is_sentence) = self.extend(prefix, len) else {
                break;
            };
            if is_sentence {
                let chain = core::iter::successors(Some(self.prefixes[prefix]), |each| {
                    Some(self.prefixes[each.shorter])
                });
                let mut tokens: Vec<TokenId> =
                    chain.take(len as usize).map(|each| each.token).collect();
                tokens.reverse();
                return Some(Ok(tokens));
            }
        }
        self.queue.clear();
        Some(Err(Error::chart_too_large("", 0)))
    }
}
