//! Giancarlo's encoding of squares as strings, with Karp-Rabin fingerprints for symbols.
//!
//! Symbol `k` of a square stands for the L that turns its top left `k × k` into `k + 1 × k + 1`:
//! a piece of a row, a piece of a column, and the cell where they meet.

use alloc::sync::Arc;

use super::{Grid, Position};
use crate::bits::mersenne::{self, PRIME, multiply, reduce};
use crate::bits::{Bytes, low_mask};
use crate::quasi::QuasiSuffixes;
use crate::quasi::random::Random;
use crate::{Error, Symbol};

/// Fingerprints are polynomials modulo the prime `2^61 - 1`.
pub(super) const FINGERPRINT_BITS: u32 = mersenne::BITS;

/// A choice of fingerprint function. A grid and its patterns must share one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fingerprinter {
    base: u64,
    /// Sets the cells of a column apart from those of a row.
    column_factor: u64,
    mask: u64,
}

impl Fingerprinter {
    /// Draws a function, and keeps only `bits` bits of its values.
    pub(super) fn new(random: &mut Random, bits: u32) -> Self {
        let mask = low_mask(bits.min(FINGERPRINT_BITS));
        Self { base: random.next() % PRIME, column_factor: random.next() % PRIME, mask }
    }

    /// What [`Sums::symbol`] gives, in time `O(k)`. A pattern's Ls are read once, so need no sums.
    pub(super) fn symbol<S: Symbol>(&self, grid: &Grid<S>, corner: Position, k: usize) -> u64 {
        let cell = |down, right| grid.cells()[grid.index(corner.shifted(down, right))].to_u32();
        let arms = (0..k).fold(0, |arms, at| {
            let in_column = multiply(cell(at, k).into(), self.column_factor);
            multiply(arms + u64::from(cell(k, at)) + in_column, self.base)
        });
        reduce(u128::from(arms) + u128::from(cell(k, k))) & self.mask
    }
}

/// The prefix sums from which any L of one grid is fingerprinted in constant time.
#[derive(Clone, Debug)]
pub(super) struct Sums {
    pub(super) function: Fingerprinter,
    /// Two words per cell: the fingerprints of all that is left of it, and of all that is above it.
    prefixes: Bytes,
    powers: Bytes,
}

impl Sums {
    pub(super) const BYTES_PER_CELL: usize = 16;

    pub(super) fn new<S: Symbol>(grid: &Grid<S>, function: Fingerprinter) -> Result<Self, Error> {
        let (cells, width) = (grid.cells(), grid.width());
        let side = width.min(grid.height());
        let prefixes = Bytes::zeroed(cells.len().saturating_mul(Self::BYTES_PER_CELL))?;
        let mut sums = Self { function, prefixes, powers: Bytes::zeroed(side * 8)? };
        let mut power = 1;
        for exponent in 0..side {
            sums.powers.set_word(exponent * 8, power);
            power = multiply(power, function.base);
        }
        for (row, symbols) in cells.chunks(width).enumerate() {
            let mut left = 0;
            for (index, symbol) in (row * width..).zip(symbols) {
                let value = u64::from(symbol.to_u32());
                sums.prefixes.set_word(index * 16, left);
                left = multiply(left + value, function.base);
                if index + width < cells.len() {
                    let above = sums.above(index) + multiply(value, function.column_factor);
                    sums.prefixes
                        .set_word((index + width) * 16 + 8, multiply(above, function.base));
                }
            }
        }
        Ok(sums)
    }

    #[inline]
    fn left(&self, index: usize) -> u64 {
        self.prefixes.word(index * 16)
    }

    #[inline]
    fn above(&self, index: usize) -> u64 {
        self.prefixes.word(index * 16 + 8)
    }

    /// Symbol `k` of the square at `corner`, which must be larger than `k`.
    #[inline]
    pub(super) fn symbol<S: Symbol>(&self, grid: &Grid<S>, corner: Position, k: usize) -> u64 {
        let bend = grid.index(corner.shifted(k, k));
        let cell = u64::from(grid.cells()[bend].to_u32());
        if k == 0 {
            return cell & self.function.mask;
        }
        let outside = self.left(bend - k) + self.above(bend - k * grid.width());
        let outside = multiply(outside, self.powers.word(k * 8));
        let whole = self.left(bend) + self.above(bend) + cell;
        reduce((whole + PRIME - outside).into()) & self.function.mask
    }

    pub(super) fn bytes(&self) -> usize {
        self.prefixes.memory_usage() + self.powers.memory_usage()
    }
}

/// The greatest square at each cell, as a multiple quasi-suffix collection.
///
/// Strings are numbered down the diagonals. A diagonal that leaves the right edge goes on from the
/// left one, so that all have the same length and numbering is arithmetic.
#[derive(Clone, Debug)]
pub(super) struct Squares<S> {
    /// Shared between attempts to build.
    pub(super) grid: Arc<Grid<S>>,
    pub(super) sums: Sums,
}

impl<S: Symbol> Squares<S> {
    #[inline]
    pub(super) fn corner(&self, string: usize) -> Position {
        // The limit on strings lets these be the faster, 32-bit divisions.
        let (height, width) = (self.grid.height() as u32, self.grid.width() as u32);
        let (diagonal, row) = (string as u32 / height, string as u32 % height);
        Position::new(row as usize, ((diagonal + row) % width) as usize)
    }

    #[inline]
    pub(super) fn string(&self, corner: Position) -> usize {
        let width = self.grid.width();
        (corner.column + width - corner.row % width) % width * self.grid.height() + corner.row
    }
}

impl<S: Symbol> QuasiSuffixes for Squares<S> {
    fn string_count(&self) -> usize {
        self.grid.cells().len()
    }

    #[inline]
    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        let corner = self.corner(string);
        (offset < self.grid.side_at(corner)).then(|| self.sums.symbol(&self.grid, corner, offset))
    }
}
