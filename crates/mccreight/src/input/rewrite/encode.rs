//! From UTF-8 back to the encoding of a file.

use alloc::{format, vec, vec::Vec};
use std::io;

use encoding_rs::EncoderResult;

use crate::input::Encoding;
use crate::input::encoding::{Scheme, Wide};
use crate::input::stream::invalid;

pub(super) enum Encoder {
    Narrow(encoding_rs::Encoder),
    Wide(Wide),
}

impl Encoder {
    pub(super) fn new(encoding: Encoding) -> Self {
        match encoding.0 {
            Scheme::Narrow(encoding) => Self::Narrow(encoding.new_encoder()),
            Scheme::Wide(wide) => Self::Wide(wide),
            Scheme::EitherOrder(unit_len) => Self::Wide(Wide { unit_len, is_big_endian: false }),
        }
    }

    /// Takes the whole characters out of `pending`.
    pub(super) fn encode(&mut self, pending: &mut Vec<u8>, is_last: bool) -> io::Result<Vec<u8>> {
        let text = pending.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        if pending.len() - text.len() > if is_last { 0 } else { 3 } {
            return Err(invalid("bytes that are no characters cannot be written in its encoding"));
        }
        let encoded = match self {
            Self::Wide(wide @ Wide { unit_len: 2, .. }) => {
                encode_units(*wide, text.encode_utf16().map(u32::from))
            }
            Self::Wide(wide) => encode_units(*wide, text.chars().map(u32::from)),
            Self::Narrow(encoder) => {
                let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
                let mut encoded = vec![0; room.ok_or(io::ErrorKind::OutOfMemory)?];
                let (result, _, len) =
                    encoder.encode_from_utf8_without_replacement(text, &mut encoded, is_last);
                if let EncoderResult::Unmappable(character) = result {
                    let name = encoder.encoding().name();
                    return Err(invalid(format!("{character:?} cannot be written in {name}")));
                }
                encoded.truncate(len);
                encoded
            }
        };
        pending.drain(..text.len());
        Ok(encoded)
    }
}

fn encode_units(wide: Wide, units: impl Iterator<Item = u32>) -> Vec<u8> {
    let mut encoded = Vec::new();
    for unit in units {
        match wide.is_big_endian {
            true => encoded.extend_from_slice(&unit.to_be_bytes()[4 - wide.unit_len..]),
            false => encoded.extend_from_slice(&unit.to_le_bytes()[..wide.unit_len]),
        }
    }
    encoded
}
