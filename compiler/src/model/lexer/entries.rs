//! What competes for the text: each declaration of a token or a skip.

use super::dfa::Accept;
use crate::base::util::{IndexVec, ids};
use crate::model::grammar::{Grammar, KindId, Lexical, TokenId};

ids! {
    /// A declaration of a token or a skip.
    PatternId;
}

/// One declaration of a token or a skip. A token has one for each set of modes that it is declared for.
pub struct Entry<'a> {
    /// The token that it declares, or `None` for a skip.
    pub token: Option<TokenId>,
    pub kind: KindId,
    pub lexical: &'a Lexical,
    /// What messages call the declaration.
    pub title: String,
}

impl Entry<'_> {
    pub fn accept(&self) -> Accept {
        Accept {
            token: self.token,
            kind: self.kind,
            scanner: self.lexical.scanner,
            switch: self.lexical.switch,
            is_more: self.lexical.is_more,
            joins_lines: self.lexical.joins_lines,
            has_keywords: false,
            cut: None,
            rivals: None,
        }
    }

    /// Whether it declares a token that has no `with` function and changes no mode.
    pub fn is_plain_token(&self) -> bool {
        self.token.is_some() && self.lexical.is_plain()
    }
}

pub type Entries<'a> = IndexVec<PatternId, Entry<'a>>;

pub fn entries(grammar: &Grammar) -> Entries<'_> {
    let mut entries = Entries::default();
    for (id, token) in grammar.tokens.entries() {
        for lexical in token.lexicals() {
            entries.push(Entry {
                token: Some(id),
                kind: token.kind,
                lexical,
                title: match &token.name {
                    Some(name) => format!("`{name}`"),
                    None => token.spelling.clone(),
                },
            });
        }
    }
    for skip in &grammar.skips {
        entries.push(Entry {
            token: None,
            kind: skip.kind,
            lexical: &skip.lexical,
            title: match &grammar.kinds[skip.kind].name {
                Some(name) => format!("the skip `{name}`"),
                None => format!("the skip {}", skip.lexical.pattern),
            },
        });
    }
    entries
}
