//! The tokens of `layout` are those of the reference. The bytes choose the pieces of a text.

#![no_main]

use leftmost_fuzz::numbers;
use leftmost_fuzz::reference::layout::{Token, text, tokens};

leftmost::grammar! {
    include "../tests/grammars/layout.bnf";
    #[push(main)] token OPEN = "<";
    #[pop] token CLOSE = ">";

    pub all -> Vec<Token> ::= one*;
    one -> Token ::=
        | text:("a" | "(" | ")" | OPEN | CLOSE) { Token(text.into(), span.start) }
        | NEWLINE { Token("NEWLINE".into(), span.start) }
        | INDENT { Token("INDENT".into(), span.start) }
        | DEDENT { Token("DEDENT".into(), span.start) };
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let input = text(&mut numbers(bytes));
    let found = parse_all(&input).map_err(|error| error.span().start);
    assert_eq!(found, tokens(&input));
});
