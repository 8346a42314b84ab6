//! The lexer against the engine of the `regex` crate, which is also the judge of anchors.
//!
//! The input is four lines and then a text. The first two are the regexes of the tokens `A` and `B`. The third and the
//! fourth are lookaheads for the start and the end of `A`: `&` or `!` and a regex, or anything else for none. If the third
//! starts with `<`, `A` has `#[after(B)]`.

#![no_main]

use leftmost::__private::inspect::lexemes;
use leftmost_compiler::input::syntax::Pattern;
use regex_automata::nfa::thompson::{self, pikevm::PikeVM};
use regex_automata::{Anchored, Input, MatchKind};
use std::ops::Range;

struct Regex(PikeVM);

impl Regex {
    fn new(regex: &str) -> Option<Self> {
        let built = PikeVM::builder()
            .configure(PikeVM::config().match_kind(MatchKind::All))
            .thompson(thompson::Config::new().nfa_size_limit(Some(1 << 20)))
            .build(regex);
        built.ok().map(Self)
    }

    /// The end of the longest match at the start of `within`. Anchors see all of the text.
    fn longest(&self, text: &str, within: Range<usize>) -> Option<usize> {
        let input = Input::new(text).range(within).anchored(Anchored::Yes);
        Some(self.0.find(&mut self.0.create_cache(), input)?.end())
    }
}

struct Lookahead<'a> {
    sign: &'a str,
    regex: &'a str,
}

impl<'a> Lookahead<'a> {
    fn of(line: &'a str) -> Self {
        match line.split_at_checked(1) {
            Some((sign @ ("&" | "!"), regex)) => Self { sign, regex },
            _ => Self {
                sign: "&",
                regex: "",
            },
        }
    }

    fn spell(&self) -> String {
        match (self.sign, self.regex) {
            ("&", "") => String::new(),
            (sign, regex) => format!("{sign}{}", Pattern::Regex(regex.to_owned())),
        }
    }
}

/// A lazy repeat ends its token as soon as it can, for which `regex` has no counterpart.
fn is_lazy(regex: &str) -> bool {
    ["*?", "+?", "??", "}?", "U", "x"]
        .iter()
        .any(|mark| regex.contains(mark))
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let [first, second, before, behind, text] = input.splitn(5, '\n').collect::<Vec<_>>()[..]
    else {
        return;
    };
    if first == second || is_lazy(first) || is_lazy(second) || text.len() > 200 {
        return;
    }
    let has_after = before.starts_with('<');
    let after = if has_after { "#[after(B)]" } else { "" };
    let lookaheads = [&before[usize::from(has_after)..], behind].map(Lookahead::of);
    let [opening, closing] = lookaheads.each_ref().map(Lookahead::spell);
    let [a, b] = [first, second].map(|regex| Pattern::Regex(regex.to_owned()));
    let grammar = format!(
        "#[priority(1)] {after} token A = {opening} {a} {closing}; token B = {b}; pub s ::= (A | B)*;"
    );
    let Ok(tokens) = grammar.parse() else {
        return;
    };
    leftmost_fuzz::with_start(leftmost_compiler::compile(tokens), |start| {
        let regexes = [first, second, lookaheads[0].regex, lookaheads[1].regex];
        let [Some(a), Some(b), Some(opening), Some(closing)] = regexes.map(Regex::new) else {
            return;
        };
        let whole = text;
        let text = whole.strip_prefix('\u{feff}').unwrap_or(whole);
        let mark = whole.len() - text.len();
        let holds = |regex: &Regex, lookahead: &Lookahead<'_>, at: usize| {
            regex.longest(text, at..text.len()).is_some() == (lookahead.sign == "&")
        };
        let mut at = 0;
        let mut is_after_b = false;
        for lexeme in lexemes(&start, whole) {
            let token = |end: usize| {
                let is_a = (is_after_b || !has_after)
                    && a.longest(text, at..end) == Some(end)
                    && holds(&opening, &lookaheads[0], at)
                    && holds(&closing, &lookaheads[1], end);
                [is_a, b.longest(text, at..end) == Some(end)]
                    .iter()
                    .position(|&matches| matches)
            };
            let mut ends = (at + 1..=text.len())
                .rev()
                .filter(|&end| text.is_char_boundary(end));
            let wanted = ends.find_map(|end| Some((token(end)?, end)));
            // The tokens of a grammar are numbered from 2.
            let token = lexeme.token.index().checked_sub(2);
            let found = token.map(|token| (token, lexeme.span.end - mark));
            assert_eq!((lexeme.span.start - mark, found), (at, wanted));
            at = lexeme.span.end - mark;
            is_after_b = token == Some(1);
        }
    });
});
