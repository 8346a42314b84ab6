//! The runtime's limits, each with its reason.

/// The stack that one parse may use. A spawned thread has 2 MiB; the rest is left to the caller and the actions.
pub(crate) const STACK_BUDGET: usize = 1536 << 10;

/// The guard runs once a frame exists, so the last frame needs room past the budget. An unoptimised frame holds
/// a copy of a value for each move, so this many times the largest value is taken off the budget.
pub(crate) const VALUES_PER_FRAME: usize = 32;

/// What is left of the budget however large the values are, so that shallow input still parses.
pub(crate) const MIN_STACK_BUDGET: usize = 256 << 10;

/// A tree stores offsets and distances in 32 bits, which keeps a node at 16 bytes.
pub(crate) const MAX_TREE_OFFSET: usize = u32::MAX as usize;

/// How much of a token an error message quotes, so that it stays one short line.
pub(crate) const MAX_QUOTED_CHARS: usize = 40;

/// How much of a line a report shows on each side of the marker, so that minified input gives a short report.
pub(crate) const REPORT_CONTEXT_CHARS: usize = 60;
