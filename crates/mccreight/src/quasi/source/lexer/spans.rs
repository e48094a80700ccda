//! The lengths of the pieces of source code that need no context. Each function takes the bytes
//! from the piece's start on.

use super::Language;

/// Longer operators come before their prefixes.
const OPERATORS: &[&[u8]] = &[
    b"<<=", b">>=", b"...", b"..=", b"===", b"!==", b"**=", b"//=", b"->", b"=>", b"::", b"..",
    b"==", b"!=", b"<=", b">=", b"&&", b"||", b"++", b"--", b"<<", b">>", b"+=", b"-=", b"*=",
    b"/=", b"%=", b"&=", b"|=", b"^=", b":=", b"**", b"//",
];

/// A comment or a literal, which may lack its end.
#[derive(Clone, Copy, Debug)]
pub(super) struct Delimited {
    pub(super) len: usize,
    pub(super) is_closed: bool,
}

impl Delimited {
    pub(super) fn closed(len: usize) -> Self {
        Self { len, is_closed: true }
    }

    pub(super) fn unclosed(len: usize) -> Self {
        Self { len, is_closed: false }
    }

    /// Up to the end of the first `closer` at or after `from`.
    pub(super) fn until(bytes: &[u8], from: usize, closer: &[u8]) -> Self {
        let found = bytes[from..].windows(closer.len()).position(|window| window == closer);
        found.map_or(Self::unclosed(bytes.len()), |at| Self::closed(from + at + closer.len()))
    }
}

pub(super) fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// The number of leading bytes that satisfy `test`.
pub(super) fn span(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte)).count()
}

pub(super) fn line_len(bytes: &[u8]) -> usize {
    span(bytes, |byte| !is_line_end(byte))
}

/// One blank or line end. Editors and web pages leave invisible characters in code, and joining
/// two files leaves a byte order mark.
pub(super) fn blank_len(bytes: &[u8]) -> Option<usize> {
    match bytes {
        [b' ' | b'\t'..=b'\r' | 0x1a, ..] => Some(1),
        // U+0085 and U+00A0.
        [0xc2, 0x85 | 0xa0, ..] => Some(2),
        // U+2000 to U+200B, the marks of direction, U+2028 to U+202F, U+205F and U+2060.
        [0xe2, 0x80, 0x80..=0x8b | 0x8e | 0x8f | 0xa8..=0xaf, ..]
        | [0xe2, 0x81, 0x9f | 0xa0, ..] => Some(3),
        // U+3000 and U+FEFF.
        [0xe3, 0x80, 0x80, ..] | [0xef, 0xbb, 0xbf, ..] => Some(3),
        _ => None,
    }
}

/// A backslash that joins the next line to its own. Compilers forgive blanks after it.
pub(super) fn splice_len(bytes: &[u8]) -> Option<usize> {
    let blanks = span(bytes.strip_prefix(b"\\")?, |byte| matches!(byte, b' ' | b'\t'));
    match bytes[1 + blanks..] {
        [b'\r', b'\n', ..] => Some(blanks + 3),
        [b'\r' | b'\n', ..] => Some(blanks + 2),
        _ => None,
    }
}

pub(super) fn word_len(bytes: &[u8]) -> usize {
    let is_letter = |&at: &usize| match bytes[at] {
        0x80.. => blank_len(&bytes[at..]).is_none(),
        byte => byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$'),
    };
    (0..bytes.len()).take_while(is_letter).count()
}

pub(super) fn operator_len(bytes: &[u8]) -> usize {
    let operator = OPERATORS.iter().find(|operator| bytes.starts_with(operator));
    operator.map_or(1, |operator| operator.len())
}

pub(super) fn comment(language: Language, bytes: &[u8]) -> Option<Delimited> {
    Some(match (language, bytes) {
        (Language::Python, [b'#', ..]) => Delimited::closed(line_len(bytes)),
        (Language::Python, _) => return None,
        (Language::C, [b'/', b'/', ..]) => Delimited::closed(spliced_line_len(bytes)),
        (_, [b'/', b'/', ..]) => Delimited::closed(line_len(bytes)),
        (Language::Kotlin | Language::Rust, [b'/', b'*', ..]) => nested_comment(bytes),
        (_, [b'/', b'*', ..]) => Delimited::until(bytes, 2, b"*/"),
        _ => return None,
    })
}

fn spliced_line_len(bytes: &[u8]) -> usize {
    let mut at = 0;
    while at < bytes.len() && !is_line_end(bytes[at]) {
        at += splice_len(&bytes[at..]).unwrap_or(1);
    }
    at
}

fn nested_comment(bytes: &[u8]) -> Delimited {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 && at < bytes.len() {
        (at, depth) = match bytes[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Delimited { len: at, is_closed: depth == 0 }
}

pub(super) fn number_len(language: Language, bytes: &[u8]) -> Option<usize> {
    match bytes {
        // In Rust `pair.0` is a field.
        [b'.', b'0'..=b'9', ..] if language != Language::Rust => {}
        [b'0'..=b'9', ..] => {}
        _ => return None,
    }
    let is_hex = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let mut has_point = bytes[0] == b'.';
    let mut continues = |pair: &[u8]| match *pair {
        [_, byte, ..] if byte.is_ascii_alphanumeric() || byte == b'_' => true,
        [_, b'.', ref after @ ..] if !has_point => {
            has_point = true;
            match (language, after) {
                (_, [b'0'..=b'9', ..]) => true,
                // A range or a method.
                (Language::Kotlin | Language::Rust, _) => {
                    !after.starts_with(b".") && word_len(after) == 0
                }
                _ => language != Language::CSharp,
            }
        }
        [_, b'\'', next, ..] => language == Language::C && next.is_ascii_hexdigit(),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => !is_hex,
        [b'p' | b'P', b'+' | b'-', b'0'..=b'9', ..] => is_hex,
        _ => false,
    };
    Some(1 + (0..bytes.len()).take_while(|&at| continues(&bytes[at..])).count())
}

/// A regular expression of JavaScript, with its flags. A slash in a class does not end it.
pub(super) fn regex(bytes: &[u8]) -> Delimited {
    let (mut at, mut in_class) = (1, false);
    while at < bytes.len() && !is_line_end(bytes[at]) {
        match bytes[at..] {
            [b'\\', escaped, ..] if !is_line_end(escaped) => at += 1,
            [b'[', ..] => in_class = true,
            [b']', ..] => in_class = false,
            [b'/', ref flags @ ..] if !in_class => {
                return Delimited::closed(at + 1 + word_len(flags));
            }
            _ => {}
        }
        at += 1;
    }
    Delimited::unclosed(at)
}
