//! Runs of bytes, such as the body of a string or an indentation.

use super::ranges::Ranges;
use super::unchecked;

/// A set of bytes. Generated code holds each in a `const`, so that the tests below fold to a few instructions.
pub struct ByteSet {
    members: [bool; 256],
    /// No member is above this.
    pub(super) highest: u8,
    wide: Option<Ranges>,
}

impl ByteSet {
    /// `bounds` holds the first and the last byte of each range.
    pub const fn new(mut bounds: &[u8]) -> Self {
        let mut members = [false; 256];
        let mut highest = 0;
        while let [low, high, rest @ ..] = bounds {
            let mut byte = *low as usize;
            while byte <= *high as usize {
                members[byte] = true;
                byte += 1;
            }
            bounds = rest;
            highest = if *high > highest { *high } else { highest };
        }
        let wide = match (Ranges::of(&members, false), Ranges::of(&members, true)) {
            (Some(plain), Some(negated)) if negated.len < plain.len => Some(negated),
            (None, negated) => negated,
            (plain, _) => plain,
        };
        Self {
            members,
            highest,
            wide,
        }
    }

    #[inline(always)]
    pub fn has(&self, byte: u8) -> bool {
        self.members[byte as usize]
    }

    /// The end of the bytes from `at` on that are in the set.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn run(&self, bytes: &[u8], mut at: usize) -> usize {
        let Some(ranges) = &self.wide else {
            return self.run_narrow(bytes, at);
        };
        while let Some(chunk) = bytes
            .get(at..at.wrapping_add(unchecked::WIDTH))
            .and_then(<[u8]>::first_chunk)
        {
            if let Some(len) = unchecked::first_outside(chunk, ranges) {
                return at + len;
            }
            at += unchecked::WIDTH;
        }
        self.run_to_end(bytes, at)
    }

    #[inline(always)]
    fn run_narrow(&self, bytes: &[u8], mut at: usize) -> usize {
        while at < bytes.len() && self.has(bytes[at]) {
            at += 1;
        }
        at
    }

    /// For the last bytes of the input, out of the way of the hot code.
    #[cold]
    #[inline(never)]
    fn run_to_end(&self, bytes: &[u8], at: usize) -> usize {
        self.run_narrow(bytes, at)
    }
}

/// With constants for `one` and `other`, this has no branch that tells them apart.
#[inline(always)]
pub fn is_either<T: Into<u32>>(value: T, one: T, other: T) -> bool {
    let value: u32 = value.into();
    let one: u32 = one.into();
    let other: u32 = other.into();
    let low = if one < other { one } else { other };
    let high = if one < other { other } else { one };
    let distance = value.wrapping_sub(low);
    if high - low < 64 {
        distance < 64 && (1 | 1_u64 << (high - low)) >> distance & 1 == 1
    } else {
        value == low || value == high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wide_scans_agree_with_a_plain_loop() {
        let mut seed = 1_u64;
        let mut random = move || {
            seed = seed
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            (seed >> 33) as u8
        };
        for _ in 0..3000 {
            let mut bounds: alloc::vec::Vec<u8> =
                (0..2 + random() % 8 * 2).map(|_| random()).collect();
            bounds.sort_unstable();
            let set = ByteSet::new(&bounds);
            let mut bytes = [0; 50].map(|_| bounds[usize::from(random()) % bounds.len()]);
            bytes[usize::from(random()) % 50] =
                bounds[usize::from(random()) % bounds.len()].wrapping_add(random() % 3);
            bytes[usize::from(random()) % 50] =
                bounds[usize::from(random()) % bounds.len()].wrapping_sub(1);
            for at in 0..=bytes.len() {
                let plain = bytes[at..].iter().position(|&byte| !set.has(byte));
                assert_eq!(
                    set.run(&bytes, at),
                    plain.map_or(bytes.len(), |len| at + len)
                );
                if let (Some(ranges), Some(chunk)) = (&set.wide, bytes[at..].first_chunk()) {
                    assert_eq!(
                        unchecked::by_words(chunk, ranges),
                        plain.filter(|&len| len < unchecked::WIDTH)
                    );
                }
            }
        }
    }
}
