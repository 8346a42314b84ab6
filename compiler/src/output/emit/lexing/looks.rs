//! The values of `p.look`, on which the parser branches.

use super::bytes::{self, Bytes, END_BYTE};
use crate::base::util::{CollectVec, IndexVec, Map};
use crate::model::grammar::TokenId;
use crate::output::emit::control::Pattern;
use crate::output::emit::emitter::Emitter;
use crate::output::emit::names::{self, Names};

/// The constant for `look` at the end of the input.
pub(super) const END: &str = "__Look::END_OF_INPUT";

/// The constant for a `look` that stands for no token, where a variable or a table needs some value.
pub(super) const NO_TOKEN: &str = "__Look::NO_TOKEN";

pub(super) struct Looks {
    pub names: IndexVec<TokenId, String>,
    /// The tokens that their first bytes stand for, with those bytes. Any other token has a code.
    pub settled: Map<TokenId, Bytes>,
}

impl Looks {
    pub fn new(emitter: &Emitter<'_>, settled: Map<TokenId, Bytes>) -> Self {
        let mut taken = Names::without(&["NO_TOKEN"]);
        let names = names::of_tokens(emitter.source, emitter.grammar).map(|name| taken.fresh(name));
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
        let codes: String = self.names.ids().filter(has_code).map(declare).collect();
        // Past the end of the input, the runtime reads a byte that UTF-8 never holds.
        format!(
            "const NO_TOKEN: char = '\\0'; const END_OF_INPUT: char = {END_BYTE:#X}_u8 as char; {codes}"
        )
    }
}
