//! Changing a table's size or field widths in place, one column at a time.
//!
//! An entry's column never changes, and a column's buckets are at the same offsets whatever the
//! number of rows. So the buffer is extended at its end, and each column is rehashed through a
//! scratch copy: the peak is the larger table plus 1/32.

use super::buckets::Buckets;
use super::geometry::{COLUMNS, Geometry, MAX_ROWS, QUOTIENTS, TIGHT_LOAD};
use super::rehash::Column;
use super::{ArcTable, Label, ROW_BYTES};
use crate::Error;
use crate::bits::{Bytes, Crew, Instructions};
use crate::budget::Budget;

/// The bytes of new pages that a thread touches at a time.
const TOUCH_SHARE: usize = 4 << 20;

/// What a table must have room for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    /// Node numbers are below this.
    pub(crate) nodes: usize,
    pub(crate) entries: usize,
    /// Cells for wide nodes; see [`ArcTable::cells_needed`].
    pub(crate) cells: usize,
    pub(crate) max_label: Label,
    pub(crate) max_value: u64,
    /// Tests use small buckets to make small inputs overflow.
    pub(crate) max_slots: u32,
}

impl Demand {
    fn fields(&self) -> Geometry {
        let fields = Geometry::for_fields(self.max_value.max(self.cells as u64), self.max_label.0);
        Geometry { slots: fields.slots.min(self.max_slots), ..fields }
    }

    /// The rows of keys that nodes and cells take.
    fn key_rows(&self) -> (usize, usize) {
        let cells = if self.fields().high_bits == 0 { 0 } else { self.cells };
        (self.nodes.div_ceil(COLUMNS), cells.div_ceil(COLUMNS))
    }

    fn geometry(&self) -> Geometry {
        let (fields, (node_rows, cell_rows)) = (self.fields(), self.key_rows());
        // Spare keys let a few more documents in without a resize.
        let key_rows = (node_rows + cell_rows) + (node_rows + cell_rows) / 64;
        let rows = fields.rows_for(self.entries).max(key_rows.div_ceil(QUOTIENTS)).max(1);
        Geometry { rows, ..fields }
    }

    /// The same, for a table that will take no more.
    pub(super) fn tight(self) -> Self {
        Self {
            entries: (self.entries as u64 * self.fields().planned_load()).div_ceil(TIGHT_LOAD)
                as usize,
            ..self
        }
    }

    /// The size of the table that [`ArcTable::resize`] makes for this demand.
    pub(crate) fn bytes(&self) -> u64 {
        self.geometry().byte_len()
    }
}

impl ArcTable {
    /// The cells in use or asked for. A node that is refused cells still works, but slowly.
    pub(crate) fn cells_needed(&self) -> usize {
        self.cells.used.max(self.cells.wanted)
    }

    /// Whether `demand` can be met without a resize.
    pub(crate) fn meets(&self, demand: &Demand) -> bool {
        let (ours, theirs) = (self.buckets.geometry, demand.fields());
        ours.value_bits >= theirs.value_bits
            && ours.high_bits >= theirs.high_bits
            && ours.holds(demand.entries)
            && self.node_rows * COLUMNS >= demand.nodes
            && (!self.may_widen() || self.cell_capacity() >= demand.cells)
    }

    /// Whether uneven keys have overfilled part of the table. More rows deal them out afresh.
    pub(crate) fn is_congested(&self) -> bool {
        self.stash.entries.len() > 256 + 2 * self.stashed_after_resize + self.len / 4096
    }

    /// About the number of entries that the table was sized for.
    pub(crate) fn planned_entries(&self) -> usize {
        let geometry = self.buckets.geometry;
        geometry.rows * COLUMNS * geometry.slots as usize / 16 * 15
    }

    /// The size of the buckets.
    pub(crate) fn bytes(&self) -> u64 {
        self.buckets.geometry.byte_len()
    }

    /// The most that the buckets take while they are resized for `demand`.
    pub(crate) fn resizing_bytes(&self, demand: &Demand) -> u64 {
        let (old, new) = (self.bytes(), demand.bytes());
        old.max(new) + Column::max_bytes(new) + Bytes::copied(old.min(new))
    }

    /// Makes a mapped or borrowed table one that can be written.
    pub(crate) fn make_owned(&mut self) -> Result<(), Error> {
        self.buckets.bytes.resize(self.buckets.bytes.len())
    }

    /// Rehashes into the smallest table that is comfortable for `demand`. Rows of nodes past
    /// it are dropped, and it must cover all else that the table holds. On failure nothing changes.
    pub(crate) fn resize(&mut self, demand: &Demand, cpu: Instructions) -> Result<(), Error> {
        self.resize_with(demand, cpu, &mut Crew::new(1), Budget::UNLIMITED)
    }

    /// [`resize`](Self::resize) with the help of `crew`. If it is cancelled, the table is of no
    /// further use.
    pub(crate) fn resize_with(
        &mut self,
        demand: &Demand,
        cpu: Instructions,
        crew: &mut Crew,
        budget: Budget<'_>,
    ) -> Result<(), Error> {
        let geometry = demand.geometry();
        let too_large = Error::OutOfMemory { bytes: geometry.byte_len() };
        let len = usize::try_from(geometry.byte_len()).ok().filter(|_| geometry.rows <= MAX_ROWS);
        let len = len.ok_or(too_large)?;
        let (kept_rows, cell_rows) = demand.key_rows();
        let spare_rows = geometry.rows * QUOTIENTS - kept_rows - cell_rows;
        let node_rows = kept_rows + if cell_rows == 0 { spare_rows } else { spare_rows / 2 };

        let scratch = (self.len > 0).then(|| Column::new(geometry)).transpose()?;
        let old_len = self.buckets.bytes.len();
        self.buckets.bytes.resize_exact(len.max(old_len))?;
        // The first touch of a page is slow, and is the one part of this that threads can share.
        for shares in self.buckets.bytes.as_mut_slice()[old_len..].chunks_mut(8 * TOUCH_SHARE) {
            budget.go_on()?;
            crew.for_each(shares.chunks_mut(TOUCH_SHARE), |share| {
                share.iter_mut().step_by(ROW_BYTES).for_each(|byte| *byte = 0)
            });
        }
        if let Some(mut scratch) = scratch {
            cpu.run(
                #[inline(always)]
                || self.rehash(&mut scratch, kept_rows, node_rows, budget),
            )?;
        }
        let mut bytes = core::mem::take(&mut self.buckets.bytes);
        if bytes.len() > len {
            bytes.shrink_to(len);
        }
        self.buckets = Buckets::new(bytes, geometry, ROW_BYTES);
        self.node_rows = node_rows;
        self.stashed_after_resize = self.stash.entries.len();
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::super::geometry::Key;
    use super::*;
    use crate::ids::Node;

    #[test]
    fn a_congested_stash_is_dealt_out_by_a_resize() {
        let (nodes, max_label, max_value) = (20_000, Label(7), 1 << 20);
        let demand = Demand { nodes, entries: 0, cells: 0, max_label, max_value, max_slots: 4 };
        let mut table = ArcTable::default();
        table.resize(&demand, Instructions::BASELINE).unwrap();
        // All in one column, which has room for few of them.
        let crowd = (0..nodes).filter(|&step| Key::new(step, 0).column == 5);
        let arcs = crowd.flat_map(|step| [2, 5].map(|label| (Node::new(step), Label(label))));
        let value = |node: Node, label: Label| 8 * node.step() as u64 + label.0;
        arcs.clone().for_each(|(node, label)| table.insert(node, label, value(node, label)));
        assert!(table.is_congested());

        let mut stashed = table.stash.entries.len();
        for entries in [10_000, 30_000, 400_000] {
            table.resize(&Demand { entries, ..demand }, Instructions::BASELINE).unwrap();
            assert!(table.stash.entries.len() < stashed && !table.is_congested());
            stashed = table.stash.entries.len();
            assert_eq!(table.len(), arcs.clone().count());
            for (node, label) in arcs.clone() {
                assert_eq!(table.get(node, label), Some(value(node, label)));
                assert_eq!((table.entries(node).count(), table.get(node, Label(3))), (2, None));
            }
        }
        assert_eq!(stashed, 0);
    }
}
