//! What a start rule offers besides its `parse_*` function.

use crate::engine::{Derivation, Evaluation, Predictive, Reader};
use crate::general::{self, Correction, Forest, Matches};
use crate::tables::{Grammar, StartId};
use crate::{Error, Expected, Recovered, Tree, recovery};
use alloc::{string::String, vec::Vec};
use core::fmt;

/// A start rule. The macro declares one for each `pub` rule: `EXPR` for `expr`.
///
/// Its methods run no action, so they work alike in every grammar. `K` is the grammar's `SyntaxKind`.
pub struct Start<K: 'static> {
    pub(crate) goal: Goal,
    pub(crate) kinds: &'static [K],
}

impl<K: Copy> Start<K> {
    /// The lossless tree of any input, valid or not, and the errors in it.
    pub fn tree<'input>(&self, input: &'input str) -> Recovered<Tree<'input, K>> {
        self.goal
            .recover(input)
            .and_then(|derivation| Ok(derivation.nodes().finish(input, self)?))
    }

    /// Exactly the tokens that can follow `prefix`, which ends between two tokens.
    ///
    /// # Errors
    /// No sentence starts with `prefix`.
    pub fn complete(&self, prefix: &str) -> Result<Vec<Expected>, Error> {
        self.goal.complete(prefix)
    }

    /// All trees of the input. Only a `#![general]` grammar can have more than one.
    ///
    /// # Errors
    /// The input is no sentence, or its chart is too large.
    pub fn forest<'input>(&self, input: &'input str) -> Result<Forest<'input, K>, Error> {
        Forest::new(*self, input)
    }

    /// The sentences that fit a pattern of tokens, such as `"(" _* ")"`.
    ///
    /// A pattern is a right-hand side with no rules in it. `_` is any token, and `!"("` any other than `"("`.
    ///
    /// # Errors
    /// The pattern cannot be read, or it or its chart is too large.
    pub fn query(&self, pattern: &str) -> Result<Matches, Error> {
        Matches::of_pattern(self.goal, pattern)
    }

    /// The sentence with the fewest insertions, deletions and replacements of tokens from `input`.
    ///
    /// # Errors
    /// The input is invalid and has more than 200 tokens, or it is so far from any sentence that the chart is too large.
    pub fn correct(&self, input: &str) -> Result<Correction, Error> {
        general::correct(self.goal, input)
    }

    /// Random sentences of at most `max_tokens` tokens, or of the fewest possible if that is more. Each text lexes back
    /// to its tokens. A seed gives the same sentences each time in one version of leftmost.
    ///
    /// The iterator only ends if it keeps failing to find such a text.
    pub fn generate(&self, seed: u64, max_tokens: usize) -> impl Iterator<Item = String> + use<K> {
        general::Generator::new(self.goal, seed, max_tokens)
    }
}

/// A start rule without the type of its kinds, so that the engines are compiled once for all grammars.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    pub grammar: &'static Grammar,
    pub id: StartId,
}

impl Goal {
    pub fn predictive(self, input: &str) -> Reader<'_, Predictive> {
        Reader::new(Predictive::new(self.grammar, self.id), input)
    }

    pub fn derive(self, input: &str) -> Result<Derivation, Error> {
        self.grammar.general.map_or_else(
            || self.predictive(input).derive(),
            |engine| (engine.derive)(self, input),
        )
    }

    fn recover(self, input: &str) -> Recovered<Derivation> {
        let predictive = || recovery::recover(self.predictive(input));
        self.grammar
            .general
            .map_or_else(predictive, |engine| (engine.recover)(self, input))
    }

    fn complete(self, input: &str) -> Result<Vec<Expected>, Error> {
        self.grammar.general.map_or_else(
            || self.predictive(input).complete(),
            |engine| (engine.complete)(self, input),
        )
    }
}

impl<K> Clone for Start<K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K> Copy for Start<K> {}

impl<K> fmt::Debug for Start<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Goal { grammar, id } = self.goal;
        f.debug_tuple("Start")
            .field(&grammar.text(grammar.rules.rule(grammar.start(id).rule).name))
            .finish()
    }
}

/// The constant for the start rule at position `id`.
pub const fn start<K>(grammar: &'static Grammar, id: u32, kinds: &'static [K]) -> Start<K> {
    Start {
        goal: Goal {
            grammar,
            id: StartId(id),
        },
        kinds,
    }
}

/// Parses by the tables alone, into a tree.
pub fn parse_tree<'input, K: Copy>(
    start: &Start<K>,
    input: &'input str,
) -> Result<Tree<'input, K>, Error> {
    start.goal.derive(input)?.nodes().finish(input, start)
}

/// Parses by the tables, and then runs the actions.
pub fn parse<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Result<T, Error> {
    let value = Evaluation::run(input, start.goal.derive(input)?, evaluate);
    value.map_err(|error| error.expect("only an action can fail on valid input"))
}

/// Repairs the input and runs the actions over it.
pub fn recover<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Recovered<T> {
    start
        .goal
        .recover(input)
        .and_then(|derivation| Evaluation::run(input, derivation, evaluate))
}
