//! A subset of SQL's `SELECT`, into a syntax tree: `cargo run --example sql -- "select a from t where a > 1"`.

use std::process::ExitCode;

leftmost::grammar! {
    skip r"\s+|--[^\n]*";
    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUMBER = r"[0-9]+(\.[0-9]+)?";
    token STRING = r"'([^']|'')*'";

    pub statement ::= select ";"?;
    select ::= "select"i "distinct"i? column ++ "," ("from"i tables)? filter? grouping? ordering?;
    // Which of these a `NAME` starts is only known two tokens later.
    column ::= "*" | NAME "." "*" | expr alias?;
    alias ::= "as"i? NAME;
    tables ::= table | tables "," table | tables ("inner"i | "left"i)? "join"i table "on"i expr;
    table ::= NAME alias? | "(" select ")" alias;
    filter ::= "where"i expr;
    grouping ::= "group"i "by"i expr ++ "," ("having"i expr)?;
    ordering ::= "order"i "by"i (expr ("asc"i | "desc"i)?) ++ ",";

    #[label("an expression")]
    expr ::=
        | #[left(1)] expr "or"i expr
        | #[left(2)] expr "and"i expr
        | #[prefix(3)] "not"i expr
        | #[nonassoc(4)] expr ("=" | "<>" | "<" | "<=" | ">" | ">=" | "like"i) expr
        | #[postfix(4)] expr "is"i "not"i? "null"i
        | #[postfix(4)] expr "not"i? "in"i "(" (select | expr ++ ",") ")"
        | #[left(5)] expr ("+" | "-") expr
        | #[left(6)] expr ("*" | "/") expr
        | #[prefix(7)] "-" expr
        | NAME "(" ("*" | expr ** ",") ")"
        | (NAME ".")? NAME
        | NUMBER | STRING | "null"i
        | "(" expr ")"
        | "(" select ")";
}

fn main() -> ExitCode {
    let input = std::env::args_os()
        .nth(1)
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned();
    let recovered = recover_statement(&input);
    recovered
        .errors
        .iter()
        .for_each(|error| eprintln!("{}", error.report("query", &input)));
    recovered
        .value
        .iter()
        .for_each(|tree| println!("{}", tree.sexp()));
    if recovered.errors.is_empty() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}
