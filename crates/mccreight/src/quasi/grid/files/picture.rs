//! A PNG file as a grid: a cell is a pixel's colour, however the file stores it.
//!
//! Rows are decoded one by one, so memory is taken for the pixels that a file holds, and not for
//! those that its header claims.

use alloc::{format, vec::Vec};
use core::fmt::Display;
use std::io::{self, BufRead, Read, Seek, SeekFrom};

use hashbrown::HashMap;
use png::{BitDepth, ColorType, Decoder, DecodingError, Info, Transformations};
use rustc_hash::FxBuildHasher;

use super::{Cells, MIN_BYTES_PER_CELL};
use crate::Error;
use crate::bits::available_memory;
use crate::input::InputError;

pub(super) const SIGNATURE: &[u8] = b"\x89PNG\r\n\x1a\n";

/// For so many pixels, the system is not asked how much memory it has.
const SMALL_PICTURE: u64 = 1 << 20;

/// Set in the cell of a pixel that is not opaque, and in no character.
pub(super) const SEE_THROUGH: u32 = 1 << 31;
/// Set in the cell of a colour that has a number, since its 64 bits do not fit.
const NUMBERED: u32 = 1 << 30;

/// The first column and row of each pass over an interlaced picture, and the steps to the next.
const ADAM7: [[usize; 4]; 7] = [
    [0, 0, 8, 8],
    [4, 0, 8, 8],
    [0, 4, 4, 8],
    [2, 0, 4, 4],
    [0, 2, 2, 4],
    [1, 0, 2, 2],
    [0, 1, 1, 2],
];

/// Numbers the colours that are not opaque or need 16 bits a sample.
#[derive(Clone, Debug, Default)]
pub(super) struct Palette(HashMap<[u16; 4], u32, FxBuildHasher>);

impl Palette {
    fn cell(&mut self, samples: &[u16]) -> u32 {
        let colour = match *samples {
            // What lies under full transparency cannot be seen, and editors do not keep it.
            [_, 0] | [_, _, _, 0] => [0; 4],
            [red, green, blue, alpha] => [red, green, blue, alpha],
            [red, green, blue] => [red, green, blue, u16::MAX],
            [grey, alpha] => [grey, grey, grey, alpha],
            _ => [samples[0], samples[0], samples[0], u16::MAX],
        };
        let is_opaque = colour[3] == u16::MAX;
        if is_opaque && colour.iter().all(|sample| sample % 0x101 == 0) {
            return u32::from_be_bytes([0, colour[0] as u8, colour[1] as u8, colour[2] as u8]);
        }
        let next = self.0.len() as u32 | if is_opaque { NUMBERED } else { SEE_THROUGH };
        *self.0.entry(colour).or_insert(next)
    }

    /// Makes room for `more` colours.
    fn reserve(&mut self, more: usize, cells: &Cells<'_>) -> Result<(), Error> {
        // A table that grows is held beside the old one.
        let factor = if self.0.len() + more > self.0.capacity() { 3 } else { 1 };
        let bytes = factor * self.0.allocation_size() as u64;
        cells.budget.check(bytes + size_of_val(&cells.values[..]) as u64)?;
        self.0.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes })
    }
}

/// Reads the cells, and returns the width.
pub(super) fn read(
    file: impl BufRead,
    palette: &mut Palette,
    cells: &mut Cells<'_>,
) -> Result<usize, InputError> {
    let mut decoder = Decoder::new(Unseekable(file));
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) =
        decoder.read_header_info().map_err(|error| undecodable(cells, error))?.size();
    let len = u64::from(width) * u64::from(height);
    cells.admit(len)?;
    // A small file can hold a vast flat picture, and the system would end the process without a word.
    let bytes = len * MIN_BYTES_PER_CELL;
    if len > SMALL_PICTURE && available_memory().is_some_and(|available| bytes > available) {
        return Err(
            cells.invalid(format!("{width} × {height} pixels need more memory than is available"))
        );
    }
    let (width, height) = (width as usize, height as usize);

    let mut reader = decoder.read_info().map_err(|error| undecodable(cells, error))?;
    if has_broken_palette(reader.info()) {
        return Err(damaged(cells, "its palette is not a list of up to 256 colours"));
    }
    let (colour_type, depth) = reader.output_color_type();
    let (channels, sample_len) =
        (colour_type.samples(), if depth == BitDepth::Sixteen { 2 } else { 1 });
    while let Some(row) = reader.next_row().map_err(|error| undecodable(cells, error))? {
        for pixels in row.data().chunks(1024 * channels * sample_len) {
            let pixels = pixels.chunks_exact(channels * sample_len);
            cells.reserve(pixels.len())?;
            palette.reserve(pixels.len(), cells)?;
            cells.values.extend(pixels.map(|pixel| {
                let mut samples = [0; 4];
                for (sample, bytes) in samples.iter_mut().zip(pixel.chunks_exact(sample_len)) {
                    // Repeating a lone byte scales it to 16 bits.
                    *sample = u16::from_be_bytes([bytes[0], bytes[sample_len - 1]]);
                }
                palette.cell(&samples[..channels])
            }));
        }
    }
    if cells.values.len() != width * height {
        return Err(damaged(cells, "its pixels do not fill it"));
    }
    if reader.info().interlaced {
        deinterlace(cells, width, height)?;
    }
    Ok(width)
}

/// The decoder trusts a palette's length.
fn has_broken_palette(info: &Info<'_>) -> bool {
    let len = info.palette.as_ref().map_or(0, |palette| palette.len());
    info.color_type == ColorType::Indexed && (len == 0 || !len.is_multiple_of(3) || len > 3 * 256)
}

fn deinterlace(cells: &mut Cells<'_>, width: usize, height: usize) -> Result<(), InputError> {
    let by_pass: Vec<u32> = core::mem::take(&mut cells.values);
    cells.reserve(by_pass.len())?;
    cells.values.resize(by_pass.len(), 0);
    let places = ADAM7.into_iter().flat_map(|[left, top, across, down]| {
        let columns =
            move |row| (left..width).step_by(across).map(move |column| row * width + column);
        (top..height).step_by(down).flat_map(columns)
    });
    places.zip(by_pass).for_each(|(place, cell)| cells.values[place] = cell);
    Ok(())
}

fn undecodable(cells: &Cells<'_>, error: DecodingError) -> InputError {
    match error {
        DecodingError::IoError(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => {
            cells.unreadable(cause)
        }
        DecodingError::LimitsExceeded => {
            cells.invalid("a row or a chunk of the PNG is past the limit of 64 MiB".into())
        }
        _ => damaged(cells, error),
    }
}

fn damaged(cells: &Cells<'_>, problem: impl Display) -> InputError {
    cells.invalid(format!("damaged PNG: {problem}"))
}

/// The decoder asks for a file that can seek, which a pipe cannot, but reads it straight through.
struct Unseekable<R>(R);

impl<R: Read> Read for Unseekable<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: BufRead> BufRead for Unseekable<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, len: usize) {
        self.0.consume(len);
    }
}

impl<R> Seek for Unseekable<R> {
    fn seek(&mut self, _: SeekFrom) -> io::Result<u64> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
