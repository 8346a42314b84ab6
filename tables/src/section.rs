//! Tables and groups of tables, each with its writer.

use crate::record::{Record, Run};
use alloc::vec::Vec;
use core::marker::PhantomData;

/// A part of the byte string. Each also has a `const fn cut`, which takes it off the front.
pub trait Section {
    /// The size of the section with nothing in it. Those bytes are zeros.
    const EMPTY_SIZE: usize;
    type Writer: SectionWriter;
}

/// Collects what a [`Section`] will hold.
pub trait SectionWriter: Default {
    fn write(&self, bytes: &mut Vec<u8>);
}

/// Declares a struct that is stored as its sections in order, and a writer with the same fields.
macro_rules! sections {
    (
        $(#[$doc:meta])*
        struct $name:ident, written by $writer:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* }
    ) => {
        $(#[$doc])*
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        #[derive(Default)]
        pub struct $writer { $(pub $field: <$type as $crate::Section>::Writer,)* }

        impl $name {
            pub const fn cut(rest: &mut &'static [u8]) -> Self {
                Self { $($field: <$type>::cut(rest),)* }
            }
        }

        impl $crate::Section for $name {
            const EMPTY_SIZE: usize = 0 $(+ <$type as $crate::Section>::EMPTY_SIZE)*;
            type Writer = $writer;
        }

        impl $crate::SectionWriter for $writer {
            fn write(&self, bytes: &mut alloc::vec::Vec<u8>) {
                $($crate::SectionWriter::write(&self.$field, bytes);)*
            }
        }
    };
}

pub(crate) use sections;

/// One number of 32 bits, which is read at compile time.
#[derive(Clone, Copy, Default)]
pub struct Number(pub usize);

impl Number {
    pub const fn cut(rest: &mut &'static [u8]) -> Self {
        let (number, tail) = rest.split_first_chunk().expect("the tables are whole");
        *rest = tail;
        Self(u32::from_le_bytes(*number) as usize)
    }
}

impl Section for Number {
    const EMPTY_SIZE: usize = u32::SIZE;
    type Writer = Self;
}

impl SectionWriter for Number {
    fn write(&self, bytes: &mut Vec<u8>) {
        (self.0 as u32).write(bytes);
    }
}

/// An array of records.
#[derive(Clone, Copy)]
pub struct Table<R> {
    bytes: &'static [u8],
    record: PhantomData<R>,
}

impl<R: Record> Table<R> {
    /// Cuts the next table, which starts with its length in bytes, off the front of `rest`.
    pub const fn cut(rest: &mut &'static [u8]) -> Self {
        let Number(len) = Number::cut(rest);
        let (bytes, tail) = rest.split_at(len);
        *rest = tail;
        Self {
            bytes,
            record: PhantomData,
        }
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> R {
        R::read(&self.bytes[index * R::SIZE..(index + 1) * R::SIZE])
    }

    /// Reads only the first field of a record, which has the type `F`.
    #[inline(always)]
    pub(crate) fn first_field<F: Record>(&self, index: usize) -> F {
        F::read(&self.bytes[index * R::SIZE..][..F::SIZE])
    }

    /// The table as records of two bytes, unread. Indexing these takes one test of bounds, which counts in the lexer's
    /// loops.
    #[inline(always)]
    pub fn pairs(&self) -> &'static [[u8; 2]] {
        self.bytes.as_chunks().0
    }

    pub const fn len(&self) -> usize {
        self.bytes.len() / R::SIZE
    }

    pub const fn is_empty(&self) -> bool {
        self.bytes.is_empty()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = R> + ExactSizeIterator + use<R> {
        self.bytes.chunks_exact(R::SIZE).map(R::read)
    }

    #[inline(always)]
    pub fn slice(&self, run: Run) -> Self {
        let range = run.indices();
        Self {
            bytes: &self.bytes[range.start * R::SIZE..range.end * R::SIZE],
            record: PhantomData,
        }
    }
}

impl<R: Record> Table<Option<R>> {
    /// Whether the record at `index` is there. It reads one byte, where an unoptimised `get` would read all.
    #[inline(always)]
    pub fn is_some(&self, index: usize) -> bool {
        self.bytes[index * Option::<R>::SIZE] != 0
    }
}

impl<R: Record> Section for Table<R> {
    const EMPTY_SIZE: usize = Number::EMPTY_SIZE;
    type Writer = TableWriter<R>;
}

/// Collects the records of a [`Table`].
pub struct TableWriter<R> {
    bytes: Vec<u8>,
    record: PhantomData<R>,
}

impl<R> Default for TableWriter<R> {
    fn default() -> Self {
        Self {
            bytes: Vec::new(),
            record: PhantomData,
        }
    }
}

impl<R: Record> TableWriter<R> {
    /// The index that the next record gets.
    pub fn next_index(&self) -> u32 {
        (self.bytes.len() / R::SIZE) as u32
    }

    pub fn push(&mut self, record: R) {
        record.write(&mut self.bytes);
    }

    /// Adds the records, and says where they lie.
    pub fn run(&mut self, records: impl IntoIterator<Item = R>) -> Run {
        let first = self.next_index();
        for record in records {
            self.push(record);
        }
        Run {
            first,
            len: self.next_index() - first,
        }
    }
}

impl<R> SectionWriter for TableWriter<R> {
    fn write(&self, bytes: &mut Vec<u8>) {
        Number(self.bytes.len()).write(bytes);
        bytes.extend_from_slice(&self.bytes);
    }
}
