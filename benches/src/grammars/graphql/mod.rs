//! GraphQL into the lossless tree: the same rules over five lexers.

/// The rules list the keywords that a name may be.
pub mod plain {
    leftmost::grammar! {
        include "src/grammars/graphql/tokens.bnf";
        include "src/grammars/graphql/keywords.bnf";
        include "src/grammars/graphql/rules.bnf";
        #[inline] PlainName ::= NAME | "type" | Keyword;
    }
}

/// `type` is a keyword only where it can come next.
pub mod contextual {
    leftmost::grammar! {
        include "src/grammars/graphql/tokens.bnf";
        include "src/grammars/graphql/keywords.bnf";
        include "src/grammars/graphql/rules.bnf";
        #[contextual] token TYPE = "type";
        #[inline] PlainName ::= NAME | Keyword;
    }
}

/// The keywords are soft.
pub mod soft {
    leftmost::grammar! {
        include "src/grammars/graphql/tokens.bnf";
        include "src/grammars/graphql/soft.bnf";
        include "src/grammars/graphql/rules.bnf";
        #[inline] PlainName ::= NAME;
    }
}

/// Brackets change the mode.
pub mod modes {
    leftmost::grammar! {
        include "src/grammars/graphql/modes.bnf";
        include "src/grammars/graphql/keywords.bnf";
        include "src/grammars/graphql/rules.bnf";
        #[inline] PlainName ::= NAME | "type" | Keyword;
    }
}

/// The lexer has more states than become code.
pub mod large {
    leftmost::grammar! {
        include "src/grammars/graphql/tokens.bnf";
        include "src/grammars/graphql/keywords.bnf";
        include "src/grammars/graphql/large.bnf";
        include "src/grammars/graphql/rules.bnf";
        #[inline] PlainName ::= NAME | "type" | Keyword;
    }
}
