//! The files that a path stands for.

use alloc::{string::ToString, vec, vec::Vec};
use std::{
    fs, io,
    path::{Path, PathBuf},
};

use walkdir::WalkDir;

use super::InputError;

/// `path` itself, or if it is a directory, the files below it, each directory sorted by name.
///
/// Below a directory, links to files count. Links to directories, broken links, pipes and devices
/// do not.
///
/// # Errors
/// [`InputError::Read`] if `path` does not exist or a directory cannot be listed.
pub fn files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, InputError> {
    let path = path.as_ref();
    let failed = |at: &Path, cause| InputError::read(&at.display().to_string(), cause);
    if !fs::metadata(path).map_err(|cause| failed(path, cause))?.is_dir() {
        return Ok(vec![path.into()]);
    }
    let mut files = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name() {
        let entry = entry.map_err(|error| {
            let at = error.path().unwrap_or(path).to_path_buf();
            failed(&at, error.into_io_error().unwrap_or_else(|| io::ErrorKind::Other.into()))
        })?;
        if entry.file_type().is_file() || entry.path_is_symlink() && entry.path().is_file() {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}
