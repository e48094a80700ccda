//! Quoted literals. One that holds code, such as a template or an f-string, is read in pieces:
//! the text up to a *hole*, the hole's tokens, and the text from its closing brace on.

use super::Language;
use super::spans::{Delimited, is_line_end, span, word_len};

/// The longest delimiter that C++ allows in a raw string.
const MAX_RAW_DELIMITER: usize = 16;
/// More than any string has before its quote. It keeps a long run of `$@` from being read many times.
const MAX_PREFIX: usize = 64;

/// How a quote gets into the text without ending it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Escape {
    None,
    Backslash,
    /// As that, but `\N{name}` is a character and no hole.
    BackslashAndNames,
    Doubling,
}

/// What opens a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holes {
    None,
    /// `${`.
    Dollar,
    /// A brace that is not doubled.
    Brace,
    /// So many braces in a row.
    Braces(usize),
}

/// The rules of one literal, and how far into it the lexer is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Quote {
    /// The literal ends with `marks` of this byte.
    mark: u8,
    marks: usize,
    spans_lines: bool,
    escape: Escape,
    holes: Holes,
    /// The formats that are open, as in `{value:>{width}}`. They are text, and may hold holes.
    formats: usize,
}

/// A literal, or its text as far as a hole.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub(super) text: Delimited,
    /// The literal goes on after a hole.
    pub(super) rest: Option<Quote>,
}

impl From<Delimited> for Piece {
    fn from(text: Delimited) -> Self {
        Self { text, rest: None }
    }
}

/// The first piece of the literal at the start of `bytes`, if there is one.
pub(super) fn open(language: Language, bytes: &[u8]) -> Option<Piece> {
    use Language::{C, CSharp, Go, Java, JavaScript, Kotlin, Python, Rust};
    let prefix_len = match language {
        CSharp | Kotlin => {
            span(&bytes[..bytes.len().min(MAX_PREFIX)], |byte| matches!(byte, b'$' | b'@'))
        }
        _ => span(bytes, |byte| byte.is_ascii_alphanumeric()),
    };
    let (prefix, rest) = bytes.split_at(prefix_len);
    let mark = *rest.first().filter(|mark| b"\"'`#".contains(mark))?;
    let line = Quote::line(mark);
    let lines = Quote { spans_lines: true, ..line };
    let block = if rest.starts_with(&[mark; 3]) { Quote { marks: 3, ..lines } } else { line };
    let quote = match (language, prefix, mark) {
        (C, b"R" | b"LR" | b"uR" | b"UR" | b"u8R", b'"') => return cpp_raw(bytes, prefix_len),
        (C, b"" | b"L" | b"u" | b"U" | b"u8", b'"' | b'\'') => line,
        (CSharp, _, b'"') => csharp_quote(prefix, rest),
        (Go, b"", b'`') => Quote { escape: Escape::None, ..lines },
        (Java, b"", b'"') => block,
        (JavaScript, b"", b'`') => Quote { holes: Holes::Dollar, ..lines },
        (Kotlin, _, b'"') => Quote {
            escape: if block.marks == 1 { Escape::Backslash } else { Escape::None },
            // After `$$`, one dollar is text.
            holes: if prefix_len < 2 { Holes::Dollar } else { Holes::None },
            ..block
        },
        (Kotlin, b"", b'`') => Quote { escape: Escape::None, ..line },
        (Python, _, b'"' | b'\'') => python_quote(prefix, block)?,
        (Rust, b"r" | b"br" | b"cr", b'"' | b'#') => return rust_raw(bytes, prefix_len),
        (Rust, b"" | b"b" | b"c", b'"') => lines,
        (Rust, b"", b'\'') if starts_lifetime(&rest[1..]) => return None,
        (Rust, b"b", b'\'') | (_, b"", b'"' | b'\'') => line,
        _ => return None,
    };
    Some(quote.read(bytes, prefix_len + quote.marks))
}

fn csharp_quote(prefix: &[u8], rest: &[u8]) -> Quote {
    let dollars = prefix.iter().filter(|&&byte| byte == b'$').count();
    let holes = |kind| if dollars == 0 { Holes::None } else { kind };
    let line = Quote { holes: holes(Holes::Brace), ..Quote::line(b'"') };
    let lines = Quote { spans_lines: true, ..line };
    if prefix.contains(&b'@') {
        return Quote { escape: Escape::Doubling, ..lines };
    }
    match span(rest, |byte| byte == b'"') {
        marks @ 3.. => {
            Quote { marks, escape: Escape::None, holes: holes(Holes::Braces(dollars)), ..lines }
        }
        _ => line,
    }
}

fn python_quote(prefix: &[u8], plain: Quote) -> Option<Quote> {
    let has = |letters: &[u8]| prefix.iter().any(|letter| letters.contains(letter));
    let is_prefix = prefix.len() <= 2 && prefix.iter().all(|letter| b"bBfFrRtTuU".contains(letter));
    // Even in a raw string, a backslash keeps the next quote from ending it.
    let escape = if has(b"rR") { Escape::Backslash } else { Escape::BackslashAndNames };
    is_prefix
        .then(|| if has(b"fFtT") { Quote { escape, holes: Holes::Brace, ..plain } } else { plain })
}

impl Quote {
    fn line(mark: u8) -> Self {
        let (escape, holes) = (Escape::Backslash, Holes::None);
        Self { mark, marks: 1, spans_lines: false, escape, holes, formats: 0 }
    }

    /// The next piece, if `bytes` start with what ends the code in a hole.
    pub(super) fn resume(self, bytes: &[u8]) -> Option<Piece> {
        let formats = match bytes {
            [b'}', ..] => self.formats,
            [b':', b':', ..] => return None,
            [b':', ..] if self.holes != Holes::Dollar => self.formats + 1,
            _ => return None,
        };
        Some(Self { formats, ..self }.read(bytes, 1))
    }

    /// Reads on from `at` to the end of the literal or into a hole.
    fn read(mut self, bytes: &[u8], mut at: usize) -> Piece {
        let backslashes = matches!(self.escape, Escape::Backslash | Escape::BackslashAndNames);
        // A raw block ends with the last quotes of a run.
        let most_marks =
            if self.escape == Escape::None && self.marks > 1 { usize::MAX } else { self.marks };
        while at < bytes.len() {
            let rest = &bytes[at..];
            let run = |most: usize| span(&rest[..most.min(rest.len())], |byte| byte == rest[0]);
            let hole = |len| Piece { text: Delimited::closed(at + len), rest: Some(self) };
            at += match (rest, self.holes) {
                ([b'\\', b'N', b'{', ..], _) if self.escape == Escape::BackslashAndNames => 3,
                ([b'\\', b'{' | b'}', ..], Holes::Brace) => 1,
                ([b'\\', b'\r', b'\n', ..], _) if backslashes => 3,
                ([b'\\', _, ..], _) if backslashes => 2,
                ([b'"', b'"', ..], _) if self.escape == Escape::Doubling => 2,
                ([byte, ..], _) if *byte == self.mark => match run(most_marks) {
                    marks if marks >= self.marks => return Delimited::closed(at + marks).into(),
                    marks => marks,
                },
                ([byte, ..], _) if is_line_end(*byte) && !self.spans_lines => break,
                ([b'$', b'{', ..], Holes::Dollar) => return hole(2),
                ([b'{', b'{', ..], Holes::Brace) if self.formats == 0 => 2,
                ([b'{', ..], Holes::Brace) => return hole(1),
                ([b'{', ..], Holes::Braces(least)) => match run(usize::MAX) {
                    braces if braces >= least => return hole(braces),
                    braces => braces,
                },
                ([b'}', ..], _) => {
                    self.formats = self.formats.saturating_sub(1);
                    1
                }
                _ => 1,
            };
        }
        Delimited::unclosed(at).into()
    }
}

/// Tells `'a` from `'a'`, given what follows the quote.
fn starts_lifetime(after: &[u8]) -> bool {
    let name = word_len(after);
    name > 0 && after.get(name) != Some(&b'\'')
}

/// `r#"text"#`, with any number of hashes.
fn rust_raw(bytes: &[u8], prefix_len: usize) -> Option<Piece> {
    let hashes = span(&bytes[prefix_len..], |byte| byte == b'#');
    let open = prefix_len + hashes;
    let closer = || [b"\"", &bytes[prefix_len..open]].concat();
    // Rust allows 255 hashes, which also bounds the cost of the search.
    let is_raw = bytes.get(open) == Some(&b'"') && hashes <= u8::MAX.into();
    is_raw.then(|| Delimited::until(bytes, open + 1, &closer()).into())
}

/// `R"delimiter(text)delimiter"`.
fn cpp_raw(bytes: &[u8], prefix_len: usize) -> Option<Piece> {
    let rest = &bytes[prefix_len + 1..];
    let is_barred = |byte: &u8| !byte.is_ascii_graphic() || b"()\\".contains(byte);
    let len = rest.iter().take(MAX_RAW_DELIMITER + 1).position(is_barred)?;
    if rest[len] != b'(' {
        return None;
    }
    let closer = [b")", &rest[..len], b"\""].concat();
    Some(Delimited::until(bytes, prefix_len + 1 + len, &closer).into())
}
