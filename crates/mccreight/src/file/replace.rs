//! Replacing a file atomically and durably.
//!
//! The new contents go to a temporary file beside the old one, which is synced and then renamed.
//! `tempfile` does the naming and the clean-up after an error. It syncs nothing, would make the
//! file private, and would replace a link rather than its target, so all that is done here.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use super::FileError;

const TEMPORARY_PREFIX: &str = ".mccreight-";
const TEMPORARY_SUFFIX: &str = ".partial";
/// Far longer than a save takes from making its file to locking it.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);
/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Makes what `write` writes the contents of `path`.
pub(super) fn replace(
    path: &Path,
    write: impl FnOnce(&File) -> Result<(), FileError>,
) -> Result<(), FileError> {
    let old = match fs::metadata(path) {
        // Renaming over a device or a pipe would destroy it. A directory fails to open.
        Ok(old) if !old.is_file() => return write(&File::options().write(true).open(path)?),
        Ok(old) => Some(old),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        Err(error) => return Err(error.into()),
    };
    let path = follow_links(path);
    let directory = path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."));
    remove_abandoned(directory);
    let temporary = create_temporary(directory, old.as_ref())?;
    write(temporary.as_file())?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map_err(|failure| failure.error)?;
    Ok(sync_directory(directory)?)
}

/// Unlike `canonicalize`, this also follows a link to a file that is yet to be made.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}

fn create_temporary(directory: &Path, old: Option<&Metadata>) -> io::Result<NamedTempFile> {
    let mut options = File::options();
    options.write(true).create_new(true);
    // Whoever may not read the old file must not get to open the new one in the meantime.
    #[cfg(unix)]
    if old.is_some() {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    // Opening it here gives a new file the usual permissions, and errors without its odd name.
    let temporary = tempfile::Builder::new()
        .prefix(TEMPORARY_PREFIX)
        .suffix(TEMPORARY_SUFFIX)
        .make_in(directory, |path| options.open(path))?;
    // Not every file system has locks, owners or permissions, and the index is good without them.
    let file = temporary.as_file();
    let _ = file.lock();
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            let _ = fchown(file, None, Some(old.gid()));
            let _ = fchown(file, Some(old.uid()), None);
        }
        let _ = file.set_permissions(old.permissions());
    }
    Ok(temporary)
}

/// Removes the temporary files of saves that were killed. A living save locks its file before the
/// first byte, so one that has bytes or is old, and has no lock, has no owner.
fn remove_abandoned(directory: &Path) {
    let should_be_locked = |file: Metadata| {
        let age = file.modified().ok().and_then(|time| time.elapsed().ok());
        file.is_file() && (file.len() > 0 || age > Some(TIME_TO_LOCK))
    };
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        let is_temporary = entry.file_name().to_str().is_some_and(|name| {
            name.starts_with(TEMPORARY_PREFIX) && name.ends_with(TEMPORARY_SUFFIX)
        });
        if is_temporary
            && entry.metadata().is_ok_and(should_be_locked)
            && File::open(entry.path()).is_ok_and(|file| file.try_lock().is_ok())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

/// Makes the rename durable, where the system offers a way.
fn sync_directory(directory: &Path) -> io::Result<()> {
    use ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(directory).and_then(|directory| directory.sync_all()) {
        // Windows opens no directory like this, and some file systems sync none.
        Err(error) if matches!(error.kind(), PermissionDenied | InvalidInput | Unsupported) => {
            Ok(())
        }
        result => result,
    }
}
