//! Splits sets of characters that overlap into blocks that do not.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};
use std::collections::{BTreeMap, BTreeSet};

/// Blocks of characters that do not overlap. Each of the sets that it was made for is a union of them.
pub struct Alphabet {
    /// The blocks, in the order of their first characters.
    pub blocks: Vec<ClassUnicode>,
}

impl Alphabet {
    pub fn new<'a>(sets: impl IntoIterator<Item = &'a ClassUnicode>) -> Self {
        let sets: BTreeSet<&[ClassUnicodeRange]> =
            sets.into_iter().map(ClassUnicode::ranges).collect();
        // The sets that contain the characters from each key up to the next.
        let mut stretches = BTreeMap::<char, Vec<usize>>::new();
        for range in sets.iter().copied().flatten() {
            let after = (range.end()..=char::MAX).nth(1);
            stretches.extend(
                [range.start()]
                    .into_iter()
                    .chain(after)
                    .map(|c| (c, Vec::new())),
            );
        }
        for (number, set) in sets.iter().enumerate() {
            for range in *set {
                let inside = stretches.range_mut(range.start()..=range.end());
                inside.for_each(|(_, members)| members.push(number));
            }
        }
        let mut blocks = BTreeMap::<&[usize], Vec<ClassUnicodeRange>>::new();
        let mut last = char::MAX;
        for (&first, members) in stretches.iter().rev() {
            if !members.is_empty() {
                blocks
                    .entry(members)
                    .or_default()
                    .push(ClassUnicodeRange::new(first, last));
            }
            last = ('\0'..first).next_back().unwrap_or_default();
        }
        let mut blocks: Vec<_> = blocks.into_values().map(ClassUnicode::new).collect();
        blocks.sort_by_key(sample);
        Self { blocks }
    }

    pub fn blocks_of(&self, set: &ClassUnicode) -> impl Iterator<Item = &ClassUnicode> {
        set.iter().flat_map(|range| {
            let start = self
                .blocks
                .partition_point(|block| sample(block) < range.start());
            let end = self
                .blocks
                .partition_point(|block| sample(block) <= range.end());
            &self.blocks[start..end]
        })
    }
}

/// The first character of a block.
pub fn sample(block: &ClassUnicode) -> char {
    block.ranges()[0].start()
}

pub fn contains(set: &ClassUnicode, c: char) -> bool {
    let ranges = set.ranges();
    let next = ranges.get(ranges.partition_point(|range| range.end() < c));
    next.is_some_and(|range| range.start() <= c)
}
