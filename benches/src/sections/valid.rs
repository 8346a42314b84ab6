//! What it costs to be ready for errors where there are none, as an editor is.

use super::Bench;
use super::subjects::{Pass, SUBJECTS, errors, total_times};
use crate::Result;
use crate::report::targets::{Target, Targets};

pub fn run(bench: &Bench) -> Result<()> {
    let mut targets = Targets::new();
    for subject in &SUBJECTS {
        for input in bench.inputs.of(subject.language) {
            let ways = [subject.parse, subject.tree, subject.recover];
            let is_refused = |text| ways.iter().any(|&way| !errors(way, text).is_empty());
            if let Some(file) = input.files.iter().find(|file| is_refused(&file.text)) {
                return Err(format!("{} rejects {}", subject.name, file.name).into());
            }
            let texts: &[&str] = &input.texts().collect::<Vec<_>>();
            let [parse, tree, recover] =
                total_times(bench.options.rounds, ways.map(|way| Pass { way, texts }));
            for (name, time) in [("tree", tree), ("recover_*", recover)] {
                targets.add(
                    format!("{}: speed of `{name}` over `parse_*`", subject.name),
                    parse.div_duration_f64(time),
                    Target::AtLeast(if subject.has_actions { 0.5 } else { 0.9 }),
                );
            }
        }
    }
    targets.print();
    Ok(())
}
