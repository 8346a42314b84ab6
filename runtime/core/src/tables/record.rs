//! Typed views of the bytes that the compiler writes.
//!
//! Tables reach the user's crate as one byte string, because rustc reads that far faster than arrays of structs.

use core::marker::PhantomData;

/// A value with a fixed size in the tables.
pub trait Record: Sized {
    const SIZE: usize;
    /// Reads the value from the start of `bytes`.
    fn read(bytes: &[u8]) -> Self;
}

impl Record for u16 {
    const SIZE: usize = 2;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes([bytes[0], bytes[1]])
    }
}

impl Record for u32 {
    const SIZE: usize = 4;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
    }
}

impl Record for bool {
    const SIZE: usize = 1;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        bytes[0] != 0
    }
}

impl<R: Record> Record for Option<R> {
    const SIZE: usize = 1 + R::SIZE;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        if bytes[0] == 0 {
            None
        } else {
            Some(R::read(&bytes[1..]))
        }
    }
}

/// Declares structs that are stored as their fields, in order.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        impl $crate::tables::record::Record for $name {
            const SIZE: usize = 0 $(+ <$type>::SIZE)*;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                let mut at = 0;
                Self { $($field: { at += <$type>::SIZE; <$type>::read(&bytes[at - <$type>::SIZE..]) },)* }
            }
        }
    )*};
}

/// Declares index types.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident($int:ty);)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub $int);

        impl $name {
            #[inline(always)]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl $crate::tables::record::Record for $name {
            const SIZE: usize = <$int>::SIZE;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self(<$int>::read(bytes))
            }
        }
    )*};
}

/// Declares enums that are stored as the variant's position, in one byte.
macro_rules! choices {
    ($($(#[$doc:meta])* enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $crate::tables::record::Record for $name {
            const SIZE: usize = 1;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                [$(Self::$variant),*][usize::from(bytes[0])]
            }
        }
    )*};
}

pub(super) use {choices, ids, records};

records! {
    /// Consecutive records of another table.
    struct Run {
        first: u32,
        len: u32,
    }
}

impl Run {
    pub fn indices(self) -> core::ops::Range<usize> {
        self.first as usize..self.first as usize + self.len as usize
    }
}

/// An array of records.
pub struct Table<R> {
    bytes: &'static [u8],
    record: PhantomData<R>,
}

impl<R: Record> Table<R> {
    /// Cuts the next table, which starts with its length in bytes, off the front of `rest`.
    pub(super) const fn cut(rest: &mut &'static [u8]) -> Self {
        let (len, tail) = rest
            .split_first_chunk()
            .expect("a table starts with its length");
        let (bytes, tail) = tail.split_at(u32::from_le_bytes(*len) as usize);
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

    /// Records of two bytes, unread. Indexing these takes one test of bounds, which counts in the lexer's loops.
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
