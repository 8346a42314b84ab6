//! Runs `tests/cases/*.case` in a crate of their own, in a debug build, on a stack of 2 MiB.
//!
//! A case is `=== name`, a grammar or Rust with a `grammar!` in it, `---`, and checks on the first start rule. A check
//! is `VERB RUST_EXPRESSION => ANSWER`. `driver.rs` says what each verb answers.

use crate::support::scratch::{ROOT, Scratch};
use std::fmt::Write;
use std::fs;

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

#[test]
fn every_case_holds() {
    let scratch = Scratch::new("cases", "2024", "leftmost");
    let (mut main, mut calls) = (include_str!("../cases/driver.rs").to_owned(), Vec::new());
    for path in fs::read_dir(format!("{ROOT}/tests/cases"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let text = path
            .extension()
            .filter(|&extension| extension == "case")
            .map(|_| fs::read_to_string(&path).unwrap());
        for case in text.unwrap_or_default().split("=== ").skip(1) {
            let name = format!("{}_{}", path.file_stem().unwrap().display(), calls.len());
            scratch.write(&format!("src/{name}.rs"), &module(case));
            _ = writeln!(main, "mod {name};");
            calls.push(format!("{name}::run"));
        }
    }
    scratch.write(
        "src/main.rs",
        &format!("{main}const CASES: &[fn()] = &[{}];", calls.join(", ")),
    );
    assert_eq!(scratch.cargo("run"), format!("{} cases\n", calls.len()));
}
