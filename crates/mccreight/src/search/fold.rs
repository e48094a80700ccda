//! A value for each node from those of its children, with the cache misses overlapped.
//!
//! A depth-first walk waits for each node in turn. This one opens nodes in batches that it has
//! prefetched, and a node is finished by whichever of its children is finished last.

use alloc::vec::Vec;

use super::ChildNodes;
use crate::bits::{Instructions, PackedVec, bit_width};
use crate::budget::Budget;
use crate::ids::Node;
use crate::storage::Malformed;
use crate::tables::Tables;
use crate::{Error, NodeId};

/// The nodes that are prefetched together.
pub(crate) const BATCH: usize = 32;
/// A walk of a damaged tree has met more nodes than there are, or one past the text.
pub(crate) const NOT_A_TREE: Malformed = Malformed("arcs");
/// Frames count from 1.
const NO_FRAME: usize = 0;

/// What to work out. Children are merged in no particular order, and no value may be greater than
/// twice the number of steps.
pub(crate) trait Fold {
    /// The value of a node before any child is merged into it.
    fn empty(&self) -> usize;

    /// `node` is about to be opened.
    fn prefetch(&self, node: Node);

    /// The value of a leaf.
    fn leaf(&mut self, step: usize) -> Result<usize, Error>;

    /// The value of `node` with that of one more child.
    fn merge(&mut self, node: Node, so_far: usize, child: usize) -> Result<usize, Error>;

    /// `node` has all its children. It may take `budget` to keep the value.
    fn finish(&mut self, node: Node, value: usize, budget: &mut Budget<'_>) -> Result<(), Error>;
}

/// A node with children that are not finished.
#[derive(Clone, Copy)]
struct Frame {
    node: Node,
    value: usize,
    unfinished: usize,
    /// The parent's frame or, in a free frame, the next free one.
    above: usize,
}

/// Frames are packed, because a run of one letter has as many open at once as it is long.
struct Frames {
    fields: PackedVec,
    free: usize,
}

impl Frames {
    const FIELDS: usize = 4;

    /// The index that the next frame will get.
    #[inline(always)]
    fn next_index(&self) -> usize {
        if self.free == NO_FRAME { self.fields.len() / Self::FIELDS + 1 } else { self.free }
    }

    #[inline(always)]
    fn insert(&mut self, frame: Frame, budget: &mut Budget<'_>) -> Result<(), Error> {
        let fields = [frame.node.step(), frame.value, frame.unfinished, frame.above];
        if self.free == NO_FRAME {
            return budget.extend(&mut self.fields, &fields);
        }
        let index = self.free;
        self.free = self.get(index).above;
        self.set(index, 0, fields);
        Ok(())
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Frame {
        let field = |at| self.fields.get((index - 1) * Self::FIELDS + at) as usize;
        Frame { node: Node::new(field(0)), value: field(1), unfinished: field(2), above: field(3) }
    }

    /// Keeps what a finished child changes.
    #[inline(always)]
    fn update(&mut self, index: usize, frame: Frame) {
        self.set(index, 1, [frame.value, frame.unfinished]);
    }

    #[inline(always)]
    fn remove(&mut self, index: usize) {
        self.set(index, 3, [self.free]);
        self.free = index;
    }

    #[inline(always)]
    fn set<const N: usize>(&mut self, index: usize, first_field: usize, values: [usize; N]) {
        for (at, value) in ((index - 1) * Self::FIELDS + first_field..).zip(values) {
            self.fields.set(at, value as u64);
        }
    }
}

struct Walk<'a, F> {
    tree: &'a Tables,
    fold: &'a mut F,
    budget: Budget<'a>,
    frames: Frames,
    /// Nodes to open, with their parents' frames. Taking the newest keeps the frames few.
    backlog: Vec<(Node, usize)>,
    arcs_left: usize,
}

/// Folds the whole of `tree`, in linear time and `4 log n` bits for each level of its height.
pub(crate) fn fold<F: Fold>(tree: &Tables, fold: &mut F, budget: Budget<'_>) -> Result<(), Error> {
    let arcs_left = 2 * tree.steps_done();
    let frames = Frames { fields: PackedVec::new(bit_width(arcs_left as u64 + 1)), free: NO_FRAME };
    let mut walk = Walk {
        tree,
        fold,
        budget,
        frames,
        backlog: alloc::vec![(Node::ROOT, NO_FRAME)],
        arcs_left,
    };
    let (mut batch, mut opened) = (Vec::with_capacity(BATCH), 0);
    Instructions::detect().run(
        #[inline(always)]
        || {
            while !walk.backlog.is_empty() {
                batch.extend(walk.backlog.drain(walk.backlog.len().saturating_sub(BATCH)..));
                for &(node, _) in &batch {
                    prefetch_node(tree, node);
                    walk.fold.prefetch(node);
                }
                for (node, above) in batch.drain(..) {
                    walk.budget.poll(opened)?;
                    opened += 1;
                    walk.open(node, above)?;
                }
            }
            Ok(())
        },
    )
}

/// Fetches what listing the children of `node` reads.
#[inline(always)]
pub(crate) fn prefetch_node(tree: &Tables, node: Node) {
    tree.arcs.prefetch_node(node);
    tree.depths.prefetch(node.step());
    tree.text.codes.prefetch(tree.start(node.step()));
}

/// Counts the arc to `child`, so that no walk of a damaged tree goes on for ever.
#[inline(always)]
pub(crate) fn pass_arc(tree: &Tables, child: NodeId, left: &mut usize) -> Result<(), Malformed> {
    *left = left.checked_sub(1).filter(|_| child.index() < tree.steps_done()).ok_or(NOT_A_TREE)?;
    Ok(())
}

impl<F: Fold> Walk<'_, F> {
    #[inline(always)]
    fn open(&mut self, node: Node, above: usize) -> Result<(), Error> {
        let index = self.frames.next_index();
        let mut frame = Frame { node, value: self.fold.empty(), unfinished: 0, above };
        for (_, child) in ChildNodes::new(self.tree, node.id()) {
            pass_arc(self.tree, child, &mut self.arcs_left)?;
            if child.is_leaf() {
                let leaf = self.fold.leaf(child.index())?;
                frame.value = self.fold.merge(node, frame.value, leaf)?;
            } else {
                frame.unfinished += 1;
                self.budget.push(&mut self.backlog, (Node::of(child), index))?;
            }
        }
        if frame.unfinished == 0 {
            return self.finish(frame);
        }
        self.frames.insert(frame, &mut self.budget)
    }

    /// Finishes a node, and each ancestor that waited only for it.
    #[inline(always)]
    fn finish(&mut self, mut done: Frame) -> Result<(), Error> {
        loop {
            self.fold.finish(done.node, done.value, &mut self.budget)?;
            if done.above == NO_FRAME {
                return Ok(());
            }
            let mut parent = self.frames.get(done.above);
            parent.value = self.fold.merge(parent.node, parent.value, done.value)?;
            parent.unfinished -= 1;
            if parent.unfinished > 0 {
                self.frames.update(done.above, parent);
                return Ok(());
            }
            self.frames.remove(done.above);
            done = parent;
        }
    }
}
