//! Lua files with one wrong token: how many errors each gives, and how long that takes.

use super::{Bench, milliseconds};
use crate::Result;
use crate::grammars::lua::{CHUNK, parse_chunk, recover_chunk};
use crate::inputs::{Language, Random};
use crate::measure::Stopwatch;
use crate::parsers::{LEFTMOST, LUA_LOAD, Task};
use crate::report::table::Table;
use crate::report::targets::{Target, Targets};
use std::time::Duration;

const MUTANTS: usize = 2000;
const SLOWDOWN: f64 = 20.0;

struct Mutant<'a> {
    original: &'a str,
    text: String,
}

/// Deletes a token, or replaces it by another of the file, or puts another in front of it.
fn mutate(text: &str, random: &mut Random) -> Option<String> {
    let tree = CHUNK.tree(text).value?;
    let tokens: Vec<_> = tree
        .root()
        .descendants()
        .filter(|node| node.is_token())
        .collect();
    let [token, other] = [tokens.first()?; 2].map(|_| random.pick(&tokens));
    let changed = random
        .pick(&[
            "",
            other.text(),
            &format!("{} {}", other.text(), token.text()),
        ])
        .to_owned();
    Some(format!(
        "{} {changed} {}",
        &text[..token.span().start],
        &text[token.span().end..]
    ))
}

fn best_time<T>(work: impl Fn() -> T) -> Duration {
    let once = |_| {
        let mut watch = Stopwatch::default();
        watch.time(&work);
        watch.elapsed
    };
    (0..3).map(once).min().unwrap_or_default()
}

pub fn run(bench: &Bench) -> Result<()> {
    let judge = bench
        .parsers(Task::LuaTree)
        .find(|parser| parser.name == LUA_LOAD);
    for input in bench.inputs.of(Language::Lua) {
        let mut random = Random::new(1);
        let files = input.texts().collect::<Vec<_>>();
        let draws = (0..100 * MUTANTS).filter_map(|_| {
            let original = random.pick(&files);
            Some(Mutant {
                original,
                text: mutate(original, &mut random)?,
            })
        });
        // Lua also refuses what no grammar can see, such as a `break` outside a loop.
        let is_broken = |mutant: &Mutant<'_>| {
            parse_chunk(&mutant.text).is_err() && judge.is_none_or(|lua| !lua.accepts(&mutant.text))
        };
        let mutants: Vec<_> = draws.filter(is_broken).take(MUTANTS).collect();
        println!("{} mutants of {} files.\n", mutants.len(), files.len());

        let mut table = Table::new(["parser", "no error", "one error", "more", "errors in all"]);
        let mut row = |name: &str, count: fn(&str) -> usize| {
            let counts: Vec<usize> = mutants.iter().map(|mutant| count(&mutant.text)).collect();
            let shares = [0, 1, 2].map(|errors| {
                100.0 * counts.iter().filter(|&&each| each.min(2) == errors).count() as f64
                    / counts.len() as f64
            });
            let cells = shares.iter().map(|share| format!("{share:.1}%"));
            table.row(
                [name.to_owned()]
                    .into_iter()
                    .chain(cells)
                    .chain([counts.iter().sum::<usize>().to_string()]),
            );
            shares[1]
        };
        let single = row(LEFTMOST, |text| recover_chunk(text).errors.len());
        #[cfg(feature = "peers")]
        row(
            crate::parsers::TREE_SITTER,
            crate::parsers::lua_peers::tree_sitter_errors,
        );
        table.print();

        let times: Vec<_> = mutants
            .iter()
            .map(|each| {
                [
                    best_time(|| recover_chunk(&each.text)),
                    best_time(|| parse_chunk(each.original)),
                ]
            })
            .collect();
        let mut ratios: Vec<f64> = times
            .iter()
            .map(|[broken, clean]| broken.div_duration_f64(*clean))
            .collect();
        ratios.sort_by(f64::total_cmp);
        let [broken, clean] =
            [0, 1].map(|side| times.iter().map(|pair| pair[side]).sum::<Duration>());
        let mut targets = Targets::new();
        targets.add(
            "percent with exactly one error",
            single,
            Target::AtLeast(95.0),
        );
        targets.add(
            "time over a clean parse, all together",
            broken.div_duration_f64(clean),
            Target::AtMost(SLOWDOWN),
        );
        for (name, percentile) in [("median", 50), ("90th percentile", 90)] {
            let ratio = *ratios
                .get(ratios.len() * percentile / 100)
                .ok_or("no mutant is broken")?;
            targets.add(
                format!("time over a clean parse, {name}"),
                ratio,
                Target::AtMost(SLOWDOWN),
            );
        }
        targets.print();
        let slow = || {
            mutants
                .iter()
                .zip(&times)
                .filter(|(_, [broken, clean])| broken.div_duration_f64(*clean) > SLOWDOWN)
        };
        let (mut sizes, mut spent): (Vec<_>, Vec<_>) = slow()
            .map(|(each, times)| (each.text.len(), times[0]))
            .unzip();
        sizes.sort_unstable();
        spent.sort_unstable();
        if let (Some(size), Some(&time)) = (sizes.get(sizes.len() / 2), spent.get(spent.len() / 2))
        {
            let count = sizes.len();
            let time = milliseconds(time);
            println!(
                "{count} mutants take over {SLOWDOWN} times a clean parse. Their medians: {size} bytes, {time}.\n"
            );
        }
    }
    Ok(())
}
