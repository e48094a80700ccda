//! A table on the first few symbols of a pattern, which spares a search the top of the tree.

use alloc::vec;

use super::{ArcTable, Kind, Target};
use crate::Error;
use crate::bits::{Malformed, PackedVec, PartsReader, PartsWriter, bit_width};

/// The table may take this many bits for every two steps.
const BITS_FOR_TWO_STEPS: u64 = 3;

/// For each string of `depth` symbols, the node with that path, or zero. It is only a short cut:
/// nodes never go away, so it stays right as the tree grows, and zero just means the long way.
#[derive(Clone, Debug, Default)]
pub(crate) struct Jump {
    nodes: PackedVec,
    depth: usize,
    /// The size that the alphabet had; a string is a number in this base.
    radix: u64,
    /// The steps that the tree had.
    steps: usize,
}

impl Jump {
    pub(crate) fn new(arcs: &ArcTable, steps: usize, radix: u64) -> Result<Self, Error> {
        let width = bit_width(steps as u64).max(1);
        let most_entries = steps as u64 * BITS_FOR_TWO_STEPS / 2 / u64::from(width);
        let depth = most_entries.checked_ilog(radix).filter(|&depth| depth > 1).unwrap_or(0);
        if depth == 0 {
            return Ok(Self { steps, ..Self::default() });
        }
        let mut nodes = PackedVec::zeroed(width, radix.pow(depth) as usize)?;
        let mut open = vec![(0, 0, 0)];
        let mut visits_left = steps;
        while let Some((node, string, len)) = open.pop() {
            for (label, value) in arcs.entries(node).take(visits_left) {
                visits_left -= 1;
                let target = Target(value);
                let Some(code) = label.code().filter(|&code| code < radix) else { continue };
                if target.kind() != Kind::Near || target.step() >= steps {
                    continue;
                }
                if len + 1 == depth {
                    nodes.set((string * radix + code) as usize, target.step() as u64);
                } else {
                    arcs.prefetch_both(arcs.home(target.step()));
                    open.push((target.step(), string * radix + code, len + 1));
                }
            }
        }
        Ok(Self { nodes, depth: depth as usize, radix, steps })
    }

    /// The most bytes that the table takes for a tree of `steps`.
    pub(crate) fn max_bytes(steps: u64) -> u64 {
        steps * BITS_FOR_TWO_STEPS / 16
    }

    /// Whether the tree has grown enough, to `steps`, to pay for a new table.
    pub(crate) fn is_stale(&self, steps: usize) -> bool {
        steps > self.steps + self.steps / 8
    }

    /// The number of symbols that a jump passes; zero if there is no table.
    #[inline(always)]
    pub(crate) fn depth(&self) -> usize {
        self.depth
    }

    /// The entry for `depth` codes, which is prefetched.
    #[inline(always)]
    pub(crate) fn find(&self, mut codes: impl Iterator<Item = Option<u64>>) -> Option<usize> {
        let entry = codes.try_fold(0, |string, code| {
            code.filter(|&code| code < self.radix).map(|code| string * self.radix + code)
        })?;
        self.nodes.prefetch(entry as usize);
        Some(entry as usize)
    }

    #[inline(always)]
    pub(crate) fn node(&self, entry: usize) -> Option<usize> {
        Some(self.nodes.get(entry) as usize).filter(|&node| node != 0)
    }

    /// Each string that has a node, as its codes from the last to the first, with that node.
    pub(crate) fn entries(&self) -> impl Iterator<Item = (impl Iterator<Item = u64>, usize)> {
        (0..self.nodes.len()).filter_map(move |entry| {
            let codes =
                (0..self.depth as u32).map(move |i| entry as u64 / self.radix.pow(i) % self.radix);
            Some((codes, self.node(entry)?))
        })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.nodes.memory_usage()
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.nodes.shrink_to_fit();
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.size(self.steps);
        parts.size(self.depth);
        parts.number(self.radix);
        self.nodes.store(parts);
    }

    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const WHAT: &str = "jump table";
        let steps = parts.size(WHAT, steps)?;
        let (depth, radix) = (parts.size(WHAT, 63)?, parts.number(WHAT, 1 << 32)?);
        let nodes = PackedVec::restore(parts, WHAT)?;
        let len = if depth == 0 { Some(0) } else { radix.checked_pow(depth as u32) };
        let fits = len == Some(nodes.len() as u64);
        fits.then_some(Self { nodes, depth, radix, steps }).ok_or(Malformed(WHAT))
    }
}
