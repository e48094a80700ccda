//! The suffix links. Most lead from node `k` to node `k + 1`, and only the others are stored.
//!
//! Nor are those of shallow nodes: the jump table leads to their ends about as fast.

use core::hint::select_unpredictable;

use crate::Error;
use crate::bits::{Bytes, bit_width, low_mask, padded_len};
use crate::budget::Budget;
use crate::ids::Node;
use crate::storage::{Malformed, PartsReader, PartsWriter, Version};

/// A word has a flag for each of this many steps and, above them, the links stored before it in
/// its group.
const WORD_STEPS: usize = 48;
/// As many words as keeps that count within 16 bits.
const GROUP_WORDS: usize = 1024;
const GROUP_STEPS: usize = WORD_STEPS * GROUP_WORDS;

/// The suffix link of each internal node, set in order of node.
#[derive(Clone, Debug, Default)]
pub(crate) struct Links {
    /// Nodes down to this depth have no link here.
    pub(crate) implied_depth: usize,
    flags: Bytes,
    /// For each group that has stored links, the bit at which they start in `targets`.
    group_starts: Bytes,
    targets: Bytes,
    target_bits: u64,
    /// The group of the latest stored link, and how many it has.
    last_group: usize,
    last_group_len: u64,
}

/// Where a link is, found ahead of reading it so that it can be prefetched.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct LinkField {
    /// A field of the targets, and what to add to it above the byte of its width.
    bit: u64,
    width_and_rest: u64,
}

/// Finding a link that is not stored takes at most so many look-ups.
const MAX_IMPLIED_DEPTH: usize = 255;

/// A stored link leads to an earlier node, so early groups need fewer bits.
#[inline(always)]
fn target_width(group: usize) -> u32 {
    bit_width((group as u64 + 1) * GROUP_STEPS as u64)
}

impl Links {
    pub(crate) fn new(implied_depth: usize) -> Self {
        Self { implied_depth, ..Self::default() }
    }

    #[inline(always)]
    pub(crate) fn prefetch_flag(&self, node: Node) {
        self.flags.prefetch(node.step() / WORD_STEPS * 8);
    }

    /// Finds the link of `node` and prefetches it.
    #[inline(always)]
    pub(crate) fn find(&self, node: Node) -> LinkField {
        let (word, bit) = (node.step() / WORD_STEPS, node.step() % WORD_STEPS);
        let (flags, group) = (self.flags.word(word * 8), word / GROUP_WORDS);
        let rank = (flags >> WORD_STEPS) + u64::from((flags & low_mask(bit as u32)).count_ones());
        let width = target_width(group);
        let at = self.group_starts.word(group * 8).wrapping_add(rank * u64::from(width));
        let stored = flags >> bit & 1 == 1;
        // A link that is not stored reads no bits of the first word, which stays cached. A branch
        // would be mispredicted half the time.
        let field = LinkField {
            bit: select_unpredictable(stored, at, 0),
            width_and_rest: select_unpredictable(
                stored,
                width.into(),
                (node.step() as u64 + 1) << 8,
            ),
        };
        self.targets.prefetch((field.bit / 8) as usize);
        field
    }

    #[inline(always)]
    pub(crate) fn read(&self, field: LinkField) -> Node {
        let stored = self.targets.bits(field.bit) & low_mask(field.width_and_rest as u32 % 64);
        Node::new((stored | field.width_and_rest >> 8) as usize)
    }

    /// The link of `node`, which is not the root.
    #[inline(always)]
    pub(crate) fn get(&self, node: Node) -> Node {
        self.read(self.find(node))
    }

    /// Makes room for the links of nodes `from..to`, so that setting them cannot fail.
    pub(crate) fn reserve(&mut self, from: usize, to: usize) -> Result<(), Error> {
        let (flags, groups) = index_lens(to);
        self.flags.reserve(flags)?;
        self.group_starts.reserve(groups)?;
        let worst = (to - from + 1) as u64 * u64::from(target_width(to / GROUP_STEPS));
        self.targets.reserve(padded_len(self.target_bits + worst))
    }

    /// Makes room, and no more, for the flags of a tree that will have `steps` steps.
    pub(crate) fn reserve_flags(&mut self, steps: usize) -> Result<(), Error> {
        self.flags.reserve_exact(index_lens(steps).0)
    }

    /// The links of those nodes of `steps` steps for which `is_kept` holds.
    pub(super) fn thinned(
        &self,
        implied_depth: usize,
        steps: usize,
        is_kept: impl Fn(Node) -> bool,
        budget: Budget<'_>,
    ) -> Result<Self, Error> {
        let mut kept = Self::new(implied_depth);
        kept.reserve_flags(steps)?;
        for first in (0..steps).step_by(WORD_STEPS) {
            budget.poll(first)?;
            kept.reserve(first, steps.min(first + WORD_STEPS))?;
            let flags = self.flags.word(first / WORD_STEPS * 8);
            let stored =
                (first..steps).take(WORD_STEPS).filter(|at| flags >> (at - first) & 1 == 1);
            for node in stored.map(Node::new).filter(|&node| is_kept(node)) {
                kept.set(node, self.get(node));
            }
        }
        Ok(kept)
    }

    /// Sets the link of `node`, which is later than all nodes that have one.
    #[inline(always)]
    pub(crate) fn set(&mut self, node: Node, target: Node) {
        if target.step() == node.step() + 1 {
            return;
        }
        let (word, bit) = (node.step() / WORD_STEPS, node.step() % WORD_STEPS);
        let group = word / GROUP_WORDS;
        if group != self.last_group {
            self.group_starts.set_word(group * 8, self.target_bits);
            (self.last_group, self.last_group_len) = (group, 0);
        }
        let flags = self.flags.word(word * 8);
        let flags = select_unpredictable(flags == 0, self.last_group_len << WORD_STEPS, flags);
        self.flags.set_word(word * 8, flags | 1 << bit);
        let width = target_width(group);
        self.targets.append_bits(self.target_bits, target.step() as u64 & low_mask(width));
        self.target_bits += u64::from(width);
        self.last_group_len += 1;
    }

    pub(crate) fn shrink_to_fit(&mut self, steps: usize) {
        let (flags, groups) = index_lens(steps);
        self.flags.shrink_to(flags);
        self.group_starts.shrink_to(groups);
        self.targets.shrink_to(self.target_bytes());
    }

    pub(crate) fn target_bytes(&self) -> usize {
        if self.target_bits == 0 { 0 } else { padded_len(self.target_bits) }
    }

    pub(crate) fn memory_usage(&self) -> usize {
        self.flags.memory_usage() + self.group_starts.memory_usage() + self.targets.memory_usage()
    }

    pub(crate) fn store<'a>(&'a self, parts: &mut PartsWriter<'a>, steps: usize) {
        let (flags, groups) = index_lens(steps);
        parts.size(self.implied_depth);
        parts.number(self.target_bits);
        parts.size(self.last_group);
        parts.number(self.last_group_len);
        parts.blob(&self.flags, flags);
        parts.blob(&self.group_starts, groups);
        parts.blob(&self.targets, self.target_bytes());
    }

    pub(crate) fn restore(parts: &mut PartsReader, steps: usize) -> Result<Self, Malformed> {
        const WHAT: &str = "suffix links";
        let (flags, groups) = index_lens(steps);
        let mut links = Self {
            implied_depth: match parts.version {
                Version::FIRST => 0,
                _ => parts.size(WHAT, MAX_IMPLIED_DEPTH)?,
            },
            target_bits: parts.number(WHAT, steps as u64 * 64)?,
            last_group: parts.size(WHAT, steps / GROUP_STEPS)?,
            last_group_len: parts.number(WHAT, GROUP_STEPS as u64)?,
            flags: parts.blob(WHAT, flags)?,
            group_starts: parts.blob(WHAT, groups)?,
            targets: Bytes::new(),
        };
        links.targets = parts.blob(WHAT, links.target_bytes())?;
        Ok(links)
    }
}

/// The bytes of the flags and of the group starts.
fn index_lens(steps: usize) -> (usize, usize) {
    (steps.div_ceil(WORD_STEPS) * 8, steps.div_ceil(GROUP_STEPS) * 8)
}

#[cfg(test)]
mod tests {
    use super::{GROUP_STEPS, Links, Node};
    use crate::bits::mix;

    fn check(nodes: impl Iterator<Item = usize> + Clone) {
        let target = |node: usize| match mix(node as u64) % 3 {
            0 => node + 1,
            1 => node - 1,
            _ => (mix(!node as u64) % node as u64) as usize,
        };
        let mut links = Links::default();
        for node in nodes.clone() {
            links.reserve(node, node + 1).unwrap();
            links.set(Node::new(node), Node::new(target(node)));
        }
        nodes.for_each(|node| {
            assert_eq!(links.get(Node::new(node)).step(), target(node), "node {node}")
        });
    }

    #[test]
    fn links_are_read_back_across_full_and_empty_groups() {
        check((1..2 * GROUP_STEPS + 100).chain((5 * GROUP_STEPS..6 * GROUP_STEPS).step_by(101)));
    }

    /// The flags of the nodes in between are mapped, but never touched.
    #[test]
    #[cfg(all(feature = "std", target_os = "linux", target_pointer_width = "64"))]
    fn links_reach_past_32_bits() {
        check((1 << 32) - 1000..(1 << 32) + 2 * GROUP_STEPS);
    }
}
