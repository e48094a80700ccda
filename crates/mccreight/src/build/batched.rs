//! Algorithm M in batches: search for many suffixes in the tree as it stands, then commit them in
//! order.
//!
//! A hint is only ever a short cut. Each step makes the same changes as the plain one would, so
//! the tables come out the same byte for byte.

use alloc::vec::Vec;

use super::plain::Construction;
use super::{Algorithm, Plan};
use crate::search::{Hint, Point, Suffix, find_hints};

/// How many steps ahead the buckets of a commit are fetched.
const LOOKAHEAD: usize = 12;
/// The most batches in a row that go unsearched after a search was of little use.
const MAX_PAUSE: usize = 32;

/// Takes steps in batches while that pays.
pub(super) struct Batcher<'a> {
    plan: &'a Plan,
    hints: Vec<Hint>,
    /// Batches yet to take without a search, and how many the next pause will have.
    paused: usize,
    next_pause: usize,
}

impl<'a> Batcher<'a> {
    pub(super) fn new(plan: &'a Plan) -> Self {
        Self { plan, hints: Vec::new(), paused: 0, next_pause: 1 }
    }

    /// Takes `steps` steps, or as many as come before one that has to wait.
    pub(super) fn take_steps(&mut self, construction: &mut Construction<'_>, steps: usize) {
        let (tuning, first) = (&self.plan.tuning, construction.tables.steps_done());
        let is_batched = self.plan.algorithm == Algorithm::Batched
            && first >= tuning.min_batched_tree
            && steps >= tuning.min_batch
            && !construction.last.is_waiting();
        if !is_batched || self.paused > 0 {
            self.paused = self.paused.saturating_sub(1);
            return tuning.cpu.run(
                #[inline(always)]
                || construction.plain_steps(steps),
            );
        }
        self.hints.resize(steps, Hint::default());
        let tables = &*construction.tables;
        find_hints(tables, &tables.corpus, first, &mut self.hints, tuning.batching, tuning.cpu);
        let wasted = tuning.cpu.run(
            #[inline(always)]
            || construction.commit(&self.hints),
        );
        // In periodic text heads outrun the search, but there the plain steps stay in the cache.
        if wasted > steps - steps / 8 {
            (self.paused, self.next_pause) = (self.next_pause, MAX_PAUSE.min(2 * self.next_pause));
        } else {
            self.next_pause = 1;
        }
    }
}

impl Construction<'_> {
    #[inline(always)]
    fn plain_steps(&mut self, steps: usize) {
        for _ in 0..steps {
            let arcs = &self.tables.arcs;
            arcs.prefetch(arcs.home(self.tables.steps_done() + LOOKAHEAD));
            self.step();
            if self.last.is_waiting() {
                break;
            }
        }
    }

    /// Takes a step for each hint, and returns how many of the hints were of no use.
    #[inline(always)]
    fn commit(&mut self, hints: &[Hint]) -> usize {
        let mut wasted = 0;
        for (index, hint) in hints.iter().enumerate() {
            if let Some(ahead) = hints.get(index + LOOKAHEAD) {
                let arcs = &self.tables.arcs;
                arcs.prefetch(arcs.home(ahead.above().node));
                arcs.prefetch(arcs.home(self.tables.steps_done() + LOOKAHEAD));
            }
            if !self.try_exact(hint) {
                wasted += usize::from(!self.step_with(hint));
                if self.last.is_waiting() {
                    break;
                }
            }
        }
        wasted
    }

    /// Takes the step as the search found it, if that is still right and settles the last link.
    #[inline(always)]
    fn try_exact(&mut self, hint: &Hint) -> bool {
        let (step, above, len) = (self.tables.steps_done(), hint.above(), hint.len());
        let (needs_link, link_depth) = (self.last.made_node(), self.last.known());
        let links_to_head = len == link_depth;
        let has_link = !needs_link | links_to_head | (hint.link().depth == link_depth);
        if !(hint.is_mismatch & has_link) {
            return false;
        }
        // Nothing but a change to this one arc can have made the head longer or moved its node.
        let label = self.tables.corpus.label(step + above.depth);
        let spot = self.tables.arcs.find(above.node, label);
        if !hint.saw(spot.map(|spot| self.tables.arcs.value(spot))) {
            return false;
        }
        let splits = len > above.depth;
        if needs_link {
            let head_node = if splits { step } else { above.node };
            let link = if links_to_head { head_node } else { hint.link().node };
            self.tables.links.set(step - 1, link);
        }
        if splits {
            self.split(above, label, spot, len, hint.rest_of_arc());
        } else {
            self.add_leaf(above, label);
        }
        self.record(above, len);
        true
    }

    /// Takes the plain step, from the hint's node if that is no higher than where the step would
    /// be anyway. Returns whether it was.
    #[inline(always)]
    fn step_with(&mut self, hint: &Hint) -> bool {
        let tables = &*self.tables;
        let suffix = Suffix::new(&tables.corpus, tables.steps_done());
        let (known, shortcut) = (self.last.known(), hint.above());
        let is_deep_enough = shortcut.depth + 1 >= self.last.above.depth;
        let d = if shortcut.depth > known && !self.last.made_node() {
            Point::at(shortcut)
        } else {
            let passed = if shortcut.depth <= known { shortcut } else { hint.link() };
            let is_usable = passed.depth <= known && passed.depth + 1 >= self.last.above.depth;
            tables.rescan(if is_usable { passed } else { self.substep_a() }, suffix, known)
        };
        let head =
            tables.scan(if shortcut.depth > known { Point::at(shortcut) } else { d }, suffix);
        self.insert_suffix(d, head);
        is_deep_enough
    }
}
