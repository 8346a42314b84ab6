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
const MIN_PASSES: usize = 3;

pub struct Trial<'a> {
    pub parser: &'a Parser,
    pub input: &'a Input,
}

impl Trial<'_> {
    /// The best time for the whole input within one turn.
    pub fn take_turn(&self, length: Duration) -> Result<Duration> {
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
        Ok(Duration::from_secs_f64(
            str::from_utf8(&output.stdout)?.trim().parse()?,
        ))
    }
}

/// The child's side.
pub fn serve(id: &str, length: Duration) -> Result<()> {
    let all = parsers::all();
    let Some(parser) = all.iter().find(|parser| parser.id() == id) else {
        let ids: Vec<_> = all.iter().map(Parser::id).collect();
        return Err(format!("no parser is named `{id}`; there are: {}", ids.join(", ")).into());
    };
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    let texts = bytes
        .split(|&byte| byte == SEPARATOR)
        .map(|text| Ok(str::from_utf8(text)?));
    let texts = texts.collect::<Result<Vec<_>>>()?;

    let start = Instant::now();
    let mut passes = 0;
    let mut best = Duration::MAX;
    while passes < MIN_PASSES || start.elapsed() < length {
        let mut watch = Stopwatch::default();
        for text in &texts {
            (parser.run)(text, &mut watch);
        }
        best = best.min(watch.elapsed);
        passes += 1;
    }
    println!("{}", best.as_secs_f64());
    Ok(())
}
