//! How many suffixes the kernel takes at a time, and how it deals them out.

/// The sizes of a batch.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Batching {
    pub(crate) runs: usize,
    /// The runs that are searched at one time. The processor drops prefetches if there are more.
    pub(crate) cursors: usize,
    /// Suffixes to a run. Each run starts at the top, so short runs waste work.
    pub(crate) run: usize,
    /// The turns that a cursor gets for each suffix, or periodic text would take quadratic time.
    pub(crate) turns: usize,
    /// The most symbols that one turn compares.
    pub(crate) symbols_per_turn: usize,
}

/// A batch is at most this share of the tree, but its runs are at least this long.
const TREE_SHARE: usize = 32;
const MIN_RUN: usize = 4;

impl Batching {
    pub(crate) const TUNED: Self =
        Self { runs: 96, cursors: 48, run: 80, turns: 10, symbols_per_turn: 512 };

    /// The sizes for building on after `steps` steps. A batch stays a small share of the tree, or its
    /// steps would spoil each other's hints.
    pub(crate) fn after(self, steps: usize) -> Self {
        let run = (steps / TREE_SHARE / self.runs + 1).next_power_of_two() / 2;
        Self { run: run.max(MIN_RUN).min(self.run), ..self }
    }

    /// The suffixes in a whole batch.
    pub(crate) fn len(self) -> usize {
        self.runs * self.run
    }
}
