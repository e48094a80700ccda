//! A table on the first symbols of a pattern, which spares a search the top of the tree.
//!
//! It is only a short cut: nodes never go away, so it stays right as the tree grows, and a string
//! that it lacks just takes the long way.

mod dense;
mod hashed;

use super::Tables;
use crate::Error;
use crate::bits::PackedVec;
use crate::ids::Node;
use crate::storage::{Malformed, PartsReader, PartsWriter};

/// The table may take this many bits for every two steps.
const BITS_FOR_TWO_STEPS: u64 = 3;
/// Over a larger alphabet, most short strings do not occur and most that do have a long way to go.
const MAX_DENSE_RADIX: u64 = 32;

/// Either *dense*, with an entry for every string of `prefix_len` symbols, or *hashed*, with entries
/// for common strings of one to four times as many.
#[derive(Clone, Debug, Default)]
pub(crate) struct Jump {
    entries: PackedVec,
    /// Zero if there is no table.
    prefix_len: usize,
    /// The size that the alphabet had, or zero for a hashed table.
    radix: u64,
    /// The steps that the tree had.
    steps: usize,
}

/// Which entries a pattern needs. They have been prefetched.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lookup {
    Dense(usize),
    Hashed,
}

impl Jump {
    pub(crate) fn new(tree: &Tables) -> Result<Self, Error> {
        let bits = tree.steps_done() as u64 * BITS_FOR_TWO_STEPS / 2;
        let is_dense = tree.text.alphabet.len() as u64 <= MAX_DENSE_RADIX;
        let mut jump = if is_dense { Self::dense(tree, bits)? } else { Self::hashed(tree, bits)? };
        jump.steps = tree.steps_done();
        jump.shrink_to_fit();
        Ok(jump)
    }

    /// The most bytes that the table takes for a tree of `steps`.
    pub(crate) fn max_bytes(steps: u64) -> u64 {
        steps * BITS_FOR_TWO_STEPS / 16
    }

    /// Whether the tree has grown enough, to `steps`, to pay for a new table.
    pub(crate) fn is_stale(&self, steps: usize) -> bool {
        steps > self.steps + self.steps / 8
    }

    /// Starts to look up the pattern that has `codes`, if the table may be of use for it.
    #[inline(always)]
    pub(crate) fn find(&self, codes: impl ExactSizeIterator<Item = Option<u64>>) -> Option<Lookup> {
        if self.prefix_len == 0 || codes.len() < self.prefix_len {
            None
        } else if self.radix == 0 {
            self.prefetch_hashed(codes);
            Some(Lookup::Hashed)
        } else {
            self.find_dense(codes).map(Lookup::Dense)
        }
    }

    /// Whether each entry leads where a search takes it to. `is_node` knows the internal nodes.
    pub(crate) fn is_sound(&self, tree: &Tables, is_node: impl Fn(Node) -> bool) -> bool {
        (0..self.entries.len()).all(|entry| {
            let dense = self.radix != 0;
            let landing = if dense { self.dense_landing(entry) } else { self.hashed_entry(entry) };
            landing.is_none_or(|(node, depth)| {
                let start = tree.start(node.step());
                let codes = (start..start + depth).map(|at| Some(tree.text.codes.get(at)));
                is_node(node)
                    && tree.depths.get(node.step()) == depth
                    && (!dense || self.find_dense(codes) == Some(entry))
            })
        })
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.entries.memory_usage()
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        self.entries.shrink_to_fit();
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>) {
        parts.size(self.steps);
        parts.size(self.prefix_len);
        parts.number(self.radix);
        parts.vector(&self.entries);
    }

    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const WHAT: &str = "jump table";
        let steps = parts.size(WHAT, steps)?;
        let (prefix_len, radix) = (parts.size(WHAT, 63)?, parts.number(WHAT, MAX_DENSE_RADIX)?);
        let entries = parts.vector(WHAT)?;
        let fits = match (prefix_len, radix) {
            (0, _) => entries.len() == 0,
            (_, 0) => entries.len() > 0,
            _ => radix.checked_pow(prefix_len as u32) == Some(entries.len() as u64),
        };
        fits.then_some(Self { entries, prefix_len, radix, steps }).ok_or(Malformed(WHAT))
    }
}
