//! The same from the grammars with fewer rules.

use crate::grammars::compact;
use crate::value::Json;

pub fn json(src: &str) -> Option<Json<'_>> {
    compact::json::parse_value(src).ok()
}

pub fn arith(src: &str) -> Option<i64> {
    compact::arithmetic::parse_expr(src).ok()
}
