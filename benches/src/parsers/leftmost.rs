//! leftmost's parsers with actions, in the shape of the peers'.

use crate::grammars;
use crate::value::Json;

pub fn json(src: &str) -> Option<Json<'_>> {
    grammars::json::parse_value(src).ok()
}

pub fn arith(src: &str) -> Option<i64> {
    grammars::arithmetic::parse_expr(src).ok()
}
