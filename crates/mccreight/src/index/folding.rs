//! Differences of case and punctuation that an index ignores.

use alloc::{borrow::Cow, vec::Vec};

use caseless::Caseless;
use unicode_properties::{GeneralCategoryGroup, UnicodeGeneralCategory};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) struct Folding {
    pub(crate) case: bool,
    /// Only for words.
    pub(crate) punctuation: bool,
}

impl Folding {
    pub(crate) fn is_none(self) -> bool {
        self == Self::default()
    }

    /// The folded form of a word or any other text. Bytes that are not UTF-8 stay as they are.
    pub(crate) fn word(self, text: &[u8]) -> Cow<'_, [u8]> {
        if self.is_none() || text.iter().all(u8::is_ascii_lowercase) {
            return text.into();
        }
        let mut folded = Vec::with_capacity(text.len());
        for chunk in text.utf8_chunks() {
            chunk.valid().chars().for_each(|character| self.push(character, &mut folded));
            folded.extend_from_slice(chunk.invalid());
        }
        folded.into()
    }

    /// Appends the folded form of `character`, which has up to three characters.
    pub(crate) fn push(self, character: char, out: &mut Vec<u8>) {
        let mut push = |it: char| out.extend_from_slice(it.encode_utf8(&mut [0; 4]).as_bytes());
        match character {
            _ if self.punctuation && is_punctuation(character) => {}
            _ if !self.case => push(character),
            '\0'..='\x7f' => push(character.to_ascii_lowercase()),
            _ => core::iter::once(character).default_case_fold().for_each(push),
        }
    }
}

fn is_punctuation(character: char) -> bool {
    if character.is_ascii() {
        return character.is_ascii_punctuation();
    }
    character.general_category_group() == GeneralCategoryGroup::Punctuation
}
