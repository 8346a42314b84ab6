//! The hash tables that tell keywords from names.

use crate::record::{Text, records};
use crate::rules::TokenId;

/// The bytes of a text that its [`Key`] holds.
pub const KEY_BYTES: usize = 15;

/// The bit that tells a small ASCII letter from a capital one, in each byte.
const CASE_BITS: u64 = 0x2020_2020_2020_2020;

records! {
    /// The first bytes of a text, padded with zeros, and in the last byte its length.
    struct Key {
        low: u64,
        high: u64,
    }

    /// A keyword in a hash table. The first record is none: it stands in each free slot, and ends each chain.
    struct Keyword {
        key: Key,
        /// What to set in a text's key before comparing: the case bit of each letter, or nothing.
        case: Key,
        token: TokenId,
        /// The index of another keyword with the same slot.
        next: u32,
        text: Text,
        ignores_case: bool,
    }

    /// How the texts of one mode find their slot.
    struct KeywordHash {
        first_slot: u32,
        shift: u32,
        multiplier: u64,
        folds_case: bool,
    }
}

/// For each length, the bits of a key that the text fills.
const MASKS: [u128; KEY_BYTES + 1] = {
    let mut masks = [0; KEY_BYTES + 1];
    let mut len = 0;
    while len <= KEY_BYTES {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

impl Key {
    /// The key of the first `len` bytes. With more bytes after those, it takes one load.
    #[inline(always)]
    pub fn new(bytes: &[u8], len: usize) -> Self {
        let chunk = match bytes.first_chunk() {
            Some(chunk) => u128::from_le_bytes(*chunk),
            None => padded(bytes),
        };
        let capped = if len <= KEY_BYTES { len } else { KEY_BYTES };
        let text = chunk & MASKS[capped];
        Self {
            low: text as u64,
            high: (text >> 64) as u64 | (len as u64) << 56,
        }
    }
}

#[cold]
fn padded(bytes: &[u8]) -> u128 {
    let mut chunk = [0; 16];
    chunk[..bytes.len()].copy_from_slice(bytes);
    u128::from_le_bytes(chunk)
}

impl KeywordHash {
    #[inline(always)]
    pub fn slot(self, key: Key) -> usize {
        let fold = if self.folds_case { CASE_BITS } else { 0 };
        let mixed = (key.low | fold).wrapping_add((key.high | fold).rotate_left(29));
        self.first_slot as usize + (mixed.wrapping_mul(self.multiplier) >> self.shift) as usize
    }
}

impl Keyword {
    #[inline(always)]
    pub fn has_key(&self, key: Key) -> bool {
        let low = (key.low | self.case.low) ^ self.key.low;
        let high = (key.high | self.case.high) ^ self.key.high;
        low | high == 0
    }
}
