//! Whether a table from a file keeps the rules that listing and looking up arcs do not show.

use bitvec::bitvec;

use super::geometry::{BUCKET_BYTES, COLUMNS};
use super::wide::Block;
use super::{ArcTable, Label};
use crate::Error;
use crate::budget::Budget;
use crate::ids::Node;

/// How many steps ahead buckets are fetched.
const LOOKAHEAD: usize = 16;

impl ArcTable {
    /// Whether the table holds the `arcs` arcs that were found from the nodes and nothing else, has
    /// keys for `steps` steps and room for `max_label`, and gives no cell to two keys.
    pub(crate) fn holds_only(
        &self,
        arcs: usize,
        steps: usize,
        max_label: Label,
        budget: Budget<'_>,
    ) -> Result<bool, Error> {
        let mut is_taken = bitvec![0; self.cells.used];
        let (mut listed, mut stored, mut last_key) = (0, 0, None);
        for node in (0..steps).map(Node::new) {
            budget.poll(node.step())?;
            self.prefetch_node(Node::new(node.step() + LOOKAHEAD));
            let (key, home) = (self.key_number(node), self.home(node));
            let (mut count, mut markers) = (self.count(home), 0);
            let is_echo = last_key.replace(key) == Some(key);
            if self.may_widen()
                && let Some(marker) = self.refs(home).find(|&at| self.label(at) == Label::WIDE)
            {
                match is_taken.get_mut(Block(self.value(marker)).cells()) {
                    Some(cells) if cells.not_any() => cells.fill(true),
                    _ => return Ok(false),
                }
                (count, markers) = (self.entries(node).count(), 1);
            }
            listed += count;
            stored += usize::from(!is_echo) * (count + markers);
            if key >= self.node_rows * COLUMNS {
                return Ok(false);
            }
        }
        let buckets = (0..self.buckets.bytes.len()).step_by(BUCKET_BYTES);
        let in_buckets: usize = buckets.map(|offset| self.buckets.used(offset).len()).sum();
        Ok(in_buckets + self.stash.entries.len() == self.len
            && (listed, stored) == (arcs, self.len)
            && (steps == 0 || max_label <= self.buckets.geometry.max_label()))
    }
}
