//! Measures leftmost against its peers and its targets, and prints the results as Markdown.

mod grammars;
mod inputs;
mod measure;
mod options;
mod parsers;
mod report;
mod scratch;
mod sections;
mod value;

use options::{Command, USAGE};
use std::env;
use std::process::{self, ExitCode};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// By default glibc hands a large block back to the kernel, and the next parse pays for page faults.
const KEEP_PAGES: [(&str, &str); 2] = [
    ("MALLOC_TRIM_THRESHOLD_", "1000000000"),
    ("MALLOC_MMAP_MAX_", "0"),
];

fn run() -> Result<ExitCode> {
    // glibc reads these only when a process starts.
    if KEEP_PAGES
        .iter()
        .any(|(name, _)| env::var_os(name).is_none())
    {
        let status = process::Command::new(env::current_exe()?)
            .args(env::args_os().skip(1))
            .envs(KEEP_PAGES)
            .status()?;
        return Ok(if status.success() {
            ExitCode::SUCCESS
        } else {
            ExitCode::FAILURE
        });
    }
    match Command::parse(env::args().skip(1))? {
        Command::Help => print!("{USAGE}"),
        Command::Turn { parser, length } => measure::turn::serve(&parser, length)?,
        Command::Report(options) => sections::run(options)?,
    }
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    match run() {
        Ok(code) => code,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
