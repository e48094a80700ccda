//! What can look wrong while reading.

use alloc::string::String;
use core::fmt;

use super::Format;

/// A file that was indexed, though perhaps not as its owner meant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Warning {
    /// Text that is not UTF-8 was indexed byte for byte.
    #[non_exhaustive]
    NotUtf8 {
        /// The name of the file.
        name: String,
        /// The offset of the first invalid byte.
        offset: u64,
    },
    /// A file is compressed in a way that is not supported, and was indexed as it is.
    #[non_exhaustive]
    StillPacked {
        /// The name of the file.
        name: String,
        /// The name of the compression.
        compression: &'static str,
    },
    /// A file read as lines has carriage returns but no line feed, so it is one document.
    #[non_exhaustive]
    OnlyCarriageReturns {
        /// The name of the file.
        name: String,
    },
    /// A file holds its text or sequence in a form that is not decoded, and was indexed as it is.
    #[non_exhaustive]
    Opaque {
        /// The name of the file.
        name: String,
        /// What kind of file it is, such as `BAM`.
        kind: &'static str,
    },
    /// A file seems to have another format than the one that it was read in.
    #[non_exhaustive]
    LooksLike {
        /// The name of the file.
        name: String,
        /// The format that it seems to have.
        format: Format,
    },
    /// A file that was indexed byte for byte may be text in UTF-16 or UTF-32.
    #[non_exhaustive]
    WideText {
        /// The name of the file.
        name: String,
    },
    /// JSON that was read as plain text spells characters as `\u` escapes.
    #[non_exhaustive]
    Escapes {
        /// The name of the file.
        name: String,
    },
    /// The text has a character both composed and decomposed, and a pattern matches only one.
    #[non_exhaustive]
    MixedNormalForms {
        /// The name of the file that brought the second form.
        name: String,
        /// The character, composed.
        character: char,
    },
    /// A line could be read in more than one way. Only the first of its kind in a file is named.
    #[non_exhaustive]
    Line {
        /// The name of the file.
        name: String,
        /// The line, counted from 1.
        line: u64,
        /// How it was read.
        reading: String,
    },
    /// Something in a directory or an archive was not read.
    #[non_exhaustive]
    LeftOut {
        /// Its name.
        name: String,
        /// Why.
        reason: String,
    },
    /// A file is read twice, so all of it repeats.
    #[non_exhaustive]
    ReadTwice {
        /// The name of the file.
        name: String,
        /// The name under which it came first.
        first: String,
    },
    /// A directory is read although a `.gitignore` file names it.
    #[non_exhaustive]
    IgnoredByGit {
        /// The name of the directory.
        name: String,
    },
    /// A directory holds nothing to read.
    #[non_exhaustive]
    NoFiles {
        /// The name of the directory.
        name: String,
    },
    /// A directory holds files, but no source code.
    #[non_exhaustive]
    NoSource {
        /// The name of the directory.
        name: String,
    },
    /// Files in a directory of source code are in no known language, and were skipped.
    #[non_exhaustive]
    UnknownLanguages {
        /// The name of the directory.
        name: String,
        /// How many have each extension, in words.
        files: String,
    },
    /// Source code in no known language was read as C.
    #[non_exhaustive]
    ReadAsC {
        /// The name of the file.
        name: String,
    },
    /// Source code never closes a string or a comment.
    #[non_exhaustive]
    Unclosed {
        /// The name of the file.
        name: String,
        /// The line on which it is opened, counted from 1.
        line: usize,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotUtf8 { name, offset } => {
                write!(
                    f,
                    "{name}: not valid UTF-8 at byte {offset}, so its bytes are kept as they are"
                )
            }
            Self::StillPacked { name, compression } => {
                write!(f, "{name}: {compression} files are not unpacked, so it is indexed as it is")
            }
            Self::OnlyCarriageReturns { name } => {
                write!(f, "{name}: a line ends with LF or CRLF, not CR alone, so it is one line")
            }
            Self::Opaque { name, kind } => {
                write!(f, "{name}: {kind} is not decoded, so its raw bytes are indexed")
            }
            Self::LooksLike { name, format: Format::Fasta } => write!(
                f,
                "{name}: seems to hold sequences but is not read as FASTA, so each line stands alone"
            ),
            Self::LooksLike { name, format } => {
                write!(f, "{name}: looks like {format}, but is not read as that")
            }
            Self::WideText { name } => {
                write!(f, "{name}: may be UTF-16 or UTF-32, but is indexed byte for byte")
            }
            Self::Escapes { name } => {
                write!(
                    f,
                    "{name}: has \\u escapes, which only the format jsonl reads as characters"
                )
            }
            Self::MixedNormalForms { name, character } => write!(
                f,
                "{name}: the text has '{character}' in two Unicode normal forms, NFC and NFD, and \
                 a pattern matches only one"
            ),
            Self::Line { name, line, reading } => write!(f, "{name}: line {line}: {reading}"),
            Self::LeftOut { name, reason } => write!(f, "{name}: left out: {reason}"),
            Self::ReadTwice { name, first } => {
                write!(f, "{name}: the same file as {first}, so it is read twice")
            }
            Self::IgnoredByGit { name } => write!(f, "{name}: read although .gitignore names it"),
            Self::NoSource { name } => write!(f, "{name}: there are no source files in it"),
            Self::UnknownLanguages { name, files } => {
                write!(f, "{name}: skipped files in no known language: {files}")
            }
            Self::ReadAsC { name } => write!(f, "{name}: read as C"),
            Self::Unclosed { name, line } => write!(
                f,
                "{name}: line {line}: a string or comment is never closed, so code may be missed"
            ),
            Self::NoFiles { name } => write!(f, "{name}: there are no files in this directory"),
        }
    }
}
