//! The bottom-up walk behind repeats and common substrings.
//!
//! It sums up the leaves below every node that is deep enough to matter. A search for the longest
//! results raises that depth as it finds them.

use alloc::{vec, vec::Vec};
use core::mem;

use super::boundaries::Boundaries;
use super::deep::Part;
use super::walk::Allowance;
use crate::budget::Budget;
use crate::navigate::{Complete, Locus, Traverse, Visit};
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
    depth: usize,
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
    walk: Option<Traverse<'a, T>>,
    /// The subtrees to walk after the current one.
    tops: Vec<NodeId>,
    allowance: Allowance,
    budget: Budget<'a>,
    visits: usize,
    open: Vec<Open>,
    leaves_seen: usize,
    /// For each document, the value of `leaves_seen` just after its latest leaf.
    latest_leaf: Vec<usize>,
}

impl<'a, T: Complete> Census<'a, T> {
    pub(super) fn new(
        tree: &'a T,
        boundaries: Boundaries<'a, T::Symbol>,
        scope: Scope,
        budget: Budget<'a>,
    ) -> Self {
        Self {
            far_barriers: boundaries.far_barriers(tree),
            tree,
            boundaries,
            scope,
            walk: None,
            tops: vec![NodeId::ROOT],
            allowance: Allowance::new(tree),
            budget,
            visits: 0,
            open: Vec::new(),
            leaves_seen: 0,
            latest_leaf: Vec::new(),
        }
    }

    /// Starts a new walk, of `part` alone.
    pub(super) fn restart(&mut self, part: Part) {
        (self.scope.min_len, self.tops, self.walk) = (part.min_len, part.tops, None);
        self.allowance = Allowance::new(self.tree);
        self.open.clear();
    }

    /// How many leaves all walks so far have counted.
    pub(super) fn leaves_seen(&self) -> usize {
        self.leaves_seen
    }

    fn next_visit(&mut self) -> Option<Visit> {
        self.budget.poll(self.visits).ok()?;
        self.visits += 1;
        loop {
            match self.walk.as_mut().and_then(Traverse::next) {
                Some(visit @ Visit::Leave(_)) => return Some(visit),
                Some(visit) => return self.allowance.spend(1).then_some(visit),
                None => self.walk = Some(self.tree.traverse(self.tops.pop()?)),
            }
        }
    }

    fn enter(&mut self, node: NodeId) {
        let depth = self.tree.depth(node);
        if depth < self.scope.min_len && self.open.is_empty() {
            return;
        }
        self.open.push(Open {
            depth,
            leaves_before: self.leaves_seen,
            duplicates: 0,
            first: Occurrence::new(DocumentId::new(usize::MAX), usize::MAX),
            before: Before::Unseen,
            starts_longer_repeat: false,
        });
    }

    fn add_leaf(&mut self, leaf: NodeId) {
        if self.open.is_empty() {
            return;
        }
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

    fn leave(&mut self, node: NodeId) -> Option<Tally> {
        let done = self.open.pop()?;
        let count = self.leaves_seen - done.leaves_before;
        let whole = Locus { node, depth: done.depth };
        let len = self.boundaries.allowed_len(self.tree, whole, &self.far_barriers);
        // A path that is cut back to its parent's depth or above is the parent's to report.
        let mut ends_on_this_arc = true;
        if let Some(parent) = self.open.last_mut() {
            ends_on_this_arc = len > parent.depth;
            parent.duplicates += done.duplicates;
            parent.first = parent.first.min(done.first);
            parent.before = parent.before.and(done.before);
            parent.starts_longer_repeat |=
                done.starts_longer_repeat || (ends_on_this_arc && count > 1);
        }
        (ends_on_this_arc && len >= self.scope.min_len && done.before == Before::Diverse).then(
            || Tally {
                locus: Locus { node, depth: len },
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
            // If the bar has risen past this node, it has risen past all that are open.
            if self.open.last().is_some_and(|top| top.depth < self.scope.min_len) {
                self.open.clear();
            }
            let done = match self.next_visit()? {
                Visit::Enter(node) => {
                    self.enter(node);
                    continue;
                }
                Visit::Leaf(leaf) if !self.scope.singles => {
                    self.add_leaf(leaf);
                    continue;
                }
                Visit::Leaf(leaf) => {
                    self.enter(leaf);
                    self.add_leaf(leaf);
                    leaf
                }
                Visit::Leave(node) => node,
            };
            if let Some(tally) = self.leave(done) {
                return Some(tally);
            }
        }
    }
}
