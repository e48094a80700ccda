//! Longest matches by probing: look a string up, and extend the occurrence that is found.
//!
//! This needs only `locate`, so it serves every stride, and trees with removed documents.

use core::ops::Range;
use std::collections::HashMap;

use rustc_hash::FxBuildHasher;

use super::parts::Part;
use crate::index::Monitor;
use crate::index::error::Result;
use crate::index::text::Side;
use crate::index::tree::Tree;
use crate::{DocumentId, Navigate, Occurrence, sparse};

/// A probe that passes over more occurrences than this finds the earliest, which is remembered.
const FEW: usize = 64;
/// More scans of a text than this take longer than building its full tree.
const MAX_SCANS: usize = 32;

/// Which occurrences count, among those in documents that are not removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Scope {
    All,
    Within(DocumentId),
    Outside(DocumentId),
    /// Those with a symbol after them.
    Followed,
}

/// A string that was found: its place in the tree, and its length.
pub(super) type Found = (Occurrence, usize);

pub(super) struct Prober<'a> {
    part: &'a Part<'a>,
    earliest: HashMap<(Scope, &'a [u32]), Option<Occurrence>, FxBuildHasher>,
}

/// A shorter string may cost a sparse tree a scan of its text.
fn least_probe(tree: &Tree) -> usize {
    let selective = if tree.suffix.alphabet_len() > 256 { 3 } else { 12 };
    if tree.is_full() { 1 } else { tree.suffix.stride() - 1 + selective }
}

/// Whether `tree` can take `probes`: so many strings of each of some lengths.
pub(super) fn bears(tree: &Tree, probes: impl Iterator<Item = (usize, usize)>) -> bool {
    let short = probes.filter(|&(_, len)| len < least_probe(tree));
    tree.is_full() || short.map(|(count, _)| count).sum::<usize>() <= MAX_SCANS
}

impl<'a> Prober<'a> {
    pub(super) fn new(part: &'a Part<'a>) -> Self {
        Self { part, earliest: HashMap::default() }
    }

    fn is_in(&self, scope: Scope, (local, len): Found) -> bool {
        self.part.global(local).is_some_and(|global| match scope {
            Scope::All => true,
            Scope::Within(document) => global.document == document,
            Scope::Outside(document) => global.document != document,
            Scope::Followed => local.offset + len < self.part.tree.document_len(local.document),
        })
    }

    /// The first occurrence of `pattern` in `scope`.
    pub(super) fn earliest(&mut self, pattern: &'a [u32], scope: Scope) -> Option<Occurrence> {
        if let Some(&known) = self.earliest.get(&(scope, pattern)) {
            return known;
        }
        let (tree, fits) = (self.part.tree, |&it: &_| self.is_in(scope, (it, pattern.len())));
        let of_all = tree.is_full().then(|| tree.first_occurrence(pattern)).flatten();
        let first = (of_all.filter(fits))
            .or_else(|| sparse::locate(&tree.suffix, pattern).filter(fits).min());
        self.earliest.insert((scope, pattern), first);
        first
    }

    /// An occurrence of `pattern` in `scope` that ends before `limit`, a place in the index.
    fn any(
        &mut self,
        pattern: &'a [u32],
        scope: Scope,
        limit: Option<Occurrence>,
    ) -> Option<Occurrence> {
        let (part, len) = (self.part, pattern.len());
        let is_early = |local: &Occurrence| {
            let end = part.global(*local).map(|it| Occurrence::new(it.document, it.offset + len));
            limit.is_none() || end < limit
        };
        let fits = |local: &Occurrence| self.is_in(scope, (*local, len)) && is_early(local);
        if part.tree.is_full() {
            let node = part.tree.suffix.locus(pattern)?.node;
            let own = Some(part.tree.suffix.occurrence(node)).filter(fits);
            if own.is_some() || node.is_leaf() {
                return own;
            }
        }
        if !self.earliest.contains_key(&(scope, pattern)) {
            let mut places = sparse::locate(&part.tree.suffix, pattern);
            if let found @ Some(_) = places.by_ref().take(FEW).find(fits) {
                return found;
            }
            places.next()?;
        }
        self.earliest(pattern, scope).filter(is_early)
    }

    /// The longest prefix of `query`, or with [`Side::Left`] its longest suffix, that has at least
    /// `least` symbols and occurs in `scope`. A suffix must end before `limit`.
    pub(super) fn longest(
        &mut self,
        query: &'a [u32],
        side: Side,
        least: usize,
        scope: Scope,
        limit: Option<Occurrence>,
    ) -> Option<Found> {
        let selective = least_probe(self.part.tree);
        let mut probe = |len: usize| {
            let (before, after) =
                query.split_at(if side == Side::Left { query.len() - len } else { len });
            let place = self.any(if side == Side::Left { after } else { before }, scope, limit)?;
            Some(match side {
                Side::Left => self.extend_left((place, len), before),
                Side::Right => self.extend_right((place, len), after),
            })
        };
        // Short probes are dear in a sparse tree, and needless if a longer one succeeds.
        let (mut first, mut absent, mut step) = (None, query.len() + 1, 1);
        if (least + 1..absent).contains(&selective) {
            first = probe(selective);
            absent = if first.is_some() { absent } else { selective };
        }
        let mut best = first.or_else(|| (least < absent).then(|| probe(least))?)?;
        while best.1 + 1 < absent {
            let len = (best.1 + step).min(best.1.midpoint(absent));
            match probe(len) {
                Some(found) => (best, step) = (found, 2 * step),
                None => absent = len,
            }
        }
        Some(best)
    }

    fn extend_left(&self, (place, len): Found, before: &[u32]) -> Found {
        let text = self.part.tree.suffix.text(place.document, 0..place.offset).rev();
        let more = text.zip(before.iter().rev()).take_while(|(own, other)| own == *other).count();
        (Occurrence::new(place.document, place.offset - more), len + more)
    }

    fn extend_right(&self, (place, len): Found, after: &[u32]) -> Found {
        let text = self.part.tree.suffix.text(place.document, place.offset + len..usize::MAX);
        (place, len + text.zip(after).take_while(|(own, other)| own == *other).count())
    }

    /// Gives `take` runs of the offsets of `query` at which `len` symbols start that occur in
    /// `scope`; with a `start`, which is the query's place in the index, that occur earlier.
    ///
    /// A suffix of a window that is absent rules out every window that holds it, so where the two
    /// texts differ, there is one probe for every half window.
    pub(super) fn for_each_run(
        &mut self,
        query: &'a [u32],
        len: usize,
        scope: Scope,
        start: Option<Occurrence>,
        monitor: &Monitor,
        mut take: impl FnMut(Range<usize>),
    ) -> Result {
        let (least, mut at) = ((len / 2).max(least_probe(self.part.tree)).min(len), 0);
        while let Some(window) = query.get(at..at + len) {
            monitor.check()?;
            let limit = start.map(|it| Occurrence::new(it.document, it.offset + at + len));
            at += match self.longest(window, Side::Left, least, scope, limit) {
                Some(found) if found.1 == len => {
                    let run = self.extend_right(found, &query[at + len..]).1 - len + 1;
                    take(at..at + run);
                    run
                }
                found => len - found.map_or(least - 1, |(_, suffix)| suffix),
            };
        }
        Ok(())
    }
}
