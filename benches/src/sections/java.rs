//! Java as its specification prints it, against tree-sitter-java and javac, and as it grows.

use super::{Bench, milliseconds};
use crate::Result;
use crate::inputs::{Input, Language};
use crate::measure::heap;
use crate::measure::turn::Trial;
use crate::parsers::{LEFTMOST, TREE_SITTER, Task, javac};
use crate::report::speeds::Speed;
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};

const JAVAC: &str = "javac";
const BAD_JAVA: [&str; 3] = [
    "class A {",
    "class A { int x = ; }",
    "class A { void f() { g(1 2); } }",
];

/// A method's body that is `before`, `middle` and `after`, with the outer two repeated.
struct Growth {
    name: &'static str,
    before: &'static str,
    middle: &'static str,
    after: &'static str,
}

const GROWTHS: [Growth; 4] = [
    Growth {
        name: "statements",
        before: "List<T> a = f((T) b, c -> c + 1); if (a[i] < j) g();",
        middle: "",
        after: "",
    },
    Growth {
        name: "brackets",
        before: "f((",
        middle: "x",
        after: "))",
    },
    Growth {
        name: "lambdas",
        before: "f((a, b) -> { ",
        middle: "g()",
        after: "; })",
    },
    Growth {
        name: "`if`",
        before: "if (a) { ",
        middle: "g()",
        after: "; } else h()",
    },
];

/// Ten times the first still fits descent's share of the stack. The second is far past it.
const REPEATS: [usize; 2] = [4, 1000];
const FACTOR: usize = 10;

impl Growth {
    fn input(&self, repeats: usize) -> Input {
        let before = self.before.repeat(repeats);
        let after = self.after.repeat(repeats);
        let text = format!(
            "class A {{ void f() {{ {before}{}{after}; }} }}",
            self.middle
        );
        Input::single(self.name, text)
    }
}

pub fn run(bench: &Bench) -> Result<()> {
    bench.check_rejects(Task::JavaTree, &BAD_JAVA)?;
    match bench.inputs.of(Language::Java) {
        [input] => compare(bench, &bench.common_ground(Task::JavaTree, input)?)?,
        _ => println!("The comparison needs real files: give --java.\n"),
    }
    grow(bench)
}

fn compare(bench: &Bench, input: &Input) -> Result<()> {
    println!("{} files, {} bytes.\n", input.files.len(), input.bytes());
    let trials = bench.trials(Task::JavaTree, std::slice::from_ref(input))?;
    let mut speeds = bench.speeds(&trials)?;
    match javac::warm_time(input) {
        Ok(time) => speeds.0.push(Speed {
            parser: JAVAC,
            input: input.name.clone(),
            mb_per_second: input.bytes() as f64 / 1e6 / time.as_secs_f64(),
        }),
        Err(error) => eprintln!("leaving out javac: {error}"),
    }
    speeds.print(TREE_SITTER);

    let mut table = Table::new(["parser", "first pass, MB/s", "peak memory, MB"]);
    let mut peaks = Vec::new();
    for trial in &trials {
        let turn = trial.turn(bench.options.turn)?;
        let first = input.bytes() as f64 / 1e6 / turn.first.as_secs_f64();
        let peak = turn.peak_bytes as f64 / 1e6;
        table.row([
            trial.parser.name.into(),
            format!("{first:.1}"),
            format!("{peak:.1}"),
        ]);
        peaks.push(peak);
    }
    table.print();

    let mut targets = Targets::new();
    for (rival, bound) in [(TREE_SITTER, 10.0), (JAVAC, 2.0)] {
        if let Some(ratio) = speeds.ratio(LEFTMOST, rival, &input.name) {
            targets.add(format!("speed over {rival}"), ratio, Target::AtLeast(bound));
        }
    }
    if let [ours, theirs] = peaks[..] {
        targets.add(
            "peak memory over tree-sitter's",
            ours / theirs,
            Target::AtMost(1.0),
        );
    }
    targets.print();
    Ok(())
}

fn grow(bench: &Bench) -> Result<()> {
    let Some(parser) = bench.parsers(Task::JavaTree).find(|it| it.name == LEFTMOST) else {
        return Ok(());
    };
    let mut table = Table::new([
        "ten times the",
        "from",
        "time",
        "growth of time",
        "growth of peak memory",
    ]);
    for growth in &GROWTHS {
        for repeats in REPEATS {
            let inputs = [repeats, FACTOR * repeats].map(|count| growth.input(count));
            for input in &inputs {
                super::check_accepts(parser, input)?;
            }
            let peak = |input: &Input| {
                heap::count(|| parser.accepts(&input.files[0].text))
                    .usage
                    .peak as f64
            };
            let times = bench.times(&inputs.each_ref().map(|input| Trial { parser, input }))?;
            table.row([
                growth.name.into(),
                repeats.to_string(),
                milliseconds(times[0]),
                format!("{:.1}", times[1].div_duration_f64(times[0])),
                format!("{:.1}", peak(&inputs[1]) / peak(&inputs[0])),
            ]);
        }
    }
    table.print();
    Ok(())
}
