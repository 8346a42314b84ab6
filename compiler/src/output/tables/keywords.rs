//! The hash tables of the keywords.

use super::texts::Texts;
use crate::base::util::CollectVec;
use crate::model::lexer::Keyword;
use leftmost_tables::{self as stored, Key, KeywordHash};

/// With this many slots for each keyword, few texts meet a chain.
const SLOTS_PER_KEYWORD: usize = 4;

/// Keys that are hashed in search of a multiplier with no collision. A large table gets few tries.
const MAX_HASHED_KEYS: usize = 5000;

fn key(keyword: &Keyword) -> Key {
    Key::new(keyword.word.text.as_bytes(), keyword.word.text.len())
}

/// Adds the record that free slots hold. No text has its key, whose length is 0.
pub(super) fn begin(tables: &mut stored::DfaWriter, texts: &mut Texts) {
    tables.keywords.push(stored::Keyword {
        key: Key {
            low: 0,
            high: u64::MAX >> 8,
        },
        case: Key::new(&[], 0),
        token: stored::TokenId::INVALID,
        next: 0,
        text: texts.add(""),
        ignores_case: false,
    });
}

pub(super) fn write(
    keywords: &[Keyword],
    tables: &mut stored::DfaWriter,
    texts: &mut Texts,
) -> KeywordHash {
    let keys: Vec<Key> = keywords.iter().map(key).collect_vec();
    let size = (keys.len() * SLOTS_PER_KEYWORD).next_power_of_two().max(2);
    let hashes = (0..=MAX_HASHED_KEYS / keys.len().max(1)).map(|attempt| KeywordHash {
        first_slot: 0,
        shift: 64 - size.trailing_zeros(),
        multiplier: 0x9E37_79B9_7F4A_7C15_u64.wrapping_pow(attempt as u32 + 1),
        folds_case: keywords.iter().any(|keyword| keyword.word.ignores_case),
    });
    let hash = fewest_collisions(hashes, &keys, size);
    let mut slots = vec![0; size];
    for (keyword, key) in keywords.iter().zip(keys) {
        let word = &keyword.word;
        let case_bit = |byte: u8| 0x20 * u8::from(word.ignores_case && byte.is_ascii_alphabetic());
        let case_bits: Vec<u8> = word.text.bytes().map(case_bit).collect_vec();
        let mut case = Key::new(&case_bits, case_bits.len());
        case.high &= u64::MAX >> 8;
        let index = tables.keywords.next_index();
        tables.keywords.push(stored::Keyword {
            key,
            case,
            token: stored::TokenId(keyword.token.0),
            next: std::mem::replace(&mut slots[hash.slot(key)], index),
            text: texts.add(&word.text),
            ignores_case: word.ignores_case,
        });
    }
    KeywordHash {
        first_slot: tables.keyword_slots.run(slots).first,
        ..hash
    }
}

fn fewest_collisions(
    hashes: impl Iterator<Item = KeywordHash>,
    keys: &[Key],
    size: usize,
) -> KeywordHash {
    let mut best = None;
    let mut fewest = usize::MAX;
    for hash in hashes {
        let mut is_taken = vec![false; size];
        let collides = |key: &&Key| std::mem::replace(&mut is_taken[hash.slot(**key)], true);
        let collisions = keys.iter().filter(collides).count();
        if collisions < fewest {
            fewest = collisions;
            best = Some(hash);
        }
        if fewest == 0 {
            break;
        }
    }
    best.expect("there is at least one attempt")
}
