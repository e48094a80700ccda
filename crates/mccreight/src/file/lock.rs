//! The one rule for writers: hold an exclusive lock on the file that you replace.
//!
//! A writer that builds on the old contents takes it before it reads them, and any other just
//! before it renames. Readers take none.

use std::fs::{File, Metadata, TryLockError};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::time::Duration;

const RETRY_AFTER: Duration = Duration::from_millis(20);

/// Is called again and again while another writer has the lock. An error ends the wait.
pub(crate) type Wait<'a> = &'a mut dyn FnMut() -> io::Result<()>;

/// The right to replace one file, until it is dropped.
#[derive(Debug)]
pub(crate) struct WriteLock {
    _file: File,
}

impl WriteLock {
    /// Locks the file at `path`, unless there is none.
    pub(crate) fn acquire(path: &Path, wait: Wait<'_>) -> io::Result<Option<Self>> {
        let refused = |error: io::Error| {
            io::Error::new(
                error.kind(),
                std::format!("cannot lock it against other writers: {error}"),
            )
        };
        loop {
            // NFS gives an exclusive lock only to a descriptor that can write.
            let file = match File::options().write(true).open(path).or_else(|_| File::open(path)) {
                Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
                file => file.map_err(refused)?,
            };
            match file.try_lock() {
                // Whoever held the lock last may have put a new file in this one's place.
                Ok(()) if is_at(&file, path) => return Ok(Some(Self { _file: file })),
                Ok(()) | Err(TryLockError::WouldBlock) => wait()?,
                Err(TryLockError::Error(error)) => return Err(refused(error)),
            }
            std::thread::sleep(RETRY_AFTER);
        }
    }
}

fn is_at(file: &File, path: &Path) -> bool {
    let identity = |metadata: io::Result<Metadata>| {
        let metadata = metadata.ok()?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::MetadataExt;
            Some((metadata.dev(), metadata.ino()))
        }
        #[cfg(not(unix))]
        Some((metadata.len(), metadata.modified().ok()))
    };
    identity(file.metadata()) == identity(path.metadata())
}
