//! A text file as a grid: a row is a line, and a cell is a character.

use alloc::{format, vec::Vec};
use std::io::BufRead;

use super::Cells;
use crate::input::InputError;

/// Reads the cells a chunk at a time, and returns the width.
pub(super) fn read(mut file: impl BufRead, cells: &mut Cells<'_>) -> Result<usize, InputError> {
    let mut rows = Rows::default();
    // Between chunks, the start of a character that was cut in two.
    let mut bytes = Vec::new();
    loop {
        let chunk = file.fill_buf().map_err(|cause| cells.unreadable(cause))?;
        let chunk_len = chunk.len();
        bytes.extend_from_slice(chunk);
        file.consume(chunk_len);
        let text = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        cells
            .reserve(text.chars().filter(|character| !matches!(character, '\n' | '\r')).count())?;
        text.chars().try_for_each(|character| rows.push(character, cells))?;
        bytes.drain(..text.len());
        if bytes.len() >= char::MAX.len_utf8() || chunk_len == 0 && !bytes.is_empty() {
            let line = rows.lines + 1;
            return Err(cells.invalid(format!("line {line}: neither PNG nor valid UTF-8")));
        }
        if chunk_len == 0 {
            rows.end_line(cells)?;
            return Ok(rows.width);
        }
    }
}

#[derive(Default)]
struct Rows {
    /// The length of the first line.
    width: usize,
    /// The lines that have ended, and the cells in the one that has not.
    lines: usize,
    len: usize,
    /// The first empty line, which is a row only if a cell follows it.
    empty_line: Option<usize>,
    previous: char,
}

impl Rows {
    fn push(&mut self, character: char, cells: &mut Cells<'_>) -> Result<(), InputError> {
        match (core::mem::replace(&mut self.previous, character), character) {
            ('\r', '\n') => {}
            (_, '\r' | '\n') => self.end_line(cells)?,
            _ => {
                self.len += 1;
                cells.values.push(character.into());
            }
        }
        Ok(())
    }

    fn end_line(&mut self, cells: &Cells<'_>) -> Result<(), InputError> {
        let len = core::mem::take(&mut self.len);
        self.lines += 1;
        if self.lines == 1 {
            self.width = len;
        }
        let (line, len) = match self.empty_line {
            _ if len == 0 => {
                self.empty_line.get_or_insert(self.lines);
                return Ok(());
            }
            Some(line) if self.width > 0 => (line, 0),
            _ if len == self.width => return Ok(()),
            _ => (self.lines, len),
        };
        let width = self.width;
        Err(cells.invalid(format!(
            "line {line} has a length of {len}, but line 1 has {width}; rows must be equal"
        )))
    }
}
