//! JSON and arithmetic again, in fewer rules. Speed must not depend on that choice.

pub mod json {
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
            | "[" items:value ** "," "]" { Json::Array(items) }
            | "{" members:member ** "," "}" { Json::Object(members) };
        member -> (&'input str, Json<'input>) ::= key:STRING ":" v:value { (key, v) };
    }
}

pub mod arithmetic {
    leftmost::grammar! {
        skip r"[ \t\r\n]+";
        token NUM = r"[0-9]+";

        pub expr -> i64 ::=
            | #[left(1)] a:expr "+" b:expr { a.wrapping_add(b) }
            | #[left(1)] a:expr "-" b:expr { a.wrapping_sub(b) }
            | #[left(2)] a:expr "*" b:expr { a.wrapping_mul(b) }
            | n:NUM { n.parse()? }
            | "(" expr ")";
    }
}
