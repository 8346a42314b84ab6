//! A language with significant indentation. It reads nested settings from its argument, and prints each with its path:
//! `cargo run --example indentation -- "$(printf 'server:\n  port = 80')"`.

use std::process::ExitCode;

leftmost::grammar! {
    layout NEWLINE, INDENT, DEDENT;
    skip r"\s+";
    skip r"#.*";
    token NAME = r"[a-z_]+";
    token NUMBER = r"[0-9]+";

    pub settings -> Vec<Entry<'input>> ::= entry*;
    entry -> enum Entry ::=
        | name:NAME "=" value:number NEWLINE => Setting
        | name:NAME ":" NEWLINE INDENT entries:entry+ DEDENT => Section;
    number -> u64 ::= digits:NUMBER { digits.parse()? };
}

fn print(path: &str, entries: &[Entry<'_>]) {
    for entry in entries {
        match entry {
            Entry::Setting { name, value } => println!("{path}{name} = {value}"),
            Entry::Section { name, entries } => print(&format!("{path}{name}."), entries),
        }
    }
}

fn main() -> ExitCode {
    let input = std::env::args_os()
        .nth(1)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let settings = parse_settings(&input)
        .inspect_err(|error| eprintln!("{}", error.report("settings", &input)));
    settings
        .inspect(|entries| print("", entries))
        .map_or(ExitCode::FAILURE, |_| ExitCode::SUCCESS)
}
