//! A function's body as blocks of code with jumps between them.

use crate::base::util::{CollectVec, IndexVec, ids};
use std::fmt;

ids! {
    BlockId;
}

/// Statements, and where to go after them.
#[derive(Clone)]
pub(in crate::output::emit) struct Block {
    pub code: String,
    pub exit: Exit,
    /// Whether the code is so large that having it only once is worth a second test.
    pub is_costly: bool,
}

#[derive(Clone)]
pub(in crate::output::emit) enum Exit {
    /// The block's code ends with a `return`.
    Leave,
    Goto(BlockId),
    /// Chooses by `subject`. The last case is `_`, and the cases that are not `_` exclude each other.
    Match {
        subject: String,
        cases: Vec<Case>,
    },
}

#[derive(Clone)]
pub(in crate::output::emit) struct Case {
    /// The patterns, of which any may match. An empty list is `_`.
    pub patterns: Vec<Pattern>,
    pub guard: Option<String>,
    /// Statements that run inside the arm, where the pattern's bindings are in scope.
    pub code: String,
    pub target: BlockId,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(in crate::output::emit) enum Pattern {
    /// The subject is a condition, and holds.
    True,
    /// A literal or a constant, which `==` can test too.
    Value(String),
    /// A range that includes both its ends.
    Range(String, String),
    /// A variant of an enum, with any bindings.
    Variant(String),
}

impl Pattern {
    /// The pattern that matches any of these, or `_` if there are none.
    pub fn any_of(patterns: &[Self]) -> String {
        match patterns.is_empty() {
            true => "_".to_owned(),
            false => patterns
                .iter()
                .map(Self::to_string)
                .collect_vec()
                .join(" | "),
        }
    }
}

impl fmt::Display for Pattern {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::True => f.write_str("true"),
            Self::Value(code) | Self::Variant(code) => f.write_str(code),
            Self::Range(low, high) => write!(f, "{low}..={high}"),
        }
    }
}

impl Case {
    pub fn new(patterns: Vec<Pattern>, target: BlockId) -> Self {
        Self {
            patterns,
            guard: None,
            code: String::new(),
            target,
        }
    }

    /// The case for a variant of an enum, where `code` can use the bindings of `pattern`.
    pub fn variant(pattern: &str, code: &str, target: BlockId) -> Self {
        Self {
            code: code.to_owned(),
            ..Self::new(vec![Pattern::Variant(pattern.to_owned())], target)
        }
    }

    pub fn otherwise(target: BlockId) -> Self {
        Self::new(Vec::new(), target)
    }
}

/// Up to this many bytes, code that returns is written at each jump to it, which reads better than a label.
const MAX_COPIED_CODE: usize = 100;

impl Block {
    fn new(code: impl Into<String>, exit: Exit) -> Self {
        Self {
            code: code.into(),
            exit,
            is_costly: false,
        }
    }

    pub fn leave(code: impl Into<String>) -> Self {
        Self::new(code, Exit::Leave)
    }

    pub fn goto(code: impl Into<String>, target: BlockId) -> Self {
        Self::new(code, Exit::Goto(target))
    }

    pub fn choose(code: impl Into<String>, subject: impl Into<String>, cases: Vec<Case>) -> Self {
        let subject = subject.into();
        Self::new(code, Exit::Match { subject, cases })
    }

    /// The block's subject and cases. One that makes no choice has none.
    pub(super) fn choice(&self) -> (&str, &[Case]) {
        match &self.exit {
            Exit::Match { subject, cases } => (subject, cases),
            Exit::Leave | Exit::Goto(_) => ("", &[]),
        }
    }

    pub(super) fn targets(&self) -> Vec<BlockId> {
        match &self.exit {
            Exit::Leave => Vec::new(),
            Exit::Goto(target) => vec![*target],
            Exit::Match { cases, .. } => cases.iter().map(|case| case.target).collect_vec(),
        }
    }

    pub(super) fn redirect(&mut self, mut change: impl FnMut(BlockId) -> BlockId) {
        match &mut self.exit {
            Exit::Leave => {}
            Exit::Goto(target) => *target = change(*target),
            Exit::Match { cases, .. } => cases
                .iter_mut()
                .for_each(|case| case.target = change(case.target)),
        }
    }

    /// Whether the block is written out at each jump to it.
    pub(super) fn is_copied(&self) -> bool {
        matches!(self.exit, Exit::Leave) && self.code.len() <= MAX_COPIED_CODE
    }
}

/// A function's body. It starts at the first block.
pub(in crate::output::emit) type Graph = IndexVec<BlockId, Block>;

pub(super) const ENTRY: BlockId = BlockId(0);
