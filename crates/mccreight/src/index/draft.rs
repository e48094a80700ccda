//! Documents on their way into a tree: folded, packed and named as they are read.

use alloc::vec::Vec;
use core::mem::take;

use super::catalog::{Attachments, Catalog, CatalogBuffer};
use super::error::{IndexError, Result};
use super::phrase::{NOT_TOKENS, Phrase, parse_ids};
use super::reading::{Kind, Reading};
use super::typed::Size;
use crate::input::{Format, InputError, Name, Sink, Warning};
use crate::{Error, Navigate, SuffixTree, Text};

/// Symbols from memory are taken in chunks, between which the overseer has its say.
const CHUNK_LEN: usize = 1 << 16;
/// Enough words for their cache misses to overlap, and few enough to stay in the cache.
const WORDS_AT_ONCE: usize = 512;

#[derive(Debug)]
pub(crate) struct Draft {
    pub(crate) reading: Reading,
    pub(crate) catalog: CatalogBuffer,
    /// The size of the tree that these documents will be appended to.
    pub(crate) earlier: Size,
    text: Text<u32>,
    ended: usize,
    /// The start of a character that cannot be folded before its rest has come.
    partial: Vec<u8>,
}

impl Draft {
    pub(crate) fn new(reading: Reading) -> Self {
        let (catalog, earlier, text) = Default::default();
        Self { reading, catalog, earlier, text, ended: 0, partial: Vec::new() }
    }

    /// For documents that follow those of `tree`.
    pub(crate) fn after<S: crate::Symbol>(
        tree: &SuffixTree<S>,
        reading: Reading,
    ) -> Result<Self, InputError> {
        let catalog = Catalog::of(tree).to_buffer(reading.kind())?;
        Ok(Self {
            catalog,
            earlier: Size::of(tree),
            ended: tree.document_count(),
            ..Self::new(reading)
        })
    }

    /// With the earlier tree, and its catalog as well as the copy here.
    pub(crate) fn size(&self) -> Size {
        let (earlier, text) = (self.earlier, &self.text);
        let most = match self.reading.kind() {
            Kind::Bytes => 256,
            Kind::Words => self.catalog.vocabulary.len(),
            Kind::Tokens => usize::MAX,
        };
        Size {
            symbols: earlier.symbols + text.len(),
            documents: earlier.documents + text.document_count(),
            alphabet_len: most.min(earlier.alphabet_len + text.alphabet_len()),
            catalog_bytes: earlier.catalog_bytes + self.catalog.peak_bytes(),
        }
    }

    /// Where the next symbol or end mark goes.
    pub(crate) fn position(&self) -> usize {
        self.earlier.symbols + self.text.len() + self.ended
    }

    pub(crate) fn start_document(&mut self, name: Name<'_>) {
        self.catalog.names.push(name, self.ended);
    }

    pub(crate) fn end_document(&mut self) -> Result<(), Error> {
        self.text.push_narrow(&take(&mut self.partial))?;
        self.ended += 1;
        self.text.end_document()
    }

    pub(crate) fn tokens(&mut self, tokens: &[u32]) -> Result<(), Error> {
        self.text.push(tokens)
    }

    pub(crate) fn words(&mut self, words: &[&[u8]]) -> Result<(), Error> {
        let folding = self.reading.folding;
        if folding.is_none() {
            return self.text.push(self.catalog.vocabulary.tokens(words)?);
        }
        let (start, mut kept) = (self.position(), Vec::new());
        for &word in words {
            let (folded, at) = (folding.word(word), start + kept.len());
            if folded != word {
                self.catalog.originals.push(at..at + usize::from(!folded.is_empty()), word, 1);
            }
            kept.extend((!folded.is_empty()).then_some(folded));
        }
        self.text
            .push(self.catalog.vocabulary.tokens(&Vec::from_iter(kept.iter().map(|it| &**it)))?)
    }

    pub(crate) fn bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        if self.reading.folding.is_none() {
            return self.text.push_narrow(bytes);
        }
        let (start, bytes) = (self.position(), [&take(&mut self.partial), bytes].concat());
        let (originals, mut folded) =
            (&mut self.catalog.originals, Vec::with_capacity(bytes.len()));
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            for (offset, character) in chunk.valid().char_indices() {
                let original = &chunk.valid().as_bytes()[offset..][..character.len_utf8()];
                let at = folded.len();
                self.reading.folding.push(character, &mut folded);
                if character.is_ascii_uppercase() {
                    originals.mark_capital(start + at);
                } else if folded[at..] != *original {
                    originals.push(start + at..start + folded.len(), original, original.len());
                }
            }
            let rest = if chunks.peek().is_none() { &mut self.partial } else { &mut folded };
            rest.extend_from_slice(chunk.invalid());
        }
        self.text.push_narrow(&folded)
    }

    /// Takes out all that the draft holds. A document that `is_open` is ended there, and goes on
    /// here under the same name.
    pub(crate) fn cut(&mut self, is_open: bool) -> Result<Self, Error> {
        let mut rest = Self { partial: take(&mut self.partial), ..Self::new(self.reading.clone()) };
        if is_open {
            rest.start_document(self.catalog.names.view().get(self.ended));
            self.end_document()?;
        }
        Ok(core::mem::replace(self, rest))
    }

    /// This frees the vocabulary's hash table before the tree takes its memory.
    pub(crate) fn finish(self) -> (Text<u32>, Attachments) {
        (self.text, self.catalog.finish(&self.reading))
    }
}

/// Watches a draft fill, and may empty it.
pub(crate) trait Overseer {
    fn warn(&mut self, warning: Warning);

    /// See [`Sink::check`].
    fn check(&mut self, draft: &Draft, held: u64) -> Result;

    /// Comes before each document and before its symbols, and says how many may follow at once.
    fn make_room(&mut self, _draft: &mut Draft, _is_open: bool) -> Result<usize> {
        Ok(usize::MAX)
    }
}

/// The sink that fills a draft.
pub(crate) struct Intake<'a> {
    draft: &'a mut Draft,
    overseer: &'a mut dyn Overseer,
    /// Why the overseer stopped the reader, which has no error for that.
    objection: Option<IndexError>,
}

impl Intake<'_> {
    pub(crate) fn run(
        draft: &mut Draft,
        overseer: &mut dyn Overseer,
        read: impl FnOnce(&mut Intake<'_>) -> Result,
    ) -> Result {
        let mut intake = Intake { draft, overseer, objection: None };
        let outcome = read(&mut intake).and_then(|()| Ok(intake.check(0)?));
        outcome.map_err(|error| intake.objection.unwrap_or(error))
    }

    /// Takes the whole of the open document, as a caller gave it.
    pub(crate) fn whole_document(&mut self, content: &Phrase<'_>) -> Result {
        match content {
            Phrase::Text(text) if self.draft.reading.format == Format::Fasta => {
                self.phrase(&Phrase::Text(self.draft.reading.bytes(text)))?;
            }
            _ => self.phrase(content)?,
        }
        if matches!(content, Phrase::Text(text) if !text.is_ascii() && str::from_utf8(text).is_ok())
        {
            self.found_multibyte();
        }
        Ok(self.end_document()?)
    }

    /// Takes more of the open document. Words and ids must be whole.
    pub(crate) fn phrase(&mut self, phrase: &Phrase<'_>) -> Result {
        match (phrase, self.draft.reading.kind()) {
            (Phrase::Text(text), Kind::Bytes) => self.in_chunks(text, Self::bytes),
            (Phrase::Text(text), Kind::Tokens) => self.in_chunks(&parse_ids(text)?, Self::tokens),
            (Phrase::Tokens(tokens), Kind::Tokens) => self.in_chunks(tokens, Self::tokens),
            (Phrase::Tokens(_), _) => Err(IndexError::refused(NOT_TOKENS)),
            (Phrase::Text(text), Kind::Words) => {
                let mut words = crate::input::words(text).peekable();
                while words.peek().is_some() {
                    self.in_chunks(
                        &Vec::from_iter(words.by_ref().take(WORDS_AT_ONCE)),
                        Self::words,
                    )?;
                }
                Ok(())
            }
        }
    }

    fn in_chunks<T>(
        &mut self,
        symbols: &[T],
        take: fn(&mut Self, &[T]) -> Result<(), InputError>,
    ) -> Result {
        Ok(symbols
            .chunks(CHUNK_LEN)
            .try_for_each(|chunk| take(self, chunk).and_then(|()| self.check(0)))?)
    }

    fn heed<T>(&mut self, verdict: Result<T>) -> Result<T, InputError> {
        verdict.map_err(|objection| {
            self.objection = Some(objection);
            InputError::Stopped
        })
    }

    fn feed<T>(
        &mut self,
        mut symbols: &[T],
        push: impl Fn(&mut Draft, &[T]) -> Result<(), Error>,
    ) -> Result<(), InputError> {
        while !symbols.is_empty() {
            let room = self.overseer.make_room(self.draft, true);
            let (now, later) = symbols.split_at(self.heed(room)?.min(symbols.len()));
            push(self.draft, now)?;
            symbols = later;
        }
        Ok(())
    }
}

impl Sink for Intake<'_> {
    fn settle(&mut self, format: Format) {
        self.draft.reading.settle(format);
    }

    fn start_document(&mut self, name: Name<'_>) -> Result<(), InputError> {
        let room = self.overseer.make_room(self.draft, false);
        self.heed(room)?;
        self.draft.start_document(name);
        Ok(())
    }

    fn bytes(&mut self, bytes: &[u8]) -> Result<(), InputError> {
        self.feed(bytes, Draft::bytes)
    }

    fn words(&mut self, words: &[&[u8]]) -> Result<(), InputError> {
        self.feed(words, Draft::words)
    }

    fn tokens(&mut self, tokens: &[u32]) -> Result<(), InputError> {
        self.feed(tokens, Draft::tokens)
    }

    fn end_document(&mut self) -> Result<(), InputError> {
        Ok(self.draft.end_document()?)
    }

    fn found_multibyte(&mut self) {
        self.draft.reading.multibyte = true;
    }

    fn warn(&mut self, warning: Warning) {
        self.overseer.warn(warning);
    }

    fn check(&mut self, held: u64) -> Result<(), InputError> {
        let verdict = self.overseer.check(self.draft, held);
        self.heed(verdict)
    }
}
