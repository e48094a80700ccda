//! The kernel's answers for suffixes that pass no deep node, at less cost.
//!
//! The jump table starts each such suffix near where it falls out, so none waits for the one before,
//! and the first word of each has all the symbols that it branches on. A few hundred at a time go
//! through these passes, each of which fetches what a later one reads.
//!
//! | pass | over | goes on to |
//! |---|---|---|
//! | `start` | all | arriving, where the jump table leads |
//! | `descend`: arriving | those at a new node | probing, or the kernel if the node is too deep |
//! | `descend`: probing | those with a bucket | arriving (near), far, wide or overflowed, or rest on their arc |
//! | `descend`: wide, overflowed | those whose arc is in a cell or a second bucket | probing |
//! | `descend`: far | those on a long arc | arriving at its end, or rest |
//! | `settle` | all, in order | a hint, or the kernel |

use core::hint::{cold_path, select_unpredictable};

use super::form::Form;
use super::hint::{Hint, Stop};
use super::hints::Search;
use crate::NodeId;
use crate::ids::{Anchor, Node};
use crate::tables::{
    Bucket, JumpEntry, Kind, Label, Overflow, PackedText, SearchEnd, Tables, Target,
};

/// The most suffixes that are swept together. A byte names each.
const MAX_WALKERS: usize = 255;
/// How many suffixes ahead the text of their arcs is fetched.
const TEXT_LOOKAHEAD: u8 = 16;
/// The depth of a leaf.
const LEAF: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Walker {
    /// The first codes of the suffix.
    word: u64,
    node: Node,
    /// The node before that.
    passed: Node,
    /// The arc from `node`: its label, where it is looked for, and the step that it leads to.
    label: Label,
    search_end: SearchEnd,
    child: usize,
    child_depth: u32,
    /// How far the suffix may be matched. It is left to the cursors at a node of `max_depth`.
    limit: u32,
    max_depth: u16,
    depth: u16,
    passed_depth: u16,
}

/// Walkers, by index.
struct List<'a> {
    ids: &'a mut [u8; 256],
    len: u8,
}

impl List<'_> {
    #[inline(always)]
    fn push_if(&mut self, condition: bool, id: u8) {
        self.ids[usize::from(self.len)] = id;
        self.len = self.len.wrapping_add(condition.into());
    }

    #[inline(always)]
    fn drain(&mut self) -> impl Iterator<Item = u8> {
        self.ids[..core::mem::take(&mut self.len).into()].iter().copied()
    }
}

type Walkers = [Walker; 256];

impl Search<'_> {
    /// Fills `hints` for the suffixes from position `first` on. Those that are left to the cursors
    /// get [`Hint::unfinished`]; returns their number.
    pub(super) fn sweep<const WIDE: bool, const USUAL: bool>(
        &self,
        tree: Form<'_, WIDE, USUAL>,
        first: usize,
        hints: &mut [Hint],
    ) -> usize {
        let (mut walkers, mut left) = ([Walker::default(); _], 0);
        let together = MAX_WALKERS / self.batching.run * self.batching.run;
        for (first, hints) in
            (first..).step_by(tree.start(together)).zip(hints.chunks_mut(together))
        {
            // Each is compiled on its own, which leaves its loops more registers.
            self.cpu.run(
                #[inline(always)]
                || {
                    start(
                        &tree,
                        self.query,
                        first,
                        self.max_len as usize,
                        &mut walkers[..hints.len()],
                    )
                },
            );
            self.cpu.run(
                #[inline(always)]
                || descend(tree, &mut walkers, hints.len() as u8),
            );
            left += self.cpu.run(
                #[inline(always)]
                || self.settle(tree, first, &walkers, hints),
            );
        }
        left
    }

    /// Compares each suffix with its arc.
    #[inline(always)]
    fn settle<const WIDE: bool, const USUAL: bool>(
        &self,
        tree: Form<'_, WIDE, USUAL>,
        first: usize,
        walkers: &Walkers,
        hints: &mut [Hint],
    ) -> usize {
        let (codes, run, mut left) = (&tree.text.codes, self.batching.run, 0);
        let fetch = |id: u8| tree.text.prefetch(tree.start(walkers[usize::from(id)].child), 0);
        (0..TEXT_LOOKAHEAD).for_each(fetch);
        let mut id = 0_u8;
        for hints in hints.chunks_mut(run) {
            // How far the suffix before matched, if its match has a successor in the tree.
            let mut before = self.known_at(first + tree.start(id.into())) + tree.stride();
            for hint in hints {
                fetch(id.wrapping_add(TEXT_LOOKAHEAD));
                let walker = &walkers[usize::from(id)];
                let (depth, theirs) = (usize::from(walker.depth), tree.start(walker.child));
                let arc_end = tree.text.suffix_len(theirs).min(walker.child_depth as usize);
                let (max_len, word) = (arc_end.min(walker.limit as usize), codes.window(theirs));
                let mut len = codes.equal_fields(word, walker.word).min(max_len);
                let mut next = codes.field_of(word, len);
                id = id.wrapping_add(1);
                if (len >= codes.window_len()) | (len < depth) | (walker.depth >= walker.max_depth)
                {
                    let known = before.saturating_sub(tree.stride());
                    let ours = first + tree.start(usize::from(id) - 1);
                    let Some(whole) =
                        self.extend(walker, ours, len.max(known.min(max_len)), max_len)
                    else {
                        (*hint, left, before) = (Hint::unfinished(known), left + 1, known);
                        continue;
                    };
                    (len, next) = (whole, codes.get(theirs + whole));
                }
                let (rest, is_leaf) = (arc_end - len, walker.child_depth == LEAF);
                let child = NodeId::from_bits((walker.child as u64) << 1 | u64::from(is_leaf));
                let next = if rest == 0 { Label::END } else { Label::of_code(next) };
                let above = Anchor { node: walker.node, depth };
                let passed = Anchor { node: walker.passed, depth: walker.passed_depth.into() };
                *hint = Hint::new(
                    above,
                    (walker.label, walker.search_end),
                    len,
                    (next, Target::of(child, rest)),
                    select_unpredictable(depth + tree.stride() <= before, above, passed),
                    if len < walker.limit as usize { Stop::Mismatch } else { Stop::Limit },
                );
                before = select_unpredictable(walker.child + 1 < tree.steps_done(), len, 0);
            }
        }
        left
    }

    /// The length of a match of at least a word, which is compared from `len` on, unless it is one
    /// for the cursors: it passes another node, or takes too long.
    #[inline(always)]
    fn extend(&self, walker: &Walker, start: usize, len: usize, max_len: usize) -> Option<usize> {
        if walker.depth >= walker.max_depth || len < walker.depth.into() {
            return None;
        }
        let (most, theirs) =
            (self.batching.symbols_per_turn * self.batching.turns, self.tree.start(walker.child));
        let more = self.tree.text.common_prefix(
            theirs + len,
            self.query,
            start + len,
            most.min(max_len - len),
        );
        (more < most && len + more < walker.child_depth as usize).then_some(len + more)
    }
}

/// Puts each walker on an arc to where the jump table leads its suffix.
#[inline(always)]
fn start(tree: &Tables, query: &PackedText, first: usize, max_len: usize, walkers: &mut [Walker]) {
    let mut entries = [JumpEntry::NONE; MAX_WALKERS];
    let (mut start, mut end) = (first, first + query.suffix_len(first));
    for (walker, entry) in walkers.iter_mut().zip(&mut entries) {
        if start > end {
            cold_path();
            end = start + query.suffix_len(start);
        }
        let limit = max_len.min(end - start);
        (walker.word, walker.limit) = (query.codes.window(start), limit as u32);
        walker.max_depth = limit.min(query.codes.window_len()) as u16;
        *entry = tree.jump.find(walker.word, limit);
        start += tree.stride();
    }
    for (walker, &entry) in walkers.iter_mut().zip(&entries) {
        let at = tree.jump.land(entry);
        (walker.node, walker.depth) = (Node::ROOT, 0);
        (walker.child, walker.child_depth) = (at.node.step(), at.depth as u32);
    }
}

/// Takes each of the first `len` walkers to the arc on which it falls out.
#[inline(always)]
fn descend<const WIDE: bool, const USUAL: bool>(
    tree: Form<'_, WIDE, USUAL>,
    walkers: &mut Walkers,
    len: u8,
) {
    let codes = &tree.text.codes;
    let mut storage = [core::array::from_fn(|id| id as u8), [0; _], [0; _], [0; _], [0; _]];
    let [mut arriving, mut probing, mut overflowed, mut wide, mut far] =
        storage.each_mut().map(|ids| List { ids, len: 0 });
    arriving.len = len;
    let await_bucket = |walker: &mut Walker, bucket: Bucket| {
        tree.arcs.prefetch(bucket);
        walker.search_end = SearchEnd::before(bucket);
    };
    while arriving.len | probing.len != 0 {
        for id in arriving.drain() {
            let walker = &mut walkers[usize::from(id)];
            (walker.passed, walker.passed_depth) = (walker.node, walker.depth);
            (walker.node, walker.depth) = (Node::new(walker.child), walker.child_depth as u16);
            walker.label = Label::of_code(codes.field_of(walker.word, walker.depth.into()));
            await_bucket(walker, tree.home(walker.node));
            probing.push_if(walker.depth < walker.max_depth, id);
        }
        for id in probing.drain() {
            let walker = &mut walkers[usize::from(id)];
            let glance = tree.glance(walker.search_end.bucket(), walker.label);
            let stored = Target(tree.resolve(walker.node, glance.value));
            let child =
                select_unpredictable(glance.is_hit, stored, Target::leaf(walker.node.step()));
            let is_near = child.kind_number() == Kind::Near as usize;
            walker.child_depth = select_unpredictable(is_near, u32::from(walker.depth) + 1, LEAF);
            (walker.search_end, walker.child) = (glance.search_end, child.step());
            arriving.push_if(is_near, id);
            far.push_if(child.kind_number() == Kind::Far as usize, id);
            overflowed.push_if(glance.is_open_ended, id);
            if WIDE {
                // The block of a wide node waits where the child will be.
                walker.child =
                    select_unpredictable(glance.is_wide, glance.value as usize, child.step());
                wide.push_if(glance.is_wide, id);
            }
        }
        if !USUAL {
            for &id in &arriving.ids[..arriving.len.into()] {
                tree.arcs.prefetch_key(Node::new(walkers[usize::from(id)].child));
            }
        }
        for &id in &far.ids[..far.len.into()] {
            let step = walkers[usize::from(id)].child;
            tree.depths.prefetch(step);
            codes.prefetch(tree.start(step));
        }
        for id in wide.drain() {
            let walker = &mut walkers[usize::from(id)];
            await_bucket(walker, tree.arcs.cell_for(walker.child as u64, walker.label));
            probing.push_if(true, id);
        }
        for id in overflowed.drain() {
            let walker = &mut walkers[usize::from(id)];
            match tree.arcs.overflow_of(walker.search_end.bucket(), walker.label) {
                Overflow::Bucket(bucket) => {
                    await_bucket(walker, bucket);
                    probing.push_if(true, id);
                }
                Overflow::Settled(None) => {}
                Overflow::Settled(Some(_)) => walker.max_depth = 0,
            }
        }
        for id in far.drain() {
            let walker = &mut walkers[usize::from(id)];
            // Only a damaged file has an arc that leads no deeper.
            let depth = tree.depths.get(walker.child).max(usize::from(walker.depth) + 1);
            let agreed = codes.equal_fields(codes.window(tree.start(walker.child)), walker.word);
            walker.child_depth = depth.min(LEAF as usize - 1) as u32;
            arriving.push_if(agreed >= depth, id);
        }
    }
}
