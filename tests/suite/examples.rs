//! Runs the programs in `examples/` as their first lines say.

use crate::support::scratch::ROOT;
use std::process::Command;

/// Standard output, or with the exit code 1 standard error.
fn run(example: &str, argument: &str) -> Result<String, String> {
    let command = [
        "run",
        "--quiet",
        "--profile",
        "test",
        "--example",
        example,
        "--",
        argument,
    ];
    let output = Command::new(env!("CARGO"))
        .args(command)
        .current_dir(ROOT)
        .output()
        .unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    match output.status.code() {
        Some(0) => Ok(stdout),
        Some(1) => Err(stderr),
        code => panic!("{example} ended with {code:?}: {stderr}"),
    }
}

fn file(name: &str, content: &[u8]) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, content).unwrap();
    path
}

#[track_caller]
fn fails_with(result: Result<String, String>, wanted: &str) {
    assert!(
        result
            .as_ref()
            .is_err_and(|message| message.contains(wanted)),
        "{result:?}"
    );
}

#[test]
fn calc() {
    assert_eq!(run("calc", "1 + 2 * 3 - 4").unwrap(), "3\n");
    fails_with(run("calc", "1 + (2"), "this is not closed");
    fails_with(run("calc", "1 / 0"), "division by zero");
    fails_with(run("calc", &"(".repeat(100_000)), "nested too deeply");
}

#[test]
fn json() {
    assert_eq!(
        run("json", &file("good.json", br#"{"a\u00e9": [1, null]}"#)).unwrap(),
        "4 values in 22 bytes\n"
    );
    fails_with(
        run("json", &file("bad.json", b"[1,\n]")),
        "expected a value, found \"]\"",
    );
    fails_with(run("json", &file("latin.json", b"\"\xE9\"")), "UTF-8");
    fails_with(run("json", "missing.json"), "cannot read missing.json");
}

#[test]
fn lua() {
    assert_eq!(
        run("lua", "tests/grammars").unwrap(),
        "1 checked, 0 failed\n"
    );
    assert!(
        run(
            "lua",
            &file(
                "long.lua",
                b"#!/bin/lua\nx = [=====[ ]] ]=====] --[===[ \xE9\n ]===]"
            )
        )
        .is_ok()
    );
    fails_with(
        run("lua", &file("bad.lua", b"#!/bin/lua\nif x y = 1 end")),
        "bad.lua:2:6",
    );
}

#[test]
fn xml() {
    let check = |name, text: &str| run("xml", &file(name, text.as_bytes()));
    let good = "<?xml version='1.0'?><!DOCTYPE a [<!ENTITY e '<!-- ]>'>]>\n\
                <a b = '/>'>it's \"b = 1\" ]] &e;<![CDATA[<c>]]><c/></a >";
    assert_eq!(check("good.xml", good).unwrap(), "2 elements\n");
    fails_with(check("end.xml", "<a><b></a>"), "`<b>` is closed by `</a>`");
    fails_with(check("twice.xml", "<a b='' b=''/>"), "`b` is given twice");
    fails_with(check("gap.xml", "<a b=''c=''/>"), "gap.xml:1:8");
}

#[test]
fn sql() {
    let tree = run("sql", "SELECT t.*, t.a b FROM t WHERE a NOT IN (1)").unwrap();
    assert!(
        tree.contains(r#"(column "t" "." "*") "," (column (expr "t" "." "a") (alias "b"))"#),
        "{tree}"
    );
    fails_with(
        run("sql", "select a from t where"),
        "expected an expression",
    );
}

#[test]
fn declarators() {
    let english = "handlers: array of 4 pointer to function (pointer to char, int) returning int\n";
    assert_eq!(
        run("declarators", "int (*handlers[4])(char *, int)").unwrap(),
        english
    );
}

#[test]
fn interpreter() {
    assert_eq!(
        run(
            "interpreter",
            "let n = 3; while n > 0 { print 6 / n; n = n - 1; }"
        )
        .unwrap(),
        "2\n3\n6\n"
    );
    fails_with(
        run("interpreter", "let a = 0;\nprint 1 / a;"),
        "cannot compute 1 / 0, on line 2 at bytes 19..20",
    );
}

#[test]
fn indentation() {
    assert_eq!(
        run("indentation", "a:\n  b:\n    c = 1\n\n  d = 2\ne = 3").unwrap(),
        "a.b.c = 1\na.d = 2\ne = 3\n"
    );
    fails_with(run("indentation", "a:\nb = 1"), "expected an indented line");
    fails_with(run("indentation", "a:\n    b = 1\n  c = 2"), "settings:3:3");
}
