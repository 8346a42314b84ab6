//! Declares the tokens of `layout`, and marks the brackets between which line breaks do not count.

use super::state::{Lowering, Meaning};
use crate::input::syntax::WrittenToken;
use crate::model::grammar::{LayoutRole, TokenId, TokenSource};
use crate::model::values::TypeId;

/// The part that each name of the declaration plays, and what messages about an input call its token.
const PARTS: [(LayoutRole, &str); 3] = [
    (LayoutRole::Newline, "end of line"),
    (LayoutRole::Indent, "an indented line"),
    (LayoutRole::Dedent, "end of block"),
];

impl Lowering<'_> {
    pub(super) fn declare_layout(&mut self) {
        let Some(layout) = &self.source.layout else {
            return;
        };
        if self.source.extern_lexer.is_some() {
            let message = "`layout` looks at what leftmost's lexer skips: an `extern` lexer must yield such tokens itself";
            self.diagnostics.error(layout.site, message);
        }
        self.grammar.is_filtered = true;
        for (name, (role, label)) in layout.names.iter().zip(PARTS) {
            let id = self.add_token(TokenSource::Layout, &name.text, name.site, TypeId::TEXT);
            let kind = self.declare(name, Meaning::Token(id));
            let token = &mut self.grammar.tokens[id];
            token.name = Some(name.text.clone());
            token.kind = kind.unwrap_or(token.kind);
            token.label = Some(label.to_owned());
            token.layout = role;
        }
    }

    /// Gives the tokens after `except` their roles. All names must be declared by now.
    pub(super) fn mark_brackets(&mut self) {
        let Some(layout) = &self.source.layout else {
            return;
        };
        // With an `extern` lexer, the declaration as a whole has been refused.
        if self.source.extern_lexer.is_none() {
            for pair in &layout.pairs {
                self.mark_bracket(&pair.opener, LayoutRole::Opens);
                self.mark_bracket(&pair.closer, LayoutRole::Closes);
            }
        }
    }

    fn mark_bracket(&mut self, written: &WrittenToken, role: LayoutRole) {
        let id = self.written_token(written, "`except`");
        let site = match written {
            WrittenToken::Pattern(it) => it.site,
            WrittenToken::Name(name) => name.site,
        };
        let token = &mut self.grammar.tokens[id];
        let fault = match token.layout {
            // The token's own mistake has been reported.
            _ if id == TokenId::INVALID => return,
            old if old == LayoutRole::None || old == role => return token.layout = role,
            old if old.is_empty_token() => "has no text, and so cannot be a bracket",
            _ => "cannot both open and close a pair, since all pairs share one depth",
        };
        let message = format!("the token `{}` {fault}", token.title());
        self.diagnostics.error(site, message);
    }
}
