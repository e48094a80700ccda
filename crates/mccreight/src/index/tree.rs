//! One tree of an index, whatever its symbol type and stride.

use alloc::{borrow::Cow, string::String, sync::Arc, vec::Vec};
use core::ops::Range;
use std::collections::HashMap;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::sync::{Mutex, PoisonError};

use serde::{Deserialize, Serialize};

use super::catalog::{Attachments, Catalog, CatalogBuffer, Originals};
use super::error::{About, IndexError, Result};
use super::monitor::Monitor;
use super::phrase::Batch;
use super::reading::{Kind, Reading};
use crate::file::{self, FileError};
use crate::search::first_leaf;
use crate::storage::Version;
use crate::tables::Label;
use crate::{Builder, DocumentId, Navigate, NodeId, Occurrence, SuffixTree, Text};

const MAX_FIRSTS: usize = 1 << 14;

/// Evaluates `$body` with `$S` as the symbol type of `$width` bytes.
macro_rules! with_symbol {
    ($width:expr, $S:ident => $body:expr) => {
        match $width {
            1 => with_symbol!(@ u8, $S => $body),
            2 => with_symbol!(@ u16, $S => $body),
            _ => with_symbol!(@ u32, $S => $body),
        }
    };
    (@ $type:ty, $S:ident => $body:expr) => {{
        type $S = $type;
        $body
    }};
}

/// Which suffixes and tables a tree has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Form {
    pub(crate) stride: usize,
    pub(crate) compact: bool,
    pub(crate) search_only: bool,
    pub(crate) leaf_counts: bool,
    pub(crate) ancestors: bool,
}

impl Form {
    pub(crate) const PLAIN: Self = Self {
        stride: 1,
        compact: false,
        search_only: false,
        leaf_counts: false,
        ancestors: false,
    };
    /// For text that is only read back: it takes little more room or time than the text alone.
    pub(crate) const BARE: Self =
        Self { stride: crate::tables::MAX_STRIDE, search_only: true, ..Self::PLAIN };

    /// The stride of `self`, and what either asks for besides.
    pub(crate) fn union(self, other: Self) -> Self {
        Self {
            stride: self.stride,
            compact: self.compact || other.compact,
            search_only: self.search_only || other.search_only,
            leaf_counts: self.leaf_counts || other.leaf_counts,
            ancestors: self.ancestors || other.ancestors,
        }
    }

    pub(crate) fn builder(self) -> Builder {
        (Builder::new().stride(self.stride).compact(self.compact))
            .suffix_links(!self.search_only)
            .leaf_counts(self.leaf_counts)
            .ancestors(self.ancestors)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Tree {
    pub(crate) suffix: SuffixTree<u32>,
    /// The bytes of a symbol in its file.
    pub(crate) width: usize,
    pub(crate) version: Version,
    /// What errors call it.
    pub(crate) name: String,
    is_folded: bool,
    /// The first occurrence below nodes at which documents end.
    firsts: Arc<Mutex<HashMap<NodeId, Occurrence>>>,
}

impl Tree {
    pub(crate) fn new(
        mut suffix: SuffixTree<u32>,
        catalog: Attachments,
        reading: &Reading,
    ) -> Self {
        catalog.into_iter().for_each(|(name, bytes)| suffix.attach(&name, bytes));
        let width = reading.width(&suffix);
        Self::named("the index", suffix, width, Version::CURRENT)
    }

    fn named(name: &str, suffix: SuffixTree<u32>, width: usize, version: Version) -> Self {
        let is_folded = Catalog::of(&suffix).is_folded();
        Self { suffix, width, version, name: name.into(), is_folded, firsts: Arc::default() }
    }

    /// The full tree of the strings of `batch`.
    pub(crate) fn of(batch: Batch, reading: &Reading, monitor: &Monitor) -> Result<Self> {
        let mut text = Text::new();
        for span in batch.spans() {
            text.push(&batch.symbols[span])?;
            text.end_document()?;
        }
        drop(batch.symbols);
        let catalog = CatalogBuffer { vocabulary: batch.words, ..CatalogBuffer::default() };
        let suffix = monitor.without_progress().watch(Builder::new()).build(text)?;
        Ok(Self::new(suffix, catalog.finish(reading), reading))
    }

    pub(crate) fn read(name: &str, mut reader: impl Read) -> Result<Self> {
        let header = read_header(&mut reader).about(name)?;
        let whole: &mut dyn Read = &mut header.chain(reader);
        Self::opened(
            name,
            &header,
            |width| with_symbol!(width, S => SuffixTree::<S>::read_any_stride(whole).map(SuffixTree::into_type)),
        )
    }

    pub(crate) fn open(name: &str, mut file: File, access: Access) -> Result<Self> {
        file.rewind().about(name)?;
        if !access.maps {
            return Self::read(name, file);
        }
        Self::opened(name, &read_header(&mut file).about(name)?, |width| {
            // SAFETY: whoever made `access` has promised that the file stays as it is.
            #[expect(unsafe_code)]
            unsafe {
                with_symbol!(width, S => SuffixTree::<S>::map_any_stride(&file).map(SuffixTree::into_type))
            }
        })
    }

    fn opened(
        name: &str,
        header: &[u8],
        open: impl FnOnce(usize) -> Result<SuffixTree<u32>, FileError>,
    ) -> Result<Self> {
        let width = file::symbol_width(header).about(name)?;
        let version = file::version(header).about(name)?;
        Ok(Self::named(name, open(width).about(name)?, width, version))
    }

    pub(crate) fn write_to(&self, writer: &mut dyn Write) -> Result<(), FileError> {
        with_symbol!(self.width, S => self.suffix.as_type::<S>().write_to(writer))
    }

    /// Finds accidental damage in a mapped file.
    pub(crate) fn check(&self) -> Result {
        self.suffix.verify_checksums().about(&self.name)
    }

    pub(crate) fn verify(&self, monitor: &Monitor) -> Result {
        let is_cancelled = || monitor.is_cancelled();
        with_symbol!(self.width, S => self.suffix.as_type::<S>().verify_unless(&is_cancelled))
            .about(&self.name)?;
        let kind = self.reading()?.kind();
        self.catalog().verify(kind).map_err(|error| IndexError::from(error).in_index(&self.name))
    }

    pub(crate) fn catalog(&self) -> Catalog<'_> {
        Catalog::of(&self.suffix)
    }

    /// What folding changed, if the tree is folded.
    pub(crate) fn originals(&self) -> Option<Originals<&[u8]>> {
        self.is_folded.then(|| self.catalog().originals())
    }

    /// The values of its distinct symbols.
    pub(crate) fn alphabet(&self) -> impl Iterator<Item = u32> {
        let alphabet = &self.suffix.tables.text.alphabet;
        (0..alphabet.len() as u64).map(|code| alphabet.value(code))
    }

    /// The number of symbols in some `documents`, which it has.
    pub(crate) fn symbols_in(&self, documents: Range<usize>) -> usize {
        let [first, last] = [documents.start, documents.end - 1].map(DocumentId::new);
        (self.start(last) + self.document_len(last) + 1)
            .saturating_sub(self.start(first) + documents.len())
    }

    pub(crate) fn reading(&self) -> Result<Reading> {
        Reading::of(&self.suffix, self.width)
            .map_err(|error| IndexError::from(error).in_index(&self.name))
    }

    pub(crate) fn form(&self) -> Form {
        let tree = &self.suffix;
        Form {
            stride: tree.stride(),
            compact: tree.is_compact(),
            search_only: !tree.has_suffix_links(),
            leaf_counts: tree.has_leaf_counts(),
            ancestors: tree.has_ancestors(),
        }
    }

    pub(crate) fn is_full(&self) -> bool {
        self.suffix.stride() == 1
    }

    /// As [`Navigate::first_occurrence`], in a full tree. That passes over every document which ends
    /// with `pattern`, and a million equal ones may ask, so such answers are remembered.
    pub(crate) fn first_occurrence(&self, pattern: &[u32]) -> Option<Occurrence> {
        let (tables, node) = (&self.suffix.tables, self.suffix.locus(pattern)?.node);
        let find = || tables.text.occurrence(first_leaf(tables, node));
        if tables.child(node, Label::END).is_none() {
            return Some(find());
        }
        let mut firsts = self.firsts.lock().unwrap_or_else(PoisonError::into_inner);
        if firsts.len() == MAX_FIRSTS {
            firsts.clear();
        }
        Some(*firsts.entry(node).or_insert_with(find))
    }

    pub(crate) fn document_len(&self, document: DocumentId) -> usize {
        self.suffix.document_len(document).unwrap_or(0)
    }

    /// Where `document` starts among all symbols and end marks.
    pub(crate) fn start(&self, document: DocumentId) -> usize {
        self.suffix.tables.text.span(document).map_or(0, |span| span.start)
    }

    /// The symbols of `batch`, with its words numbered as they are here.
    pub(crate) fn encode<'a>(&self, batch: &'a Batch) -> Cow<'a, [u32]> {
        if batch.words.len() == 0 {
            return Cow::Borrowed(&batch.symbols);
        }
        let number = self.catalog().numberer();
        let own =
            Vec::from_iter((0..batch.words.len() as u32).map(|it| number(batch.words.word(it))));
        batch.symbols.iter().map(|&word| own[word as usize]).collect()
    }

    /// Appends the symbols of `document` within `range` to the open string of `batch`.
    pub(crate) fn copy(
        &self,
        document: DocumentId,
        range: Range<usize>,
        kind: Kind,
        batch: &mut Batch,
    ) -> Result {
        let symbols = self.suffix.text(document, range);
        if kind != Kind::Words {
            batch.symbols.extend(symbols);
            return Ok(());
        }
        for word in symbols.map(self.catalog().speller()) {
            batch.symbols.push(batch.words.token(word)?);
        }
        Ok(())
    }
}

/// The first bytes of a file: as many as tell whether it is an index, or all that it has.
pub(crate) fn read_header(reader: impl Read) -> std::io::Result<Vec<u8>> {
    let mut header = Vec::new();
    reader.take(file::HEADER_LEN as u64).read_to_end(&mut header)?;
    Ok(header)
}

/// How index files are opened. The default reads them into memory.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Access {
    maps: bool,
}

impl Access {
    /// # Safety
    /// As for [`SuffixTree::map`], of each file that is opened with the result.
    #[expect(unsafe_code)]
    pub(crate) unsafe fn mapped() -> Self {
        Self { maps: true }
    }

    pub(crate) fn maps(self) -> bool {
        self.maps
    }
}
