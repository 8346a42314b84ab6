//! A tree as JSON, one node on each line.
//!
//! It is what the feature `serde` writes. With that feature here, every example would wait for serde to build.

use super::saved::Saved;
use leftmost::__private::inspect::{ListedNode, list_nodes};
use leftmost::{Span, Tree};
use leftmost_compiler::model::grammar::KindId;
use serde_json::Value;
use std::io::{self, Write};

/// Writes the tree of `input`, with the spans and texts of the file that it was read from.
pub(super) fn tree(
    tree: &Tree<'_, KindId>,
    input: &str,
    saved: &Saved,
    out: &mut dyn Write,
) -> io::Result<()> {
    let offsets = saved.offsets(input);
    let mut before = "[";
    for node in list_nodes(tree.root()) {
        let ListedNode {
            kind,
            span: Span { start, end },
            parent,
            text,
            missing,
        } = node;
        let kind = Value::from(kind);
        let parent = Value::from(parent);
        let (start, end) = (offsets.of(start), offsets.of(end));
        let text = Value::from(text.map(|_| &saved.file.text[start.decoded..end.decoded]));
        let (start, end) = (start.saved, end.saved);
        write!(
            out,
            r#"{before}{{"kind":{kind},"span":{{"start":{start},"end":{end}}},"#
        )?;
        write!(
            out,
            r#""parent":{parent},"text":{text},"missing":{missing}}}"#
        )?;
        before = ",\n ";
    }
    writeln!(out, "]")
}
