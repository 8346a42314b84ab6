//! What lookaheads, anchors and `#[after]` cost, and the texts that are made up for such tokens.

use crate::support::{compile, load, outcome};

#[test]
fn a_lookahead_that_ends_inside_its_token_leaves_only_states() {
    let lexer = |comment: &str| {
        let grammar = format!(r#"skip "/*" {comment}; pub s ::= "/" "*";"#);
        compile(&grammar).parser.unwrap().lexer.dfa
    };
    let looking = lexer(r#"(!"*/" r"(?s:.)")* "*/""#);
    assert!(!looking.looks_around());
    assert_eq!(
        looking.rows.len(),
        lexer(r#"r"([^*]|\*+[^*/])*\*+/""#).rows.len()
    );
}

#[test]
fn a_sample_is_its_token_with_no_text_around_it_where_one_is() {
    let compilation = compile(
        r#"token A = "a" &"(" | "aa"; token B = r"\Bb|bb"; token C = "c" &"("; pub s ::= A B C;"#,
    );
    let samples = compilation.parser.unwrap().lexer.samples;
    assert_eq!(Vec::from_iter(samples.iter().flatten()), ["aa", "bb", "c"]);
}

#[test]
fn generated_sentences_give_each_token_the_surroundings_that_it_needs() {
    let grammar = r##"
        skip r"[ \n]";
        token CALLEE = r"[a-z]+" &"(";
        token NAME = r"[a-z]+" !r"[a-z(]";
        token HEADING = r"(?m)^#[a-z]+$";
        #[after(NAME)] token UNIT = r"%[a-z]\b";
        pub s ::= NAME NAME UNIT HEADING CALLEE "(" NAME ")";
    "##;
    let start = load(grammar).unwrap();
    let sentences = std::collections::BTreeSet::from_iter(start.generate(1, 20).take(10));
    assert_eq!(sentences.len(), 10);
    for sentence in sentences {
        assert!(
            outcome(&start, &sentence).starts_with("(s "),
            "{sentence:?}"
        );
    }
}

#[test]
fn too_many_open_lookaheads_and_cases_of_after_are_errors() {
    let first_message = |grammar: String| {
        compile(&grammar)
            .diagnostics
            .iter()
            .next()
            .map(|it| it.message.clone())
    };
    let all_but = |count: usize| {
        let words = Vec::from_iter((0..count).map(|number| format!("\"w{number};\"")));
        format!(
            r#"token A = !({}) r"\w+;"; pub s ::= A;"#,
            words.join(" | ")
        )
    };
    assert_eq!(first_message(all_but(1000)), None);
    assert!(
        first_message(all_but(1001))
            .unwrap()
            .starts_with("the automaton for `A` is too large")
    );

    let pairs = |count: usize| {
        let tokens = (0..count).map(|number| {
            format!("#[allow(unused)] #[after(\"a{number}\")] token B{number} = \"b\";")
        });
        String::from_iter(tokens) + "pub s ::= B0;"
    };
    assert_eq!(first_message(pairs(255)), None);
    assert!(
        first_message(pairs(256))
            .unwrap()
            .contains("more than 256 cases")
    );
}
