//! The deep end of a tree, found without walking its top.
//!
//! Call a head *fresh* if it reaches further into the text than the head before it. Every maximal
//! repeat is a prefix of a fresh head: that of its first occurrence to follow a symbol that no
//! earlier one did. Long fresh heads are few, however repetitive the text is, so a search for the
//! longest repeats starts below them.

use alloc::{vec, vec::Vec};
use core::cmp::Reverse;

use super::best::Best;
use super::boundaries::{Boundaries, MAX_CHARACTER_LEN};
use super::walk::Allowance;
use crate::navigate::Complete;
use crate::{NodeId, Occurrence};

/// Each part starts from this many times the heads of the one before.
const GROWTH: usize = 8;
/// With more than one head for this many symbols, walking the whole tree is as fast.
const SYMBOLS_PER_HEAD: usize = 256;
/// Reading this many symbols costs about as much as visiting a node.
const SYMBOLS_PER_NODE: usize = 16;
/// A tree is never too small to be searched in parts, so that small tests cover them.
const MIN_LEN: usize = 1 << 14;

/// Disjoint subtrees that hold every maximal repeat of at least `min_len` symbols.
pub(super) struct Part {
    pub(super) min_len: usize,
    pub(super) tops: Vec<NodeId>,
}

impl Part {
    pub(super) fn whole(min_len: usize) -> Self {
        Self { min_len, tops: vec![NodeId::ROOT] }
    }
}

/// Gives ever larger parts of a tree, for as long as that is cheaper than one walk of all of it.
pub(super) struct Deepening<'a, T> {
    tree: &'a T,
    min_len: usize,
    /// How many heads the next part starts from.
    heads: usize,
    max_heads: usize,
    pub(super) allowance: Allowance,
}

/// A step, and where its head ends in the text.
#[derive(Clone, Copy)]
struct Reach {
    step: usize,
    end: usize,
}

impl<'a, T: Complete> Deepening<'a, T> {
    /// For a search that wants so many results of at least `min_len` symbols.
    pub(super) fn new(tree: &'a T, min_len: usize, wanted: usize) -> Self {
        let len = tree.len().max(MIN_LEN);
        let max_heads = len / SYMBOLS_PER_HEAD;
        let heads = wanted.saturating_mul(2).min(max_heads);
        Self { tree, min_len, heads, max_heads, allowance: Allowance::of(len / 2) }
    }

    pub(super) fn next_part(&mut self, boundaries: &Boundaries<'_, T::Symbol>) -> Part {
        self.deep_part(boundaries).unwrap_or_else(|| Part::whole(self.min_len))
    }

    fn deep_part(&mut self, boundaries: &Boundaries<'_, T::Symbol>) -> Option<Part> {
        if self.heads > self.max_heads {
            return None;
        }
        let (min_len, mut heads) = self.longest_fresh_heads()?;
        self.heads = self.heads.saturating_mul(GROWTH);
        heads.sort_unstable_by_key(|head| head.step);
        let (mut tops, mut tried_to) = (Vec::new(), 0);
        for Reach { step, end } in heads {
            let head = self.tree.occurrence(NodeId::leaf(step));
            // A repeat that is maximal only under the caller's rules starts within a head.
            let last_start = if boundaries.has_rules() { end - min_len } else { step };
            let near_end = (step + MAX_CHARACTER_LEN).min(last_start + 1);
            let far = near_end.max(tried_to)..last_start + 1;
            self.allowance.spend(far.len() / SYMBOLS_PER_NODE).then_some(())?;
            for skipped in (step..near_end).chain(far).map(|start| start - step) {
                if skipped == 0 || boundaries.may_start_within(self.tree, head, skipped) {
                    let start = Occurrence::new(head.document, head.offset.saturating_add(skipped));
                    tops.push(self.rescan(start, min_len)?);
                }
            }
            tried_to = last_start + 1;
        }
        tops.sort_unstable();
        tops.dedup();
        tops.retain(|&top| !boundaries.is_barred_early(self.tree, top, min_len));
        Some(Part { min_len, tops })
    }

    /// A length that few fresh heads have, and those that do.
    fn longest_fresh_heads(&mut self) -> Option<(usize, Vec<Reach>)> {
        let lengths = self.tree.heads()?;
        let reach = |step| Some(Reach { step, end: step + lengths.clone().nth(step)? });
        let (mut best, mut min_len) = (Best::new(self.heads), self.min_len);
        // Heads never end earlier than those before them, so two bound all that lie between.
        let mut spans = vec![(reach(0)?, reach(lengths.len() - 1)?)];
        while let Some((before, last)) = spans.pop() {
            if last.end <= before.end || last.end.saturating_sub(before.step + 1) < min_len {
                continue;
            }
            self.allowance.spend(1).then_some(())?;
            if last.step == before.step + 1 {
                best.offer((Reverse(last.end - last.step), last.step));
                min_len = best.bar().map_or(min_len, |&(Reverse(len), _)| len + 1);
            } else {
                let middle = reach(before.step.midpoint(last.step))?;
                spans.extend([(before, middle), (middle, last)]);
            }
        }
        let long = best.into_sorted().into_iter().filter(|&(Reverse(len), _)| len >= min_len);
        Some((min_len, long.map(|(Reverse(len), step)| Reach { step, end: step + len }).collect()))
    }

    /// The extended locus of the `len` symbols at `start`.
    fn rescan(&mut self, start: Occurrence, len: usize) -> Option<NodeId> {
        let (mut node, mut depth) = (NodeId::ROOT, 0);
        while depth < len {
            self.allowance.spend(1).then_some(())?;
            let symbol = self.tree.text(start.document, start.offset..usize::MAX).nth(depth)?;
            node = self.tree.child(node, symbol)?;
            depth = self.tree.depth(node);
        }
        Some(node)
    }
}
