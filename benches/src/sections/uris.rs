//! RFC 3986 with one token for each character, against a parser that was written for it by hand.

use super::Bench;
use crate::Result;
use crate::inputs::Language;
use crate::parsers::Task;
use crate::parsers::formats::FLUENT_URI;

const BAD_URIS: [&str; 5] = ["no-scheme", "a:%1", "a://b:c/", "a://[1:2]", "a:b c"];

pub fn run(bench: &Bench) -> Result<()> {
    bench.check_rejects(Task::Uris, &BAD_URIS)?;
    let trials = bench.trials(Task::Uris, bench.inputs.of(Language::Uris))?;
    bench.speeds(&trials)?.print(FLUENT_URI);
    Ok(())
}
