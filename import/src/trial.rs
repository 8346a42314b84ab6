//! Holds an import against what bison's tables make of some sentences.

use crate::model::{Sample, TreePart};
use crate::names::Names;
use crate::sources::Note;
use leftmost::__private::parse_tree;
use leftmost::{ErrorKind, Start};
use leftmost_compiler::model::grammar::KindId;
use std::collections::BTreeMap;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Difference {
    OtherTree,
    Loses,
    Gains,
}

/// A warning for each way in which the import differs, with the first sample that shows it.
pub fn differences(start: &Start<KindId>, samples: &[Sample], names: &Names) -> Vec<Note> {
    let mut notes = BTreeMap::new();
    for Sample { text, tree, place } in samples {
        let theirs = tree.as_ref().map(|tree| sexp(tree, names));
        let ours = parse_tree(start, text).map(|tree| tree.sexp().to_string());
        let (difference, message) = match (theirs, ours) {
            (Some(theirs), Ok(ours)) if theirs != ours => (
                Difference::OtherTree,
                format!(
                    "the import gives another tree than bison, as for {text:?}\n bison: {theirs}\nimport: {ours}"
                ),
            ),
            (Some(_), Err(error)) => {
                let verdict = if error.kind() == ErrorKind::Ambiguous {
                    "finds ambiguous"
                } else {
                    "refuses"
                };
                (
                    Difference::Loses,
                    format!("the import {verdict} sentences that bison takes, such as {text:?}"),
                )
            }
            (None, Ok(_)) => (
                Difference::Gains,
                format!("the import takes sentences that bison refuses, such as {text:?}"),
            ),
            _ => continue,
        };
        notes
            .entry(difference)
            .or_insert(Note::new(*place, message));
    }
    notes.into_values().collect()
}

/// The tree as the runtime prints one.
fn sexp(tree: &[TreePart], names: &Names) -> String {
    let spell = |part: &TreePart| match part {
        TreePart::Open { rule } => format!(" ({}", names.of(rule)),
        TreePart::Leaf { text } => format!(" {text:?}"),
        TreePart::Close => ")".to_owned(),
    };
    tree.iter()
        .map(spell)
        .collect::<String>()
        .trim_start()
        .to_owned()
}
