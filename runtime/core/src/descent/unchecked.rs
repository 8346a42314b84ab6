//! The only module with `unsafe`: tests of 16 bytes at once with SSE2, and a slice with fewer tests.

#[cfg(not(all(
    target_arch = "x86_64",
    target_feature = "sse2",
    not(feature = "portable-scan")
)))]
pub(super) use super::words as wide;

/// `&text[start..end]`. Most tokens start and end with ASCII, which takes three tests in place of seven.
#[inline(always)]
pub(super) fn slice(text: &str, start: usize, end: usize) -> &str {
    let bytes = text.as_bytes();
    if let Some(last) = bytes.get(end.wrapping_sub(1))
        && start < end
        && (bytes[start] | last).is_ascii()
    {
        // SAFETY: the range is in bounds. In UTF-8 an ASCII byte is a whole character, so both ends are boundaries.
        return unsafe { text.get_unchecked(start..end) };
    }
    checked_slice(text, start, end)
}

#[cold]
fn checked_slice(text: &str, start: usize, end: usize) -> &str {
    &text[start..end]
}

#[cfg(all(
    target_arch = "x86_64",
    target_feature = "sse2",
    not(feature = "portable-scan")
))]
pub(super) mod wide {
    use crate::descent::ranges::{Ranges, WIDTH};
    use core::arch::x86_64::{
        _mm_and_si128, _mm_cmpeq_epi8, _mm_loadu_si128, _mm_min_epu8, _mm_movemask_epi8,
        _mm_or_si128, _mm_set1_epi8, _mm_setzero_si128, _mm_sub_epi8,
    };

    /// The position of the first byte that is not in the set.
    #[inline(always)]
    pub fn first_outside(chunk: &[u8; WIDTH], set: &Ranges) -> Option<usize> {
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
        (outside != 0).then(|| outside.trailing_zeros() as usize)
    }

    /// The first position at which `chunk` has the first byte of `pair`, and `next` the second.
    #[inline(always)]
    pub fn first_pair(chunk: &[u8; WIDTH], next: &[u8; WIDTH], pair: [u8; 2]) -> Option<usize> {
        // SAFETY: as above, with a load from each of the two arrays.
        let hits = unsafe {
            let first = _mm_loadu_si128(chunk.as_ptr().cast());
            let second = _mm_loadu_si128(next.as_ptr().cast());
            _mm_movemask_epi8(_mm_and_si128(
                _mm_cmpeq_epi8(first, _mm_set1_epi8(pair[0] as i8)),
                _mm_cmpeq_epi8(second, _mm_set1_epi8(pair[1] as i8)),
            ))
        };
        (hits != 0).then(|| hits.trailing_zeros() as usize)
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn slices_agree_with_the_standard_ones() {
        let text = "aé→b\u{10348}c";
        for end in (0..=text.len()).filter(|&at| text.is_char_boundary(at)) {
            for start in (0..=end).filter(|&at| text.is_char_boundary(at)) {
                assert_eq!(super::slice(text, start, end), &text[start..end]);
            }
        }
    }

    #[test]
    #[should_panic = "char boundary"]
    fn a_slice_inside_a_character_is_refused() {
        super::slice("aé", 0, 2);
    }
}
