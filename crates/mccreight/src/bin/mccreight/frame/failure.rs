//! Errors, warnings and exit statuses.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use mccreight::input::InputError;

use super::escape;

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

const ERROR_STATUS: u8 = 2;

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
    /// The library found an index damaged, and does not know its name.
    DamagedIndex(mccreight::Error),
    Error(String),
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Error(message.to_string())
    }

    /// Names the index, if the failure is its fault.
    pub fn in_index(self, name: &str) -> Self {
        match self {
            Self::DamagedIndex(error) => Self::new(format!("{name}: {error}")),
            other => other,
        }
    }

    pub fn report(self) -> ExitCode {
        match self {
            Self::ClosedPipe => return ExitCode::SUCCESS,
            Self::DamagedIndex(error) => say(&error.to_string()),
            Self::Error(message) => say(&message),
        }
        ExitCode::from(ERROR_STATUS)
    }
}

/// For errors of standard output. Those of files go through [`Context`], which names the file.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::new(format!("standard output: {error}")),
        }
    }
}

impl From<mccreight::Error> for Failure {
    fn from(error: mccreight::Error) -> Self {
        match error {
            mccreight::Error::Damaged { .. } => Self::DamagedIndex(error),
            mccreight::Error::NoSuffixLinks => {
                Self::new(format!("{error}; build it without --search-only"))
            }
            _ => Self::new(error),
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        match error {
            InputError::Tree(error) => error.into(),
            InputError::MixedFormats { .. } => {
                Self::new(format!("{error}; --format reads all files in one way"))
            }
            InputError::IsIndex { .. } => {
                Self::new(format!("{error}; an index must be the only SOURCE, and not compressed"))
            }
            _ => Self::new(error),
        }
    }
}

/// Puts the name of a file in front of an error.
pub trait Context<T> {
    fn about(self, subject: impl Display) -> Result<T>;
}

impl<T, E: Display> Context<T> for Result<T, E> {
    fn about(self, subject: impl Display) -> Result<T> {
        self.map_err(|error| Failure::new(format!("{subject}: {error}")))
    }
}

pub fn warn(message: impl Display) {
    say(&format!("warning: {message}"));
}

/// Writes one line to standard error. Names of files can hold control codes too.
pub fn say(message: &str) {
    let mut line = b"mccreight: ".to_vec();
    escape::message(&mut line, message);
    line.push(b'\n');
    // With standard error gone, there is nobody left to tell.
    let _ = io::stderr().write_all(&line);
}

/// The last line of defence: should a damaged index get past the library's checks, the user still
/// gets one message and the status of an error.
pub fn report_panics_as_errors() {
    std::panic::set_hook(Box::new(|panic| {
        let cause = panic.payload_as_str().unwrap_or("unknown cause");
        let place = panic.location().map_or_else(String::new, |place| format!(" at {place}"));
        say(&format!("internal error{place}: {cause}; if an index was used, run `verify` on it"));
        std::process::exit(ERROR_STATUS.into());
    }));
}
