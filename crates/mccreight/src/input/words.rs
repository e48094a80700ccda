//! Cuts text into words.

/// The words of `text`: what lies between Unicode white space. The text need not be valid UTF-8.
pub(crate) fn words(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    core::iter::from_fn(move || {
        while let len @ 1.. = leading_space_len(text) {
            text = &text[len..];
        }
        let end = (1..text.len()).find(|&at| leading_space_len(&text[at..]) > 0);
        text.split_off(..end.unwrap_or(text.len())).filter(|word| !word.is_empty())
    })
}

/// The offset after the last white space of `text`.
pub(super) fn end_of_last_space(text: &[u8]) -> Option<usize> {
    let end = |at| Some(at + leading_space_len(&text[at..])).filter(|&end| end > at);
    (0..text.len()).rev().find_map(end)
}

/// The length of the white-space character that `text` starts with, or 0.
#[inline]
pub(super) fn leading_space_len(text: &[u8]) -> usize {
    match text {
        [b'\t'..=b'\r' | b' ', ..] => 1,
        [0xc2, 0x85 | 0xa0, ..] => 2,
        [0xe1, 0x9a, 0x80, ..]
        | [0xe2, 0x80, 0x80..=0x8a | 0xa8 | 0xa9 | 0xaf, ..]
        | [0xe2, 0x81, 0x9f, ..]
        | [0xe3, 0x80, 0x80, ..] => 3,
        _ => 0,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn white_space_is_unicode_white_space() {
        for character in '\0'..=char::MAX {
            let expected = if character.is_whitespace() { character.len_utf8() } else { 0 };
            assert_eq!(leading_space_len(character.encode_utf8(&mut [0; 4]).as_bytes()), expected);
        }
    }
}
