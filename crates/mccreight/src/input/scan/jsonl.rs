//! JSON lines, read in pieces so that a line need not fit in memory.

use alloc::{format, string::String, vec::Vec};
use core::mem::replace;

use super::{BYTE_ORDER_MARK, Outcome, Piece, Source, Visitor};
use crate::input::{InputError, Name, Schema};

const MAX_DEPTH: usize = 1 << 16;
const MAX_NUMBER_LEN: usize = 1 << 12;

/// How much of a line's keys is shown when it lacks the one that is wanted.
const KEYS_SHOWN_LEN: usize = 200;

pub(super) fn scan(
    name: &str,
    file: Source<'_>,
    schema: &Schema,
    visitor: &mut impl Visitor,
) -> Outcome {
    let (field, id_field) = (schema.field.as_deref().unwrap_or("text"), schema.id_field.as_deref());
    let (string, keys, closers) = Default::default();
    let mut lines =
        Lines { file, visitor, field, id_field, string, keys, closers, has_warned: false };
    loop {
        match lines.skip_blanks()? {
            None => return Ok(()),
            Some(b'\n') => lines.end_line()?,
            Some(0xef) if lines.file.is_at_mark()? => lines.pass(BYTE_ORDER_MARK.len())?,
            Some(b'{') => lines.document(name)?,
            Some(_) => return Err(lines.unexpected("a JSON object")),
        }
    }
}

struct Lines<'a, 'f, V> {
    file: Source<'f>,
    visitor: &'a mut V,
    field: &'a str,
    id_field: Option<&'a str>,
    /// The start of the last string, unescaped.
    string: Vec<u8>,
    /// The first keys of this line, for a message.
    keys: Vec<u8>,
    /// What closes each of the arrays and objects that are being skipped.
    closers: Vec<u8>,
    has_warned: bool,
}

impl<V: Visitor> Lines<'_, '_, V> {
    fn document(&mut self, file_name: &str) -> Outcome {
        self.visitor.visit(Piece::Open)?;
        if self.id_field.is_none() {
            let name = Name::Line(file_name.as_bytes(), self.file.line as usize);
            self.visitor.visit(Piece::Name(name))?;
        }
        self.pass(1)?;
        self.keys.clear();
        let (mut has_text, mut has_id) = (false, false);
        let mut has_member = !self.accept(b'}')?;
        while has_member {
            self.key(KEYS_SHOWN_LEN + self.field.len() + self.id_field.map_or(0, str::len))?;
            if self.keys.len() < KEYS_SHOWN_LEN {
                self.keys.extend_from_slice(b", ");
                self.keys.extend_from_slice(&self.string);
            }
            let is_text = self.string == self.field.as_bytes();
            let is_id = self.id_field.is_some_and(|field| self.string == field.as_bytes());
            if is_text && replace(&mut has_text, true) || is_id && replace(&mut has_id, true) {
                let key = String::from_utf8_lossy(&self.string);
                return Err(self.error(format!("the field {key:?} is there twice")));
            }
            if is_text || is_id {
                self.wanted_value(is_text, is_id)?
            } else {
                self.skip_value()?
            }
            has_member = self.more_before(b'}')?;
        }
        let missing = if has_text { self.id_field.filter(|_| !has_id) } else { Some(self.field) };
        if let Some(field) = missing {
            let keys = String::from_utf8_lossy(self.keys.get(2..).unwrap_or(b"none"));
            return Err(self.error(format!("there is no field {field:?}; the line has {keys}")));
        }
        while matches!(self.file.next_byte()?, Some(b' ' | b'\t')) {
            self.pass(1)?;
        }
        match self.file.next_byte()? {
            None | Some(b'\n' | b'\r') => self.end_line()?,
            Some(_) => return Err(self.unexpected("the end of the line")),
        }
        self.visitor.visit(Piece::Close)
    }

    fn wanted_value(&mut self, is_text: bool, is_id: bool) -> Outcome {
        let first = self.skip_blanks()?;
        match first {
            Some(b'"') => self.string(is_text, if is_id { usize::MAX } else { 0 })?,
            Some(b'-' | b'0'..=b'9') if !is_text => {
                let len = self.scalar_len()?;
                self.string.clear();
                self.string.extend_from_slice(self.file.peek(len)?);
                self.pass(len)?;
            }
            _ => {
                let key = format!("{:?}", String::from_utf8_lossy(&self.string));
                self.skip_value()?;
                let found = match first {
                    Some(b'n') => "null",
                    Some(b't' | b'f') => "true or false",
                    Some(b'[') => "an array",
                    Some(b'{') => "an object",
                    _ => "a number",
                };
                return Err(self.error(format!("the field {key} is {found}, not a string")));
            }
        }
        if is_id { self.visitor.visit(Piece::Name(Name::Own(&self.string))) } else { Ok(()) }
    }

    fn skip_value(&mut self) -> Outcome {
        loop {
            let mut value_is_due = false;
            match self.skip_blanks()? {
                Some(b'"') => self.string(false, 0)?,
                Some(b'[' | b'{') if self.closers.len() == MAX_DEPTH => {
                    return Err(self.error(format!("it is nested more than {MAX_DEPTH} deep")));
                }
                Some(opener @ (b'[' | b'{')) => {
                    let closer = if opener == b'[' { b']' } else { b'}' };
                    self.pass(1)?;
                    value_is_due = !self.accept(closer)?;
                    self.closers.extend(value_is_due.then_some(closer));
                }
                _ => self.scalar_len().and_then(|len| self.pass(len))?,
            }
            while !value_is_due {
                let Some(&closer) = self.closers.last() else { return Ok(()) };
                value_is_due = self.more_before(closer)?;
                self.closers.pop_if(|_| !value_is_due);
            }
            if self.closers.last() == Some(&b'}') {
                self.key(0)?;
            }
        }
    }

    /// The length of the number or word that comes next. Python writes `NaN` and `Infinity` too.
    fn scalar_len(&mut self) -> Outcome<usize> {
        let ahead = self.file.peek(MAX_NUMBER_LEN)?;
        let is_part = |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
        let scalar = &ahead[..ahead.iter().take_while(is_part).count()];
        let is_valid = match scalar {
            b"true" | b"false" | b"null" => true,
            [_, ..] if scalar.iter().all(u8::is_ascii_digit) => true,
            _ => str::from_utf8(scalar).is_ok_and(|number| number.parse::<f64>().is_ok()),
        };
        if is_valid { Ok(scalar.len()) } else { Err(self.unexpected("a value")) }
    }

    /// Passes a key and its colon, and keeps about `kept_len` bytes of it.
    fn key(&mut self, kept_len: usize) -> Outcome {
        if self.skip_blanks()? != Some(b'"') {
            return Err(self.unexpected("a key in double quotes"));
        }
        self.string(false, kept_len)?;
        if self.accept(b':')? { Ok(()) } else { Err(self.unexpected("':'")) }
    }

    /// Passes a string, and keeps its first `kept_len` bytes.
    fn string(&mut self, is_text: bool, kept_len: usize) -> Outcome {
        self.string.clear();
        self.pass(1)?;
        loop {
            let chunk = self.file.characters()?;
            let room = kept_len - self.string.len();
            match chunk.first() {
                Some(b'"') => return self.pass(1),
                None | Some(b'\n') => return Err(self.unexpected("the end of a string")),
                Some(b'\\') => {
                    let (character, len) = self.escape(is_text)?;
                    if room > 0 {
                        self.string.extend(character.encode_utf8(&mut [0; 4]).bytes().take(room));
                    }
                    let raw = self.file.advance(len);
                    let piece =
                        if is_text { Piece::Escape(character, raw) } else { Piece::Markup(raw) };
                    self.visitor.visit(piece)?;
                }
                Some(_) => {
                    let len = memchr::memchr3(b'"', b'\\', b'\n', chunk).unwrap_or(chunk.len());
                    let raw = self.file.advance(len);
                    self.string.extend_from_slice(&raw[..len.min(room)]);
                    self.visitor.visit(if is_text {
                        Piece::Text(raw)
                    } else {
                        Piece::Markup(raw)
                    })?;
                }
            }
            self.file.hold(self.string.len())?;
        }
    }

    /// The character that the next escape stands for, and the length of the escape.
    #[inline]
    fn escape(&mut self, is_text: bool) -> Outcome<(char, usize)> {
        let ahead = self.file.peek(12)?;
        let character = match ahead.get(1) {
            Some(&itself @ (b'"' | b'\\' | b'/')) => itself.into(),
            Some(b'b') => '\x08',
            Some(b'f') => '\x0c',
            Some(b'n') => '\n',
            Some(b'r') => '\r',
            Some(b't') => '\t',
            _ => {
                let whole = ahead.get(..6).and_then(escaped_unit).map(u32::from);
                if let Some(character) = whole.and_then(char::from_u32) {
                    return Ok((character, 6));
                }
                let units = ahead.chunks(6).map_while(escaped_unit);
                return match char::decode_utf16(units).next() {
                    Some(Ok(character)) => Ok((character, 6 * character.len_utf16())),
                    Some(Err(_)) => self.half_a_pair(is_text).map(|character| (character, 6)),
                    None => Err(self.error("not valid JSON: a backslash starts no escape".into())),
                };
            }
        };
        Ok((character, 2))
    }

    /// Text that was cut to a length in UTF-16 has these, and UTF-8 cannot hold them.
    #[cold]
    fn half_a_pair(&mut self, is_text: bool) -> Outcome<char> {
        if is_text && !replace(&mut self.has_warned, true) {
            self.visitor.visit(self.file.warning("half a surrogate pair is read as U+FFFD"))?;
        }
        Ok(char::REPLACEMENT_CHARACTER)
    }

    /// Passes a comma or else `closer`, and says whether it was the comma.
    fn more_before(&mut self, closer: u8) -> Outcome<bool> {
        match self.skip_blanks()? {
            Some(byte) if byte == b',' || byte == closer => self.pass(1).map(|()| byte == b','),
            _ => Err(self.unexpected(&format!("',' or '{}'", char::from(closer)))),
        }
    }

    fn accept(&mut self, byte: u8) -> Outcome<bool> {
        if self.skip_blanks()? == Some(byte) { self.pass(1).map(|()| true) } else { Ok(false) }
    }

    /// Gives the byte after them.
    #[inline]
    fn skip_blanks(&mut self) -> Outcome<Option<u8>> {
        loop {
            match self.file.next_byte()? {
                Some(b' ' | b'\t' | b'\r') => self.pass(1)?,
                next => return Ok(next),
            }
        }
    }

    #[inline]
    fn pass(&mut self, len: usize) -> Outcome {
        self.visitor.visit(Piece::Markup(self.file.advance(len)))
    }

    fn end_line(&mut self) -> Outcome {
        self.visitor.visit(Piece::Markup(self.file.end_line()?))
    }

    #[cold]
    fn unexpected(&mut self, expected: &str) -> InputError {
        let found = match self.file.next_byte() {
            Err(error) => return error,
            Ok(None) => "the end of the file".into(),
            Ok(Some(b'\n')) => "the end of the line".into(),
            Ok(Some(byte @ b' '..=b'~')) => format!("'{}'", char::from(byte)),
            Ok(Some(byte)) => format!("the byte {byte:#04x}"),
        };
        self.error(format!("not valid JSON lines: expected {expected}, but found {found}"))
    }

    fn error(&self, problem: String) -> InputError {
        InputError::Line { name: self.file.name.clone(), line: self.file.line, problem }
    }
}

#[inline]
fn escaped_unit(escape: &[u8]) -> Option<u16> {
    let digits = escape.strip_prefix(b"\\u").filter(|digits| digits.len() == 4)?;
    digits
        .iter()
        .try_fold(0, |unit, &digit| Some(unit << 4 | char::from(digit).to_digit(16)? as u16))
}
