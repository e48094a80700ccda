//! One zstd frame, with the checks that `ruzstd` leaves to its caller.

use alloc::boxed::Box;
use std::io::{self, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::{Buffered, Meter, invalid, unpack::Member};

/// The window of `zstd --long=31`, the largest that `zstd` writes.
const MAX_WINDOW_LEN: u64 = 1 << 31;
const MAX_BLOCK_LEN: u64 = 1 << 17;

/// Reads one frame. A skippable frame is empty.
///
/// Each frame has a decoder of its own: a reused one reserves the whole window that a header asks
/// for, where a new one grows with the data that is really there.
pub(super) struct Frame<'a> {
    packed: Buffered<'a>,
    decoder: FrameDecoder,
    window: Meter<'a>,
    window_len: u64,
    unpacked: u64,
}

impl<'a> Frame<'a> {
    pub(super) fn new(mut packed: Buffered<'a>) -> io::Result<Self> {
        let window_len = match *packed.peek(6)? {
            // Without the flag of a single segment, a byte gives an exponent and eighths.
            [_, _, _, _, flags, size] if flags & 0x20 == 0 => {
                (8 + u64::from(size & 7)) << (7 + (size >> 3))
            }
            _ => MAX_WINDOW_LEN,
        };
        let (mut decoder, window) = (FrameDecoder::new(), packed.meter.another());
        decoder.set_max_window_size(MAX_WINDOW_LEN);
        match decoder.init(&mut packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = packed.by_ref().take(length.into());
                if io::copy(&mut skipped, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            started => started.map_err(|error| in_plain_words(error, &mut packed))?,
        }
        // A frame that does not state its size reports 0.
        let size = Some(decoder.content_size()).filter(|&size| size > 0);
        let window_len = window_len.min(size.unwrap_or(u64::MAX));
        Ok(Self { packed, decoder, window, window_len, unpacked: 0 })
    }

    /// Nothing comes out until the window is full, so it is accounted for block by block.
    fn decode_block(&mut self) -> io::Result<()> {
        let decoded = (self.decoder.blocks_decoded() as u64 + 1) * MAX_BLOCK_LEN;
        self.window.hold(decoded.min(self.window_len).next_power_of_two())?;
        let one_block = BlockDecodingStrategy::UptoBlocks(1);
        let outcome = self.decoder.decode_blocks(&mut self.packed, one_block);
        outcome.map(drop).map_err(|error| in_plain_words(error, &mut self.packed))
    }

    fn check(&self) -> io::Result<()> {
        let stored = self.decoder.get_checksum_from_data();
        if stored.is_some() && stored != self.decoder.get_calculated_checksum() {
            return Err(invalid("the checksum does not match"));
        }
        if ![0, self.unpacked].contains(&self.decoder.content_size()) {
            return Err(invalid("the size is not the one in the header"));
        }
        Ok(())
    }
}

/// The decoder's own messages are dumps of its types, and hide a failure to read.
fn in_plain_words(error: FrameDecoderError, packed: &mut Buffered<'_>) -> io::Error {
    let unsupported = |reason| io::Error::new(io::ErrorKind::Unsupported, reason);
    match (error, packed.peek(1)) {
        (_, Err(cause)) => cause,
        (FrameDecoderError::DictNotProvided { .. }, _) => unsupported("it needs a dictionary"),
        (FrameDecoderError::WindowSizeTooBig { .. }, _) => unsupported("its window is over 2 GiB"),
        (_, Ok([])) => io::ErrorKind::UnexpectedEof.into(),
        _ => invalid("a block or header is not valid"),
    }
}

impl Read for Frame<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                return self.check().map(|()| 0);
            }
            self.decode_block()?;
        }
        let len = self.decoder.read(buffer)?;
        self.unpacked += len as u64;
        Ok(len)
    }
}

impl<'a> Member<'a> for Frame<'a> {
    fn into_rest(self: Box<Self>) -> Buffered<'a> {
        self.packed
    }
}
