//! What recovery did about an error, in words.

use super::Error;
use super::text::Excerpt;
use crate::lexer::{Lexeme, LineEvent, Opener};
use crate::limits::MAX_EDITS;
use crate::tables::{Grammar, LayoutRole, TokenId};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

/// What recovery does at one place: it deletes the next token, makes one up, or both.
#[derive(Clone, Copy)]
pub(crate) struct Edit {
    pub deletes: bool,
    pub inserts: Option<TokenId>,
}

impl Edit {
    pub fn inserting(token: TokenId) -> Self {
        Self {
            deletes: false,
            inserts: Some(token),
        }
    }
}

/// An edit that has been made.
#[derive(Clone, Copy)]
pub(crate) struct Change {
    /// The token that was next.
    pub next: Lexeme,
    pub edit: Edit,
}

/// How a message names a token that was made up.
fn spell(grammar: &Grammar, token: TokenId) -> String {
    let token = grammar.rules.token(token);
    match token.literal {
        Some(literal) => format!("`{}`", Excerpt(grammar.text(literal))),
        None if token.layout == LayoutRole::Indent => LineEvent::BlockBegins.words().into(),
        None => grammar.text(token.label.unwrap_or(token.display)).into(),
    }
}

impl Error {
    /// Puts the changes into the error's message. `innermost` gives the bracket that is open before the first of them.
    pub(crate) fn note_repair(
        &mut self,
        grammar: &Grammar,
        input: &str,
        changes: &[Change],
        innermost: impl FnOnce() -> Option<Opener>,
    ) {
        let Some(first) = changes.first().filter(|_| self.unclosed().is_none()) else {
            return;
        };
        let closed = (first.edit.inserts).map(|token| grammar.rules.token(token).bracket);
        // Where a closer was missing, the error also shows what it closes.
        if let Some(closed) = closed.filter(|bracket| bracket.closes())
            && let Some(opener) = innermost().filter(|opener| opener.closer == closed)
        {
            self.note_opener(input, opener.span);
        }
        let are_insertions_in_a_row =
            |a: &Change, b: &Change| !a.edit.deletes && !b.edit.deletes && a.next.is_at(b.next);
        let describe = |run: &[Change]| {
            let Change { next, edit } = run[0];
            let tokens = run.iter().filter_map(|it| it.edit.inserts).take(MAX_EDITS);
            let mut inserted: Vec<String> = tokens.map(|token| spell(grammar, token)).collect();
            if run.len() > MAX_EDITS {
                inserted.push(format!("and {} more", run.len() - MAX_EDITS));
            }
            let inserted = inserted.join(" ");
            let text = match next.line_event(grammar) {
                Some(LineEvent::BetweenLevels | LineEvent::UnclearTabs) => {
                    LineEvent::BlockBegins.words().into()
                }
                Some(event) => event.words().into(),
                None => format!("`{}`", Excerpt(next.span.text(input))),
            };
            match (edit.deletes, inserted.is_empty()) {
                (true, true) => format!("stray {text}"),
                (true, false) => format!("{text} in place of {inserted}"),
                (false, _) if next.span == self.span() || next.ends_input(grammar) => {
                    format!("missing {inserted}")
                }
                (false, _) => format!("missing {inserted} before {text}"),
            }
        };
        let runs = changes.chunk_by(are_insertions_in_a_row);
        self.0.repair = Some(runs.map(describe).collect::<Vec<_>>().join(", "));
    }
}
