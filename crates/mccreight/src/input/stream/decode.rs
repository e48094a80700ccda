//! From a character encoding to UTF-8.

use alloc::{boxed::Box, format, vec, vec::Vec};
use core::ops::Range;
use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::{Stream, invalid, peek};
use crate::input::{Format, Options};

/// Enough to tell UTF-16 from other data.
const SAMPLE_LEN: usize = 4096;

/// `file` as UTF-8 without a byte-order mark.
pub(super) fn decode(file: Stream<'_>, options: Options) -> io::Result<Stream<'_>> {
    let (sample, mut file) = peek(file, SAMPLE_LEN)?;
    let may_be_binary = options.format.is_none() && options.encoding.is_none();
    if is_utf32(&sample) {
        return Err(invalid("UTF-32 is not supported; convert the file to UTF-8"));
    }
    let marked = Encoding::for_bom(&sample).filter(|&(encoding, mark_len)| {
        // Binary data may start with the two bytes of a UTF-16 mark by chance.
        encoding == UTF_8 || !may_be_binary || is_utf16_text(&sample[mark_len..], encoding)
    });
    let (encoding, mark_len) = marked.unwrap_or_else(|| {
        let named = options.encoding.and_then(|named| {
            Encoding::for_label(alloc::string::ToString::to_string(&named).as_bytes())
        });
        (named.or_else(|| unmarked_utf16(&sample, options.format)).unwrap_or(UTF_8), 0)
    });
    file.read_exact(&mut [0; 3][..mark_len])?;
    if encoding == UTF_8 {
        return Ok(file);
    }
    Ok(Box::new(Transcoder {
        encoded: BufReader::with_capacity(options.chunk_len, file),
        decoder: Some(encoding.new_decoder_without_bom_handling()),
        offset: mark_len as u64,
        // The decoder needs room for any one character.
        decoded: vec![0; options.chunk_len.max(8)],
        unread: 0..0,
    }))
}

fn is_utf32(sample: &[u8]) -> bool {
    let read = match sample {
        [0xff, 0xfe, 0, 0, ..] => u32::from_le_bytes,
        [0, 0, 0xfe, 0xff, ..] => u32::from_be_bytes,
        _ => return false,
    };
    let (units, rest) = sample.as_chunks::<4>();
    rest.is_empty() && units.iter().all(|&unit| char::from_u32(read(unit)).is_some_and(is_textual))
}

/// UTF-16 without a mark shows by its zero bytes, if most of it is ASCII.
fn unmarked_utf16(sample: &[u8], format: Option<Format>) -> Option<&'static Encoding> {
    // A few bytes prove nothing, unless they are known to be text.
    if sample.len() < if format.is_some() { 4 } else { 16 } {
        return None;
    }
    [UTF_16LE, UTF_16BE].into_iter().find(|&encoding| {
        let ascii = utf16_units(sample, encoding).filter(|&unit| unit < 0x80).count();
        ascii > sample.len() / 4 && is_utf16_text(sample, encoding)
    })
}

fn is_utf16_text(sample: &[u8], encoding: &'static Encoding) -> bool {
    let mut characters = char::decode_utf16(utf16_units(sample, encoding)).peekable();
    let mut textual = sample.len().is_multiple_of(2);
    while let Some(character) = characters.next() {
        // The sample may end in the middle of a surrogate pair.
        textual &= character.map_or_else(|_| characters.peek().is_none(), is_textual);
    }
    textual
}

fn utf16_units(sample: &[u8], encoding: &'static Encoding) -> impl Iterator<Item = u16> {
    let read = if encoding == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
    sample.as_chunks::<2>().0.iter().map(move |&unit| read(unit))
}

fn is_textual(character: char) -> bool {
    character >= ' ' || matches!(character, '\x07'..='\r' | '\x1a' | '\x1b')
}

/// Decodes a stream. Malformed input is an error, since a replacement character would lose it.
struct Transcoder<'a> {
    encoded: BufReader<Stream<'a>>,
    /// `None` once the input has ended: a finished decoder must not be used again.
    decoder: Option<Decoder>,
    offset: u64,
    decoded: Vec<u8>,
    unread: Range<usize>,
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let Some(decoder) = &mut self.decoder else { return Ok(0) };
            let chunk = self.encoded.fill_buf()?;
            let last = chunk.is_empty();
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(chunk, &mut self.decoded, last);
            self.encoded.consume(read);
            self.offset += read as u64;
            self.unread = 0..written;
            match result {
                DecoderResult::Malformed(len, after) => {
                    let offset = self.offset.saturating_sub(u64::from(len + after));
                    let name = decoder.encoding().name();
                    return Err(invalid(format!("not valid {name} at byte {offset}")));
                }
                DecoderResult::InputEmpty if last => self.decoder = None,
                DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
            }
        }
        let len = (&self.decoded[self.unread.clone()]).read(buffer)?;
        self.unread.start += len;
        Ok(len)
    }
}
