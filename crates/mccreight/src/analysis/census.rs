//! The bottom-up walk behind repeats and common substrings.
//!
//! It sums up the leaves below every node that is deep enough to matter. Above that depth nothing
//! is counted and order is free, so nodes are opened in batches. A search for the longest results
//! raises the depth as it finds them, and so spends nearly all its time in that cheaper part.

use alloc::{vec, vec::Vec};
use core::mem;

use super::boundaries::Boundaries;
use super::deep::Part;
use super::walk::{Allowance, BATCH};
use crate::navigate::{Complete, Locus};
use crate::{DocumentId, NodeId, Occurrence};

/// What a census has to find out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scope {
    /// Shorter strings are passed over. At least 1, and it may rise during the walk.
    pub(super) min_len: usize,
    /// Whether strings that occur only once are wanted too.
    pub(super) singles: bool,
    /// Whether [`Tally::documents`] is needed.
    pub(super) documents: bool,
}

/// A string that loses an occurrence when it grows at either end.
pub(super) struct Tally {
    pub(super) locus: Locus,
    pub(super) count: usize,
    pub(super) first: Occurrence,
    pub(super) documents: usize,
    /// Whether it can grow to the right and still occur twice.
    pub(super) starts_longer_repeat: bool,
}

/// The characters before the occurrences seen so far.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Before {
    Unseen,
    Always(u32),
    Diverse,
}

impl Before {
    fn and(self, other: Self) -> Self {
        if self == Self::Unseen || self == other { other } else { Self::Diverse }
    }
}

/// A node on the way from the top of the current subtree down to the walk's position.
#[derive(Debug)]
struct Open {
    node: NodeId,
    /// The length of `pending` without this node's children.
    siblings: usize,
    /// The number of leaves that the walk had seen before this node's.
    leaves_before: usize,
    /// The leaves below this node that follow another of their document below it.
    duplicates: usize,
    first: Occurrence,
    before: Before,
    starts_longer_repeat: bool,
}

#[derive(Debug)]
pub(super) struct Census<'a, T: Complete> {
    pub(super) tree: &'a T,
    pub(super) boundaries: Boundaries<'a, T::Symbol>,
    pub(super) scope: Scope,
    far_barriers: Vec<Occurrence>,
    pending: Vec<NodeId>,
    open: Vec<Open>,
    scratch: Vec<NodeId>,
    leaves_seen: usize,
    /// For each document, the value of `leaves_seen` just after its latest leaf.
    latest_leaf: Vec<usize>,
    allowance: Allowance,
}

impl<'a, T: Complete> Census<'a, T> {
    pub(super) fn new(tree: &'a T, boundaries: Boundaries<'a, T::Symbol>, scope: Scope) -> Self {
        Self {
            far_barriers: boundaries.far_barriers(tree),
            tree,
            boundaries,
            scope,
            pending: vec![NodeId::ROOT],
            open: Vec::new(),
            scratch: Vec::new(),
            leaves_seen: 0,
            latest_leaf: Vec::new(),
            allowance: Allowance::new(tree),
        }
    }

    /// Starts a new walk, of `part` alone.
    pub(super) fn restart(&mut self, part: Part) {
        (self.scope.min_len, self.pending) = (part.min_len, part.tops);
        self.allowance = Allowance::new(self.tree);
    }

    /// How many leaves all walks so far have counted.
    pub(super) fn leaves_seen(&self) -> usize {
        self.leaves_seen
    }

    /// Finds the next node that is deep enough while its parent is not.
    fn next_subtree(&mut self) -> Option<NodeId> {
        let (tree, Scope { min_len, singles, .. }) = (self.tree, self.scope);
        loop {
            self.scratch.clear();
            while self.scratch.len() < BATCH
                && let Some(node) = self.pending.pop_if(|node| tree.depth(*node) < min_len)
            {
                self.scratch.push(node);
            }
            if self.scratch.is_empty() {
                return self.pending.pop();
            }
            for &node in self.scratch.iter().filter(|node| !node.is_leaf()) {
                let children = self.allowance.children(tree, node);
                self.pending.extend(children.filter(|child| singles || !child.is_leaf()));
            }
        }
    }

    fn enter(&mut self, node: NodeId) {
        self.open.push(Open {
            node,
            siblings: self.pending.len(),
            leaves_before: self.leaves_seen,
            duplicates: 0,
            first: Occurrence::new(DocumentId::new(usize::MAX), usize::MAX),
            before: Before::Unseen,
            starts_longer_repeat: false,
        });
        if node.is_leaf() {
            return self.add_leaf(node);
        }
        let mut children = mem::take(&mut self.scratch);
        children.clear();
        children.extend(self.allowance.children(self.tree, node));
        for &child in &children {
            if child.is_leaf() && !self.scope.singles {
                self.add_leaf(child);
            } else {
                self.pending.push(child);
            }
        }
        self.scratch = children;
    }

    fn add_leaf(&mut self, leaf: NodeId) {
        let place = self.tree.occurrence(leaf);
        self.leaves_seen += 1;
        if self.scope.documents {
            self.note_document(place.document);
        }
        let Some(top) = self.open.last_mut() else { return };
        top.first = top.first.min(place);
        if top.before != Before::Diverse {
            let character = self.boundaries.character_before(self.tree, place);
            top.before = top.before.and(character.map_or(Before::Diverse, Before::Always));
        }
    }

    /// Hui's method: two successive leaves of a document count as one from their lowest common
    /// ancestor up. That is the deepest open node that was open for the earlier leaf too.
    fn note_document(&mut self, document: DocumentId) {
        if self.tree.document_len(document).is_none() {
            return;
        }
        if self.latest_leaf.len() <= document.index() {
            self.latest_leaf.resize(document.index() + 1, 0);
        }
        let earlier = mem::replace(&mut self.latest_leaf[document.index()], self.leaves_seen);
        let common = self.open.partition_point(|open| open.leaves_before < earlier);
        if let Some(ancestor) = self.open[..common].last_mut() {
            ancestor.duplicates += 1;
        }
    }

    fn leave(&mut self) -> Option<Tally> {
        let done = self.open.pop()?;
        let count = self.leaves_seen - done.leaves_before;
        let len = self.boundaries.allowed_len(self.tree, done.node, &self.far_barriers);
        // A path that is cut back to its parent's depth or above is the parent's to report.
        let mut ends_on_this_arc = true;
        if let Some(parent) = self.open.last_mut() {
            ends_on_this_arc = len > self.tree.depth(parent.node);
            parent.duplicates += done.duplicates;
            parent.first = parent.first.min(done.first);
            parent.before = parent.before.and(done.before);
            parent.starts_longer_repeat |=
                done.starts_longer_repeat || (ends_on_this_arc && count > 1);
        }
        (ends_on_this_arc && len >= self.scope.min_len && done.before == Before::Diverse).then(
            || Tally {
                locus: Locus { node: done.node, depth: len },
                count,
                first: done.first,
                documents: count.saturating_sub(done.duplicates),
                starts_longer_repeat: done.starts_longer_repeat,
            },
        )
    }
}

impl<T: Complete> Iterator for Census<'_, T> {
    type Item = Tally;

    fn next(&mut self) -> Option<Tally> {
        loop {
            match self.open.last() {
                None => {
                    let node = self.next_subtree()?;
                    if !self.boundaries.is_barred_early(self.tree, node, self.scope.min_len) {
                        self.enter(node);
                    }
                }
                // The bar has risen past this node, and so past all that are open.
                Some(top) if self.tree.depth(top.node) < self.scope.min_len => self.open.clear(),
                Some(top) if self.pending.len() > top.siblings => {
                    let node = self.pending.pop()?;
                    self.enter(node);
                }
                Some(_) => {
                    if let Some(tally) = self.leave() {
                        return Some(tally);
                    }
                }
            }
        }
    }
}
