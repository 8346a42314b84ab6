//! Why a command ends early, and with which code.

use std::io;

pub enum Failure {
    /// A faulty grammar or input, which has been reported.
    Reported,
    ReportedWrongCall,
    Faulty(String),
    WrongCall(String),
    Output(io::Error),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl From<leftmost_import::Error> for Failure {
    fn from(error: leftmost_import::Error) -> Self {
        use leftmost_import::Error;
        match error {
            Error::Reported => Self::Reported,
            Error::Faulty(message) => Self::Faulty(message),
            Error::Unavailable(message) => Self::WrongCall(message),
        }
    }
}

impl Failure {
    pub fn exit_code(&self) -> u8 {
        match self {
            Self::Output(error) if is_closed_pipe(error) => 0,
            Self::Reported | Self::Faulty(_) | Self::Output(_) => 1,
            Self::ReportedWrongCall | Self::WrongCall(_) => 2,
        }
    }

    /// The message that the user has not yet seen.
    pub fn message(&self) -> Option<String> {
        match self {
            Self::Reported | Self::ReportedWrongCall => None,
            Self::Output(error) if is_closed_pipe(error) => None,
            Self::Output(error) => Some(format!("cannot write the output: {error}")),
            Self::Faulty(message) | Self::WrongCall(message) => Some(message.clone()),
        }
    }
}

fn is_closed_pipe(error: &io::Error) -> bool {
    error.kind() == io::ErrorKind::BrokenPipe
}

/// Takes a closed pipe for success. A reader that has seen enough, as `head` has, must not change the verdict on a
/// grammar or an input.
pub fn despite_closed_pipe(written: Outcome) -> Outcome {
    match written {
        Err(Failure::Output(error)) if is_closed_pipe(&error) => Ok(()),
        other => other,
    }
}
