//! The search of one query in one tree, from left to right.
//!
//! Each match is found once, at the first seed that meets a sample along it: the one before which
//! less than a period agrees.

use alloc::{rc::Rc, vec::Vec};

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::crowd::Crowd;
use super::extension::{Extender, common_suffix};
use super::seeding::MAX_SEED;
use super::{Keep, Piece, order};
use crate::analysis::Match;
use crate::navigate::Locus;
use crate::search::{LeafSteps, find_loci, find_locus};
use crate::tables::PackedText;
use crate::{DocumentId, Error, NodeId, Symbol};

/// How many seeds are looked up together.
const GROUP: usize = 64;
/// A seed with more occurrences than this is replaced by longer ones.
const MAX_OCCURRENCES: usize = if cfg!(test) { 2 } else { 32 };
/// A seed that lies within more matches than this gets a [`Crowd`].
const MAX_UNCROWDED: usize = 8;
/// If only the longest matches count, more occurrences than this are not all visited.
const MAX_LISTED: usize = 2 * MAX_OCCURRENCES;

pub(super) struct Sweep<'a, S> {
    piece: &'a Piece<'a>,
    symbols: &'a [S],
    /// The same in the tree's codes, with an end mark for each that matches nothing.
    query: &'a PackedText,
    is_wanted: &'a dyn Fn(DocumentId) -> bool,
    /// The matches that one still to be found may come before, each with whether it may go on in
    /// another part of the text.
    pending: Vec<(Match, bool)>,
    /// The two furthest ends, in the query, of the matches that are no longer pending.
    furthest: [usize; 2],
    crowds: HashMap<NodeId, Rc<Crowd>, FxBuildHasher>,
    crowded: usize,
    extender: Extender,
}

impl<'a, S: Symbol> Sweep<'a, S> {
    pub(super) fn new(
        piece: &'a Piece<'a>,
        (symbols, query): (&'a [S], &'a PackedText),
        is_wanted: &'a dyn Fn(DocumentId) -> bool,
    ) -> Self {
        Self {
            piece,
            symbols,
            query,
            is_wanted,
            pending: Vec::new(),
            furthest: [0; 2],
            crowds: HashMap::default(),
            crowded: 0,
            extender: Extender::default(),
        }
    }

    pub(super) fn run(
        mut self,
        mut take: impl FnMut(Match) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (Piece { tree, seeding, search, .. }, query) = (self.piece, self.query);
        let end = (self.symbols.len() + 1).saturating_sub(seeding.seed_len);
        let mut rows = (0..end).step_by(seeding.period);
        let (mut offsets, mut seeds) = (Vec::new(), Vec::new());
        let (mut positions, mut last_row) = (Vec::new(), 0);
        while rows.len() > 0 {
            search.budget.go_on()?;
            offsets.clear();
            while offsets.len() < GROUP
                && let Some(row) = rows.next()
            {
                let may_occur = |&offset: &usize| {
                    seeding.may_occur(query, offset) && query.suffix_len(offset) >= seeding.seed_len
                };
                let row_offsets = (row..end.min(row + tree.stride())).filter(may_occur);
                row_offsets.for_each(|offset| offsets.push((row, offset)));
            }
            seeds.clear();
            seeds.extend(offsets.iter().map(|&(_, at)| &self.symbols[at..at + seeding.seed_len]));
            for (&(row, offset), locus) in offsets.iter().zip(find_loci(tree, &seeds)) {
                let Some(locus) = locus else { continue };
                if row > core::mem::replace(&mut last_row, row) {
                    self.settle(row - seeding.period, &mut take)?;
                }
                self.meet(offset, locus.node, &mut positions);
            }
        }
        self.settle(usize::MAX, &mut take)
    }

    /// Hands over the matches that start up to `last_start`, all of which have been found.
    fn settle(
        &mut self,
        last_start: usize,
        take: &mut impl FnMut(Match) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.pending.sort_unstable_by_key(|(found, _)| order(found));
        self.pending.dedup();
        let settled = self.pending.partition_point(|(found, _)| found.query_offset <= last_start);
        for (found, may_go_on) in self.pending.drain(..settled) {
            let (end, [first, second]) = (found.query_offset + found.len, self.furthest);
            // One that only one other covers may be its twin, and so show that it is not unique.
            if self.piece.search.keep == Keep::All || end > second || may_go_on {
                take(found)?;
            }
            self.furthest = [first.max(end), second.max(first.min(end))];
        }
        Ok(())
    }

    fn list(&self, top: NodeId, limit: usize, positions: &mut Vec<usize>) {
        let tree = self.piece.tree;
        // Only a damaged file names a step past the text.
        let leaves = LeafSteps::new(tree, Some(top)).filter(|&step| step < tree.steps_done());
        positions.clear();
        positions.extend(leaves.take(limit).map(|step| tree.start(step)));
        positions.iter().take(GROUP).for_each(|&position| tree.text.prefetch(position, 0));
    }

    /// Finds the matches whose first seed is at `offset`. It occurs at the leaves below `top`.
    fn meet(&mut self, offset: usize, top: NodeId, positions: &mut Vec<usize>) {
        let Piece { tree, seeding, search, .. } = self.piece;
        self.list(top, MAX_OCCURRENCES + 1, positions);
        if positions.len() <= MAX_OCCURRENCES {
            self.visit_all(offset, positions, seeding.period);
            return;
        }
        // The same matches are met by seeds a stride apart, which can be longer. If only the longest
        // matches count, a seed can also reach past the end of one that starts before it.
        let covered_to = if search.keep == Keep::Longest { self.furthest[0] + 1 } else { 0 };
        let offsets = (0..seeding.period).step_by(tree.stride());
        let spans = offsets.map_while(|back| offset.checked_sub(back)).filter_map(|offset| {
            let len = covered_to.saturating_sub(offset).clamp(seeding.dense_seed_len, MAX_SEED);
            (self.query.suffix_len(offset) >= len).then(|| (offset, &self.symbols[offset..][..len]))
        });
        let (offsets, seeds): (Vec<_>, Vec<_>) = spans.unzip();
        let loci = seeds.chunks(GROUP).flat_map(|group| find_loci(tree, group));
        for (offset, locus) in offsets.into_iter().zip(loci) {
            if let Some(locus) = locus {
                self.meet_densely(offset, locus.node, positions);
            }
        }
    }

    /// [`meet`](Self::meet), with the stride for the period.
    fn meet_densely(&mut self, offset: usize, top: NodeId, positions: &mut Vec<usize>) {
        let Piece { tree, search, .. } = self.piece;
        let Some(crowd) = self.crowds.get(&top).cloned() else {
            let limit = if search.keep == Keep::All { usize::MAX } else { MAX_LISTED };
            self.list(top, limit.saturating_add(1), positions);
            if positions.len() > limit {
                self.meet_longest(offset, positions);
            } else if self.visit_all(offset, positions, tree.stride()) > MAX_UNCROWDED {
                self.add_crowd(top, positions);
            }
            return;
        };
        let differing = crowd.differing(tree, self.query, offset);
        if search.keep == Keep::Longest && differing.iter().any(|part| part.len() > MAX_LISTED) {
            return self.meet_longest(offset, positions);
        }
        for part in differing {
            self.visit_all(offset, part, tree.stride());
        }
    }

    fn add_crowd(&mut self, top: NodeId, positions: &[usize]) -> Rc<Crowd> {
        self.crowded += positions.len();
        if self.crowded > 2 * self.piece.tree.steps_done() {
            (self.crowds, self.crowded) = (HashMap::default(), positions.len());
        }
        let crowd = Rc::new(Crowd::new(self.piece.tree, positions.into()));
        self.crowds.insert(top, crowd.clone());
        crowd
    }

    /// Finds the longest of the matches at a frequent seed.
    ///
    /// Occurrences with one context start their matches together. So of many such, a few are
    /// visited, and the seed is lengthened to find any other that goes further than two of those.
    fn meet_longest(&mut self, offset: usize, positions: &mut Vec<usize>) {
        let (tree, query) = (self.piece.tree, self.query);
        // From the least length, or a run would have a crowd for each.
        let mut len = self.piece.seeding.dense_seed_len;
        let rest = &self.symbols[offset..][..query.suffix_len(offset)];
        while let Some(Locus { node, .. }) = rest.get(..len).and_then(|seed| find_locus(tree, seed))
        {
            let crowd = self.crowds.get(&node).cloned().unwrap_or_else(|| {
                self.list(node, usize::MAX, positions);
                self.add_crowd(node, positions)
            });
            let mut next_len = None;
            positions.clear();
            for group in crowd.differing_groups(tree, query, offset) {
                match self.len_to_beat(offset, group).filter(|&longer| longer > len) {
                    Some(longer) => next_len = Some(longer.min(next_len.unwrap_or(usize::MAX))),
                    None => positions.extend(group),
                }
            }
            // A match that the end of the text cuts short may be longer than it seems.
            let cut_short =
                tree.text.len().saturating_sub(next_len.unwrap_or(0)).div_ceil(tree.stride());
            positions.extend((cut_short..tree.steps_done()).map(|step| tree.start(step)));
            self.visit_all(offset, positions, tree.stride());
            let Some(longer) = next_len else { return };
            len = longer;
        }
    }

    /// Visits a few of a large `group` of occurrences with one context, and returns how much of the
    /// query from `offset` on any other must match to count.
    fn len_to_beat(&mut self, offset: usize, group: &[usize]) -> Option<usize> {
        let (Piece { tree, search, .. }, earlier) = (self.piece, self.pending.len());
        let room = self.query.occurrence(offset).offset.min(tree.stride());
        let first = *group.first().filter(|_| group.len() > MAX_LISTED)?;
        let before = common_suffix((&tree.text, first), (self.query, offset), room);
        let few = group.iter().copied().step_by(group.len() / MAX_OCCURRENCES);
        self.visit_all(offset, &Vec::from_iter(few), tree.stride());
        let mut lens = Vec::from_iter(self.pending[earlier..].iter().map(|(found, _)| found.len));
        lens.sort_unstable();
        lens.iter().nth_back(1).map_or(search.min_len, |second| second + 1).checked_sub(before)
    }

    /// Extends the seed at `offset` at each of `positions` where less than `period` agrees before
    /// it, and returns the number of the others.
    fn visit_all(&mut self, offset: usize, positions: &[usize], period: usize) -> usize {
        let (Piece { tree, search, .. }, query) = (self.piece, self.query);
        let (text, mut started_earlier) = (&tree.text, 0);
        let room = (query.occurrence(offset).offset.min(period), query.suffix_len(offset));
        for (index, &position) in positions.iter().enumerate() {
            text.prefetch(positions.get(index + GROUP / 4).map_or(0, |&ahead| ahead), 0);
            let (ours, theirs) = ((text, position), (query, offset));
            let before = common_suffix(ours, theirs, room.0.min(text.occurrence(position).offset));
            if before == period {
                started_earlier += 1;
                continue;
            }
            let limit = room.1.min(text.suffix_len(position));
            let after = self.extender.common_prefix(ours, theirs, limit);
            if before + after >= search.min_len {
                let occurrence = self.piece.occurrence(position - before);
                let found =
                    Match { occurrence, query_offset: offset - before, len: before + after };
                let may_go_on = position == before || position + after + 1 == text.len();
                if (self.is_wanted)(occurrence.document) {
                    self.pending.push((found, may_go_on));
                }
            }
        }
        started_earlier
    }
}
