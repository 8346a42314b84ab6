//! The generated code holds nothing that a person would not have written.

use crate::support::compile;
use proc_macro2::{TokenStream, TokenTree};

/// Between them, they reach each part of the generated lexer and of the descent.
const GRAMMARS: [&str; 7] = [
    include_str!("../grammars/json.bnf"),
    include_str!("../grammars/lua.bnf"),
    // Tokens with no name.
    r#"pub s ::= (r"[a-c]+" | r"[d-f]x" | "non-sealed" | "0x" | "→" | "do" | "DO" | "(" error ")")*;"#,
    // Actions and levels.
    r#"token NUM = r"[0-9]+";
    pub e -> u32 ::= #[left(1)] a:e "+" b:e { a + b } | #[left(2)] a:e "*" b:e { a * b } | n:NUM { n.parse()? };"#,
    // Scans ahead, with soft and contextual tokens.
    r##"#![ordered] #![soft] skip " "; token ID = r"[a-z]+"; #[contextual] token RAW = r"#[a-z]*";
    pub s ::= "let" ID | ID* RAW | ID* "!";"##,
    // Modes.
    r#"#[push(text)] token OPEN = "<"; #[mode(text)] #[pop] token CLOSE = ">"; #[mode(text)] token TEXT = r"[^>]+";
    pub s ::= (OPEN TEXT CLOSE)*;"#,
    // The user's own lexer.
    r#"extern Token = lex; token NUM -> u32 = Token::Num(n) { n }; token "," = Token::Comma;
    pub s -> Vec<u32> ::= NUM ++ ",";"#,
];

/// Runs of tokens that no expansion may hold.
const BLEMISHES: [&str; 13] = [
    r"'\u{ff}'",
    r"= '\0' ; let",
    "match 0",
    "{ true =>",
    "match production { _ =>",
    "| | false",
    "| | true",
    "false |",
    "< = 0 =>",
    "& ! 0x0",
    "0x0 |",
    "! ( p . has",
    "let mut at ; at = p . at ; at",
];

/// Appends the tokens with a space after each, but no strings, which hold the grammar's own text.
fn spell(tokens: TokenStream, text: &mut String) {
    for token in tokens {
        match token {
            TokenTree::Group(group) => {
                let brackets = proc_macro2::Group::new(group.delimiter(), TokenStream::new());
                let brackets = brackets.to_string().replace(' ', "");
                let (open, close) = brackets.split_at(brackets.len() / 2);
                *text += &format!("{open} ");
                spell(group.stream(), text);
                *text += &format!("{close} ");
            }
            TokenTree::Literal(string) if string.to_string().ends_with('"') => {}
            other => *text += &format!("{other} "),
        }
    }
}

fn expansion(grammar: &str) -> String {
    let compilation = compile(grammar);
    assert!(
        compilation.parser.is_some(),
        "{:?}",
        compilation.diagnostics
    );
    let mut text = String::new();
    spell(
        leftmost_compiler::emit(&compilation, "leftmost".parse().unwrap()),
        &mut text,
    );
    text.replace("= >", "=>")
}

#[test]
fn expansions_have_no_blemish() {
    for grammar in GRAMMARS {
        let code = expansion(grammar);
        for blemish in BLEMISHES {
            assert!(
                !code.contains(&format!(" {blemish} ")),
                "`{blemish}` from {grammar}"
            );
        }
        let is_only_numbered = |word: &&str| {
            let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
            stem != *word && stem.trim_end_matches('_').eq_ignore_ascii_case("token")
        };
        assert_eq!(
            code.split(' ').find(is_only_numbered),
            None,
            "from {grammar}"
        );
    }
}

#[test]
fn unnamed_tokens_are_named_after_their_text_or_their_rule() {
    let code = expansion(GRAMMARS[2]);
    for name in [
        "END_OF_INPUT",
        "REGEX_IN_S",
        "NON_MINUS_SEALED",
        "TEXT_0X",
        "U2192",
        "ERROR_IN_S",
    ] {
        assert!(code.contains(&format!("{name} ")), "{name} in {code}");
    }
}
