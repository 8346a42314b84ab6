//! winnow over bytes, with `dispatch!` and its zero-sized error.

use crate::value::{Json, text};
use winnow::combinator::{
    alt, delimited, dispatch, empty, fail, opt, peek, preceded, repeat, separated, separated_pair,
};
use winnow::error::EmptyError;
use winnow::prelude::*;
use winnow::token::{any, one_of, take_while};

type Result<T> = std::result::Result<T, EmptyError>;

fn space(input: &mut &[u8]) -> Result<()> {
    take_while(0.., (b' ', b'\t', b'\r', b'\n')).void().parse_next(input)
}

fn digits<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    take_while(1.., b'0'..=b'9').parse_next(input)
}

fn number(input: &mut &[u8]) -> Result<f64> {
    let fraction = (b'.', digits).void();
    let exponent = (one_of((b'e', b'E')), opt(one_of((b'+', b'-'))), digits).void();
    (opt(b'-'), alt((b'0'.void(), digits.void())), opt(fraction), opt(exponent))
        .take()
        .verify_map(|s| unsafe { text(s) }.parse().ok())
        .parse_next(input)
}

fn string<'a>(input: &mut &'a [u8]) -> Result<&'a str> {
    let plain = || take_while(0.., |b: u8| b >= 0x20 && b != b'"' && b != b'\\').void();
    let escape = dispatch! {any;
        b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' => empty,
        b'u' => take_while(4, |b: u8| b.is_ascii_hexdigit()).void(),
        _ => fail,
    };
    (b'"', plain(), repeat::<_, _, (), _, _>(0.., (b'\\', escape, plain())), b'"')
        .take()
        .map(|s| unsafe { text(s) })
        .parse_next(input)
}

/// A value and the whitespace after it.
fn value<'a>(input: &mut &'a [u8]) -> Result<Json<'a>> {
    let member = || separated_pair(string, (space, b':', space), value);
    let output = dispatch! {peek(any);
        b'"' => string.map(Json::Str),
        b'[' => delimited((b'[', space), separated(0.., value, (b',', space)), b']').map(Json::Array),
        b'{' => delimited((b'{', space), separated(0.., member(), (b',', space)), b'}').map(Json::Object),
        b't' => b"true".map(|_| Json::Bool(true)),
        b'f' => b"false".map(|_| Json::Bool(false)),
        b'n' => b"null".map(|_| Json::Null),
        b'-' | b'0'..=b'9' => number.map(Json::Num),
        _ => fail,
    }
    .parse_next(input)?;
    space(input)?;
    Ok(output)
}

pub fn json(src: &str) -> Option<Json<'_>> {
    preceded(space, value).parse(src.as_bytes()).ok()
}

// Arithmetic

fn atom(input: &mut &[u8]) -> Result<i64> {
    let bare = dispatch! {peek(any);
        b'(' => delimited(b'(', sum, b')'),
        _ => digits.verify_map(|s| unsafe { text(s) }.parse().ok()),
    };
    delimited(space, bare, space).parse_next(input)
}

fn product(input: &mut &[u8]) -> Result<i64> {
    let first = atom(input)?;
    repeat(0.., preceded(b'*', atom)).fold(move || first, i64::wrapping_mul).parse_next(input)
}

fn sum(input: &mut &[u8]) -> Result<i64> {
    let first = product(input)?;
    repeat(0.., (one_of((b'+', b'-')), product))
        .fold(move || first, |n, (op, term)| if op == b'+' { n.wrapping_add(term) } else { n.wrapping_sub(term) })
        .parse_next(input)
}

pub fn arith(src: &str) -> Option<i64> {
    sum.parse(src.as_bytes()).ok()
}
