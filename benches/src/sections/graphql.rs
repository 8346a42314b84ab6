//! A GraphQL schema into the lossless tree, against cynic-parser, and with each feature of the lexer.

use super::Bench;
use crate::Result;
use crate::inputs::Language;
use crate::parsers::formats::CYNIC;
use crate::parsers::{LEFTMOST, Task};
use crate::report::targets::{Target, Targets};

const BAD_GRAPHQL: [&str; 4] = ["type A {", "type A { b }", "enum A { 1 }", "\"\"\"open"];

pub fn run(bench: &Bench) -> Result<()> {
    bench.check_rejects(Task::Graphql, &BAD_GRAPHQL)?;
    let speeds = bench.speeds(&bench.trials(Task::Graphql, bench.inputs.of(Language::Graphql))?)?;
    speeds.print(LEFTMOST);

    let mut targets = Targets::new();
    for input in speeds.inputs() {
        if let Some(ratio) = speeds.ratio(LEFTMOST, CYNIC, input) {
            let measure = format!("{input}: speed over {CYNIC}");
            targets.add(measure, ratio, Target::AtLeast(4.0));
        }
        for name in speeds.parsers() {
            if let Some(ratio) = speeds.ratio(name, LEFTMOST, input)
                && ![LEFTMOST, CYNIC].contains(&name)
            {
                let measure = format!("{input}: {name} over {LEFTMOST}");
                targets.add(measure, ratio, Target::AtLeast(0.9));
            }
        }
    }
    targets.print();
    Ok(())
}
