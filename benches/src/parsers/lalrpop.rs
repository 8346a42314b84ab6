//! lalrpop with its own lexer, whose regexes are compiled once, outside the timing.

use crate::value::Json;
use lalrpop_util::lalrpop_mod;
use std::sync::LazyLock;

lalrpop_mod!(json_own);

pub fn json(src: &str) -> Option<Json<'_>> {
    static PARSER: LazyLock<json_own::ValueParser> = LazyLock::new(json_own::ValueParser::new);
    PARSER.parse(src).ok()
}

// Arithmetic

lalrpop_mod!(arith_own);

pub fn arith(src: &str) -> Option<i64> {
    static PARSER: LazyLock<arith_own::SumParser> = LazyLock::new(arith_own::SumParser::new);
    PARSER.parse(src).ok()
}
