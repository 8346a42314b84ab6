//! What a start rule offers besides its `parse_*` function.

use crate::engine::{self, Derivation, Evaluation, Refusal};
use crate::tables::{Grammar, StartId, TokenId};
use crate::{Error, Expected, Recovered, Tree, recovery};
use alloc::vec::Vec;
use core::fmt;

/// A start rule. The macro declares one for each `pub` rule: `EXPR` for `expr`.
///
/// Its methods run no action, so they work alike in every grammar. `K` is the grammar's `SyntaxKind`.
pub struct Start<K: 'static> {
    pub(crate) grammar: &'static Grammar,
    pub(crate) id: StartId,
    pub(crate) kinds: &'static [K],
}

impl<K: Copy> Start<K> {
    /// The lossless tree of any input, valid or not, and the errors in it.
    pub fn tree<'input>(&self, input: &'input str) -> Recovered<Tree<'input, K>> {
        recovery::recover(self.grammar, self.id, input).and_then(|derivation| Ok(self.tree_of(input, &derivation)?))
    }

    /// Exactly the tokens that can follow `prefix`, which ends between two tokens.
    ///
    /// # Errors
    /// No sentence starts with `prefix`.
    pub fn complete(&self, prefix: &str) -> Result<Vec<Expected>, Error> {
        let mut stop = engine::run(self.grammar, self.id, prefix, |_| {});
        if stop.lexeme.token != TokenId::END || stop.refusal == Some(Refusal::TooDeep) {
            return Err(stop.into_error(prefix));
        }
        Ok(stop.recognizer.expectation().into_tokens())
    }

    fn tree_of<'input>(&self, input: &'input str, derivation: &Derivation) -> Result<Tree<'input, K>, Error> {
        derivation.nodes().finish(input, self)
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
        let rule = self.grammar.rules.rule(self.grammar.start(self.id).rule);
        f.debug_tuple("Start").field(&self.grammar.text(rule.name)).finish()
    }
}

/// The constant for the start rule at position `id`.
pub const fn start<K>(grammar: &'static Grammar, id: u32, kinds: &'static [K]) -> Start<K> {
    Start { grammar, id: StartId(id), kinds }
}

/// Parses by the tables alone, for a grammar with no recursive descent.
fn derive<K>(start: &Start<K>, input: &str) -> Result<Derivation, Error> {
    let mut leaves = Vec::new();
    engine::run(start.grammar, start.id, input, |lexeme| leaves.push(lexeme.into())).into_result(input)?;
    Ok(Derivation::replay(start.grammar, start.id, leaves))
}

/// Parses by the tables alone, into a tree.
pub fn parse_tree<'input, K: Copy>(start: &Start<K>, input: &'input str) -> Result<Tree<'input, K>, Error> {
    start.tree_of(input, &derive(start, input)?)
}

/// Parses by the tables, and then runs the actions.
pub fn parse<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Result<T, Error> {
    let value = Evaluation::run(input, derive(start, input)?, evaluate);
    value.map_err(|error| error.expect("only an action can fail on valid input"))
}

/// Repairs the input and runs the actions over it.
pub fn recover<'input, K, T>(
    start: &Start<K>,
    input: &'input str,
    evaluate: impl FnOnce(&mut Evaluation<'input>) -> Option<T>,
) -> Recovered<T> {
    recovery::recover(start.grammar, start.id, input)
        .and_then(|derivation| Evaluation::run(input, derivation, evaluate))
}
