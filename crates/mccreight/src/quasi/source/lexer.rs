//! Cuts source code into keywords, identifiers, literals and punctuation.

use core::iter::FusedIterator;

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::Language;

/// Longer operators come before their prefixes.
const OPERATORS: &[&[u8]] = &[
    b"<<=", b">>=", b"...", b"..=", b"===", b"!==", b"**=", b"//=", b"->", b"=>", b"::", b"..",
    b"==", b"!=", b"<=", b">=", b"&&", b"||", b"++", b"--", b"<<", b">>", b"+=", b"-=", b"*=",
    b"/=", b"%=", b"&=", b"|=", b"^=", b":=", b"**", b"//",
];

/// The longest delimiter that C++ allows in a raw string.
const MAX_RAW_DELIMITER: usize = 16;

/// What a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LexemeKind {
    /// A reserved word, or the name of a preprocessor directive.
    Keyword,
    /// Any other word.
    Identifier,
    /// A number, a character, a string or a regular expression.
    Literal,
    /// An operator, a bracket or any other byte.
    Punctuation,
}

/// One token of source code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Lexeme<'a> {
    /// What it is.
    pub kind: LexemeKind,
    /// Its bytes, never none.
    pub text: &'a [u8],
    /// The line on which it starts, counted from 1.
    pub first_line: usize,
    /// The line on which it ends.
    pub last_line: usize,
}

/// The tokens of a source file in order, without its layout, comments and Python docstrings.
///
/// Any bytes are accepted, in linear time. Bytes past ASCII count as letters, and a line ends with
/// LF, CRLF or CR. An unclosed string ends with its line if the language keeps it to one line, and
/// otherwise with the file.
///
/// # Example
/// ```
/// use mccreight::quasi::source::{Language, LexemeKind, Lexer};
///
/// let names: Vec<&[u8]> = Lexer::new(Language::Rust, b"let y = f(\"x\"); // z")
///     .filter(|lexeme| lexeme.kind == LexemeKind::Identifier)
///     .map(|lexeme| lexeme.text)
///     .collect();
/// assert_eq!(names, [b"y", b"f"]);
/// ```
#[derive(Clone, Debug)]
pub struct Lexer<'a> {
    language: Language,
    keywords: HashSet<&'static [u8], FxBuildHasher>,
    rest: &'a [u8],
    line: usize,
    previous: Option<Lexeme<'a>>,
    open_brackets: usize,
}

impl<'a> Lexer<'a> {
    /// A lexer at the start of `source`, past any UTF-8 byte order mark.
    pub fn new(language: Language, source: &'a [u8]) -> Self {
        let keywords = language.keywords().split(' ').map(str::as_bytes).collect();
        let rest = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
        Self { language, keywords, rest, line: 1, previous: None, open_brackets: 0 }
    }

    /// Moves past `len` bytes, and returns them with the line of the last one.
    fn advance(&mut self, len: usize) -> (&'a [u8], usize) {
        let mut last_line = self.line;
        for (at, &byte) in self.rest[..len].iter().enumerate() {
            last_line = self.line;
            let ends_line = byte == b'\n' || byte == b'\r' && self.rest.get(at + 1) != Some(&b'\n');
            self.line += usize::from(ends_line);
        }
        let (taken, rest) = self.rest.split_at(len);
        self.rest = rest;
        (taken, last_line)
    }

    /// The length of the layout or comment that comes next, if that is what comes next.
    fn ignored_len(&self) -> Option<usize> {
        let rest = self.rest;
        match (self.language, rest) {
            (_, [b' ' | b'\t'..=b'\r', ..]) => Some(span(rest, |b| matches!(b, b' ' | 9..=13))),
            (Language::Python, [b'#', ..]) => Some(span(rest, |b| !is_line_end(b))),
            (Language::Python, _) => None,
            (_, [b'/', b'/', ..]) => Some(span(rest, |b| !is_line_end(b))),
            (Language::Rust, [b'/', b'*', ..]) => Some(nested_comment_len(rest)),
            (_, [b'/', b'*', ..]) => Some(past(rest, 2, b"*/")),
            _ => None,
        }
    }

    fn classify(&self) -> (LexemeKind, usize) {
        let rest = self.rest;
        let word = &rest[..span(rest, is_word)];
        if matches!(rest, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) && !self.is_at_field() {
            return (LexemeKind::Literal, self.number_len());
        }
        if let Some(len) = self.string_len(word) {
            return (LexemeKind::Literal, len);
        }
        if word.is_empty() {
            let operator = OPERATORS.iter().find(|operator| rest.starts_with(operator));
            return (LexemeKind::Punctuation, operator.map_or(1, |operator| operator.len()));
        }
        if let (Language::Rust, [b'r', b'#', name @ ..]) = (self.language, rest) {
            return (LexemeKind::Identifier, 2 + span(name, is_word));
        }
        let is_directive = matches!(self.language, Language::C | Language::CSharp)
            && self.previous.is_some_and(|previous| previous.text == b"#")
            && is_directive(word);
        let is_keyword = is_directive || self.keywords.contains(word);
        (if is_keyword { LexemeKind::Keyword } else { LexemeKind::Identifier }, word.len())
    }

    /// In Rust a dot never starts a number: `pair.0` is a field.
    fn is_at_field(&self) -> bool {
        self.language == Language::Rust && self.rest[0] == b'.'
    }

    fn number_len(&self) -> usize {
        let is_hex = matches!(self.rest, [b'0', b'x' | b'X', ..]);
        let continues = |window: &[u8]| match *window {
            [_, byte, ..] if is_word(byte) => true,
            [_, b'.', b'0'..=b'9', ..] => true,
            [_, b'\'', next, ..] => self.language == Language::C && next.is_ascii_hexdigit(),
            [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => !is_hex,
            _ => false,
        };
        1 + (0..self.rest.len()).take_while(|&at| continues(&self.rest[at..])).count()
    }

    /// The length of the quoted literal that comes next, if one does. `prefix` is the word that it
    /// would start with, as in `b"bytes"`.
    fn string_len(&self, prefix: &[u8]) -> Option<usize> {
        use Language::{C, CSharp, Go, Java, JavaScript, Python, Rust};
        let rest = &self.rest[prefix.len()..];
        let len = match (self.language, prefix, rest) {
            (Rust, b"r" | b"br" | b"cr", [b'"' | b'#', ..]) => rust_raw_len(rest)?,
            (C, b"R" | b"LR" | b"uR" | b"UR" | b"u8R", [b'"', ..]) => cpp_raw_len(rest)?,
            _ if !self.is_string_prefix(prefix) => return None,
            (Rust, _, [b'"', ..]) => quoted_len(rest, 1, true),
            (Rust, _, [b'\'', after @ ..]) if starts_lifetime(after) => return None,
            (Python, _, [b'\'', b'\'', b'\'', ..]) => quoted_len(rest, 3, true),
            (Python | Java | CSharp, _, [b'"', b'"', b'"', ..]) => quoted_len(rest, 3, true),
            (CSharp, _, [b'@', b'"', ..]) => verbatim_len(rest),
            (Go, _, [b'`', ..]) => past(rest, 1, b"`"),
            (JavaScript, _, [b'`', ..]) => quoted_len(rest, 1, true),
            (JavaScript, _, [b'/', ..]) if self.expects_operand() => quoted_len(rest, 1, false),
            (_, _, [b'"' | b'\'', ..]) => quoted_len(rest, 1, false),
            _ => return None,
        };
        Some(prefix.len() + len)
    }

    fn is_string_prefix(&self, word: &[u8]) -> bool {
        match self.language {
            Language::C => matches!(word, b"" | b"L" | b"u" | b"U" | b"u8"),
            Language::Python => word.len() <= 2 && word.iter().all(|b| b"bBfFrRtTuU".contains(b)),
            Language::Rust => matches!(word, b"" | b"b" | b"c"),
            _ => word.is_empty(),
        }
    }

    /// Whether a slash here starts a regular expression, and is no division or closing tag.
    fn expects_operand(&self) -> bool {
        self.previous.is_none_or(|previous| match previous.kind {
            LexemeKind::Punctuation => {
                !matches!(previous.text, b")" | b"]" | b"}" | b"<" | b"++" | b"--")
            }
            kind => kind == LexemeKind::Keyword,
        })
    }

    /// Whether `lexeme` is a triple-quoted Python string that starts a statement.
    fn is_docstring(&self, lexeme: &Lexeme<'_>) -> bool {
        self.language == Language::Python
            && (lexeme.text.ends_with(b"\"\"\"") || lexeme.text.ends_with(b"'''"))
            && self.open_brackets == 0
            && self.previous.is_none_or(|p| p.last_line < lexeme.first_line && p.text != b"\\")
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        while !self.rest.is_empty() {
            if let Some(len) = self.ignored_len() {
                self.advance(len);
                continue;
            }
            let ((kind, len), first_line) = (self.classify(), self.line);
            let (text, last_line) = self.advance(len);
            let lexeme = Lexeme { kind, text, first_line, last_line };
            if self.is_docstring(&lexeme) {
                continue;
            }
            self.previous = Some(lexeme);
            match text {
                b"(" | b"[" | b"{" => self.open_brackets += 1,
                b")" | b"]" | b"}" => self.open_brackets = self.open_brackets.saturating_sub(1),
                // Joining two lines is layout.
                b"\\" if self.rest.first().is_some_and(|&b| is_line_end(b)) => continue,
                _ => {}
            }
            return Some(lexeme);
        }
        None
    }
}

impl FusedIterator for Lexer<'_> {}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn is_line_end(byte: u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

fn is_directive(word: &[u8]) -> bool {
    let directives = "define elif endif endregion error ifdef ifndef include pragma region undef";
    directives.split(' ').any(|directive| directive.as_bytes() == word)
}

/// Tells `'a` from `'a'`, given what follows the quote.
fn starts_lifetime(after: &[u8]) -> bool {
    let name = span(after, is_word);
    name > 0 && after.get(name) != Some(&b'\'')
}

/// The number of leading bytes that satisfy `test`.
fn span(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte)).count()
}

/// The offset just past the first `closer` at or after `from`, or else the end.
fn past(bytes: &[u8], from: usize, closer: &[u8]) -> usize {
    let found = bytes[from..].windows(closer.len()).position(|window| window == closer);
    found.map_or(bytes.len(), |at| from + at + closer.len())
}

fn nested_comment_len(bytes: &[u8]) -> usize {
    let (mut at, mut depth) = (2, 1_usize);
    while depth > 0 && at < bytes.len() {
        (at, depth) = match bytes[at..] {
            [b'/', b'*', ..] => (at + 2, depth + 1),
            [b'*', b'/', ..] => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    at
}

/// The length of a literal with backslash escapes, which ends with the `quotes` bytes that it
/// starts with.
fn quoted_len(bytes: &[u8], quotes: usize, spans_lines: bool) -> usize {
    let mut at = quotes;
    while at < bytes.len() {
        at += match &bytes[at..] {
            [b'\\', b'\r', b'\n', ..] => 3,
            [b'\\', _, ..] => 2,
            [byte, ..] if is_line_end(*byte) && !spans_lines => break,
            rest if rest.starts_with(&bytes[..quotes]) => return at + quotes,
            _ => 1,
        };
    }
    at
}

/// The length of `#"text"#`, with any number of hashes.
fn rust_raw_len(bytes: &[u8]) -> Option<usize> {
    let hashes = span(bytes, |byte| byte == b'#');
    let body = bytes[hashes..].strip_prefix(b"\"")?;
    let closes =
        |&at: &usize| body[at] == b'"' && span(&body[at + 1..], |byte| byte == b'#') >= hashes;
    Some((0..body.len()).find(closes).map_or(bytes.len(), |at| at + 2 * hashes + 2))
}

/// The length of `"delimiter(text)delimiter"`.
fn cpp_raw_len(bytes: &[u8]) -> Option<usize> {
    let open = bytes.iter().take(MAX_RAW_DELIMITER + 2).position(|&byte| byte == b'(')?;
    Some(past(bytes, open, &[b")", &bytes[1..open], b"\""].concat()))
}

/// The length of `@"text"`, in which a quote is written twice.
fn verbatim_len(bytes: &[u8]) -> usize {
    let mut at = 1;
    while bytes.get(at) == Some(&b'"') {
        at = past(bytes, at + 1, b"\"");
    }
    at
}
