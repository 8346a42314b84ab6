//! Reads the notation of yacc and bison.

use crate::model::Comment;
use crate::reading::{Word, comments};
use crate::sources::{FileId, Location, Note};

pub struct File<'a> {
    pub directives: Vec<Directive<'a>>,
    pub rules: Vec<Rule<'a>>,
    pub comments: Vec<Comment>,
}

/// A directive such as `%left '+' '-'`.
pub struct Directive<'a> {
    pub name: Word<'a>,
    pub arguments: Vec<Argument<'a>>,
}

pub enum Argument<'a> {
    /// A name, a character or a string, with its quotes.
    Symbol(Word<'a>),
    Number(&'a str),
    Code(Word<'a>),
    /// A type, or punctuation.
    Other,
}

pub struct Rule<'a> {
    pub name: Word<'a>,
    pub alternatives: Vec<Alternative<'a>>,
    pub place: Location,
}

pub struct Alternative<'a> {
    pub items: Vec<Item<'a>>,
    /// The offset after its colon or bar.
    pub start: usize,
}

pub enum Item<'a> {
    Symbol(Word<'a>),
    Action(Location),
    Prec(Word<'a>),
    /// A predicate, `%dprec` or `%merge`, by which a GLR parser chooses.
    Choice(Location),
    /// A `%empty` or a `%expect`, which adds no symbol.
    Nothing,
}

enum Entry<'a> {
    Rule(Rule<'a>),
    Directive(Directive<'a>),
}

leftmost::grammar! {
    param file: FileId;

    skip r"\s+";
    skip COMMENT = r"//[^\n]*" | BLOCK_COMMENT;
    fragment BLOCK_COMMENT = r"/\*([^*]|\*+[^*/])*\*+/";
    // As grmtools writes it.
    fragment RUST_TYPE = r"\s->([^:{}]|::)+";

    #[label("a name")] token NAME = r"[\p{L}_.][\w.-]*";
    // As in bison, a rule is known by its colon, since the one before it needs no semicolon.
    #[label("a rule")]
    token HEAD = NAME (r"\s|\[[\w.-]+\]|//[^\n]*\n" | BLOCK_COMMENT)* RUST_TYPE? ":";
    #[label("a number")] token NUMBER = r"[0-9]+|0[xX][0-9a-fA-F]+";
    #[label("a character")] token CHAR = r"'([^'\\\n]|\\.)+'|[‘’]([^‘’\\\n]|\\.)+’";
    #[label("a string")] token STRING = r#""([^"\\\n]|\\.)*"|[“”]([^“”\\\n]|\\.)*”"#;
    #[label("a type")] token TAG = r"<" with close_tag;
    #[label("a name in brackets")] token LABEL = r"\[\s*[\w.-]+\s*\]";
    #[label("an action")] token CODE = r"\{" with close_code;
    #[label("a predicate")] token PREDICATE = r"%\?\s*\{" with close_code;
    #[label("`%{`")] token PROLOGUE = r"%\{" with close_prologue;
    #[label("a directive")] token DIRECTIVE = r"%[a-zA-Z][a-zA-Z0-9_-]*";
    #[label("`%%`")] #[contextual] token EPILOGUE = r"%%(?s:.)*";

    pub(self) whole -> File<'input> ::= head:declaration* "%%" body:entry* EPILOGUE? {
        let mut directives: Vec<_> = head.into_iter().flatten().collect();
        let mut rules = Vec::new();
        for entry in body {
            match entry {
                Entry::Rule(rule) => rules.push(rule),
                Entry::Directive(directive) => directives.push(directive),
            }
        }
        File { directives, rules, comments: Vec::new() }
    };

    declaration -> Option<Directive<'input>> ::=
        | directive:directive { Some(directive) }
        | name:@"%expect" NUMBER { Some(Directive { name: Word::new(file, name), arguments: Vec::new() }) }
        | (PROLOGUE | ";" | "%expect-rr" NUMBER) { None };
    directive -> Directive<'input> ::= name:@DIRECTIVE arguments:argument* {
        Directive { name: Word::new(file, name), arguments }
    };
    argument -> Argument<'input> ::=
        | symbol:symbol { Argument::Symbol(symbol) }
        | "_(" alias:@STRING ")" { Argument::Symbol(Word::new(file, alias)) }
        | digits:NUMBER { Argument::Number(digits) }
        | code:@CODE { Argument::Code(Word::new(file, code)) }
        | (TAG | "=" | ",") { Argument::Other };
    symbol -> Word<'input> ::= word:@(NAME | CHAR | STRING) { Word::new(file, word) };

    entry -> Entry<'input> ::=
        | directive:directive ";" { Entry::Directive(directive) }
        | head:@HEAD first:item* rest:further* {
            let length = head.value.find(|c: char| c.is_whitespace() || "[/:".contains(c));
            let text = &head.value[..length.unwrap_or_default()];
            Entry::Rule(Rule {
                name: Word { text, place: file.at(span.start..span.start + text.len()) },
                alternatives: [Alternative { items: first, start: head.span.end }].into_iter().chain(rest.into_iter().flatten()).collect(),
                place: file.at(span),
            })
        };
    further -> Option<Alternative<'input>> ::=
        | "|" items:item* { Some(Alternative { items, start: span.start + 1 }) }
        | ";" { None };
    item -> Item<'input> ::=
        | symbol:symbol LABEL? { Item::Symbol(symbol) }
        | (TAG | "=")? CODE LABEL? { Item::Action(file.at(span)) }
        | "%prec" symbol:symbol { Item::Prec(symbol) }
        | (PREDICATE | "%dprec" NUMBER | "%merge" TAG) { Item::Choice(file.at(span)) }
        | ("%empty" | ("%expect" | "%expect-rr") NUMBER) { Item::Nothing };
}

pub fn parse(text: &str) -> Result<File<'_>, Note> {
    let main = FileId::MAIN;
    let mut file = parse_whole(text, main).map_err(|error| Note::of_syntax(main, &error))?;
    file.comments = comments(&WHOLE, text, SyntaxKind::COMMENT);
    Ok(file)
}

fn close_tag(_: &str, rest: &str) -> Option<usize> {
    let mut depth = 1;
    for (at, c) in rest.char_indices() {
        match c {
            '<' => depth += 1,
            '>' if !rest[..at].ends_with('-') => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}

fn close_code(_: &str, rest: &str) -> Option<usize> {
    let mut depth = 1;
    let closes = |&at: &usize| {
        match rest.as_bytes()[at] {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            _ => {}
        }
        depth == 0
    };
    outside_literals(rest).find(closes).map(|at| at + 1)
}

fn close_prologue(_: &str, rest: &str) -> Option<usize> {
    let closes = |&at: &usize| rest.as_bytes()[at..].starts_with(b"%}");
    outside_literals(rest).find(closes).map(|at| at + 2)
}

/// The offsets in C, or in a language like it, that are in no comment, string or character.
fn outside_literals(code: &str) -> impl Iterator<Item = usize> {
    let bytes = code.as_bytes();
    let mut at = 0;
    std::iter::from_fn(move || {
        loop {
            let rest = bytes.get(at..).filter(|rest| !rest.is_empty())?;
            let length = match rest {
                [b'/', b'/', ..] => code[at..].find('\n')?,
                [b'/', b'*', ..] => code[at + 2..].find("*/")? + 4,
                [b'"' | b'\'', ..] => quoted_length(rest).unwrap_or(1),
                _ => {
                    at += 1;
                    return Some(at - 1);
                }
            };
            at += length;
        }
    })
}

/// A quote with no partner is taken as part of a number or a lifetime.
fn quoted_length(text: &[u8]) -> Option<usize> {
    /// The length of the longest character literal, such as `'\U0001F600'`.
    const LONGEST_CHARACTER: usize = 12;
    let quote = text[0];
    let mut at = 1;
    while quote == b'"' || at < LONGEST_CHARACTER {
        match *text.get(at)? {
            b'\n' => break,
            b'\\' => at += 2,
            byte if byte == quote => return Some(at + 1),
            _ => at += 1,
        }
    }
    None
}
