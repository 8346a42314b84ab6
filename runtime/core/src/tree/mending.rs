//! Adds what recovery did to the finished tree of the repaired tokens, so that no parser has to know of it.

use super::builder::TreeBuilder;
use super::storage::{Entry, Shape};
use crate::span::Span;
use crate::tables::Kind;

impl TreeBuilder {
    /// Calls each token missing that is empty, and stands at that byte.
    pub(crate) fn mark_missing(&mut self, at: usize) {
        let first = (self.entries).partition_point(|entry| (entry.end as usize) < at);
        let there = self.entries[first..].iter_mut();
        for entry in there.take_while(|entry| entry.end as usize == at) {
            if entry.shape == Shape::Token && entry.start_or_size == entry.end {
                entry.shape = Shape::MissingToken;
            }
        }
    }

    /// Adds a leaf for each stretch of skipped text: before the next token, in the innermost rule that has begun.
    pub(crate) fn add_skipped(&mut self, skipped: &mut dyn Iterator<Item = Span>) {
        let Some(first) = skipped.next() else { return };
        let Some(root) = self.take_root() else { return };
        self.add_leaf(first);
        skipped.for_each(|span| self.add_leaf(span));
        self.rule(root, 0);
    }

    /// Leaves the root's children with no parent.
    fn take_root(&mut self) -> Option<Kind> {
        if self.wrappers.len() > self.entries.last()?.wrappers as usize {
            return self.wrappers.pop().map(Kind);
        }
        let root = self.entries.pop()?;
        let mut after = self.entries.len();
        while after > 0 {
            self.entries[after - 1].parent = 0;
            after -= 1 + self.entries[after - 1].descendants();
        }
        Some(root.kind)
    }

    fn add_leaf(&mut self, span: Span) {
        let at = (self.entries).partition_point(|entry| entry.end as usize <= span.start);
        let next = self.entries.get(at);
        // It lies between the parts of a soft token, which has taken it in.
        if next.is_some_and(|token| (token.start_or_size as usize) < span.start) {
            return;
        }
        let mut leaf = Entry {
            start_or_size: span.start as u32,
            end: span.end as u32,
            parent: 0,
            wrappers: next.map_or(self.wrappers.len() as u32, |token| token.wrappers),
            kind: Kind::ERROR,
            shape: Shape::Token,
        };
        let mut child = at;
        let mut child_start = at;
        while let Some(entry) = self.entries.get(child).filter(|entry| entry.parent > 0) {
            let rule = child + entry.parent as usize;
            let first = rule - self.entries[rule].descendants();
            let mut after = core::mem::replace(&mut child_start, first);
            if first < at {
                self.entries[rule].start_or_size += 1;
                if leaf.parent == 0 {
                    leaf.parent = (rule + 1 - at) as u32;
                }
            }
            while after > first {
                self.entries[after - 1].parent += 1;
                after -= 1 + self.entries[after - 1].descendants();
            }
            child = rule;
        }
        self.entries.insert(at, leaf);
    }
}
