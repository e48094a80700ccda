//! How the documents of an index were read, and so what its symbols are.

use alloc::{borrow::Cow, string::ToString, vec, vec::Vec};

use serde::{Deserialize, Serialize};

use super::catalog::Catalog;
use super::error::{IndexError, Result};
use super::folding::Folding;
use super::phrase::Phrase;
use crate::input::{Format, InputError, Reader, Schema};
use crate::{Navigate, SuffixTree, Symbol};

/// What a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Bytes,
    Words,
    Tokens,
}

impl Kind {
    /// What `symbols` stand for. `spell` gives the word of a number.
    pub(crate) fn phrase<'a>(
        self,
        symbols: impl Iterator<Item = u32>,
        spell: impl Fn(u32) -> &'a [u8],
    ) -> Phrase<'static> {
        match self {
            Self::Bytes => Vec::from_iter(symbols.map(|byte| byte as u8)).into(),
            Self::Words => Vec::from_iter(symbols.map(spell)).join(&b' ').into(),
            Self::Tokens => Vec::from_iter(symbols).into(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Reading {
    pub(crate) format: Format,
    /// Without a format if the content chose it, and will be asked again about files that are added.
    pub(crate) schema: Schema,
    /// Some file is valid UTF-8 and not just ASCII.
    pub(crate) multibyte: bool,
    pub(crate) folding: Folding,
}

impl Reading {
    pub(crate) fn new(schema: &Schema, folding: Folding) -> Self {
        let schema = Schema { encoding: None, chunk_len: None, ..schema.clone() };
        let mut reading = Self { format: Format::Text, schema, multibyte: false, folding };
        reading.settle(reading.schema.format.unwrap_or(Format::Text));
        reading
    }

    /// A tree that was not built from files holds plain bytes or ids, by its `width`.
    pub(crate) fn of<S: Symbol>(tree: &SuffixTree<S>, width: usize) -> Result<Self, InputError> {
        let plain = match width {
            1 => Format::Bytes,
            2 => Format::U16,
            _ => Format::U32,
        };
        let reading = Catalog::of(tree)
            .reading()?
            .unwrap_or_else(|| Self::new(&plain.into(), Folding::default()));
        let fits = (reading.kind() == Kind::Bytes) == (width == 1);
        fits.then_some(reading)
            .ok_or(InputError::Catalog { problem: "its symbols do not fit its input format" })
    }

    /// How more files are read, given what is `asked` for them, and a reader that does so.
    pub(crate) fn continued(
        &self,
        asked: Schema,
        has_documents: bool,
    ) -> Result<(Self, Reader), InputError> {
        let schema = self.schema_for(asked)?;
        let reading = Self {
            format: self.format,
            multibyte: self.multibyte,
            ..Self::new(&schema, self.folding)
        };
        Ok((reading, Reader::new(schema, has_documents.then_some(self.format))))
    }

    /// What is `asked`, and otherwise as it was. If the content chose the format, naming it imposes
    /// it on files that look otherwise.
    pub(crate) fn schema_for(&self, asked: Schema) -> Result<Schema, InputError> {
        let format = if asked.format.is_some() || asked.words {
            Some(self.format)
        } else {
            self.schema.format
        };
        asked.continuing(&Schema { format, ..self.schema.clone() })
    }

    pub(crate) fn settle(&mut self, format: Format) {
        self.format = format;
        if format == Format::Fasta {
            self.folding = Folding::default();
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        match self.format {
            format if format.has_ids() => Kind::Tokens,
            _ if self.schema.has_words() => Kind::Words,
            _ => Kind::Bytes,
        }
    }

    /// The bytes of a symbol in the file of `tree`.
    pub(crate) fn width<S: Symbol>(&self, tree: &SuffixTree<S>) -> usize {
        let alphabet = &tree.tables.text.alphabet;
        let is_narrow =
            || (0..tree.alphabet_len() as u64).all(|code| alphabet.value(code) <= u16::MAX.into());
        match self.kind() {
            Kind::Bytes => 1,
            Kind::Tokens if self.format == Format::U16 && (tree.is_empty() || is_narrow()) => 2,
            _ => 4,
        }
    }

    pub(crate) fn has_multibyte_characters(&self) -> bool {
        self.multibyte
            && self.kind() == Kind::Bytes
            && !matches!(self.format, Format::Bytes | Format::Fasta)
    }

    /// The bytes that `text` would be in the tree. A sequence may be pasted with its blanks.
    pub(crate) fn bytes<'a>(&self, text: &'a [u8]) -> Cow<'a, [u8]> {
        if self.format != Format::Fasta {
            return self.folding.word(text);
        }
        if text.iter().all(u8::is_ascii_uppercase) {
            return text.into();
        }
        crate::input::words(text).flatten().map(u8::to_ascii_uppercase).collect()
    }

    pub(crate) fn has_symbols_of(&self, other: &Self) -> bool {
        (self.kind(), self.folding) == (other.kind(), other.folding)
    }

    /// The reading of the documents of both. Text and binary files together count as text.
    pub(crate) fn merge(mut self, other: &Self) -> Result<Self> {
        if !self.has_symbols_of(other)
            || (self.format == Format::Fasta) != (other.format == Format::Fasta)
        {
            let [own, other] = [&self, other].map(Self::describe);
            return Err(IndexError::refused(format_args!(
                "indexes of {own} and of {other} cannot be one"
            )));
        }
        if (self.format, other.format) == (Format::Bytes, Format::Text) {
            self.format = Format::Text;
            self.schema.format = self.schema.format.and(Some(Format::Text));
        }
        self.multibyte |= other.multibyte;
        Ok(self)
    }

    fn describe(&self) -> alloc::string::String {
        let Folding { case, punctuation } = self.folding;
        let traits = [
            (self.schema.words, " as words"),
            (case, " without case"),
            (punctuation, " without punctuation"),
        ];
        traits
            .iter()
            .filter(|(has, _)| *has)
            .fold(self.format.to_string(), |text, (_, more)| text + more)
    }

    /// A byte of flags, the name of the format, and after a zero byte any more of the schema.
    pub(crate) fn to_bytes(&self) -> Vec<u8> {
        let flags = [
            self.schema.format.is_none(),
            self.multibyte,
            self.folding.case,
            self.folding.punctuation,
        ];
        let mut bytes = vec![flags.iter().rfold(0, |bits, &flag| bits << 1 | u8::from(flag))];
        bytes.extend_from_slice(self.format.name().as_bytes());
        let rest = Schema { format: None, ..self.schema.clone() };
        if rest != Schema::default() {
            bytes.push(0);
            bytes.extend(serde_json::to_vec(&rest).unwrap_or_default());
        }
        bytes
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (flags, rest) = bytes.split_first()?;
        let [detected, multibyte, case, punctuation] =
            [0, 1, 2, 3].map(|bit| flags >> bit & 1 == 1);
        let mut fields = rest.splitn(2, |&byte| byte == 0);
        let format = str::from_utf8(fields.next()?).ok()?.parse().ok()?;
        let mut schema: Schema =
            fields.next().map_or(Ok(Schema::default()), serde_json::from_slice).ok()?;
        schema.format = Some(format).filter(|&format| !detected || format == Format::Words);
        Some(Self { format, schema, multibyte, folding: Folding { case, punctuation } })
    }
}
