//! Tests of 16 bytes at once on any processor, in two 64-bit words.

use super::ranges::{ByteRange, Ranges, WIDTH};

const ONES: u64 = u64::MAX / 0xFF;
const TOPS: u64 = ONES * 0x80;

/// The position of the first byte that is not in the set.
#[inline(always)]
pub(super) fn first_outside(chunk: &[u8; WIDTH], set: &Ranges) -> Option<usize> {
    first_marked(
        #[inline(always)]
        |half| {
            let word = word(chunk, half);
            let mut hits = 0;
            let mut index = 0;
            while index < set.len {
                let range = set.ranges[index];
                hits |= match range.low == range.high && set.negated {
                    true => first_zero(word ^ spread(range.low)),
                    false => within(word, range),
                };
                index += 1;
            }
            if set.negated { hits } else { !hits }
        },
    )
}

/// The first position at which `chunk` has the first byte of `pair`, and `next` the second.
#[inline(always)]
pub(super) fn first_pair(chunk: &[u8; WIDTH], next: &[u8; WIDTH], pair: [u8; 2]) -> Option<usize> {
    first_marked(
        #[inline(always)]
        |half| {
            let first = word(chunk, half) ^ spread(pair[0]);
            first_zero(first | word(next, half) ^ spread(pair[1]))
        },
    )
}

/// The position of the first marked byte. `marks` gives one half of the bytes, with the top bit set in each that is looked
/// for.
#[inline(always)]
fn first_marked(marks: impl Fn(usize) -> u64) -> Option<usize> {
    let low = marks(0) & TOPS;
    if low != 0 {
        return Some(low.trailing_zeros() as usize / 8);
    }
    let high = marks(1) & TOPS;
    (high != 0).then(|| 8 + high.trailing_zeros() as usize / 8)
}

#[inline(always)]
fn word(chunk: &[u8; WIDTH], half: usize) -> u64 {
    u64::from_le_bytes(chunk.as_chunks().0[half])
}

#[inline(always)]
fn spread(byte: u8) -> u64 {
    ONES * u64::from(byte)
}

/// Marks the first byte that is zero. Its borrow may mark later ones too.
#[inline(always)]
fn first_zero(word: u64) -> u64 {
    word.wrapping_sub(ONES) & !word
}

/// Sets the top bit of each byte that lies in the range.
#[inline(always)]
fn within(word: u64, range: ByteRange) -> u64 {
    // A sum with seven bits of each byte carries into no other byte.
    let at_least = |bound: u8| (word & !TOPS) + spread(0x80 - (bound & 0x7F));
    let from = match range.low {
        0 => TOPS,
        1..0x80 => word | at_least(range.low),
        _ => word & at_least(range.low),
    };
    match range.high {
        ..0x7F => !word & at_least(range.low) & !at_least(range.high + 1),
        0xFF => from,
        _ => from & !(word & at_least(range.high + 1)),
    }
}
