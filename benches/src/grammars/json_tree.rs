//! JSON, as RFC 8259 defines it, into the lossless tree.

leftmost::grammar! {
    skip r"[ \t\r\n]+";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    pub value ::= "null" | "true" | "false" | NUMBER | STRING | array | object;
    array ::= "[" value ** "," "]";
    object ::= "{" member ** "," "}";
    member ::= STRING ":" value;
}
