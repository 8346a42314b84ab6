//! Tells keywords from names after the scan, which keeps them out of the automaton.

use super::{Lexing, bytes};
use crate::syntax::Pattern;
use std::fmt::Write;

impl Lexing<'_> {
    /// `fn keyword(text, otherwise)` gives the `look` for a text.
    pub(super) fn keyword_function(&self) -> String {
        let (mut exact, mut folded, mut longest) = (String::new(), String::new(), 0);
        for &token in &self.lexer.keywords {
            let pattern = self.emitter.grammar.tokens[token]
                .lexical()
                .map(|lexical| &lexical.pattern);
            let Some(Pattern::Literal { text, ignores_case }) = pattern else {
                continue;
            };
            let (arms, text) = match ignores_case {
                true => (&mut folded, text.to_ascii_lowercase()),
                false => (&mut exact, text.clone()),
            };
            _ = write!(
                arms,
                "{} => {},",
                bytes::as_string(text.as_bytes()),
                self.look(token)
            );
            longest = longest.max(text.len());
        }
        let otherwise = match folded.is_empty() {
            true => "otherwise".to_owned(),
            false => format!(
                "match __rt::fold_case(text, &mut [0; {longest}]) {{ {folded} _ => otherwise }}"
            ),
        };
        format!(
            "#[inline] fn keyword(text: &[u8], otherwise: char) -> char {{ match text {{ {exact} _ => {otherwise} }} }}"
        )
    }
}
