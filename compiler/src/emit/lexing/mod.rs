//! The lexer as code, fused with the parser's decisions.
//!
//! The parser branches on `p.look`. Where the first byte settles the token, `look` is that byte, and the token is only
//! scanned once the parser takes it. Any other token is scanned ahead, and `look` is a code for it.

mod automaton;
mod bytes;
mod functions;
mod keywords;
mod plan;

use super::control::Pattern;
use super::emitter::Emitter;
use super::names;
use crate::grammar::{TokenId, TokenSet};
use crate::lexer::Lexer;
use crate::util::IndexVec;
use plan::Plan;

pub(super) struct Lexing<'a> {
    emitter: &'a Emitter<'a>,
    lexer: &'a Lexer,
    /// `None` where the tokens come from the tables or from the user's lexer.
    plan: Option<Plan>,
    names: IndexVec<TokenId, String>,
}

/// What `look` is at the end of the input: the runtime's `end_byte`.
pub(super) const END: &str = "'\\u{ff}'";

impl<'a> Lexing<'a> {
    pub fn new(emitter: &'a Emitter<'a>, lexer: &'a Lexer) -> Self {
        let plan = emitter
            .source
            .extern_lexer
            .is_none()
            .then(|| Plan::new(emitter.grammar, lexer))
            .flatten();
        let mut taken = names::Names::without(&[]);
        let names = emitter
            .grammar
            .tokens
            .map(|token| taken.fresh(&names::of_token(token)));
        Self {
            emitter,
            lexer,
            plan,
            names,
        }
    }

    fn first_bytes(&self, token: TokenId) -> Option<&bytes::Bytes> {
        self.plan.as_ref()?.settled.get(&token)
    }

    /// The values of `look` that stand for the tokens.
    pub fn patterns(&self, tokens: &TokenSet) -> Vec<Pattern> {
        let of_token = |token| match self.first_bytes(token) {
            Some(bytes) => bytes::patterns(bytes, bytes::as_char),
            None => vec![Pattern::Value(self.look(token))],
        };
        tokens.iter().flat_map(of_token).collect()
    }

    /// One value of `look` that stands for the token.
    fn look(&self, token: TokenId) -> String {
        match self.first_bytes(token).and_then(bytes::Bytes::first) {
            Some(byte) => bytes::as_char(byte),
            None if token == TokenId::END => END.to_owned(),
            None => format!("__Look::{}", self.names[token]),
        }
    }

    /// Takes the next token, which is `token`, and gives its end. `context` says which contextual tokens may follow.
    pub fn shift(&self, token: TokenId, context: Option<String>) -> String {
        let end = match &self.plan {
            Some(plan) if plan.is_one_byte(self.lexer, token) => "p.at + 1".to_owned(),
            Some(_) if self.first_bytes(token).is_some() => {
                format!("__Lexer::end_of_{}(p)?", self.names[token])
            }
            _ => "p.end".to_owned(),
        };
        let grammar = self.emitter.grammar;
        let kind = self
            .emitter
            .values
            .builds_tree
            .then(|| names::of_kind(&grammar.kinds[grammar.tokens[token].kind]));
        let arguments: Vec<String> = [end].into_iter().chain(kind).chain(context).collect();
        format!("__Lexer::shift(p, {})", arguments.join(", "))
    }

    /// The contextual ones among the tokens, as the bits that the runtime takes.
    pub fn context(&self, tokens: &TokenSet) -> u128 {
        let positions = self
            .lexer
            .contextual
            .iter()
            .enumerate()
            .filter(|(_, each)| tokens.contains(each.token));
        positions.map(|(position, _)| 1 << position).sum()
    }

    pub fn has_context(&self) -> bool {
        !self.lexer.contextual.is_empty()
    }
}
