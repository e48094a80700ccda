//! The number of leaves below each node, in about five bits per step.
//!
//! Most nodes have a handful of leaves, so each step has a four-bit code, and a count that does
//! not fit is stored apart. Along a repeat, node `k + 1` has the leaves of node `k` or, if the
//! repeat is periodic, one more for each run; two codes say so, which keeps such text small too.

use alloc::vec::Vec;

use crate::bits::{Bytes, MAX_FIELD_BITS, PackedVec, bit_width, low_mask, padded_len};
use crate::budget::Budget;
use crate::ids::Node;
use crate::search::fold::{self, Fold, fold};
use crate::storage::{Malformed, PartsReader, PartsWriter};
use crate::tables::Tables;
use crate::{Error, NodeId};

/// A cache line is a header and the codes of this many steps.
const LINE_STEPS: usize = 112;
const LINE_BYTES: usize = 64;
const WORD_STEPS: usize = 16;
/// A header is the bit offset of the line's stored counts, the line's *slope*, and their width.
const OFFSET_BITS: u32 = 44;
const SLOPE_BITS: u32 = 12;
const WIDTH_SHIFT: u32 = OFFSET_BITS + SLOPE_BITS;

/// A code below [`SAME`] is the count less this.
const MIN_COUNT: usize = 2;
/// The count of the step before, which is in the same line and large too.
const SAME: u64 = 13;
/// That count plus the slope.
const NEXT: u64 = 14;
const STORED: u64 = 15;

/// What the walk takes in a tree a few thousand levels high.
const WALK_BYTES: u64 = 1 << 18;

#[derive(Clone, Debug)]
pub(crate) struct LeafCounts {
    lines: Bytes,
    stored: Bytes,
    steps: usize,
}

/// The offset of the line of `step`, and its index there.
#[inline(always)]
fn line_and_index(step: usize) -> (usize, usize) {
    (step / LINE_STEPS * LINE_BYTES, step % LINE_STEPS)
}

fn lines_len(steps: usize) -> usize {
    steps.div_ceil(LINE_STEPS) * LINE_BYTES
}

/// A bit for each code in `word` that is [`STORED`].
#[inline(always)]
fn stored_flags(word: u64) -> u64 {
    let pairs = word & word >> 2;
    pairs & pairs >> 1 & 0x1111_1111_1111_1111
}

impl LeafCounts {
    pub(crate) fn new(tree: &Tables, budget: Budget<'_>) -> Result<Self, Error> {
        let steps = tree.steps_done();
        let mut budget = budget.less(lines_len(steps))?;
        let lines = Bytes::exact(lines_len(steps))?;
        let table = Self { lines, stored: Bytes::new(), steps };
        let mut counter = Counter { table, large: PackedVec::new(bit_width(2 * steps as u64)) };
        fold(tree, &mut counter, budget)?;

        let Counter { mut table, large } = counter;
        // The large counts in order of node, and then as stored, are each at most half of `large`.
        budget = budget.less(large.memory_usage())?;
        budget.less(Bytes::max_usage(large.memory_usage() / 2))?;
        let in_order = table.put_in_order(large, budget)?;
        table.store_large(&in_order, budget)?;
        Ok(table)
    }

    /// The peak bytes of [`new`](Self::new), if no more than an eighth of the counts are large.
    pub(super) fn peak(steps: u64) -> u64 {
        let large = (steps / 8 * u64::from(bit_width(2 * steps)) / 8) as usize;
        let [pairs, in_order] = [2 * large + large / 4, large].map(Bytes::max_usage);
        lines_len(steps as usize) as u64 + pairs as u64 + in_order as u64 + WALK_BYTES
    }

    #[inline(always)]
    pub(crate) fn prefetch(&self, node: Node) {
        self.lines.prefetch(line_and_index(node.step()).0);
    }

    /// The leaves at or below `node`: one cache miss, or two if they are many.
    #[inline(always)]
    pub(crate) fn get(&self, node: NodeId) -> usize {
        if node.is_leaf() {
            return 1;
        }
        if node == NodeId::ROOT {
            return self.steps;
        }
        let (line, index) = line_and_index(node.index());
        match self.code(line, index) {
            code @ ..SAME => MIN_COUNT + code as usize,
            _ => self.large(line, index),
        }
    }

    #[inline]
    fn large(&self, line: usize, mut index: usize) -> usize {
        let mut slopes = 0;
        while let code @ (SAME | NEXT) = self.code(line, index)
            && index > 0
        {
            (index, slopes) = (index - 1, slopes + code - SAME);
        }
        let header = self.lines.word(line);
        let width = ((header >> WIDTH_SHIFT) as u32).min(MAX_FIELD_BITS);
        let rise = slopes * (header >> OFFSET_BITS & low_mask(SLOPE_BITS));
        let bit = (header & low_mask(OFFSET_BITS)) + self.rank(line, index) * u64::from(width);
        ((self.stored.bits(bit) & low_mask(width)) + rise).min(self.steps as u64) as usize
    }

    #[inline(always)]
    fn codes(&self, line: usize, word: usize) -> u64 {
        self.lines.word(line + 8 + 8 * word)
    }

    #[inline(always)]
    fn code(&self, line: usize, index: usize) -> u64 {
        self.codes(line, index / WORD_STEPS) >> (index % WORD_STEPS * 4) & 15
    }

    #[inline(always)]
    fn set_code(&mut self, line: usize, index: usize, code: u64) {
        let (word, shift) = (index / WORD_STEPS, index % WORD_STEPS * 4);
        let codes = self.codes(line, word) & !(15 << shift) | code << shift;
        self.lines.set_word(line + 8 + 8 * word, codes);
    }

    /// How many of a line's first `index` codes are [`STORED`].
    #[inline(always)]
    fn rank(&self, line: usize, index: usize) -> u64 {
        let flags = |word| stored_flags(self.codes(line, word));
        let whole: u32 = (0..index / WORD_STEPS).map(|word| flags(word).count_ones()).sum();
        let rest = flags(index / WORD_STEPS) & low_mask((index % WORD_STEPS * 4) as u32);
        (whole + rest.count_ones()).into()
    }

    /// The counts of `pairs` in order of node. Headers serve as ranks meanwhile.
    fn put_in_order(&mut self, pairs: PackedVec, budget: Budget<'_>) -> Result<PackedVec, Error> {
        let mut total = 0;
        for line in (0..self.lines.len()).step_by(LINE_BYTES) {
            self.lines.set_word(line, total);
            total += self.rank(line, LINE_STEPS);
        }
        if 2 * total != pairs.len() as u64 {
            return Err(fold::NOT_A_TREE.into());
        }
        let mut in_order = PackedVec::zeroed(pairs.width(), total as usize)?;
        for pair in (0..pairs.len()).step_by(2) {
            budget.poll(pair)?;
            self.prefetch(Node::new(pairs.get(pair + fold::BATCH) as usize));
            let (line, index) = line_and_index(pairs.get(pair) as usize);
            // Only in a damaged tree can a node have been given another code since.
            if self.code(line, index) == STORED {
                let rank = self.lines.word(line) + self.rank(line, index);
                in_order.set(rank as usize, pairs.get(pair + 1));
            }
        }
        Ok(in_order)
    }

    /// Gives each large count its final code, and stores those that need it.
    fn store_large(&mut self, in_order: &PackedVec, budget: Budget<'_>) -> Result<(), Error> {
        let (mut counts, mut bits) = ((0..in_order.len()).map(|rank| in_order.get(rank)), 0);
        let mut large: Vec<(usize, u64)> = Vec::new();
        let (mut rises, mut kept) = (Vec::new(), Vec::new());
        for line in (0..self.lines.len()).step_by(LINE_BYTES) {
            budget.poll(line)?;
            let indexes = (0..LINE_STEPS).filter(|&index| self.code(line, index) == STORED);
            large.clear();
            large.extend(indexes.zip(&mut counts));
            let rise_at = |at: usize| {
                let ((step_before, before), (step, count)) = (large[at.checked_sub(1)?], large[at]);
                count.checked_sub(before).filter(|_| step == step_before + 1)
            };
            // If most rises are equal, the median is that one.
            rises.clear();
            rises.extend((0..large.len()).filter_map(rise_at));
            rises.retain(|rise| (1..1 << SLOPE_BITS).contains(rise));
            rises.sort_unstable();
            let slope = rises.get(rises.len() / 2).copied().unwrap_or(0);
            for (at, &(index, count)) in large.iter().enumerate() {
                match rise_at(at) {
                    Some(0) => self.set_code(line, index, SAME),
                    Some(rise) if rise == slope => self.set_code(line, index, NEXT),
                    _ => kept.push(count),
                }
            }
            let width = bit_width(kept.iter().copied().max().unwrap_or(0));
            let header = bits | slope << OFFSET_BITS | u64::from(width) << WIDTH_SHIFT;
            self.lines.set_word(line, header);
            self.stored.reserve(padded_len(bits + kept.len() as u64 * u64::from(width)))?;
            for count in kept.drain(..) {
                self.stored.set_bits(bits, width, count);
                bits += u64::from(width);
            }
        }
        self.stored.shrink_to(if bits == 0 { 0 } else { padded_len(bits) });
        Ok(())
    }

    pub(super) fn memory_usage(&self) -> usize {
        self.lines.memory_usage() + self.stored.memory_usage()
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.blob(&self.lines, self.lines.len());
        parts.blob(&self.stored, self.stored.len());
    }

    pub(super) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const WHAT: &str = "leaf counts";
        Ok(Self {
            lines: parts.blob(WHAT, lines_len(steps))?,
            stored: parts.any_blob(WHAT)?,
            steps,
        })
    }
}

/// Sums the leaves. Small counts go straight into the table.
struct Counter {
    table: LeafCounts,
    /// Each node with a large count, followed by that count.
    large: PackedVec,
}

impl Fold for Counter {
    #[inline(always)]
    fn empty(&self) -> usize {
        0
    }

    #[inline(always)]
    fn prefetch(&self, node: Node) {
        self.table.prefetch(node);
    }

    #[inline(always)]
    fn leaf(&mut self, _: usize) -> Result<usize, Error> {
        Ok(1)
    }

    #[inline(always)]
    fn merge(&mut self, _: Node, so_far: usize, child: usize) -> Result<usize, Error> {
        Ok(so_far + child)
    }

    #[inline(always)]
    fn finish(&mut self, node: Node, count: usize, budget: &mut Budget<'_>) -> Result<(), Error> {
        if node == Node::ROOT {
            return Ok(());
        }
        let (line, index) = line_and_index(node.step());
        let code = count.saturating_sub(MIN_COUNT) as u64;
        self.table.set_code(line, index, if code < SAME { code } else { STORED });
        if code >= SAME {
            budget.extend(&mut self.large, &[node.step(), count])?;
        }
        Ok(())
    }
}
