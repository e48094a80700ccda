//! Giancarlo's suffix tree for two-dimensional arrays.

mod cells;
#[cfg(feature = "input")]
mod files;
mod rectangles;
mod squares;
mod verify;

use alloc::{sync::Arc, vec, vec::Vec};
use core::iter::FusedIterator;

use super::random::Random;
use super::trie::MAX_STRINGS;
use super::{ArcStore, QuasiError, QuasiTrie, Work};
use crate::bits::Bytes;
use crate::budget::Budget;
use crate::{Error, MemoryUsage, Symbol};
use rectangles::Tiles;
use squares::{FINGERPRINT_BITS, Fingerprinter, Squares, Sums};

pub use cells::{Grid, Position};
#[cfg(feature = "input")]
pub use files::GridReader;

/// An index of a [`Grid`], which finds any rectangle in it.
///
/// The tree is built on fingerprints, but its answers are exact: it is checked against the cells
/// when it is finished, and so is each match of a pattern. In the costs, `m` is the number of
/// cells in the pattern and `occ` its number of occurrences. A pattern that is not square is
/// cut into `k` squares, the rarest of which occurs `c` times.
///
/// # Example
/// ```
/// use mccreight::quasi::{Grid, GridTree, Position};
///
/// let tree = GridTree::new(Grid::from_rows([b"abab", b"baba", b"abab"])?)?;
/// let pattern = Grid::from_rows([b"aba", b"bab"])?;
/// let places: Vec<Position> = tree.locate(&pattern).collect();
/// assert_eq!(places, [Position::new(0, 0), Position::new(1, 1)]);
/// # Ok::<(), mccreight::quasi::QuasiError>(())
/// ```
#[derive(Clone, Debug)]
pub struct GridTree<S = u8> {
    trie: QuasiTrie<Squares<S>>,
}

impl<S: Symbol> GridTree<S> {
    /// Indexes `grid` in expected time linear in its cells.
    ///
    /// # Errors
    /// [`QuasiError::Tree`] for more than 2^30 cells, or if memory runs out.
    pub fn new(grid: Grid<S>) -> Result<Self, QuasiError> {
        Self::with_store(grid, ArcStore::default())
    }

    /// Indexes `grid` with the arcs in `store`.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn with_store(grid: Grid<S>, store: ArcStore) -> Result<Self, QuasiError> {
        Self::with_fingerprint_bits(grid, store, FINGERPRINT_BITS)
    }

    /// For tests, and not stable: starts with fingerprints so short that they collide. Each attempt
    /// that fails adds a bit.
    #[doc(hidden)]
    pub fn with_fingerprint_bits(
        grid: Grid<S>,
        store: ArcStore,
        bits: u32,
    ) -> Result<Self, QuasiError> {
        Self::build(grid, store, bits, Budget::UNLIMITED)
    }

    fn build(
        grid: Grid<S>,
        store: ArcStore,
        mut bits: u32,
        budget: Budget<'_>,
    ) -> Result<Self, QuasiError> {
        let len = grid.cells().len();
        QuasiError::check_len(len, MAX_STRINGS)?;
        let sums = Bytes::max_usage(len.saturating_mul(Sums::BYTES_PER_CELL));
        let budget =
            budget.less(sums)?.less(len.saturating_mul(size_of::<S>() + size_of::<u16>()))?;
        let (grid, mut random) = (Arc::new(grid), Random::new(0));
        loop {
            let sums = Sums::new(&grid, Fingerprinter::new(&mut random, bits))?;
            // The limit on cells keeps the side of a square within 2^15.
            let mut shared = Vec::<u16>::new();
            shared
                .try_reserve_exact(len)
                .map_err(|_| Error::OutOfMemory { bytes: 2 * len as u64 })?;
            shared.resize(len, 0);
            let squares = Squares { grid: Arc::clone(&grid), sums };
            match QuasiTrie::build(squares, store, budget, |rank, side| shared[rank] = side as u16)
            {
                Ok(trie) if verify::is_exact(&trie, &shared) => return Ok(Self { trie }),
                // Two different Ls had one fingerprint, so draw another function.
                Ok(_) | Err(QuasiError::BrokenCollection { .. }) => bits = bits.saturating_add(1),
                Err(error) => return Err(error),
            }
        }
    }

    /// The grid that is indexed.
    pub fn grid(&self) -> &Grid<S> {
        &self.trie.collection().grid
    }

    /// Whether `pattern` occurs. `O(m)` for a square, and otherwise as [`count`](Self::count).
    pub fn contains(&self, pattern: &Grid<S>) -> bool {
        Tiles::new(&self.trie, pattern).is_some_and(|tiles| tiles.any())
    }

    /// How often `pattern` occurs. `O(m)` for a square. Any other shape adds the sorting of `c`
    /// candidates and `O(c k)` tests, but never more than a few for each cell of the grid.
    pub fn count(&self, pattern: &Grid<S>) -> usize {
        Tiles::new(&self.trie, pattern).map_or(0, |tiles| tiles.count())
    }

    /// The top left cell of every occurrence of `pattern`, by row and then by column. The cost of
    /// [`count`](Self::count), plus `O(occ log occ)`, is paid before the first.
    pub fn locate(&self, pattern: &Grid<S>) -> Positions {
        let mut cells = Vec::new();
        if let Some(tiles) = Tiles::new(&self.trie, pattern) {
            cells.extend(tiles.matches().map(|corner| self.grid().index(corner) as u32));
        }
        cells.sort_unstable();
        Positions { cells: cells.into_iter(), width: self.grid().width() }
    }

    /// The nodes and steps that the build took.
    pub fn work(&self) -> Work {
        self.trie.work()
    }

    /// The bytes that the tree holds, its grid included.
    pub fn memory_usage(&self) -> MemoryUsage {
        let cells = ("cells", size_of_val(self.grid().cells()));
        let sums = ("fingerprints", self.trie.collection().sums.bytes());
        MemoryUsage::new(self.trie.memory_usage().parts().chain([cells, sums]))
    }
}

/// The iterator of [`GridTree::locate`].
#[derive(Clone, Debug)]
pub struct Positions {
    cells: vec::IntoIter<u32>,
    width: usize,
}

impl Iterator for Positions {
    type Item = Position;

    fn next(&mut self) -> Option<Position> {
        let cell = self.cells.next()? as usize;
        Some(Position::new(cell / self.width, cell % self.width))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.cells.size_hint()
    }
}

impl ExactSizeIterator for Positions {}
impl FusedIterator for Positions {}
