//! Patterns of sets, with mismatches, at any stride.
//!
//! Cut a pattern into `p` pieces, and an occurrence with `k` mismatches has a piece with at most
//! `k / p`. Many pieces need little backtracking but propose many places, and which number is best
//! depends on the text. So up to three ways of cutting take turns, and the first to finish is used.

use alloc::vec::Vec;
use core::ops::Range;

use super::near_scan::NearScan;
use super::sets::Sets;
use crate::analysis::NearOccurrence;
use crate::search::{ChildNodes, LeafSteps};
use crate::tables::{Label, Tables};
use crate::{NodeId, SuffixTree, Symbol};

/// A turn costs about as much as scanning this many symbols.
const SYMBOLS_PER_TURN: usize = 64;
/// So few turns cost no more than setting up a scan.
const MIN_TURNS: usize = 64;
const HEAD_START: usize = if cfg!(test) { 8 } else { 256 };

/// The places that differ from `pattern` in at most `max_mismatches` symbols, each once, lazily and
/// in no particular order.
pub(crate) fn locate_near<'a, S: Symbol>(
    tree: &'a SuffixTree<impl Symbol>,
    pattern: &[S],
    max_mismatches: usize,
) -> NearStarts<'a> {
    locate_near_sets(tree, pattern.iter().map(|&symbol| [symbol]), max_mismatches)
}

/// [`locate_near`] for a pattern that takes any symbol of a set at each offset.
pub(crate) fn locate_near_sets<S: Symbol>(
    tree: &SuffixTree<impl Symbol>,
    sets: impl Iterator<Item: AsRef<[S]>>,
    max_mismatches: usize,
) -> NearStarts<'_> {
    let (tree, sets) = (&tree.tables, Sets::new(&tree.tables.text, sets));
    let max_mismatches = max_mismatches.min(sets.len());
    let proposed = propose(tree, &sets, max_mismatches);
    let scan = proposed.is_none().then(|| NearScan::new(&tree.text, &sets, max_mismatches));
    NearStarts { tree, sets, max_mismatches, proposed: proposed.unwrap_or_default(), scan }
}

/// The iterator of [`locate_near_sets`].
#[derive(Clone, Debug)]
pub(crate) struct NearStarts<'a> {
    tree: &'a Tables,
    sets: Sets,
    max_mismatches: usize,
    proposed: Vec<usize>,
    scan: Option<NearScan<'a>>,
}

impl Iterator for NearStarts<'_> {
    type Item = NearOccurrence;

    fn next(&mut self) -> Option<NearOccurrence> {
        let (text, len) = (&self.tree.text, self.sets.len());
        loop {
            let start = self.proposed.pop().or_else(|| self.scan.as_mut()?.next())?;
            if text.suffix_len(start) >= len
                && let Some(mismatches) =
                    self.sets.mismatches(0..len, text, start, self.max_mismatches)
            {
                return Some(NearOccurrence { occurrence: text.occurrence(start), mismatches });
            }
        }
    }
}

/// Positions that include all starts, unless finding them takes longer than a scan.
fn propose(tree: &Tables, sets: &Sets, max_mismatches: usize) -> Option<Vec<usize>> {
    let mut cuts = Vec::from([max_mismatches + 1, max_mismatches / 2 + 1, 1]);
    cuts.dedup();
    // At its last shift, a piece must have something left to match.
    cuts.retain(|&pieces| sets.len() / pieces >= tree.stride() + max_mismatches / pieces);
    let search = |&pieces: &usize| PieceSearch::new(tree, sets, pieces, max_mismatches / pieces);
    let mut searches: Vec<_> = cuts.iter().map(search).collect();
    let turns = tree.text.len() / SYMBOLS_PER_TURN + MIN_TURNS;
    // Where the most pieces are rare, they are done before the others have got anywhere.
    let alone = core::iter::repeat_n(0, if searches.is_empty() { 0 } else { HEAD_START });
    let mut order = alone.chain((0..searches.len()).cycle()).take(turns);
    let first = order.find(|&search| !searches[search].take_turn())?;
    let mut starts = searches.swap_remove(first).starts;
    starts.sort_unstable();
    starts.dedup();
    Some(starts)
}

/// A point of the tree from which to go on.
#[derive(Clone, Debug)]
struct Branch {
    node: NodeId,
    depth: usize,
    /// The offsets of the pattern that are laid against the path: a piece, less a shift.
    tail: Range<usize>,
    mismatches_left: usize,
}

/// Backtracks through the tree for each piece of a pattern at each shift.
struct PieceSearch<'a> {
    tree: &'a Tables,
    sets: &'a Sets,
    branches: Vec<Branch>,
    /// The leaves of the tail that was matched last, and its offset in the pattern.
    leaves: (LeafSteps<'a>, usize),
    starts: Vec<usize>,
}

impl<'a> PieceSearch<'a> {
    fn new(tree: &'a Tables, sets: &'a Sets, pieces: usize, mismatches_left: usize) -> Self {
        let bound = |piece: usize| piece * (sets.len() / pieces) + piece.min(sets.len() % pieces);
        let tails = (0..pieces).flat_map(|piece| {
            (0..tree.stride()).map(move |shift| bound(piece) + shift..bound(piece + 1))
        });
        let at_root = |tail| Branch { node: NodeId::ROOT, depth: 0, tail, mismatches_left };
        let (branches, leaves) = (tails.map(at_root).collect(), (LeafSteps::new(tree, None), 0));
        Self { tree, sets, branches, leaves, starts: Vec::new() }
    }

    /// Takes a leaf or follows an arc, and says whether there was one.
    fn take_turn(&mut self) -> bool {
        if let Some(step) = self.leaves.0.next() {
            self.starts.extend(self.tree.start(step).checked_sub(self.leaves.1));
        } else if let Some(branch) = self.branches.pop() {
            self.follow(branch);
        } else {
            return false;
        }
        true
    }

    fn follow(&mut self, Branch { node, depth, tail, mismatches_left }: Branch) {
        let tree = self.tree;
        let reached = tree.depth(node).max(depth).min(tail.len());
        let (offsets, position) =
            (tail.start + depth..tail.start + reached, tree.start(node.index()) + depth);
        let Some(spent) = self.sets.mismatches(offsets, &tree.text, position, mismatches_left)
        else {
            return;
        };
        if reached == tail.len() {
            self.leaves = (LeafSteps::new(tree, Some(node)), tail.start);
            return;
        }
        // An arc's first symbol is its label, which spares reading the text.
        let (set, left) = (self.sets.at(tail.start + reached), mismatches_left - spent);
        let below = |node, mismatches_left| Branch {
            node,
            depth: reached + 1,
            tail: tail.clone(),
            mismatches_left,
        };
        if left == 0 {
            let children = set.iter().filter_map(|&code| tree.child(node, Label::of_code(code)));
            self.branches.extend(children.map(|child| below(child, 0)));
        } else {
            let children = ChildNodes::new(tree, node).filter_map(|(label, child)| {
                Some(below(child, left - usize::from(!set.contains(&label.code()?))))
            });
            self.branches.extend(children.take(tree.text.alphabet.len()));
        }
    }
}
