//! Keeps text from the input as data, wherever it is printed.
//!
//! ```
//! let mut line = Vec::new();
//! mccreight::escape::column(&mut line, b"a\tname\x1b[2J");
//! assert_eq!(line, br"a\tname\x1b[2J");
//! ```

use alloc::{format, string::String, vec::Vec};

/// Whether a terminal or an editor would obey `character` instead of showing it.
fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Those, and the noncharacters: XML, and so SVG, forbids some of each.
pub(crate) fn is_unfit_for_markup(character: char) -> bool {
    let code = u32::from(character);
    is_active(character) || matches!(code, 0xfdd0..=0xfdef) || code & 0xfffe == 0xfffe
}

/// Whether `text` needs no escape in any output.
fn is_plain(text: &[u8]) -> bool {
    text.iter().all(|byte| matches!(byte, b' '..=b'~') && !matches!(byte, b'\\' | b'"'))
}

fn push_char(out: &mut Vec<u8>, character: char) {
    out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}

fn push_visibly(out: &mut Vec<u8>, character: char, is_unfit: fn(char) -> bool) {
    match u8::try_from(character) {
        _ if !is_unfit(character) => push_char(out, character),
        Ok(byte @ ..0x80) => out.extend(byte.escape_ascii()),
        _ => out.extend(character.escape_unicode().map(|ascii| ascii as u8)),
    }
}

/// Appends `text` for a column: `\t`, `\n`, `\r`, `\\`, `\"`, `\u{85}`, and `\xff` for other
/// controls and for bytes that are not UTF-8.
pub fn column(out: &mut Vec<u8>, text: &[u8]) {
    if is_plain(text) {
        return out.extend_from_slice(text);
    }
    as_in_rust(out, text, is_active);
}

/// Appends `text` with escapes for backslashes, quotes, invalid bytes and what `is_unfit`.
pub(crate) fn as_in_rust(out: &mut Vec<u8>, text: &[u8], is_unfit: fn(char) -> bool) {
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            if matches!(character, '\\' | '"') {
                out.push(b'\\');
            }
            push_visibly(out, character, is_unfit);
        }
        out.extend(chunk.invalid().escape_ascii());
    }
}

/// Appends a message for a person, in which backslashes and quotes stay as they are.
pub fn message(out: &mut Vec<u8>, text: &str) {
    text.chars().for_each(|character| push_visibly(out, character, is_active));
}

/// Appends `text` as a JSON string. Bytes that are not UTF-8 become U+FFFD.
///
/// JSON allows DEL, the C1 controls and the bidirectional overrides unescaped, and JSON libraries
/// leave them so; here they are escaped, since this output often goes to a terminal.
pub fn json(out: &mut Vec<u8>, text: &[u8]) {
    out.push(b'"');
    if is_plain(text) {
        out.extend_from_slice(text);
    } else {
        for character in String::from_utf8_lossy(text).chars() {
            match character {
                '\\' | '"' | '\t' | '\n' | '\r' => out.extend((character as u8).escape_ascii()),
                _ if is_active(character) => {
                    out.extend(format!("\\u{:04x}", u32::from(character)).bytes());
                }
                _ => push_char(out, character),
            }
        }
    }
    out.push(b'"');
}
