//! The choices that say how files are read.

use alloc::string::String;
use core::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::Encoding;

/// What a document is, and what a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// A document is a file, exactly as it is. A symbol is a byte.
    Bytes,
    /// A document is a file, as UTF-8 without a byte-order mark. A symbol is a byte.
    Text,
    /// A document is a line of text without its LF or CRLF. A symbol is a byte.
    Lines,
    /// A document is a file of text. A symbol is a word: a run of anything but white space.
    Words,
    /// A document is a FASTA or FASTQ record. A symbol is a residue, in upper case.
    Fasta,
    /// A document is a string field of the JSON object on a line, unescaped. A symbol is a byte.
    Jsonl,
    /// A symbol is a token id: two bytes, little-endian, or an element of an `.npy` array.
    U16,
    /// A symbol is a token id: four bytes, little-endian, or an element of an `.npy` array.
    U32,
}

impl Format {
    const ALL: [Self; 8] = {
        use Format::*;
        [Bytes, Text, Lines, Words, Fasta, Jsonl, U16, U32]
    };

    /// Whether the symbols are token ids.
    pub fn has_ids(self) -> bool {
        matches!(self, Self::U16 | Self::U32)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Words => "words",
            Self::Fasta => "fasta",
            Self::Jsonl => "jsonl",
            Self::U16 => "u16",
            Self::U32 => "u32",
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let alias = [("fastq", Self::Fasta), ("ndjson", Self::Jsonl)];
        let mut names = Self::ALL.into_iter().map(|format| (format.name(), format)).chain(alias);
        let format = names.find_map(|(known, format)| (known == name).then_some(format));
        format.ok_or_else(|| UnknownName { kind: "format", name: name.into() })
    }
}

/// The error of parsing a [`Format`] or an [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    pub(super) kind: &'static str,
    pub(super) name: String,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no {} is called {:?}", self.kind, self.name)
    }
}

impl core::error::Error for UnknownName {}

/// How to read files. By default, format and encoding are told from the content.
///
/// A [`Schema`](super::Schema) has these choices and more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(super) encoding: Option<Encoding>,
    pub(super) like_mummer: bool,
    pub(super) chunk_len: usize,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self { format: None, encoding: None, like_mummer: false, chunk_len: 1 << 16 }
    }

    /// Sets the format. With `None`, the content decides among FASTA, text and bytes.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Sets the encoding of files that have no byte-order mark. With `None`, they are UTF-8 unless
    /// they are plainly UTF-16 or UTF-32. [`Format::Bytes`] decodes nothing.
    #[must_use]
    pub fn encoding(self, encoding: impl Into<Option<Encoding>>) -> Self {
        Self { encoding: encoding.into(), ..self }
    }

    /// Reads FASTA as MUMmer 3 does, so that positions agree with it: comment lines, numbering and
    /// text before the first header count as residues, and a blank after `>` ends the name.
    #[must_use]
    pub fn like_mummer(self, like_mummer: bool) -> Self {
        Self { like_mummer, ..self }
    }

    /// For tests, and not stable: shrinks every buffer, so that small inputs meet chunk boundaries.
    #[doc(hidden)]
    #[must_use]
    pub fn chunk_len(self, len: usize) -> Self {
        Self { chunk_len: len.max(1), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
