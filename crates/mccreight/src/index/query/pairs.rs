//! Which documents of an index share most with which others.

use alloc::{collections::BTreeMap, vec::Vec};
use core::{cmp::Reverse, ops::Range, slice};
use std::collections::HashMap;

use rustc_hash::FxBuildHasher;

use super::overlap::{Cover, Overlap};
use super::probe::{Scope, bears};
use super::windows::push_run;
use crate::index::error::Result;
use crate::index::{Index, Stage};
use crate::{DocumentId, sparse};

/// A window with this many occurrences for each document that holds it is looked up only once.
const REPEATS_WORTH_REMEMBERING: usize = 16;

/// The runs of window starts in one document that each other document holds.
type Holders = HashMap<DocumentId, Vec<Range<usize>>, FxBuildHasher>;

impl Index {
    /// [`overlap`](Self::overlap) for the ordered pairs of documents that share anything: the
    /// `limit` of them in which most of the first is covered, and ties in the order of the documents.
    ///
    /// A document is compared only if all the others together cover enough of it to rank. It then
    /// costs its length for each document that it shares a passage with.
    pub fn overlap_pairs(&self, min_len: usize, limit: usize) -> Result<Vec<Overlap>> {
        self.verify_checksums()?;
        self.monitor.during(Stage::Searching, || {
            let mut bounds = Vec::new();
            self.for_each_cover(
                self,
                0..self.document_count(),
                min_len,
                Scope::Outside,
                |cover| {
                    bounds.extend((!cover.runs.is_empty()).then_some(self.rank(&cover)?));
                    Ok(())
                },
            )?;
            bounds.sort_unstable();
            let mut best = BTreeMap::new();
            for bound @ (_, document) in bounds {
                if best.len() == limit
                    && best.last_key_value().is_none_or(|(&(worst, _), _)| worst < bound)
                {
                    break;
                }
                // To find its cover again costs less than to keep those of all documents.
                self.for_each_cover(
                    self,
                    document.index()..document.index() + 1,
                    min_len,
                    Scope::Outside,
                    |cover| {
                        for (other, found) in self.holders(&cover)? {
                            let pair =
                                Cover { scope: Scope::Within(other), runs: merged(found), ..cover };
                            best.insert((self.rank(&pair)?, other), pair);
                            if best.len() > limit {
                                best.pop_last();
                            }
                        }
                        Ok(())
                    },
                )?;
            }
            self.overlaps(self, &Vec::from_iter(best.into_values()))
        })
    }

    /// Less for a larger share of the document, and then for an earlier document.
    fn rank(&self, cover: &Cover) -> Result<(Reverse<u64>, DocumentId)> {
        let (mut covered, mut end) = (0, 0);
        for run in &cover.runs {
            let start = end.max(run.start);
            end = run.end + cover.window - 1;
            covered += end - start;
        }
        let len = self.end_of(cover.document)?.folded.max(1);
        // Positive floats order as their bits do.
        Ok((Reverse((covered as f64 / len as f64).to_bits()), cover.document))
    }

    fn holders(&self, cover: &Cover) -> Result<Holders> {
        let (mut holders, len) = (Holders::default(), cover.window);
        self.for_each_run_batch(
            slice::from_ref(cover),
            self.whole.recipe.limits.batch_len(),
            |excerpts, _| {
                let probes = || {
                    excerpts.batch.spans().map(|span| ((span.len() + 1).saturating_sub(len), len))
                };
                self.for_each_fit_part(
                    len,
                    |part| bears(part.tree, probes()),
                    |part| {
                        let (symbols, mut known) = (
                            part.tree.encode(&excerpts.batch),
                            HashMap::<_, Vec<_>, FxBuildHasher>::default(),
                        );
                        for (start, span) in excerpts.starts.iter().zip(excerpts.batch.spans()) {
                            for (offset, window) in (start.offset..).zip(symbols[span].windows(len))
                            {
                                self.monitor.check()?;
                                let documents = known.get(window).cloned().unwrap_or_else(|| {
                                    let places = sparse::locate(&part.tree.suffix, window);
                                    let mut documents = Vec::from_iter(
                                        places.filter_map(|it| Some(part.global(it)?.document)),
                                    );
                                    let occurrences = documents.len();
                                    documents.sort_unstable();
                                    documents.dedup();
                                    if occurrences > REPEATS_WORTH_REMEMBERING * documents.len() {
                                        known.insert(window, documents.clone());
                                    }
                                    documents
                                });
                                for other in
                                    documents.into_iter().filter(|&other| other != cover.document)
                                {
                                    push_run(holders.entry(other).or_default(), offset..offset + 1);
                                }
                            }
                        }
                        Ok(())
                    },
                )
            },
        )?;
        Ok(holders)
    }
}

fn merged(mut found: Vec<Range<usize>>) -> Vec<Range<usize>> {
    let mut runs = Vec::new();
    found.sort_unstable_by_key(|run| run.start);
    found.into_iter().for_each(|run| push_run(&mut runs, run));
    runs
}
