//! The one place that chooses a grammar's [`Recognizer`].

use super::derivation::{Derivation, Leaf};
use super::general::Earley;
use super::general::forest::{Packed, forest_of};
use super::predictive::{Predictive, valid_nodes};
use super::reader::{Reader, Tokens};
use super::recognizer::{Descent, Recognizer, Refusal};
use super::recovery::{self, Recovered};
use super::scan::Layered;
use crate::error::{Error, ErrorKind, Expected};
use crate::tables::Goal;
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

/// A start rule and the recognizer for it.
#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub goal: Goal,
    /// `None` is the predictive recognizer. Only this pointer names the others, so the linker leaves
    /// them out of programs that have no grammar for them.
    tasks: Option<&'static Tasks>,
    /// That of a grammar with no actions.
    pub descent: Option<Descent>,
}

static GENERAL: Tasks = Tasks::of::<Earley>();
static SCANNING: Tasks = Tasks::of_either::<Layered, Earley>();

impl Engine {
    pub const fn predictive(goal: Goal) -> Self {
        Self {
            goal,
            tasks: None,
            descent: None,
        }
    }

    pub const fn general(goal: Goal) -> Self {
        Self {
            goal,
            tasks: Some(&GENERAL),
            descent: None,
        }
    }

    pub const fn scanning(goal: Goal) -> Self {
        Self {
            goal,
            tasks: Some(&SCANNING),
            descent: None,
        }
    }

    /// For tables that are only known at run time. It brings every recognizer into the program.
    pub fn loaded(goal: Goal) -> Self {
        match goal.entry() {
            Some(_) if goal.grammar.automaton.has_forks() => Self::scanning(goal),
            Some(_) => Self::predictive(goal),
            None => Self::general(goal),
        }
    }

    /// The tree of any input. A parser that keeps no books has the first try.
    pub fn tree(self, input: &str) -> Recovered<TreeBuilder> {
        let valid = match self.descent {
            Some(descent) => descent(input, None).ok(),
            None if self.tasks.is_none() => valid_nodes(self.goal, input),
            None => None,
        };
        if valid.is_some() {
            return Recovered {
                value: valid,
                errors: Vec::new(),
            };
        }
        self.recover_nodes(input, self.descent)
    }

    /// All trees of an input, and its tokens. The predictive recognizer finds one at most, and needs no chart.
    pub fn forest(self, input: &str) -> Result<(Packed, Vec<Leaf>), Error> {
        if self.tasks.is_none() {
            let derivation = self.derive(input)?;
            return Ok((forest_of(&derivation), derivation.leaves));
        }
        // `#[greedy]` can keep an automaton from a sentence that has a tree.
        if self.goal.entry().is_some() && !self.tokens(input, 0).is_sentence() {
            return Err(self.explain(input, 0));
        }
        let mut reader = Reader::<Earley>::new(self.goal, input);
        let (end, leaves) = reader.read_all()?;
        Ok((reader.recognizer.into_forest(end), leaves))
    }
}

/// What a task gives.
trait Outcome {
    fn is_too_large(&self) -> bool;
}

impl Outcome for Error {
    fn is_too_large(&self) -> bool {
        self.kind() == ErrorKind::TooLarge
    }
}

impl<T> Outcome for Result<T, Error> {
    fn is_too_large(&self) -> bool {
        self.as_ref().is_err_and(Error::is_too_large)
    }
}

impl<T> Outcome for Recovered<T> {
    fn is_too_large(&self) -> bool {
        self.errors.iter().any(Error::is_too_large)
    }
}

impl Outcome for bool {
    fn is_too_large(&self) -> bool {
        false
    }
}

impl Outcome for Tokens {
    fn is_too_large(&self) -> bool {
        self.refusal == Some(Refusal::TooLarge)
    }
}

/// Declares what an engine does with an input, each task once for all recognizers.
macro_rules! tasks {
    ($(fn $name:ident($reader:ident $(, $argument:ident: $type:ty)*) -> $result:ty $body:block)*) => {
        struct Tasks { $($name: fn(Goal, &str $(, $type)*) -> $result,)* }

        impl Tasks {
            const fn of<R: Recognizer>() -> Self {
                Self { $($name: $name::<R>,)* }
            }

            /// `Second` starts again where `First` has too much to follow.
            const fn of_either<First: Recognizer, Second: Recognizer>() -> Self {
                Self { $($name: |goal, input $(, $argument)*| {
                    Some($name::<First>(goal, input $(, $argument)*))
                        .filter(|outcome| !outcome.is_too_large())
                        .unwrap_or_else(|| $name::<Second>(goal, input $(, $argument)*))
                },)* }
            }
        }

        $(fn $name<R: Recognizer>(goal: Goal, input: &str $(, $argument: $type)*) -> $result {
            let $reader = Reader::<R>::new(goal, input);
            $body
        })*

        impl Engine {$(
            pub fn $name(self, input: &str $(, $argument: $type)*) -> $result {
                match self.tasks {
                    Some(tasks) => (tasks.$name)(self.goal, input $(, $argument)*),
                    None => $name::<Predictive>(self.goal, input $(, $argument)*),
                }
            }
        )*}
    };
}

tasks! {
    fn derive(reader) -> Result<Derivation, Error> { reader.derive() }
    fn nodes(reader) -> Result<TreeBuilder, Error> { reader.nodes() }
    fn is_plain_sentence(reader) -> bool { reader.finds_one_tree() }
    fn recover(reader) -> Recovered<Derivation> {
        let input = reader.input;
        recovery::recover(reader, |it| it.recognizer.derivation(it.end, it.leaves, input))
    }
    fn recover_nodes(reader, descent: Option<Descent>) -> Recovered<TreeBuilder> {
        let input = reader.input;
        recovery::recover(reader, |it| it.recognizer.nodes(it.end, it.leaves, input, descent))
    }
    fn complete(reader) -> Result<Vec<Expected>, Error> { reader.complete() }
    fn tokens(reader, beyond: usize) -> Tokens { reader.tokens(beyond) }
    fn explain(reader, at: usize) -> Error { reader.explain(at) }
}
