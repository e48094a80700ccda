//! Watches text for spellings that a pattern would miss.

use alloc::{vec, vec::Vec};

use unicode_normalization::char::compose;

/// Watches one file for invalid UTF-8, and all files for characters in two normal forms.
#[derive(Debug, Default)]
pub(super) struct Spelling {
    /// The offset in the file of what comes next.
    offset: u64,
    first_invalid: Option<u64>,
    multibyte: bool,
    /// The last character, with the marks that have joined it.
    previous: char,
    /// For each character below U+10000, the [`WHOLE`] and [`IN_PARTS`] forms that it was seen in.
    forms: Vec<u8>,
    mixed: Option<char>,
    has_told_of_mixed: bool,
}

const WHOLE: u8 = 1;
const IN_PARTS: u8 = 2;

impl Spelling {
    /// Passes `len` bytes that are no text.
    #[inline]
    pub(super) fn skip(&mut self, len: usize) {
        self.offset += len as u64;
        self.previous = '\0';
    }

    /// Takes text that cuts no character.
    #[inline]
    pub(super) fn text(&mut self, text: &[u8]) {
        if !text.is_ascii() {
            self.beyond_ascii(text);
        } else if let Some(&last) = text.last() {
            self.previous = last.into();
        }
        self.offset += text.len() as u64;
    }

    /// Takes a character that the file spells with `len` bytes.
    #[inline]
    pub(super) fn escaped(&mut self, character: char, len: usize) {
        self.character(character);
        self.offset += len as u64;
    }

    fn beyond_ascii(&mut self, text: &[u8]) {
        if self.first_invalid.is_some() {
            return;
        }
        match encoding_rs::UTF_8.decode_without_bom_handling_and_without_replacement(text) {
            Some(text) => text.chars().for_each(|character| self.character(character)),
            None => {
                let (valid, _) = text.split_at(encoding_rs::Encoding::utf8_valid_up_to(text));
                self.beyond_ascii(valid);
                self.first_invalid = Some(self.offset + valid.len() as u64);
            }
        }
    }

    #[inline(always)]
    fn character(&mut self, character: char) {
        let previous = core::mem::replace(&mut self.previous, character);
        if character.is_ascii() {
            return;
        }
        self.multibyte = true;
        match may_join(character).then(|| compose(previous, character)).flatten() {
            Some(composed) => {
                self.previous = composed;
                self.note(composed, IN_PARTS);
            }
            None => self.note(character, WHOLE),
        }
    }

    #[inline(always)]
    fn note(&mut self, character: char, form: u8) {
        if self.forms.is_empty() {
            self.forms = vec![0; 1 << 16];
        }
        if let Some(forms) = self.forms.get_mut(character as usize) {
            *forms |= form;
            if *forms == WHOLE | IN_PARTS {
                self.mixed.get_or_insert(character);
            }
        }
    }

    /// Whether some character of the file takes several bytes, or else the offset of its first
    /// invalid byte.
    pub(super) fn end_file(&mut self) -> Result<bool, u64> {
        (self.offset, self.previous) = (0, '\0');
        let multibyte = core::mem::take(&mut self.multibyte);
        self.first_invalid.take().map_or(Ok(multibyte), Err)
    }

    /// The first character that was seen in both forms, only once.
    pub(super) fn take_mixed(&mut self) -> Option<char> {
        self.mixed.filter(|_| !core::mem::replace(&mut self.has_told_of_mixed, true))
    }
}

/// Spares most characters the look-up: only these are the second part of another.
fn may_join(character: char) -> bool {
    matches!(character as u32, 0x300..0x370 | 0x653..0x656 | 0x93c..0x11c3 | 0x1b35 | 0x3099 | 0x309a)
}

#[cfg(test)]
mod tests {
    use alloc::string::String;

    use unicode_normalization::UnicodeNormalization;

    use super::*;

    #[test]
    fn every_character_with_two_forms_is_noticed_only_in_both() {
        for character in '\u{80}'..='\u{ffff}' {
            let parts: String = character.nfd().collect();
            // One Hangul syllable in a hundred will do.
            let is_sampled =
                !('가'..='힣').contains(&character) || (character as u32).is_multiple_of(101);
            if is_sampled && parts.chars().count() > 1 && parts.nfc().eq([character]) {
                let mut spelling = Spelling::default();
                spelling.text(parts.as_bytes());
                assert_eq!((spelling.end_file(), spelling.take_mixed()), (Ok(true), None));
                spelling.text(String::from(character).as_bytes());
                assert_eq!([spelling.take_mixed(), spelling.take_mixed()], [Some(character), None]);
            }
        }
    }
}
