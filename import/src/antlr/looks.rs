//! Reads a predicate that is a plain look at the next tokens or characters, in any of ANTLR's target languages.

use super::ast::{END_OF_INPUT, Look, Seen};
use crate::extended::spelling::unescaped;
use crate::reading::inside;

enum Operand {
    /// The token or character so far ahead.
    Ahead(usize),
    Known(Seen),
}

leftmost::grammar! {
    #![max_depth(50)]

    skip r"\s+";

    fragment MEMBER = "." | "->" | "::";
    fragment INPUT = r"\$?_?input|(Input|Token)Stream|[gG]et(Input|Token)Stream\(\)";
    fragment TYPE = MEMBER r"getType\(\)|GetTokenType\(\)|[tT]ype";

    fragment CALL = (r"\$?\w+" MEMBER)? INPUT MEMBER r"L[AT]\( *[0-9]+ *\)";

    token AHEAD = CALL TYPE?;
    token TEXT_AHEAD = CALL MEMBER r"[gG]etText\(\)|[tT]ext";
    token EQUALS = r"\.[eE]quals\(";
    token STRING = r#"'([^'\\]|\\[nrt\\'"])+'|"([^"\\]|\\[nrt\\'"])+""#;
    token NAME = r"[A-Za-z_]\w*" ++ MEMBER;
    token NUMBER = r"-?[0-9]+";

    pub(self) any -> Option<Look> ::= looks:all ++ ("||" | "or") { joined(looks, Look::Any) };
    all -> Option<Look> ::= looks:unary ++ ("&&" | "and") { joined(looks, Look::All) };
    unary -> Option<Look> ::=
        | "not" look:unary { look.map(negated) }
        | "!" look:closed { look.map(negated) }
        | closed
        | call:TEXT_AHEAD is_equal:sign text:STRING { has_text(call, text, is_equal) }
        | left:operand is_equal:sign right:operand { compared(left, right, is_equal) };
    closed -> Option<Look> ::=
        | "(" any ")"
        | call:TEXT_AHEAD EQUALS text:STRING ")" { has_text(call, text, true) }
        | text:STRING EQUALS call:TEXT_AHEAD ")" { has_text(call, text, true) };
    sign -> bool ::= ("==" | "===") { true } | ("!=" | "!==") { false };
    operand -> Option<Operand> ::=
        | call:AHEAD { distance(call).map(Operand::Ahead) }
        | text:(STRING | "ord" "(" STRING ")") { unquoted(text).parse().ok().map(Seen::Char).map(Operand::Known) }
        | digits:NUMBER { code(digits).map(Operand::Known) }
        | path:NAME { Some(Operand::Known(constant(path))) };
}

/// What the code of a predicate, without its braces, asks. `None` if it does more than look.
pub fn read(code: &str) -> Option<Look> {
    parse_any(code).ok()?
}

fn joined(looks: Vec<Option<Look>>, join: fn(Vec<Look>) -> Look) -> Option<Look> {
    let looks = looks.into_iter().collect::<Option<Vec<_>>>()?;
    Some(<[Look; 1]>::try_from(looks).map_or_else(join, |[only]| only))
}

fn negated(look: Look) -> Look {
    match look {
        Look::At {
            distance,
            seen,
            holds_if_present,
        } => Look::At {
            distance,
            seen,
            holds_if_present: !holds_if_present,
        },
        Look::All(looks) => Look::Any(looks.into_iter().map(negated).collect()),
        Look::Any(looks) => Look::All(looks.into_iter().map(negated).collect()),
    }
}

fn compared(left: Option<Operand>, right: Option<Operand>, holds_if_present: bool) -> Option<Look> {
    match (left?, right?) {
        (Operand::Ahead(distance), Operand::Known(seen))
        | (Operand::Known(seen), Operand::Ahead(distance)) => Some(Look::At {
            distance,
            seen,
            holds_if_present,
        }),
        _ => None,
    }
}

fn distance(call: &str) -> Option<usize> {
    let (_, arguments) = call.split_once("LA(").or_else(|| call.split_once("LT("))?;
    let (digits, _) = arguments.split_once(')')?;
    digits.trim().parse().ok().filter(|&distance| distance > 0)
}

fn has_text(call: &str, quoted: &str, holds_if_present: bool) -> Option<Look> {
    Some(Look::At {
        distance: distance(call)?,
        seen: Seen::Text(unquoted(quoted)),
        holds_if_present,
    })
}

fn unquoted(quoted: &str) -> String {
    unescaped(inside(quoted))
}

fn code(digits: &str) -> Option<Seen> {
    match digits {
        "-1" => Some(Seen::End),
        _ => char::from_u32(digits.parse().ok()?).map(Seen::Char),
    }
}

/// The token that `X`, `FooParser.X` or Go's `FooParserX` names.
fn constant(path: &str) -> Seen {
    let last = path.rsplit(['.', ':', '>']).next().unwrap_or(path);
    match last.split_once("Parser").map_or(last, |(_, name)| name) {
        END_OF_INPUT | "TokenEOF" | "Eof" => Seen::End,
        name => Seen::Token(name.to_owned()),
    }
}
