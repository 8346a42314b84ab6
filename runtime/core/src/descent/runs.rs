//! Runs of bytes, such as the body of a string or an indentation.

use super::ranges::{Ranges, WIDTH};
use super::unchecked::wide;

/// A set of bytes. Generated code holds each in a `const`, so that the tests below fold to a few instructions.
pub struct ByteSet {
    members: [bool; 256],
    /// The highest byte in the set.
    pub(super) highest: u8,
    wide: Option<Ranges>,
}

impl ByteSet {
    /// The set of some ranges. `bounds` holds the first and the last byte of each.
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
            (Some(plain), Some(negated)) if negated.cost() <= plain.cost() => Some(negated),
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
        while let Some(chunk) = bytes.get(at..).and_then(<[u8]>::first_chunk) {
            if let Some(len) = wide::first_outside(chunk, ranges) {
                return at + len;
            }
            at += WIDTH;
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

    /// Goes over the last bytes of the input, out of the way of the hot code.
    #[cold]
    #[inline(never)]
    fn run_to_end(&self, bytes: &[u8], at: usize) -> usize {
        self.run_narrow(bytes, at)
    }
}

/// The end of the digits from `at` on, where most runs are short. Testing each, the processor need not wait for the
/// length, and learns it for the action that converts them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn few_digits(bytes: &[u8], mut at: usize) -> usize {
    const DIGITS: ByteSet = ByteSet::new(b"09");
    if let Some(first) = bytes.get(at..).and_then(<[u8]>::first_chunk::<6>) {
        for byte in first {
            if !byte.is_ascii_digit() {
                return at;
            }
            at += 1;
        }
    }
    DIGITS.run(bytes, at)
}

/// Where `closer` next stands from `at` on, or else the end of the bytes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn run_to(bytes: &[u8], mut at: usize, closer: [u8; 2]) -> usize {
    while let Some(window) = bytes.get(at..at.wrapping_add(WIDTH + 1))
        && let (Some(chunk), Some(next)) = (window.first_chunk(), window.last_chunk())
    {
        if let Some(len) = wide::first_pair(chunk, next, closer) {
            return at + len;
        }
        at += WIDTH;
    }
    run_to_near_end(bytes, at, closer)
}

#[cold]
#[inline(never)]
fn run_to_near_end(bytes: &[u8], at: usize, closer: [u8; 2]) -> usize {
    let found = bytes[at..].windows(2).position(|pair| pair == closer);
    found.map_or(bytes.len(), |len| at + len)
}

/// Whether `value` is one of two. With constants for those, this has no branch that tells them apart.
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
    use crate::descent::words;

    #[test]
    fn a_closer_is_found_at_any_place() {
        for place in 0..50 {
            let mut bytes = *b"* /\x00\xFF**+.".repeat(6).first_chunk::<51>().unwrap();
            assert_eq!(run_to(&bytes, place, *b"*/"), bytes.len());
            bytes[place..place + 2].copy_from_slice(b"*/");
            for at in 0..=place {
                assert_eq!(run_to(&bytes, at, *b"*/"), place);
                if let (Some(chunk), Some(next)) =
                    (bytes[at..].first_chunk(), bytes[at + 1..].first_chunk())
                {
                    let wanted = Some(place - at).filter(|&len| len < WIDTH);
                    assert_eq!(words::first_pair(chunk, next, *b"*/"), wanted);
                }
            }
        }
    }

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
                        words::first_outside(chunk, ranges),
                        plain.filter(|&len| len < WIDTH)
                    );
                }
            }
        }
    }
}
