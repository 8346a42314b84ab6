//! Parsing that goes on after an error.

use crate::Error;
use crate::engine::{self, Derivation};
use crate::tables::{Grammar, StartId};
use alloc::{vec, vec::Vec};

/// The result of a parse that goes on after errors.
#[derive(Debug)]
#[non_exhaustive]
pub struct Recovered<T> {
    /// The value of the repaired input, if there is one.
    pub value: Option<T>,
    /// The errors, in the order of the input. It is empty if the input is valid.
    pub errors: Vec<Error>,
}

impl<T> Recovered<T> {
    pub(crate) fn and_then<U>(self, next: impl FnOnce(T) -> Result<U, Option<Error>>) -> Recovered<U> {
        let Self { value, mut errors } = self;
        let value = value.and_then(|value| next(value).map_err(|error| errors.extend(error)).ok());
        Recovered { value, errors }
    }
}

pub(crate) fn recover(grammar: &'static Grammar, start: StartId, input: &str) -> Recovered<Derivation> {
    let mut leaves = Vec::new();
    match engine::run(grammar, start, input, |lexeme| leaves.push(lexeme.into())).into_result(input) {
        Ok(()) => Recovered { value: Some(Derivation::replay(grammar, start, leaves)), errors: Vec::new() },
        Err(error) => Recovered { value: None, errors: vec![error] },
    }
}
