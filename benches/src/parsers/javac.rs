//! javac's parser, which runs in a JVM of its own.

use crate::Result;
use crate::inputs::Input;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Duration;

const PROGRAM: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/src/parsers/JavacTime.java");

/// Its best pass over the input's files, once the JVM has compiled it.
pub fn warm_time(input: &Input) -> Result<Duration> {
    let mut child = Command::new("java")
        .args(["-Xms3g", "-XX:+UseParallelGC", PROGRAM])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let paths: Vec<&str> = input.files.iter().map(|file| file.name.as_str()).collect();
    child
        .stdin
        .take()
        .expect("it is piped")
        .write_all(paths.join("\n").as_bytes())?;
    let seconds = String::from_utf8(child.wait_with_output()?.stdout)?;
    Ok(Duration::from_secs_f64(seconds.trim().parse()?))
}
