//! Shows the user's text so that it cannot steer a terminal, and knows how wide it is there.

use crate::limits::MAX_QUOTED_CHARS;
use core::fmt::{self, Write};

/// Whether `c` is a control character, or one that breaks a line or turns the direction of the text.
fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{200E}' | '\u{200F}' | '\u{FEFF}')
}

/// Displays a text with such characters escaped.
pub(super) struct Printable<'a>(pub &'a str);

impl fmt::Display for Printable<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match needs_escape(c) {
            true => write!(f, "{}", c.escape_default()),
            false => f.write_char(c),
        })
    }
}

/// The start of a text that a message quotes, and `...` if there is more.
pub(crate) fn shortened(text: &str) -> (&str, &'static str) {
    text.char_indices()
        .nth(MAX_QUOTED_CHARS)
        .map_or((text, ""), |(cut, _)| (&text[..cut], "..."))
}

/// Displays a text shortened and escaped.
pub(super) struct Excerpt<'a>(pub &'a str);

impl fmt::Display for Excerpt<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, more) = shortened(self.0);
        write!(f, "{}{more}", Printable(start))
    }
}

/// The columns that a printable text takes. It goes by the main blocks of marks, East Asian scripts and emoji, since
/// Unicode's full tables would be a dependency for every user.
pub(super) fn width(text: &str) -> usize {
    let of_char = |c: char| match u32::from(c) {
        // Combining marks of scripts, and the later parts of a Korean syllable.
        0x300..=0x36F | 0x483..=0x489 | 0x591..=0x5BD | 0x610..=0x61A | 0x64B..=0x65F => 0,
        0xE31 | 0xE34..=0xE3A | 0xE47..=0xE4E | 0x1160..=0x11FF | 0x3099..=0x309A => 0,
        // Further combining marks.
        0x1AB0..=0x1AFF | 0x1DC0..=0x1DFF | 0x20D0..=0x20FF | 0xFE20..=0xFE2F => 0,
        // Joiners and variation selectors.
        0x200B..=0x200D | 0xFE00..=0xFE0F | 0xE0100..=0xE01EF => 0,
        // East Asian scripts and their full-width forms.
        0x1100..=0x115F | 0x2E80..=0x303E | 0x3041..=0xA4CF | 0xAC00..=0xD7A3 => 2,
        0xF900..=0xFAFF | 0xFE30..=0xFE6F | 0xFF01..=0xFF60 | 0xFFE0..=0xFFE6 => 2,
        0x20000..=0x3FFFD => 2,
        // Emoji.
        0x231A..=0x231B | 0x2614..=0x2615 | 0x26A1 | 0x2705 | 0x2728 | 0x274C => 2,
        0x2753..=0x2757 | 0x2B50 | 0x1F300..=0x1F64F | 0x1F680..=0x1F6FF => 2,
        0x1F7E0..=0x1F7EB | 0x1F90C..=0x1F9FF | 0x1FA70..=0x1FAFF => 2,
        _ => 1,
    };
    text.chars().map(of_char).sum()
}
