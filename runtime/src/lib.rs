//! A parser generator in one macro. Write the grammar as the language's manual prints it, and get the
//! recursive-descent parser that an expert would have written by hand.
//!
//! ```
//! leftmost::grammar! {
//!     skip r"\s+";
//!     token NUM = r"[0-9]+";
//!
//!     pub expr -> i64 ::=
//!         | a:expr "+" b:term { a + b }
//!         | a:expr "-" b:term { a - b }
//!         | term;
//!     term -> i64 ::= a:term "*" b:factor { a * b } | factor;
//!     factor -> i64 ::= n:NUM { n.parse()? } | "(" e:expr ")" { e };
//! }
//!
//! assert_eq!(parse_expr("1 - 2 - 3")?, -4);
//! # Ok::<(), leftmost::Error>(())
//! ```
//!
//! Quoted text is a token, `r"..."` is a regex, and `skip` says what may stand between tokens. `a:expr` binds an
//! element's value for the action in braces. Left recursion and common prefixes need no care: the macro rewrites the
//! grammar to LL(1), or explains why it cannot, and actions still run as the grammar is written.
//!
//! # What a grammar gives
//!
//! For each `pub` rule, here `expr`:
//!
//! - `parse_expr(input)` gives the value of the whole input, or an [`Error`] with exactly what was expected.
//! - `recover_expr(input)` repairs the input, and gives a value and every error as [`Recovered`].
//! - `EXPR` is a [`Start`], for trees, completion, forests and random sentences.
//!
//! A grammar with no types and no actions builds a lossless [`Tree`]. With `-> enum` or `-> struct`, the macro declares
//! a syntax tree for you:
//!
//! ```
//! leftmost::grammar! {
//!     skip r"\s+";
//!     token NAME = r"[a-z]+";
//!
//!     pub expr -> enum Expr ::=
//!         | #[left(1)] left:expr "+" right:expr => Add
//!         | name:NAME "(" arguments:expr ** "," ")" => Call
//!         | name:NAME => Variable;
//! }
//!
//! let recovered = recover_expr("f(a + b, c");
//! assert!(matches!(recovered.value, Some(Expr::Call { name: "f", .. })));
//! assert!(recovered.errors[0].to_string().starts_with("missing `)`"));
//! ```
//!
//! # When one token is not enough
//!
//! A choice that the next four tokens always settle needs nothing. For any other, the compile error shows an example
//! and offers a mark. `#[general]` lets a rule scan any distance ahead, and two trees are then an error. With
//! `#[ordered]` the earlier alternative wins, and no sentence is lost. `#![general]` and `#![ordered]` mark every rule.
//!
//! ```
//! leftmost::grammar! {
//!     skip " ";
//!     token NAME = r"[a-z]+";
//!
//!     #[general]
//!     pub expr ::= lambda | "(" expr ++ "," ")" | NAME;
//!     lambda ::= "(" NAME ** "," ")" "=>" expr;
//! }
//!
//! let tree = parse_expr("(a, b) => (b, a)")?;
//! assert!(tree.root().child(SyntaxKind::lambda).is_some());
//! # Ok::<(), leftmost::Error>(())
//! ```
//!
//! # A grammar that you already have
//!
//! The `leftmost` command, of the package `leftmost-cli`, reads ANTLR 4, yacc, ABNF, EBNF and textbook grammars. Run
//! `leftmost import Foo.g4 > src/foo.bnf`, and write `leftmost::grammar! { include "src/foo.bnf"; }`. `leftmost check`
//! and `leftmost parse` try a grammar without a build.
//!
//! # The notation in short
//!
//! | written | meaning |
//! | --- | --- |
//! | `"if"`, `"if"i`, `r"[0-9]+"` | A literal, one in any letter case, and a regex. The longest match wins. |
//! | `x?` `x*` `x+` `x ** ","` `x ++ ","` | An `Option`, or a `Vec` with or without a separator. |
//! | `()`, `(a b \| c)` | Nothing, and a group. |
//! | `x:@element`, `span` | A [`Spanned`] value, and in an action the alternative's [`Span`]. |
//! | `#[left(1)]` `#[right(1)]` `#[nonassoc(1)]` `#[prefix(1)]` `#[postfix(1)]` | An operator. Higher binds tighter. |
//! | `#[greedy]` | A token continues this alternative rather than end one, as `else` does. |
//! | `list<X> ::= "[" X* "]";` | A rule with parameters. |
//! | `param env: &mut Env;` | A further argument, visible in every action. |
//! | `fragment DIGIT = r"[0-9]";`, `skip NOTE = r"#.*";` | A piece for tokens, and a skip with a kind of its own. |
//! | `#[mode(text)]` `#[push(text)]` `#[pop]` | Lexer modes, for strings, XML and nested comments. |
//! | `#[soft]`, `#[contextual]` | A keyword that is also a name, and a token that competes only where it can come next. |
//! | `token TEXT = (!"{{" r".")+;`, `#[after(NAME)]` | A token that looks ahead, and one that competes only after certain tokens. |
//! | `layout NEWLINE, INDENT, DEDENT;` | Tokens for lines and indentation. |
//! | `with`, `extern` | Tokens that no regex matches, and your own lexer. |
//! | `x:$element` | The element's source text. |
//! | `#![views]`, `#[partial]` | A typed view of the tree for each rule, and a `parse_*_at` for one phrase at a time. |
//! | `include "src/sql.bnf";`, `#[cfg(..)]` | The declarations of a file, from the crate's root, and conditions as in Rust. |
//!
//! The repository's `docs/` folder has a tutorial and the whole reference.
//!
//! # Features
//!
//! The crate is `no_std` and needs `alloc`. With `miette`, [`Error`] is a `miette::Diagnostic`. With `serde`, [`Span`],
//! [`Spanned`], [`Child`] and [`Tree`] can be serialised, and so can derived syntax trees.

#![no_std]
#![deny(missing_docs)]
#![forbid(unsafe_code)]

#[doc(inline)]
pub use leftmost_core::{
    Child, Correction, Count, Error, ErrorKind, Expected, Forest, LineIndex, Matches, Node,
    OwnedTree, Position, Recovered, Span, Spanned, Start, Tree, Utf16Position,
};

/// Turns a grammar into a parser. The [crate's front page](crate) shows how.
#[macro_export]
macro_rules! grammar {
    // `$crate` lets the generated code find the runtime under any name.
    // The copy in square brackets shows whether an editor has dropped a token on the way.
    ($($grammar:tt)*) => {
        $crate::__private::grammar! { $crate [$(($grammar))*]; $($grammar)* }
    };
}

/// Support for generated code and the `leftmost` command. Not an interface: it changes in any release.
#[doc(hidden)]
pub mod __private {
    pub use leftmost_core::__private::*;
    pub use leftmost_macros::grammar;
}
