//! Reads a file as people save it: as UTF-8 or UTF-16, with or without a byte-order mark.

use crate::error::Error;
use leftmost_compiler::base::text::{self, printable};
use std::io::Read;
use std::ops::Range;
use std::path::Path;

/// The text of a file, and the name by which messages call it.
#[derive(Clone)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

/// How a text is laid out in the bytes of its file.
#[derive(Clone, Copy)]
pub struct Encoding {
    /// The bytes of its byte-order mark.
    pub mark: usize,
    is_utf16: bool,
}

impl Encoding {
    /// The encoding by which `text` was decoded from `bytes`.
    fn of(bytes: &[u8], text: &str) -> Self {
        let is_utf16 =
            bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes) != text.as_bytes();
        let length = if is_utf16 {
            2 * text.encode_utf16().count()
        } else {
            text.len()
        };
        Self {
            mark: bytes.len() - length,
            is_utf16,
        }
    }

    /// The bytes that a character takes.
    pub fn width(self, c: char) -> usize {
        if self.is_utf16 {
            2 * c.len_utf16()
        } else {
            c.len_utf8()
        }
    }
}

/// Some bytes of a file.
#[derive(Clone)]
pub struct Excerpt<'a> {
    pub file: &'a TextFile,
    pub range: Range<usize>,
}

impl TextFile {
    /// Reads and decodes a file. The path `-` means standard input.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_with_encoding(path).map(|(file, _)| file)
    }

    pub fn read_with_encoding(path: &Path) -> Result<(Self, Encoding), Error> {
        let mut bytes = Vec::new();
        let name;
        let read = if path.as_os_str() == "-" {
            name = "<stdin>".to_owned();
            std::io::stdin().read_to_end(&mut bytes)
        } else {
            name = printable(&path.to_string_lossy());
            std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
        };
        read.map_err(|error| Error::Unavailable(format!("cannot read {name}: {error}")))?;
        let text = text::decode(bytes.clone())
            .map_err(|reason| Error::Faulty(format!("{name} {reason}")))?;
        let encoding = Encoding::of(&bytes, &text);
        Ok((Self { name, text }, encoding))
    }

    /// A copy with each line ended by `\n` alone, as rustc reads a source file.
    pub fn with_unix_lines(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: self.text.replace("\r\n", "\n"),
        }
    }

    /// A copy with each line ended by `\n` alone, where a lone carriage return also counts as the end of a line.
    pub fn with_any_lines(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: text::with_unix_lines(&self.text),
        }
    }
}
