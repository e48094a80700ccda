//! The exception for each error of the library.

use std::io;

use mccreight::Error;
use mccreight::file::FileError;
use mccreight::index::IndexError;
use mccreight::input::InputError;
use pyo3::exceptions::{PyMemoryError, PyOSError, PyValueError};
use pyo3::prelude::*;

/// `OSError` if the system refused, `MemoryError` if there is no room, and otherwise `ValueError`.
pub fn exception(error: IndexError) -> PyErr {
    use IndexError::{File, Input, NotOneTree, OverBudget, Tree};
    match &error {
        File { name, cause: FileError::Io(cause), .. }
        | Input(InputError::Read { name, cause, .. } | InputError::Write { name, cause, .. }) => {
            of_file(name, cause)
        }
        OverBudget { stride: Some(_), .. } => {
            PyMemoryError::new_err(format!("{error}, and so would build(..., shards=True)"))
        }
        OverBudget { .. } => PyMemoryError::new_err(error.to_string()),
        Tree(Error::OutOfMemory { .. } | Error::OverBudget { .. })
        | File { cause: FileError::Tree(Error::OutOfMemory { .. }), .. } => {
            PyMemoryError::new_err(error.to_string())
        }
        NotOneTree => PyValueError::new_err(format!("{error}; build(folder, file) makes one")),
        _ => PyValueError::new_err(error.to_string()),
    }
}

fn of_file(name: &str, cause: &io::Error) -> PyErr {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    let message = cause.to_string();
    match (cause.raw_os_error(), cause.kind()) {
        // From the number, Python chooses the subclass.
        (Some(number), _) if cfg!(unix) => {
            let message = message.trim_end_matches(&format!(" (os error {number})"));
            PyOSError::new_err((number, message.to_owned(), name.to_owned()))
        }
        (_, InvalidData | InvalidInput | UnexpectedEof) => {
            PyValueError::new_err(format!("{name}: {message}"))
        }
        (_, kind) => io::Error::new(kind, format!("{name}: {message}")).into(),
    }
}
