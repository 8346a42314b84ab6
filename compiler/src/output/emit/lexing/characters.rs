//! Code for grammars whose tokens are single characters.

use super::Lexing;
use super::bytes::{self, ASCII, Bytes};
use super::plan::Plan;
use super::shortcuts::lone_token;
use crate::base::util::{CollectVec, Id, Interner};
use crate::model::grammar::{KindId, ModeId, TokenId, TokenSet};
use crate::model::lexer::Lexer;
use crate::output::emit::names;

/// A token of one byte, and the rules around it in a tree, from the inside out.
#[derive(Clone)]
pub(in crate::output::emit) struct Round {
    pub token: TokenId,
    pub wrappers: Vec<KindId>,
}

/// For each ASCII byte, the token that it always is. The list is empty unless some letter or digit is such a token.
pub(super) fn by_byte(lexer: &Lexer, plan: &Plan<'_>) -> Vec<Option<TokenId>> {
    let token = |byte| lone_token(&plan.shape, plan.modes[ModeId::MAIN].start, byte);
    let is_wordy = |&byte: &usize| (byte as u8).is_ascii_alphanumeric();
    let has_one_context = lexer.modes.len() == 1
        && lexer.contextual.is_empty()
        && plan.modes[ModeId::MAIN].dependent_starts().is_empty();
    match has_one_context && ASCII.filter(is_wordy).any(|byte| token(byte).is_some()) {
        true => ASCII.map(token).collect_vec(),
        false => Vec::new(),
    }
}

impl Lexing<'_> {
    /// The tokens that a loop may pass in a run.
    pub fn characters(&self) -> TokenSet {
        self.characters.iter().flatten().copied().collect()
    }

    /// Statements that take all tokens from the next one on that have a round.
    pub fn run(&self, rounds: &[Round]) -> String {
        let grammar = self.emitter.grammar;
        let builds_tree = self.emitter.values.builds_tree;
        let mut kinds = Interner::<usize, String>::default();
        let mut by_token = grammar.tokens.map(|_| 0);
        for Round { token, wrappers } in rounds {
            let all = [&grammar.tokens[*token].kind].into_iter().chain(wrappers);
            let all = all.filter(|_| builds_tree);
            let all = all
                .map(|&kind| names::kind_number(grammar, kind))
                .collect_vec();
            // Positions count from 1, since 0 marks a token that ends the run.
            by_token[*token] = kinds.intern(format!("&[{}],", all.join(", "))) as u8 + 1;
        }
        let position = |token: &Option<TokenId>| token.map_or(0, |token| by_token[token]);
        let by_byte: Vec<u8> = self.characters.iter().map(position).collect_vec();
        let table = |positions: &[u8]| {
            let kinds: String = kinds.iter().map(String::as_str).collect();
            let positions = bytes::as_string(positions);
            format!("const {{ &__rt::Rounds {{ positions: {positions}, kinds: &[{kinds}] }} }}")
        };
        let end = if self.is_buffered {
            let rounds = table(&by_token);
            return format!("p.pass_buffered::<{builds_tree}>({rounds}, __Lexer::LOOKS);");
        } else if builds_tree {
            format!("p.character_leaves({})", table(&by_byte))
        } else {
            let bytes: Bytes = ASCII.filter(|&byte| by_byte[byte] != 0).collect();
            format!("p.characters(const {{ &{} }})", bytes::set(&bytes))
        };
        format!("if let __rt::Some(end) = {end} {{ p.last = end; __Lexer::advance(p, end); }}")
    }

    /// The statement with which the loop that fills a buffer starts: it takes all tokens of one character at once.
    pub(super) fn buffer_characters(&self) -> String {
        let id = |token: &Option<TokenId>| token.unwrap_or(TokenId::END).index();
        let ids: Vec<usize> = self.characters.iter().map(id).collect_vec();
        match ids.is_empty() {
            true => String::new(),
            false => format!("if !p.buffer_characters(&{ids:?}, tokens) {{ return; }}"),
        }
    }
}
