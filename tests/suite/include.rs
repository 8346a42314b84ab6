//! `include` and `#[cfg]`, in crates that Cargo builds.

use crate::support::scratch::Scratch;

const TOKENS: &str = "skip r\"\\s+\";\n/// Digits.\ntoken NUM = r#\"[0-9]+\"#; /* a /* b */ */\n";

fn utf16_with_crlf(text: &str) -> Vec<u8> {
    let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn files_are_found_once_and_watched() {
    let scratch = Scratch::new("included", "2021", "leftmost");
    scratch.extend_manifest("[features]\nminus = []");
    scratch.write("grammar/shared/tokens.bnf", utf16_with_crlf(TOKENS));
    scratch.write(
        "grammar/sum.bnf",
        r#"// Lines that end in CR alone.
        include "shared/tokens.bnf";
        include "./../grammar/number.bnf";
        pub sum -> f64 ::=
            | a:sum "+" b:number { a + b * scale }
            | #[cfg(feature = "minus")] a:sum "-" b:number { a - b }
            | number;"#
            .replace('\n', "\r"),
    );
    let number = |action: &str| {
        let rule =
            format!(r#"include "shared/tokens.bnf"; number -> f64 ::= n:NUM {{ {action} }};"#);
        scratch.write("grammar/number.bnf", rule);
    };
    scratch.write(
        "src/main.rs",
        r#"leftmost::grammar! { param scale: f64; include "grammar/sum.bnf"; }
        fn main() { print!("{:?}", ["1 + 2", "5 - 1"].map(|text| parse_sum(text, 10.0).ok())); }"#,
    );
    number("n.parse()?");
    assert_eq!(scratch.cargo("run"), "[Some(21.0), None]");
    number(
        r#"let text: &'input str = n;
        macro_rules! sum { ($($x:expr),*) => { 0. $(+ $x)* } }
        let _ = ('\'', b'"', br"\", c"", 1..2, (0, (1, 2)).1.0, 1.max(2), span);
        'done: { break 'done sum!(text.parse::<f64>()?, 2.5e-1, 1E+0) }"#,
    );
    assert_eq!(scratch.cargo("run"), "[Some(34.75), None]");
    assert_eq!(
        scratch.cargo("run --features minus"),
        "[Some(34.75), Some(4.0)]"
    );
}

#[test]
fn errors_name_the_file_the_line_and_the_text() {
    let scratch = Scratch::new("included-errors", "2024", "leftmost");
    let mut main = String::new();
    let mut grammar = |name: &str, text: &[u8]| {
        scratch.write(&format!("src/{name}.bnf"), text);
        main += &format!("mod {name} {{ leftmost::grammar! {{ include \"src/{name}.bnf\"; }} }}\n");
    };
    grammar("unknown", "// é\n\tpub s ::= \"é\" nothing;".as_bytes());
    grammar("conflict", b"pub s ::= e;\ne ::= e \"+\" e\n  | \"1\";");
    grammar(
        "action",
        b"pub s -> u8 ::=\n\"a\" { 1 }\n| \"b\" { \"two\" };",
    );
    grammar("curly", "pub s ::= “a”;".as_bytes());
    grammar("escape", br#"pub s ::= "\d";"#);
    grammar("open", b"pub s ::= (\"a\";");
    grammar("control", b"pub s ::= \x1b[2J;");
    grammar("latin", b"\npub s ::= \"\xE9\";");
    grammar("missing", br#"include "gone.bnf";"#);
    grammar("folder", br#"include ".";"#);
    grammar("foreign", br#"include "a.y";"#);
    grammar("circle", br#"include "round.bnf"; pub s ::= "a";"#);
    grammar("unused", b"pub s ::= \"a\";\nt ::= \"b\";");
    scratch.write("src/round.bnf", r#"include "circle.bnf";"#);
    scratch.write("src/a.y", "%%\ns: 'a';");
    scratch.write("src/lib.rs", &main);
    let errors = scratch.cargo_errors("check");
    let lines: Vec<&str> = errors.lines().map(str::trim).collect();
    let errors = lines.join("\n");
    for wanted in [
        "named `nothing`\n--> src/unknown.bnf:2:16\n2 |     pub s ::= \"é\" nothing;\n|                   ^^^^^^^\n",
        "--> src/conflict.bnf:2:7\n2 | e ::= e \"+\" e\n|       ^^^^^^^\n",
        "expected `u8`, found `&str`",
        "originates in the macro `line_3_of_action_bnf`",
        "typographic quote, perhaps pasted from a document: write `\"`\n--> src/curly.bnf:1:11\n",
        "a regex is written r\"...\"\n--> src/escape.bnf:1:11\n",
        "this `(` is never closed\n--> src/open.bnf:1:11\n",
        "1 | pub s ::= \\u{1b}[2J;\n",
        "src/latin.bnf is not UTF-8 or UTF-16",
        "(byte 0xE9 on line 2)",
        "cannot read src/gone.bnf",
        "src is not a file\n--> src/folder.bnf:1:9\n",
        "include what `leftmost import` prints",
        "circle: src/circle.bnf -> src/round.bnf -> src/circle.bnf\n--> src/round.bnf:1:9\n",
        "no start rule leads to it\n--> src/unused.bnf:2:1\n",
    ] {
        assert!(errors.contains(wanted), "{wanted}\nis not in\n{errors}");
    }
    assert!(errors.contains("due to 12 previous errors"), "{errors}");
}
