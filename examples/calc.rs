//! A calculator: `cargo run --example calc -- "1 + 2 * 3 - 4"`.

use std::process::ExitCode;

const OVERFLOW: &str = "the result does not fit in 64 bits";

leftmost::grammar! {
    skip r"\s+";
    token NUM = r"[0-9]+";

    pub expr -> i64 ::=
        | a:expr "+" b:term { a.checked_add(b).ok_or(OVERFLOW)? }
        | a:expr "-" b:term { a.checked_sub(b).ok_or(OVERFLOW)? }
        | term;
    term -> i64 ::=
        | a:term "*" b:factor { a.checked_mul(b).ok_or(OVERFLOW)? }
        | a:term "/" b:factor { a.checked_div(b).ok_or(if b == 0 { "division by zero" } else { OVERFLOW })? }
        | factor;
    factor -> i64 ::=
        | n:NUM { n.parse()? }
        | "-" a:factor { a.checked_neg().ok_or(OVERFLOW)? }
        | "(" expr ")";
}

fn main() -> ExitCode {
    let words: Vec<_> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into_owned())
        .collect();
    let input = words.join(" ");
    match parse_expr(&input) {
        Ok(value) => {
            println!("{value}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}", error.report("expression", &input));
            ExitCode::FAILURE
        }
    }
}
