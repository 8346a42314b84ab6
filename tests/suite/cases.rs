//! Runs `tests/cases/*.case` in a crate of their own, in a debug build, on a stack of
//! 2 MiB. `limits*.case` also run optimised.
//!
//! A case is `=== name`, a grammar or Rust with a `grammar!` in it, `---`, and checks on the first start rule. A check
//! is `VERB RUST_EXPRESSION => ANSWER`. `driver.rs` says what each verb answers.

use crate::support::scratch::{ROOT, Scratch};
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

fn module(case: &str) -> String {
    let (name, rest) = case.split_once('\n').unwrap();
    let (source, checks) = rest
        .split_once("\n---\n")
        .unwrap_or_else(|| panic!("`{name}` has no `---`"));
    let source = match source.strip_prefix("include ") {
        Some(path) => fs::read_to_string(format!("{ROOT}/{path}")).unwrap(),
        None => source.to_owned(),
    };
    let mut code = if source.contains("grammar!") {
        source
    } else {
        format!("leftmost::grammar! {{\n{source}\n}}")
    };
    let after_pub = code.split("pub ").nth(1).unwrap_or_default();
    let rule: String = after_pub
        .chars()
        .take_while(|&c| c.is_alphanumeric() || c == '_')
        .collect();
    let constant = rule.to_uppercase();
    code += "\npub fn run() {\n";
    for check in checks.lines().filter(|line| !line.is_empty()) {
        let (verb, rest) = check.split_once(' ').unwrap();
        let (argument, wanted) = rest.rsplit_once(" => ").unwrap();
        let answer = match verb {
            "parse" => format!("crate::parsed(parse_{rule}(&{argument}), {wanted:?})"),
            "recover" => format!("crate::recovered(recover_{rule}(&{argument}))"),
            "complete" => format!("crate::completed({constant}.complete(&{argument}))"),
            "count" => format!("crate::counted({constant}.forest(&{argument}))"),
            "eval" => format!("format!(\"{{:?}}\", {argument})"),
            _ => panic!("unknown check: {check}"),
        };
        _ = writeln!(
            code,
            "{{ let answer = {answer}; crate::check({name:?}, {check:?}, &answer, {wanted:?}); }}"
        );
    }
    code + "}\n"
}

/// Builds the cases of `files` into one program, and runs it.
fn run(scratch: &Scratch, files: &[PathBuf]) {
    let mut main = include_str!("../cases/driver.rs").to_owned();
    let mut calls = Vec::new();
    for path in files {
        for case in fs::read_to_string(path).unwrap().split("=== ").skip(1) {
            let name = format!("{}_{}", path.file_stem().unwrap().display(), calls.len());
            scratch.write(&format!("src/{name}.rs"), module(case));
            _ = writeln!(main, "mod {name};");
            calls.push(format!("{name}::run"));
        }
    }
    assert!(!calls.is_empty(), "there is no case in {files:?}");
    _ = writeln!(main, "const CASES: &[fn()] = &[{}];", calls.join(", "));
    scratch.write("src/main.rs", &main);
    assert_eq!(scratch.cargo("run"), format!("{} cases\n", calls.len()));
}

/// The files of cases whose names start with `prefix`.
fn files(prefix: &str) -> Vec<PathBuf> {
    let is_wanted = |name: &str| name.starts_with(prefix) && name.ends_with(".case");
    let mut files: Vec<_> = fs::read_dir(format!("{ROOT}/tests/cases"))
        .unwrap()
        .map(Result::unwrap)
        .filter(|entry| entry.file_name().to_str().is_some_and(is_wanted))
        .map(|entry| entry.path())
        .collect();
    files.sort();
    files
}

/// `LEFTMOST_CASES=recovery` runs only `recovery*.case`.
#[test]
fn every_case_holds() {
    let prefix = std::env::var("LEFTMOST_CASES").unwrap_or_default();
    run(&Scratch::new("cases", "2024", "leftmost"), &files(&prefix));
}

/// Inlining changes the size of stack frames, and with it where the guard stops.
#[test]
fn the_limits_hold_in_optimised_code() {
    let scratch = Scratch::new("optimised", "2024", "leftmost");
    scratch.optimise();
    run(&scratch, &files("limits"));
}
