//! The files that paths stand for.

use alloc::{format, string::String, string::ToString, vec::Vec};
use std::collections::{HashMap, HashSet, hash_map::Entry};
use std::fs::{self, File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use ignore::{DirEntry, WalkBuilder};

use super::{InputError, Warning};

/// The files by which a folder of shards is known. Until its first build ends, it has no manifest.
pub(crate) const MANIFEST: &str = "manifest.mccreight";
pub(crate) const WRITER_LOCK: &str = "writer.lock.mccreight";

/// `path` itself, or if it is a directory, the files below it that the default [`Walk`] finds.
///
/// # Errors
/// [`InputError::Read`] if `path` does not exist or a directory cannot be listed.
pub fn files(path: impl AsRef<Path>) -> Result<Vec<PathBuf>, InputError> {
    let mut listing = Listing::default();
    Walk::default().add(path.as_ref(), &mut listing)?;
    Ok(listing.files)
}

/// Which of the files below a directory are read. A file that is named itself always is.
///
/// Each directory is sorted by name. Links to files count; links to directories, broken links,
/// pipes and devices do not. Indexes are left out, and so are the files that macOS, `samtools` and
/// an interrupted save leave behind.
///
/// # Example
/// ```
/// let mut walk = mccreight::input::Walk::default();
/// walk.exclude.push("bin/".into());
/// let (files, _warnings) = walk.files(["src"])?;
/// assert!(files.iter().all(|file| !file.starts_with("src/bin")));
/// # Ok::<(), mccreight::input::InputError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(default))]
#[non_exhaustive]
pub struct Walk {
    /// Globs of what to leave out, written as in `.gitignore`. One with a slash in it is matched
    /// against the path below the directory, and against the whole path.
    pub exclude: Vec<String>,
    /// Leave out `.git`, and what `.gitignore` files name.
    pub gitignore: bool,
    /// Leave out what cannot be opened, with a warning.
    pub skip_unreadable: bool,
}

impl Walk {
    /// The files that `paths` stand for, in order, and what a user should know about them.
    ///
    /// A folder of shards stands for itself, and so does `-`. A directory that holds nothing but
    /// one index stands for that index. Where directories overlap, a file is listed once.
    ///
    /// # Errors
    /// [`InputError::Read`] if a path does not exist, a directory cannot be listed or a glob is
    /// malformed.
    pub fn files(
        &self,
        paths: impl IntoIterator<Item = impl AsRef<Path>>,
    ) -> Result<(Vec<PathBuf>, Vec<Warning>), InputError> {
        let mut listing = Listing::default();
        for path in paths {
            match path.as_ref() {
                path if path == "-" => listing.files.push(path.into()),
                path => self.add(path, &mut listing)?,
            }
        }
        Ok((listing.files, listing.warnings))
    }

    fn add(&self, root: &Path, listing: &mut Listing) -> Result<(), InputError> {
        let metadata = fs::metadata(root).map_err(|cause| InputError::read(&name(root), cause))?;
        if !metadata.is_dir() || holds_shards(root) {
            listing.add(root.into(), Some(metadata), true);
            return Ok(());
        }
        let (mut indexes, mut has_input) = (Vec::new(), false);
        let mut tracked = None;
        for entry in self.entries(root, self.gitignore, true)? {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) => {
                    self.pass_over(root, error, listing)?;
                    continue;
                }
            };
            let path = entry.path();
            if is_directory(&entry) {
                if holds_shards(path) {
                    indexes.push(entry.into_path());
                } else if !self.gitignore && entry.depth() > 0 && entry.file_name() != ".git" {
                    let tracked = match &tracked {
                        Some(tracked) => tracked,
                        None => tracked.insert(self.tracked_directories(root)?),
                    };
                    if !tracked.contains(path) && path.parent().is_some_and(|p| tracked.contains(p))
                    {
                        listing.warnings.push(Warning::IgnoredByGit { name: name(path) });
                    }
                }
                continue;
            }
            let metadata = fs::metadata(path).ok();
            if !metadata.as_ref().map_or_else(|| !entry.path_is_symlink(), Metadata::is_file) {
                continue;
            }
            match first_bytes(path) {
                Ok(head) if is_by_product(path, &head, Path::is_file) => {}
                Ok(head) if crate::file::is_index(&head) => indexes.push(entry.into_path()),
                Err(cause) if self.skip_unreadable => listing.leave_out(path, cause.to_string()),
                // A file that cannot be opened is an error only for a caller who wants to read it.
                _ => {
                    has_input = true;
                    listing.add(entry.into_path(), metadata, false);
                }
            }
        }
        match (has_input, &indexes[..]) {
            (false, []) => listing.warnings.push(Warning::NoFiles { name: name(root) }),
            (false, [index]) => listing.files.push(index.clone()),
            _ => indexes.iter().for_each(|path| listing.leave_out(path, "it is an index".into())),
        }
        Ok(())
    }

    /// What lies below `root` and is not excluded. A folder of shards is given, but not its files.
    fn entries(
        &self,
        root: &Path,
        gitignore: bool,
        with_files: bool,
    ) -> Result<ignore::Walk, InputError> {
        let (excluded, base) = (self.excluded()?, root.to_path_buf());
        let is_wanted = move |entry: &DirEntry| {
            let (path, is_directory) = (entry.path(), is_directory(entry));
            let is_excluded = |path| excluded.matched(path, is_directory).is_ignore();
            let is_left_out = gitignore && entry.file_name() == ".git"
                || is_excluded(path)
                || path.strip_prefix(&base).is_ok_and(is_excluded)
                || path.parent().is_some_and(holds_shards);
            (with_files || is_directory) && !is_left_out
        };
        // Outside a repository, the `.gitignore` files above `root` have no say.
        let is_in_repository = gitignore
            && fs::canonicalize(root)
                .is_ok_and(|root| root.ancestors().any(|above| above.join(".git").exists()));
        Ok(WalkBuilder::new(root)
            .standard_filters(false)
            .git_ignore(gitignore)
            .git_exclude(is_in_repository)
            .parents(is_in_repository)
            .require_git(is_in_repository)
            .sort_by_file_name(Ord::cmp)
            .filter_entry(is_wanted)
            .build())
    }

    fn tracked_directories(&self, root: &Path) -> Result<HashSet<PathBuf>, InputError> {
        Ok(self.entries(root, true, false)?.flatten().map(DirEntry::into_path).collect())
    }

    fn excluded(&self) -> Result<Gitignore, InputError> {
        let malformed = |error| InputError::read("what to exclude", io::Error::other(error));
        let mut globs = GitignoreBuilder::new("");
        for glob in &self.exclude {
            let glob = glob.strip_prefix("./").map_or(glob.clone(), |rest| format!("/{rest}"));
            // In a `.gitignore` this would start a comment.
            let escape = if glob.starts_with('#') { "\\" } else { "" };
            globs.add_line(None, &format!("{escape}{glob}")).map_err(malformed)?;
        }
        globs.build().map_err(malformed)
    }

    fn pass_over(
        &self,
        root: &Path,
        error: ignore::Error,
        listing: &mut Listing,
    ) -> Result<(), InputError> {
        let path = if let ignore::Error::WithPath { path, .. } = &error { path } else { root };
        // As for git, a line of a `.gitignore` that is malformed names nothing.
        let Some(kind) = error.io_error().map(io::Error::kind) else { return Ok(()) };
        // Asking again gives the system's reason without the path around it.
        let cause = fs::read_dir(path).err().unwrap_or(kind.into());
        if !self.skip_unreadable {
            return Err(InputError::read(&name(path), cause));
        }
        listing.leave_out(path, cause.to_string());
        Ok(())
    }
}

#[derive(Default)]
struct Listing {
    files: Vec<PathBuf>,
    warnings: Vec<Warning>,
    /// The first place of each file in `files`, and whether it was named itself.
    seen: HashMap<Identity, (usize, bool)>,
}

impl Listing {
    fn add(&mut self, path: PathBuf, metadata: Option<Metadata>, is_named: bool) {
        let metadata = metadata.filter(|file| file.is_file() && file.len() > 0);
        match metadata.and_then(|file| identity(&path, &file)).map(|file| self.seen.entry(file)) {
            Some(Entry::Occupied(seen)) => {
                let (first, was_named) = (&self.files[seen.get().0], seen.get().1);
                // A link, or a file that is named twice, may well be meant.
                if !(is_named && was_named) && place(first) == place(&path) {
                    return self
                        .leave_out(&path, format!("it is read already, as {}", name(first)));
                }
                self.warnings.push(Warning::ReadTwice { name: name(&path), first: name(first) });
            }
            Some(Entry::Vacant(unseen)) => _ = unseen.insert((self.files.len(), is_named)),
            None => {}
        }
        self.files.push(path);
    }

    fn leave_out(&mut self, path: &Path, reason: String) {
        self.warnings.push(Warning::LeftOut { name: name(path), reason });
    }
}

#[cfg(unix)]
type Identity = (u64, u64);
#[cfg(not(unix))]
type Identity = PathBuf;

#[cfg(unix)]
fn identity(_: &Path, file: &Metadata) -> Option<Identity> {
    use std::os::unix::fs::MetadataExt;
    Some((file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn identity(path: &Path, _: &Metadata) -> Option<Identity> {
    fs::canonicalize(path).ok()
}

/// The directory entry that `path` is, without following it if it is a link.
fn place(path: &Path) -> Option<PathBuf> {
    Some(fs::canonicalize(Path::new(".").join(path.parent()?)).ok()?.join(path.file_name()?))
}

/// Whether a program left this file, which starts with `head`, beside the ones that people made.
pub(super) fn is_by_product(path: &Path, head: &[u8], exists: impl Fn(&Path) -> bool) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    let is_sequence_index = name.ends_with(b".fai") || name.ends_with(b".gzi");
    name.starts_with(b"._") && head.starts_with(b"\0\x05\x16\x07")
        || name == b".DS_Store" && head.starts_with(b"\0\0\0\x01Bud1")
        || name.starts_with(b".mccreight-") && name.ends_with(b".partial")
        || is_sequence_index && exists(&path.with_extension(""))
}

fn first_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let mut head = Vec::with_capacity(crate::file::HEADER_LEN);
    File::open(path)?.take(crate::file::HEADER_LEN as u64).read_to_end(&mut head)?;
    Ok(head)
}

pub(crate) fn holds_shards(directory: &Path) -> bool {
    directory.join(MANIFEST).is_file() || directory.join(WRITER_LOCK).is_file()
}

fn is_directory(entry: &DirEntry) -> bool {
    entry.depth() == 0 || entry.file_type().is_some_and(|kind| kind.is_dir())
}

fn name(path: &Path) -> String {
    path.display().to_string()
}

#[cfg(test)]
mod tests;
