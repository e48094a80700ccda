//! Files on their way into an index.

use alloc::{string::ToString, vec::Vec};
use core::ops::ControlFlow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use super::{AnyIndex, Index, Size};
use crate::index::catalog::{Draft, Reading};
use crate::input::{Format, InputError, Name, Options, Reader, Sink, Warning, files};
use crate::{Builder, SuffixTree, Symbol, Text};

/// The documents of some files, packed as they are read, and ready to be indexed.
///
/// Reading takes linear time and holds no more of a file than a few small buffers. It takes the
/// corpus by value, so that a file that fails leaves no half of itself behind.
#[derive(Debug)]
pub struct Corpus {
    reader: Reader,
    documents: Documents,
    earlier: Option<AnyIndex>,
}

impl Corpus {
    /// A corpus with no documents.
    pub fn new(options: Options) -> Self {
        let reading =
            Reading { format: Format::Text, detected: options.format.is_none(), multibyte: false };
        let documents = Documents::new(Draft::default(), Size::default(), reading);
        Self { reader: Reader::new(options, None), documents, earlier: None }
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
            Ok((reading, Documents::new(draft, index.size(), reading)))
        }
        let (reading, mut documents) = match &index {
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
        documents.reading.detected = chosen.is_none();
        Ok(Self {
            reader: Reader::new(options.format(chosen), is_settled.then_some(reading.format)),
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
        let mut sink = Watched { documents: &mut self.documents, watch: &mut watch };
        self.reader.read(name, file, &mut sink)?;
        sink.check(0)?;
        Ok(self)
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
        let watch = &mut |_| ControlFlow::Continue(());
        self.reader.finish(&mut Watched { documents: &mut self.documents, watch })?;
        let Documents { bytes, tokens, catalog, reading, .. } = self.documents;
        Ok(if reading.format == Format::Words {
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

/// The packed documents and their catalog. Only one of the two texts is ever used.
#[derive(Debug)]
struct Documents {
    bytes: Text<u8>,
    tokens: Text<u32>,
    catalog: Draft,
    /// The size of the index that these documents will be appended to.
    earlier: Size,
    reading: Reading,
    warnings: Vec<Warning>,
}

impl Documents {
    fn new(catalog: Draft, earlier: Size, reading: Reading) -> Self {
        let (bytes, tokens) = (Text::new(), Text::new());
        Self { bytes, tokens, catalog, earlier, reading, warnings: Vec::new() }
    }

    fn size(&self) -> Size {
        let byte_values = (self.earlier.alphabet_len + self.bytes.alphabet_len()).min(256);
        Size {
            symbols: self.earlier.symbols + self.bytes.len() + self.tokens.len(),
            documents: self.earlier.documents
                + self.bytes.document_count()
                + self.tokens.document_count(),
            alphabet_len: byte_values.max(self.catalog.vocabulary.len()),
            catalog_bytes: self.earlier.catalog_bytes + self.catalog.peak_bytes(),
        }
    }
}

struct Watched<'a> {
    documents: &'a mut Documents,
    watch: &'a mut dyn FnMut(Size) -> ControlFlow<()>,
}

impl Sink for Watched<'_> {
    fn settle(&mut self, format: Format) {
        self.documents.reading.format = format;
    }

    fn start_document(&mut self, name: Name<'_>) -> Result<(), InputError> {
        let document = self.documents.size().documents;
        match name {
            Name::Own(name) => self.documents.catalog.names.push(name),
            Name::Line(file, 1) => {
                self.documents.catalog.names.push(file);
                self.documents.catalog.first_lines.push(document);
            }
            Name::Line(..) => {}
        }
        Ok(())
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        Ok(self.documents.bytes.push(bytes)?)
    }

    fn words(&mut self, words: &[&[u8]]) -> Result<(), InputError> {
        let tokens = self.documents.catalog.vocabulary.tokens(words)?;
        self.tokens(&tokens)
    }

    fn tokens(&mut self, tokens: &[u32]) -> Result<(), InputError> {
        Ok(self.documents.tokens.push(tokens)?)
    }

    fn end_document(&mut self) -> Result<(), InputError> {
        Ok(match self.documents.reading.format {
            Format::Words => self.documents.tokens.end_document(),
            _ => self.documents.bytes.end_document(),
        }?)
    }

    fn found_multibyte(&mut self) {
        self.documents.reading.multibyte = true;
    }

    fn warn(&mut self, warning: Warning) {
        self.documents.warnings.push(warning);
    }

    fn check(&mut self, held: u64) -> Result<(), InputError> {
        let mut size = self.documents.size();
        size.catalog_bytes += held as usize;
        if (self.watch)(size).is_break() { Err(InputError::Stopped) } else { Ok(()) }
    }
}
