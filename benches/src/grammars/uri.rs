//! RFC 3986, into the lossless tree and into the texts of a URI's parts.

pub mod tree {
    leftmost::grammar! {
        #![ordered]
        include "src/grammars/uri.bnf";

        pub uri ::= scheme ":" hier_part ("?" query)? ("#" fragment)?;
    }
}

pub mod parts {
    #[derive(Debug, PartialEq)]
    pub struct Parts<'a> {
        pub scheme: &'a str,
        /// The authority and the path.
        pub hierarchy: &'a str,
        pub query: Option<&'a str>,
        pub fragment: Option<&'a str>,
    }

    leftmost::grammar! {
        #![ordered]
        include "src/grammars/uri.bnf";

        pub uri -> Parts<'input> ::=
            scheme:$scheme ":" hierarchy:$hier_part query:("?" $query)? fragment:("#" $fragment)?
            { Parts { scheme, hierarchy, query, fragment } };
    }
}
