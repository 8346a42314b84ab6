//! An input as it is saved, and the way back to it from the text that is parsed.

use crate::failure::Outcome;
use leftmost_import::{Encoding, TextFile};
use std::path::Path;

pub(super) struct Saved {
    pub file: TextFile,
    encoding: Encoding,
}

/// A place between two characters.
#[derive(Clone, Copy)]
pub(super) struct Offset {
    /// Its byte in the text that was parsed.
    parsed: usize,
    /// Its byte in the saved text, once that is decoded.
    pub decoded: usize,
    /// Its byte in the file.
    pub saved: usize,
}

/// The places from which on a parsed text and its file run side by side again.
pub(super) struct Offsets(Vec<Offset>);

impl Saved {
    pub fn read(path: &Path) -> Outcome<Self> {
        let (file, encoding) = TextFile::read_with_encoding(path)?;
        Ok(Self { file, encoding })
    }

    /// `parsed` is the saved text, but may lack the `\r` of each CRLF, and the last line break.
    pub fn offsets(&self, parsed: &str) -> Offsets {
        let text = &self.file.text;
        let has_returns = text.starts_with(parsed);
        let mut at = Offset {
            parsed: 0,
            decoded: 0,
            saved: self.encoding.mark,
        };
        let mut offsets = vec![at];
        for c in parsed.chars() {
            if c == '\n' && !has_returns && text[at.decoded..].starts_with('\r') {
                at.decoded += 1;
                at.saved += self.encoding.width('\r');
            }
            at.parsed += c.len_utf8();
            at.decoded += c.len_utf8();
            at.saved += self.encoding.width(c);
            if c == '\n' || self.encoding.width(c) != c.len_utf8() {
                offsets.push(at);
            }
        }
        Offsets(offsets)
    }
}

impl Offsets {
    pub fn of(&self, parsed: usize) -> Offset {
        let known = self.0[self.0.partition_point(|each| each.parsed <= parsed) - 1];
        let further = parsed - known.parsed;
        Offset {
            parsed,
            decoded: known.decoded + further,
            saved: known.saved + further,
        }
    }
}
