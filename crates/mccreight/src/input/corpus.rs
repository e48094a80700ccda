//! Files on their way into an index.

use alloc::{string::String, string::ToString, vec::Vec};
use core::ops::ControlFlow;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use super::catalog::{Draft, Reading};
use super::detect::{detect, starts_with_header};
use super::documents::{Documents, Watch};
use super::stream::{FullReads, unsupported_compression};
use super::{AnyIndex, Decoded, Format, Index, InputError, Options, Size, Warning, files};
use crate::{Builder, SuffixTree, Symbol, Text};

/// The documents of some files, packed as they are read, and ready to be indexed.
///
/// Reading takes linear time and holds no more of a file than a few small buffers. It takes the
/// corpus by value, so that a file that fails leaves no half of itself behind.
#[derive(Debug)]
pub struct Corpus {
    options: Options,
    /// `None` until a file with some content settles it.
    format: Option<Format>,
    /// Files of nothing but white space that came before that.
    undecided: Vec<(String, Vec<u8>)>,
    documents: Documents,
    earlier: Option<AnyIndex>,
}

impl Corpus {
    /// A corpus with no documents.
    pub fn new(options: Options) -> Self {
        let documents = Documents::new(Draft::default(), Size::default(), false);
        Self { options, format: options.format, undecided: Vec::new(), documents, earlier: None }
    }

    /// A corpus that starts with the documents of `index` and reads further files as that read
    /// its own. If the content chose that format, naming it in `options` imposes it on files that
    /// look otherwise. Time is linear in the names and, for words, in the text.
    ///
    /// # Errors
    /// [`InputError::Catalog`] if the names or the vocabulary of `index` are damaged, or if
    /// `options` name another format than it has.
    pub fn continuing(index: AnyIndex, options: Options) -> Result<Self, InputError> {
        fn resume<S: Symbol>(index: &Index<S>) -> Result<(Reading, Documents), InputError> {
            let (draft, reading) = (index.catalog().to_draft()?, index.reading);
            Ok((reading, Documents::new(draft, index.size(), reading.multibyte)))
        }
        let (reading, documents) = match &index {
            AnyIndex::Bytes(index) => resume(index)?,
            AnyIndex::Words(index) => resume(index)?,
        };
        if options.format.is_some_and(|format| format != reading.format) {
            return Err(InputError::Catalog {
                problem: "it has another format than was asked for",
            });
        }
        let chosen = options.format.or(Some(reading.format).filter(|_| !reading.detected));
        let is_settled = chosen.is_some() || documents.earlier.documents > 0;
        Ok(Self {
            options: options.format(chosen),
            format: is_settled.then_some(reading.format),
            undecided: Vec::new(),
            documents,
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
        let mut watch =
            |size| if watch(size).is_break() { Err(InputError::Stopped) } else { Ok(()) };
        if self.options.format == Some(Format::Bytes) {
            let file = BufReader::with_capacity(self.options.chunk_len, FullReads::new(file));
            self.documents.read_bytes(name, file, &mut watch)?;
        } else {
            let file =
                Decoded::new(file, self.options).map_err(|cause| InputError::read(name, cause))?;
            self.read_decoded(name, file, &mut watch)?;
        }
        watch(self.size())?;
        Ok(self)
    }

    fn read_decoded(&mut self, name: &str, file: Decoded, watch: Watch) -> Result<(), InputError> {
        if crate::file::is_index(file.head()) {
            return Err(InputError::IsIndex { name: name.into() });
        }
        if let Some(compression) = unsupported_compression(file.head()) {
            self.documents.warnings.push(Warning::StillPacked { name: name.into(), compression });
        }
        let Some(format) = self.format_of(name, file.head())? else {
            self.undecided.push((name.into(), file.head().to_vec()));
            return Ok(());
        };
        self.settle(format)?;
        self.documents.read(format, name, file, self.options.chunk_len, watch)
    }

    /// How to read a file that starts with `head`, if anything says so yet.
    fn format_of(&self, name: &str, head: &[u8]) -> Result<Option<Format>, InputError> {
        if self.options.format.is_some() {
            return Ok(self.options.format);
        }
        match (self.format, detect(head)) {
            (Some(Format::Fasta), Some(Format::Text)) if starts_with_header(head) => {
                Ok(self.format)
            }
            (Some(expected), Some(found))
                if (expected == Format::Fasta) != (found == Format::Fasta) =>
            {
                Err(InputError::MixedFormats { name: name.into(), found, expected })
            }
            (before, found) => Ok(found.or(before)),
        }
    }

    /// Notes that a file has the format `format`. Text and binary files together count as text.
    fn settle(&mut self, format: Format) -> Result<(), InputError> {
        if self.format != Some(Format::Text) {
            self.format = Some(format);
        }
        for (name, white_space) in core::mem::take(&mut self.undecided) {
            if format != Format::Fasta {
                self.documents.read_bytes(&name, &white_space[..], &mut |_| Ok(()))?;
            }
        }
        Ok(())
    }

    /// How much has been read, with the index that it continues. Constant time.
    pub fn size(&self) -> Size {
        self.documents.size()
    }

    /// What looked wrong in the files, in their order.
    pub fn warnings(&self) -> &[Warning] {
        &self.documents.warnings
    }

    /// Builds the index, or appends to the one that the corpus continues.
    ///
    /// # Errors
    /// [`InputError::Tree`] with the error of the builder.
    pub fn build(mut self, builder: &Builder) -> Result<AnyIndex, InputError> {
        let format = self.format.unwrap_or(Format::Text);
        self.settle(format)?;
        let Documents { bytes, tokens, catalog, multibyte, .. } = self.documents;
        let reading = Reading { format, detected: self.options.format.is_none(), multibyte };
        Ok(if format == Format::Words {
            let earlier = self.earlier.and_then(AnyIndex::into_words);
            AnyIndex::Words(build(builder, earlier, tokens, catalog, reading)?)
        } else {
            let earlier = self.earlier.and_then(AnyIndex::into_bytes);
            AnyIndex::Bytes(build(builder, earlier, bytes, catalog, reading)?)
        })
    }
}

fn build<S: Symbol>(
    builder: &Builder,
    earlier: Option<Index<S>>,
    text: Text<S>,
    catalog: Draft,
    reading: Reading,
) -> Result<Index<S>, crate::Error> {
    // This frees the vocabulary's hash table before the tree takes its memory.
    let attachments = catalog.finish(reading);
    let mut tree: SuffixTree<S> = match earlier {
        Some(index) => builder.append(index.tree, &text)?,
        None => builder.build(text)?,
    };
    for (name, bytes) in attachments {
        tree.attach(name, bytes);
    }
    Ok(Index { tree, reading })
}
