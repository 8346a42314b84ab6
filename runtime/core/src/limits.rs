//! The runtime's limits, each with its reason.

/// The stack that descent may use before it goes on on the heap. The rest of a thread of 512 KiB is
/// left to the caller, the actions and the last frames, which are far larger without optimisation.
pub(crate) const STACK_BUDGET: usize = if cfg!(debug_assertions) {
    128 << 10
} else {
    256 << 10
};

/// Lists inside each other in a derived type. Rust drops them by recursion, at up to 200 bytes each
/// in a debug build, and the type has no place for a `Drop` of ours.
pub(crate) const DEFAULT_LIST_NESTING: usize = 2048;

/// How far `#![max_depth]` raises [`DEFAULT_LIST_NESTING`]. A thread of 2 MiB still drops that.
pub(crate) const MAX_LIST_NESTING: usize = 8192;

/// The most bytes or nodes of a tree. It stores offsets and distances in 32 bits, which keeps an entry at 20 bytes.
pub(crate) const MAX_TREE_OFFSET: usize = u32::MAX as usize;

/// How much of a token an error message quotes, so that it stays one short line.
pub(crate) const MAX_QUOTED_CHARS: usize = 40;

/// How much of a line a report shows on each side of the marker, so that minified input gives a short report.
pub(crate) const REPORT_CONTEXT_CHARS: usize = 60;

/// Errors from one input. The last one takes the rest of the input with it: text that bad is not in the language.
pub(crate) const MAX_ERRORS: usize = 100;

/// Insertions, deletions and replacements in one repair. Each more multiplies the search by the number of tokens.
pub(crate) const MAX_EDITS: usize = 3;

/// How many tokens before an error a repair may start. A lost keyword often shows only at the end of its line.
pub(crate) const REPAIR_WINDOW: usize = 12;

/// Skips in a row that are examined for the start of a comment that is not closed. Each may read the rest of the input.
pub(crate) const MAX_UNFINISHED_CANDIDATES: usize = 8;

/// Tokens that must fit after a repair. With fewer, most repairs would only put the error off.
pub(crate) const CONFIRMING_TOKENS: usize = 3;

/// Tokens that the search for one repair may try: about a millisecond.
pub(crate) const MAX_REPAIR_STEPS: usize = 20_000;

/// Repairs of equal cost that are compared by how far they get.
pub(crate) const MAX_RIVALS: usize = 48;

/// Tokens over which rival repairs are compared. A wrong repair can stay hidden until its block ends.
pub(crate) const MAX_RACE_TOKENS: usize = 20_000;

/// Tokens that may be made up to close rules before the token that skipping stops at.
pub(crate) const MAX_TOKENS_BEFORE_ANCHOR: usize = 32;

/// Tokens that may be made up at the end of the input. A grammar's shortest sentence can be exponentially long.
pub(crate) const MAX_FINISHING_TOKENS: usize = 100_000;

/// Further steps in the search for the tokens that finish an input, where `#[greedy]` bars the way that looks shortest.
pub(crate) const FINISHING_DETOURS: usize = 5000;

/// Entries of an Earley chart: about 200 MB, and half a second in an optimised build.
pub(crate) const MAX_CHART_ENTRIES: usize = 10_000_000;

/// Further entries of an Earley chart for each token, so that only a chart that grows faster than its input is refused.
pub(crate) const CHART_ENTRIES_PER_TOKEN: usize = 64;

/// Tokens in an input to correct. The chart grows with the cube of the tokens times the edits.
pub(crate) const MAX_CORRECTED_TOKENS: usize = 200;

/// States of a pattern's automaton, which can be exponentially many.
pub(crate) const MAX_PATTERN_STATES: usize = 1000;

/// Brackets inside each other in a pattern, whose parser recurses.
pub(crate) const MAX_PATTERN_NESTING: usize = 64;

/// Attempts at a random sentence whose text lexes back to its tokens. Some grammars have none.
pub(crate) const MAX_SENTENCE_ATTEMPTS: usize = 200;

/// Prefixes that the search for the next sentence of a pattern may try. Only `#[greedy]` can lead it astray.
pub(crate) const MAX_SEARCHED_PREFIXES: usize = 50_000;

/// States that a scan may visit for one token: a few milliseconds. Past it, Earley's parser takes over.
pub(crate) const MAX_SCAN_STEP_WORK: usize = 200_000;

/// Readings in one layer, for each state of the grammar, at which a scan first tries the order's first choices alone. Those
/// that grow with the input soon pass it. On the JDK's sources, Java's scans reach a little over two.
pub(crate) const CROWDED_READINGS_PER_STATE: usize = 4;

/// Steps for each token in the run of first choices. They leave room to go back, and keep its time linear.
pub(crate) const FIRST_RUN_STEPS_PER_TOKEN: usize = 200;

/// What the table machine may remember of one grammar. Past half of it, the machine starts afresh as soon as it can. A scan
/// that gets past all of it leaves the input to Earley's parser.
pub(crate) const MAX_STEP_CACHE_BYTES: usize = 64 << 20;

/// Caches that last from one parse to the next. Each grammar needs one for each thread that parses with it at the same
/// time.
pub(crate) const POOL_SLOTS: usize = 32;

/// Tokens that are lexed in one go for a stream. They fit the processor's first cache.
pub(crate) const TOKENS_PER_BATCH: usize = 256;
