//! The `leftmost` command. It runs the macro's compiler and the runtime's engines, and only adds ways to show them.

#![forbid(unsafe_code)]

mod arguments;
mod commands;
mod diagnostics;
mod failure;
mod grammar_file;
mod output;
mod text_file;
mod textbook;

use clap::Parser;
use failure::Failure;
use std::io::Write;
use std::process::ExitCode;

/// syn recurses on the author's types and actions, and has more stack than this under rustc.
const STACK_BYTES: usize = 256 << 20;

fn run() -> ExitCode {
    let (command, mut out) = (arguments::Arguments::parse().command, output::Output::new());
    let result = commands::run(command, &mut out);
    out.flush()
        .map_err(Failure::from)
        .and(result)
        .map_or_else(Failure::finish, |()| ExitCode::SUCCESS)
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
