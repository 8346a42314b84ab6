//! Tells keywords from names, once the automaton has read the text.

use crate::tables::{Grammar, KEY_BYTES, Key, KeywordHash, TokenId};
use core::hint::{black_box, select_unpredictable};

/// The keyword that the first `len` of the bytes spell, or else `name`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn keyword_or(
    name: TokenId,
    grammar: &Grammar,
    hash: KeywordHash,
    bytes: &[u8],
    len: usize,
) -> TokenId {
    let key = Key::new(bytes, len);
    let index = grammar.dfa.keyword_slots.get(hash.slot(key)) as usize;
    let keyword = grammar.dfa.keywords.get(index);
    let has_key = keyword.has_key(key);
    // Keywords and names come in no order, so only what is rare gets a branch.
    if (keyword.next != 0) | has_key & (len > KEY_BYTES) {
        return search_chain(grammar, index, bytes, len).unwrap_or(name);
    }
    // If the optimiser saw the constant, it would branch after all, to spare later tests of it.
    select_unpredictable(has_key, keyword.token, black_box(name))
}

/// Looks for the text among all keywords that share a slot.
#[inline(never)]
fn search_chain(grammar: &Grammar, mut index: usize, bytes: &[u8], len: usize) -> Option<TokenId> {
    let key = Key::new(bytes, len);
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

/// Whether a text that is longer than its key is the keyword at `index`.
#[cold]
fn is_whole(grammar: &Grammar, index: usize, text: &[u8]) -> bool {
    let keyword = grammar.dfa.keywords.get(index);
    let own = grammar.text(keyword.text).as_bytes();
    own == text || keyword.ignores_case && own.eq_ignore_ascii_case(text)
}
