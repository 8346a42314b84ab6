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
    // For the language server.
    #![views]

    fragment BLANK = r"[ \t\r\n\f\v]";
    fragment LONG_BRACKET = "[" "="* "[";

    skip BLANK+;
    skip LONG_COMMENT = "--" LONG_BRACKET with long_bracket;
    skip COMMENT = "--" (r"[^\[\r\n][^\r\n]*" | "[" "="* r"[^\[=\r\n][^\r\n]*"?)?;

    token NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    fragment DIGIT = r"[0-9]";
    fragment HEX = r"[0-9a-fA-F]";
    fragment EXPONENT = ("+" | "-")? DIGIT+;
    token NUMERAL =
        | (DIGIT+ "."? DIGIT* | "." DIGIT+) ("e"i EXPONENT)?
        | "0x"i (HEX+ "."? HEX* | "." HEX+) ("p"i EXPONENT)?;

    fragment ESCAPE = "\\" (r#"[abfnrtv\\"'0-9]"# | r"\r\n?|\n\r?" | "z" BLANK* | "x" HEX HEX | "u{" HEX+ "}");
    token SHORT_STRING = "\"" (r#"[^"\\\r\n]"# | ESCAPE)* "\"" | "'" (r"[^'\\\r\n]" | ESCAPE)* "'";
    token LONG_STRING = LONG_BRACKET with long_bracket;

    // Lua reads `1..2` and `3x` as one malformed numeral each. No rule takes this token.
    #[allow(unused)]
    #[priority(-1)]
    token MALFORMED = ("0x"i (HEX | "." | r"[pP][+-]?")* | "."? DIGIT (HEX | "." | r"[eE][+-]")*) r"[A-Za-z_]"?;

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
