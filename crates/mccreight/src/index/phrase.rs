//! Strings of symbols, as callers see them and as trees do.

use alloc::{borrow::Cow, string::String, vec::Vec};
use core::ops::Range;

use super::catalog::Vocabulary;
use super::error::{IndexError, Result};
use super::reading::{Kind, Reading};
use crate::input;

pub(crate) const NOT_TOKENS: &str = "the index holds text, not token ids";

/// A pattern, a document, or a stretch of one.
///
/// Strings and slices convert to it. An index of words takes and gives text, with spaces between
/// the words. An index of token ids gives tokens, and also takes text that lists ids with blanks or
/// commas between.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Phrase<'a> {
    /// Bytes, which need not be UTF-8.
    Text(Cow<'a, [u8]>),
    /// Token ids.
    Tokens(Cow<'a, [u32]>),
}

impl Phrase<'_> {
    /// The bytes that pairs of hex digits stand for, with or without blanks between the pairs.
    ///
    /// # Errors
    /// [`IndexError::Refused`] if `digits` holds anything else.
    pub fn from_hex(digits: &[u8]) -> Result<Phrase<'static>> {
        let digit = |byte: u8| char::from(byte).to_digit(16);
        let pairs = digits.split(u8::is_ascii_whitespace).flat_map(|group| group.chunks(2));
        let bytes = pairs.map(|pair| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8));
        bytes.collect::<Option<Vec<_>>>().map(Phrase::from).ok_or_else(|| {
            let digits = String::from_utf8_lossy(digits);
            IndexError::refused(format_args!("the pattern '{digits}' is not pairs of hex digits"))
        })
    }

    /// The bytes of text, or the ids in decimal with spaces between.
    pub fn to_text(&self) -> Cow<'_, [u8]> {
        match self {
            Self::Text(text) => Cow::Borrowed(text),
            Self::Tokens(tokens) => {
                let ids: Vec<_> = tokens.iter().map(|id| alloc::format!("{id}")).collect();
                Cow::Owned(ids.join(" ").into())
            }
        }
    }

    /// The ids, or those that the text lists.
    ///
    /// # Errors
    /// [`IndexError::Refused`] if the text holds anything else.
    pub fn to_tokens(&self) -> Result<Cow<'_, [u32]>> {
        Ok(match self {
            Self::Text(text) => parse_ids(text)?.into(),
            Self::Tokens(tokens) => Cow::Borrowed(tokens),
        })
    }

    pub(crate) fn into_text(self) -> Vec<u8> {
        if let Self::Text(text) = self { text.into_owned() } else { self.to_text().into_owned() }
    }

    /// Appends `more`, which is of the same variant, with `gap` between two texts.
    pub(crate) fn extend(&mut self, more: &Phrase<'_>, gap: &[u8]) {
        match (self, more) {
            (Self::Text(text), Phrase::Text(more)) if !more.is_empty() => {
                let gap = if text.is_empty() { &[] } else { gap };
                text.to_mut().extend([gap, more].into_iter().flatten());
            }
            (Self::Tokens(tokens), Phrase::Tokens(more)) => tokens.to_mut().extend(&**more),
            _ => {}
        }
    }
}

macro_rules! impl_from {
    ($([$($generics:tt)*] $source:ty => |$it:ident| $variant:ident($value:expr);)*) => {$(
        impl<'a, $($generics)*> From<$source> for Phrase<'a> {
            fn from($it: $source) -> Self {
                Self::$variant($value.into())
            }
        }
    )*};
}

impl_from! {
    [] &'a str => |it| Text(it.as_bytes());
    [] &'a String => |it| Text(it.as_bytes());
    [] String => |it| Text(it.into_bytes());
    [] &'a [u8] => |it| Text(it);
    [const N: usize] &'a [u8; N] => |it| Text(&it[..]);
    [] &'a Vec<u8> => |it| Text(it);
    [] Vec<u8> => |it| Text(it);
    [] &'a [u32] => |it| Tokens(it);
    [const N: usize] &'a [u32; N] => |it| Tokens(&it[..]);
    [] &'a Vec<u32> => |it| Tokens(it);
    [] Vec<u32> => |it| Tokens(it);
    [] &'a [u16] => |it| Tokens(Vec::from_iter(it.iter().copied().map(u32::from)));
}

impl<'a> From<&'a Phrase<'_>> for Phrase<'a> {
    fn from(phrase: &'a Phrase<'_>) -> Self {
        match phrase {
            Phrase::Text(text) => text[..].into(),
            Phrase::Tokens(tokens) => tokens[..].into(),
        }
    }
}

/// Text is a string if it is UTF-8, and otherwise bytes. Tokens are a list.
impl serde::Serialize for Phrase<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => match str::from_utf8(text) {
                Ok(text) => serializer.serialize_str(text),
                Err(_) => serializer.serialize_bytes(text),
            },
            Self::Tokens(tokens) => serializer.collect_seq(tokens.iter()),
        }
    }
}

/// Strings of folded symbols, end to end, that belong to no one shard.
///
/// Each shard numbers its own words, so these have numbers of their own, which
/// [`Tree::encode`](super::tree::Tree::encode) translates.
#[derive(Debug, Default)]
pub(crate) struct Batch {
    pub(crate) symbols: Vec<u32>,
    pub(crate) words: Vocabulary,
    ends: Vec<usize>,
}

impl Batch {
    pub(crate) fn of(phrase: &Phrase<'_>, reading: &Reading) -> Result<Self> {
        let mut batch = Self::default();
        batch.push(phrase, reading).map(|()| batch)
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    /// Where string `index` is in `symbols`.
    pub(crate) fn span(&self, index: usize) -> Range<usize> {
        index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]
    }

    pub(crate) fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.len()).map(|index| self.span(index))
    }

    pub(crate) fn longest(&self) -> usize {
        self.spans().map(|span| span.len()).max().unwrap_or(0)
    }

    /// Ends the string that has been put in `symbols`.
    pub(crate) fn end(&mut self) {
        self.ends.push(self.symbols.len());
    }

    /// Adds `phrase` as an index that was read in this way would hold it.
    pub(crate) fn push(&mut self, phrase: &Phrase<'_>, reading: &Reading) -> Result {
        match (phrase, reading.kind()) {
            (Phrase::Tokens(tokens), Kind::Tokens) => self.symbols.extend_from_slice(tokens),
            (Phrase::Tokens(tokens), _) if tokens.is_empty() => {}
            (Phrase::Tokens(_), _) => return Err(IndexError::refused(NOT_TOKENS)),
            (Phrase::Text(text), Kind::Tokens) => self.symbols.extend(parse_ids(text)?),
            (Phrase::Text(text), Kind::Words) => {
                for word in input::words(text).map(|word| reading.folding.word(word)) {
                    if !word.is_empty() {
                        self.symbols.push(self.words.token(&word)?);
                    }
                }
            }
            (Phrase::Text(text), Kind::Bytes) => {
                self.symbols.extend(reading.bytes(text).iter().copied().map(u32::from));
            }
        }
        self.end();
        Ok(())
    }
}

/// Brackets are blanks too, so that a list can be pasted from Python or JSON.
pub(crate) fn parse_ids(text: &[u8]) -> Result<Vec<u32>> {
    let is_gap = |byte: &u8| byte.is_ascii_whitespace() || b",[]".contains(byte);
    let parse = |id: &[u8]| {
        let id = String::from_utf8_lossy(id);
        id.parse().map_err(|_| {
            IndexError::refused(format_args!("the index holds tokens, and '{id}' is not an id"))
        })
    };
    text.split(is_gap).filter(|id| !id.is_empty()).map(parse).collect()
}
