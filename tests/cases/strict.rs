//! Every feature of the notation, under strict lints. `tests/suite/citizen.rs` runs clippy on it.

#![no_std]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, missing_debug_implementations, rust_2018_idioms, unreachable_pub, unused_results)]
#![deny(trivial_casts, unused_qualifications, clippy::pedantic)]

extern crate alloc;

/// A tree.
pub mod tree {
    fn close(opener: &str, rest: &str) -> Option<usize> {
        rest.find(opener).map(|at| at + opener.len())
    }

    renamed::grammar! {
        #![max_depth(100)]
        skip r"\s+|/\*(?s:.)*?\*/";
        token NAME = r"\p{XID_Start}+";
        token RAW = r"~+" with close;
        #[contextual] token SOFT = "soft";

        /// Statements.
        pub file ::= (r#fn | SOFT NAME | error ";")*;
        r#fn ::= "fn"i NAME e ";";
        e ::= #[left(1)] e "+" e | #[nonassoc(2)] e "<" e | #[prefix(3)] "-" e | NAME | RAW | "/" p;
        p ::= "a" p | "b";
    }
}

/// Values.
pub mod values {
    use alloc::{string::String, vec::Vec};

    renamed::grammar! {
        param seen: &mut Vec<&'input str>;
        param prefix: String;
        skip " ";
        token N = r"[0-9]+";

        /// An expression.
        pub expr -> enum Expr ::= l:expr "+" r:@atom => Add | atom;
        atom -> enum Expr ::= n:number => Number | items:list<expr> => List | call:call => Call | "nil" => Nil;
        /// A call.
        call -> struct Call ::= "f" argument:("(" expr ")")? name:"!";
        list<X> -> Vec<X> ::= "[" X ** "," "]";
        number -> usize ::= n:N { seen.push(n); n.parse::<usize>()? + prefix.len() + span.start };
        pub(crate) nothing -> () ::= "x" nothing | () {};
    }
}

/// Earley's parser, over a lexer of its own.
pub mod general {
    fn lex(input: &str) -> impl Iterator<Item = (Result<char, ()>, core::ops::Range<usize>)> + '_ {
        input.char_indices().map(|(at, c)| (Ok(c), at..at + c.len_utf8()))
    }

    renamed::grammar! {
        #![general]
        extern char = lex;
        token "+" = '+';
        token DIGIT -> u32 = c @ '0'..='9' { c.to_digit(10).ok_or("no digit")? };
        pub sum -> u32 ::= a:sum "+" b:sum { a + b } | DIGIT;
    }
}
