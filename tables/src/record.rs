//! Values of a fixed size, and the macros that declare them.

use alloc::vec::Vec;

/// A value with a fixed size in the tables.
pub trait Record: Copy {
    const SIZE: usize;
    /// Reads the value from the start of `bytes`.
    fn read(bytes: &[u8]) -> Self;
    /// Appends `SIZE` bytes.
    fn write(self, bytes: &mut Vec<u8>);
}

impl Record for u16 {
    const SIZE: usize = 2;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes([bytes[0], bytes[1]])
    }

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Record for u32 {
    const SIZE: usize = 4;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
    }

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Record for u64 {
    const SIZE: usize = 8;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes(*bytes.first_chunk().expect("a record is whole"))
    }

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Record for u128 {
    const SIZE: usize = 16;
    #[inline]
    fn read(bytes: &[u8]) -> Self {
        Self::from_le_bytes(core::array::from_fn(|index| bytes[index]))
    }

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&self.to_le_bytes());
    }
}

impl Record for bool {
    const SIZE: usize = 1;
    #[inline(always)]
    fn read(bytes: &[u8]) -> Self {
        bytes[0] != 0
    }

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        bytes.push(self.into());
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

    #[inline]
    fn write(self, bytes: &mut Vec<u8>) {
        self.is_some().write(bytes);
        match self {
            Some(record) => record.write(bytes),
            None => bytes.resize(bytes.len() + R::SIZE, 0),
        }
    }
}

/// Declares structs that are stored as their fields, in order.
macro_rules! records {
    ($($(#[$doc:meta])* struct $name:ident { $($(#[$field_doc:meta])* $field:ident: $type:ty,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub struct $name { $($(#[$field_doc])* pub $field: $type,)* }

        impl $crate::Record for $name {
            const SIZE: usize = 0 $(+ <$type>::SIZE)*;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                let mut at = 0;
                Self { $($field: { at += <$type>::SIZE; <$type>::read(&bytes[at - <$type>::SIZE..]) },)* }
            }
            #[inline]
            fn write(self, bytes: &mut alloc::vec::Vec<u8>) {
                $(self.$field.write(bytes);)*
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

        impl $crate::Record for $name {
            const SIZE: usize = <$int>::SIZE;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                Self(<$int>::read(bytes))
            }
            #[inline]
            fn write(self, bytes: &mut alloc::vec::Vec<u8>) {
                self.0.write(bytes);
            }
        }
    )*};
}

/// Declares enums that are stored as the variant's position, in one byte.
macro_rules! choices {
    ($($(#[$doc:meta])* enum $name:ident { $($(#[$variant_doc:meta])* $variant:ident,)* })*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum $name { $($(#[$variant_doc])* $variant,)* }

        impl $crate::Record for $name {
            const SIZE: usize = 1;
            #[inline(always)]
            fn read(bytes: &[u8]) -> Self {
                // With no way to panic, the read vanishes where nothing uses the field.
                let all = [$(Self::$variant),*];
                all[usize::from(bytes[0]).min(all.len() - 1)]
            }
            #[inline]
            fn write(self, bytes: &mut alloc::vec::Vec<u8>) {
                bytes.push(self as u8);
            }
        }
    )*};
}

pub(crate) use {choices, ids, records};

records! {
    /// Consecutive records of another table.
    struct Run {
        first: u32,
        len: u32,
    }

    /// A piece of the string that goes with the tables.
    struct Text {
        bytes: Run,
    }
}

impl Run {
    #[inline]
    pub fn indices(self) -> core::ops::Range<usize> {
        self.first as usize..self.first as usize + self.len as usize
    }
}
