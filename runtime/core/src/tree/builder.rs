//! How a parser fills a tree's storage. A *mark* counts entries.

use super::node::Nodes;
use super::storage::{Entry, Shape, Storage};
use super::whole::Tree;
use crate::error::Error;
use crate::lexer::{Lexeme, ModeMap};
use crate::limits::MAX_TREE_OFFSET;
use crate::span::Span;
use crate::tables::{Grammar, Kind};
use alloc::vec::Vec;

/// A tree that is being built from the bottom up.
#[derive(Default)]
pub struct TreeBuilder {
    pub(super) entries: Vec<Entry>,
    pub(super) wrappers: Vec<u16>,
}

/// The bytes of input for each entry. It is a guess on the high side, so that the first allocation is seldom too large.
const INPUT_BYTES_PER_ENTRY: usize = 8;

/// The wrappers for each entry, as in a manual's grammar. Each takes a tenth of an entry's room.
const WRAPPERS_PER_ENTRY: usize = 6;

/// The fewest entries to make room for. With less, a short input would spend much of its time on growing.
const MIN_ROOM: usize = 48;

impl TreeBuilder {
    /// A builder with room in proportion to the input, which stays so when the room doubles.
    pub fn for_input(input: &str) -> Self {
        Self::with_room(input.len() / INPUT_BYTES_PER_ENTRY)
    }

    /// A builder with room for so many tokens. A tree seldom has more rules with several children than it has tokens.
    pub(crate) fn for_tokens(count: usize) -> Self {
        Self::with_room(2 * count)
    }

    fn with_room(entries: usize) -> Self {
        let mut builder = Self::default();
        let room = entries.max(MIN_ROOM);
        // A huge input may still be a small tree, so a failure here is none yet.
        _ = builder.entries.try_reserve(room);
        _ = builder.wrappers.try_reserve(room * WRAPPERS_PER_ENTRY);
        builder
    }

    /// Where the next node's entries start.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn token(&mut self, kind: Kind, span: Span) {
        // `finish` refuses a tree whose numbers were cut short here.
        self.entries.push(Entry {
            start_or_size: span.start as u32,
            end: span.end as u32,
            parent: 0,
            wrappers: self.wrappers.len() as u32,
            kind,
            shape: Shape::Token,
        });
    }

    /// Gives the token at `mark` another kind.
    #[inline(always)]
    pub fn retag(&mut self, kind: Kind, mark: usize) {
        self.entries[mark].kind = kind;
    }

    /// Makes one token of those from `mark` up to `end`, and says by how much later marks grow, which wraps around.
    pub fn join(&mut self, kind: Kind, mark: usize, end: usize) -> usize {
        self.entries[mark].kind = kind;
        self.entries[mark].end = self.entries[end - 1].end;
        self.entries.drain(mark + 1..end).len().wrapping_neg()
    }

    /// Makes the last node the only child of a rule, and that of the next, for each of `kinds`.
    #[inline(always)]
    pub fn wrap(&mut self, kinds: &[u16]) {
        self.wrappers.extend_from_slice(kinds);
    }

    /// Makes a node of everything since `mark`.
    #[inline(always)]
    pub fn rule(&mut self, kind: Kind, mark: usize) {
        let end = self.entries.len();
        if self.is_one_node(mark, end) {
            self.wrappers.push(kind.0);
        } else {
            let entry = self.adopt(kind, mark, end, self.wrappers.len());
            self.entries.push(entry);
        }
    }

    /// Makes a node of the entries from `mark` up to `end`, and says by how much later marks grow.
    pub fn rule_before(&mut self, kind: Kind, mark: usize, end: usize) -> usize {
        let wrappers = self.wrappers_before(end);
        if self.is_one_node(mark, end) {
            self.wrappers.insert(wrappers, kind.0);
            // The later entries' wrappers have moved up by one.
            for later in &mut self.entries[end..] {
                later.wrappers = later.wrappers.wrapping_add(1);
            }
            0
        } else {
            let entry = self.adopt(kind, mark, end, wrappers);
            self.entries.insert(end, entry);
            1
        }
    }

    fn wrappers_before(&self, mark: usize) -> usize {
        (self.entries.get(mark)).map_or(self.wrappers.len(), |entry| entry.wrappers as usize)
    }

    /// Whether the entries from `mark` up to `end` are one node with all that lies below it.
    #[inline(always)]
    fn is_one_node(&self, mark: usize, end: usize) -> bool {
        end > mark && self.entries[end - 1].descendants() == end - 1 - mark
    }

    /// Makes the nodes from `mark` on the children of a rule whose entry will be at `index`, and gives that entry.
    #[inline(always)]
    fn adopt(&mut self, kind: Kind, mark: usize, index: usize, wrappers: usize) -> Entry {
        let entries = &mut self.entries[..index];
        let end = entries.last().map_or(0, |last| last.end);
        let mut after = index;
        while after > mark {
            let child = &mut entries[after - 1];
            child.parent = (index + 1 - after) as u32;
            after -= 1 + child.descendants();
        }
        Entry {
            start_or_size: (index - mark) as u32,
            end,
            parent: 0,
            wrappers: wrappers as u32,
            kind,
            shape: Shape::Rule,
        }
    }

    /// Makes the tree. Its root spans the whole input, or only its tokens if it is the phrase at some byte.
    pub fn finish<'input, K>(
        self,
        input: &'input str,
        phrase_at: Option<usize>,
        grammar: &'static Grammar,
        kinds: &'static [K],
    ) -> Result<Tree<'input, K>, Error> {
        self.finish_with(&[], input, phrase_at, grammar, kinds)
    }

    /// As [`Self::finish`], for a tree in which recovery has made up these tokens.
    pub(crate) fn finish_with<'input, K>(
        self,
        made_up: &[Lexeme],
        input: &'input str,
        phrase_at: Option<usize>,
        grammar: &'static Grammar,
        kinds: &'static [K],
    ) -> Result<Tree<'input, K>, Error> {
        if input.len().max(self.entries.len()).max(self.wrappers.len()) > MAX_TREE_OFFSET {
            return Err(Error::tree_too_large());
        }
        let mut storage = Storage {
            entries: self.entries.into_boxed_slice(),
            wrappers: self.wrappers.into_boxed_slice(),
            root_span: Span::from(0..input.len()),
        };
        let mut lexed = storage.root_span;
        if let Some(from) = phrase_at {
            storage.root_span = storage.span_of_tokens().unwrap_or(Span::empty(from));
            lexed = Span::from(from..storage.root_span.end);
        }
        let modes = ModeMap::new(grammar, input, lexed, storage.tokens(), made_up);
        Ok(Tree {
            input,
            nodes: Nodes {
                storage,
                grammar,
                kinds,
                modes,
            },
        })
    }
}
