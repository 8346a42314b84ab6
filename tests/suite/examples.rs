//! Runs the programs in `examples/` as their first lines say.

use crate::support::scratch::ROOT;
use std::io::Write;
use std::process::{Command, Output, Stdio};

/// Runs an example with `input` on its standard input.
pub fn output(example: &str, arguments: &[&str], input: &[u8]) -> Output {
    let mut child = Command::new(env!("CARGO"))
        .args(["run", "--quiet", "--profile", "test", "--example", example])
        .arg("--")
        .args(arguments)
        .current_dir(ROOT)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    std::thread::scope(|scope| {
        // A program that meets an error need not read the rest.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    })
}

fn run(example: &str, argument: &str) -> Result<String, String> {
    feed(example, &[argument], b"")
}

/// Standard output, or with the exit code 1 standard error.
fn feed(example: &str, arguments: &[&str], input: &[u8]) -> Result<String, String> {
    let output = output(example, arguments, input);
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
fn the_interpreter_reads_more_lines_while_a_statement_is_open() {
    let lines = "let n = 2;\nwhile n > 0 { // }\n\n  print\n n; n = n - 1;\n}\nprint );\nprint n + 7;\nprint (1\n";
    let output = output("interpreter", &[], lines.as_bytes());
    assert_eq!(output.stdout, b"2\n1\n7\n");
    let errors = String::from_utf8(output.stderr).unwrap();
    assert_eq!(errors.matches("error:").count(), 2, "{errors}");
    assert!(errors.contains("found \")\"") && errors.contains("this is not closed"));
    assert_eq!(output.status.code(), Some(1));
}

const STATEMENTS: &str = "INSERT INTO \"é t\" VALUES(1.5e+3,'it''s; 🦀\n', NULL),(-2,X'0a',char(10));
/* a; b */ CREATE TABLE t(a /* ; */, [b; c] DEFAULT 'x; y'); -- insert into u values (1);
CREATE TRIGGER g AFTER INSERT ON t BEGIN INSERT INTO u VALUES(CASE 1 WHEN 1 THEN 2 END); SELECT 1; END;
insert into insert_(a, b) values(1, 2);
";

#[test]
fn the_dump_reader_gives_the_same_wherever_its_buffer_ends() {
    let dump = STATEMENTS.repeat(300) + "-- the end";
    for piece in ["1", "7", "311", "65536"] {
        let counts = feed("dump", &[piece], dump.as_bytes()).unwrap();
        let (counts, held) = counts.rsplit_once("held ").unwrap();
        assert_eq!(counts, "600 \"é t\"\n300 insert_\n1200 statements; ");
        let held: usize = held.split(' ').next().unwrap().parse().unwrap();
        assert!(held < 300 + piece.parse::<usize>().unwrap(), "{held}");
    }
}

#[test]
fn the_dump_reader_says_where_a_dump_is_broken() {
    let after_others = |last: &[u8]| {
        feed(
            "dump",
            &["50"],
            &[STATEMENTS.repeat(9).as_bytes(), last].concat(),
        )
    };
    fails_with(
        after_others(b"\nINSERT INTO t VALUES(1 2);\nCOMMIT;"),
        "line 47: expected",
    );
    fails_with(
        after_others(b"INSERT INTO t VALUES(1"),
        "found end of input",
    );
    fails_with(
        after_others(b"INSERT INTO t VALUES('a\nb"),
        "line 46: `'` is not closed",
    );
    fails_with(
        after_others(b"INSERT INTO t\nVALUES('\xE9');"),
        "line 47: the text is not UTF-8",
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

#[test]
fn python() {
    let path = file(
        "good.py",
        b"@d\ndef f(a):\n    match a:\n        case [_, b]: return g(b,\n1)\n# end\n",
    );
    assert_eq!(
        feed("python", &["--spans", &path], b"")
            .unwrap()
            .replace(&path, ""),
        " FunctionDef 3 61\n Match 17 61\n Call 54 61\n"
    );
    let errors = run(
        "python",
        &file("bad.py", b"x = f(a\nif y:\n    z = 2\nw = 3"),
    )
    .unwrap_err();
    assert!(
        errors.starts_with("error: missing `)`") && errors.matches("error: ").count() == 1,
        "{errors}"
    );
}

#[test]
fn javascript() {
    let path = file("good.mjs", b"[a, {b}] = c\n/ d / 2\nawait (e => `${/f/}`)");
    let spans = feed("javascript", &["--spans", &path], b"").unwrap();
    assert_eq!(
        spans
            .replace(&path, "")
            .lines()
            .map(str::trim)
            .collect::<Vec<_>>(),
        [
            "ExpressionStatement 0 20",
            "ArrayPattern 0 8",
            "ObjectPattern 4 7",
            "ExpressionStatement 21 42",
            "ArrowFunctionExpression 28 41",
            "TemplateLiteral 33 41",
            "RegExpLiteral 36 39",
        ]
    );
    fails_with(
        run("javascript", &file("bad.js", b"let a = 1 b")),
        "line break",
    );
}

#[test]
fn java() {
    let class = |body: &str| format!("class A {{ void f() {{ {body} }} }}");
    let good = "List<List<T>> to = (T) x -> a[i >> 1]; if (a) if (b) f(); else g();";
    assert_eq!(
        run("java", &file("Good.java", class(good).as_bytes())).unwrap(),
        ""
    );
    fails_with(
        run("java", &file("Bad.java", class("f(1 g();").as_bytes())),
        "Bad.java:1:",
    );
}
