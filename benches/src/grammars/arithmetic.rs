//! The textbook's expression grammar. It wraps on overflow, as every peer does.

leftmost::grammar! {
    skip r"[ \t\r\n]+";
    token NUM = r"[0-9]+";

    pub expr -> i64 ::=
        | a:expr "+" b:term { a.wrapping_add(b) }
        | a:expr "-" b:term { a.wrapping_sub(b) }
        | term;
    term -> i64 ::= a:term "*" b:factor { a.wrapping_mul(b) } | factor;
    factor -> i64 ::= n:NUM { n.parse()? } | "(" e:expr ")" { e };
}
