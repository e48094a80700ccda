//! One xz stream, whose window is accounted for as it grows.

use alloc::{boxed::Box, string::ToString};
use std::io::{self, BufRead, Read};

use lzma_rust2::{Action, Status, XzStream};

use super::{Buffered, Meter, invalid, unpack::Member};

pub(super) struct Stream<'a> {
    packed: Buffered<'a>,
    decoder: XzStream,
    window: Meter<'a>,
}

impl<'a> Stream<'a> {
    pub(super) fn new(packed: Buffered<'a>) -> Self {
        Self { window: packed.meter.another(), packed, decoder: XzStream::new(false) }
    }
}

impl Read for Stream<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // The window doubles with the data, up to the size that the block's header names.
            let named = u64::from(self.decoder.memory_usage().unwrap_or(0)) << 10;
            let needed = self.decoder.total_out() + 2 * buffer.len() as u64;
            self.window.hold(named.min(needed.next_power_of_two()))?;

            let chunk = self.packed.fill_buf()?;
            let has_ended = chunk.is_empty();
            let step = self.decoder.process(chunk, buffer, Action::Run).map_err(in_plain_words)?;
            self.packed.consume(step.bytes_consumed);
            if step.bytes_produced > 0 || step.status == Status::StreamEnd {
                return Ok(step.bytes_produced);
            }
            if has_ended {
                return Err(io::ErrorKind::UnexpectedEof.into());
            }
        }
    }
}

impl<'a> Member<'a> for Stream<'a> {
    fn into_rest(self: Box<Self>) -> Buffered<'a> {
        self.packed
    }
}

/// Some of the decoder's messages end with a place in its source.
fn in_plain_words(error: io::Error) -> io::Error {
    error.to_string().split_once(" (").map_or(error, |(reason, _)| invalid(reason))
}
