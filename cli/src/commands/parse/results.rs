//! The views that show what a parse gives: trees, forests and corrections. Threads can share them.

use super::input::Shown;
use super::saved::Saved;
use super::{dot, json};
use crate::arguments::{Parse, View};
use crate::failure::Failure;
use leftmost::__private::parse_tree;
use leftmost::{ErrorKind, Start, Tree};
use leftmost_compiler::base::util::IndexVec;
use leftmost_compiler::model::grammar::{Grammar, KindId};
use std::io::Write;

/// Deeper nodes are not indented further, so that a long left-recursive list does not print a quadratic text.
const MAX_INDENT: usize = 60;

pub(super) struct Results<'a> {
    options: &'a Parse,
    start: Start<KindId>,
    kind_names: IndexVec<KindId, String>,
}

impl<'a> Results<'a> {
    pub fn new(options: &'a Parse, grammar: &Grammar, start: Start<KindId>) -> Self {
        let kind_names = grammar.kinds.map(|kind| kind.text.clone());
        Self {
            options,
            start,
            kind_names,
        }
    }

    /// Shows a tree if the input is a sentence just as it is. Most are, and then one pass is enough.
    pub fn show_if_valid(&self, input: &str, saved: &Saved, out: &mut dyn Write) -> Option<Shown> {
        if self.options.correct || !self.options.show.is_tree() {
            return None;
        }
        let tree = parse_tree(&self.start, input).ok()?;
        Some(Shown::of(Ok(self.tree(&tree, input, saved, out))))
    }

    pub fn show(&self, input: &str, saved: &Saved, out: &mut dyn Write) -> Shown {
        if self.options.correct {
            return self.correction(input, out);
        }
        if self.options.recover {
            let recovered = self.start.tree(input);
            let written = recovered
                .value
                .map_or(Ok(()), |tree| self.tree(&tree, input, saved, out));
            return Shown {
                written: written.map_err(Failure::from),
                errors: recovered.errors,
            };
        }
        let forest = || self.start.forest(input);
        Shown::of(match self.options.show {
            View::Forest => forest().map(|forest| write!(out, "{forest}")),
            View::Count => forest().map(|forest| writeln!(out, "{}", forest.count())),
            view => match parse_tree(&self.start, input) {
                Err(error) if view == View::Dot && error.kind() == ErrorKind::Ambiguous => {
                    forest().map(|forest| dot::forest(&forest, out))
                }
                parsed => parsed.map(|tree| self.tree(&tree, input, saved, out)),
            },
        })
    }

    fn correction(&self, input: &str, out: &mut dyn Write) -> Shown {
        let mut errors = Vec::from_iter(self.start.forest(input).err());
        let written = match self.start.correct(input) {
            Ok(correction) => writeln!(out, "{}", correction.text.trim_end_matches('\n')),
            Err(limit) => {
                errors.push(limit);
                Ok(())
            }
        };
        Shown {
            written: written.map_err(Failure::from),
            errors,
        }
    }

    fn tree(
        &self,
        tree: &Tree<'_, KindId>,
        input: &str,
        saved: &Saved,
        out: &mut dyn Write,
    ) -> std::io::Result<()> {
        match self.options.show {
            View::Sexp => return writeln!(out, "{}", tree.sexp()),
            View::Json => return json::tree(tree, input, saved, out),
            View::Dot => return dot::tree(tree, &|node| self.label(node), out),
            _ => {}
        }
        let mut open = Vec::new();
        for node in tree.root().descendants() {
            while open.last().copied() != node.parent() {
                open.pop();
            }
            let depth = if open.len() > MAX_INDENT {
                format!("{}: ", open.len())
            } else {
                String::new()
            };
            writeln!(
                out,
                "{:1$}{depth}{2}",
                "",
                2 * open.len().min(MAX_INDENT),
                self.label(node)
            )?;
            open.push(node);
        }
        Ok(())
    }

    fn label(&self, node: dot::Node<'_, '_>) -> String {
        let kind = &self.kind_names[node.kind()];
        match (
            node.is_token(),
            node.is_missing(),
            node.kind() == KindId::TOKEN,
        ) {
            (false, ..) => kind.clone(),
            (_, true, true) => "(missing)".to_owned(),
            (_, true, false) => format!("{kind} (missing)"),
            (_, false, true) => format!("{:?}", node.text()),
            (_, false, false) => format!("{kind} {:?}", node.text()),
        }
    }
}
