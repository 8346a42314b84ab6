//! The one place that chooses a grammar's [`Recognizer`].

use super::derivation::{Derivation, Leaf};
use super::general::Earley;
use super::general::forest::{Packed, forest_of};
use super::predictive::Predictive;
use super::reader::{Reader, Tokens};
use super::recognizer::Recognizer;
use super::recovery::{self, Recovered};
use crate::error::{Error, Expected};
use crate::tables::Goal;
use alloc::vec::Vec;

/// A start rule and the recognizer for it.
#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub goal: Goal,
    /// `None` is the predictive recognizer. Only this pointer names the others, so the linker leaves
    /// them out of programs that have no grammar for them.
    tasks: Option<&'static Tasks>,
}

static GENERAL: Tasks = Tasks::of::<Earley>();

impl Engine {
    pub const fn predictive(goal: Goal) -> Self {
        Self { goal, tasks: None }
    }

    pub const fn general(goal: Goal) -> Self {
        Self {
            goal,
            tasks: Some(&GENERAL),
        }
    }

    /// For tables that are only known at run time. It brings every recognizer into the program.
    pub fn loaded(goal: Goal) -> Self {
        match goal.entry() {
            Some(_) => Self::predictive(goal),
            None => Self::general(goal),
        }
    }

    /// All trees of an input, and its tokens. The predictive recognizer finds one at most, and needs no chart.
    pub fn forest(self, input: &str) -> Result<(Packed, Vec<Leaf>), Error> {
        if self.tasks.is_none() {
            let derivation = self.derive(input)?;
            return Ok((forest_of(&derivation), derivation.leaves));
        }
        let mut reader = Reader::<Earley>::new(self.goal, input);
        let (end, leaves) = reader.read_all()?;
        Ok((reader.recognizer.into_forest(end), leaves))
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
    fn recover(reader) -> Recovered<Derivation> { recovery::recover(reader) }
    fn complete(reader) -> Result<Vec<Expected>, Error> { reader.complete() }
    fn tokens(reader, beyond: usize) -> Tokens { reader.tokens(beyond) }
    fn explain(reader, at: usize) -> Error { reader.explain(at) }
}
