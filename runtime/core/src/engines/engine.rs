//! The one place that chooses a grammar's [`Recognizer`].

use super::derivation::{Derivation, Leaf};
use super::general::Earley;
use super::general::forest::{Packed, forest_of};
use super::machine::{FirstRun, Machine, valid_nodes};
use super::reader::{Reader, Tokens};
use super::recognizer::{Descent, Recognizer, Refusal, Sentence};
use super::recovery::{self, Mended, Recovered};
use crate::error::{Error, ErrorKind, Expected};
use crate::tables::Goal;
use crate::tree::TreeBuilder;
use alloc::vec::Vec;

/// A start rule and the recognizer for it.
#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub goal: Goal,
    /// `None` stands for the table machine with no forks. Only this pointer names the other recognizers, so the linker
    /// leaves them out of programs that have no grammar for them.
    tasks: Option<&'static Tasks>,
    /// The generated functions that build a tree, if the grammar has no actions.
    pub descent: Option<Descent>,
}

static GENERAL: Tasks = Tasks::of::<Earley>();
static SCANNING: Tasks = Tasks::scanning();

impl Engine {
    /// The engine for an automaton with no forks.
    pub const fn new(goal: Goal) -> Self {
        Self {
            goal,
            tasks: None,
            descent: None,
        }
    }

    /// The engine for a grammar with no automaton.
    pub const fn general(self) -> Self {
        Self {
            tasks: Some(&GENERAL),
            ..self
        }
    }

    /// The engine for an automaton with forks.
    pub const fn scanning(self) -> Self {
        Self {
            tasks: Some(&SCANNING),
            ..self
        }
    }

    /// The tree of any input. Most are valid, so a parser that keeps no books for errors has the first try.
    pub fn tree(self, input: &str) -> Recovered<Mended> {
        let valid = match self.descent {
            Some(descent) => descent(input, None).ok(),
            None if self.tasks.is_none() => valid_nodes(self.goal, input),
            None => None,
        };
        match valid {
            Some(nodes) => Recovered::of(Ok(nodes.into())),
            None => self.recover_nodes(input, self.descent),
        }
    }

    /// All trees of an input, and its tokens. Where the grammar is proved to have one at most, that needs no chart.
    pub fn forest(self, input: &str) -> Result<(Packed, Vec<Leaf>), Error> {
        if self.tasks.is_none() && self.goal.grammar.automaton.drops_trees.0 == 0 {
            let derivation = self.derive(input)?;
            return Ok((forest_of(&derivation), derivation.leaves));
        }
        let mut reader = Reader::<Earley>::new(self.goal, input);
        let Sentence { end, tokens } = reader.read_all()?;
        Ok((reader.recognizer.into_forest(end), tokens.leaves))
    }
}

/// The result of a task, which says whether the recognizer had too much to follow.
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

impl Outcome for Result<bool, Refusal> {
    fn is_too_large(&self) -> bool {
        *self == Err(Refusal::TooLarge)
    }
}

impl Outcome for Tokens {
    fn is_too_large(&self) -> bool {
        self.end == Err(Refusal::TooLarge)
    }
}

/// Declares what an engine does with an input, each task once for all recognizers. After `or` comes how the task is
/// answered for a valid input whose choices a [`FirstRun`] has found.
macro_rules! tasks {
    ($(fn $name:ident($reader:ident $(, $argument:ident: $type:ty)*) -> $result:ty $body:block $(or $first_run:expr;)?)*) => {
        struct Tasks { $($name: fn(Goal, &str $(, $type)*) -> $result,)* }

        impl Tasks {
            const fn of<R: Recognizer>() -> Self {
                Self { $($name: |goal, input $(, $argument)*| $name(Reader::<R>::new(goal, input) $(, $argument)*),)* }
            }

            /// The tasks of a grammar with forks. Each way starts again where the one before has had too much to follow.
            const fn scanning() -> Self {
                Self { $($name: |goal, input $(, $argument)*| {
                    let fits = |outcome: $result| (!outcome.is_too_large()).then_some(outcome);
                    fits($name(Reader::<Machine<true>>::new(goal, input) $(, $argument)*))
                        $(.or_else(|| {
                            let answer: fn(FirstRun, &str) -> $result = $first_run;
                            Some(answer(FirstRun::find(goal, input)?, input))
                        }))?
                        .or_else(|| fits($name(Reader::<Machine<true>>::patient(goal, input) $(, $argument)*)))
                        .unwrap_or_else(|| $name(Reader::<Earley>::new(goal, input) $(, $argument)*))
                },)* }
            }
        }

        $(fn $name<R: Recognizer>($reader: Reader<'_, R> $(, $argument: $type)*) -> $result $body)*

        impl Engine {$(
            pub fn $name(self, input: &str $(, $argument: $type)*) -> $result {
                match self.tasks {
                    Some(tasks) => (tasks.$name)(self.goal, input $(, $argument)*),
                    None => $name(Reader::<Machine<false>>::new(self.goal, input) $(, $argument)*),
                }
            }
        )*}
    };
}

tasks! {
    fn derive(reader) -> Result<Derivation, Error> { reader.build(R::derivation) }
        or FirstRun::derivation;
    fn nodes(reader) -> Result<TreeBuilder, Error> { reader.build(|it, sentence| it.nodes(sentence, None)) }
        or |run, input| Ok(run.derivation(input)?.nodes());
    fn is_plain_sentence(reader) -> Result<bool, Refusal> { reader.finds_one_tree() }
        or |_, _| Ok(true);
    fn recover(reader) -> Recovered<Derivation> {
        recovery::recover(reader, |it, sentence, _| it.derivation(sentence))
    } or |run, input| Recovered::of(run.derivation(input));
    fn recover_nodes(reader, descent: Option<Descent>) -> Recovered<Mended> {
        recovery::recover(reader, |it, sentence, marks| {
            let (nodes, fault) = it.nodes(sentence, descent);
            (recovery::mend(nodes, marks), fault)
        })
    } or |run, input| Recovered::of(run.derivation(input).map(|it| it.nodes().into()));
    fn complete(reader) -> Result<Vec<Expected>, Error> { reader.complete() }
    fn tokens(reader, beyond: usize) -> Tokens { reader.tokens(beyond) }
        or |run, _| run.tokens();
    fn explain(reader, at: usize) -> Error { reader.explain(at) }
}
