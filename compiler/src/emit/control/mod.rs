//! Turns a graph of jumps into Rust's loops, matches and labelled blocks. The parser and the lexer share it.

mod loops;
mod nesting;
mod postpone;
mod simplify;
mod write;

use crate::util::{IndexVec, ids};

ids! {
    BlockId;
}

/// Statements, and where to go after them.
#[derive(Clone)]
pub(super) struct Block {
    pub code: String,
    pub exit: Exit,
}

#[derive(Clone)]
pub(super) enum Exit {
    /// The code ends with a `return`.
    Leave,
    Goto(BlockId),
    /// The last case is `_`. Cases that are not `_` exclude each other.
    Match {
        subject: String,
        cases: Vec<Case>,
    },
}

#[derive(Clone)]
pub(super) struct Case {
    /// None is `_`.
    pub patterns: Vec<String>,
    pub guard: Option<String>,
    /// Runs inside the arm, where the pattern's bindings are in scope.
    pub code: String,
    pub target: BlockId,
}

impl Case {
    pub fn new(patterns: Vec<String>, target: BlockId) -> Self {
        Self {
            patterns,
            guard: None,
            code: String::new(),
            target,
        }
    }

    pub fn otherwise(target: BlockId) -> Self {
        Self::new(Vec::new(), target)
    }
}

/// Up to this many bytes, code that returns is written at each jump to it, which reads better than a label.
const MAX_COPIED_CODE: usize = 100;

impl Block {
    pub fn leave(code: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            exit: Exit::Leave,
        }
    }

    pub fn goto(code: impl Into<String>, target: BlockId) -> Self {
        Self {
            code: code.into(),
            exit: Exit::Goto(target),
        }
    }

    pub fn choose(code: impl Into<String>, subject: impl Into<String>, cases: Vec<Case>) -> Self {
        Self {
            code: code.into(),
            exit: Exit::Match {
                subject: subject.into(),
                cases,
            },
        }
    }

    fn targets(&self) -> Vec<BlockId> {
        match &self.exit {
            Exit::Leave => Vec::new(),
            Exit::Goto(target) => vec![*target],
            Exit::Match { cases, .. } => cases.iter().map(|case| case.target).collect(),
        }
    }

    fn redirect(&mut self, mut change: impl FnMut(BlockId) -> BlockId) {
        match &mut self.exit {
            Exit::Leave => {}
            Exit::Goto(target) => *target = change(*target),
            Exit::Match { cases, .. } => cases
                .iter_mut()
                .for_each(|case| case.target = change(case.target)),
        }
    }

    fn is_copied(&self) -> bool {
        matches!(self.exit, Exit::Leave) && self.code.len() <= MAX_COPIED_CODE
    }
}

/// A function's body. It starts at the first block.
pub(super) type Graph = IndexVec<BlockId, Block>;

const ENTRY: BlockId = BlockId(0);

pub(super) struct Structured {
    pub code: String,
    pub has_loops: bool,
    /// Some loop has several entries, and chooses one by a variable. rustc then cannot tell which others are set.
    pub dispatches: bool,
}

/// Arms that start with the same code share it, if `is_costly` holds for some of it.
pub(super) fn structure(graph: Graph, is_costly: fn(&str) -> bool) -> Structured {
    let mut graph = simplify::simplify(graph, is_costly);
    let loops = loops::Loops::find(&mut graph);
    let mut code: String = (0..loops.dispatches)
        .map(|number| format!("let mut entry_{number};"))
        .collect();
    code += &write::body(&graph, &nesting::Nesting::new(&graph, &loops));
    Structured {
        code,
        has_loops: loops.header.iter().any(Option::is_some),
        dispatches: loops.dispatches > 0,
    }
}
