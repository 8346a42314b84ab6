//! Lexers of the size that imported grammars have.

use crate::support::random::Random;
use crate::support::{compile, load, outcome};
use leftmost::__private::parse_tree;
use std::collections::BTreeSet;

#[test]
fn thousands_of_keywords_in_dozens_of_modes_take_few_states() {
    let mut random = Random(1);
    let mut word = || {
        let letters = (0..3 + random.below(20)).map(|_| (b'a' + random.below(26) as u8) as char);
        String::from_iter(letters)
    };
    let words: BTreeSet<String> = (0..3000).map(|_| word()).collect();
    let mut grammar = String::from(
        r#"skip " "; #[priority(-1)] token NAME = r"[\p{L}_][\p{L}\p{Nd}_]*";
        fragment ANY = r"(?s:.)*?";"#,
    );
    for c in 'a'..='z' {
        grammar += &format!("fragment {c} = r\"[{c}{}]\";", c.to_ascii_uppercase());
    }
    let mut names = vec!["NAME".to_owned()];
    for (index, word) in words.iter().enumerate() {
        let body = match index % 2 {
            0 => format!("{word:?}i"),
            _ => word.chars().flat_map(|c| [c, ' ']).collect(),
        };
        grammar += &format!("token K{index} = {body};\n");
        names.push(format!("K{index}"));
    }
    for mode in 0..40 {
        grammar += &format!(
            r#"#[push(m{mode})] token OPEN{mode} = "<{mode}";
            #[mode(m{mode})] token WORD{mode} = r"\p{{L}}+";
            #[mode(m{mode})] #[pop] token CLOSE{mode} = "!" ANY ">";"#
        );
        names.push(format!("OPEN{mode} WORD{mode} CLOSE{mode}"));
    }
    grammar += &format!("pub start ::= ({})*;", names.join(" | "));

    let states = compile(&grammar).parser.unwrap().lexer.dfa.rows.len();
    assert!(states < 400, "{states} states");
    let start = load(&grammar).unwrap();
    let input = String::from_iter(
        words
            .iter()
            .map(|it| format!("{} {it}é ", it.to_uppercase())),
    );
    let tree = parse_tree(&start, &input).unwrap();
    let leaves: Vec<_> = tree.root().children().collect();
    assert_eq!(leaves.len(), 2 * words.len());
    for (index, pair) in leaves.chunks(2).enumerate() {
        assert!(format!("{:?}", pair[0]).starts_with(&format!("K{index}@")));
        assert!(format!("{:?}", pair[1]).starts_with("NAME@"));
    }
    assert_eq!(outcome(&start, "<7é!>x"), r#"(start "<7" "é" "!>" "x")"#);
}

#[test]
fn fragments_that_double_are_refused_quickly() {
    for first in ["\"a\"", "()"] {
        let doubled = |n: usize| format!("fragment F{} = F{n} F{n};", n + 1);
        let fragments = String::from_iter((0..40).map(doubled));
        let grammar =
            format!("fragment F0 = {first}; {fragments} token T = \"x\" F40; pub s ::= T;");
        let diagnostics = compile(&grammar).diagnostics;
        assert!(
            diagnostics
                .iter()
                .any(|it| it.message.contains("too large"))
        );
    }
}

#[test]
fn a_long_chain_of_fragments_overflows_no_stack() {
    let links = || (0..5000).map(|n| format!("fragment F{} = F{n} \"a\";", n + 1));
    for chain in [String::from_iter(links()), String::from_iter(links().rev())] {
        let grammar = format!("fragment F0 = \"a\"; {chain} token T = F5000; pub s ::= T;");
        let diagnostics = compile(&grammar).diagnostics;
        let messages: Vec<_> = diagnostics.iter().map(|it| &it.message).collect();
        assert_eq!(
            messages,
            ["fragments and groups are nested more than 128 deep"]
        );
    }
}
