//! Algorithm M in batches: search for many suffixes in the tree as it stands, take their steps in
//! order with the arc table's changes held back, then make those changes.
//!
//! What the search says of one suffix is its [`Hint`]. A hint is only ever a short cut.
//! Each step makes the same node, arcs and link as the plain one.

use alloc::{boxed::Box, vec::Vec};

use super::plain::Construction;
use super::plan::MIN_BATCHED_TREE;
use super::waiting::Waiting;
use super::{Algorithm, Plan};
use crate::bits::{Crew, reserve_total};
use crate::ids::Node;
use crate::search::{Anchor, Batching, Hint, Point, Search, Stop};
use crate::tables::{Journal, Tables, Target};
use crate::{Error, NodeId};

/// The most batches in a row that go unsearched after a search was of little use.
const MAX_PAUSE: usize = 64;

/// How many steps ahead what they will touch is fetched.
const LOOKAHEAD: usize = 8;
/// The most exact steps that are taken before their links are stored.
const EXACT_RUN: usize = 128;

/// What exact steps put off. Each writes the next element and counts it or not, without a branch.
struct Notes {
    links: [(Node, Node); EXACT_RUN],
    /// New nodes for the jump table.
    shallow: [Anchor; EXACT_RUN],
}

/// Takes steps in batches while that pays.
pub(super) struct Batcher<'a> {
    plan: &'a Plan,
    hints: Vec<Hint>,
    journal: Option<Box<Journal>>,
    /// Batches yet to take without a search, and how many the next pause will have.
    paused: usize,
    next_pause: usize,
}

impl<'a> Batcher<'a> {
    /// The most that a batch holds in a tree of `steps`.
    pub(super) fn max_bytes(steps: usize) -> u64 {
        let batch = if steps < MIN_BATCHED_TREE { 0 } else { Batching::TUNED.after(steps).len() };
        (batch * (size_of::<Hint>() + Journal::BYTES_PER_STEP)) as u64
    }

    pub(super) fn new(plan: &'a Plan) -> Self {
        Self { plan, hints: Vec::new(), journal: None, paused: 0, next_pause: 1 }
    }

    /// Takes `steps` steps, or those before one that has to wait, which it returns.
    /// On failure, none.
    pub(super) fn take_steps(
        &mut self,
        construction: &mut Construction<'_>,
        steps: usize,
        crew: &mut Crew,
    ) -> Result<Option<Waiting>, Error> {
        let (tuning, first) = (&self.plan.tuning, construction.tables.steps_done());
        let is_batched = self.plan.algorithm == Algorithm::Batched
            && first >= tuning.min_batched_tree
            && steps >= tuning.min_batch
            // From so deep a node the whole batch follows links along one repeat, within the cache.
            && construction.last.above.depth / construction.tables.stride() < tuning.min_unbatched_depth;
        if !is_batched || self.paused > 0 {
            self.paused = self.paused.saturating_sub(1);
            return Ok(tuning.cpu.run(
                #[inline(always)]
                || construction.plain_steps(steps),
            ));
        }
        let mut journal = self.journal.take().unwrap_or_default();
        journal.reserve(steps)?;
        reserve_total(&mut self.hints, steps)?;
        self.search(construction, steps, crew);
        construction.tables.arcs.defer(journal, first, steps);
        let (wasted, waiting) = tuning.cpu.run(
            #[inline(always)]
            || construction.commit(&self.hints),
        );
        self.journal = construction.tables.arcs.flush(tuning.cpu, crew);
        // In periodic text heads outrun the search, but there the plain steps stay in the cache.
        if wasted > steps - steps / 4 {
            (self.paused, self.next_pause) = (self.next_pause, MAX_PAUSE.min(2 * self.next_pause));
        } else {
            self.next_pause = 1;
        }
        Ok(waiting)
    }

    /// Threads share out whole runs, so the hints are the same however many there are.
    fn search(&mut self, construction: &Construction<'_>, steps: usize, crew: &mut Crew) {
        let tree = &*construction.tables;
        let first = tree.start(tree.steps_done());
        // The rest of the last head has earlier copies. One that starts within this batch is itself
        // within that head, and so has a copy in turn.
        let reach = first + construction.last.known(tree.stride());
        let (batching, cpu) =
            (self.plan.tuning.batching.after(tree.steps_done()), self.plan.tuning.cpu);
        let is_swept = Search::suits_sweep(tree, &self.hints);
        let search =
            Search { tree, query: &tree.text, max_len: u32::MAX, reach, batching, is_swept, cpu };
        let share = steps.div_ceil(self.plan.threads).next_multiple_of(batching.run);
        self.hints.resize(steps, Hint::default());
        let shares = self.hints.chunks_mut(share).zip((first..).step_by(tree.start(share)));
        crew.for_each(shares, |(hints, first)| search.find_hints(first, hints));
    }
}

impl Construction<'_> {
    #[inline(always)]
    fn plain_steps(&mut self, steps: usize) -> Option<Waiting> {
        for _ in 0..steps {
            let arcs = &self.tables.arcs;
            arcs.prefetch_node(Node::new(self.tables.steps_done() + LOOKAHEAD));
            if self.tables.text.is_open() {
                let head = self.find_head();
                if let Some(waiting) = self.hang_tail_or_wait(head) {
                    return Some(waiting);
                }
            } else {
                self.step();
            }
        }
        None
    }

    /// Takes a step for each hint, up to one that has to wait. Returns how many of the hints were
    /// of no use, and that step.
    #[inline(always)]
    fn commit(&mut self, mut hints: &[Hint]) -> (usize, Option<Waiting>) {
        let mut notes = Notes { links: [Default::default(); _], shallow: [Anchor::ROOT; _] };
        let mut wasted = 0;
        while !hints.is_empty() {
            let run = &hints[..hints.len().min(EXACT_RUN)];
            let taken = self.take_exact_steps(run, &mut notes);
            hints = &hints[taken..];
            if let Some(inexact) = run.get(taken) {
                // Such steps come in runs, at the ends of documents, where no search saw a bucket.
                if let Some(ahead) = hints.get(LOOKAHEAD / 2) {
                    self.tables.arcs.prefetch_node(ahead.above().node);
                }
                let (is_useful, waiting) = self.step_with(inexact);
                wasted += usize::from(!is_useful);
                if waiting.is_some() {
                    return (wasted, waiting);
                }
                hints = &hints[1..];
            }
        }
        (wasted, None)
    }

    /// Takes steps just as the search found them, and returns how many. It stops at a hint that is
    /// out of date, or that does not settle the link of the last step's node.
    #[inline(always)]
    fn take_exact_steps(&mut self, hints: &[Hint], notes: &mut Notes) -> usize {
        let stride = self.tables.stride();
        let implied_depth = self.tables.links.implied_depth;
        let Tables { arcs, depths, links, jump, text, internal_nodes, .. } = &mut *self.tables;
        let Some(journal) = arcs.journal_mut() else { return 0 };
        let (first, born_before) = (depths.len(), journal.born());
        let (mut rest, mut len) = (self.last.len - self.last.above.depth, self.last.len);
        let (mut stored, mut shallow, entered_depth) = (0, 0, jump.entered_depth());
        for (step, hint) in (first..).zip(hints) {
            if let Some(ahead) = hints.get(step - first + LOOKAHEAD) {
                journal.prefetch(ahead.above().node, ahead.arc.0);
            }
            let (above, (label, search_end)) = (hint.above(), hint.arc);
            let link_depth = len.wrapping_sub(stride);
            // The last step's node, if `rest != 0`, needs a link. The hint has it if this step makes
            // its node at `link_depth`, or the search passed one there. Each test is a number that
            // is zero if it holds, so that `|` is "and", `min` is "or", and nothing branches.
            let splits_at_link = (hint.len() ^ link_depth) | usize::from(hint.len() == above.depth);
            let link_gap = splits_at_link.min(hint.link().depth ^ link_depth);
            let needs_link = (rest != 0) & (len > implied_depth);
            let has_link = link_gap.min(needs_link.into()) == 0;
            (rest, len) = (hint.len() - above.depth, hint.len());
            let child = NodeId::from_bits((step as u64) << 1 | u64::from(rest == 0));
            // Nothing but a change to this one arc can have made the head longer or moved its node.
            if hint.stop != Stop::Mismatch
                || !has_link
                || !journal.change_if_untouched(
                    above.node,
                    label,
                    Target::of(child, rest).0,
                    search_end,
                )
            {
                break;
            }
            journal.birth_if(rest != 0, Node::new(step), hint.lower.0, hint.lower.1.0);
            depths.push(len);
            notes.shallow[shallow % EXACT_RUN] = Anchor { node: Node::new(step), depth: len };
            shallow += usize::from((rest != 0) & (len <= entered_depth));
            // A link to a node that the search did not pass is to this step's, and is not stored.
            notes.links[stored % EXACT_RUN] = (Node::new(step - 1), hint.link().node);
            stored += usize::from(needs_link & (hint.link().depth == link_depth));
        }
        for &(node, target) in &notes.links[..stored] {
            links.set(node, target);
        }
        for &at in &notes.shallow[..shallow] {
            jump.enter(at, &text.codes, at.node.step() * stride);
        }
        *internal_nodes += journal.born() - born_before;
        let taken = depths.len() - first;
        if let Some(hint) = hints[..taken].last() {
            (self.last.above, self.last.len) = (hint.above(), hint.len());
        }
        taken
    }

    /// Takes the plain step, from the hint's node if that is no higher than where the step would
    /// be anyway. Returns whether that saved anything, and the step if it has to wait.
    #[inline(always)]
    fn step_with(&mut self, hint: &Hint) -> (bool, Option<Waiting>) {
        let tables = &*self.tables;
        let (suffix, stride) = (tables.suffix(tables.steps_done()), tables.stride());
        let (known, shortcut) = (self.last.known(stride), hint.above());
        let is_useful = shortcut.depth + stride >= self.last.above.depth.max(stride + 1);
        let d = if shortcut.depth > known && !self.last.made_node() {
            Point::at(shortcut)
        } else {
            let passed = if shortcut.depth <= known { shortcut } else { hint.link() };
            let is_usable = passed.depth <= known && passed.depth + stride >= self.last.above.depth;
            tables.rescan(if is_usable { passed } else { self.substep_a(suffix) }, suffix, known)
        };
        let head =
            tables.scan(if shortcut.depth > known { Point::at(shortcut) } else { d }, suffix);
        self.link_last_node(d);
        (is_useful, self.hang_tail_or_wait(head))
    }
}
