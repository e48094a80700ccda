//! All maximal matches, in time proportional to their number.
//!
//! A window of `min_len` symbols slides along the query. Each of its occurrences in the text lies
//! on one match, and a match keeps to its *diagonal*: its text offset less its query offset. A
//! match starts at an occurrence whose symbol before differs from the window's, and ends at one
//! whose symbol after does. The other occurrences are never visited, which is what keeps a long run
//! of one letter from taking quadratic time.

use alloc::vec::Vec;
use core::ops::Range;

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::Match;
use crate::analysis::walk::Allowance;
use crate::navigate::Locus;
use crate::{DocumentId, Navigate, NodeId, Occurrence, Symbol};

/// The occurrences of a window are listed anew at each visit if there are at most this many.
const FEW: usize = 8;

/// A window of the query that occurs in the text, with the symbols around it.
#[derive(Clone, Copy)]
pub(super) struct Window<S> {
    pub(super) locus: Locus,
    pub(super) query_offset: usize,
    pub(super) before: Option<S>,
    pub(super) after: Option<S>,
}

impl<S> Window<S> {
    fn diagonal(&self, place: Occurrence) -> (DocumentId, usize) {
        (place.document, place.offset.wrapping_sub(self.query_offset))
    }
}

pub(super) struct Diagonals<S> {
    /// The query offset at which the unfinished match of each diagonal started.
    started: HashMap<(DocumentId, usize), usize, FxBuildHasher>,
    /// For each window seen so far that has many occurrences, its part of `places`.
    frequent: HashMap<NodeId, Range<usize>, FxBuildHasher>,
    /// Occurrences, each window's sorted by the symbol before them.
    places: Vec<(Option<S>, Occurrence)>,
    /// Different windows share no occurrence, so `places` has at most one entry for each leaf.
    allowance: Allowance,
}

impl<S: Symbol> Diagonals<S> {
    pub(super) fn new(tree: &impl Navigate) -> Self {
        Self {
            started: HashMap::default(),
            frequent: HashMap::default(),
            places: Vec::new(),
            allowance: Allowance::new(tree),
        }
    }

    /// Takes in the next window that occurs, and adds the matches that end with it to `ended`.
    pub(super) fn slide(
        &mut self,
        tree: &impl Navigate<Symbol = S>,
        window: Window<S>,
        ended: &mut Vec<Match>,
    ) {
        self.start_matches(tree, window);
        let Locus { node, depth } = window.locus;
        if node.is_leaf() || tree.depth(node) > depth {
            if window.after.is_none() || tree.path(node, depth..depth + 1).next() != window.after {
                self.end_matches(tree, node, window, ended);
            }
        } else {
            let goes_on = window.after.and_then(|symbol| tree.child(node, symbol));
            for child in tree.children(node).take(tree.node_limit()) {
                if Some(child) != goes_on {
                    self.end_matches(tree, child, window, ended);
                }
            }
        }
    }

    fn start_matches(&mut self, tree: &impl Navigate<Symbol = S>, window: Window<S>) {
        let remembered = self.places.len();
        let known = self.frequent.get(&window.locus.node).cloned();
        let part = known.clone().unwrap_or_else(|| self.list_places(tree, window.locus));
        let places = &self.places[part.clone()];
        let going_on = match window.before {
            None => 0..0,
            before => {
                places.partition_point(|place| place.0 < before)
                    ..places.partition_point(|place| place.0 <= before)
            }
        };
        for &(_, place) in places[..going_on.start].iter().chain(&places[going_on.end..]) {
            self.started.insert(window.diagonal(place), window.query_offset);
        }
        if known.is_none() && part.len() > FEW && self.allowance.spend(part.len()) {
            self.frequent.insert(window.locus.node, part);
        } else {
            self.places.truncate(remembered);
        }
    }

    /// Appends the occurrences below `locus` to `places`, and returns where they are.
    fn list_places(&mut self, tree: &impl Navigate<Symbol = S>, locus: Locus) -> Range<usize> {
        let start = self.places.len();
        let with_symbol_before = |place: Occurrence| {
            let before = place.offset.saturating_sub(1)..place.offset;
            (tree.text(place.document, before).next(), place)
        };
        if locus.node.is_leaf() {
            self.places.push(with_symbol_before(tree.occurrence(locus.node)));
        } else {
            self.places.extend(tree.locate_at(Some(locus)).map(with_symbol_before));
            self.places[start..].sort_unstable_by_key(|place| place.0);
        }
        start..self.places.len()
    }

    /// Ends the matches of the occurrences below `node`.
    fn end_matches(
        &mut self,
        tree: &impl Navigate<Symbol = S>,
        node: NodeId,
        window: Window<S>,
        ended: &mut Vec<Match>,
    ) {
        for place in tree.locate_at(Some(Locus { node, depth: window.locus.depth })) {
            // Only a damaged index ends a match that never started.
            let Some(query_offset) = self.started.remove(&window.diagonal(place)) else { return };
            let slid = window.query_offset - query_offset;
            let occurrence = Occurrence::new(place.document, place.offset.saturating_sub(slid));
            ended.push(Match { occurrence, query_offset, len: slid + window.locus.depth });
        }
    }
}
