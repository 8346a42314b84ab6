//! The flat storage of a tree, and how a parser fills it.
//!
//! Entries lie in the order of a bottom-up walk, so a left-recursive rule wraps what was read by adding one entry.
//! They refer to each other by distance, so a reduction that was put off can be slipped in without relinking.

use super::Tree;
use crate::limits::MAX_TREE_OFFSET;
use crate::tables::{Grammar, Kind};
use crate::{Error, Span};
use alloc::vec::Vec;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
pub(super) enum Shape {
    Rule,
    Token,
    MissingToken,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Entry {
    /// A token's first byte, or how many entries lie below a rule.
    pub start_or_size: u32,
    /// Where the last token up to this entry ends.
    pub end: u32,
    /// The distance to the parent. It is 0 for the root.
    pub parent: u32,
    pub kind: Kind,
    pub shape: Shape,
}

impl Entry {
    #[inline(always)]
    pub fn descendants(self) -> usize {
        if self.shape == Shape::Rule {
            self.start_or_size as usize
        } else {
            0
        }
    }
}

#[derive(Default)]
pub struct TreeBuilder {
    entries: Vec<Entry>,
}

/// A guess on the high side, so that the first allocation is seldom too large.
const INPUT_BYTES_PER_ENTRY: usize = 8;

impl TreeBuilder {
    /// Room that starts in proportion to the input stays so when it doubles.
    pub fn for_input(input: &str) -> Self {
        let mut entries = Vec::new();
        // A huge input may still be a small tree, so a failure here is none yet.
        _ = entries.try_reserve(input.len() / INPUT_BYTES_PER_ENTRY);
        Self { entries }
    }

    /// Where the next node's entries start.
    #[inline(always)]
    pub fn mark(&self) -> usize {
        self.entries.len()
    }

    #[inline(always)]
    pub fn token(&mut self, kind: Kind, span: Span, missing: bool) {
        let shape = if missing {
            Shape::MissingToken
        } else {
            Shape::Token
        };
        // `finish` refuses a tree whose numbers were cut short here.
        self.entries.push(Entry {
            start_or_size: span.start as u32,
            end: span.end as u32,
            parent: 0,
            kind,
            shape,
        });
    }

    /// Makes a node of everything since `mark`.
    #[inline(always)]
    pub fn rule(&mut self, kind: Kind, mark: usize) {
        let entry = self.adopt(kind, mark, self.entries.len());
        self.entries.push(entry);
    }

    /// Makes a node of the entries from `mark` up to `end`. Later marks grow by one.
    pub fn rule_before(&mut self, kind: Kind, mark: usize, end: usize) {
        let entry = self.adopt(kind, mark, end);
        self.entries.insert(end, entry);
    }

    #[inline(always)]
    fn adopt(&mut self, kind: Kind, mark: usize, index: usize) -> Entry {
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
            kind,
            shape: Shape::Rule,
        }
    }

    pub fn finish<'input, K>(
        self,
        input: &'input str,
        grammar: &'static Grammar,
        kinds: &'static [K],
    ) -> Result<Tree<'input, K>, Error> {
        if input.len().max(self.entries.len()) > MAX_TREE_OFFSET {
            return Err(Error::tree_too_large());
        }
        Ok(Tree {
            input,
            entries: self.entries.into_boxed_slice(),
            grammar,
            kinds,
        })
    }
}
