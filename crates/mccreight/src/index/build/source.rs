//! What an index is made from.

use alloc::{boxed::Box, string::String, string::ToString, vec::Vec};
use core::{cell::Cell, fmt};
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};

use super::IndexBuilder;
use crate::file;
use crate::index::destination::is_standard_stream;
use crate::index::draft::Intake;
use crate::index::error::{About, IndexError, Result};
use crate::index::folder::Folder;
use crate::index::tree::{Tree, read_header};
use crate::index::{Index, Notice, Phrase};
use crate::input::{Format, InputError, Name, Reader, Sink};

type Documents<'a> = core::iter::Peekable<Box<dyn Iterator<Item = (String, Phrase<'a>)> + 'a>>;

/// A file, a directory, a reader, documents in memory, or an index.
///
/// A path converts to it, and so does an [`Index`]. `-` is standard input. What a path or a reader
/// holds may be an index too. Either all sources of one call are indexes, or none is.
pub struct Source<'a>(Origin<'a>);

enum Origin<'a> {
    Path(PathBuf),
    /// With the path that it reads, or a name in its place.
    Reader(PathBuf, Box<dyn Read + 'a>),
    Documents(Documents<'a>),
    Index(Index),
}

impl<'a> Source<'a> {
    /// What `reader` gives, read as a file called `name` would be. It needs no buffer of its own.
    pub fn reader(name: &str, reader: impl Read + 'a) -> Self {
        Self(Origin::Reader(name.into(), Box::new(reader)))
    }

    /// One document, as it is: nothing is unpacked, decoded or cut into lines.
    pub fn document(name: impl Into<String>, content: impl Into<Phrase<'a>>) -> Self {
        Self::named(core::iter::once((name.into(), content.into())))
    }

    /// Documents without names, each as for [`document`](Self::document).
    pub fn documents(contents: impl IntoIterator<Item: Into<Phrase<'a>>, IntoIter: 'a>) -> Self {
        Self::named(contents.into_iter().map(|content| (String::new(), content.into())))
    }

    fn named(documents: impl Iterator<Item = (String, Phrase<'a>)> + 'a) -> Self {
        let documents: Box<dyn Iterator<Item = _>> = Box::new(documents);
        Self(Origin::Documents(documents.peekable()))
    }
}

impl<P: AsRef<Path>> From<P> for Source<'_> {
    fn from(path: P) -> Self {
        Self(Origin::Path(path.as_ref().into()))
    }
}

impl From<Index> for Source<'_> {
    fn from(index: Index) -> Self {
        Self(Origin::Index(index))
    }
}

impl fmt::Debug for Source<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Source").field(&self.0.path()).finish()
    }
}

impl Origin<'_> {
    fn path(&self) -> Option<&Path> {
        if let Self::Path(path) | Self::Reader(path, _) = self { Some(path) } else { None }
    }
}

/// Sources whose directories have been listed.
pub(super) struct Sources<'a>(Vec<Origin<'a>>);

/// What sources turned out to be.
pub(super) enum Opened<'a> {
    Index(Index),
    Files(Sources<'a>),
}

pub(super) fn open_input(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard_stream(path) {
        return Ok(Box::new(io::stdin()));
    }
    Ok(Box::new(
        File::open(path).map_err(|cause| InputError::read(&path.display().to_string(), cause))?,
    ))
}

impl IndexBuilder {
    /// A path that is missing is an error before any work is done.
    pub(super) fn list<'a>(
        &self,
        sources: impl IntoIterator<Item: Into<Source<'a>>>,
    ) -> Result<Sources<'a>> {
        let (mut sources, mut listed) =
            (sources.into_iter().map(|it| it.into().0).peekable(), Vec::new());
        while sources.peek().is_some() {
            let next_path = || {
                sources.next_if(|it| matches!(it, Origin::Path(_)))?.path().map(Path::to_path_buf)
            };
            let (files, warnings) = self.walk.files(core::iter::from_fn(next_path))?;
            warnings.into_iter().for_each(|warning| self.monitor.notify(Notice::Input(warning)));
            listed.extend(files.into_iter().map(Origin::Path).chain(sources.next()));
        }
        if listed
            .iter()
            .filter(|it| matches!(it, Origin::Path(path) if is_standard_stream(path)))
            .count()
            > 1
        {
            return Err(IndexError::refused("standard input (-) can be read only once"));
        }
        Ok(Sources(listed))
    }

    /// Opens `sources` as one index if the first is one.
    pub(super) fn open_sources<'a>(&self, sources: Sources<'a>) -> Result<Opened<'a>> {
        let mut rest = sources.0.into_iter();
        let first = match rest.next().map(|first| self.peek(first)).transpose()? {
            Some(Ok(index)) => index,
            other => {
                return Ok(Opened::Files(Sources(
                    other.and_then(|it| it.err()).into_iter().chain(rest).collect(),
                )));
            }
        };
        let others = rest.map(|source| {
            self.peek(source)?.map_err(|file| {
                let name = file.path().unwrap_or(Path::new("a document")).display();
                IndexError::refused(format_args!(
                    "{name}: this is no index, and indexes must be the only sources"
                ))
            })
        });
        Ok(Opened::Index(
            first.chain(&others.collect::<Result<Vec<_>>>()?)?.monitored(self.monitor.clone()),
        ))
    }

    /// The index that `source` is, or else the source, whole.
    fn peek<'a>(&self, source: Origin<'a>) -> Result<Result<Index, Origin<'a>>> {
        let (path, mut reader) = match source {
            Origin::Index(index) => return Ok(Ok(index)),
            Origin::Documents(_) => return Ok(Err(source)),
            Origin::Path(path)
                if !is_standard_stream(&path) && (path.is_file() || path.is_dir()) =>
            {
                return if Index::is_at(&path) {
                    self.open_path(&path).map(Ok)
                } else {
                    Ok(Err(Origin::Path(path)))
                };
            }
            Origin::Path(path) => (path.clone(), open_input(&path)?),
            Origin::Reader(path, reader) => (path, reader),
        };
        let name = path.display().to_string();
        let header = read_header(&mut reader).map_err(|cause| InputError::read(&name, cause))?;
        let is_index = file::is_index(&header);
        // A terminal gives its end only once.
        let rest = reader.take(if header.len() < file::HEADER_LEN { 0 } else { u64::MAX });
        let whole = Cursor::new(header).chain(rest);
        if is_index {
            self.read_index(&name, whole).map(Ok)
        } else {
            Ok(Err(Origin::Reader(path, Box::new(whole))))
        }
    }

    /// The index file, the folder of shards or the stream at `path`.
    pub(super) fn open_path(&self, path: &Path) -> Result<Index> {
        let name = path.display().to_string();
        if is_standard_stream(path) || !(path.is_file() || path.is_dir()) {
            return self.read_index(&name, open_input(path)?);
        }
        if path.is_dir() {
            return Folder::open(path, self.access, self.max_memory);
        }
        let file = File::open(path).about(&name)?;
        if self.access.maps() {
            Index::of_tree(Tree::open(&name, file, self.access)?)
        } else {
            self.read_index(&name, file)
        }
    }

    fn read_index(&self, name: &str, reader: impl Read) -> Result<Index> {
        let mut limited = reader.take(self.max_memory.unwrap_or(u64::MAX));
        match (Tree::read(name, &mut limited), self.max_memory) {
            (Err(_), Some(budget)) if limited.limit() == 0 => Err(IndexError::OverBudget {
                needed: budget + 1,
                or_more: true,
                budget,
                stride: None,
            }),
            (tree, _) => Index::of_tree(tree?),
        }
    }
}

impl Sources<'_> {
    pub(super) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.0
            .iter()
            .filter_map(|it| if let Origin::Path(path) = it { Some(&**path) } else { None })
    }

    /// The length of all files, if it is known.
    pub(super) fn total_len(&self) -> Option<u64> {
        self.0.iter().try_fold(0_u64, |total, source| match source {
            Origin::Path(path) if !is_standard_stream(path) => {
                total.checked_add(path.metadata().ok().filter(|it| it.is_file())?.len())
            }
            _ => None,
        })
    }

    /// The format of documents in memory, if they come first.
    pub(super) fn implied_format(&mut self) -> Option<Format> {
        let Some(Origin::Documents(documents)) = self.0.first_mut() else { return None };
        documents.peek().map(
            |(_, first)| if let Phrase::Tokens(_) = first { Format::U32 } else { Format::Text },
        )
    }

    /// Reads all into `intake`, and keeps count in `bytes_read`.
    pub(super) fn read(
        self,
        mut reader: Reader,
        intake: &mut Intake<'_>,
        bytes_read: &Cell<u64>,
    ) -> Result {
        for source in self.0 {
            let (path, file) = match source {
                Origin::Path(path) if path.is_dir() && !is_standard_stream(&path) => {
                    return Err(InputError::IsIndex { name: path.display().to_string() }.into());
                }
                Origin::Index(_) => {
                    return Err(InputError::IsIndex { name: "a source".into() }.into());
                }
                Origin::Path(path) => (path.clone(), open_input(&path)?),
                Origin::Reader(path, file) => (path, file),
                Origin::Documents(documents) => {
                    for (name, content) in documents {
                        intake.start_document(Name::Own(name.as_bytes()))?;
                        intake.whole_document(&content)?;
                    }
                    continue;
                }
            };
            reader.read(&path.display().to_string(), Counted { file, bytes_read }, intake)?;
        }
        Ok(reader.finish(intake)?)
    }
}

struct Counted<'a, R> {
    file: R,
    bytes_read: &'a Cell<u64>,
}

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&len| self.bytes_read.update(|sum| sum + len as u64))
    }
}
