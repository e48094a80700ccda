//! Nodes with many children.
//!
//! All arcs of a node share two buckets, which is what makes listing them cheap. A node that would
//! crowd those gets a block of `2^j` *cells*: spare keys over which its arcs are spread by label.
//! Its own key then holds a single entry, under [`Label::WIDE`], that names the block.

use alloc::vec::Vec;
use core::ops::Range;

use super::geometry::{COLUMNS, Key, QUOTIENTS};
use super::{ArcTable, Bucket, EntryRef, Label};
use crate::bits::{low_mask, mix};

/// A node is spread when it has this many arcs and gains another.
pub(super) const NARROW_LIMIT: usize = 7;
const FIRST_LEVEL: u32 = 2;

/// An aligned block of cells, as its first cell plus half its length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block(pub(super) u64);

impl Block {
    fn new(first: usize, level: u32) -> Self {
        Self(first as u64 | 1 << (level - 1))
    }

    /// `j`, for a block of `2^j` cells.
    #[inline(always)]
    fn level(self) -> u32 {
        (self.0 | 1 << 40).trailing_zeros() + 1
    }

    #[inline(always)]
    pub(super) fn cells(self) -> Range<usize> {
        let first = self.0 & self.0.wrapping_sub(1);
        first as usize..(first + (1 << self.level())) as usize
    }

    #[inline(always)]
    fn cell(self, label: Label) -> usize {
        self.cells().start + (mix(label.0) >> (64 - self.level())) as usize
    }

    /// The arcs that one cell may have. The fullest of more cells is further above their mean.
    fn cell_limit(self) -> usize {
        6 + self.level() as usize / 2
    }
}

/// Hands out blocks.
#[derive(Clone, Debug, Default)]
pub(super) struct Cells {
    /// No cell from this one on has been handed out.
    pub(super) used: usize,
    /// By level, the first cells of blocks that can be handed out again. Not saved.
    pub(super) free: Vec<Vec<usize>>,
    /// What `used` would be, had there been room for the largest block that was refused.
    pub(super) wanted: usize,
}

impl Cells {
    fn take(&mut self, level: u32, capacity: usize) -> Option<Block> {
        if let Some(first) = self.free.get_mut(level as usize).and_then(Vec::pop) {
            return Some(Block::new(first, level));
        }
        let first = self.used.next_multiple_of(1 << level);
        if first + (1 << level) > capacity {
            self.wanted = self.wanted.max(first + (1 << level));
            return None;
        }
        while self.used < first {
            let gap = Block::new(self.used, self.used.trailing_zeros().max(1));
            self.used = gap.cells().end;
            self.give_back(gap);
        }
        self.used += 1 << level;
        Some(Block::new(first, level))
    }

    fn give_back(&mut self, block: Block) {
        let level = block.level() as usize;
        if self.free.len() <= level {
            self.free.resize(level + 1, Vec::new());
        }
        self.free[level].push(block.cells().start);
    }

    pub(super) fn memory_usage(&self) -> usize {
        let lists = self.free.iter().map(|list| list.capacity() * size_of::<usize>());
        lists.sum::<usize>() + self.free.capacity() * size_of::<Vec<usize>>()
    }
}

impl ArcTable {
    /// Labels that fit the tag are too few to crowd a bucket.
    #[inline(always)]
    pub(crate) fn may_widen(&self) -> bool {
        self.buckets.geometry.high_bits != 0
    }

    pub(super) fn cell_capacity(&self) -> usize {
        let geometry = self.buckets.geometry;
        let keys = (geometry.rows * QUOTIENTS - self.node_rows) * COLUMNS;
        keys.min(usize::try_from(low_mask(geometry.value_bits)).unwrap_or(usize::MAX))
    }

    #[inline(always)]
    pub(super) fn cell_home(&self, cell: usize) -> Bucket {
        self.buckets.home(Key::new(cell, self.node_rows)).in_cell()
    }

    /// The home of the cell of `block` that has `label`.
    #[inline(always)]
    pub(super) fn label_home(&self, block: Block, label: Label) -> Bucket {
        self.cell_home(block.cell(label))
    }

    /// Where a new arc of the node at `home` belongs, after spreading the node if that is due.
    #[inline(always)]
    pub(super) fn home_for_new_arc(&mut self, home: Bucket, label: Label) -> Bucket {
        // Asking as a cell keeps the search from following the very entry that it looks for.
        let Some(marker) = self.find_from(home.in_cell(), Label::WIDE) else {
            let crowded = self.count(home) >= NARROW_LIMIT;
            return crowded.then(|| self.spread(home, label)).flatten().unwrap_or(home);
        };
        let block = Block(self.value(marker));
        let cell = self.label_home(block, label);
        let crowded = self.count(cell) >= block.cell_limit();
        crowded.then(|| self.spread_further(marker, label)).flatten().unwrap_or(cell)
    }

    /// The entries of the key at `home`.
    #[inline(always)]
    pub(super) fn count(&self, home: Bucket) -> usize {
        let at_home = self.buckets.of_key(home).len();
        if !self.buckets.is_closed(home) {
            return at_home;
        }
        let second = self.buckets.other(home);
        let stashed = if self.stash.entries.is_empty() {
            0
        } else {
            self.stash.of_key(self.buckets.key(home)).len()
        };
        at_home + self.buckets.of_key(second).len() + stashed
    }

    #[inline(never)]
    fn spread(&mut self, home: Bucket, label: Label) -> Option<Bucket> {
        let block = self.cells.take(FIRST_LEVEL, self.cell_capacity())?;
        self.move_entries(home, block);
        self.insert_at(home, Label::WIDE, block.0);
        Some(self.label_home(block, label))
    }

    #[inline(never)]
    fn spread_further(&mut self, marker: EntryRef, label: Label) -> Option<Bucket> {
        let old = Block(self.value(marker));
        // Labels chosen to share a cell must not win a node more cells than it has arcs.
        let old_cells = old.cells().start..old.cells().end.min(self.cells.used);
        let arcs: usize = old_cells.clone().map(|cell| self.count(self.cell_home(cell))).sum();
        if arcs < old.cells().len() {
            return None;
        }
        let block = self.cells.take(old.level() + 1, self.cell_capacity())?;
        self.set_value(marker, block.0);
        for cell in old_cells {
            self.move_entries(self.cell_home(cell), block);
        }
        self.cells.give_back(old);
        Some(self.label_home(block, label))
    }

    /// Moves the entries of the key at `home` to `block`, one at a time, because an insertion may
    /// move the others.
    fn move_entries(&mut self, home: Bucket, block: Block) {
        for _ in 0..self.count(home) {
            let Some(entry) = self.refs(home).next() else { break };
            let (label, value) = (self.label(entry), self.value(entry));
            self.remove(entry);
            self.insert_at(self.label_home(block, label), label, value);
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::bits::{Instructions, mix};
    use crate::ids::Node;
    use crate::tables::arcs::{ArcTable, Demand, Label};

    #[test]
    fn labels_that_share_a_cell_win_no_more_cells_than_arcs() {
        let (max_label, max_value) = (Label(1 << 20), 1 << 20);
        let demand =
            Demand { nodes: 64, entries: 100, cells: 1 << 16, max_label, max_value, max_slots: 16 };
        let mut table = ArcTable::default();
        table.resize(&demand, Instructions::BASELINE).unwrap();
        let colliding = (2..).filter(|&label| mix(label) >> 52 == 0).take(50);
        colliding.clone().for_each(|label| table.insert(Node::new(7), Label(label), label));
        assert!(table.cells_needed() <= 4 * 50, "{} cells", table.cells_needed());
        assert!(
            colliding.into_iter().all(|label| table.get(Node::new(7), Label(label)) == Some(label))
        );
    }
}
