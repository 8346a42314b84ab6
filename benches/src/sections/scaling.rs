//! Time and memory must grow as the input does.

use super::{Bench, milliseconds, workloads};
use crate::Result;
use crate::measure::heap;
use crate::parsers::{TUNED, Task};
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};

const COPIES: usize = 10;
const GROWTH: Target = Target::AtMost(11.0);

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "work",
        "time, once",
        "time, ten times",
        "peak bytes, once",
        "peak bytes, ten times",
        "growth of tuned's time",
    ]);
    let mut targets = Targets::new();
    for workload in workloads::all(bench) {
        let name = &workload.name;
        let texts = [workload.text(1)?, workload.text(COPIES)?];
        let [small, large] = texts
            .each_ref()
            .map(|text| heap::count(|| workload.parser.accepts(text)).usage);
        let [short, long] = workload.times(bench, workload.parser, texts.clone())?;
        // The larger text and its value may outgrow a cache, which slows any parser.
        let control = match bench
            .parsers(workload.grammar.task)
            .find(|parser| parser.name == TUNED)
        {
            Some(tuned) => {
                let [short, long] = workload.times(bench, tuned, texts)?;
                format!("{:.2}", long.div_duration_f64(short))
            }
            None => String::new(),
        };
        let peaks = [small.peak.to_string(), large.peak.to_string()];
        table.row(
            [name.clone(), milliseconds(short), milliseconds(long)]
                .into_iter()
                .chain(peaks)
                .chain([control]),
        );

        targets.add(
            format!("{name}: growth of time"),
            long.div_duration_f64(short),
            GROWTH,
        );
        if large.peak > 0 {
            targets.add(
                format!("{name}: growth of peak memory"),
                large.peak as f64 / small.peak as f64,
                GROWTH,
            );
        }
        if workload.grammar.task == Task::Arithmetic {
            let allocations = small.allocations.max(large.allocations);
            targets.add(
                format!("{name}: allocations"),
                allocations as f64,
                Target::AtMost(0.0),
            );
        }
    }
    table.print();
    targets.print();
    Ok(())
}
