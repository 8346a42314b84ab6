//! Trees and forests for Graphviz.

use leftmost::__private::inspect::{ForestSymbol, forest_rules};
use leftmost::{Forest, Tree};
use leftmost_compiler::model::grammar::KindId;
use std::collections::HashSet;
use std::io::{self, Write};

pub(super) type Node<'tree, 'input> = leftmost::Node<'tree, 'input, KindId>;

const HEAD: &str = "digraph {\n  ordering=out;\n  node [shape=plaintext, fontname=monospace];\n  edge [arrowhead=none];";

/// Graphviz reads backslashes and HTML entities inside a quoted label.
fn node(out: &mut dyn Write, id: &str, label: &str, is_token: bool) -> io::Result<()> {
    let label = label
        .replace('\\', "\\\\")
        .replace('"', "\\\"")
        .replace('&', "&amp;");
    writeln!(
        out,
        "  {id} [label=\"{label}\"{}];",
        if is_token { ", shape=box" } else { "" }
    )
}

pub(super) fn tree(
    tree: &Tree<'_, KindId>,
    label: &dyn Fn(Node<'_, '_>) -> String,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    let mut open = Vec::new();
    for (number, each) in tree.root().descendants().enumerate() {
        node(out, &format!("n{number}"), &label(each), each.is_token())?;
        while open.last().map(|&(_, parent)| parent) != each.parent() {
            open.pop();
        }
        open.last().map_or(Ok(()), |(parent, _)| {
            writeln!(out, "  n{parent} -> n{number};")
        })?;
        open.push((number, each));
    }
    writeln!(out, "}}")
}

/// A phrase with several readings has a dot for each.
pub(super) fn forest(forest: &Forest<'_, KindId>, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{HEAD}")?;
    let mut drawn_tokens = HashSet::new();
    for (number, rule) in forest_rules(forest).iter().enumerate() {
        node(out, &format!("n{number}"), &rule.name, false)?;
        for (reading, symbols) in rule.alternatives.iter().enumerate() {
            let mut parent = format!("n{number}");
            if rule.alternatives.len() > 1 {
                writeln!(
                    out,
                    "  {parent}_{reading} [shape=point];\n  {parent} -> {parent}_{reading} [style=dashed];"
                )?;
                parent = format!("{parent}_{reading}");
            }
            for symbol in symbols {
                match symbol {
                    ForestSymbol::Rule(child) => writeln!(out, "  {parent} -> n{child};")?,
                    ForestSymbol::Token { position, spelling } => {
                        if drawn_tokens.insert(*position) {
                            node(out, &format!("t{position}"), spelling, true)?;
                        }
                        writeln!(out, "  {parent} -> t{position};")?;
                    }
                }
            }
        }
    }
    writeln!(out, "}}")
}
