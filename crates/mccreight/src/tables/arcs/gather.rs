//! Listing the arcs of several nodes at once.
//!
//! How many arcs a node has cannot be predicted. So all their slots are first put in one list,
//! without a branch, and then read in one loop.

use super::slots::Slot;
use super::{ArcTable, Bucket, Label};
use crate::ids::Node;

/// The most nodes that are listed together.
pub(crate) const GATHERED: usize = 16;
/// So many slots of a node are noted whether it has them or not.
const USUAL_SLOTS: usize = 4;
/// Two buckets have no more slots than a word has bits.
const MAX_SLOTS: usize = u32::BITS as usize;

impl ArcTable {
    /// Calls `visit` for each arc of each of `nodes`, which are at most [`GATHERED`], with its label
    /// and value. `place` gives a node and its home.
    #[inline(always)]
    pub(crate) fn gather<T>(
        &self,
        nodes: &[T],
        place: impl Fn(&T) -> (Node, Bucket),
        mut visit: impl FnMut(&T, Label, u64),
    ) {
        let buckets = &self.buckets;
        // For each slot, its node and its bit among the lanes of both buckets.
        let (mut slots, mut len) = ([(0_u8, 0_u8); GATHERED * USUAL_SLOTS], 0);
        let (mut offsets, mut unusual) = ([[0; 2]; GATHERED], 0_u32);
        for (index, item) in nodes.iter().enumerate().take(GATHERED) {
            let home = place(item).1;
            let second = buckets.other(home);
            let [ours, theirs] = [buckets.of_key(home), buckets.of_key(second)];
            let mut lanes = ours.lanes | theirs.lanes << (MAX_SLOTS / 2);
            let count = lanes.count_ones() as usize;
            let is_unusual = count > USUAL_SLOTS
                || (!self.stash.entries.is_empty()
                    && !self.stash.of_key(buckets.key(home)).is_empty());
            offsets[index] = [ours.offset, theirs.offset];
            for slot in &mut slots[len..][..USUAL_SLOTS] {
                *slot = (index as u8, lanes.trailing_zeros() as u8);
                lanes &= lanes.wrapping_sub(1);
            }
            len += usize::from(!is_unusual) * count;
            unusual |= u32::from(is_unusual) << index;
        }
        for &(index, bit) in &slots[..len] {
            let (index, bit) = (usize::from(index) % GATHERED, usize::from(bit) % MAX_SLOTS);
            let slot = Slot { offset: offsets[index][bit / 16], lane: bit as u32 % 16 };
            let (item, label) = (&nodes[index], buckets.label(slot));
            if label == Label::WIDE {
                unusual |= 1 << index;
            } else {
                visit(item, label, self.resolve(place(item).0, buckets.value(slot)));
            }
        }
        while let Some(item) = nodes.get(unusual.trailing_zeros() as usize) {
            unusual &= unusual - 1;
            for (label, value) in self.entries(place(item).0) {
                visit(item, label, value);
            }
        }
    }
}
