//! A tree as JSON, one node on each line.
//!
//! It is what the feature `serde` writes. With that feature here, every example would wait for serde to build.

use leftmost::__private::inspect::{ListedNode, list_nodes};
use leftmost::{Span, Tree};
use leftmost_compiler::model::grammar::KindId;
use serde_json::Value;
use std::io::{self, Write};

pub(super) fn tree(tree: &Tree<'_, KindId>, out: &mut dyn Write) -> io::Result<()> {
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
        let text = Value::from(text);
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
