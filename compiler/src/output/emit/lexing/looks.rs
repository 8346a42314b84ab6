//! The values of `p.look`, on which the parser branches.

use super::bytes::{self, Bytes};
use crate::base::util::{CollectVec, IndexVec, Map};
use crate::model::grammar::{Grammar, TokenId};
use crate::output::emit::control::Pattern;
use crate::output::emit::names::{self, Names};

/// What `look` is at the end of the input: the runtime's `end_byte`.
pub(in crate::output::emit) const END: &str = "'\\u{ff}'";

pub(super) struct Looks {
    pub names: IndexVec<TokenId, String>,
    /// The tokens for which their first bytes stand. Any other has a code.
    pub settled: Map<TokenId, Bytes>,
}

impl Looks {
    pub fn new(grammar: &Grammar, settled: Map<TokenId, Bytes>) -> Self {
        let mut taken = Names::without(&[]);
        let names = (grammar.tokens).map(|token| taken.fresh(&names::of_token(token)));
        Self { names, settled }
    }

    /// All values that stand for the token.
    pub fn patterns(&self, token: TokenId) -> Vec<Pattern> {
        match self.settled.get(&token) {
            Some(bytes) => bytes::patterns(bytes, bytes::as_char),
            None => vec![Pattern::Value(self.one(token))],
        }
    }

    /// One value that stands for the token.
    pub fn one(&self, token: TokenId) -> String {
        match self.settled.get(&token).and_then(Bytes::first) {
            Some(byte) => bytes::as_char(byte),
            None if token == TokenId::END => END.to_owned(),
            None => format!("__Look::{}", self.names[token]),
        }
    }

    /// The constant that has one value for each token.
    pub fn table(&self) -> String {
        let looks: Vec<String> = self.names.ids().map(|token| self.one(token)).collect_vec();
        format!("const LOOKS: &'static [char] = &[{}];", looks.join(", "))
    }

    /// The constants of `__Look`. A code lies above every byte, and skips the numbers that are no
    /// `char`.
    pub fn codes(&self) -> String {
        let has_code =
            |&token: &TokenId| token != TokenId::END && self.settled.get(&token).is_none();
        let declare = |token: TokenId| {
            let code = token.0 + 0x100;
            let code = if code < 0xD800 { code } else { code + 0x800 };
            format!("const {}: char = '\\u{{{code:x}}}';", self.names[token])
        };
        self.names.ids().filter(has_code).map(declare).collect()
    }
}
