//! Grids from files: text, or a PNG picture.

mod icon;
mod picture;
mod text;

use alloc::{format, string::String, vec::Vec};
use std::io::{self, BufReader, Cursor, Read};

use super::{FINGERPRINT_BITS, Grid, GridTree, Positions};
use crate::Error;
use crate::budget::Budget;
use crate::input::{Decoded, InputError, Options};
use crate::quasi::{ArcStore, MAX_STRINGS, QuasiError};
use picture::Palette;

/// No tree takes less, so a grid can be refused before all of it is read.
const MIN_BYTES_PER_CELL: u64 = 32;

/// Reads grids whose cells can be compared: all from text, or all from PNG pictures.
///
/// In text a row is a line and a cell is a character. In a picture a cell stands for a pixel's
/// colour and opacity, however the file stores them.
///
/// # Example
/// ```
/// use mccreight::input::Options;
/// use mccreight::quasi::{GridReader, Position};
///
/// let mut reader = GridReader::new(Options::new());
/// let pattern = reader.read("pattern.txt", ".é\n".as_bytes())?;
/// let board = reader.read("board.txt", "é.é\r\n.é.\r\n".as_bytes())?;
/// assert!(reader.locate(&pattern, board)?.eq([Position::new(0, 1), Position::new(1, 0)]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct GridReader {
    options: Options,
    max_memory: Option<u64>,
    /// The name of the first file, and whether it is a picture.
    first: Option<(String, bool)>,
    palette: Palette,
}

impl GridReader {
    /// A reader that takes the encoding of text from `options`.
    pub fn new(options: Options) -> Self {
        Self { options, max_memory: None, first: None, palette: Palette::default() }
    }

    /// Sets the most bytes that a grid and its tree may take. Past that, reading or searching stops
    /// with [`Error::OverBudget`].
    #[must_use]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self { max_memory: bytes.into(), ..self }
    }

    /// Reads `file` in linear time. Errors call it `name`.
    ///
    /// # Errors
    /// [`InputError::Read`] if the file is damaged, has no cells or over 2^30, has rows of unequal
    /// length, or is not of the first file's kind. [`InputError::Tree`] for lack of memory.
    pub fn read(&mut self, name: &str, mut file: impl Read) -> Result<Grid<u32>, InputError> {
        let mut cells =
            Cells { name, values: Vec::new(), budget: Budget::new(self.max_memory, None) };
        let mut head = Vec::new();
        let signature = file.by_ref().take(picture::SIGNATURE.len() as u64).read_to_end(&mut head);
        signature.map_err(|cause| cells.unreadable(cause))?;
        let is_picture = head == picture::SIGNATURE;
        let (first, was_picture) = self.first.get_or_insert_with(|| (name.into(), is_picture));
        if is_picture != *was_picture {
            let (picture, other) = if is_picture { (name, &**first) } else { (&**first, name) };
            return Err(cells.invalid(format!("{picture} is a PNG picture, but {other} is not")));
        }
        let file = Cursor::new(head).chain(file);
        let width = if is_picture {
            picture::read(BufReader::new(file), &mut self.palette, &mut cells)?
        } else {
            let text = Decoded::new(file, self.options).map_err(|cause| cells.unreadable(cause))?;
            text::read(text, &mut cells)?
        };
        Grid::new(width, cells.values).map_err(|error| error.in_file(name))
    }

    /// Indexes `grid` and gives the places of `pattern`, as [`GridTree::locate`] does. Both are
    /// from this reader.
    ///
    /// If `grid` is an opaque picture, a pixel of `pattern` that is not opaque matches any. That
    /// costs a comparison of the pattern at each place of its greatest opaque square.
    ///
    /// # Errors
    /// [`QuasiError::Tree`] for lack of memory.
    pub fn locate(self, pattern: &Grid<u32>, grid: Grid<u32>) -> Result<Positions, QuasiError> {
        drop(self.palette);
        let budget = Budget::new(self.max_memory, None).less(size_of_val(pattern.cells()))?;
        let tree = GridTree::build(grid, ArcStore::default(), FINGERPRINT_BITS, budget)?;
        Ok(icon::locate(&tree, pattern).unwrap_or_else(|| tree.locate(pattern)))
    }
}

/// The cells of the file that is being read.
struct Cells<'a> {
    name: &'a str,
    values: Vec<u32>,
    budget: Budget<'a>,
}

impl Cells<'_> {
    /// Refuses `len` cells if their tree is sure not to fit.
    fn admit(&self, len: u64) -> Result<(), InputError> {
        if len > MAX_STRINGS as u64 {
            return Err(self.invalid(format!("past the limit of {MAX_STRINGS} cells")));
        }
        Ok(self.budget.check(len * MIN_BYTES_PER_CELL)?)
    }

    /// Makes room for `more` cells.
    fn reserve(&mut self, more: usize) -> Result<(), InputError> {
        let len = self.values.len() as u64 + more as u64;
        self.admit(len)?;
        Ok(self.values.try_reserve(more).map_err(|_| Error::OutOfMemory { bytes: 4 * len })?)
    }

    fn unreadable(&self, cause: io::Error) -> InputError {
        InputError::read(self.name, cause)
    }

    fn invalid(&self, problem: String) -> InputError {
        self.unreadable(io::Error::new(io::ErrorKind::InvalidData, problem))
    }
}
