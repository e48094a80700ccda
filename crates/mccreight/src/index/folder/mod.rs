//! A folder of shards: immutable index files, and a manifest that is replaced atomically.
//!
//! | file | |
//! |---|---|
//! | `manifest.mccreight` | the index, as a list of shards |
//! | `shard-ID.mcc` | an ordinary index file |
//! | `shard-ID.spool` | the packed text of a shard that is yet to be built |
//! | `writer.lock.mccreight` | locked by whoever replaces the manifest |
//! | `readers.lock.mccreight` | shared by all who have the index open, so that no shard goes |

mod manifest;
mod marks;
mod record;

use alloc::{format, string::String, string::ToString, sync::Arc};
use std::collections::HashSet;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::destination::Destination;
use super::error::{About, IndexError, Result};
use super::shard::{Shard, Store};
use super::tree::{Access, Tree};
use super::{Index, Monitor};
use crate::file::{lock::WriteLock, temporary::remove_abandoned};
use crate::input::{MANIFEST, WRITER_LOCK};
use crate::storage::Malformed;

pub(crate) use manifest::{Limits, Manifest, Recipe};
pub(crate) use marks::Marks;
pub(crate) use record::{ID_ATTACHMENT, Offset, Record, ShardId};

const READERS_LOCK: &str = "readers.lock.mccreight";
const SHARD: &str = "mcc";
const SPOOL: &str = "spool";

#[derive(Debug)]
pub(crate) struct Folder {
    path: PathBuf,
    pub(crate) access: Access,
    /// For errors, which name the folder as the caller did.
    pub(crate) shown: PathBuf,
    _reader: Option<File>,
}

impl Folder {
    /// A folder for a writer, which keeps no shard from being cleaned up.
    pub(crate) fn at(path: &Path, access: Access) -> Result<Self> {
        // Shards are opened later, perhaps from another working directory.
        let absolute = std::path::absolute(path).about(path.display())?;
        Ok(Self { path: absolute, access, shown: path.into(), _reader: None })
    }

    /// Like [`at`](Self::at), and makes the folder and its locks if they are not there.
    pub(crate) fn create(path: &Path, access: Access) -> Result<Self> {
        let folder = Self::at(path, access)?;
        if path.exists() && !path.is_dir() {
            return Err(IndexError::refused(format_args!(
                "{}: shards need a directory, and this is a file",
                path.display()
            )));
        }
        fs::create_dir_all(path).about(path.display())?;
        for lock in
            [WRITER_LOCK, READERS_LOCK].map(|name| path.join(name)).iter().filter(|it| !it.exists())
        {
            File::options().append(true).create(true).open(lock).about(lock.display())?;
        }
        Ok(folder)
    }

    /// The index in the folder, which stays as it is now whatever writers do.
    pub(crate) fn open(path: &Path, access: Access, memory: Option<u64>) -> Result<Index> {
        // Without the lock, a shard that a writer removes is reported as missing.
        let reader =
            File::open(path.join(READERS_LOCK)).ok().filter(|lock| lock.lock_shared().is_ok());
        let folder = Arc::new(Self { _reader: reader, ..Self::at(path, access)? });
        let mut manifest = folder.read_manifest()?;
        // To read a shard into memory again costs far more than to map it again.
        let default = if access.maps() {
            manifest.recipe.limits.memory
        } else {
            super::build::default_budget()
        };
        manifest.recipe.limits.memory = memory.unwrap_or(default);
        Ok(folder.index(manifest))
    }

    pub(crate) fn index(self: &Arc<Self>, Manifest { recipe, shards }: Manifest) -> Index {
        Index::of(
            shards
                .into_iter()
                .map(|record| Shard::new(Store::Filed(self.clone()), record))
                .collect(),
            recipe,
        )
    }

    pub(crate) fn read_manifest(&self) -> Result<Manifest> {
        let bytes = fs::read(self.path.join(MANIFEST)).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => io::Error::new(
                error.kind(),
                "it is missing, so no build of this folder has finished",
            ),
            _ => error,
        });
        let manifest =
            Manifest::parse(&bytes.about(self.name(MANIFEST))?).about(self.name(MANIFEST))?;
        self.check_presence(&manifest)?;
        Ok(manifest)
    }

    /// Fails before any answer is given, and not halfway through them.
    fn check_presence(&self, manifest: &Manifest) -> Result {
        manifest.shards.iter().try_for_each(|record| {
            let (path, name) = self.shard(record.id);
            let is_whole = fs::metadata(path).about(&name)?.len() == record.bytes;
            if is_whole { Ok(()) } else { Err(IndexError::file(name, Malformed("file length"))) }
        })
    }

    fn name(&self, file: &str) -> String {
        self.shown.join(file).display().to_string()
    }

    fn file(&self, id: ShardId, extension: &str) -> (PathBuf, String) {
        let file = format!("shard-{id}.{extension}");
        (self.path.join(&file), self.name(&file))
    }

    /// The path of a shard, and what errors call it.
    pub(crate) fn shard(&self, id: ShardId) -> (PathBuf, String) {
        self.file(id, SHARD)
    }

    pub(crate) fn spool(&self, id: ShardId) -> (PathBuf, String) {
        self.file(id, SPOOL)
    }

    pub(crate) fn open_tree(&self, id: ShardId) -> Result<Tree> {
        let (path, name) = self.shard(id);
        Tree::open(&name, File::open(path).about(&name)?, self.access)
    }

    pub(crate) fn open_shard(&self, record: &Record) -> Result<Tree> {
        let tree = self.open_tree(record.id)?;
        if !record.describes(&tree) {
            return Err(IndexError::file(
                tree.name,
                Malformed("shard: the manifest lists another"),
            ));
        }
        Ok(tree)
    }

    /// Waits until no other writer has the folder.
    pub(crate) fn lock(&self, monitor: &Monitor) -> Result<Option<WriteLock>> {
        monitor.waiting(&self.shown, |wait| WriteLock::acquire(&self.path.join(WRITER_LOCK), wait))
    }

    /// Makes `manifest` the index, and then removes the files that it does not need. The caller
    /// holds the [lock](Self::lock).
    pub(crate) fn commit(&self, mut manifest: Manifest, monitor: &Monitor) -> Result {
        manifest.shards.retain(|record| record.kept() > 0);
        self.check_presence(&manifest)?;
        let (text, name) = (manifest.to_text(), self.name(MANIFEST));
        let text = text.map_err(io::Error::from).about(&name)?;
        Destination::own(&self.path.join(MANIFEST), &name)?
            .write(None, monitor, |file| file.write_all(text.as_bytes()).about(&name))?;

        remove_abandoned(&self.path);
        // What stays for the sake of a reader, or by a failure, goes at a later commit.
        let readers = File::options().write(true).open(self.path.join(READERS_LOCK));
        let is_unread = readers.as_ref().is_ok_and(|lock| lock.try_lock().is_ok());
        let needed = HashSet::<_>::from_iter(manifest.shards.iter().map(|record| record.id));
        for entry in fs::read_dir(&self.path).into_iter().flatten().flatten() {
            let is_spent = |name: &str| {
                let (id, extension) = name.strip_prefix("shard-")?.split_once('.')?;
                let id = ShardId::try_from(String::from(id)).ok()?;
                Some(extension == SPOOL || extension == SHARD && is_unread && !needed.contains(&id))
            };
            if entry.file_name().to_str().and_then(is_spent) == Some(true) {
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(())
    }
}
