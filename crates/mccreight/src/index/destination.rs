//! Where a file goes, without costing the user another.

use alloc::{format, string::String, string::ToString, vec::Vec};
use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::error::{About, IndexError, Result};
use super::{Monitor, Notice};
use crate::file::lock::WriteLock;
use crate::file::replace::Replacement;
use crate::file::temporary::directory_of;

/// The most that is written between two chances to cancel.
const MAX_WRITE_LEN: usize = 4 << 20;
const HEAD_LEN: u64 = 256;

/// Says, from the first bytes of a file, that it is of the kind that takes its place.
type MayReplace = fn(&[u8]) -> bool;

/// A file that is being replaced, or standard output for `-`.
#[derive(Debug)]
pub(crate) struct Destination {
    pub(crate) name: String,
    replacement: Option<Replacement>,
    may_replace: MayReplace,
}

pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

impl Destination {
    /// Refuses, before the work, a place that cannot be written to. A file there that is not empty,
    /// and that it may not replace, will be kept under another name.
    pub(crate) fn new(path: &Path, may_replace: MayReplace) -> Result<Self> {
        if is_standard_stream(path) {
            return Ok(Self { name: "standard output".into(), replacement: None, may_replace });
        }
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(IndexError::refused(format_args!("{name}: the output is a directory")));
        }
        let replacement = Replacement::new(path)
            .about(format_args!("{name}: cannot write in {}", directory_of(path).display()))?;
        Ok(Self { name, replacement: Some(replacement.tidy()), may_replace })
    }

    pub(crate) fn for_index(path: &Path) -> Result<Self> {
        if is_standard_stream(path) && io::stdout().is_terminal() {
            return Err(IndexError::refused(
                "an index is binary, and standard output is a terminal",
            ));
        }
        Self::new(path, crate::file::is_index)
    }

    /// For a file of a folder of shards, which is the index's whatever it holds.
    pub(crate) fn own(path: &Path, name: &str) -> Result<Self> {
        Ok(Self {
            name: name.into(),
            replacement: Some(Replacement::new(path).about(name)?),
            may_replace: |_| true,
        })
    }

    /// Refuses a `path` that is one of `inputs`, under any name.
    pub(crate) fn check_apart<'a>(
        path: &Path,
        mut inputs: impl Iterator<Item = &'a Path>,
    ) -> Result {
        let Some(output) = identity(path, Handle::stdout) else { return Ok(()) };
        inputs.find(|input| identity(input, Handle::stdin).is_some_and(|it| it == output)).map_or(
            Ok(()),
            |input| {
                let (path, input) = (path.display(), input.display());
                Err(IndexError::refused(format_args!(
                    "{path}: the output is also the input {input}"
                )))
            },
        )
    }

    /// Makes what `write` writes the file, under the lock that is `held` or one that it waits for.
    pub(crate) fn write<T>(
        self,
        held: Option<WriteLock>,
        monitor: &Monitor,
        write: impl FnOnce(&mut dyn Write) -> Result<T>,
    ) -> Result<T> {
        let Self { name, replacement, may_replace } = self;
        let written = match &replacement {
            Some(replacement) => write(&mut Watched(replacement.file(), monitor)),
            None => write(&mut Watched(io::stdout().lock(), monitor))
                .and_then(|it| io::stdout().flush().about(&name).map(|()| it)),
        };
        let written = monitor.check().and(written)?;
        let farewell = |old: &Path| {
            let mut head = Vec::new();
            // What cannot be read is not known to be replaceable.
            let is_read =
                File::open(old).and_then(|old| old.take(HEAD_LEN).read_to_end(&mut head)).is_ok();
            if !(is_read && head.is_empty() || may_replace(&head)) {
                monitor.notify(Notice::KeptAside { path: (&name).into(), kept: keep_aside(old)? });
            }
            Ok(())
        };
        replacement.map_or(Ok(()), |it| {
            monitor.waiting(name.as_ref(), |wait| it.commit(held, wait, farewell))
        })?;
        Ok(written)
    }
}

/// Gives the file at `path` a second name that nothing has yet.
fn keep_aside(path: &Path) -> io::Result<PathBuf> {
    let mut number = 1;
    loop {
        let kept = path.with_added_extension(if number == 1 {
            "bak".into()
        } else {
            format!("{number}.bak")
        });
        match fs::hard_link(path, &kept) {
            Ok(()) => return Ok(kept),
            Err(error)
                if error.kind() == ErrorKind::AlreadyExists || kept.symlink_metadata().is_ok() =>
            {
                number += 1
            }
            // Not every file system has hard links.
            Err(_) => return fs::rename(path, &kept).map(|()| kept),
        }
    }
}

/// What all names of a regular file have in common. Opening a pipe to ask would block.
fn identity(path: &Path, standard_stream: fn() -> io::Result<Handle>) -> Option<Handle> {
    let is_regular = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
    if is_standard_stream(path) {
        return standard_stream().ok().filter(is_regular);
    }
    path.is_file().then(|| Handle::from_path(path).ok())?
}

/// A writer that fails once the work is cancelled.
struct Watched<'a, W>(W, &'a Monitor);

impl<W: Write> Write for Watched<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.check().map_err(io::Error::other)?;
        self.0.write(&bytes[..bytes.len().min(MAX_WRITE_LEN)])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
