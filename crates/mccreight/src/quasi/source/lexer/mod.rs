//! Cuts source code into keywords, identifiers, literals and punctuation.

mod script;
mod spans;
mod strings;
#[cfg(test)]
mod tests;

use alloc::vec::Vec;
use core::iter::FusedIterator;

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use super::Language;
use script::ClosingTags;
use spans::{Delimited, blank_len, is_line_end, line_len, span, word_len};
use strings::{Piece, Quote};

/// What a [`Lexeme`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum LexemeKind {
    /// A reserved word, or the name of a preprocessor directive.
    Keyword,
    /// Any other word.
    Identifier,
    /// A number, a character, a regular expression, or a string's text up to any code in it.
    Literal,
    /// The text between the tags of JSX.
    Text,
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
    /// Whether it is the first on its line. Lines that a backslash joins count as one, and in
    /// Python so do those within brackets.
    pub(super) starts_line: bool,
}

/// The tokens of a source file in order, without its layout and comments.
///
/// Any bytes are accepted, in linear time. Characters past ASCII count as letters unless they are
/// blank, and a line ends with LF, CRLF or CR. An unclosed string ends with its line if the language
/// keeps it to one line, and otherwise with the file.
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
    /// What is open, innermost last.
    frames: Vec<Frame<'a>>,
    unclosed_line: Option<usize>,
    /// These two are for JavaScript.
    expects_operand: bool,
    closing_tags: Option<ClosingTags<'a>>,
}

/// Something that has been opened, and decides how the bytes within it are read.
#[derive(Clone, Copy, Debug)]
enum Frame<'a> {
    /// Code within brackets. A statement may follow a block or a condition.
    Bracket { precedes_statement: bool },
    /// Code within a string, from `line` on.
    Hole { quote: Quote, line: usize },
    /// A tag of JSX. Only one that can start an element has a name here.
    Tag { name: Option<&'a [u8]> },
    /// The children of an element of JSX.
    Element,
}

impl<'a> Lexer<'a> {
    /// A lexer at the start of `source`.
    pub fn new(language: Language, source: &'a [u8]) -> Self {
        let source = source.strip_prefix("\u{feff}".as_bytes()).unwrap_or(source);
        // `#![` starts an attribute of Rust, and any other `#!` names the script's interpreter.
        let is_script =
            source.starts_with(b"#!") && !source[2..].trim_ascii_start().starts_with(b"[");
        Self {
            language,
            keywords: language.keywords().split(' ').map(str::as_bytes).collect(),
            rest: if is_script { &source[line_len(source)..] } else { source },
            line: 1,
            previous: None,
            frames: Vec::new(),
            unclosed_line: None,
            expects_operand: true,
            closing_tags: None,
        }
    }

    /// The line of the first string or comment that was never closed, once all tokens are read.
    pub fn unclosed_line(&self) -> Option<usize> {
        let holes = self.frames.iter().filter_map(|frame| match frame {
            Frame::Hole { line, .. } => Some(*line),
            _ => None,
        });
        holes.chain(self.unclosed_line).min()
    }

    fn previous_text(&self) -> &'a [u8] {
        self.previous.map_or(&[], |previous| previous.text)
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

    /// Moves past layout and comments, and says whether a line ended among them.
    fn skip_ignored(&mut self) -> bool {
        let mut has_line_end = false;
        loop {
            let len = if let Some(len) = blank_len(self.rest) {
                has_line_end |= is_line_end(self.rest[0]);
                len
            } else if matches!(self.frames.last(), Some(Frame::Element)) {
                return has_line_end;
            } else if let Some(comment) = spans::comment(self.language, self.rest) {
                self.len_of(comment)
            } else if let Some(len) = spans::splice_len(self.rest) {
                len
            } else if self.is_at_message() && !self.rest.is_empty() && !has_line_end {
                line_len(self.rest)
            } else {
                return has_line_end;
            };
            self.advance(len);
        }
    }

    /// Whether the last token is a directive of C# that takes any text up to the line's end.
    fn is_at_message(&self) -> bool {
        self.language == Language::CSharp
            && self.previous.is_some_and(|previous| previous.kind == LexemeKind::Keyword)
            && matches!(
                self.previous_text(),
                b"region" | b"endregion" | b"error" | b"warning" | b"pragma"
            )
    }

    /// The length of what comes next, which is noted if it lacks its end.
    fn len_of(&mut self, next: Delimited) -> usize {
        // C allows prose after `#error` and `#if 0`, apostrophes and all.
        let is_prose = self.language == Language::C && self.rest[0] == b'\'';
        if !next.is_closed && !is_prose {
            self.unclosed_line.get_or_insert(self.line);
        }
        next.len
    }

    fn literal(&mut self, piece: Piece) -> (LexemeKind, usize) {
        self.frames.extend(piece.rest.map(|quote| Frame::Hole { quote, line: self.line }));
        (LexemeKind::Literal, self.len_of(piece.text))
    }

    /// The kind and the length of the next token.
    fn classify(&mut self) -> (LexemeKind, usize) {
        let (language, rest) = (self.language, self.rest);
        if let Some(Frame::Hole { quote, .. }) = self.frames.last()
            && let Some(piece) = quote.resume(rest)
        {
            self.frames.pop();
            return self.literal(piece);
        }
        if language == Language::JavaScript
            && let Some(token) = self.script_token()
        {
            return token;
        }
        if let Some(len) = spans::number_len(language, rest).or_else(|| self.header_name_len()) {
            return (LexemeKind::Literal, len);
        }
        if let Some(piece) = strings::open(language, rest) {
            return self.literal(piece);
        }
        let escape_len = match (language, rest) {
            (Language::Rust, [b'r', b'#', ..]) => 2,
            (Language::CSharp, [b'@', ..]) => span(rest, |byte| byte == b'@'),
            _ => 0,
        };
        match &rest[..escape_len + word_len(&rest[escape_len..])] {
            [] => (LexemeKind::Punctuation, spans::operator_len(rest)),
            word if self.is_keyword(word) => (LexemeKind::Keyword, word.len()),
            word => (LexemeKind::Identifier, word.len()),
        }
    }

    /// The `<path>` after `#include`, in which `//` and `/*` start no comment.
    fn header_name_len(&self) -> Option<usize> {
        let previous = self.previous.filter(|previous| previous.kind == LexemeKind::Keyword)?;
        let path =
            self.rest.strip_prefix(b"<").filter(|_| previous.text.starts_with(b"include"))?;
        let len = span(path, |byte| !matches!(byte, b'<' | b'>') && !is_line_end(byte));
        (path.get(len) == Some(&b'>')).then_some(len + 2)
    }

    fn is_keyword(&self, word: &[u8]) -> bool {
        match (self.language, self.previous) {
            (
                Language::C | Language::CSharp,
                Some(Lexeme { text: b"#", starts_line: true, .. }),
            ) => true,
            // A property may have any name.
            (Language::JavaScript, Some(Lexeme { text: b".", .. })) => false,
            _ => self.keywords.contains(word),
        }
    }

    /// Notes the brackets that `lexeme` opens or closes, and what may come after it.
    fn follow(&mut self, lexeme: Lexeme<'a>) {
        self.expects_operand = self.precedes_operand(&lexeme);
        match (lexeme.kind, lexeme.text) {
            (LexemeKind::Punctuation, b"(" | b"[" | b"{") => {
                let is_condition = self.previous.is_some_and(|previous| {
                    previous.kind == LexemeKind::Keyword
                        && matches!(previous.text, b"if" | b"for" | b"while" | b"with")
                });
                // Nobody divides an object, so any brace may as well be a block's.
                let precedes_statement = is_condition || lexeme.text == b"{";
                self.frames.push(Frame::Bracket { precedes_statement });
            }
            (LexemeKind::Punctuation, b")" | b"]" | b"}") => {
                let opener = self.frames.pop_if(|frame| matches!(frame, Frame::Bracket { .. }));
                self.expects_operand =
                    matches!(opener, Some(Frame::Bracket { precedes_statement: true }));
            }
            _ => {}
        }
        self.previous = Some(lexeme);
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        let is_joined = self.language == Language::Python && !self.frames.is_empty();
        let starts_line = self.skip_ignored() && !is_joined || self.previous.is_none();
        if self.rest.is_empty() {
            return None;
        }
        let ((kind, len), first_line) = (self.classify(), self.line);
        let (text, last_line) = self.advance(len);
        let lexeme = Lexeme { kind, text, first_line, last_line, starts_line };
        self.follow(lexeme);
        Some(lexeme)
    }
}

impl FusedIterator for Lexer<'_> {}
