//! Reads a file as people save it: as UTF-8 or UTF-16, with or without a byte-order mark.

use crate::failure::{Failure, Outcome};
use crate::output::printable;
use leftmost_compiler::base::text;
use std::io::Read;
use std::path::Path;

#[derive(Clone)]
pub struct TextFile {
    pub name: String,
    pub text: String,
}

impl TextFile {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Outcome<Self> {
        let mut bytes = Vec::new();
        let name;
        let read = if path.as_os_str() == "-" {
            name = "<stdin>".to_owned();
            std::io::stdin().read_to_end(&mut bytes)
        } else {
            name = printable(&path.to_string_lossy());
            std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut bytes))
        };
        read.map_err(|error| Failure::WrongCall(format!("cannot read {name}: {error}")))?;
        let text =
            text::decode(bytes).map_err(|reason| Failure::Faulty(format!("{name} {reason}")))?;
        Ok(Self { name, text })
    }

    /// With each line ended by `\n` alone, as rustc reads a source file.
    pub fn with_unix_lines(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: self.text.replace("\r\n", "\n"),
        }
    }

    /// The same, and a carriage return alone ends a line too.
    pub fn with_any_lines(&self) -> Self {
        Self {
            name: self.name.clone(),
            text: text::with_unix_lines(&self.text),
        }
    }
}
