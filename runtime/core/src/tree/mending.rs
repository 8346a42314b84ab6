//! Adds what recovery did to the finished tree of the repaired tokens, so that no parser has to know of it.

use super::builder::TreeBuilder;
use super::storage::{Entry, Shape};
use crate::span::Span;
use crate::tables::Kind;

/// A tree that hears of its skipped text and of all its empty tokens, from left to right. Offsets alone would not say
/// where something goes among several empty tokens.
pub(crate) struct Mending {
    nodes: TreeBuilder,
    /// The position of the first entry that has not been passed.
    next: usize,
    /// The root's kind, while the root is taken off to let skipped text in at its ends.
    root: Option<Kind>,
}

impl Mending {
    pub fn new(nodes: TreeBuilder) -> Self {
        Self {
            nodes,
            next: 0,
            root: None,
        }
    }

    /// Moves to the next token that is empty at that byte or ends after it.
    fn seek(&mut self, at: usize) {
        let rest = &self.nodes.entries[self.next..];
        let earlier = rest.partition_point(|entry| (entry.end as usize) < at);
        let is_over = |entry: &&Entry| {
            let is_empty_token = entry.shape != Shape::Rule && entry.start_or_size == entry.end;
            entry.end as usize == at && !is_empty_token
        };
        self.next += earlier + rest[earlier..].iter().take_while(is_over).count();
    }

    /// Passes the next empty token at that byte, which recovery may have made up.
    pub fn pass_empty(&mut self, at: usize, is_missing: bool) {
        self.seek(at);
        // The last part of a soft token has no entry of its own.
        let entry = self.nodes.entries.get_mut(self.next);
        if let Some(token) = entry.filter(|entry| entry.end as usize == at) {
            self.next += 1;
            if is_missing {
                token.shape = Shape::MissingToken;
            }
        }
    }

    /// Adds a leaf for a stretch of skipped text: before the next token, in the innermost rule that has begun.
    pub fn add_skipped(&mut self, span: Span) {
        self.root = self.root.or_else(|| self.nodes.take_root());
        self.seek(span.start);
        // Text between the parts of a soft token is inside that token already.
        let next = self.nodes.entries.get(self.next);
        if self.root.is_some() && next.is_none_or(|it| it.start_or_size as usize >= span.start) {
            self.nodes.insert_error(self.next, span);
            self.next += 1;
        }
    }

    pub fn finish(mut self) -> TreeBuilder {
        if let Some(root) = self.root {
            self.nodes.rule(root, 0);
        }
        self.nodes
    }
}

impl TreeBuilder {
    /// Takes the root off, which leaves its children with no parent, and gives its kind.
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

    /// Puts an `_Error` leaf in front of the entry `at`, which is a token, or at the end.
    fn insert_error(&mut self, at: usize, span: Span) {
        let next = self.entries.get(at);
        let mut leaf = Entry {
            start_or_size: span.start as u32,
            end: span.end as u32,
            parent: 0,
            wrappers: next.map_or(self.wrappers.len() as u32, |token| token.wrappers),
            kind: Kind::ERROR,
            shape: Shape::Token,
        };
        // Climb from the next token. Each rule that began before the leaf grows, and the first of those is its parent.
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
            // The children in front of the leaf are now one further from their parent.
            while after > first {
                self.entries[after - 1].parent += 1;
                after -= 1 + self.entries[after - 1].descendants();
            }
            child = rule;
        }
        self.entries.insert(at, leaf);
    }
}
