//! Section 4 of the paper: McCreight's algorithm with backing up and back-propagation.
//!
//! A string's *head* is the node that its leaf hangs from. Each step goes from the head of one
//! string to the node for the same prefix, less one symbol, of the next, and scans on from there.

use alloc::vec::Vec;

use super::QuasiSuffixes;
use super::graph::Graph;
use crate::bits::{Bytes, PackedVec, bit_width};
use crate::budget::Budget;
use crate::quasi::QuasiError;
use crate::{Error, NodeId};

/// Section 5 bounds the steps by about half of this. An oracle that needs more has lied.
const MAX_STEPS_PER_STRING: u64 = 64;
/// The strings between two looks at the budget.
const STRINGS_PER_CHECK: usize = 1 << 12;

/// What a build did. Each count is linear in the number of strings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Work {
    /// Nodes made in the middle of an arc, only to be the target of a suffix link.
    pub imaginary_nodes: u64,
    /// Nodes made only to be the source of one, to shorten later rescans.
    pub back_propagated_nodes: u64,
    /// Symbols matched while scanning.
    pub scanned: u64,
    /// Arcs followed while rescanning.
    pub rescanned: u64,
    /// Arcs climbed in search of a suffix link.
    pub backed_up: u64,
}

impl Work {
    /// The sum of `scanned`, `rescanned` and `backed_up`.
    pub fn steps(&self) -> u64 {
        self.scanned + self.rescanned + self.backed_up
    }
}

/// The parent of each node. Whatever the oracle says, a parent is shallower than its child.
pub(super) struct Parents {
    pub(super) of_nodes: PackedVec,
    pub(super) of_leaves: PackedVec,
}

impl Parents {
    #[inline]
    fn of(&self, node: NodeId) -> NodeId {
        NodeId::internal(self.of_nodes.get(node.index()) as usize)
    }

    /// A node that is new must be the next of its kind.
    #[inline]
    fn set(&mut self, node: NodeId, parent: NodeId) -> Result<(), Error> {
        let parents = if node.is_leaf() { &mut self.of_leaves } else { &mut self.of_nodes };
        let parent = parent.index() as u64;
        if node.index() == parents.len() {
            return parents.push(parent);
        }
        parents.reserve(0, parent)?;
        parents.set(node.index(), parent);
        Ok(())
    }
}

/// An arc, with the symbol that it starts with.
#[derive(Clone, Copy)]
struct Arc {
    parent: NodeId,
    symbol: u64,
    child: NodeId,
}

pub(super) struct Build<'a, C> {
    graph: &'a mut Graph<C>,
    parents: Parents,
    work: Work,
    /// The string that is being inserted.
    string: usize,
    /// The nodes that the latest rescan reached, in order.
    rescanned: Vec<NodeId>,
    /// Off only to measure what it saves.
    back_propagates: bool,
    /// What the other tables leave.
    for_arcs: Budget<'a>,
}

impl<'a, C: QuasiSuffixes> Build<'a, C> {
    /// Inserts all strings after the first into `graph`.
    pub(super) fn run(
        graph: &'a mut Graph<C>,
        back_propagates: bool,
        budget: Budget<'a>,
    ) -> Result<(Parents, Work), QuasiError> {
        let strings = graph.string_count;
        let width = bit_width(strings as u64);
        let parents = Parents {
            of_nodes: PackedVec::zeroed(width, 1)?,
            of_leaves: PackedVec::zeroed(width, strings)?,
        };
        let (work, rescanned) = (Work::default(), Vec::new());
        let mut build =
            Self { graph, parents, work, string: 0, rescanned, back_propagates, for_arcs: budget };
        let mut head = NodeId::ROOT;
        for string in 1..strings {
            if string % STRINGS_PER_CHECK == 1 {
                build.check(budget)?;
            }
            build.string = string;
            head = build.insert(head)?;
            if build.work.steps() > MAX_STEPS_PER_STRING * strings as u64 {
                return Err(build.broken());
            }
        }
        build.check(budget)?;
        build.parents.of_nodes.shrink_to_fit();
        Ok((build.parents, build.work))
    }

    /// Fails unless the nodes so far fit `budget`, with the layout that they will need.
    fn check(&mut self, budget: Budget<'a>) -> Result<(), Error> {
        let (nodes, leaves) = (self.graph.node_count(), self.graph.string_count);
        // A node has three fields, a parent and a range's end. A leaf has a parent, and its place in
        // the order takes the room in which the nodes were sorted.
        let width = bit_width(leaves as u64) as usize;
        let mut left = budget;
        for fields in [3 * nodes, nodes, nodes, leaves, nodes.max(leaves)] {
            left = left.less(Bytes::max_usage(fields.div_ceil(8) * width))?;
        }
        self.for_arcs = left;
        self.for_arcs.check(self.graph.arc_bytes() as u64)
    }

    fn broken(&self) -> QuasiError {
        QuasiError::BrokenCollection { string: self.string }
    }

    /// Gives the string its leaf, and returns its head.
    fn insert(&mut self, previous_head: NodeId) -> Result<NodeId, QuasiError> {
        let start = match self.graph.link(previous_head) {
            Some(link) => link,
            None => self.make_link(previous_head)?,
        };
        let head = self.scan(start)?;
        self.parents.set(NodeId::leaf(self.string), head)?;
        // The rescan made `start` for this string, which then turned out not to branch there.
        let is_imaginary = head != start && self.graph.witness(start) == self.string;
        self.work.imaginary_nodes += u64::from(is_imaginary);
        Ok(head)
    }

    /// Finds or makes the target of the suffix link of `head`.
    fn make_link(&mut self, head: NodeId) -> Result<NodeId, QuasiError> {
        let start = self.back_up(head);
        let target = self.rescan(start, self.graph.depth(head) - 1)?;
        self.graph.set_link(head, target);
        if self.back_propagates {
            self.back_propagate(head)?;
        }
        Ok(target)
    }

    /// The paper's `link(nanc(x))`: follows the link of the nearest ancestor that has one.
    fn back_up(&mut self, mut node: NodeId) -> NodeId {
        loop {
            node = self.parents.of(node);
            self.work.backed_up += 1;
            if let Some(link) = self.graph.link(node) {
                return link;
            }
        }
    }

    /// Goes down to `depth`, and makes a node there if there is none. The path is known to exist,
    /// so one symbol an arc is enough.
    fn rescan(&mut self, mut node: NodeId, depth: usize) -> Result<NodeId, QuasiError> {
        self.rescanned.clear();
        while self.graph.depth(node) < depth {
            let symbol = self.symbol_after(node, self.string)?;
            let child = self.graph.child(node, symbol).ok_or(self.broken())?;
            node = if self.graph.depth(child) > depth {
                self.split(Arc { parent: node, symbol, child }, depth, self.string)?
            } else {
                child
            };
            self.rescanned.push(node);
        }
        self.work.rescanned += self.rescanned.len() as u64;
        Ok(node)
    }

    /// Copies alternate nodes that the rescan passed, though not the first or the last, back to
    /// the path above `head`. That keeps the paper's Invariant 1.
    fn back_propagate(&mut self, head: NodeId) -> Result<(), QuasiError> {
        // The final node is the link's target, which the rescan did not pass.
        let last_passed = self.rescanned.len().saturating_sub(2);
        let (previous, mut child) = (self.string - 1, head);
        for index in (1..last_passed).step_by(2).rev() {
            let original = self.rescanned[index];
            let depth = self.graph.depth(original) + 1;
            let mut parent = self.parents.of(child);
            while self.graph.depth(parent) > depth {
                (child, parent) = (parent, self.parents.of(parent));
            }
            // An imaginary node may be in the place already, and only lack the link.
            child = if self.graph.depth(parent) == depth {
                parent
            } else {
                self.work.back_propagated_nodes += 1;
                let symbol = self.symbol_after(parent, previous)?;
                self.split(Arc { parent, symbol, child }, depth, previous)?
            };
            self.graph.set_link(child, original);
        }
        Ok(())
    }

    /// Matches symbol by symbol until the string falls out of the trie, and returns its head.
    fn scan(&mut self, mut node: NodeId) -> Result<NodeId, Error> {
        let leaf = NodeId::leaf(self.string);
        loop {
            let start = self.graph.depth(node);
            // An arc that is only an end mark is never looked up, so it is not stored.
            let Some(symbol) = self.graph.symbol(self.string, start) else { return Ok(node) };
            let child = match self.graph.child(node, symbol) {
                Some(child) if child != leaf => child,
                Some(_own_leaf) => return Ok(node),
                None => {
                    self.graph.set_arc((node, symbol), leaf, self.string, &self.for_arcs)?;
                    return Ok(node);
                }
            };
            let (witness, end) = (self.graph.witness(child), self.graph.depth(child));
            let agrees = |&offset: &usize| {
                let ours = self.graph.symbol(self.string, offset);
                ours.is_some() && ours == self.graph.symbol(witness, offset)
            };
            let matched = 1 + (start + 1..end).take_while(agrees).count();
            self.work.scanned += matched as u64;
            if start + matched < end {
                let arc = Arc { parent: node, symbol, child };
                return self.split(arc, start + matched, self.string);
            }
            node = child;
        }
    }

    /// The symbol of `string` that follows the path of `node`, which the conditions promise.
    fn symbol_after(&self, node: NodeId, string: usize) -> Result<u64, QuasiError> {
        self.graph.symbol(string, self.graph.depth(node)).ok_or(self.broken())
    }

    /// Makes a node at `depth` on `arc`, whose path is a prefix of the string `witness`.
    fn split(&mut self, arc: Arc, depth: usize, witness: usize) -> Result<NodeId, Error> {
        let node = self.graph.push(depth, witness)?;
        self.graph.set_arc((arc.parent, arc.symbol), node, self.string, &self.for_arcs)?;
        if let Some(symbol) = self.graph.symbol(self.graph.witness(arc.child), depth) {
            self.graph.set_arc((node, symbol), arc.child, self.string, &self.for_arcs)?;
        }
        self.parents.set(node, arc.parent)?;
        self.parents.set(arc.child, node)?;
        Ok(node)
    }
}
