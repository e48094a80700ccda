//! A new file that gets its name only when it is whole.
//!
//! On Linux it has no name at all until then, so a process that is killed leaves nothing behind.
//! Elsewhere it has a hidden one, and a later writer clears it away.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempPath;

const PREFIX: &str = ".mccreight-";
const SUFFIX: &str = ".partial";
/// Far longer than a writer takes from making its file to locking it.
const TIME_TO_LOCK: Duration = Duration::from_secs(60);

#[derive(Debug)]
pub(crate) struct Temporary {
    pub(crate) file: File,
    name: Option<TempPath>,
    target: PathBuf,
}

impl Temporary {
    /// An empty file beside `target`, with the access rights of the file that is there, if any.
    pub(crate) fn new(target: &Path) -> io::Result<Self> {
        let (directory, old) = (directory_of(target), fs::metadata(target).ok());
        let mut options = File::options();
        options.write(true);
        // Whoever may not read the old file must not get to open the new one in the meantime.
        #[cfg(unix)]
        if old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let (file, name) = match system::open_unnamed(&options, directory) {
            Some(file) => (file, None),
            None => {
                let (file, name) = name_in(directory, |path| options.create_new(true).open(path))?;
                (file, Some(name))
            }
        };
        // This only keeps `remove_abandoned` away, which does nothing where locks fail.
        let _ = file.lock();
        if let Some(old) = old {
            copy_access(target, &old, &file)?;
        }
        Ok(Self { file, name, target: target.into() })
    }

    /// Gives the file its name, durably. Unless it `may_replace` another, that is an error of the
    /// kind `AlreadyExists`, after which this can be tried again.
    pub(crate) fn persist(&mut self, may_replace: bool) -> io::Result<()> {
        self.file.sync_all()?;
        let directory = directory_of(&self.target);
        let name = match self.name.take() {
            Some(name) => name,
            None => name_in(directory, |path| system::link(&self.file, path))?.1,
        };
        let rename = if may_replace { TempPath::persist } else { TempPath::persist_noclobber };
        if let Err(failure) = rename(name, &self.target) {
            self.name = Some(failure.path);
            return Err(failure.error);
        }
        sync_directory(directory)
    }
}

pub(crate) fn directory_of(path: &Path) -> &Path {
    path.parent().filter(|parent| *parent != "").unwrap_or(Path::new("."))
}

/// Errors of `make` come back as they are, without the odd name.
fn name_in<T>(
    directory: &Path,
    make: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new()
        .prefix(PREFIX)
        .suffix(SUFFIX)
        .make_in(directory, make)?
        .into_parts())
}

/// Lets nobody read `new` who may not read `old`, which is at `path`.
fn copy_access(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        if new.metadata()?.gid() != old.gid() && fchown(new, None, Some(old.gid())).is_err() {
            // What the old group might do is not for another.
            let as_others = old.mode() & !0o070 | old.mode() & (old.mode() & 0o007) << 3;
            let _ = new.set_permissions(fs::Permissions::from_mode(as_others));
            return Ok(());
        }
        let _ = fchown(new, Some(old.uid()), None);
    }
    system::copy_acl(path, new)?;
    // Not every file system has permissions, and the new file is private without them.
    let _ = new.set_permissions(old.permissions());
    Ok(())
}

/// Removes the temporary files of writers that were killed. A living one locks its file before the
/// first byte, so one that has bytes or is old, and has no lock, has no owner.
pub(crate) fn remove_abandoned(directory: &Path) {
    let should_be_locked = |file: Metadata| {
        let age = file.modified().ok().and_then(|time| time.elapsed().ok());
        file.is_file() && (file.len() > 0 || age > Some(TIME_TO_LOCK))
    };
    for entry in fs::read_dir(directory).into_iter().flatten().flatten() {
        if entry.file_name().to_str().is_some_and(is_temporary)
            && entry.metadata().is_ok_and(should_be_locked)
            && File::options().write(true).open(entry.path()).is_ok_and(|it| it.try_lock().is_ok())
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub(crate) fn is_temporary(file_name: &str) -> bool {
    file_name.starts_with(PREFIX) && file_name.ends_with(SUFFIX)
}

/// Makes a rename durable, where the system offers a way.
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

#[cfg(target_os = "linux")]
mod system {
    use std::fs::{File, OpenOptions};
    use std::os::{fd::AsRawFd, unix::fs::OpenOptionsExt};
    use std::{io, path::Path, path::PathBuf};

    use rustix::fs::{self, AtFlags, CWD, OFlags, XattrFlags};
    use rustix::io::Errno;

    const ACL: &str = "system.posix_acl_access";
    const MAX_ATTRIBUTE_LEN: usize = 1 << 16;

    fn path_of(file: &File) -> PathBuf {
        std::format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub(super) fn open_unnamed(options: &OpenOptions, directory: &Path) -> Option<File> {
        let file = options.clone().custom_flags(OFlags::TMPFILE.bits() as i32).open(directory);
        file.ok().filter(|file| path_of(file).exists())
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(fs::linkat(CWD, path_of(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    /// A file without a list must not gain the default one of its directory.
    pub(super) fn copy_acl(old: &Path, new: &File) -> io::Result<()> {
        let mut acl = std::vec![0; MAX_ATTRIBUTE_LEN];
        let copied = match fs::getxattr(old, ACL, &mut acl[..]) {
            Ok(len) => return Ok(fs::fsetxattr(new, ACL, &acl[..len], XattrFlags::empty())?),
            Err(Errno::NODATA) => fs::fremovexattr(new, ACL),
            Err(error) => Err(error),
        };
        match copied {
            Err(Errno::NODATA | Errno::NOTSUP) => Ok(()),
            copied => Ok(copied?),
        }
    }
}

#[cfg(not(target_os = "linux"))]
mod system {
    use std::fs::{File, OpenOptions};
    use std::{io, path::Path};

    pub(super) fn open_unnamed(_: &OpenOptions, _: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(super) fn copy_acl(_: &Path, _: &File) -> io::Result<()> {
        Ok(())
    }
}
