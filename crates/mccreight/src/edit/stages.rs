//! McCreight's three stages, which take the tree of `αβγ` to the tree of `αδγ`.
//!
//! `α*` is the longest suffix of `α` that occurs twice. The *splitters* are the suffixes that start
//! in `α*β`, and afterwards in `α*δ`. No other suffix moves: a shorter one does not hold the
//! change, and a longer one has parted from all the rest before it gets there.

use core::ops::Range;

use super::{
    EditableTree,
    nodes::{Crossing, Fork, Kind},
    rope::PositionLabel,
    warm::BATCH_LEN,
};
use crate::{DocumentId, NodeId, Symbol};

/// Where a rescan ends.
enum Rescanned {
    At(Fork),
    Within { parent: Fork, child: NodeId },
}

impl<S: Symbol> EditableTree<S> {
    /// Replaces `β`, which is `range` and within the document, with `δ`.
    pub(super) fn edit(&mut self, document: DocumentId, range: Range<usize>, delta: &[S]) {
        let gamma = self.text.label(document, range.end);
        let beta = if range.is_empty() { gamma } else { self.text.label(document, range.start) };

        let (longest, last_unmoved) = self.find_longest_splitter(beta);
        self.delete_splitters(longest, gamma);
        self.text.splice(document, range, delta);
        let longest = last_unmoved.map_or_else(|| self.text.label(document, 0), |l| self.after(l));
        self.insert_splitters(last_unmoved, longest, gamma);
    }

    /// Stage 1. Returns the start of `α*`, and the position before it.
    ///
    /// The paper cannot reach a leaf but from the root, and so doubles its guess. A label names its
    /// leaf, which lets the search go left one symbol at a time.
    fn find_longest_splitter(
        &mut self,
        beta: PositionLabel,
    ) -> (PositionLabel, Option<PositionLabel>) {
        let (mut longest, mut len) = (beta, 0);
        loop {
            self.work += 1;
            match self.text.previous(longest) {
                Some(longer) if self.nodes.depth(self.nodes.head(longer)) > len => {
                    (longest, len) = (longer, len + 1);
                }
                unmoved => return (longest, unmoved),
            }
        }
    }

    /// Stage 2. Deletes the suffixes from `splitter` up to `gamma`, which stays.
    fn delete_splitters(&mut self, mut splitter: PositionLabel, gamma: PositionLabel) {
        let mut deleted = 0;
        while splitter != gamma {
            if deleted % BATCH_LEN == 0 {
                self.warm_deletions(splitter, gamma);
            }
            self.work += 1;
            self.nodes.remove_leaf(splitter, &self.text);
            (splitter, deleted) = (self.after(splitter), deleted + 1);
        }
    }

    /// Stage 3. Runs the steps of Algorithm M from `splitter` up to the rescan of `gamma`.
    fn insert_splitters(
        &mut self,
        last_unmoved: Option<PositionLabel>,
        mut splitter: PositionLabel,
        gamma: PositionLabel,
    ) {
        // By Lemma 2 this node, the paper's s*, is the only one whose link may have lost its target.
        let mut head = last_unmoved.map_or(Fork::ROOT, |leaf| self.nodes.head(leaf));
        self.nodes.set_link(head, None);
        let mut inserted = 0;
        while splitter != gamma {
            if inserted % BATCH_LEN == 0 {
                self.warm_insertions(splitter, gamma);
            }
            head = self.insert_suffix(head, splitter);
            (splitter, inserted) = (self.after(splitter), inserted + 1);
        }
        // With every suffix in place, the last head has a node to link to.
        if let (true, Rescanned::At(target)) = (head != Fork::ROOT, self.rescan(head, gamma)) {
            self.nodes.set_link(head, Some(target));
        }
    }

    /// One step of Algorithm M, given the head of the step before. Returns the head of this one.
    fn insert_suffix(&mut self, previous: Fork, suffix: PositionLabel) -> Fork {
        self.work += 1;
        let (target, head) = match self.rescan(previous, suffix) {
            Rescanned::At(fork) => (fork, self.scan(fork, suffix)),
            Rescanned::Within { parent, child } => {
                let depth = self.nodes.depth(previous) - 1;
                let fork =
                    self.nodes.split(self.crossing(parent, child), depth, suffix, &self.text);
                (fork, fork)
            }
        };
        if previous != Fork::ROOT {
            self.nodes.set_link(previous, Some(target));
        }
        head
    }

    /// Finds the path of `previous` without its first symbol. That is a prefix of `suffix`, and is
    /// known to be in the tree, so one symbol an arc is enough.
    fn rescan(&mut self, previous: Fork, suffix: PositionLabel) -> Rescanned {
        let Some(depth) = self.nodes.depth(previous).checked_sub(1) else {
            return Rescanned::At(Fork::ROOT);
        };
        let above = || self.nodes.link(self.nodes.parent(previous));
        let mut parent = self.nodes.link(previous).or_else(above).unwrap_or(Fork::ROOT);
        while self.nodes.depth(parent) < depth {
            self.work += 1;
            let symbol = self.text.symbol(suffix, self.nodes.depth(parent));
            let child = symbol.and_then(|symbol| self.nodes.child(parent, symbol));
            let child = child.expect("a rescanned path is in the tree");
            match child.into() {
                Kind::Fork(fork) if self.nodes.depth(fork) <= depth => parent = fork,
                Kind::Fork(_) | Kind::Leaf(_) => return Rescanned::Within { parent, child },
            }
        }
        Rescanned::At(parent)
    }

    /// Follows `suffix` down from `parent` until it falls out of the tree, and hangs its leaf
    /// there.
    fn scan(&mut self, mut parent: Fork, suffix: PositionLabel) -> Fork {
        let mut rest = self.text.suffix(suffix, self.nodes.depth(parent)..usize::MAX);
        loop {
            self.work += 1;
            let symbol = rest.next();
            let Some(child) = symbol.and_then(|symbol| self.nodes.child(parent, symbol)) else {
                self.nodes.add_leaf(parent, suffix, symbol);
                return parent;
            };
            let (start, below) = (self.nodes.depth(parent) + 1, Kind::from(child));
            let end =
                if let Kind::Fork(fork) = below { self.nodes.depth(fork) } else { usize::MAX };
            if start < end {
                let arc = self.crossing(parent, child);
                let label = self.text.suffix(arc.witness, start..end);
                let agreed = label.zip(&mut rest).take_while(|(old, new)| old == new).count();
                self.work += agreed as u64;
                if start + agreed < end {
                    return self.nodes.split(arc, start + agreed, suffix, &self.text);
                }
            }
            if let Kind::Fork(fork) = below {
                parent = fork;
            }
        }
    }

    fn crossing(&self, parent: Fork, child: NodeId) -> Crossing {
        let witness = self.nodes.witness(child).expect("every child has a leaf below it");
        Crossing { parent, child, witness }
    }

    fn after(&self, label: PositionLabel) -> PositionLabel {
        self.text.next(label).expect("the end of a document is in γ")
    }
}
