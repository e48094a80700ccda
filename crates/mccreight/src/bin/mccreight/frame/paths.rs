//! Files on the command line, of which `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Context, Failure, Result};

/// Refuses a second use of standard input.
pub fn claim(path: &Path) -> Result {
    static IS_TAKEN: AtomicBool = AtomicBool::new(false);
    if path == "-" && IS_TAKEN.swap(true, Ordering::Relaxed) {
        return Err(Failure::new("standard input (-) can be read only once"));
    }
    Ok(())
}

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    claim(path)?;
    if path == "-" {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(File::open(path).about(path.display())?))
}
