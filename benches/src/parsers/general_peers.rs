//! Other general parsers. Each builds its forest, from a grammar whose rules and tokens are single characters.

use crate::Result;

use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Each production is its rule and then its symbols. The start rule is `e`.
pub type Productions = &'static [&'static str];

fn is_rule(productions: Productions, symbol: char) -> bool {
    productions
        .iter()
        .any(|production| production.starts_with(symbol))
}

/// It has no lexer, and is handed the input's bytes as tokens.
#[cfg(feature = "peers")]
pub fn gearley(productions: Productions, input: &str) -> Result<Duration> {
    use crate::measure::Stopwatch;
    use gearley::forest::{Bocage, order::NullOrder};
    let mut grammar = cfg::earley::Grammar::new();
    let mut symbols = [None::<cfg::Symbol>; 128];
    for production in productions {
        let all: Vec<_> = production
            .bytes()
            .map(|c| *symbols[usize::from(c)].get_or_insert_with(|| grammar.sym()))
            .collect();
        grammar.rule(all[0]).rhs(&all[1..]);
    }
    let symbol = |byte: u8| symbols[usize::from(byte)].expect("the grammar has it");
    grammar.set_start(symbol(b'e'));
    let grammar = gearley::grammar::InternalGrammar::from_grammar(&grammar);
    let mut watch = Stopwatch::default();
    let parsed = watch.time(|| {
        let mut recognizer = gearley::recognizer::Recognizer::new(&grammar, Bocage::new(&grammar));
        for (at, byte) in input.bytes().enumerate() {
            recognizer.begin_earleme();
            recognizer.scan(symbol(byte), at as u32);
            recognizer.lookahead_hint(input.as_bytes().get(at + 1).copied().map(symbol));
            recognizer.end_earleme().then_some(())?;
        }
        let root = recognizer.finished_node()?;
        recognizer.forest.mark_alive(root, NullOrder::new());
        Some(recognizer)
    });
    parsed
        .map(|_| watch.elapsed)
        .ok_or_else(|| "gearley rejects the input".into())
}

const LARK: &str = "
import sys, time, lark
parser, text = lark.Lark(sys.argv[1], start='e', parser='earley', lexer='basic', ambiguity='forest'), sys.stdin.read()
start = time.perf_counter()
forest = parser.parse(text)
print(time.perf_counter() - start)";

pub fn has_lark() -> bool {
    Command::new("python3")
        .args(["-c", "import lark"])
        .output()
        .is_ok_and(|output| output.status.success())
}

pub fn lark(productions: Productions, input: &str) -> Result<Duration> {
    let symbol = |c: char| {
        if is_rule(productions, c) {
            format!(" {c}")
        } else {
            format!(" \"{c}\"")
        }
    };
    let rules = productions.chunk_by(|a, b| a[..1] == b[..1]).map(|rule| {
        let alternatives: Vec<String> = rule
            .iter()
            .map(|production| production.chars().skip(1).map(symbol).collect())
            .collect();
        format!("{}:{}\n", &rule[0][..1], alternatives.join(" |"))
    });
    let mut child = Command::new("python3")
        .args(["-c", LARK, &rules.collect::<String>()])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    child
        .stdin
        .take()
        .expect("it is piped")
        .write_all(input.as_bytes())?;
    Ok(Duration::from_secs_f64(
        String::from_utf8(child.wait_with_output()?.stdout)?
            .trim()
            .parse()?,
    ))
}
