//! Reads a JSON file into a value, and says what it holds: `cargo run --release --example json -- FILE`.

use std::borrow::Cow;
use std::error::Error;
use std::process::ExitCode;

#[derive(Debug)]
pub enum Json<'a> {
    Null,
    Bool(bool),
    Number(f64),
    String(Cow<'a, str>),
    Array(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

leftmost::grammar! {
    skip r"[ \t\r\n]+";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    #[label("a value")]
    pub value -> Json<'input> ::=
        | "null" { Json::Null }
        | "true" { Json::Bool(true) }
        | "false" { Json::Bool(false) }
        | n:NUMBER { Json::Number(n.parse()?) }
        | s:string { Json::String(s) }
        | "[" items:value ** "," "]" { Json::Array(items) }
        | "{" members:member ** "," "}" { Json::Object(members) };
    member -> (Cow<'input, str>, Json<'input>) ::= key:string ":" v:value { (key, v) };
    string -> Cow<'input, str> ::= s:STRING { unescape(&s[1..s.len() - 1])? };
}

/// Half a surrogate pair, which JSON allows and a `str` cannot hold, becomes U+FFFD.
fn unescape(text: &str) -> Result<Cow<'_, str>, std::num::ParseIntError> {
    if !text.contains('\\') {
        return Ok(text.into());
    }
    let mut units = Vec::new();
    let mut rest = text;
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (unit, len) = match escape.as_bytes()[0] {
            b'u' => (u16::from_str_radix(&escape[1..5], 16)?, 5),
            b'b' => (0x8, 1),
            b't' => (0x9, 1),
            b'n' => (0xA, 1),
            b'f' => (0xC, 1),
            b'r' => (0xD, 1),
            other => (other.into(), 1),
        };
        units.extend(plain.encode_utf16().chain([unit]));
        rest = &escape[len..];
    }
    Ok((String::from_utf16_lossy(&units) + rest).into())
}

fn count(json: &Json<'_>) -> usize {
    1 + match json {
        Json::Array(items) => items.iter().map(count).sum(),
        Json::Object(members) => members.iter().map(|(_, value)| count(value)).sum(),
        _ => 0,
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let path = std::env::args_os().nth(1).ok_or("usage: json FILE")?;
    let name = path.to_string_lossy();
    let text = std::fs::read_to_string(&path)
        .map_err(|error| format!("error: cannot read {name}: {error}"))?;
    let json = parse_value(&text).map_err(|error| error.report(&name, &text).to_string())?;
    println!("{} values in {} bytes", count(&json), text.len());
    Ok(())
}

fn main() -> ExitCode {
    run()
        .inspect_err(|error| eprintln!("{error}"))
        .map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}
