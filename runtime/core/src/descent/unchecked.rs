//! The only module with `unsafe`: tests of 16 bytes at once, and a slice with fewer tests.

use super::ranges::Ranges;

pub(super) const WIDTH: usize = 16;

/// `&text[start..end]`. Most tokens start and end with ASCII, which takes three tests in place of seven.
#[inline(always)]
pub(super) fn slice(text: &str, start: usize, end: usize) -> &str {
    match text.as_bytes().get(start..end) {
        // SAFETY: the range is in bounds. In UTF-8 an ASCII byte is a whole character, so both ends are boundaries.
        Some(bytes @ [first, ..]) if (first | bytes[bytes.len() - 1]).is_ascii() => unsafe {
            text.get_unchecked(start..end)
        },
        _ => checked_slice(text, start, end),
    }
}

#[cold]
fn checked_slice(text: &str, start: usize, end: usize) -> &str {
    &text[start..end]
}

/// The position of the first byte that is not in the set.
#[cfg(all(target_arch = "x86_64", target_feature = "sse2"))]
#[inline(always)]
pub(super) fn first_outside(chunk: &[u8; WIDTH], set: &Ranges) -> Option<usize> {
    use core::arch::x86_64::{
        _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8, _mm_or_si128,
        _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8,
    };
    // SAFETY: the `cfg` above says that SSE2 is there. The load needs no alignment, and reads the 16 bytes of `chunk`.
    let in_ranges = unsafe {
        let bytes = _mm_loadu_si128(chunk.as_ptr().cast());
        let mut hits = _mm_setzero_si128();
        let mut index = 0;
        while index < set.len {
            let range = set.ranges[index];
            let low = _mm_set1_epi8(range.low as i8);
            let hit = if range.low == range.high {
                _mm_cmpeq_epi8(bytes, low)
            } else {
                let offset = _mm_sub_epi8(bytes, low);
                _mm_cmpeq_epi8(
                    offset,
                    _mm_min_epu8(offset, _mm_set1_epi8((range.high - range.low) as i8)),
                )
            };
            hits = _mm_or_si128(hits, hit);
            index += 1;
        }
        _mm_movemask_epi8(hits) as u32
    };
    let outside = if set.negated {
        in_ranges
    } else {
        in_ranges ^ 0xFFFF
    };
    if outside == 0 {
        None
    } else {
        Some(outside.trailing_zeros() as usize)
    }
}

#[cfg(not(all(target_arch = "x86_64", target_feature = "sse2")))]
pub(super) use by_words as first_outside;

/// The same on any processor, in two 64-bit words.
#[cfg(any(test, not(all(target_arch = "x86_64", target_feature = "sse2"))))]
#[inline(always)]
pub(super) fn by_words(chunk: &[u8; WIDTH], set: &Ranges) -> Option<usize> {
    const ONES: u64 = u64::MAX / 0xFF;
    const TOPS: u64 = ONES * 0x80;
    // Sets the top bit of each byte that is at least `bound`. Seven-bit halves keep borrows inside their byte.
    let at_least = |word: u64, bound: u8| {
        let low_bits = (word | TOPS) - ONES * u64::from(bound & 0x7F);
        if bound < 0x80 {
            word | low_bits
        } else {
            word & low_bits
        }
    };
    chunk
        .as_chunks()
        .0
        .iter()
        .enumerate()
        .find_map(|(index, bytes)| {
            let word = u64::from_le_bytes(*bytes);
            let in_ranges = set.ranges[..set.len].iter().fold(0, |hits, range| {
                hits | at_least(word, range.low)
                    & !range
                        .high
                        .checked_add(1)
                        .map_or(0, |above| at_least(word, above))
            });
            let outside = if set.negated {
                in_ranges & TOPS
            } else {
                !in_ranges & TOPS
            };
            (outside != 0).then(|| index * 8 + outside.trailing_zeros() as usize / 8)
        })
}

#[cfg(test)]
mod tests {
    #[test]
    fn slices_agree_with_the_standard_ones() {
        let text = "aé→b\u{10348}c";
        for (start, end) in
            (0..=text.len()).flat_map(|end| (0..=end).map(move |start| (start, end)))
        {
            text.get(start..end)
                .into_iter()
                .for_each(|wanted| assert_eq!(super::slice(text, start, end), wanted));
        }
    }

    #[test]
    #[should_panic = "char boundary"]
    fn a_slice_inside_a_character_is_refused() {
        super::slice("aé", 0, 2);
    }
}
