//! Tells keywords from names, once the automaton has read the text.

use crate::tables::{Grammar, KEY_BYTES, Key, KeywordHash, TokenId};

/// The keyword that the first `len` of the bytes spell.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn keyword(
    grammar: &Grammar,
    hash: KeywordHash,
    bytes: &[u8],
    len: usize,
) -> Option<TokenId> {
    let key = Key::new(bytes, len);
    let mut index = grammar.dfa.keyword_slots.get(hash.slot(key)) as usize;
    loop {
        let keyword = grammar.dfa.keywords.get(index);
        if keyword.has_key(key) && (len <= KEY_BYTES || is_whole(grammar, index, &bytes[..len])) {
            return Some(keyword.token);
        }
        if keyword.next == 0 {
            return None;
        }
        index = keyword.next as usize;
    }
}

#[cold]
fn is_whole(grammar: &Grammar, index: usize, text: &[u8]) -> bool {
    let keyword = grammar.dfa.keywords.get(index);
    let own = grammar.text(keyword.text).as_bytes();
    own == text || keyword.ignores_case && own.eq_ignore_ascii_case(text)
}
