//! One parser's turn on one input.
//!
//! A turn is a child process, because in a shared one the heap left by other parsers changes the result.

use super::Stopwatch;
use crate::Result;
use crate::inputs::Input;
use crate::parsers::{self, Parser};
use std::io::{self, Read, Write};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{env, str};

/// Stands between an input's files on the child's standard input. UTF-8 never has this byte.
const SEPARATOR: u8 = 0xff;
const INPUT_ROOM: usize = 1 << 29;
const MIN_PASSES: usize = 3;

pub struct Trial<'a> {
    pub parser: &'a Parser,
    pub input: &'a Input,
}

pub struct Turn {
    pub best: Duration,
    /// The first pass, in which nothing is cached yet.
    pub first: Duration,
    /// How far the process grew while it parsed, which counts C's allocations too.
    pub peak_bytes: usize,
}

/// The most memory that the process has held, or 0 where the system does not say.
fn resident_peak() -> usize {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kilobytes = line.and_then(|line| line.split_whitespace().next()?.parse().ok());
    kilobytes.unwrap_or(0) * 1024
}

impl Trial<'_> {
    /// The best time for the whole input within one turn.
    pub fn take_turn(&self, length: Duration) -> Result<Duration> {
        Ok(self.turn(length)?.best)
    }

    pub fn turn(&self, length: Duration) -> Result<Turn> {
        let mut child = Command::new(env::current_exe()?)
            .args([
                "--turn",
                &self.parser.id(),
                "--turn-ms",
                &length.as_millis().to_string(),
            ])
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let files: Vec<_> = self
            .input
            .files
            .iter()
            .map(|file| file.text.as_bytes())
            .collect();
        child
            .stdin
            .take()
            .expect("it is piped")
            .write_all(&files.join(&SEPARATOR))?;
        let output = child.wait_with_output()?;
        if !output.status.success() {
            return Err(format!(
                "{} on {} ended with {}",
                self.parser.id(),
                self.input.name,
                output.status
            )
            .into());
        }
        let figures = str::from_utf8(&output.stdout)?
            .split_whitespace()
            .map(str::parse);
        let [best, first, peak_bytes] = figures.collect::<std::result::Result<Vec<f64>, _>>()?[..]
        else {
            return Err("a turn prints three figures".into());
        };
        Ok(Turn {
            best: Duration::from_secs_f64(best),
            first: Duration::from_secs_f64(first),
            peak_bytes: peak_bytes as usize,
        })
    }
}

/// The child's side.
pub fn serve(id: &str, length: Duration) -> Result<()> {
    let all = parsers::all();
    let Some(parser) = all.iter().find(|parser| parser.id() == id) else {
        let ids: Vec<_> = all.iter().map(Parser::id).collect();
        return Err(format!("no parser is named `{id}`; there are: {}", ids.join(", ")).into());
    };
    // Untouched room is not resident. Growing would leave pages behind, which a parser could use unseen.
    let mut bytes = Vec::with_capacity(INPUT_ROOM);
    io::stdin().read_to_end(&mut bytes)?;
    let texts = bytes
        .split(|&byte| byte == SEPARATOR)
        .map(|text| Ok(str::from_utf8(text)?));
    let texts = texts.collect::<Result<Vec<_>>>()?;

    let resident = resident_peak();
    let mut first = None;
    let start = Instant::now();
    let mut passes = 0;
    let mut best = Duration::MAX;
    while passes < MIN_PASSES || start.elapsed() < length {
        let mut watch = Stopwatch::default();
        for text in &texts {
            (parser.run)(text, &mut watch);
        }
        best = best.min(watch.elapsed);
        first.get_or_insert(watch.elapsed);
        passes += 1;
    }
    let first = first.unwrap_or(best);
    println!(
        "{} {} {}",
        best.as_secs_f64(),
        first.as_secs_f64(),
        resident_peak() - resident
    );
    Ok(())
}
