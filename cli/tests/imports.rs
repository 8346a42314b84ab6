//! Runs the cases of `imports.cases`: small files of other tools, and what the command has to make of them.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn leftmost(arguments: &[&str], folder: &Path) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_leftmost"));
    command.args(arguments).current_dir(folder);
    command.env_remove("CLICOLOR_FORCE").output().unwrap()
}

/// The tree of an input, or `error`, or else why the grammar cannot run.
fn parse(grammar: &str, input: &str, folder: &Path) -> String {
    fs::write(folder.join("input"), input).unwrap();
    let output = leftmost(&["parse", grammar, "input", "--show", "sexp"], folder);
    let messages = String::from_utf8(output.stderr).unwrap();
    match output.status.success() {
        true => String::from_utf8(output.stdout).unwrap().trim().to_owned(),
        false if messages.contains("--> input:") => "error".to_owned(),
        false => messages,
    }
}

/// What is wrong with one case.
fn faults(case: &str, folder: &Path) -> Vec<String> {
    let (files, checks) = case.split_once("\n---\n").unwrap();
    let mut names = Vec::new();
    for file in files.split("\n+++ ") {
        let (title, text) = file.split_once('\n').unwrap();
        let name = title.split(' ').next().unwrap();
        fs::write(folder.join(name), format!("{text}\n")).unwrap();
        names.push(name);
    }
    let imported = leftmost(&["import", names[0]], folder);
    let printed = String::from_utf8(imported.stdout).unwrap();
    let messages = String::from_utf8(imported.stderr).unwrap();

    let mut faults = Vec::new();
    if !checks.lines().any(|check| check.starts_with("says ")) && !messages.is_empty() {
        faults.push(format!("it says {messages}"));
    }
    for check in checks.lines().filter(|line| !line.is_empty()) {
        let found = match check.split_once(' ').unwrap() {
            ("says", text) => (!messages.contains(text)).then(|| messages.clone()),
            ("prints", text) => (!printed.contains(text)).then(|| printed.clone()),
            ("parse", rest) => {
                let (input, wanted) = rest.rsplit_once(" => ").unwrap();
                let input: String = serde_json::from_str(input).unwrap();
                let found = parse(names[0], &input, folder);
                (found != wanted && !(wanted == "ok" && found.starts_with('('))).then_some(found)
            }
            _ => panic!("no such check: {check}"),
        };
        faults.extend(found.map(|found| format!("{check}, but found {found}")));
    }
    faults
}

#[test]
fn each_file_is_read_as_meant_or_the_guess_is_told() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("imports");
    fs::create_dir_all(&folder).unwrap();
    let mut report = String::new();
    for case in include_str!("imports.cases").split("\n=== ").skip(1) {
        for fault in faults(case, &folder) {
            report += &format!("{}: {fault}\n", case.lines().next().unwrap());
        }
    }
    assert!(report.is_empty(), "{report}");
}
