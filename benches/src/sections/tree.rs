//! JSON into the lossless tree: its speed against pest's pairs, and its size.

use super::Bench;
use crate::Result;
use crate::grammars::json_tree::parse_value;
use crate::inputs::{File, Language};
use crate::measure::heap::{self, Counted, Usage};
use crate::parsers::{LEFTMOST, PEST, Task, tuned};
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};
use crate::value::Json;

struct Size<'a> {
    file: &'a File,
    /// Nodes and tokens. Skipped text is not counted, though its bytes are.
    elements: usize,
    usage: Usage,
}

pub fn run(bench: &Bench) -> Result<()> {
    let inputs = bench.inputs.of(Language::Json);
    let trials = bench.trials(Task::JsonTree, inputs)?;
    let files = trials
        .iter()
        .filter(|trial| trial.parser.name == LEFTMOST)
        .flat_map(|trial| &trial.input.files);
    let sizes = files.map(size).collect::<Result<Vec<_>>>()?;
    let speeds = bench.speeds(&trials)?;
    speeds.print(PEST);

    let mut targets = Targets::new();
    let ratios: Vec<_> = inputs
        .iter()
        .filter_map(|input| speeds.ratio(LEFTMOST, PEST, &input.name))
        .collect();
    if !ratios.is_empty() {
        let mean = (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp();
        targets.add(
            "speed over pest's pairs, geometric mean",
            mean,
            Target::AtLeast(8.0),
        );
    }
    let mut table = Table::new([
        "tree of",
        "nodes and tokens",
        "bytes held",
        "bytes at the peak",
    ]);
    for Size {
        file,
        elements,
        usage,
    } in sizes
    {
        table.row([
            file.name.clone(),
            elements.to_string(),
            usage.held.to_string(),
            usage.peak.to_string(),
        ]);
        let each = usage.held as f64 / elements as f64;
        targets.add(
            format!("{}: bytes held for each node or token", file.name),
            each,
            Target::AtMost(16.0),
        );
    }
    table.print();
    targets.print();
    Ok(())
}

/// It is an error if the tree has other tokens than the tuned parser's value implies.
fn size(file: &File) -> Result<Size<'_>> {
    let Counted { output, usage } = heap::count(|| parse_value(&file.text));
    let tree = output?;
    let mut elements = 0;
    let mut tokens = 0;
    let mut pending = vec![tree.root()];
    while let Some(node) = pending.pop() {
        elements += 1;
        tokens += usize::from(node.is_token());
        pending.extend(node.children());
    }
    if tuned::json(&file.text).as_ref().map(tokens_of) != Some(tokens) {
        return Err(format!("the tree of {} does not match its value", file.name).into());
    }
    Ok(Size {
        file,
        elements,
        usage,
    })
}

fn tokens_of(value: &Json) -> usize {
    let brackets_and_commas = |items: usize| 2 + items.saturating_sub(1);
    match value {
        Json::Array(items) => {
            brackets_and_commas(items.len()) + items.iter().map(tokens_of).sum::<usize>()
        }
        Json::Object(members) => {
            brackets_and_commas(members.len())
                + members
                    .iter()
                    .map(|(_, value)| 2 + tokens_of(value))
                    .sum::<usize>()
        }
        _ => 1,
    }
}
