//! JSON, as RFC 8259 defines it, into the value that every peer builds.

use crate::value::Json;

leftmost::grammar! {
    skip r"[ \t\r\n]+";
    token STRING = r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#;
    token NUMBER = r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?";

    pub value -> Json<'input> ::=
        | "null" { Json::Null }
        | "true" { Json::Bool(true) }
        | "false" { Json::Bool(false) }
        | n:NUMBER { Json::Num(n.parse()?) }
        | s:STRING { Json::Str(s) }
        | items:array { Json::Array(items) }
        | members:object { Json::Object(members) };
    array -> Vec<Json<'input>> ::= "[" value ** "," "]";
    object -> Vec<(&'input str, Json<'input>)> ::= "{" member ** "," "}";
    member -> (&'input str, Json<'input>) ::= key:STRING ":" v:value { (key, v) };
}
