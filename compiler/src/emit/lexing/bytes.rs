//! Sets of bytes, as patterns and as constants.

use crate::emit::control::Pattern;
use crate::util::{BitSet, Interner};
use std::ops::RangeInclusive;

pub(super) type Bytes = BitSet<usize>;

pub(super) const ASCII: RangeInclusive<usize> = 0..=0x7F;
/// The bytes that start a character beyond ASCII.
pub(super) const LEADING: RangeInclusive<usize> = 0xC2..=0xF4;
/// What the runtime reads past the end of the input.
pub(super) const END_BYTE: usize = 0xFF;

fn ranges(bytes: &Bytes) -> Vec<RangeInclusive<usize>> {
    let bytes: Vec<usize> = bytes.iter().collect();
    bytes
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| run[0]..=run[run.len() - 1])
        .collect()
}

pub(super) fn as_byte(byte: usize) -> String {
    format!("b'{}'", (byte as u8).escape_ascii())
}

pub(super) fn as_char(byte: usize) -> String {
    format!("'{}'", (byte as u8).escape_ascii())
}

pub(super) fn as_string(bytes: &[u8]) -> String {
    format!("b\"{}\"", bytes.escape_ascii())
}

pub(super) fn patterns(bytes: &Bytes, spell: fn(usize) -> String) -> Vec<Pattern> {
    let pattern = |range: RangeInclusive<usize>| match range.into_inner() {
        (low, high) if low == high => Pattern::Value(spell(low)),
        (low, high) => Pattern::Range(spell(low), spell(high)),
    };
    ranges(bytes).into_iter().map(pattern).collect()
}

/// The `ByteSet`s that the code uses.
#[derive(Default)]
pub(super) struct Constants(Interner<usize, Bytes>);

impl Constants {
    pub fn reference(&mut self, bytes: &Bytes) -> String {
        format!("&Self::BYTES_{}", self.0.intern(bytes.clone()))
    }

    pub fn declarations(&self) -> String {
        let declare = |(number, bytes)| {
            let bounds = ranges(bytes)
                .into_iter()
                .flat_map(|range| [*range.start() as u8, *range.end() as u8]);
            let bounds = as_string(&bounds.collect::<Vec<u8>>());
            format!("const BYTES_{number}: __rt::ByteSet = __rt::ByteSet::new({bounds});")
        };
        self.0.entries().map(declare).collect()
    }
}
