//! The tokens of `layout` are those of the reference on every path, and recovery keeps its promises among them.

use crate::reference::layout::{DECLARATIONS, Token, text, tokens};
use crate::support::random::Random;
use crate::support::{load, outcome, seeds};
use leftmost::__private::parse_tree;
use leftmost::{Error, Node, Tree};
use leftmost_compiler::model::grammar::KindId;

/// Descent builds a tree, and the tables lex, since there are modes.
mod with_modes {
    leftmost::grammar! {
        include "grammars/layout.bnf";
        #[push(main)] token OPEN = "<";
        #[pop] token CLOSE = ">";
        pub all ::= ("a" | "(" | ")" | OPEN | CLOSE | NEWLINE | INDENT | DEDENT)*;
    }
}

/// Descent runs actions, and the generated lexer stands before the filter.
mod with_actions {
    use super::Token;

    leftmost::grammar! {
        include "grammars/layout.bnf";
        pub all -> Vec<Token> ::= one*;
        one -> Token ::= text:name { Token(text.into(), span.start) };
        name -> &'input str ::= "a" | "(" | ")" | NEWLINE { "NEWLINE" } | INDENT { "INDENT" } | DEDENT { "DEDENT" };
    }
}

mod blocks {
    leftmost::grammar! {
        include "grammars/layout.bnf";
        pub file ::= line*;
        line ::= item+ NEWLINE (INDENT line+ DEDENT)?;
        item ::= "a" | "(" item* ")" | "<" ">";
    }
}

fn texts(count: u64) -> impl Iterator<Item = String> {
    seeds(count).map(|seed| {
        let mut random = Random(seed);
        text(&mut |bound| random.below(bound))
    })
}

/// The tokens of a tree, or the byte of the error. `name` is that of an empty token's kind.
fn leaves<K: Copy>(
    result: Result<Tree<'_, K>, Error>,
    name: impl Fn(K) -> String,
) -> Result<Vec<Token>, usize> {
    let tree = result.map_err(|error| error.span().start)?;
    let token = |leaf: Node<'_, '_, K>| match leaf.text() {
        "" => Token(name(leaf.kind()), leaf.span().start),
        text => Token(text.into(), leaf.span().start),
    };
    Ok(tree
        .root()
        .descendants()
        .filter(|it| it.is_token())
        .map(token)
        .collect())
}

#[test]
fn generated_code_finds_the_tokens_of_the_reference() {
    let mut blocks = 0;
    for input in texts(3000) {
        let wanted = tokens(&input);
        assert_eq!(
            leaves(with_modes::parse_all(&input), |kind| format!("{kind:?}")),
            wanted,
            "{input:?}"
        );
        blocks += wanted
            .iter()
            .flatten()
            .filter(|token| token.0 == "DEDENT")
            .count();
        // The repeats take the tokens past the end of a batch.
        let input = input
            .replace(['<', '>'], "")
            .repeat(input.len() % 8 * 5 + 1);
        let found = with_actions::parse_all(&input).map_err(|error| error.span().start);
        assert_eq!(found, tokens(&input), "{input:?}");
    }
    assert!(blocks > 1000, "only {blocks} blocks were drawn");
}

#[test]
fn the_engines_find_the_tokens_of_the_reference() {
    let rules = r#"#[push(main)] token OPEN = "<"; #[pop] token CLOSE = ">";
        pub all ::= ("a" | "(" | ")" | OPEN | CLOSE | NEWLINE | INDENT | DEDENT)*;"#;
    // A start rule that derives itself sends the whole grammar to Earley's parser.
    for more in ["", "#[general] pub cycle ::= cycle | ();"] {
        let grammar = format!("{DECLARATIONS} {rules} {more}");
        let kinds = crate::support::compile(&grammar).grammar.kinds;
        let name = |kind: u16| kinds[KindId(kind.into())].text.clone();
        let start = load(&grammar).unwrap();
        for input in texts(2000) {
            assert_eq!(
                leaves(parse_tree(&start, &input), name),
                tokens(&input),
                "{input:?}"
            );
        }
    }
}

#[test]
fn recovery_keeps_the_text_and_the_first_error() {
    let rules = r#"pub file ::= line*; item ::= "a" | "(" item* ")" | "<" ">"; line ::= item+ NEWLINE (INDENT line+ DEDENT)?"#;
    let [plain, with_error] = [";", "| error NEWLINE;"]
        .map(|end| load(&format!("{DECLARATIONS} {rules} {end}")).unwrap());
    for input in texts(1000) {
        let generated = blocks::recover_file(&input);
        let places = |errors: &[Error]| errors.iter().map(Error::span).collect::<Vec<_>>();
        assert_eq!(
            places(&generated.errors),
            places(&plain.tree(&input).errors),
            "{input:?}"
        );
        for start in [&plain, &with_error] {
            let recovered = start.tree(&input);
            let tree = recovered
                .value
                .unwrap_or_else(|| panic!("{input:?} has no tree"));
            let first = recovered
                .errors
                .first()
                .map_or(tree.sexp().to_string(), crate::support::describe);
            assert_eq!(first, outcome(start, &input), "{input:?}");
            assert!(recovered.errors.len() <= input.len(), "{input:?}");
            for rule in tree.root().descendants().filter(|node| !node.is_token()) {
                let joined: String = rule
                    .children_with_skips()
                    .map(|child| child.text())
                    .collect();
                assert_eq!(joined, rule.text(), "{input:?}");
            }
        }
    }
}
