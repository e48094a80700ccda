//! Algorithm M as the paper has it.
//!
//! Step `k` inserts suffix `k`. Its *head* is its longest prefix that an earlier suffix also starts
//! with, and its *tail* is the rest. The step finds where the head ends, makes a node there if
//! there is none, and hangs the tail from it.

use crate::NodeId;
use crate::search::{Anchor, Point, Suffix};
use crate::tables::{EntryRef, Kind, Label, Tables, Target};

/// The head of the last step: all that one step hands to the next.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Head {
    /// Its contracted locus in the tree as it was before that step.
    pub(super) above: Anchor,
    pub(super) len: usize,
    /// The step ran into the end of an open document, and the rest is how far it got. That is
    /// Ukkonen's active point: the suffixes from that step on have no leaves yet.
    waiting: Option<usize>,
}

impl Head {
    #[inline(always)]
    pub(crate) fn is_waiting(&self) -> bool {
        self.waiting.is_some()
    }

    /// While a step waits, an earlier place where the whole of its suffix occurs.
    pub(crate) fn earlier_copy(&self) -> Option<usize> {
        self.waiting
    }

    /// Whether the step made a node, which then still lacks its suffix link.
    #[inline(always)]
    pub(super) fn made_node(&self) -> bool {
        self.len > self.above.depth && !self.is_waiting()
    }

    /// How much of the next step's suffix is known to be in the tree (Lemma 1).
    #[inline(always)]
    pub(super) fn known(&self) -> usize {
        if self.is_waiting() { self.len } else { self.len.saturating_sub(1) }
    }
}

/// A tree under construction. Its tables have room for the steps that are taken.
pub(super) struct Construction<'a> {
    pub(super) tables: &'a mut Tables,
    pub(super) last: &'a mut Head,
}

impl Construction<'_> {
    /// Takes the next step, unless it has to wait for more text.
    #[inline(always)]
    pub(super) fn step(&mut self) {
        let tables = &*self.tables;
        if tables.steps_done() == 0 {
            // Leaf 0 is the root's own.
            return self.record(Point::at(Anchor::ROOT));
        }
        let suffix = Suffix::new(&tables.text, tables.steps_done());
        let c = self.substep_a();
        let d = tables.rescan(c, suffix, self.last.known()); // Substep B.
        let head = tables.scan(d, suffix); // Substep C.
        self.insert_suffix(d, head);
    }

    /// The paper's node `c`, from which substep B rescans.
    #[inline(always)]
    pub(super) fn substep_a(&self) -> Anchor {
        let above = self.last.above;
        if self.last.is_waiting() { above } else { self.tables.follow_link(above) }
    }

    /// Ends a step in which the rescan reached `d` and the scan `head`.
    #[inline(always)]
    pub(super) fn insert_suffix(&mut self, d: Point, head: Point) {
        let step = self.tables.steps_done();
        if self.last.made_node() {
            // A rescan that ends within an arc is where the scan ends too, so node `step` is there.
            self.tables.links.set(step - 1, if d.arc.is_some() { step } else { d.above.node });
        }
        let text = &self.tables.text;
        if step + head.depth == text.steps() {
            let waiting = Some(head.below().index());
            *self.last = Head { above: head.above, len: head.depth, waiting };
            return;
        }
        let label = Suffix::new(text, step).label(head.above.depth);
        match head.arc {
            Some(arc) => {
                let rest = arc.child_depth - head.depth;
                let next =
                    if rest == 0 { Label::END } else { text.label(arc.child.index() + head.depth) };
                let lower = (next, Target::of(arc.child, rest));
                self.split(head.above, label, arc.entry, head.depth, lower);
            }
            None if label == Label::END => self.chain_leaf(head.above),
            None => self.add_leaf(head.above, label),
        }
        self.record(head);
    }

    /// Makes this step's node at `depth` on the arc from `parent` that has `label` and is stored
    /// at `entry`. What is left of the arc becomes `lower`; the new leaf is the node's own.
    #[inline(always)]
    fn split(
        &mut self,
        parent: Anchor,
        label: Label,
        entry: Option<EntryRef>,
        depth: usize,
        lower: (Label, Target),
    ) {
        let (step, arcs) = (self.tables.steps_done(), &mut self.tables.arcs);
        let upper = Target::of(NodeId::internal(step), depth - parent.depth);
        match entry {
            Some(entry) => arcs.replace(parent.node, label, entry, upper.0),
            None => arcs.insert(parent.node, label, upper.0),
        }
        arcs.insert_first(step, lower.0, lower.1.0);
        self.tables.internal_nodes += 1;
    }

    #[inline(always)]
    fn add_leaf(&mut self, parent: Anchor, label: Label) {
        let leaf = Target::leaf(self.tables.steps_done());
        self.tables.arcs.insert(parent.node, label, leaf.0);
    }

    /// Puts this step's leaf at the front of those that end at `parent`.
    fn chain_leaf(&mut self, parent: Anchor) {
        let Some(entry) = self.tables.arcs.find(parent.node, Label::END) else {
            return self.add_leaf(parent, Label::END);
        };
        let (step, arcs) = (self.tables.steps_done(), &mut self.tables.arcs);
        let chain = arcs.value(entry);
        arcs.replace(parent.node, Label::END, entry, Target::new(step, Kind::Far).0);
        arcs.insert_first(step, Label::END, chain);
    }

    /// Completes the step.
    #[inline(always)]
    fn record(&mut self, head: Point) {
        self.tables.depths.push(head.depth);
        *self.last = Head { above: head.above, len: head.depth, waiting: None };
    }
}
