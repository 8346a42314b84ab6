//! JSON in pest, with silent and atomic rules, then a walk over its pairs.

use crate::value::Json;
use pest::Parser;
use pest::iterators::{Pair, Pairs};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    document = _{ SOI ~ value ~ EOI }
    value    = _{ string | number | array | object | null | yes | no }
    array    =  { "[" ~ (value ~ ("," ~ value)*)? ~ "]" }
    object   =  { "{" ~ (member ~ ("," ~ member)*)? ~ "}" }
    member   = _{ string ~ ":" ~ value }
    null     =  { "null" }
    yes      =  { "true" }
    no       =  { "false" }
    string   = @{ "\"" ~ plain ~ (escape ~ plain)* ~ "\"" }
    plain    = _{ ('#'..'[' | ']'..'\u{10FFFF}' | ' '..'!')* }
    escape   = _{ "\\" ~ ("\"" | "\\" | "/" | "b" | "f" | "n" | "r" | "t" | "u" ~ ASCII_HEX_DIGIT{4}) }
    number   = @{ "-"? ~ ("0" | ASCII_DIGIT+) ~ ("." ~ ASCII_DIGIT+)? ~ (^"e" ~ ("+" | "-")? ~ ASCII_DIGIT+)? }
    WHITESPACE = _{ " " | "\n" | "\t" | "\r" }
"#]
struct JsonRules;

fn walk(pair: Pair<'_, Rule>) -> Json<'_> {
    match pair.as_rule() {
        Rule::null => Json::Null,
        Rule::yes => Json::Bool(true),
        Rule::no => Json::Bool(false),
        Rule::number => Json::Num(pair.as_str().parse().unwrap()),
        Rule::string => Json::Str(pair.as_str()),
        Rule::array => Json::Array(pair.into_inner().map(walk).collect()),
        Rule::object => {
            let mut inner = pair.into_inner();
            Json::Object(
                std::iter::from_fn(|| Some((inner.next()?.as_str(), walk(inner.next()?))))
                    .collect(),
            )
        }
        _ => unreachable!(),
    }
}

pub fn pairs(src: &str) -> Option<Pairs<'_, Rule>> {
    JsonRules::parse(Rule::document, src).ok()
}

pub fn json(src: &str) -> Option<Json<'_>> {
    pairs(src)?.next().map(walk)
}
