//! All that bears on how a tree is built and kept, but not on which tree it is.

use alloc::sync::Arc;
use core::fmt;

use super::Size;
use crate::bits::{Instructions, mix};
use crate::budget::Budget;
use crate::search::Batching;
use crate::side::Selection;
use crate::tables::MAX_STEPS;

/// How the steps of Algorithm M are carried out. Both ways give the same tree, node for node.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Thousands of steps are searched for at once, so that their cache misses overlap.
    #[default]
    Batched,
    /// One step after another, as in the paper. Several times slower on a large text.
    Plain,
}

/// In a tree of fewer steps, even those of a small batch get in each other's way.
pub(super) const MIN_BATCHED_TREE: usize = 1 << 12;

/// Told the steps done and the steps in all.
pub(crate) type Progress = Arc<dyn Fn(usize, usize) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) algorithm: Algorithm,
    pub(crate) threads: usize,
    pub(crate) side: Selection,
    pub(crate) is_compact: bool,
    pub(crate) max_memory: Option<u64>,
    pub(crate) is_cancelled: Option<Arc<dyn Fn() -> bool + Send + Sync>>,
    pub(crate) progress: Option<Progress>,
    pub(crate) tuning: Tuning,
}

impl Plan {
    /// What the work after the last step adds to the peak, erring high.
    pub(crate) fn finishing_bytes(&self, size: Size) -> u64 {
        let compacting = if self.is_compact { size.compacting_bytes() } else { 0 };
        self.side.estimate_peak(size.steps()).max(compacting)
    }

    pub(crate) fn budget(&self) -> Budget<'_> {
        Budget::new(self.max_memory, self.is_cancelled.as_deref().map(|ask| ask as _))
    }
}

impl Default for Plan {
    fn default() -> Self {
        let (algorithm, tuning) = (Algorithm::default(), Tuning::measured());
        Self {
            algorithm,
            threads: 1,
            side: Selection::default(),
            is_compact: false,
            max_memory: None,
            is_cancelled: None,
            progress: None,
            tuning,
        }
    }
}

impl fmt::Debug for Plan {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Plan")
            .field("algorithm", &self.algorithm)
            .field("threads", &self.threads)
            .field("side", &self.side)
            .field("is_compact", &self.is_compact)
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}

/// Sizes and thresholds, which tests shrink so that small inputs take every path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    pub(crate) batching: Batching,
    pub(super) min_batched_tree: usize,
    pub(super) min_batch: usize,
    pub(super) min_unbatched_depth: usize,
    /// A text of more steps has its table sized from a sample.
    pub(super) min_sampled_text: usize,
    pub(super) max_slots: u32,
    /// Values in the arc table are as wide as for a text of at least this many steps.
    pub(super) min_width_steps: usize,
    /// A tree from a file is verified before an append if it has at most this many steps.
    pub(crate) max_verified_steps: usize,
    pub(super) cpu: Instructions,
}

impl Tuning {
    fn measured() -> Self {
        Self {
            batching: Batching::TUNED,
            min_batched_tree: MIN_BATCHED_TREE,
            min_batch: 1 << 8,
            min_unbatched_depth: Batching::TUNED.len(),
            min_sampled_text: 1 << 19,
            max_slots: u32::MAX,
            min_width_steps: 0,
            max_verified_steps: 1 << 15,
            cpu: Instructions::detect(),
        }
    }

    pub(crate) fn stress(seed: u64) -> Self {
        let pick = |salt: u64, choices: u64| ((mix(seed ^ salt << 40) >> 32) % choices) as usize;
        Self {
            batching: Batching {
                runs: 1 + pick(1, 4),
                cursors: 1 + pick(8, 3),
                run: 1 + pick(2, 8),
                turns: [0, 1, 2, 10][pick(3, 4)],
                symbols_per_turn: [1, 2, 100][pick(7, 3)],
            },
            min_batched_tree: 1,
            min_batch: 1,
            min_unbatched_depth: [16, usize::MAX][pick(9, 2)],
            min_sampled_text: 32,
            max_slots: [1, 2, 4, u32::MAX][pick(4, 4)],
            min_width_steps: [0, MAX_STEPS][pick(5, 2)],
            max_verified_steps: 0,
            cpu: [Instructions::BASELINE, Instructions::detect()][pick(6, 2)],
        }
    }
}
