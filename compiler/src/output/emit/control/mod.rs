//! Turns a graph of jumps into Rust's loops, matches and labelled blocks. The parser and the lexer share it.

mod choice;
mod graph;
mod loops;
mod nesting;
mod postpone;
mod simplify;
mod write;

pub(super) use graph::{Block, BlockId, Case, Graph, Pattern};

pub(super) struct Structured {
    pub code: String,
    pub has_loops: bool,
    /// Some loop has several entries, and chooses one by a variable. rustc then cannot tell which others are set.
    pub dispatches: bool,
}

/// Arms that start with the same code share it, if some of it is costly.
pub(super) fn structure(graph: Graph) -> Structured {
    let mut graph = simplify::simplify(graph);
    let loops = loops::Loops::find(&mut graph);
    let mut code: String = (0..loops.dispatches)
        .map(|number| format!("let mut entry_{number}: u32;"))
        .collect();
    code += &write::body(&graph, &nesting::Nesting::new(&graph, &loops));
    Structured {
        code,
        has_loops: loops.header.iter().any(Option::is_some),
        dispatches: loops.dispatches > 0,
    }
}
