//! Lua 5.4, with the rules of the reference manual's section 9.
//!
//! Added to them are the operator levels of its section 3.4.8, and one `#[greedy]` for the ambiguity that its section
//! 3.3.1 describes.

/// A long bracket ends with as many `=` as it began with.
fn long_bracket(opener: &str, rest: &str) -> Option<usize> {
    let closer = opener.trim_start_matches('-').replace('[', "]");
    rest.find(&closer).map(|at| at + closer.len())
}

leftmost::grammar! {
    skip r"[ \t\r\n\f\v]+";
    skip r"--\[=*\[" with long_bracket;
    skip r"--([^\[\r\n][^\r\n]*|\[=*([^\[=\r\n][^\r\n]*)?)?";

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";
    token NUMERAL = r"(?x)
        0[xX] ([0-9a-fA-F]+\.?[0-9a-fA-F]* | \.[0-9a-fA-F]+) ([pP][+-]?[0-9]+)?
        | ([0-9]+\.?[0-9]* | \.[0-9]+) ([eE][+-]?[0-9]+)?";
    token LONG_STRING = r"\[=*\[" with long_bracket;
    token SHORT_STRING = r#"(?x)
          " ([^"\\\r\n] | \\([abfnrtv\\"'0-9] | \r\n? | \n\r? | z[\ \t\r\n\f\v]* | x[0-9a-fA-F]{2} | u\{[0-9a-fA-F]+\}))* "
        | ' ([^'\\\r\n] | \\([abfnrtv\\"'0-9] | \r\n? | \n\r? | z[\ \t\r\n\f\v]* | x[0-9a-fA-F]{2} | u\{[0-9a-fA-F]+\}))* '"#;

    // Lua reads `1..2` and `3x` as one malformed numeral each. No rule takes this token.
    #[allow(unused)]
    #[priority(-1)]
    token MALFORMED = r"(0[xX]([0-9a-fA-F.]|[pP][+-]?)*|\.?[0-9]([0-9a-fA-F.]|[eE][+-])*)[A-Za-z_]?";

    pub chunk ::= block;
    block ::= stat* retstat?;

    stat ::=
        | ";"
        | varlist "=" explist
        | functioncall
        | label
        | "break"
        | "goto" NAME
        | "do" block "end"
        | "while" exp "do" block "end"
        | "repeat" block "until" exp
        | "if" exp "then" block ("elseif" exp "then" block)* ("else" block)? "end"
        | "for" NAME "=" exp "," exp ("," exp)? "do" block "end"
        | "for" namelist "in" explist "do" block "end"
        | "function" funcname funcbody
        | "local" "function" NAME funcbody
        | "local" attnamelist ("=" explist)?;

    attnamelist ::= NAME attrib ("," NAME attrib)*;
    attrib ::= ("<" NAME ">")?;
    retstat ::= "return" explist? ";"?;
    label ::= "::" NAME "::";
    funcname ::= NAME ("." NAME)* (":" NAME)?;
    varlist ::= var ("," var)*;
    var ::= NAME | prefixexp "[" exp "]" | prefixexp "." NAME;
    namelist ::= NAME ("," NAME)*;
    explist ::= exp ("," exp)*;

    exp ::=
        | "nil" | "false" | "true" | NUMERAL | string | "..."
        | functiondef | prefixexp | tableconstructor
        | #[left(1)] exp "or" exp
        | #[left(2)] exp "and" exp
        | #[left(3)] exp ("<" | ">" | "<=" | ">=" | "~=" | "==") exp
        | #[left(4)] exp "|" exp
        | #[left(5)] exp "~" exp
        | #[left(6)] exp "&" exp
        | #[left(7)] exp ("<<" | ">>") exp
        | #[right(8)] exp ".." exp
        | #[left(9)] exp ("+" | "-") exp
        | #[left(10)] exp ("*" | "/" | "//" | "%") exp
        | #[prefix(11)] ("not" | "#" | "-" | "~") exp
        | #[right(12)] exp "^" exp;

    prefixexp ::= var | functioncall | "(" exp ")";
    functioncall ::= #[greedy] prefixexp args | prefixexp ":" NAME args;
    args ::= "(" explist? ")" | tableconstructor | string;
    functiondef ::= "function" funcbody;
    funcbody ::= "(" parlist? ")" block "end";
    parlist ::= namelist ("," "...")? | "...";
    tableconstructor ::= "{" fieldlist? "}";
    fieldlist ::= field (fieldsep field)* fieldsep?;
    field ::= "[" exp "]" "=" exp | NAME "=" exp | exp;
    fieldsep ::= "," | ";";
    string ::= SHORT_STRING | LONG_STRING;
}
