//! The lexer against the `regex` crate. The input is two regexes, a line each, and then a text.

#![no_main]

use leftmost::__private::inspect::lexemes;
use leftmost_compiler::input::syntax::Pattern;
use regex::RegexBuilder;

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [first, second, text] = input.splitn(3, '\n').collect::<Vec<_>>()[..] else {
        return;
    };
    // A lazy repeat ends its token as soon as it can, for which `regex` has no counterpart.
    let is_lazy = |regex: &str| {
        ["*?", "+?", "??", "}?", "U", "x"]
            .iter()
            .any(|mark| regex.contains(mark))
    };
    if first == second
        || is_lazy(first)
        || is_lazy(second)
        || text.len() > 200
        || text.starts_with('\u{feff}')
    {
        return;
    }
    let [a, b] = [first, second].map(|regex| Pattern::Regex(regex.to_owned()));
    let Ok(tokens) =
        format!("#[priority(1)] token A = {a}; token B = {b}; pub s ::= (A | B)*;").parse()
    else {
        return;
    };
    leftmost_fuzz::with_start(leftmost_compiler::compile(tokens), |start| {
        let whole = |regex| {
            RegexBuilder::new(&format!("^(?:{regex})$"))
                .size_limit(1 << 20)
                .build()
        };
        let [Ok(a), Ok(b)] = [first, second].map(whole) else {
            return;
        };
        let mut at = 0;
        for lexeme in lexemes(&start, text) {
            let ends = (at + 1..=text.len())
                .rev()
                .filter(|&end| text.is_char_boundary(end));
            let token = |end: usize| {
                [&a, &b]
                    .iter()
                    .position(|regex| regex.is_match(&text[at..end]))
            };
            // The tokens of a grammar are numbered from 2.
            let found = lexeme
                .token
                .index()
                .checked_sub(2)
                .map(|token| (token, lexeme.span.end));
            assert_eq!(
                (lexeme.span.start, found),
                (at, ends.filter_map(|end| Some((token(end)?, end))).next())
            );
            at = lexeme.span.end;
        }
    });
});
