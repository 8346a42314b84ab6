//! Recovery keeps its promises on any text. The first byte chooses the grammar.

#![no_main]

use leftmost_fuzz::{check_recovery, json, lua};

leftmost::grammar! {
    skip " ";
    token NAME = r"[a-z]+";
    #[contextual] token TEXT = r"[^`{]+";

    pub block ::= statement*;
    statement ::= NAME "=" value ";" | "{" block "}" | error ";";
    value ::= #[nonassoc(1)] value "<" value | NAME | "(" (value | error) ")" | "`" (TEXT | "{" value "}")* "`";
}

mod indented {
    leftmost::grammar! {
        include "../tests/grammars/layout.bnf";
        pub file ::= line*;
        line ::= item+ NEWLINE (INDENT line+ DEDENT)? | "!" (item | error) NEWLINE;
        item ::= r"[a-z]+" | "(" item* ")";
    }
}

libfuzzer_sys::fuzz_target!(|input: &str| {
    let Some((choice, input)) = input.split_at_checked(1) else {
        return;
    };
    match choice.as_bytes()[0] % 5 {
        0 => check_recovery(&json::VALUE, input),
        1 => check_recovery(&lua::CHUNK, input),
        2 => check_recovery(&json::general::VALUE, input),
        3 => check_recovery(&indented::FILE, input),
        _ => check_recovery(&BLOCK, input),
    }
});
