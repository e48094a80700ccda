//! What a path on the command line stands for: a file, a directory, or `-`.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use mccreight::input;

use super::{Context, Failure, Result, warn};

pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub fn is_regular_file(path: &Path) -> bool {
    !is_standard_stream(path) && path.is_file()
}

/// The files that `paths` stand for. A missing one is an error before any work is done.
pub fn expand(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let found = if is_standard_stream(path) { vec![path.clone()] } else { input::files(path)? };
        if found.is_empty() {
            warn(format_args!("{}: there are no files in this directory", path.display()));
        }
        files.extend(found);
    }
    Ok(files)
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    static STANDARD_INPUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if !is_standard_stream(path) {
        return Ok(Box::new(File::open(path).about(path.display())?));
    }
    if STANDARD_INPUT_IS_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::new("standard input (-) can be read only once"));
    }
    Ok(Box::new(io::stdin()))
}
