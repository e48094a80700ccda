//! A text file as a grid: a row is a line, and a cell is a character.

use std::io::Read;

use mccreight::quasi::MAX_STRINGS;

use super::Cells;
use crate::frame::{Failure, Result};

/// `admit` is asked about the number of cells before they are stored.
pub fn read(file: impl Read, admit: impl Fn(u64) -> Result) -> Result<Cells> {
    let mut bytes = Vec::new();
    // No character takes more than four bytes, so a longer file is past the limit anyway.
    file.take(4 * (MAX_STRINGS as u64 + 1)).read_to_end(&mut bytes).map_err(Failure::new)?;
    let starts_cell = |&&byte: &&u8| !matches!(byte, b'\n' | b'\r' | 0x80..0xc0);
    admit(bytes.iter().filter(starts_cell).count() as u64)?;
    let text = str::from_utf8(&bytes).map_err(|error| {
        let line = 1 + bytes[..error.valid_up_to()].iter().filter(|&&byte| byte == b'\n').count();
        Failure::new(format!(
            "line {line}: neither PNG nor valid UTF-8; --encoding names another encoding"
        ))
    })?;

    let lines = text.trim_end_matches(['\n', '\r']).lines().flat_map(|line| line.split('\r'));
    let (mut cells, mut width) = (Vec::new(), None);
    for (number, line) in (1..).zip(lines) {
        let start = cells.len();
        cells.extend(line.chars().map(u32::from));
        let len = cells.len() - start;
        let width = *width.get_or_insert(len);
        if len != width {
            return Err(Failure::new(format!(
                "line {number} has a length of {len}, but line 1 has {width}; rows must be equal"
            )));
        }
    }
    Cells::new(width.unwrap_or(0), cells).map_err(Failure::new)
}
