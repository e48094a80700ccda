//! The jump table of a small alphabet. A string is a number in base `radix`, and its entry is the
//! node with that path, or zero.

use alloc::collections::VecDeque;
use alloc::vec;

use super::Jump;
use crate::Error;
use crate::bits::{PackedVec, bit_width};
use crate::ids::Node;
use crate::tables::{Kind, Tables, Target};

/// The buckets that are being fetched at one time.
const IN_FLIGHT: usize = 8;

impl Jump {
    pub(super) fn dense(tree: &Tables, bits: u64) -> Result<Self, Error> {
        let (arcs, steps) = (&tree.arcs, tree.steps_done());
        let (radix, width) = (tree.text.alphabet.len() as u64, bit_width(steps as u64).max(1));
        let Some(prefix_len @ 2..) = (bits / u64::from(width)).checked_ilog(radix) else {
            return Ok(Self::default());
        };
        let mut entries = PackedVec::zeroed(width, radix.pow(prefix_len) as usize)?;
        let (mut backlog, mut in_flight) = (vec![(Node::ROOT, 0, 0)], VecDeque::new());
        loop {
            while in_flight.len() < IN_FLIGHT
                && let Some(next @ (node, ..)) = backlog.pop()
            {
                arcs.prefetch_both(arcs.home(node));
                in_flight.push_back(next);
            }
            let Some((node, prefix, len)) = in_flight.pop_front() else { break };
            for (label, value) in arcs.entries(node) {
                let target = Target(value);
                let Some(code) = label.code().filter(|_| target.kind() == Kind::Near) else {
                    continue;
                };
                let string = prefix * radix + code;
                if len + 1 == prefix_len {
                    entries.set(string as usize, target.step() as u64);
                } else {
                    backlog.push((target.internal(), string, len + 1));
                }
            }
        }
        Ok(Self { entries, prefix_len: prefix_len as usize, radix, steps })
    }

    #[inline(always)]
    pub(super) fn find_dense(&self, codes: impl Iterator<Item = Option<u64>>) -> Option<usize> {
        let entry = codes.take(self.prefix_len).try_fold(0, |string, code| {
            code.filter(|&code| code < self.radix).map(|code| string * self.radix + code)
        })?;
        self.entries.prefetch(entry as usize);
        Some(entry as usize)
    }

    /// The node of a [dense](super::Lookup::Dense) entry, with its depth.
    #[inline(always)]
    pub(crate) fn dense_landing(&self, entry: usize) -> Option<(Node, usize)> {
        let node = self.entries.get(entry) as usize;
        (node != 0).then_some((Node::new(node), self.prefix_len))
    }
}
