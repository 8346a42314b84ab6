//! Arithmetic in pest, with its Pratt parser. Its JSON has a file of its own, which the build times use too.

pub use super::pest_json::json;
use pest::pratt_parser::{Assoc::Left, Op, PrattParser};
use pest::{Parser, iterators::Pair};

#[derive(pest_derive::Parser)]
#[grammar_inline = r#"
    document = _{ SOI ~ chain ~ EOI }
    chain    =  { atom ~ ((plus | minus | star) ~ atom)* }
    atom     = _{ int | "(" ~ chain ~ ")" }
    int      = @{ ASCII_DIGIT+ }
    plus     =  { "+" }
    minus    =  { "-" }
    star     =  { "*" }
    WHITESPACE = _{ " " | "\n" | "\t" | "\r" }
"#]
struct ArithRules;

fn walk(pratt: &PrattParser<Rule>, chain: Pair<Rule>) -> i64 {
    pratt
        .map_primary(|p| if p.as_rule() == Rule::int { p.as_str().parse().unwrap() } else { walk(pratt, p) })
        .map_infix(|a: i64, op, b| match op.as_rule() {
            Rule::plus => a.wrapping_add(b),
            Rule::minus => a.wrapping_sub(b),
            _ => a.wrapping_mul(b),
        })
        .parse(chain.into_inner())
}

pub fn arith(src: &str) -> Option<i64> {
    let pratt = PrattParser::new()
        .op(Op::infix(Rule::plus, Left) | Op::infix(Rule::minus, Left))
        .op(Op::infix(Rule::star, Left));
    Some(walk(&pratt, ArithRules::parse(Rule::document, src).ok()?.next()?))
}
