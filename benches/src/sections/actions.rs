//! Every library builds the same JSON value and evaluates the same expression.

use super::Bench;
use crate::Result;
use crate::inputs::{Inputs, Language};
use crate::parsers::{LEFTMOST, LEFTMOST_COMPACT, PEERS, Peer, TUNED, Task, tuned};
use crate::report::chart;
use crate::report::targets::{Target, Targets};

const JSON_CORNERS: &str = " [ {} , [ ] , -0.5E+2 ,\t\"\\u00e9\\/\\\"é\" , { \"k\" : null } ]\r\n";
const ARITHMETIC_CORNERS: &str = " 20 - 3-2 * ( 1+4 )*2 ";
const BAD_ARITHMETIC: &[&str] = &["", "1+", "(1", "1)", "1 2", "*1"];
#[rustfmt::skip]
const BAD_JSON: &[&str] = &[
    "", "[1,]", "[1 2]", "{\"a\":1,}", "{1:1}", "01", "1.", "1e", "-", "+1", "tru", "[] x", "[", "\"a", "\"\\x\"",
    "\"\\u12g4\"", "\"\t\"", "\x0c1",
];

pub fn run(bench: &Bench) -> Result<()> {
    let peers: Vec<_> = PEERS
        .iter()
        .filter(|peer| bench.options.parsers.admits(peer.name))
        .collect();
    let mut trials = bench.trials(Task::Json, bench.inputs.of(Language::Json))?;
    trials.extend(bench.trials(Task::Arithmetic, bench.inputs.of(Language::Arithmetic))?);
    peers
        .iter()
        .try_for_each(|peer| check(peer, &bench.inputs))?;
    let speeds = bench.speeds(&trials)?;
    speeds.print(TUNED);

    let names = peers.iter().map(|peer| peer.name);
    let names: Vec<_> = names.filter(|&name| name != LEFTMOST_COMPACT).collect();
    let mut targets = Targets::new();
    for input in speeds.inputs() {
        for name in [LEFTMOST, LEFTMOST_COMPACT] {
            if let Some(ratio) = speeds.ratio(name, TUNED, input) {
                let measure = format!("{input}: {name} over tuned");
                targets.add(measure, ratio, Target::AtLeast(1.0));
            }
        }
        let libraries = names
            .iter()
            .filter(|name| ![TUNED, LEFTMOST].contains(name));
        let leads = libraries.filter_map(|name| Some((name, speeds.ratio(LEFTMOST, name, input)?)));
        if let Some((name, lead)) = leads.min_by(|(_, a), (_, b)| a.total_cmp(b)) {
            targets.add(
                format!("{input}: speed over the best peer, {name}"),
                lead,
                Target::Above(1.0),
            );
        }
    }
    targets.print();

    if let Some(path) = &bench.options.chart {
        let svg = chart::draw(
            "Parsing with actions, in MB/s (longer is faster)",
            &speeds,
            &names,
        );
        std::fs::write(path, svg).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(())
}

/// A parser must give the tuned one's outputs, and may not gain speed by letting mistakes through.
fn check(peer: &Peer, inputs: &Inputs) -> Result<()> {
    let texts = |language| inputs.of(language).iter().flat_map(|input| input.texts());
    let mut json = texts(Language::Json)
        .chain([JSON_CORNERS])
        .chain(BAD_JSON.iter().copied());
    let mut arithmetic = texts(Language::Arithmetic)
        .chain([ARITHMETIC_CORNERS])
        .chain(BAD_ARITHMETIC.iter().copied());
    let difference = json
        .find(|src| (peer.json)(src) != tuned::json(src))
        .or_else(|| arithmetic.find(|src| (peer.arith)(src) != tuned::arith(src)));
    match difference {
        Some(src) => {
            let start: String = src.chars().take(60).collect();
            Err(format!(
                "{} differs from {TUNED} on the text that starts {start:?}",
                peer.name
            )
            .into())
        }
        None => Ok(()),
    }
}

#[test]
fn the_tuned_parser_is_a_sound_reference() {
    assert!(tuned::json(JSON_CORNERS).is_some());
    assert_eq!(tuned::arith(ARITHMETIC_CORNERS), Some(-3));
    assert!(BAD_JSON.iter().all(|src| tuned::json(src).is_none()));
    assert!(BAD_ARITHMETIC.iter().all(|src| tuned::arith(src).is_none()));
}
