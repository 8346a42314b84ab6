//! The sentences that fit an automaton, shortest first.

use super::pattern;
use super::spelling::Speller;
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

    /// How many trees the sentences have together. It may count some that `#[greedy]` or a guard rules out.
    pub fn count(&self) -> Count {
        self.packed.count()
    }

    /// Each series of tokens once, shortest first, with the shortest text for each token.
    ///
    /// An error ends the iterator, if the search for the next sentence grows too large.
    pub fn sentences(&self) -> impl Iterator<Item = Result<String, Error>> + use<> {
        let speller = Speller::new(self.engine);
        Sentences::new(self.engine.goal, &self.packed).map(move |tokens| {
            let words: Vec<_> = tokens?.into_iter().map(|it| speller.sample(it)).collect();
            Ok(speller.spell(&words))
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

/// Lists the sentences of a forest, shortest first. A forest is a grammar, and parsing by it says which tokens extend a
/// prefix, and how far its nearest sentence is.
pub(super) struct Sentences {
    forest: Earley,
    /// A parser for the whole grammar, which knows what guards and `#[greedy]` have left of the language.
    whole: Option<Earley>,
    prefixes: Vec<Prefix>,
    queue: BinaryHeap<Reverse<Rank>>,
}

/// The start of a sentence: its last token, the prefix before that, and the parsers' states after it.
#[derive(Clone)]
struct Prefix {
    token: TokenId,
    shorter: usize,
    len: u32,
    in_forest: <Earley as Recognizer>::State,
    /// One state for each way to put gaps between the tokens that guards tell apart.
    in_grammar: Vec<<Earley as Recognizer>::State>,
}

/// A prefix's place in the queue. Among equals the longest goes first, so that a sentence is finished before the next is
/// begun.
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
                let parts = family.children().map(|it| match packed.node(it).label {
                    Label::Token(token) => Part::Token(token),
                    _ => Part::Rule(Nonterminal::new(it.index())),
                });
                bnf.add_production(owner, family.production, &parts.collect::<Vec<_>>());
            }
        }
        let is_restricted = !goal.grammar.copies.not_before.is_empty();
        let mut sentences = Self {
            forest: Earley::of_bnf(goal, bnf),
            whole: is_restricted.then(|| Earley::new(goal)),
            prefixes: Vec::new(),
            queue: BinaryHeap::new(),
        };
        let empty = Prefix {
            token: TokenId::END,
            shorter: 0,
            len: 0,
            in_forest: sentences.forest.start(),
            in_grammar: sentences.whole.iter_mut().map(Recognizer::start).collect(),
        };
        sentences.enqueue(empty, 0);
        sentences
    }

    /// Queues a prefix that needs at least `distance` more tokens.
    fn enqueue(&mut self, prefix: Prefix, distance: u32) {
        self.queue.push(Reverse(Rank {
            nearest_sentence: distance.saturating_add(prefix.len),
            len: Reverse(prefix.len),
            prefix: self.prefixes.len(),
        }));
        self.prefixes.push(prefix);
    }

    /// Queues each longer prefix, and says whether this one is a sentence.
    fn extend(&mut self, shorter: usize) -> Result<bool, Refusal> {
        let prefix = self.prefixes[shorter].clone();
        let mut is_sentence = false;
        for token in self.forest.goal.grammar.rules.input_tokens() {
            let variants: Vec<TokenId> = self
                .forest
                .goal
                .grammar
                .rules
                .with_variants(token)
                .collect();
            let in_grammar = self.whole.as_mut().map_or(Ok(Vec::new()), |it| {
                take_in_any_variant(it, &prefix.in_grammar, &variants)
            });
            let longer = in_grammar.and_then(|in_grammar| {
                Ok(Prefix {
                    token,
                    shorter,
                    len: prefix.len + 1,
                    in_forest: self.forest.take(prefix.in_forest, token)?,
                    in_grammar,
                })
            });
            match longer {
                Ok(_) if token.is_end() => is_sentence = true,
                Ok(longer) => {
                    let distance = self.forest.distance(longer.in_forest);
                    self.enqueue(longer, distance);
                }
                Err(Refusal::Unexpected) => {}
                Err(limit) => return Err(limit),
            }
        }
        Ok(is_sentence)
    }
}

/// The different states after a token. The error says why there are none.
fn take_in_any_variant<R: Recognizer>(
    parser: &mut R,
    states: &[R::State],
    variants: &[TokenId],
) -> Result<Vec<R::State>, Refusal> {
    let mut after = Vec::new();
    for (&state, &token) in states
        .iter()
        .flat_map(|state| variants.iter().map(move |it| (state, it)))
    {
        match parser.take(state, token) {
            Ok(state)
                if after
                    .iter()
                    .all(|&it| parser.fingerprint(it) != parser.fingerprint(state)) =>
            {
                after.push(state)
            }
            Ok(_) | Err(Refusal::Unexpected) => {}
            Err(limit) => return Err(limit),
        }
    }
    Some(after)
        .filter(|it| !it.is_empty())
        .ok_or(Refusal::Unexpected)
}

impl Iterator for Sentences {
    type Item = Result<Vec<TokenId>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        for _ in 0..MAX_SEARCHED_PREFIXES {
            let prefix = self.queue.pop()?.0.prefix;
            let Ok(is_sentence) = self.extend(prefix) else {
                break;
            };
            if is_sentence {
                let last = &self.prefixes[prefix];
                let chain =
                    core::iter::successors(Some(last), |it| Some(&self.prefixes[it.shorter]));
                let mut tokens: Vec<_> = chain.take(last.len as usize).map(|it| it.token).collect();
                tokens.reverse();
                return Some(Ok(tokens));
            }
        }
        self.queue.clear();
        Some(Err(Error::chart_too_large("", 0)))
    }
}
