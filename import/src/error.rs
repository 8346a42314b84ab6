//! Why a file cannot be read or imported.

/// Why a file cannot be read or imported.
#[derive(Debug)]
pub enum Error {
    /// The grammar is faulty, and the [`Reporter`](crate::Reporter) has been told where.
    Reported,
    /// The file is faulty in a way that has no location, as when it is not text.
    Faulty(String),
    /// The caller named a file or a rule that is not to be had.
    Unavailable(String),
}

impl Error {
    /// The message that the user has not yet seen.
    pub fn message(self) -> Option<String> {
        match self {
            Self::Reported => None,
            Self::Faulty(message) | Self::Unavailable(message) => Some(message),
        }
    }
}
