//! Standard output, as rows of tab-separated columns or as one JSON object a line.

use std::fmt::Display;
use std::io::{self, IsTerminal, StdoutLock, Write};

use mccreight::index::Phrase;

use super::{Result, escape};

const BUFFER_LEN: usize = 1 << 16;
/// Columns abbreviate text of more characters than this, and lists of more items.
const EXCERPT_CHARS: usize = 60;
const LIST_ITEMS: usize = 5;

/// Buffered standard output. It takes [`row`](Self::row)s, and raw bytes through [`Write`].
pub struct Output {
    stdout: StdoutLock<'static>,
    buffer: Vec<u8>,
    json: bool,
    /// On a terminal, the keys of the first row are gathered here to head the columns.
    heading: Option<Vec<&'static str>>,
}

impl Output {
    pub fn new(json: bool) -> Self {
        let stdout = io::stdout().lock();
        let heading = (!json && stdout.is_terminal()).then(Vec::new);
        Self { stdout, buffer: Vec::new(), json, heading }
    }

    pub fn is_json(&self) -> bool {
        self.json
    }

    /// Starts a row, which must be [`end`](Row::end)ed.
    pub fn row(&mut self) -> Row<'_> {
        Row::new(self, b'\t')
    }

    fn flush_if_full(&mut self) -> io::Result<()> {
        if self.buffer.len() >= BUFFER_LEN { self.flush() } else { Ok(()) }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush_if_full()?;
        self.buffer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let written = self.stdout.write_all(&self.buffer);
        self.buffer.clear();
        written.and_then(|()| self.stdout.flush())
    }
}

/// One line of output, or one item of a list within it.
#[must_use]
pub struct Row<'a> {
    output: &'a mut Output,
    separator: u8,
    start: usize,
    is_empty: bool,
    has_partial_lists: bool,
}

impl<'a> Row<'a> {
    fn new(output: &'a mut Output, separator: u8) -> Self {
        let start = output.buffer.len();
        if output.json {
            output.buffer.push(b'{');
        }
        Self { output, separator, start, is_empty: true, has_partial_lists: false }
    }

    /// Starts a field, and gives the buffer to write its value to.
    fn field(&mut self, key: &'static str) -> &mut Vec<u8> {
        let Output { buffer, json, heading, .. } = self.output;
        if !std::mem::take(&mut self.is_empty) {
            buffer.push(if *json { b',' } else { self.separator });
        }
        if *json {
            buffer.push(b'"');
            buffer.extend_from_slice(key.as_bytes());
            buffer.extend_from_slice(b"\":");
        }
        if let Some(keys) = heading {
            keys.push(key);
        }
        buffer
    }

    pub fn number(mut self, key: &'static str, value: impl Display) -> Self {
        // Writing to a vector cannot fail.
        let _ = write!(self.field(key), "{value}");
        self
    }

    /// Text in full. Where JSON cannot hold it exactly, `KEY_hex` follows with its bytes.
    pub fn text(mut self, key: &'static str, text: impl AsRef<[u8]>) -> Self {
        let text = text.as_ref();
        if !self.output.json {
            escape::column(self.field(key), text);
            return self;
        }
        let buffer = self.field(key);
        escape::json(buffer, text);
        if str::from_utf8(text).is_err() {
            let _ = write!(buffer, ",\"{key}_hex\":\"");
            text.iter().for_each(|byte| drop(write!(buffer, "{byte:02x}")));
            buffer.push(b'"');
        }
        self
    }

    /// Text as [`text`](Self::text) writes it, or a list of token ids.
    pub fn phrase(mut self, key: &'static str, phrase: &Phrase<'_>) -> Self {
        let (Phrase::Tokens(tokens), true) = (phrase, self.output.json) else {
            return self.text(key, phrase.to_text());
        };
        let ids = Vec::from_iter(tokens.iter().map(u32::to_string)).join(",");
        let _ = write!(self.field(key), "[{ids}]");
        self
    }

    /// `text` or `tokens`, which a column abbreviates. `spell` gives at most so many symbols.
    pub fn excerpt(mut self, spell: impl FnOnce(usize) -> Result<Phrase<'static>>) -> Result<Self> {
        let enough = (EXCERPT_CHARS + 1) * char::MAX.len_utf8();
        let phrase = spell(if self.output.json { usize::MAX } else { enough })?;
        let key = if let Phrase::Tokens(_) = phrase { "tokens" } else { "text" };
        if self.output.json {
            return Ok(self.phrase(key, &phrase));
        }
        let text = phrase.to_text();
        let shown = text.utf8_chunks().flat_map(|chunk| {
            let characters = chunk.valid().chars().map(char::len_utf8);
            characters.chain(chunk.invalid().iter().map(|_| 1))
        });
        let shown_len = shown.take(EXCERPT_CHARS).sum();
        let buffer = self.field(key);
        escape::column(buffer, &text[..shown_len]);
        if shown_len < text.len() {
            buffer.extend_from_slice("…".as_bytes());
        }
        Ok(self)
    }

    /// An object, whose fields `fill` writes.
    pub fn object(mut self, key: &'static str, fill: impl FnOnce(Row<'_>) -> Row<'_>) -> Self {
        self.field(key);
        fill(Row::new(self.output, b' ')).close();
        self
    }

    /// A list of numbers. A column shows the first few.
    pub fn numbers(self, key: &'static str, items: Vec<impl Display>) -> Result<Self> {
        self.list(key, items, |output, item| drop(write!(output.buffer, "{item}")))
    }

    /// A list of objects, whose fields `fill` writes. A column shows the first few.
    pub fn objects<T>(
        self,
        key: &'static str,
        items: impl IntoIterator<Item = T>,
        mut fill: impl FnMut(Row<'_>, T) -> Row<'_>,
    ) -> Result<Self> {
        self.list(key, items, |output, item| fill(Row::new(output, b':'), item).close())
    }

    /// Says that the lists in this row have more items than they are given.
    pub fn with_partial_lists(self, has_partial_lists: bool) -> Self {
        Self { has_partial_lists, ..self }
    }

    pub fn is_json(&self) -> bool {
        self.output.json
    }

    fn list<T>(
        mut self,
        key: &'static str,
        items: impl IntoIterator<Item = T>,
        mut write: impl FnMut(&mut Output, T),
    ) -> Result<Self> {
        let json = self.output.json;
        self.field(key).extend(json.then_some(b'['));
        let heading = self.output.heading.take();
        for (written, item) in items.into_iter().enumerate() {
            self.output.buffer.extend((written > 0).then_some(if json { b',' } else { b' ' }));
            if !json && written == LIST_ITEMS {
                self.output.buffer.extend_from_slice("…".as_bytes());
                break;
            }
            write(self.output, item);
            if json {
                self.output.flush_if_full()?;
            }
        }
        self.output.heading = heading;
        self.output.buffer.extend(if self.has_partial_lists { " …" } else { "" }.bytes());
        self.output.buffer.extend(json.then_some(b']'));
        Ok(self)
    }

    fn close(&mut self) {
        self.output.buffer.extend(self.output.json.then_some(b'}'));
    }

    pub fn end(mut self) -> Result {
        self.close();
        self.output.buffer.push(b'\n');
        if let Some(keys) = self.output.heading.take() {
            let heading = keys.join("\t") + "\n";
            self.output.buffer.splice(self.start..self.start, heading.into_bytes());
        }
        Ok(self.output.flush_if_full()?)
    }
}
