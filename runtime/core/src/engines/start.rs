//! What a start rule offers besides its `parse_*` function.

use super::engine::Engine;
use super::evaluation::Evaluation;
use super::general::Forest;
use super::language::{self, Correction, Matches};
use super::recognizer::{Descent, Unbuilt};
use super::recovery::{Mended, Recovered, insert_error};
use crate::limits::MAX_TREE_OFFSET;
use crate::tables::{Goal, Grammar, StartId};
use crate::{Error, Expected, Tree};
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

/// A start rule. The macro declares one for each `pub` rule: `EXPR` for `expr`.
///
/// Its methods run no action, so they work alike in every grammar. `K` is the grammar's `SyntaxKind`.
pub struct Start<K: 'static> {
    pub(crate) engine: Engine,
    pub(crate) kinds: &'static [K],
}

impl<K: Copy> Start<K> {
    /// The lossless tree of any input, valid or not, and the errors in it.
    pub fn tree<'input>(&self, input: &'input str) -> Recovered<Tree<'input, K>> {
        let grammar = self.engine.goal.grammar;
        self.engine
            .tree(input)
            .and_then(|Mended { nodes, made_up }| {
                nodes.finish_with(&made_up, input, None, grammar, self.kinds)
            })
    }

    /// Exactly the tokens that can follow `prefix`, which ends between two tokens.
    ///
    /// # Errors
    /// No sentence starts with `prefix`.
    pub fn complete(&self, prefix: &str) -> Result<Vec<Expected>, Error> {
        self.engine.complete(prefix)
    }

    /// All trees of the input. Only a `#![general]` grammar can have more than one.
    ///
    /// # Errors
    /// The input is no sentence, or its chart is too large.
    pub fn forest<'input>(&self, input: &'input str) -> Result<Forest<'input, K>, Error> {
        if input.len() > MAX_TREE_OFFSET {
            return Err(Error::tree_too_large());
        }
        let (packed, leaves) = self.engine.forest(input)?;
        Ok(Forest {
            grammar: self.engine.goal.grammar,
            kinds: self.kinds,
            input,
            leaves,
            packed,
        })
    }

    /// The sentences that fit a pattern of tokens, such as `"(" _* ")"`.
    ///
    /// A pattern is a right-hand side with no rules in it. `_` is any token, and `!"("` any other than `"("`.
    ///
    /// # Errors
    /// The pattern cannot be read, or it or its chart is too large.
    pub fn query(&self, pattern: &str) -> Result<Matches, Error> {
        Matches::of_pattern(self.engine, pattern)
    }

    /// The sentence with the fewest insertions, deletions and replacements of tokens from `input`.
    ///
    /// # Errors
    /// The input is invalid and has more than 200 tokens, or it is so far from any sentence that the chart is too large.
    pub fn correct(&self, input: &str) -> Result<Correction, Error> {
        language::correct(self.engine, input)
    }

    /// Random sentences of at most `max_tokens` tokens, or of the fewest possible if that is more. Each text lexes back
    /// to its tokens. A seed gives the same sentences each time in one version of leftmost.
    ///
    /// The iterator only ends if it keeps failing to find such a text.
    pub fn generate(&self, seed: u64, max_tokens: usize) -> impl Iterator<Item = String> + use<K> {
        language::Generator::new(self.engine, seed, max_tokens)
    }
}

impl<K> Start<K> {
    /// For generated code: the grammar's automaton has forks.
    #[doc(hidden)]
    #[must_use]
    pub const fn scanning(mut self) -> Self {
        self.engine = self.engine.scanning();
        self
    }

    /// For generated code: the grammar has no automaton, and Earley's parser reads it.
    #[doc(hidden)]
    #[must_use]
    pub const fn general(mut self) -> Self {
        self.engine = self.engine.general();
        self
    }

    /// For generated code: these functions build the tree of a valid input.
    #[doc(hidden)]
    #[must_use]
    pub const fn descending(mut self, descent: Descent) -> Self {
        self.engine.descent = Some(descent);
        self
    }

    /// For generated code: whether `parse_*` will find no fault but in an action, so that those run once.
    #[doc(hidden)]
    pub fn is_plain_sentence(&self, input: &str) -> bool {
        self.engine.is_plain_sentence(input) == Ok(true)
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
        let Goal { grammar, id, .. } = self.engine.goal;
        f.debug_tuple("Start")
            .field(&grammar.text(grammar.rules.rule(grammar.start(id).rule).name))
            .finish()
    }
}

/// The constant for the start rule at position `id`.
pub const fn start<K>(grammar: &'static Grammar, id: u32, kinds: &'static [K]) -> Start<K> {
    Start {
        engine: Engine::new(Goal::whole(grammar, StartId(id))),
        kinds,
    }
}

/// The start rule at position `id` of tables that were made at run time. It brings every recognizer into the program.
pub fn loaded_start<K>(grammar: &'static Grammar, id: u32, kinds: &'static [K]) -> Start<K> {
    let start = start(grammar, id, kinds);
    match start.engine.goal.entry() {
        Some(_) if grammar.automaton.has_forks() => start.scanning(),
        Some(_) => start,
        None => start.general(),
    }
}

/// Parses by the tables alone, into a tree.
pub fn parse_tree<'input, K: Copy>(
    start: &Start<K>,
    input: &'input str,
) -> Result<Tree<'input, K>, Error> {
    let nodes = start.engine.nodes(input)?;
    let goal = start.engine.goal;
    nodes.finish(input, goal.phrase_at, goal.grammar, start.kinds)
}

/// Parses by the generated functions, into a tree.
#[inline]
pub fn parse_by_descent<'input, K: Copy>(
    start: &Start<K>,
    input: &'input str,
) -> Result<Tree<'input, K>, Error> {
    let Some(descent) = start.engine.descent else {
        return parse_tree(start, input);
    };
    match descent(input, None) {
        Ok(nodes) => nodes.finish(input, None, start.engine.goal.grammar, start.kinds),
        Err(unbuilt) => unbuilt.leave_to_tables(start, input),
    }
}

impl Unbuilt {
    /// Lets the engines say what was expected, or parse what was too deep for the stack.
    #[cold]
    pub(crate) fn leave_to_tables<'input, K: Copy>(
        self,
        start: &Start<K>,
        input: &'input str,
    ) -> Result<Tree<'input, K>, Error> {
        match self {
            Self::RefusedAt(at) => Err(start.engine.explain(input, at)),
            Self::OutOfStack => parse_tree(start, input),
            Self::Failed(error) => Err(error),
        }
    }
}

/// Parses by the tables, and then runs the actions.
pub fn parse<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Result<T, Error> {
    let evaluation = Evaluation::of(start.engine.derive(input)?, input);
    Ok(evaluation.run(evaluate)?.value)
}

/// What `recover_*` gives for a valid input.
pub fn recovered<T>(value: T) -> Recovered<T> {
    Recovered::of(Ok(value))
}

/// Repairs the input and runs the actions over it. `failure` is that of descent, if it has had the input.
pub fn recover<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    failure: Option<Error>,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Recovered<T> {
    let failed_run = failure.as_ref().and_then(Error::action_run);
    let failure = match failure {
        // Only an action's failure leaves something to go on with.
        Some(error) if failed_run.is_none() => return Recovered::of(Err(error)),
        failure => failure,
    };
    let mut failures = Vec::from_iter(failure);
    let Recovered { value, mut errors } = start.engine.recover(input);
    let value = value.and_then(|derivation| {
        let mut evaluation = Evaluation::of(derivation, input).recovering(failed_run);
        let value = evaluate(&mut evaluation);
        evaluation.recovered(value, &mut failures)
    });
    for failure in failures {
        insert_error(&mut errors, failure);
    }
    Recovered { value, errors }
}
