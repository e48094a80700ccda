//! The choices that say how files are read.

use alloc::string::String;
use core::{fmt, str::FromStr};

/// What a document is, and what a symbol is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
}

impl Format {
    const ALL: [Self; 5] = [Self::Bytes, Self::Text, Self::Lines, Self::Words, Self::Fasta];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Bytes => "bytes",
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Words => "words",
            Self::Fasta => "fasta",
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
        let format = Self::ALL.into_iter().find(|format| format.name() == name);
        format.ok_or_else(|| UnknownName { kind: "format", name: name.into() })
    }
}

/// A character encoding, parsed from one of its labels in the WHATWG Encoding Standard, such as
/// `latin1`, `windows-1251`, `shift_jis` or `utf-16le`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Encoding(pub(super) &'static encoding_rs::Encoding);

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.name())
    }
}

impl FromStr for Encoding {
    type Err = UnknownName;

    fn from_str(label: &str) -> Result<Self, UnknownName> {
        // People also write `latin-1` and `utf_16`, which the standard does not list.
        let spellings = [label.into(), label.replace('_', "-"), label.replace(['-', '_'], "")];
        let known =
            |label: &String| encoding_rs::Encoding::for_label_no_replacement(label.as_ref());
        let encoding = spellings.iter().find_map(known).map(Self);
        encoding.ok_or_else(|| UnknownName { kind: "encoding", name: label.into() })
    }
}

/// The error of parsing a [`Format`] or an [`Encoding`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownName {
    kind: &'static str,
    name: String,
}

impl fmt::Display for UnknownName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no {} is called {:?}", self.kind, self.name)
    }
}

impl core::error::Error for UnknownName {}

/// How to read files. By default, format and encoding are told from the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub(crate) format: Option<Format>,
    pub(super) encoding: Option<Encoding>,
    pub(super) chunk_len: usize,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self { format: None, encoding: None, chunk_len: 1 << 16 }
    }

    /// Sets the format. With `None`, the content decides among FASTA, text and bytes.
    #[must_use]
    pub fn format(self, format: impl Into<Option<Format>>) -> Self {
        Self { format: format.into(), ..self }
    }

    /// Sets the encoding of files that have no byte-order mark. With `None`, they are UTF-8 unless
    /// they are plainly UTF-16. [`Format::Bytes`] decodes nothing.
    #[must_use]
    pub fn encoding(self, encoding: impl Into<Option<Encoding>>) -> Self {
        Self { encoding: encoding.into(), ..self }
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
