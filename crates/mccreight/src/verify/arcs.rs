//! Every arc and suffix link agrees with the text.
//!
//! Nodes are taken in order of number, which reads the arc table, the links and one side of each
//! comparison in sequence. The other side is prefetched a batch ahead.

use alloc::vec::Vec;

use super::ensure;
use super::equality::Equality;
use super::shape::Steps;
use crate::bits::Instructions;
use crate::budget::Budget;
use crate::ids::Node;
use crate::search::Anchor;
use crate::tables::{Kind, Label, Tables, Target};
use crate::{Error, NodeId};

const BATCH: usize = 128;

/// Something that leads from a node, and is yet to be checked.
#[derive(Clone, Copy)]
enum Claim {
    Arc(Label, Target),
    Link(Node),
}

struct Sweep<'a> {
    tree: &'a Tables,
    nodes: &'a Steps,
    equality: Equality<'a>,
    claims: Vec<(Anchor, Claim)>,
    /// The arcs so far that have an entry.
    stored: usize,
}

pub(super) fn check(tree: &Tables, nodes: &Steps, budget: Budget<'_>) -> Result<(), Error> {
    let equality = Equality::new(&tree.text);
    let mut sweep = Sweep { tree, nodes, equality, claims: Vec::new(), stored: 0 };
    Instructions::detect().run(
        #[inline(always)]
        || {
            for (turn, node) in nodes.iter().enumerate() {
                budget.poll(turn)?;
                tree.arcs.prefetch_node(Node::new(node + BATCH / 8));
                sweep.list(Anchor { node: Node::new(node), depth: tree.depths.get(node) })?;
            }
            sweep.settle()
        },
    )?;
    let max_label = Label::of_code(tree.text.alphabet.max_code());
    ensure(tree.arcs.holds_only(sweep.stored, tree.steps_done(), max_label, budget)?, "arcs")
}

impl Sweep<'_> {
    #[inline(always)]
    fn list(&mut self, from: Anchor) -> Result<(), Error> {
        let (tree, stored_before) = (self.tree, self.stored);
        let own_label = tree.suffix(from.node.step()).label(from.depth);
        let mut own_leaves = 1;
        for (label, value) in tree.arcs.entries(from.node) {
            ensure(tree.arcs.get(from.node, label) == Some(value), "arcs")?;
            let mut target = Target(value);
            while label == Label::END && target.kind() != Kind::Leaf {
                let next = tree.next_in_chain(target);
                ensure(next.is_some(), "arcs")?;
                self.claim(from, Claim::Arc(label, target), target.step())?;
                target = next.unwrap_or_default();
            }
            self.claim(from, Claim::Arc(label, target), target.step())?;
            if label == own_label && label != Label::END {
                own_leaves = 0;
            }
        }
        if from.node == Node::ROOT {
            return Ok(());
        }
        ensure(self.stored - stored_before + own_leaves >= 2, "arcs")?;
        if tree.has_links && tree.stores_link(from.depth) {
            let link = tree.links.get(from.node);
            self.claim(from, Claim::Link(link), link.step())?;
        }
        Ok(())
    }

    #[inline(always)]
    fn claim(&mut self, from: Anchor, claim: Claim, to: usize) -> Result<(), Error> {
        self.stored += usize::from(matches!(claim, Claim::Arc(..)));
        self.tree.depths.prefetch(to);
        self.tree.text.codes.prefetch(self.tree.start(to));
        self.tree.text.codes.prefetch(self.tree.start(to) + from.depth);
        self.claims.push((from, claim));
        if self.claims.len() < BATCH { Ok(()) } else { self.settle() }
    }

    fn settle(&mut self) -> Result<(), Error> {
        Instructions::detect().run(
            #[inline(always)]
            || {
                for index in 0..self.claims.len() {
                    match self.claims[index] {
                        (from, Claim::Arc(label, target)) => self.check_arc(from, label, target)?,
                        (from, Claim::Link(to)) => self.check_link(from, to.step())?,
                    }
                }
                self.claims.clear();
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn check_arc(&mut self, from: Anchor, label: Label, target: Target) -> Result<(), Error> {
        let (tree, to) = (self.tree, target.step());
        let fits = if label == Label::END {
            tree.depth(NodeId::leaf(to)) == from.depth
        } else {
            let len = tree.depth(target.node()).saturating_sub(from.depth);
            len > 0
                && target == Target::of(target.node(), len)
                && tree.text.label(tree.start(to) + from.depth) == label
        };
        ensure(
            fits && to != from.node.step()
                && self.equality.holds(tree.start(from.node.step()), tree.start(to), from.depth)?,
            "arcs",
        )
    }

    #[inline(always)]
    fn check_link(&mut self, from: Anchor, to: usize) -> Result<(), Error> {
        let (tree, depth) = (self.tree, self.tree.depths.get(to));
        let fits = self.nodes.contains(to) && depth + tree.stride() == from.depth;
        ensure(
            fits && self.equality.holds(tree.start(from.node.step() + 1), tree.start(to), depth)?,
            "suffix links",
        )
    }
}
