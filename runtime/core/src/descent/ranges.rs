//! A set of bytes in the form that a test of many bytes at once needs.

/// How many bytes are tested at once.
pub(super) const WIDTH: usize = 16;

/// The most ranges that are tested at once. Each costs up to three instructions a step, and past this many, looking each
/// byte up is as fast.
const MAX_WIDE_RANGES: usize = 6;

/// Bytes from `low` to `high`, both included.
#[derive(Clone, Copy)]
pub(super) struct ByteRange {
    pub low: u8,
    pub high: u8,
}

/// A set of bytes as a few ranges, or as the few ranges that it lacks.
#[derive(Clone, Copy)]
pub(super) struct Ranges {
    pub ranges: [ByteRange; MAX_WIDE_RANGES],
    pub len: usize,
    pub negated: bool,
}

impl Ranges {
    /// How many instructions a test of the ranges takes.
    pub const fn cost(&self) -> usize {
        let mut cost = 0;
        let mut index = 0;
        while index < self.len {
            let ByteRange { low, high } = self.ranges[index];
            cost += if low == high { 2 } else { 4 };
            index += 1;
        }
        cost
    }

    /// The ranges of the members, or if `negated` of the other bytes. `None` if there are too many.
    pub const fn of(members: &[bool; 256], negated: bool) -> Option<Self> {
        let mut found = Self {
            ranges: [ByteRange { low: 0, high: 0 }; MAX_WIDE_RANGES],
            len: 0,
            negated,
        };
        let mut byte = 0;
        while byte < 256 {
            if members[byte] != negated {
                if byte == 0 || members[byte - 1] == negated {
                    if found.len == MAX_WIDE_RANGES {
                        return None;
                    }
                    found.ranges[found.len].low = byte as u8;
                    found.len += 1;
                }
                found.ranges[found.len - 1].high = byte as u8;
            }
            byte += 1;
        }
        Some(found)
    }
}
