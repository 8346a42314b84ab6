//! The encoding of the tables, which the runtime's `tables::record` module reads.

use super::Tables;
use crate::util::Map;

/// One table, record after record.
#[derive(Default)]
pub(super) struct Table(Vec<u8>);

/// Consecutive records of another table, or bytes of the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub first: usize,
    pub len: usize,
}

pub(super) trait Field: Copy {
    fn write(self, bytes: &mut Vec<u8>);
}

impl Table {
    pub fn put(&mut self, field: impl Field) -> &mut Self {
        field.write(&mut self.0);
        self
    }
}

impl Field for u8 {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self);
    }
}

impl Field for bool {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.into());
    }
}

impl Field for u16 {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Field for u32 {
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Field for Run {
    fn write(self, bytes: &mut Vec<u8>) {
        (self.first as u32, self.len as u32).write(bytes);
    }
}

impl<F: Field + Default> Field for Option<F> {
    fn write(self, bytes: &mut Vec<u8>) {
        (self.is_some(), self.unwrap_or_default()).write(bytes);
    }
}

/// A record of two fields inside another.
impl<A: Field, B: Field> Field for (A, B) {
    fn write(self, bytes: &mut Vec<u8>) {
        self.0.write(bytes);
        self.1.write(bytes);
    }
}

#[derive(Default)]
pub(super) struct Writer {
    pub tables: Tables,
    texts: Map<String, Run>,
}

impl Writer {
    pub fn add(&mut self, tables: impl IntoIterator<Item = Table>) {
        for Table(bytes) in tables {
            (bytes.len() as u32).write(&mut self.tables.bytes);
            self.tables.bytes.extend_from_slice(&bytes);
        }
    }

    pub fn text(&mut self, text: &str) -> Run {
        *self.texts.get_or(text.to_owned(), |_| {
            self.tables.text.push_str(text);
            Run {
                first: self.tables.text.len() - text.len(),
                len: text.len(),
            }
        })
    }

    pub fn optional_text(&mut self, text: &Option<String>) -> Option<Run> {
        text.as_ref().map(|text| self.text(text))
    }
}
