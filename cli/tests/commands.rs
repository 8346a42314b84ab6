//! The command, run as a user runs it. `LEFTMOST_UPDATE=1 cargo test` writes its output into the Markdown files.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

/// What the shell command prints on both streams, and its exit code unless that is 0.
fn shell(command: &str) -> String {
    let folder = Path::new(env!("CARGO_BIN_EXE_leftmost")).parent().unwrap();
    let output = Command::new("sh")
        .args(["-c", &format!("exec 2>&1; {command}")])
        .env(
            "PATH",
            format!("{}:{}", folder.display(), std::env::var("PATH").unwrap()),
        )
        .env_remove("CLICOLOR_FORCE")
        .current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/files"))
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    let lines: String = text
        .trim_end()
        .lines()
        .map(|line| format!("{}\n", line.trim_end()))
        .collect();
    if output.status.success() {
        lines
    } else {
        format!("{lines}[exit {}]\n", output.status.code().unwrap())
    }
}

fn saved(name: &str, text: &str) -> String {
    let path = format!("{}/{name}", env!("CARGO_TARGET_TMPDIR"));
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn console_blocks_show_the_real_output() {
    for page in [
        "../README.md",
        "../docs/cli.md",
        "../docs/conflicts.md",
        "../docs/migrating.md",
        "../docs/parsing.md",
        "../docs/trees.md",
        "tests/antlr.md",
        "tests/formats.md",
        "tests/snapshots.md",
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(page);
        let written = fs::read_to_string(&path).unwrap();
        let mut real = String::new();
        let mut is_console = false;
        for line in written.lines() {
            if line.starts_with("```") {
                is_console = line == "```console";
            }
            match line.strip_prefix("$ ").filter(|_| is_console) {
                Some(command) => real += &format!("{line}\n{}", shell(command)),
                None if is_console && line != "```console" => {}
                None => real += &format!("{line}\n"),
            }
        }
        match std::env::var_os("LEFTMOST_UPDATE") {
            Some(_) => fs::write(path, real).unwrap(),
            None => pretty_assertions::assert_eq!(written, real, "in {page}"),
        }
    }
}

leftmost::grammar! {
    skip r" +";
    token ID = r"[a-z]+";
    #[contextual] token ASYNC = "async";

    pub block ::= (stmt ";")* stmt?;
    stmt ::= ASYNC? "{" block "}" | ID "=" value | #[greedy] "if" value stmt ("else" stmt)? | "pass" list<ID>;
    value ::= #[nonassoc(1)] value "<" value | #[left(2)] value "+" value | #[prefix(0)] "!" value | ID | list<value>;
    list<X> ::= "[" (X ++ "," ","?)? "]";
}

/// Random sentences, and each with one word left out.
fn inputs() -> Vec<String> {
    let damage = |(number, sentence): (usize, String)| {
        let mut words: Vec<&str> = sentence.split(' ').collect();
        words.remove(number % words.len());
        [words.join(" "), sentence]
    };
    let chains = ["a = b < c < d", "a = !b < c < d", "a = b < !c + d < e"].map(str::to_owned);
    BLOCK
        .generate(1, 16)
        .take(60)
        .enumerate()
        .flat_map(damage)
        .chain(chains)
        .collect()
}

#[test]
fn the_command_and_the_macro_give_the_same_trees_and_errors() {
    for input in inputs() {
        let wanted = match parse_block(&input) {
            Ok(tree) => format!("{}\n", tree.sexp()),
            Err(error) => format!("{}\n[exit 1]\n", error.report("<stdin>", &input)),
        };
        let wanted: String = wanted
            .lines()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect();
        assert_eq!(
            shell(&format!(
                "printf %s '{input}' | leftmost parse ../commands.rs --show sexp"
            )),
            wanted
        );
    }
}

#[test]
fn the_rewritten_grammar_and_its_trace_have_the_same_language() {
    let rewritten = saved(
        "rewritten.bnf",
        &shell("leftmost explain ../commands.rs --rewritten"),
    );
    for input in inputs() {
        let is_valid = parse_block(&input).is_ok();
        assert_eq!(
            shell(&format!(
                "printf %s '{input}' | leftmost parse '{rewritten}' --show count"
            )) == "1\n",
            is_valid,
            "{input}"
        );
        assert_eq!(
            shell(&format!(
                "printf %s '{input}' | leftmost parse ../commands.rs --show trace"
            ))
            .contains("| accept"),
            is_valid,
            "{input}"
        );
    }
}

#[test]
fn a_grammar_from_a_regex_can_be_run() {
    let grammar = saved("abb.bnf", &shell("leftmost from-regex '(a|b)*abb'"));
    assert_eq!(
        shell(&format!(
            "echo babb | leftmost parse '{grammar}' --show count"
        )),
        "1\n"
    );
    assert!(shell(&format!("echo abab | leftmost parse '{grammar}'")).ends_with("[exit 1]\n"));
}
