//! A PNG file as a grid: a cell is a pixel's colour, however the file stores it.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use png::{BitDepth, Decoder, DecodingError, Transformations};
use rustc_hash::FxBuildHasher;

use super::Cells;
use crate::frame::{Failure, Result};

pub const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// Numbers colours, whose 64 bits do not fit a cell.
#[derive(Default)]
pub struct Palette(HashMap<[u16; 4], u32, FxBuildHasher>);

impl Palette {
    fn number(&mut self, samples: &[u16]) -> u32 {
        let colour = match *samples {
            // What lies under full transparency cannot be seen, and editors do not keep it.
            [_, 0] | [_, _, _, 0] => [0; 4],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            [red, green, blue] => [red, green, blue, u16::MAX],
            [grey, alpha] => [grey, grey, grey, alpha],
            _ => [samples[0], samples[0], samples[0], u16::MAX],
        };
        let next = self.0.len() as u32;
        *self.0.entry(colour).or_insert(next)
    }
}

/// `admit` is asked about the number of pixels before any is decoded.
pub fn read(
    mut file: impl Read,
    palette: &mut Palette,
    admit: impl Fn(u64) -> Result,
) -> Result<Cells> {
    let damaged = |error: DecodingError| Failure::new(format!("damaged PNG: {error}"));
    // The decoder wants to seek, which a pipe cannot.
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes).map_err(Failure::new)?;
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::EXPAND);
    let (width, height) = decoder.read_header_info().map_err(damaged)?.size();
    admit(u64::from(width) * u64::from(height))?;

    let mut reader = decoder.read_info().map_err(damaged)?;
    let len = reader.output_buffer_size().ok_or(DecodingError::LimitsExceeded).map_err(damaged)?;
    let mut pixels = vec![0; len];
    let frame = reader.next_frame(&mut pixels).map_err(damaged)?;
    let channels = frame.color_type.samples();
    let sample_len = if frame.bit_depth == BitDepth::Sixteen { 2 } else { 1 };
    let cells = pixels[..frame.buffer_size()].chunks_exact(channels * sample_len).map(|pixel| {
        let mut samples = [0; 4];
        for (sample, bytes) in samples.iter_mut().zip(pixel.chunks_exact(sample_len)) {
            // Repeating a lone byte scales it to 16 bits.
            *sample = u16::from_be_bytes([bytes[0], bytes[sample_len - 1]]);
        }
        palette.number(&samples[..channels])
    });
    Cells::new(frame.width as usize, cells.collect::<Vec<_>>()).map_err(Failure::new)
}
