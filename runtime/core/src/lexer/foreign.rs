//! Keeps what an `extern` lexer's error has to say, whatever its type.
//!
//! That type may borrow the input, which our own error outlives, so its messages are copied.
//!
//! The generated code calls `(&&&&Foreign(error)).copy_error()`. Rust takes the method that needs the fewest dereferences, among
//! those whose bound holds.

use crate::tables::LexerError;
use alloc::boxed::Box;
use alloc::string::ToString;
use core::error::Error;
use core::fmt;

impl LexerError {
    fn of(error: &dyn Error) -> Self {
        Self {
            message: error.to_string(),
            source: error.source().map(Self::of).map(Box::new),
        }
    }
}

impl fmt::Display for LexerError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Error for LexerError {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.source.as_deref().map(|source| source as _)
    }
}

/// An error of the user's lexer, of any type.
pub struct Foreign<E>(pub E);

/// Copies as much of an error as its type allows.
pub trait CopyError {
    fn copy_error(&self) -> Option<LexerError>;
}

impl<E: Error> CopyError for &&&Foreign<E> {
    fn copy_error(&self) -> Option<LexerError> {
        Some(LexerError::of(&self.0))
    }
}

/// This is for `Box<dyn Error>` and anyhow's error, which are no `Error` themselves.
impl<E: core::ops::Deref<Target: Error>> CopyError for &&Foreign<E> {
    fn copy_error(&self) -> Option<LexerError> {
        Some(LexerError::of(&&*self.0))
    }
}

impl<E: fmt::Display> CopyError for &Foreign<E> {
    fn copy_error(&self) -> Option<LexerError> {
        Some(LexerError {
            message: self.0.to_string(),
            source: None,
        })
    }
}

impl<E> CopyError for Foreign<E> {
    fn copy_error(&self) -> Option<LexerError> {
        None
    }
}
