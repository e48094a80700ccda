//! Counting and finding patterns in all parts.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::hints::Suspects;
use super::search::{Hit, Search, Strand};
use super::sorted::Sorted;
use crate::Occurrence;
use crate::index::error::{IndexError, Result};
use crate::index::phrase::Batch;
use crate::index::{Index, Phrase};

/// A group of patterns for one tree need only fill the pipeline, and is better off in the cache.
const ONE_TREE_BATCH_LEN: usize = 1 << 16;

impl Index {
    /// How often `pattern` occurs. Occurrences may overlap, and never cross documents.
    /// `O(m + occ)`, or `O(m)` with leaf counts, for each shard.
    pub fn count<'p>(&self, pattern: impl Into<Phrase<'p>>) -> Result<usize> {
        let (mut batch, mut count) = (Batch::default(), [0]);
        self.push_pattern(Search::new(), &pattern.into(), &mut batch)?;
        self.for_each_part(batch.longest(), |part| {
            self.count_in(part, Search::new(), &batch, &mut count)
        })?;
        Ok(count[0])
    }

    /// [`count`](Self::count) for each pattern, several times faster than one call each.
    pub fn count_many<'p>(
        &self,
        patterns: impl IntoIterator<Item: Into<Phrase<'p>>>,
    ) -> Result<Vec<usize>> {
        self.count_with(Search::new(), patterns)
    }

    /// The number of hits of each pattern.
    pub fn count_with<'p>(
        &self,
        search: Search,
        patterns: impl IntoIterator<Item: Into<Phrase<'p>>>,
    ) -> Result<Vec<usize>> {
        let mut counts = Vec::new();
        let suspects = self.for_each_batch(
            search,
            &mut patterns.into_iter().map(Into::into),
            &mut |first, batch| {
                counts.resize(first + batch.len() / search.strands(), 0);
                self.for_each_part(batch.longest(), |part| {
                    self.count_in(part, search, batch, &mut counts[first..])
                })
            },
        )?;
        suspects.explain(self, search, |pattern| counts[pattern] > 0)?;
        Ok(counts)
    }

    /// Where `pattern` occurs, by document and offset. `O(m + occ log occ)` for each shard.
    pub fn find<'p>(&self, pattern: impl Into<Phrase<'p>>) -> Result<Vec<Hit>> {
        Ok(self.find_many([pattern])?.pop().unwrap_or_default())
    }

    /// [`find`](Self::find) for each pattern.
    pub fn find_many<'p>(
        &self,
        patterns: impl IntoIterator<Item: Into<Phrase<'p>>>,
    ) -> Result<Vec<Vec<Hit>>> {
        let (mut hits, mut count) = (Vec::<Vec<Hit>>::new(), 0);
        self.find_with(
            Search::new(),
            patterns.into_iter().inspect(|_| count += 1),
            |pattern, hit| {
                hits.resize_with(pattern + 1, Vec::new);
                hits[pattern].push(hit);
                Ok::<_, IndexError>(())
            },
        )?;
        hits.resize_with(count, Vec::new);
        Ok(hits)
    }

    /// Gives `take` each hit with the number of its pattern, pattern by pattern, until it fails.
    /// However many hits there are, this holds no more than two bits per symbol of a shard.
    pub fn find_with<'p, E: From<IndexError>>(
        &self,
        search: Search,
        patterns: impl IntoIterator<Item: Into<Phrase<'p>>>,
        mut take: impl FnMut(usize, Hit) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut found = [false; Suspects::MAX];
        let suspects = self.for_each_batch(
            search,
            &mut patterns.into_iter().map(Into::into),
            &mut |first, batch| {
                let (mut rest, mut width) = (0..batch.len() / search.strands(), usize::MAX);
                while !rest.is_empty() {
                    let tried = rest.start..rest.end.min(rest.start.saturating_add(width));
                    let end = self.find_some(search, batch, tried, &mut |pattern, hit| {
                        if let Some(is_found) = found.get_mut(first + pattern) {
                            *is_found = true;
                        }
                        let range =
                            self.report(Occurrence::new(hit.document, hit.offset), hit.length)?;
                        take(
                            first + pattern,
                            Hit { offset: range.start, length: range.len(), ..hit },
                        )
                    })?;
                    (width, rest.start) = (2 * (end - rest.start), end);
                }
                Ok::<_, E>(())
            },
        )?;
        Ok(suspects.explain(self, search, |pattern| found[pattern] || search.limit == Some(0))?)
    }

    /// Gives `visit` as many patterns at a time as a query may hold, with the number of the first.
    fn for_each_batch<E: From<IndexError>>(
        &self,
        search: Search,
        patterns: &mut dyn Iterator<Item = Phrase<'_>>,
        visit: &mut dyn FnMut(usize, &Batch) -> Result<(), E>,
    ) -> Result<Suspects, E> {
        let room = if self.shard_count() == 1 {
            ONE_TREE_BATCH_LEN
        } else {
            self.whole.recipe.limits.batch_len()
        };
        let (mut patterns, mut suspects, mut first) = (patterns.peekable(), Suspects::default(), 0);
        while patterns.peek().is_some() {
            let mut batch = Batch::default();
            while let Some(pattern) =
                patterns.next_if(|_| batch.symbols.len() + 4 * batch.len() < room)
            {
                self.push_pattern(search, &pattern, &mut batch)?;
                if search.explain {
                    suspects.note(&pattern);
                }
            }
            visit(first, &batch)?;
            first += batch.len() / search.strands();
        }
        Ok(suspects)
    }

    /// Finds the first of `patterns` in one pass over the parts, and returns where it stopped.
    ///
    /// The hits of the first pattern are passed on as they come. Those of the others must wait for
    /// the last part, and when they grow too many, the last patterns are left for another pass.
    fn find_some<E: From<IndexError>>(
        &self,
        search: Search,
        batch: &Batch,
        patterns: Range<usize>,
        take: &mut dyn FnMut(usize, Hit) -> Result<(), E>,
    ) -> Result<usize, E> {
        let (first, strands, is_one_pass) =
            (patterns.start, search.strands(), self.shard_count() == 1);
        let mut waiting = vec![Vec::new(); patterns.len()];
        let mut wanted = vec![search.limit.unwrap_or(usize::MAX); patterns.len()];
        let (mut held, most) = (0, self.whole.recipe.limits.batch_len() / 16);
        self.for_each_part(batch.longest(), |part| {
            let (strings, mut forward) = (first * strands..(first + waiting.len()) * strands, None);
            self.locate_in(part, search, batch, strings, |string, symbols, places| {
                let at = string / strands - first;
                if at >= waiting.len() || wanted[at] == 0 {
                    return Ok(());
                }
                let (sorted, symbols) = (Sorted::new(part.tree, places), symbols.to_vec());
                let strand = [Strand::Forward, Strand::Reverse][string % strands];
                let hits = sorted.filter_map(move |local| {
                    let Occurrence { document, offset } = part.global(local)?;
                    let mismatches = search.mismatches_at(part, local, &symbols);
                    Some(Hit {
                        document,
                        offset,
                        strand,
                        length: batch.span(string).len(),
                        mismatches,
                    })
                });
                if string % strands + 1 < strands {
                    forward = Some(hits);
                    return Ok(());
                }
                for hit in merge(forward.take().into_iter().flatten(), hits).take(wanted[at]) {
                    wanted[at] -= 1;
                    if at == 0 || is_one_pass {
                        take(first + at, hit)?;
                        continue;
                    }
                    let Some(hits) = waiting.get_mut(at) else { break };
                    hits.push(hit);
                    held += 1;
                    while held > most {
                        held -= waiting.pop().map_or(held, |hits| hits.len());
                    }
                }
                Ok::<_, E>(())
            })
        })?;
        for (pattern, hits) in (first..).zip(&waiting) {
            hits.iter().try_for_each(|&hit| take(pattern, hit))?;
        }
        Ok(first + waiting.len())
    }
}

fn merge<T: Ord>(
    a: impl Iterator<Item = T>,
    b: impl Iterator<Item = T>,
) -> impl Iterator<Item = T> {
    let (mut a, mut b) = (a.peekable(), b.peekable());
    core::iter::from_fn(move || match b.peek() {
        Some(other) => a.next_if(|own| own <= other).or_else(|| b.next()),
        None => a.next(),
    })
}
