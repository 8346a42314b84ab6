//! Turns a graph of jumps into Rust's loops, matches and labelled blocks. The parser and the lexer share it.

mod choice;
mod graph;
mod loops;
mod nesting;
mod postpone;
mod simplify;
mod write;

pub(super) use graph::{Block, BlockId, Case, Graph, Pattern};

/// A function's body as Rust.
pub(super) struct Structured {
    pub code: String,
    pub has_loops: bool,
    /// Whether some loop has several entries, and chooses one by a variable. rustc then cannot tell which of the other
    /// variables are set.
    pub dispatches: bool,
}

/// Writes a graph as Rust. Equal blocks are merged, and arms that start with the same costly code share it.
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
