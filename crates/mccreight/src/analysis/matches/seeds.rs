//! Matches from a sample of the offsets of a query.
//!
//! A *seed* is a short string of the query. One starts every `spacing` offsets, so that each match
//! that is long enough holds a whole one. A match is found from the first seed that it holds, by
//! extending that seed's occurrences.
//!
//! That would be quadratic for a seed that occurs very often. From such a seed on, every offset is
//! searched instead, up to a seed that does not occur at all, which no match can hold.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Match, Question, Uniqueness};
use crate::navigate::Complete;
use crate::{Occurrence, Symbol};

/// A seed costs about as much as searching this many offsets in a row.
const MIN_SPACING: usize = 3;
/// No symbol lies in more seeds than this.
const MAX_OVERLAP: usize = 8;
/// About one seed in this many may occur by chance.
const SEEDS_PER_CHANCE_HIT: f64 = 8.0;
/// How many pairs of symbols are compared to learn how often two agree by chance.
const SAMPLED_PAIRS: usize = 4096;
/// How many seeds are searched for together.
const GROUP: usize = 64;
/// Frequent seeds that are fewer symbols apart than this are taken for one repetitive region.
const REGION_GAP: usize = 1024;

/// Which seeds are tried.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sampling {
    pub(super) seed_len: usize,
    /// A seed with more occurrences than this is *frequent*.
    pub(super) max_places: usize,
}

impl Sampling {
    /// Seeds just long enough to be rare, if `min_len` leaves a spacing that pays.
    pub(super) fn choose<S: Symbol>(text_len: usize, query: &[S], min_len: usize) -> Option<Self> {
        let min_len = Some(min_len).filter(|&len| len <= query.len())?;
        let longest = min_len.checked_sub((MIN_SPACING - 1).max(min_len / MAX_OVERLAP))?;
        let agreement = chance_agreement(query);
        let mut chance_hits = text_len as f64 * SEEDS_PER_CHANCE_HIT;
        let rare_len = (1..=longest).find(|_| {
            chance_hits *= agreement;
            chance_hits <= 1.0
        })?;
        Some(Self { seed_len: rare_len.max(min_len / 3), max_places: 64 })
    }
}

/// Estimates how often two symbols of `query` are equal, which the alphabet's size does not tell.
fn chance_agreement<S: Symbol>(query: &[S]) -> f64 {
    let (front, back) = query.split_at(query.len() / 2);
    let pairs = front.iter().zip(back.iter().rev()).step_by(front.len() / SAMPLED_PAIRS + 1);
    let count = pairs.len();
    (pairs.filter(|(a, b)| a == b).count() + 1) as f64 / (count + 1) as f64
}

/// A part of the query in which every offset must be searched.
pub(super) struct Region {
    pub(super) part: Range<usize>,
    /// Seeds have already found the matches that start before this offset.
    pub(super) wanted_from: usize,
}

/// How far one occurrence of a seed agrees with the query, before the seed and from its start on.
#[derive(Clone, Copy)]
struct Extent {
    place: Occurrence,
    before: usize,
    after: usize,
}

/// A search of the stretches of one query.
pub(super) struct Seeds {
    sampling: Sampling,
    spacing: usize,
    stretch: Range<usize>,
    /// The query offset of the next seed.
    offset: usize,
    /// The end of the latest [`Region`], and the least length that it was given.
    last_region: (usize, usize),
    extents: Vec<Extent>,
}

impl Seeds {
    pub(super) fn new(sampling: Sampling, min_len: usize) -> Self {
        let spacing = min_len - sampling.seed_len + 1;
        Self {
            sampling,
            spacing,
            stretch: 0..0,
            offset: 0,
            last_region: (0, 0),
            extents: Vec::new(),
        }
    }

    /// Turns to a stretch of the query that is long enough to hold a match.
    pub(super) fn start(&mut self, stretch: Range<usize>) {
        (self.offset, self.stretch) = (stretch.start + self.spacing - 1, stretch);
    }

    pub(super) fn is_done(&self) -> bool {
        self.offset + self.sampling.seed_len > self.stretch.end
    }

    /// The next few seeds.
    fn group<'a, S>(&self, query: &'a [S]) -> Vec<&'a [S]> {
        let rest = query.get(self.offset..self.stretch.end).unwrap_or_default();
        rest.windows(self.sampling.seed_len).step_by(self.spacing).take(GROUP).collect()
    }

    /// Adds the matches of the next few seeds to `ready`. If one is frequent, passes over the
    /// region that it starts, and returns that.
    pub(super) fn advance<T: Complete>(
        &mut self,
        question: &Question<'_, T>,
        ready: &mut Vec<Match>,
    ) -> Option<Region> {
        let max_places = self.sampling.max_places;
        for locus in question.tree.loci(&self.group(question.query)) {
            self.extents.clear();
            let unextended = |place| Extent { place, before: 0, after: 0 };
            let places = question.tree.locate_at(locus).take(max_places + 1);
            self.extents.extend(places.map(unextended));
            if self.extents.len() > max_places {
                return Some(self.skip_region(question));
            }
            self.extend(question, ready);
            self.offset += self.spacing;
        }
        None
    }

    /// Adds the matches whose first seed is the current one to `ready`.
    fn extend<T: Complete>(&mut self, question: &Question<'_, T>, ready: &mut Vec<Match>) {
        let Question { tree, query, min_len, uniqueness } = *question;
        let (offset, spacing, seed_len) = (self.offset, self.spacing, self.sampling.seed_len);
        let query_before = &query[offset.saturating_sub(spacing).max(self.stretch.start)..offset];
        let query_after = &query[offset + seed_len..self.stretch.end];
        let agreed_after = |place: Occurrence, limit: usize| {
            let end = place.offset.saturating_add(limit);
            let text = tree.text(place.document, place.offset.saturating_add(seed_len)..end);
            seed_len + text.zip(query_after).take_while(|(a, b)| a == *b).count()
        };

        let mut longest = 0;
        for Extent { place, before, after } in &mut self.extents {
            let room = query_before.len().min(place.offset);
            let text = tree.text(place.document, place.offset - room..place.offset);
            let pairs = text.zip(&query_before[query_before.len() - room..]);
            *before = pairs.fold(0, |run, (a, b)| if a == *b { run + 1 } else { 0 });
            // An occurrence that agrees for a whole spacing lies on a match with an earlier seed.
            if *before < spacing {
                *after = agreed_after(*place, usize::MAX);
                longest = if *before + *after >= min_len { longest.max(*after) } else { longest };
            }
        }
        if longest == 0 {
            return;
        }
        let unique_only = uniqueness != Uniqueness::Any;
        for earlier in self.extents.iter_mut().filter(|e| unique_only && e.before == spacing) {
            earlier.after = agreed_after(earlier.place, longest);
        }
        for &Extent { place, before, after } in &self.extents {
            // Every occurrence of a match's string holds an occurrence of the seed.
            let mut copies = self.extents.iter().filter(|e| e.before >= before && e.after >= after);
            let len = before + after;
            if before < spacing && len >= min_len && !(unique_only && copies.nth(1).is_some()) {
                let occurrence = Occurrence::new(place.document, place.offset - before);
                ready.push(Match { occurrence, query_offset: offset - before, len });
            }
        }
    }

    /// Moves from a frequent seed to one that does not occur. Regions that follow each other
    /// closely get longer and longer, since a long one is searched faster for each offset.
    fn skip_region<T: Complete>(&mut self, question: &Question<'_, T>) -> Region {
        let wanted_from = self.offset + 1 - self.spacing;
        let (last_end, last_len) = self.last_region;
        let is_close = last_len > 0 && self.offset < last_end + REGION_GAP.max(last_len / 4);
        let least_len =
            if is_close { (2 * last_len).min(self.stretch.len()) } else { self.spacing };
        self.offset += least_len.next_multiple_of(self.spacing);
        while !self.is_done() {
            let seeds = question.tree.loci(&self.group(question.query));
            let occurring = seeds.iter().take_while(|locus| locus.is_some()).count();
            self.offset += occurring * self.spacing;
            if occurring < GROUP {
                break;
            }
        }
        let end = (self.offset + self.sampling.seed_len - 1).min(self.stretch.end);
        self.last_region = (end, least_len);
        // One symbol more tells the matches that start in the region from those that run into it.
        Region { part: wanted_from.saturating_sub(1).max(self.stretch.start)..end, wanted_from }
    }
}
