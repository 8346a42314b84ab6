//! Sets of bytes, as patterns and as constants.

use crate::base::util::{BitSet, CollectVec, Interner};
use crate::output::emit::control::Pattern;
use std::ops::RangeInclusive;

pub(super) type Bytes = BitSet<usize>;

pub(super) const ASCII: RangeInclusive<usize> = 0..=0x7F;
pub(super) const DIGITS: RangeInclusive<usize> = b'0' as usize..=b'9' as usize;
/// The bytes that start a character beyond ASCII.
pub(super) const LEADING: RangeInclusive<usize> = 0xC2..=0xF4;
/// What the runtime reads past the end of the input.
pub(super) const END_BYTE: usize = 0xFF;

fn ranges(bytes: &Bytes) -> Vec<RangeInclusive<usize>> {
    let bytes: Vec<usize> = bytes.iter().collect_vec();
    bytes
        .chunk_by(|a, b| a + 1 == *b)
        .map(|run| run[0]..=run[run.len() - 1])
        .collect_vec()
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
    ranges(bytes).into_iter().map(pattern).collect_vec()
}

/// An expression for the bytes as a `ByteSet`.
pub(super) fn set(bytes: &Bytes) -> String {
    let bounds = ranges(bytes)
        .into_iter()
        .flat_map(|range| [*range.start() as u8, *range.end() as u8]);
    format!("__rt::ByteSet::new({})", as_string(&bounds.collect_vec()))
}

/// The `ByteSet`s and the tables that the code uses.
#[derive(Default)]
pub(super) struct Constants {
    sets: Interner<usize, Bytes>,
    /// The type and the value of each table.
    tables: Interner<usize, String>,
}

impl Constants {
    pub fn reference(&mut self, bytes: &Bytes) -> String {
        format!("&Self::BYTES_{}", self.sets.intern(bytes.clone()))
    }

    /// The condition that `byte` is among `bytes`.
    pub fn has(&mut self, bytes: &Bytes, byte: &str) -> String {
        format!("__rt::ByteSet::has({}, {byte})", self.reference(bytes))
    }

    pub fn table(&mut self, ty: &str, items: impl Iterator<Item = String>) -> String {
        let items: Vec<String> = items.collect_vec();
        let table = format!("&'static [{ty}; {}] = &[{}]", items.len(), items.join(", "));
        format!("Self::TABLE_{}", self.tables.intern(table))
    }

    pub fn declarations(&self) -> String {
        let set =
            |(number, bytes)| format!("const BYTES_{number}: __rt::ByteSet = {};", set(bytes));
        let table = |(number, table)| format!("const TABLE_{number}: {table};");
        let tables = self.tables.entries().map(table);
        self.sets.entries().map(set).chain(tables).collect()
    }
}
