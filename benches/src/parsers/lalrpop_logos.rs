//! lalrpop fed by the same logos lexers as `logos_descent`.

use crate::value::Json;
use lalrpop_util::lalrpop_mod;
use logos::Logos;

lalrpop_mod!(json_logos);
lalrpop_mod!(arith_logos);

fn tokens<'a, T>(src: &'a str) -> impl Iterator<Item = Result<(usize, T, usize), ()>>
where
    T: Logos<'a, Source = str, Error = (), Extras = ()>,
{
    T::lexer(src).spanned().map(|(token, span)| Ok((span.start, token?, span.end)))
}

pub fn json(src: &str) -> Option<Json<'_>> {
    json_logos::ValueParser::new().parse(src, tokens(src)).ok()
}

pub fn arith(src: &str) -> Option<i64> {
    arith_logos::SumParser::new().parse(src, tokens(src)).ok()
}
