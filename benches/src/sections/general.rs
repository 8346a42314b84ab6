//! Earley's parser: how its time grows, and its speed beside other general parsers.

use super::{Bench, milliseconds};
use crate::Result;
use crate::grammars::general::{every_cut, expression, palindrome, right_list};
use crate::grammars::java::COMPILATIONUNIT;
use crate::measure::{Stopwatch, heap, interleave};
use crate::parsers::general_peers::{self, Productions};
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};
use std::time::Duration;

struct Work {
    name: &'static str,
    productions: Productions,
    forest: fn(&str, &mut Stopwatch) -> bool,
    /// An input is this so many times, and then `a`.
    unit: &'static str,
    units: usize,
    /// What ten times the input costs in theory.
    growth: f64,
}

const WORKS: [Work; 4] = [
    Work {
        name: "expressions",
        productions: &["ee+t", "et", "tt*f", "tf", "f(e)", "fa"],
        forest: |input, watch| watch.time(|| expression::E.forest(input)).is_ok(),
        unit: "a*(a+a)+",
        units: 250,
        growth: 10.0,
    },
    Work {
        name: "a right-recursive list",
        productions: &["eae", "ea"],
        forest: |input, watch| watch.time(|| right_list::E.forest(input)).is_ok(),
        unit: "a",
        units: 500,
        growth: 10.0,
    },
    Work {
        name: "palindromes",
        productions: &["eaea", "ea"],
        forest: |input, watch| watch.time(|| palindrome::E.forest(input)).is_ok(),
        unit: "aa",
        units: 100,
        growth: 100.0,
    },
    Work {
        name: "every way to cut a text",
        productions: &["eee", "ea"],
        forest: |input, watch| watch.time(|| every_cut::E.forest(input)).is_ok(),
        unit: "a",
        units: 29,
        growth: 1000.0,
    },
];

/// Lark takes seconds.
const LARK_ROUNDS: usize = 3;

type Timer<'a> = &'a dyn Fn() -> Result<Duration>;

fn best_of_three(time: impl Fn() -> Result<Duration>) -> Result<Duration> {
    Ok(time()?.min(time()?).min(time()?))
}

/// Near 1 if each call prepares the grammar.
fn preparation() -> Result<f64> {
    let [one, ten] = [1, 10].map(|classes| {
        let text = "class A { int a = 1; }".repeat(classes);
        best_of_three(|| {
            let mut watch = Stopwatch::default();
            watch.time(|| COMPILATIONUNIT.forest(&text))?;
            Ok(watch.elapsed)
        })
    });
    Ok(one?.div_duration_f64(ten?))
}

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "grammar",
        "tokens",
        "time",
        "at ten times",
        "growth of time",
        "of memory",
        "in theory",
    ]);
    let mut targets = Targets::new();
    for work in &WORKS {
        let [small, large] = [1, 10].map(|times| work.unit.repeat(times * work.units) + "a");
        let ours = |input: &str| {
            let mut watch = Stopwatch::default();
            (work.forest)(input, &mut watch)
                .then_some(watch.elapsed)
                .ok_or_else(|| format!("no forest for {}", work.name).into())
        };
        let timers: &[Timer<'_>] = &[
            &|| best_of_three(|| ours(&small)),
            &|| best_of_three(|| ours(&large)),
            #[cfg(feature = "peers")]
            &|| best_of_three(|| general_peers::gearley(work.productions, &small)),
        ];
        let times: Vec<_> = interleave(timers, bench.options.rounds, |timer| timer())?
            .iter()
            .map(|each| each.median)
            .collect();
        let peaks = [&small, &large].map(|input| heap::count(|| ours(input)).usage.peak as f64);
        let growth = [
            times[1].div_duration_f64(times[0]),
            peaks[1] / peaks[0],
            work.growth,
        ]
        .map(|growth| format!("{growth:.0}"));
        let cells = [
            work.name.into(),
            small.len().to_string(),
            milliseconds(times[0]),
            milliseconds(times[1]),
        ];
        table.row(cells.into_iter().chain(growth));
        if let Some(gearley) = times.get(2) {
            targets.add(
                format!("{}: speed over gearley", work.name),
                gearley.div_duration_f64(times[0]),
                Target::Above(1.0),
            );
        }
        if general_peers::has_lark() {
            let lark = interleave(&[()], LARK_ROUNDS, |()| {
                general_peers::lark(work.productions, &small)
            })?[0]
                .median;
            targets.add(
                format!("{}: speed over Lark", work.name),
                lark.div_duration_f64(times[0]),
                Target::AtLeast(50.0),
            );
        }
    }
    table.print();
    targets.add(
        "Java: time of the forest of one short class, over ten in one text",
        preparation()?,
        Target::AtMost(0.5),
    );
    targets.print();
    if !general_peers::has_lark() {
        println!("Lark is left out: `pip install lark` adds it.\n");
    }
    Ok(())
}
