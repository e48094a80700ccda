//! A rectangular array of symbols.

use alloc::vec::Vec;

use crate::Symbol;
use crate::quasi::QuasiError;

/// A cell of a grid, counted from 0 at the top left. Positions order by row, then by column.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Position {
    /// The number of rows above it.
    pub row: usize,
    /// The number of columns to its left.
    pub column: usize,
}

impl Position {
    /// The cell in `row` and `column`.
    #[inline]
    pub const fn new(row: usize, column: usize) -> Self {
        Self { row, column }
    }

    #[inline]
    pub(super) const fn shifted(self, down: usize, right: usize) -> Self {
        Self::new(self.row + down, self.column + right)
    }
}

/// A rectangular array of one or more symbols: a picture, a board or a pattern to find in one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Grid<S = u8> {
    cells: Vec<S>,
    width: usize,
    height: usize,
}

impl<S: Symbol> Grid<S> {
    /// The grid whose rows of `width` cells follow each other in `cells`.
    ///
    /// # Errors
    /// [`QuasiError::EmptyGrid`] if there are no cells or `width` is 0, and
    /// [`QuasiError::RaggedRow`] if the last row is short.
    pub fn new(width: usize, cells: impl Into<Vec<S>>) -> Result<Self, QuasiError> {
        let mut cells = cells.into();
        if width == 0 || cells.is_empty() {
            return Err(QuasiError::EmptyGrid);
        }
        let (height, len) = (cells.len() / width, cells.len() % width);
        if len != 0 {
            return Err(QuasiError::RaggedRow { row: height, len, width });
        }
        cells.shrink_to_fit();
        Ok(Self { cells, width, height })
    }

    /// The grid of these rows, top first.
    ///
    /// # Errors
    /// [`QuasiError::RaggedRow`] for a row that is not as long as the first, and
    /// [`QuasiError::EmptyGrid`] if there are no cells.
    pub fn from_rows(rows: impl IntoIterator<Item: AsRef<[S]>>) -> Result<Self, QuasiError> {
        let (mut cells, mut first_len) = (Vec::new(), None);
        for (row, symbols) in rows.into_iter().enumerate() {
            let len = symbols.as_ref().len();
            let width = *first_len.get_or_insert(len);
            if len != width {
                return Err(QuasiError::RaggedRow { row, len, width });
            }
            cells.extend_from_slice(symbols.as_ref());
        }
        Self::new(first_len.unwrap_or(0), cells)
    }

    /// The number of columns.
    pub fn width(&self) -> usize {
        self.width
    }

    /// The number of rows.
    pub fn height(&self) -> usize {
        self.height
    }

    /// All cells, row by row.
    pub fn cells(&self) -> &[S] {
        &self.cells
    }

    #[inline]
    pub(super) fn index(&self, at: Position) -> usize {
        at.row * self.width + at.column
    }

    /// The side of the greatest square whose top left cell is `corner`.
    #[inline]
    pub(super) fn side_at(&self, corner: Position) -> usize {
        (self.height - corner.row).min(self.width - corner.column)
    }

    /// The rows of the square of `side` at `corner`, which must fit.
    pub(super) fn square(&self, corner: Position, side: usize) -> impl Iterator<Item = &[S]> {
        (0..side).map(move |down| &self.cells[self.index(corner.shifted(down, 0))..][..side])
    }
}
