//! Turning a finished table into a compact one, without holding both in full.
//!
//! The keys change, so entries leave their columns and cannot be rehashed in place. They move in a
//! few rounds instead, last nodes first: the new table grows by what the old one has shrunk.

use alloc::vec::Vec;
use core::ops::Range;

use super::echoes::Echoes;
use super::geometry::{COLUMNS, Key};
use super::rehash::Column;
use super::wide::{Block, NARROW_LIMIT};
use super::{ArcTable, Demand, Label};
use crate::Error;
use crate::bits::{Crew, Instructions, low_mask};
use crate::budget::Budget;
use crate::ids::Node;
use crate::tables::Target;

/// The two tables together are at most this share larger than the old one was.
const SPARE_SHARE: u64 = 6;
/// A round moves whole slices, of which there are at most so many.
const SLICES: usize = 128;
/// How many steps ahead buckets are fetched.
const LOOKAHEAD: usize = 16;

/// Some steps, and what the new table holds once they and all later ones have moved.
struct Slice {
    steps: Range<usize>,
    runs: usize,
    entries: usize,
}

/// The entries under a node's own key, as a compact table has them.
#[derive(Clone, Copy, Default)]
struct Listing {
    entries: [(Label, u64); NARROW_LIMIT],
    /// Past the array's length if they are not all in it, which no other node echoes.
    len: usize,
}

impl Listing {
    #[inline(always)]
    fn equals(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.entries.get(..self.len), other.entries.get(..other.len));
        ours.zip(theirs).is_some_and(|(ours, theirs)| {
            ours.len() == theirs.len() && ours.iter().all(|entry| theirs.contains(entry))
        })
    }
}

impl ArcTable {
    /// The most bytes that [`compact`](Self::compact) takes besides a table of `bytes`.
    pub(crate) fn compacting_bytes(bytes: u64, steps: usize) -> u64 {
        bytes / SPARE_SHARE + Column::max_bytes(bytes) + Echoes::byte_len(steps) as u64 + (32 << 10)
    }

    /// Makes the table of a finished tree of `steps` compact. `budget` is for the table alone.
    /// After a failure the table is of no further use.
    pub(crate) fn compact(
        &mut self,
        steps: usize,
        cpu: Instructions,
        budget: Budget<'_>,
    ) -> Result<(), Error> {
        if self.is_compact() {
            return Ok(());
        }
        budget.check(self.bytes() + Echoes::byte_len(steps) as u64)?;
        self.make_owned()?;
        let mut echoes = Echoes::new(steps)?;
        let slices = cpu.run(
            #[inline(always)]
            || self.find_echoes(steps, &mut echoes, budget),
        )?;
        let budget = budget.less(echoes.memory_usage())?;
        let (ceiling, contents) = (self.bytes() + self.bytes() / SPARE_SHARE, self.contents(steps));
        let demand = |slice: &Slice| {
            Demand { nodes: slice.runs, entries: slice.entries, ..contents }.tight()
        };
        let resize = |table: &mut Self, demand: &Demand, other: &Self| {
            budget.check(other.bytes() + table.resizing_bytes(demand))?;
            table.resize_with(demand, cpu, &mut Crew::new(1), budget)
        };

        let (mut compact, mut slices) = (Self::default(), &slices[..]);
        while let Some(first) = slices.first() {
            let room = ceiling.saturating_sub(self.bytes()).max(demand(first).bytes());
            let round;
            (round, slices) =
                slices.split_at(slices.partition_point(|s| demand(s).bytes() <= room));
            let last = round.last().unwrap_or(first);
            resize(&mut compact, &demand(last), self)?;
            compact.cells.used = self.cells.used;
            let moved = cpu.run(
                #[inline(always)]
                || self.move_to(&mut compact, last.steps.start..first.steps.end, &echoes, budget),
            )?;
            if !slices.is_empty() {
                let entries = self.len.saturating_sub(moved);
                resize(self, &Demand { nodes: last.steps.start, entries, ..contents }, &compact)?;
            }
        }
        compact.echoes = Some(echoes);
        compact.shrink_to_fit();
        *self = compact;
        Ok(())
    }

    /// A demand with the fields and the cells of this table.
    fn contents(&self, steps: usize) -> Demand {
        let geometry = self.buckets.geometry;
        Demand {
            nodes: steps,
            entries: self.len,
            cells: self.cells.used,
            max_label: geometry.max_label(),
            max_value: low_mask(geometry.value_bits),
            max_slots: geometry.slots,
        }
    }

    /// What a compact table stores for `value`. The inverse of [`resolve`](Self::resolve).
    #[inline(always)]
    fn relative(&self, node: Node, value: u64) -> u64 {
        value.wrapping_sub(Target::leaf(node.step()).0) & self.buckets.value_mask()
    }

    /// Sets the flags, and cuts the steps into slices, last first.
    #[inline(always)]
    fn find_echoes(
        &self,
        steps: usize,
        echoes: &mut Echoes,
        budget: Budget<'_>,
    ) -> Result<Vec<Slice>, Error> {
        let slice_len = steps.div_ceil(SLICES).max(1).next_multiple_of(COLUMNS);
        let (mut slices, mut runs, mut entries) = (Vec::new(), 0, 0);
        let mut listings = [Listing::default(); 2];
        for start in (0..steps).step_by(slice_len).rev() {
            let slice = start..steps.min(start + slice_len);
            for step in slice.clone().rev() {
                budget.poll(step)?;
                self.prefetch_node(Node::new(step.saturating_sub(LOOKAHEAD)));
                let (node, listing) = (Node::new(step), &mut listings[step % 2]);
                let (mut count, mut is_wide) = (0, false);
                for entry in self.refs(self.home(node)) {
                    let (label, value) = (self.label(entry), self.value(entry));
                    listing.entries[count % NARROW_LIMIT] = (label, self.relative(node, value));
                    (count, is_wide) = (count + 1, is_wide | (label == Label::WIDE));
                }
                listing.len = if is_wide { usize::MAX } else { count };
                if is_wide {
                    count += self.entries(node).count();
                }
                let is_new = runs == 0 || !listings[0].equals(&listings[1]);
                let ends_run = is_new && runs > 0;
                runs += usize::from(is_new);
                entries += usize::from(is_new) * count;
                echoes.set(node, runs - 1, ends_run);
            }
            slices.push(Slice { steps: slice, runs, entries });
        }
        Ok(slices)
    }

    /// Copies the entries of each run that ends within `steps`. Cells are emptied, and keep their
    /// numbers. Returns the entries that are still under the keys of `steps`.
    #[inline(always)]
    fn move_to(
        &mut self,
        compact: &mut Self,
        steps: Range<usize>,
        echoes: &Echoes,
        budget: Budget<'_>,
    ) -> Result<usize, Error> {
        let mut passed = 0;
        let mut later_run = (compact.len > 0).then(|| echoes.run(Node::new(steps.end)));
        for step in steps.rev() {
            budget.poll(step)?;
            let (node, run) = (Node::new(step), echoes.run(Node::new(step)));
            self.prefetch_node(Node::new(step.saturating_sub(LOOKAHEAD)));
            if later_run.replace(run) == Some(run) {
                passed += self.count(self.home(node));
                continue;
            }
            compact.prefetch_both(compact.buckets.home(Key::new(run + LOOKAHEAD, 0)));
            let (home, mut cells) = (compact.buckets.home(Key::new(run, 0)), 0..0);
            for entry in self.refs(self.home(node)) {
                let (label, mut value) = (self.label(entry), self.value(entry));
                if label == Label::WIDE {
                    cells = Block(value).cells();
                } else {
                    value = self.relative(node, value);
                }
                compact.insert_at(home, label, value);
                passed += 1;
            }
            for cell in cells.start..cells.end.min(self.cells.used) {
                while let Some(entry) = self.refs(self.cell_home(cell)).next() {
                    let value = self.relative(node, self.value(entry));
                    compact.insert_at(compact.cell_home(cell), self.label(entry), value);
                    self.remove(entry);
                }
            }
        }
        Ok(passed)
    }
}
