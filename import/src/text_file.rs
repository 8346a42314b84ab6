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

/// Some bytes of a file.
#[derive(Clone)]
pub struct Excerpt<'a> {
    pub file: &'a TextFile,
    pub range: Range<usize>,
}

impl TextFile {
    /// Reads and decodes a file. The path `-` means standard input.
    pub fn read(path: &Path) -> Result<Self, Error> {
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
        let text =
            text::decode(bytes).map_err(|reason| Error::Faulty(format!("{name} {reason}")))?;
        Ok(Self { name, text })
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
