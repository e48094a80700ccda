//! Files on their way into an index.

use alloc::{string::ToString, vec::Vec};
use core::ops::ControlFlow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{AnyIndex, Index, Size};
use crate::index::IndexError;
use crate::index::draft::{Draft, Intake, Overseer};
use crate::index::folding::Folding;
use crate::index::reading::{Kind, Reading};
use crate::input::{InputError, Options, Reader, Warning, files};
use crate::{Builder, Navigate};

/// The documents of some files, packed as they are read, and ready to be indexed.
///
/// Reading takes linear time and holds no more of a file than a few small buffers. It takes the
/// corpus by value, so that a file that fails leaves no half of itself behind.
#[derive(Debug)]
pub struct Corpus {
    reader: Reader,
    draft: Draft,
    warnings: Vec<Warning>,
    earlier: Option<AnyIndex>,
}

impl Corpus {
    /// A corpus with no documents.
    pub fn new(options: Options) -> Self {
        let draft = Draft::new(Reading::new(&options.into(), Folding::default()));
        Self { reader: Reader::new(options, None), draft, warnings: Vec::new(), earlier: None }
    }

    /// A corpus that starts with the documents of `index` and reads further files as that read
    /// its own. If the content chose that format, naming it in `options` imposes it on files that
    /// look otherwise. Time is linear in the names and, for words, in the text.
    ///
    /// # Errors
    /// [`InputError::Catalog`] if the names or the vocabulary of `index` are damaged, or if
    /// `options` name another format than it has.
    pub fn continuing(index: AnyIndex, options: Options) -> Result<Self, InputError> {
        let (tree, own) = match &index {
            AnyIndex::Bytes(index) => (index.tree.as_type::<u32>(), &index.reading),
            AnyIndex::Words(index) => (&index.tree, &index.reading),
        };
        if options.format.is_some_and(|format| format != own.format) {
            return Err(InputError::Catalog {
                problem: "it has another format than was asked for",
            });
        }
        let (reading, reader) = own.continued(options.into(), tree.document_count() > 0)?;
        Ok(Self {
            reader,
            draft: Draft::after(tree, reading)?,
            warnings: Vec::new(),
            earlier: Some(index),
        })
    }

    /// Reads a file, or the [`files`] below a directory.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_path(self, path: impl AsRef<Path>) -> Result<Self, InputError> {
        files(path)?.iter().try_fold(self, |corpus, path| {
            let name = path.display().to_string();
            corpus.read(&name, File::open(path).map_err(|cause| InputError::read(&name, cause))?)
        })
    }

    /// Reads `file`, which needs no buffer of its own, under the name `name`.
    ///
    /// # Errors
    /// [`InputError::Read`], [`InputError::Fasta`], [`InputError::MixedFormats`] or
    /// [`InputError::IsIndex`] for a fault of the file, and [`InputError::Tree`] if the text
    /// outgrows memory or the limit on its length.
    pub fn read(self, name: &str, file: impl Read) -> Result<Self, InputError> {
        self.read_watched(name, file, |_| ControlFlow::Continue(()))
    }

    /// Like [`read`](Self::read), and tells `watch` the size of the corpus after each chunk and at
    /// the end, so that it can refuse a huge input early.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and [`InputError::Stopped`] if `watch` breaks.
    pub fn read_watched(
        mut self,
        name: &str,
        file: impl Read,
        mut watch: impl FnMut(Size) -> ControlFlow<()>,
    ) -> Result<Self, InputError> {
        let watcher = Watcher { warnings: &mut self.warnings, watch: &mut watch };
        watcher.run(&mut self.draft, |intake| self.reader.read(name, file, intake))?;
        Ok(self)
    }

    /// How much has been read, with the index that it continues. Constant time.
    pub fn size(&self) -> Size {
        self.draft.size()
    }

    /// What looked wrong in the files, in their order.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Builds the index, or appends to the one that the corpus continues.
    ///
    /// # Errors
    /// [`InputError::Tree`] with the error of the builder, or [`InputError::NoVocabulary`] for
    /// token ids, which only an [`index::Index`](crate::index::Index) holds.
    pub fn build(mut self, builder: &Builder) -> Result<AnyIndex, InputError> {
        let watcher =
            Watcher { warnings: &mut self.warnings, watch: &mut |_| ControlFlow::Continue(()) };
        watcher.run(&mut self.draft, |intake| self.reader.finish(intake))?;
        let reading = self.draft.reading.clone();
        if reading.kind() == Kind::Tokens {
            return Err(InputError::NoVocabulary);
        }
        let (text, catalog) = self.draft.finish();
        let mut tree = match self.earlier {
            Some(AnyIndex::Bytes(index)) => builder.append(index.tree.into_type(), &text)?,
            Some(AnyIndex::Words(index)) => builder.append(index.tree, &text)?,
            None => builder.build(text)?,
        };
        catalog.into_iter().for_each(|(name, bytes)| tree.attach(&name, bytes));
        Ok(match reading.kind() {
            Kind::Words => AnyIndex::Words(Index { tree, reading }),
            _ => AnyIndex::Bytes(Index { tree: tree.into_type(), reading }),
        })
    }
}

/// Lets a caller watch the size of a draft.
struct Watcher<'a> {
    warnings: &'a mut Vec<Warning>,
    watch: &'a mut dyn FnMut(Size) -> ControlFlow<()>,
}

impl Overseer for Watcher<'_> {
    fn warn(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }

    fn check(&mut self, draft: &Draft, held: u64) -> Result<(), IndexError> {
        let size = draft.size();
        let verdict =
            (self.watch)(Size { catalog_bytes: size.catalog_bytes + held as usize, ..size });
        if verdict.is_break() { Err(IndexError::Cancelled) } else { Ok(()) }
    }
}

impl Watcher<'_> {
    fn run(
        mut self,
        draft: &mut Draft,
        read: impl FnOnce(&mut Intake<'_>) -> Result<(), InputError>,
    ) -> Result<(), InputError> {
        Intake::run(draft, &mut self, |intake| Ok(read(intake)?)).map_err(|error| match error {
            IndexError::Input(error) => error,
            IndexError::Tree(error) => error.into(),
            _ => InputError::Stopped,
        })
    }
}
