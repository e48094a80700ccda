//! Which steps share their entries in a compact table.
//!
//! Along a repeat, node `k + 1` mostly *echoes* node `k`: it has the same labels, and each leads one
//! step further on. Values that are stored less the node's own leaf are then equal, so a whole run
//! of echoes needs one key. Runs are numbered from the end of the text.

use crate::Error;
use crate::bits::{Bytes, low_mask};
use crate::ids::Node;
use crate::storage::{Malformed, PartsReader, PartsWriter};

/// A block has a flag for each of this many steps and, above them, the flags in all later blocks.
const BLOCK_STEPS: usize = 92;
const BLOCK_BYTES: usize = 16;
const COUNT_SHIFT: u32 = BLOCK_STEPS as u32 - u64::BITS;

/// A flag for each step that the next one does not echo.
#[derive(Clone, Debug)]
pub(super) struct Echoes(Bytes);

impl Echoes {
    pub(super) fn byte_len(steps: usize) -> usize {
        steps.div_ceil(BLOCK_STEPS) * BLOCK_BYTES
    }

    /// One run of all `steps`.
    pub(super) fn new(steps: usize) -> Result<Self, Error> {
        Ok(Self(Bytes::exact(Self::byte_len(steps))?))
    }

    /// Puts `node` in `run`, which is that of the next step or one more. Nodes come last first.
    #[inline(always)]
    pub(super) fn set(&mut self, node: Node, run: usize, ends_run: bool) {
        let (offset, index) = Self::place(node);
        if index == BLOCK_STEPS - 1 {
            self.0.set_word(offset + 8, (run as u64 - u64::from(ends_run)) << COUNT_SHIFT);
        }
        let offset = offset + index / 64 * 8;
        self.0.set_word(offset, self.0.word(offset) | u64::from(ends_run) << (index % 64));
    }

    #[inline(always)]
    fn place(node: Node) -> (usize, usize) {
        (node.step() / BLOCK_STEPS * BLOCK_BYTES, node.step() % BLOCK_STEPS)
    }

    /// The number of runs after that of `node`.
    #[inline(always)]
    pub(super) fn run(&self, node: Node) -> usize {
        let (offset, index) = Self::place(node);
        let (low, high) = (self.0.word(offset), self.0.word(offset + 8));
        let flags = u128::from(high & low_mask(COUNT_SHIFT)) << 64 | u128::from(low);
        (high >> COUNT_SHIFT) as usize + (flags >> index).count_ones() as usize
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, node: Node) {
        self.0.prefetch(Self::place(node).0);
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.0.memory_usage()
    }

    pub(super) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.blob(&self.0, self.0.len());
    }

    pub(super) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        parts.blob("echoes", Self::byte_len(steps)).map(Self)
    }
}
