//! The `leftmost` command. It runs the macro's compiler, the runtime's engines and the importers, and shows what they
//! find.

#![forbid(unsafe_code)]

mod arguments;
mod choices;
mod commands;
mod diagnostics;
mod failure;
mod grammar_file;
mod output;
mod textbook;

use clap::Parser;
use failure::Failure;
use std::io::Write;
use std::process::ExitCode;

/// The size of the command's stack. syn recurses on the author's types and actions, and has more stack than this under
/// rustc.
const STACK_BYTES: usize = 256 << 20;

fn run() -> ExitCode {
    let command = arguments::Arguments::parse().command;
    let mut out = output::Output::new();
    let verdict = commands::run(command, &mut out);
    let flushed = out.flush().map_err(Failure::from);
    match verdict.and(flushed) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            diagnostics::of_failure(&failure);
            failure.exit_code().into()
        }
    }
}

fn main() -> ExitCode {
    let thread = std::thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(run);
    thread.map_or_else(
        |_| run(),
        |thread| thread.join().unwrap_or(ExitCode::from(101)),
    )
}
