//! The fast path: what the generated recursive-descent functions share.
//!
//! It keeps no books for errors. A function that fails returns `None`, and the engine finds out why.

mod buffer;
mod characters;
mod depth;
mod forks;
mod heap;
mod lexing;
mod ranges;
mod runs;
#[allow(unsafe_code)]
mod unchecked;
mod values;
#[cfg_attr(not(test), allow(dead_code))]
mod words;

pub use buffer::{ExternSource, FilteredSource, OwnSource, batches, phrase_tokens};
pub use characters::Rounds;
pub use depth::set_stack_budget;
pub use forks::{Ahead, Caller, Callers};
pub use heap::HeapCall;
pub use lexing::{ExternTokens, KeptMatch, Walk, shorter_end};
pub use runs::{ByteSet, is_either};
pub use values::{move_inside, new_list, prepended, push, pushed, span, take_param};

use crate::error::{ActionError, ActionRun};
use crate::lexer::{AfterState, ModeStack, TableLexer, text_start};
use crate::limits::MAX_TREE_OFFSET;
use crate::tables::Kind;
use crate::tree::TreeBuilder;
use crate::{Error, Span, Start, Tree};

/// The state of one parse. `X` is [`ExternTokens`] in a grammar with a lexer of its own, and
/// [`Ahead`] in one with forks or a filter.
// The order keeps `at` and `end` apart. Side by side they would be stored one by one and loaded as a pair, which stalls.
#[repr(C)]
pub struct Parser<'input, X = ()> {
    pub input: &'input str,
    /// Where the next token starts.
    pub at: usize,
    /// Stands for the next token: its first byte where that settles it, else a code that the compiler chose.
    pub look: char,
    /// Where the next token ends, if the lexer had to read all of it.
    pub end: usize,
    /// Where the last token ended. Only a grammar that needs spans keeps it.
    pub last: usize,
    /// Where a long attempt at a token has failed. Up to this place, tokens come from the tables, which remember failures.
    pub careful_until: usize,
    pub tokens: X,
    stack_floor: usize,
    /// Whether the parse of a tree was given up since the stack's budget was spent.
    is_out_of_stack: bool,
    /// The error that has ended the parse, unless that is a syntax error.
    failure: Option<Error>,
    /// How many actions have run that [`ActionRun::Counted`] counts.
    counted_runs: usize,
    nodes: TreeBuilder,
    modes: ModeStack,
    /// What `#[after]` remembers. The code's own switches of modes would not keep that in `modes`.
    after: AfterState,
    tables: TableLexer,
}

impl<'input, X> Parser<'input, X> {
    #[inline]
    pub fn new(input: &'input str, tokens: X) -> Self {
        let at = text_start(input);
        Self {
            input,
            look: '\0',
            at,
            end: at,
            last: at,
            careful_until: 0,
            tokens,
            stack_floor: depth::stack_floor(),
            is_out_of_stack: false,
            failure: None,
            counted_runs: 0,
            nodes: TreeBuilder::default(),
            modes: ModeStack::MAIN,
            after: AfterState::IDLE,
            tables: TableLexer::default(),
        }
    }

    /// Moves a new parser to where a phrase is wanted.
    #[inline]
    pub fn move_to(&mut self, from: usize) {
        self.at = from;
        self.end = from;
        self.last = from;
    }

    #[inline(always)]
    pub fn text(&self, start: usize, end: usize) -> &'input str {
        unchecked::slice(self.input, start, end)
    }

    #[inline(always)]
    pub fn source(&self, span: Span) -> &'input str {
        self.text(span.start, span.end)
    }

    /// Ends the parse if the action failed.
    #[inline(always)]
    pub fn check<T>(
        &mut self,
        result: Result<T, ActionError>,
        span: Span,
        production: u32,
    ) -> Option<T> {
        (result.map_err(|source| self.note_action_error(span, source, Some(production)))).ok()
    }

    /// Ends the parse if an action failed that can run twice with one span, and so must be known by its count.
    #[inline(always)]
    pub fn check_counted<T>(&mut self, result: Result<T, ActionError>, span: Span) -> Option<T> {
        self.counted_runs += 1;
        (result.map_err(|source| self.note_action_error(span, source, None))).ok()
    }

    #[cold]
    #[inline(never)]
    fn note_action_error(&mut self, span: Span, source: ActionError, production: Option<u32>) {
        let run = match production {
            Some(production) => ActionRun::Phrase { production, span },
            None => ActionRun::Counted(self.counted_runs),
        };
        self.failure = Some(Error::action(self.input, span, source, run));
    }

    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.nodes.mark()
    }

    /// Adds the next token, which ends at `end`, to the tree.
    #[inline(always)]
    pub fn leaf(&mut self, kind: u16, end: usize) {
        self.nodes.token(Kind(kind), Span::from(self.at..end));
    }

    #[inline]
    pub fn node(&mut self, kind: u16, mark: usize) {
        self.nodes.rule(Kind(kind), mark);
    }

    /// Makes rules with one child each around the last node, from the inside out.
    #[inline]
    pub fn wrap<const N: usize>(&mut self, kinds: &[u16; N]) {
        self.nodes.wrap(kinds);
    }

    /// Makes a node of the entries from `mark` up to `end`, and says by how much later marks grow.
    pub fn node_before(&mut self, kind: u16, mark: usize, end: usize) -> usize {
        self.nodes.rule_before(Kind(kind), mark, end)
    }

    /// Makes one leaf of the tokens from `mark` up to `end`, and says by how much later marks grow.
    pub fn join(&mut self, kind: u16, mark: usize, end: usize) -> usize {
        self.nodes.join(Kind(kind), mark, end)
    }

    #[inline(always)]
    pub fn retag(&mut self, kind: u16, mark: usize) {
        self.nodes.retag(Kind(kind), mark);
    }

    /// Refuses, before any work, an input that a tree cannot hold.
    pub fn begin_tree(&mut self) -> Result<(), Error> {
        if self.input.len() > MAX_TREE_OFFSET {
            return Err(Error::tree_too_large());
        }
        self.nodes = TreeBuilder::for_input(self.input);
        Ok(())
    }

    #[inline]
    pub fn into_nodes(self) -> TreeBuilder {
        self.nodes
    }

    pub fn finish_tree<K>(self, start: &Start<K>) -> Result<Tree<'input, K>, Error> {
        let goal = start.engine.goal;
        self.nodes
            .finish(self.input, goal.phrase_at, goal.grammar, start.kinds)
    }

    /// Why the parse failed.
    #[cold]
    pub fn error<K>(self, start: &Start<K>) -> Error {
        drop(self.nodes);
        self.failure
            .unwrap_or_else(|| start.engine.explain(self.input, self.at))
    }
}
