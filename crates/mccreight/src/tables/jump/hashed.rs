//! The jump table of a large alphabet: a cache of nodes at four depths, by hash of their path.
//!
//! A common string occurs twice early on, so its node has a low number. Each entry therefore goes
//! to the first node that asks for it. It holds the node, its level and a few bits of the hash.

use alloc::vec::Vec;

use crate::Error;
use crate::bits::{GOLDEN_RATIO, PackedVec, bit_width, low_mask, mix};
use crate::budget::Budget;
use crate::ids::{Anchor, Node};
use crate::tables::Tables;

const LEVEL_BITS: u32 = 2;
const LEVELS: usize = 1 << LEVEL_BITS;
/// The level and, below it, bits of the hash.
const MARK_BITS: u32 = 8;
const CHECK_BITS: u32 = MARK_BITS - LEVEL_BITS;
/// One level is deeper than the last by the symbols that fit this many bits.
const PREFIX_BITS: u32 = 28;
/// Only this share of the steps is looked at. By then the table is about half full.
const EARLY_SHARE: usize = 4;
/// The steps whose entries and buckets are fetched together.
const PIECE: usize = 256;
const MIN_ENTRIES: u64 = 8;
const BITS_FOR_FOUR_STEPS: u64 = 5;

#[derive(Clone, Debug)]
pub(crate) struct Hashed {
    pub(super) entries: PackedVec,
    /// The depth of the first level.
    pub(super) prefix_len: usize,
}

#[inline(always)]
fn extend_hash(hash: u64, code: u64) -> u64 {
    (hash.rotate_left(5) ^ (code + 1)).wrapping_mul(GOLDEN_RATIO)
}

impl Hashed {
    pub(super) fn new(tree: &Tables, budget: Budget<'_>) -> Result<Option<Self>, Error> {
        let (text, early) = (&tree.text, tree.steps_done() / EARLY_SHARE);
        let width = bit_width(early as u64) + MARK_BITS;
        let len = tree.steps_done() as u64 * BITS_FOR_FOUR_STEPS / 4 / u64::from(width);
        if len < MIN_ENTRIES {
            return Ok(None);
        }
        let prefix_len = (PREFIX_BITS / text.codes.width()).max(1);
        let entries = PackedVec::zeroed(width, len as usize)?;
        let mut jump = Self { entries, prefix_len: prefix_len as usize };
        let levels: [_; LEVELS] = core::array::from_fn(|level| (level + 1) * jump.prefix_len);
        let mut candidates = Vec::with_capacity(PIECE);
        for first in (1..early).step_by(PIECE) {
            budget.go_on()?;
            for step in first..early.min(first + PIECE) {
                let (depth, start) = (tree.depths.get(step), tree.start(step));
                // A leaf that is all head may have an entry, for its chain, without a node.
                if let Some(level) = levels.iter().position(|&level| level == depth)
                    && text.suffix_len(start) > depth
                {
                    let hash =
                        (start..start + depth).map(|at| text.codes.get(at)).fold(0, extend_hash);
                    let (entry, mark) = jump.entry_and_mark(hash, level);
                    jump.entries.prefetch(entry);
                    tree.arcs.prefetch_node(Node::new(step));
                    candidates.push((step, entry, mark));
                }
            }
            for (step, entry, mark) in candidates.drain(..) {
                if jump.entries.get(entry) == 0 && tree.arcs.has_entries(Node::new(step)) {
                    jump.entries.set(entry, (step as u64) << MARK_BITS | mark);
                }
            }
        }
        Ok(Some(jump))
    }

    #[inline(always)]
    fn entry_and_mark(&self, hash: u64, level: usize) -> (usize, u64) {
        let hash = mix(hash);
        let entry = (u128::from(hash) * self.entries.len() as u128) >> 64;
        (entry as usize, (level as u64) << CHECK_BITS | hash >> 16 & low_mask(CHECK_BITS))
    }

    /// Calls `visit` with the entry and mark of each level that the pattern reaches.
    #[inline(always)]
    fn for_each_level(
        &self,
        mut codes: impl Iterator<Item = Option<u64>>,
        mut visit: impl FnMut(usize, u64),
    ) {
        let mut hash = 0;
        for level in 0..LEVELS {
            for _ in 0..self.prefix_len {
                let Some(Some(code)) = codes.next() else { return };
                hash = extend_hash(hash, code);
            }
            let (entry, mark) = self.entry_and_mark(hash, level);
            visit(entry, mark);
        }
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, codes: impl Iterator<Item = Option<u64>>) {
        self.for_each_level(codes, |entry, _| self.entries.prefetch(entry));
    }

    /// The deepest node whose path *probably* starts the pattern that has `codes`.
    #[inline(always)]
    pub(crate) fn land(&self, codes: impl Iterator<Item = Option<u64>>) -> Anchor {
        let mut deepest = 0;
        self.for_each_level(codes, |entry, mark| {
            let value = self.entries.get(entry);
            let fits = value & low_mask(MARK_BITS) == mark;
            deepest = core::hint::select_unpredictable(fits, value, deepest);
        });
        self.decode(deepest)
    }

    pub(super) fn entry(&self, entry: usize) -> Anchor {
        self.decode(self.entries.get(entry))
    }

    #[inline(always)]
    fn decode(&self, value: u64) -> Anchor {
        let (node, level) =
            ((value >> MARK_BITS) as usize, (value >> CHECK_BITS) as usize % LEVELS);
        Anchor {
            node: Node::new(node),
            depth: usize::from(node != 0) * (level + 1) * self.prefix_len,
        }
    }
}
