//! Replacing a file atomically and durably, in turn with other writers.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::FileError;
use super::lock::{Wait, WriteLock};
use super::temporary::{Temporary, directory_of, remove_abandoned};

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Makes what `write` writes the contents of `path`.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&File) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let replacement = Replacement::new(path)?.tidy();
    write(replacement.file())?;
    Ok(replacement.commit(None, &mut || Ok(()), |_| Ok(()))?)
}

/// New contents for a path. Dropping it leaves the old ones.
#[derive(Debug)]
pub(crate) enum Replacement {
    /// A device, a pipe or an open descriptor, which a rename would destroy or miss.
    Direct(File),
    /// The path is the one that all links lead to.
    Renamed(Temporary, PathBuf),
}

impl Replacement {
    pub(crate) fn new(path: &Path) -> io::Result<Self> {
        let is_special = match fs::metadata(path) {
            Ok(old) => !old.is_file(),
            Err(error) if error.kind() == ErrorKind::NotFound => false,
            Err(error) => return Err(error),
        };
        match follow_links(path).filter(|_| !is_special) {
            // A directory fails to open.
            None => Ok(Self::Direct(File::options().append(true).open(path)?)),
            Some(path) => Ok(Self::Renamed(Temporary::new(&path)?, path)),
        }
    }

    /// Removes what killed writers left beside the file. That reads the whole directory.
    pub(crate) fn tidy(self) -> Self {
        if let Self::Renamed(_, path) = &self {
            remove_abandoned(directory_of(path));
        }
        self
    }

    pub(crate) fn file(&self) -> &File {
        match self {
            Self::Direct(file) | Self::Renamed(Temporary { file, .. }, _) => file,
        }
    }

    /// Puts what was written in place, under the lock that is `held` or else one that it waits
    /// for. `farewell` gets the path of a file that is about to be replaced.
    pub(crate) fn commit(
        self,
        mut held: Option<WriteLock>,
        wait: Wait<'_>,
        mut farewell: impl FnMut(&Path) -> io::Result<()>,
    ) -> io::Result<()> {
        let Self::Renamed(mut temporary, path) = self else { return Ok(()) };
        // The slow part comes before the lock.
        temporary.file.sync_all()?;
        loop {
            if held.is_none() {
                held = WriteLock::acquire(&path, wait)?;
            }
            if held.is_some() {
                farewell(&path)?;
            }
            match temporary.persist(held.is_some()) {
                // Another writer made the file meanwhile, so there is now a lock to take.
                Err(error) if held.is_none() && error.kind() == ErrorKind::AlreadyExists => {}
                outcome => return outcome,
            }
        }
    }
}

/// Unlike `canonicalize`, this also follows a link to a file that is yet to be made. `None` if the
/// way leads through an open descriptor, as from `/dev/stdout`.
fn follow_links(path: &Path) -> Option<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let directory = directory_of(&path).canonicalize().unwrap_or_default();
        if directory.ends_with("fd") && (directory.starts_with("/proc") || directory == *"/dev/fd")
        {
            return None;
        }
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    Some(path)
}
