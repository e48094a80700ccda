//! How token ids are stored: raw, or in NumPy's `.npy` format.

use alloc::{format, string::String, vec::Vec};

use super::{Outcome, Source};
use crate::input::stream::invalid;
use crate::input::{Format, InputError};

pub(crate) const NPY_MAGIC: &[u8] = b"\x93NUMPY";

/// The header of an array of numbers is far shorter.
const MAX_HEADER_LEN: usize = 1 << 16;

/// NumPy pads its header to a multiple of this.
const ALIGNMENT: usize = 64;

/// An integer type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Element {
    pub(crate) len: usize,
    is_signed: bool,
    is_big_endian: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Array {
    pub(crate) element: Element,
    /// The number of ids that an `.npy` header gives; `None` for a raw file.
    pub(crate) len: Option<u64>,
    /// The length of a row, if there are several.
    pub(crate) row_len: Option<u64>,
    pub(super) header_len: usize,
}

impl Array {
    /// Passes the header, if there is one.
    pub(super) fn read_header(file: &mut Source<'_>, format: Format) -> Outcome<Self> {
        let head = file.peek(MAX_HEADER_LEN)?;
        if !head.starts_with(NPY_MAGIC) {
            let len = if format == Format::U16 { 2 } else { 4 };
            let element = Element { len, is_signed: false, is_big_endian: false };
            return Ok(Self { element, len: None, row_len: None, header_len: 0 });
        }
        let array = Self::parse(head).map_err(|why| InputError::read(&file.name, invalid(why)))?;
        file.advance(array.header_len);
        Ok(array)
    }

    fn parse(head: &[u8]) -> Result<Self, String> {
        let damaged = || String::from("the .npy header is damaged or truncated");
        let (start, len) = match head[NPY_MAGIC.len()..] {
            [1, 0, a, b, ..] => (10, u16::from_le_bytes([a, b])),
            [2 | 3, 0, a, b, 0, 0, ..] => (12, u16::from_le_bytes([a, b])),
            _ => return Err(damaged()),
        };
        let header_len = start + usize::from(len);
        let header = String::from_utf8_lossy(head.get(start..header_len).ok_or_else(damaged)?);
        // The header is a Python dictionary of three known keys.
        let header = header.replace('"', "'").replace(char::is_whitespace, "");
        let value = |key: &str, end: char| {
            let rest = header.split_once(key).and_then(|(_, rest)| rest.split_once(end));
            rest.map(|(value, _)| value).ok_or_else(damaged)
        };
        let kind = if header.contains("'descr':[") { "records" } else { value("'descr':'", '\'')? };
        let element = Element::parse(kind)
            .ok_or_else(|| format!("the .npy array holds {kind:?}, and token ids are integers"))?;
        let sides = value("'shape':(", ')')?.split_terminator(',');
        let sides = sides.map(|side| side.trim_end_matches('L').parse::<u64>());
        let mut sides = sides.collect::<Result<Vec<_>, _>>().map_err(|_| damaged())?;
        let len = sides.iter().try_fold(1_u64, |len, &side| len.checked_mul(side));
        sides.retain(|&side| side != 1);
        let row_len = sides.last().copied().filter(|_| sides.len() > 1);
        if row_len.is_some() && header.contains("'fortran_order':True") {
            return Err("the .npy array is in Fortran order; save it in C order".into());
        }
        Ok(Self { element, len: Some(len.ok_or_else(damaged)?), row_len, header_len })
    }
}

impl Element {
    fn parse(name: &str) -> Option<Self> {
        let &[
            order @ (b'<' | b'>' | b'|' | b'='),
            kind @ (b'u' | b'i'),
            len @ (b'1' | b'2' | b'4' | b'8'),
        ] = name.as_bytes()
        else {
            return None;
        };
        Some(Self {
            len: (len - b'0').into(),
            is_signed: kind == b'i',
            is_big_endian: order == b'>',
        })
    }

    pub(crate) fn holds(self, id: u32) -> bool {
        u128::from(id) >> (8 * self.len - usize::from(self.is_signed)) == 0
    }

    /// Appends the ids in `bytes`, up to the first number that is none, which it gives.
    pub(super) fn decode(self, bytes: &[u8], ids: &mut Vec<u32>) -> Result<(), i128> {
        match self {
            Self { len: 2, is_signed: false, is_big_endian: false } => {
                ids.extend(bytes.as_chunks().0.iter().map(|&id| u32::from(u16::from_le_bytes(id))));
            }
            Self { len: 4, is_signed: false, is_big_endian: false } => {
                ids.extend(bytes.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id)));
            }
            Self { len: 1, .. } => self.decode_any::<1>(bytes, ids)?,
            Self { len: 2, .. } => self.decode_any::<2>(bytes, ids)?,
            Self { len: 4, .. } => self.decode_any::<4>(bytes, ids)?,
            _ => self.decode_any::<8>(bytes, ids)?,
        }
        Ok(())
    }

    fn decode_any<const LEN: usize>(self, bytes: &[u8], ids: &mut Vec<u32>) -> Result<(), i128> {
        for &(mut number) in bytes.as_chunks::<LEN>().0 {
            if self.is_big_endian {
                number.reverse();
            }
            let mut word = [0; 8];
            word[..LEN].copy_from_slice(&number);
            let is_negative = self.is_signed && number[LEN - 1] >= 0x80;
            let value =
                i128::from(u64::from_le_bytes(word)) - (i128::from(is_negative) << (8 * LEN));
            ids.push(u32::try_from(value).map_err(|_| value)?);
        }
        Ok(())
    }

    /// Appends ids that the type [`holds`](Self::holds).
    pub(crate) fn encode(self, ids: &[u32], bytes: &mut Vec<u8>) {
        let unused_bits = 64 - 8 * self.len;
        for &id in ids {
            let word = if self.is_big_endian {
                (u64::from(id) << unused_bits).swap_bytes()
            } else {
                id.into()
            };
            // A copy of fixed length is far quicker.
            bytes.extend_from_slice(&word.to_le_bytes());
            bytes.truncate(bytes.len() - unused_bits / 8);
        }
    }

    /// The `.npy` header of `len` of these in one dimension.
    pub(crate) fn npy_header(self, len: u64) -> Vec<u8> {
        let order = if self.len == 1 {
            '|'
        } else if self.is_big_endian {
            '>'
        } else {
            '<'
        };
        let kind = format!("{order}{}{}", if self.is_signed { 'i' } else { 'u' }, self.len);
        let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({len},), }}");
        let padded = (fields.len() + 11).next_multiple_of(ALIGNMENT) - 11;
        let fields = format!("{fields:padded$}\n");
        [NPY_MAGIC, &[1, 0], &(fields.len() as u16).to_le_bytes(), fields.as_bytes()].concat()
    }
}
