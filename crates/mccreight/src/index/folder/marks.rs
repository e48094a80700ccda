//! The documents of a shard that have been removed.

use alloc::vec::Vec;
use core::ops::Range;

use serde::{Deserialize, Serialize};

/// A set of documents as sorted runs, since the lines of a file are removed together.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Vec<[usize; 2]>", into = "Vec<[usize; 2]>")]
pub(crate) struct Marks {
    /// Each run, and the number of unmarked documents before it.
    runs: Vec<(Range<usize>, usize)>,
}

impl Marks {
    pub(crate) fn runs(&self) -> impl Iterator<Item = Range<usize>> {
        self.runs.iter().map(|(run, _)| run.clone())
    }

    /// One past the last marked document.
    pub(crate) fn end(&self) -> usize {
        self.runs.last().map_or(0, |(run, _)| run.end)
    }

    pub(crate) fn len(&self) -> usize {
        self.runs.last().map_or(0, |(run, unmarked)| run.end - unmarked)
    }

    /// The number of unmarked documents before `document`, unless it is marked.
    #[inline]
    pub(crate) fn rank(&self, document: usize) -> Option<usize> {
        match self.runs[..self.runs.partition_point(|(run, _)| run.start <= document)].last() {
            Some((run, unmarked)) => Some(unmarked + document.checked_sub(run.end)?),
            None => Some(document),
        }
    }

    /// The inverse of [`rank`](Self::rank).
    pub(crate) fn select(&self, rank: usize) -> usize {
        let before = &self.runs[..self.runs.partition_point(|&(_, unmarked)| unmarked <= rank)];
        before.last().map_or(rank, |(run, unmarked)| run.end + (rank - unmarked))
    }
}

/// The runs may overlap, and come in any order.
impl FromIterator<Range<usize>> for Marks {
    fn from_iter<I: IntoIterator<Item = Range<usize>>>(runs: I) -> Self {
        let mut runs = Vec::from_iter(runs.into_iter().filter(|run| !run.is_empty()));
        runs.sort_unstable_by_key(|run| run.start);
        let mut marks = Self::default();
        for run in runs {
            let unmarked = run.start.saturating_sub(marks.len());
            match marks.runs.last_mut() {
                Some((last, _)) if run.start <= last.end => last.end = last.end.max(run.end),
                _ => marks.runs.push((run, unmarked)),
            }
        }
        marks
    }
}

impl From<Vec<[usize; 2]>> for Marks {
    fn from(runs: Vec<[usize; 2]>) -> Self {
        runs.into_iter().map(|[start, end]| start..end).collect()
    }
}

impl From<Marks> for Vec<[usize; 2]> {
    fn from(marks: Marks) -> Self {
        marks.runs().map(|run| [run.start, run.end]).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rank_and_select_count_the_unmarked_of_every_small_set() {
        for set in 0..1_u32 << 8 {
            let is_marked = |document: &usize| set >> document & 1 == 1;
            let marks: Marks = (0..8).rev().filter(is_marked).map(|it| it..it + 1).collect();
            let unmarked = Vec::from_iter((0..10).filter(|it| !is_marked(it)));
            assert_eq!(marks.len(), set.count_ones() as usize);
            assert!((0..unmarked.len()).map(|rank| marks.select(rank)).eq(unmarked.clone()));
            for document in 0..10 {
                assert_eq!(marks.rank(document), unmarked.iter().position(|&it| it == document));
            }
        }
    }
}
