//! What an exact error costs at its worst: when all of the input has been read.

use super::subjects::{Pass, SUBJECTS, total_times};
use super::{Bench, milliseconds, workloads};
use crate::Result;
use crate::inputs::Language;
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};

const SLOWDOWN: Target = Target::AtMost(3.0);

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["work", "valid", "failing"]);
    let mut targets = Targets::new();
    for workload in workloads::all(bench) {
        let name = &workload.name;
        let valid = workload.text(1)?;
        let stray_bracket = match workload.grammar.language {
            Language::Json => ']',
            _ => ')',
        };
        let failing = format!("{valid}{stray_bracket}");
        if (workload.grammar.error)(&failing).map(|error| error.span().start) != Some(valid.len()) {
            return Err(format!("{name}: there is no error at the last byte").into());
        }
        let [valid, failing] = workload.times(bench, workload.parser, [valid, failing])?;
        table.row([name.clone(), milliseconds(valid), milliseconds(failing)]);
        targets.add(
            format!("{name}: time, failing over valid"),
            failing.div_duration_f64(valid),
            SLOWDOWN,
        );
    }
    for subject in &SUBJECTS {
        for input in bench.inputs.of(subject.language) {
            let name = format!("{}, file by file", subject.name);
            let failing: Vec<String> = input.texts().map(|text| format!("{text}\n)")).collect();
            let texts: [Vec<&str>; 2] = [
                input.texts().collect(),
                failing.iter().map(String::as_str).collect(),
            ];
            let passes = texts.each_ref().map(|texts| Pass {
                way: subject.parse,
                texts,
            });
            let [valid, failing] = total_times(bench.options.rounds, passes);
            table.row([name.clone(), milliseconds(valid), milliseconds(failing)]);
            targets.add(
                format!("{name}: time, failing over valid"),
                failing.div_duration_f64(valid),
                SLOWDOWN,
            );
        }
    }
    table.print();
    targets.print();
    Ok(())
}
