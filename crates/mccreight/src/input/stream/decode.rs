//! From a character encoding to UTF-8.

use alloc::{format, vec, vec::Vec};
use core::ops::Range;
use std::io::{self, BufRead, Read};

use encoding_rs::{Decoder, DecoderResult, UTF_8, UTF_16BE, UTF_16LE};

use super::{BYTE_ORDER_MARK, Buffered, Decoded, Origin, invalid, wide};
use crate::input::encoding::{Scheme, Wide};
use crate::input::{Encoding, Options};

impl<'a> Decoded<'a> {
    /// `file` as UTF-8 without a byte-order mark.
    pub(in crate::input) fn of_unpacked(
        mut file: Buffered<'a>,
        options: Options,
    ) -> io::Result<Self> {
        let (scheme, mark_len) = scheme_of(file.peek(wide::SAMPLE_LEN)?, options);
        file.consume(mark_len);
        let encoding = (scheme != Scheme::Narrow(UTF_8)).then_some(Encoding(scheme));
        let content = match encoding {
            Some(encoding) => file.through(|file| Transcoder::new(file, encoding, mark_len)),
            None => file,
        };
        Ok(Self { content, origin: Origin { encoding, has_mark: mark_len > 0 } })
    }
}

/// The encoding of a file that starts with `sample`, and the length of its mark.
fn scheme_of(sample: &[u8], options: Options) -> (Scheme, usize) {
    if sample.starts_with(BYTE_ORDER_MARK) {
        return (Scheme::Narrow(UTF_8), BYTE_ORDER_MARK.len());
    }
    let may_be_binary = options.format.is_none() && options.encoding.is_none();
    if let Some(wide) = wide::marked(sample, may_be_binary) {
        return (Scheme::Wide(wide), wide.unit_len);
    }
    let scheme = match options.encoding {
        Some(Encoding(Scheme::EitherOrder(len))) => Scheme::Wide(wide::likelier_order(sample, len)),
        Some(Encoding(named)) => named,
        None => wide::unmarked(sample, !may_be_binary).map_or(Scheme::Narrow(UTF_8), Scheme::Wide),
    };
    (scheme, 0)
}

/// Decodes a stream. Malformed input is an error, since a replacement character would lose it.
struct Transcoder<'a> {
    encoded: Buffered<'a>,
    encoding: Encoding,
    /// `None` once the input has ended: a finished decoder must not be used again.
    method: Option<Method>,
    offset: u64,
    decoded: Vec<u8>,
    unread: Range<usize>,
}

enum Method {
    Standard(Decoder),
    /// The Encoding Standard leaves this one out.
    Utf32(Wide),
}

impl<'a> Transcoder<'a> {
    fn new(encoded: Buffered<'a>, encoding: Encoding, mark_len: usize) -> Self {
        let standard = |known: &'static encoding_rs::Encoding| {
            Method::Standard(known.new_decoder_without_bom_handling())
        };
        let method = Some(match encoding.0 {
            Scheme::Narrow(known) => standard(known),
            Scheme::Wide(wide @ Wide { unit_len: 4, .. }) => Method::Utf32(wide),
            Scheme::Wide(Wide { is_big_endian: true, .. }) => standard(UTF_16BE),
            Scheme::Wide(_) | Scheme::EitherOrder(_) => standard(UTF_16LE),
        });
        // The decoder needs room for any one character.
        let decoded = vec![0; encoded.chunk_len.max(8)];
        Self { encoded, encoding, method, offset: mark_len as u64, decoded, unread: 0..0 }
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.unread.is_empty() {
            let chunk = self.encoded.at_least(4)?;
            let last = chunk.is_empty();
            let (result, read, written) = match &mut self.method {
                None => return Ok(0),
                Some(Method::Utf32(wide)) => decode_utf32(*wide, chunk, &mut self.decoded),
                Some(Method::Standard(decoder)) => {
                    decoder.decode_to_utf8_without_replacement(chunk, &mut self.decoded, last)
                }
            };
            self.encoded.consume(read);
            self.offset += read as u64;
            self.unread = 0..written;
            match result {
                DecoderResult::Malformed(len, after) => {
                    let offset = self.offset.saturating_sub(u64::from(len + after));
                    return Err(invalid(format!("not valid {} at byte {offset}", self.encoding)));
                }
                DecoderResult::InputEmpty if last => self.method = None,
                DecoderResult::InputEmpty | DecoderResult::OutputFull => {}
            }
        }
        let len = (&self.decoded[self.unread.clone()]).read(buffer)?;
        self.unread.start += len;
        Ok(len)
    }
}

/// Answers as a [`Decoder`] does. `decoded` is no shorter than `chunk`.
fn decode_utf32(wide: Wide, chunk: &[u8], decoded: &mut [u8]) -> (DecoderResult, usize, usize) {
    let (mut read, mut written) = (0, 0);
    for character in wide.units(chunk).map_while(char::from_u32) {
        read += wide.unit_len;
        written += character.encode_utf8(&mut decoded[written..]).len();
    }
    let is_stuck = read == 0 && !chunk.is_empty();
    (
        if is_stuck { DecoderResult::Malformed(0, 0) } else { DecoderResult::InputEmpty },
        read,
        written,
    )
}
