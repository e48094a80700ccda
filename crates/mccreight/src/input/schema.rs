//! All that says how files become documents and symbols, in a form that can be stored.

use alloc::{format, string::String};

use serde::{Deserialize, Serialize};

use super::{Encoding, Format, InputError, Options};

/// How files become documents and symbols. By default the content decides.
///
/// # Example
/// ```
/// use mccreight::input::{Format, Schema};
///
/// let mut schema = Schema::from(Format::Jsonl);
/// schema.field = Some("body".into());
/// schema.words = true;
/// assert!(schema.checked()?.has_words());
/// # Ok::<(), mccreight::input::InputError>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Schema {
    /// As [`Options::format`].
    pub format: Option<Format>,
    /// As [`Options::encoding`].
    pub encoding: Option<Encoding>,
    /// The symbols of text, lines or JSON lines are words.
    pub words: bool,
    /// The field of JSON lines that holds the document; `text` if there is none.
    pub field: Option<String>,
    /// The field of JSON lines that names the document; without one it is `PATH:LINE`.
    pub id_field: Option<String>,
    /// The token id that ends a document and is no symbol.
    pub separator: Option<u32>,
    /// As [`Options::like_mummer`].
    pub like_mummer: bool,
    /// For tests, and not stable: as [`Options::chunk_len`].
    #[doc(hidden)]
    #[serde(skip)]
    pub chunk_len: Option<usize>,
}

impl Schema {
    /// Whether the symbols are words.
    pub fn has_words(&self) -> bool {
        self.words || self.format == Some(Format::Words)
    }

    /// The same choices, with words of whole files spelt as [`Format::Words`].
    ///
    /// # Errors
    /// [`InputError::Schema`] if a choice means nothing for the format.
    pub fn checked(mut self) -> Result<Self, InputError> {
        use Format::{Bytes, Jsonl, Lines, Text, Words};
        if self.words && matches!(self.format, None | Some(Text | Words)) {
            (self.format, self.words) = (Some(Words), false);
        }
        let has_ids = self.format.is_some_and(Format::has_ids);
        let problem = if self.words && !matches!(self.format, Some(Lines | Jsonl)) {
            "only text, lines and jsonl have words"
        } else if (self.field.is_some() || self.id_field.is_some()) && self.format != Some(Jsonl) {
            "only the format jsonl has fields"
        } else if self.separator.is_some() && !has_ids {
            "only the formats u16 and u32 have a separator"
        } else if self.encoding.is_some() && (has_ids || self.format == Some(Bytes)) {
            "bytes and token ids have no encoding"
        } else {
            return Ok(self);
        };
        Err(InputError::Schema { problem: problem.into() })
    }

    /// How to read files that join those read with `earlier`: what is left open here is as it was
    /// there, but for the encoding, which belongs to a file.
    ///
    /// # Errors
    /// [`InputError::Schema`] if the two differ in their format or in having words, and as for
    /// [`checked`](Self::checked).
    pub fn continuing(self, earlier: &Self) -> Result<Self, InputError> {
        let joined = Self {
            format: self.format.or(earlier.format),
            words: self.words || earlier.words,
            field: self.field.or_else(|| earlier.field.clone()),
            id_field: self.id_field.or_else(|| earlier.id_field.clone()),
            separator: self.separator.or(earlier.separator),
            ..self
        }
        .checked()?;
        let problem = match earlier.format {
            _ if joined.has_words() && !earlier.has_words() => "the index is not of words".into(),
            Some(format) if joined.format != earlier.format => {
                format!("the index has another format than was asked for: {format}")
            }
            _ => return Ok(joined),
        };
        Err(InputError::Schema { problem })
    }

    pub(super) fn options(&self) -> Options {
        let options = Options::new().format(self.format).encoding(self.encoding);
        options.like_mummer(self.like_mummer).chunk_len(self.chunk_len.unwrap_or(options.chunk_len))
    }
}

impl From<Options> for Schema {
    fn from(Options { format, encoding, like_mummer, chunk_len }: Options) -> Self {
        let chunk_len = Some(chunk_len).filter(|&len| len != Options::new().chunk_len);
        Self { format, encoding, like_mummer, chunk_len, ..Self::default() }
    }
}

impl From<Format> for Schema {
    fn from(format: Format) -> Self {
        Self { format: Some(format), ..Self::default() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn schema(json: &str) -> Schema {
        serde_json::from_str(json).unwrap()
    }

    #[test]
    fn later_files_are_read_like_earlier_ones() {
        let earlier = schema(r#"{"format":"jsonl","words":true,"field":"a","encoding":"cp932"}"#);
        assert_eq!(schema(&serde_json::to_string(&earlier).unwrap()), earlier);
        let joined = schema(r#"{"id_field":"b"}"#).continuing(&earlier).unwrap();
        assert_eq!(joined, schema(r#"{"format":"jsonl","words":true,"field":"a","id_field":"b"}"#));
        assert!(Schema::from(Format::Lines).continuing(&earlier).is_err());
        assert!(schema(r#"{"words":true}"#).continuing(&Format::Lines.into()).is_err());
    }

    #[test]
    fn choices_must_fit_the_format() {
        assert_eq!(schema(r#"{"words":true}"#).checked().unwrap(), Format::Words.into());
        for json in [
            r#"{"format":"fasta","words":true}"#,
            r#"{"field":"text"}"#,
            r#"{"format":"lines","separator":0}"#,
            r#"{"format":"u16","encoding":"latin1"}"#,
        ] {
            assert!(schema(json).checked().is_err(), "{json}");
        }
    }
}
