//! Why a command ends early, and with which code.

use crate::diagnostics;
use std::io;
use std::process::ExitCode;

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

impl Failure {
    /// Prints what is still to be said, and gives the exit code.
    pub fn report(&self) -> u8 {
        let (message, code) = match self {
            Self::Reported => return 1,
            Self::ReportedWrongCall => return 2,
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Self::Output(error) => (&format!("cannot write the output: {error}"), 1),
            Self::Faulty(message) => (message, 1),
            Self::WrongCall(message) => (message, 2),
        };
        diagnostics::plain_error(message);
        code
    }

    pub fn finish(self) -> ExitCode {
        self.report().into()
    }
}
