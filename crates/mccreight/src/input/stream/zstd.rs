//! One zstd frame, with the checks that `ruzstd` leaves to its caller.

use std::io::{self, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::invalid;

/// The window of `zstd --long=31`, the largest that `zstd` writes.
const MAX_WINDOW_LEN: u64 = 1 << 31;

/// Reads one frame. A skippable frame is empty.
///
/// Each frame has a decoder of its own: a reused one reserves the whole window that a header asks
/// for, where a new one grows with the data that is really there.
pub(super) struct Frame<R> {
    packed: R,
    decoder: FrameDecoder,
    started: bool,
    unpacked: u64,
}

impl<R: Read> Frame<R> {
    pub(super) fn new(packed: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_WINDOW_LEN);
        Self { packed, decoder, started: false, unpacked: 0 }
    }

    pub(super) fn into_inner(self) -> R {
        self.packed
    }

    fn start(&mut self) -> io::Result<()> {
        use ReadFrameHeaderError::SkipFrame;
        match self.decoder.init(&mut self.packed) {
            Err(FrameDecoderError::ReadFrameHeaderError(SkipFrame { length, .. })) => {
                let mut skipped = self.packed.by_ref().take(length.into());
                io::copy(&mut skipped, &mut io::sink())?;
                if skipped.limit() > 0 { Err(io::ErrorKind::UnexpectedEof.into()) } else { Ok(()) }
            }
            started => started.map_err(invalid),
        }
    }

    fn check(&self) -> io::Result<()> {
        let stored = self.decoder.get_checksum_from_data();
        if stored.is_some() && stored != self.decoder.get_calculated_checksum() {
            return Err(invalid("the checksum does not match"));
        }
        // A frame that does not state its size reports 0.
        if ![0, self.unpacked].contains(&self.decoder.content_size()) {
            return Err(invalid("the size is not the one in the header"));
        }
        Ok(())
    }
}

impl<R: Read> Read for Frame<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !core::mem::replace(&mut self.started, true) {
            self.start()?;
        }
        while self.decoder.can_collect() == 0 {
            if self.decoder.is_finished() {
                return self.check().map(|()| 0);
            }
            let one_block = BlockDecodingStrategy::UptoBlocks(1);
            self.decoder.decode_blocks(&mut self.packed, one_block).map_err(invalid)?;
        }
        let len = self.decoder.read(buffer)?;
        self.unpacked += len as u64;
        Ok(len)
    }
}
