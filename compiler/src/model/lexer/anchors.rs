//! What each anchor of a regex asks of the characters on its two sides.

use regex_syntax::hir::Look;

/// What must stand on one side of a place. The classes are regexes.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Anything,
    In(&'static str),
    /// Another character, or the edge of the input.
    NotIn(&'static str),
}

/// The ways in which an anchor can hold, each with the side before it and the side after it.
pub(super) fn ways(anchor: Look) -> Vec<[Side; 2]> {
    use Look::*;
    use Side::*;
    const ANY: &str = "(?s:.)";
    let word = match anchor {
        WordAscii | WordAsciiNegate | WordStartAscii | WordEndAscii | WordStartHalfAscii
        | WordEndHalfAscii => "[0-9A-Za-z_]",
        _ => r"\w",
    };
    match anchor {
        Start => vec![[NotIn(ANY), Anything]],
        End => vec![[Anything, NotIn(ANY)]],
        StartLF => vec![[NotIn(r"[^\n]"), Anything]],
        EndLF => vec![[Anything, NotIn(r"[^\n]")]],
        // No line starts or ends between the two characters of `\r\n`.
        StartCRLF => vec![[NotIn(r"[^\n]"), Anything], [In(r"\r"), NotIn(r"\n")]],
        EndCRLF => vec![[Anything, NotIn(r"[^\r]")], [NotIn(r"\r"), In(r"\n")]],
        WordAscii | WordUnicode => vec![[NotIn(word), In(word)], [In(word), NotIn(word)]],
        WordAsciiNegate | WordUnicodeNegate => vec![[In(word); 2], [NotIn(word); 2]],
        WordStartAscii | WordStartUnicode => vec![[NotIn(word), In(word)]],
        WordEndAscii | WordEndUnicode => vec![[In(word), NotIn(word)]],
        WordStartHalfAscii | WordStartHalfUnicode => vec![[NotIn(word), Anything]],
        WordEndHalfAscii | WordEndHalfUnicode => vec![[Anything, NotIn(word)]],
    }
}
