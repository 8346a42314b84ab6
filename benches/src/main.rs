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
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn run() -> Result<()> {
    match Command::parse(std::env::args().skip(1))? {
        Command::Help => print!("{USAGE}"),
        Command::Turn { parser, length } => measure::turn::serve(&parser, length)?,
        Command::Report(options) => sections::run(options)?,
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
