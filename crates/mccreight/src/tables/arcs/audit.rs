//! Whether a table from a file keeps the rules that listing and looking up arcs do not show.

use bitvec::bitvec;

use super::geometry::{BUCKET_BYTES, COLUMNS, TAG_LABEL_BITS};
use super::wide::Block;
use super::{ArcTable, Label};
use crate::ids::Node;

impl ArcTable {
    /// Whether the table holds the `arcs` arcs that were found from `nodes` and nothing else, has
    /// keys for `steps` steps and room for `max_label`, and gives no cell to two nodes.
    pub(crate) fn holds_only(
        &self,
        nodes: impl Iterator<Item = Node>,
        arcs: usize,
        steps: usize,
        max_label: Label,
    ) -> bool {
        let mut is_taken = bitvec![0; self.cells.used];
        let mut markers = 0;
        for marker in nodes.filter(|_| self.may_widen()).filter_map(|node| {
            self.refs(self.home(node)).find(|&entry| self.label(entry) == Label::WIDE)
        }) {
            match is_taken.get_mut(Block(self.value(marker)).cells()) {
                Some(cells) if cells.not_any() => cells.fill(true),
                _ => return false,
            }
            markers += 1;
        }
        let buckets = (0..self.buckets.bytes.len()).step_by(BUCKET_BYTES);
        let in_buckets: usize = buckets.map(|offset| self.buckets.used(offset).len()).sum();
        in_buckets + self.stash.entries.len() == self.len
            && arcs + markers == self.len
            && steps <= self.node_rows * COLUMNS
            && max_label.0 >> (TAG_LABEL_BITS + self.buckets.geometry.high_bits) == 0
    }
}
