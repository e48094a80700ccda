//! Errors and exit statuses.

use std::io::{self, Write};
use std::{fmt::Display, process::ExitCode};

use mccreight::index::{ByteSize, IndexError};
use mccreight::{Error, file::FileError, input::InputError};

use super::{escape, progress};

pub type Result<T = (), E = Failure> = std::result::Result<T, E>;

const ERROR_STATUS: u8 = 2;

/// Why a command stopped early.
#[derive(Debug)]
pub enum Failure {
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
    Error(String),
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Self::Error(message.to_string())
    }

    /// `advice` follows the figures.
    pub fn over_budget(needed: u64, or_more: bool, budget: u64, advice: &str) -> Self {
        let more = if or_more { " or more" } else { "" };
        let need = format!("an estimated {} ({needed} bytes){more} of memory", ByteSize(needed));
        Self::new(format!("this needs {need}, but --max-memory is {}{advice}", ByteSize(budget)))
    }

    pub fn report(self) -> ExitCode {
        let Self::Error(message) = self else { return ExitCode::SUCCESS };
        say(&message);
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

/// Says in the command's terms what to do about it.
impl From<IndexError> for Failure {
    fn from(error: IndexError) -> Self {
        use IndexError::{File, Input, Tree};
        let advice = match &error {
            File { cause: FileError::Io(cause), .. } | Input(InputError::Write { cause, .. })
                if cause.kind() == io::ErrorKind::BrokenPipe =>
            {
                return Self::ClosedPipe;
            }
            &IndexError::OverBudget { needed, or_more, budget, stride, .. } => {
                let advice = stride.map(|stride| {
                    format!("; --stride {stride} would fit, and so would `build --shards`")
                });
                return Self::over_budget(needed, or_more, budget, &advice.unwrap_or_default());
            }
            Tree(Error::NoSuffixLinks)
            | File { cause: FileError::Tree(Error::NoSuffixLinks), .. } => {
                "; build it without --search-only"
            }
            Tree(Error::Sparse { .. }) => "; `build SOURCE --stride 1 -o FILE` makes the full tree",
            IndexError::NotOneTree => "; `build SOURCE -o FILE`, without --shards, makes one",
            Input(InputError::MixedFormats { .. }) => "; --format reads all files in one way",
            Input(InputError::IsIndex { .. }) => {
                "; indexes must be the only SOURCEs, and not compressed"
            }
            _ => "",
        };
        Self::new(format!("{error}{advice}"))
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        IndexError::from(error).into()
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

/// Writes one line to standard error. Names of files can hold control codes too.
pub fn say(message: &str) {
    let mut line = b"mccreight: ".to_vec();
    escape::message(&mut line, message);
    line.push(b'\n');
    // With standard error gone, there is nobody left to tell.
    progress::aside(|| drop(io::stderr().write_all(&line)));
}

/// Prints clap's message without the control codes of the arguments that it quotes, and exits.
pub fn exit_with_usage(mut error: clap::Error) -> ! {
    use clap::error::{ContextKind, ContextValue};
    for (kind, value) in Vec::from_iter(error.context().map(|(kind, it)| (kind, it.clone()))) {
        let ContextValue::String(text) = value else { continue };
        let mut shown = Vec::new();
        escape::message(&mut shown, &text);
        if shown != text.as_bytes() {
            error.insert(kind, ContextValue::String(String::from_utf8_lossy(&shown).into()));
            // A tip would quote it again.
            error.remove(ContextKind::Suggested);
        }
    }
    error.exit()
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
