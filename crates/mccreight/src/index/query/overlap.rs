//! How much of some documents stands in an index, and where.
//!
//! A *window* is a string of the least length. First come the runs of offsets at which a window
//! starts that occurs; they alone say what is covered. Then each run is tiled with passages.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::parts::Excerpts;
use super::probe::{Prober, Scope, bears};
use super::windows::{Windows, push_run, runs};
use crate::index::error::{IndexError, Result};
use crate::index::text::Side;
use crate::index::{Index, Stage};
use crate::{DocumentId, Occurrence};

/// Runs are tiled in stretches of this many windows. It is fixed, so that the passages are.
const STRETCH_LEN: usize = 1 << 18;
/// The source of a passage is chosen by this many symbols, or twice a window's.
const LOOKAHEAD: usize = 1024;

/// How much of a document stands elsewhere.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Overlap {
    /// The document.
    pub document: DocumentId,
    /// The other document, in a result of [`Index::overlap_pairs`].
    pub other: Option<DocumentId>,
    /// The length of the document.
    pub length: usize,
    /// How many of its symbols lie within shared passages.
    pub covered: usize,
    /// Passages that together cover just those, in order. Neighbours may overlap.
    pub passages: Vec<Passage>,
}

/// A stretch of a document that a source holds too. It cannot grow at either end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Passage {
    /// Where it starts in the document.
    pub offset: usize,
    /// Its length there.
    pub length: usize,
    /// The document that holds it too: of several, the first with the longest match.
    pub source_document: DocumentId,
    /// Where it starts there.
    pub source_offset: usize,
    /// Its length there, which only folding can make another.
    pub source_length: usize,
}

/// Where in a document windows start that occur in `scope`.
pub(super) struct Cover {
    pub(super) document: DocumentId,
    pub(super) window: usize,
    pub(super) scope: Scope,
    pub(super) runs: Vec<Range<usize>>,
}

/// Folded offsets in a document, and where their symbols stand in the source.
type Match = (Range<usize>, Occurrence);

impl Index {
    /// For each document of `queries`, how much lies within passages of at least `min_len` symbols
    /// that this index holds too. A shorter document is covered if the index holds all of it.
    ///
    /// [`IndexBuilder::queries`](crate::index::IndexBuilder::queries) reads them. The time is linear
    /// in their length, for each shard. With a stride, `min_len` should be a dozen more than that,
    /// or three more for words and tokens; otherwise full trees are built for the call.
    ///
    /// # Example
    /// ```
    /// use mccreight::index::Index;
    ///
    /// let corpus = Index::from_documents(["it was the best of times"])?;
    /// let essay = Index::from_documents(["not the best of essays"])?;
    /// let found = &corpus.overlap(&essay, 10)?[0];
    /// assert_eq!((found.covered, found.passages[0].source_offset), (13, 6));
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn overlap(&self, queries: &Self, min_len: usize) -> Result<Vec<Overlap>> {
        if !queries.is_empty() && !self.reading().has_symbols_of(queries.reading()) {
            return Err(IndexError::refused(
                "the queries must have the symbols and the folding of the index",
            ));
        }
        self.monitor.during(Stage::Searching, || {
            let (mut covers, all) = (Vec::new(), 0..queries.document_count());
            self.for_each_cover(
                queries,
                all,
                min_len,
                |_| Scope::All,
                |cover| {
                    covers.push(cover);
                    Ok(())
                },
            )?;
            self.overlaps(queries, &covers)
        })
    }

    /// Gives `take` the cover of each of the `documents` of `queries`.
    pub(super) fn for_each_cover(
        &self,
        queries: &Self,
        documents: Range<usize>,
        min_len: usize,
        scope: fn(DocumentId) -> Scope,
        mut take: impl FnMut(Cover) -> Result,
    ) -> Result {
        let (min_len, room) =
            (min_len.clamp(1, queries.len().max(1)), self.whole.recipe.limits.batch_len());
        let start_of = |document| Occurrence::new(DocumentId::new(document), 0);
        let mut open = None;
        for excerpts in
            queries.excerpts(start_of(documents.start)..start_of(documents.end), min_len - 1, room)
        {
            let (excerpts, mut windows) = (excerpts?, Vec::new());
            for &Occurrence { document, .. } in &excerpts.starts {
                let len = min_len.min(queries.end_of(document)?.folded);
                windows.push(Windows { len, scope: scope(document), start: None });
            }
            let marks = self.window_starts(&excerpts, &windows)?;
            for ((start, span), Windows { len, scope, .. }) in
                excerpts.starts.iter().zip(excerpts.batch.spans()).zip(windows)
            {
                if start.offset == 0 {
                    let next =
                        Cover { document: start.document, window: len, scope, runs: Vec::new() };
                    open.replace(next).map_or(Ok(()), &mut take)?;
                }
                let Some(cover) = &mut open else { continue };
                for run in runs(&marks[span]) {
                    push_run(&mut cover.runs, start.offset + run.start..start.offset + run.end);
                }
            }
        }
        open.map_or(Ok(()), take)
    }

    /// Gives `visit` the text of the runs of `covers`, a batch at a time, with each excerpt's cover.
    pub(super) fn for_each_run_batch(
        &self,
        covers: &[Cover],
        room: usize,
        mut visit: impl FnMut(&Excerpts, &[usize]) -> Result,
    ) -> Result {
        let (mut excerpts, mut owners) = (Excerpts::default(), Vec::new());
        for (owner, Cover { document, window, runs, .. }) in covers.iter().enumerate() {
            for (start, end) in
                runs.iter().flat_map(|run| run.clone().step_by(STRETCH_LEN).map(|it| (it, run.end)))
            {
                excerpts.push(
                    self,
                    Occurrence::new(*document, start),
                    STRETCH_LEN.min(end - start) + window - 1,
                )?;
                owners.push(owner);
                if excerpts.weight() >= room {
                    visit(&core::mem::take(&mut excerpts), &core::mem::take(&mut owners))?;
                }
            }
        }
        if owners.is_empty() { Ok(()) } else { visit(&excerpts, &owners) }
    }

    pub(super) fn overlaps(&self, queries: &Self, covers: &[Cover]) -> Result<Vec<Overlap>> {
        let mut matches = vec![Vec::new(); covers.len()];
        queries.for_each_run_batch(
            covers,
            self.whole.recipe.limits.batch_len(),
            |excerpts, owners| {
                let tiles =
                    self.tile(excerpts, &Vec::from_iter(owners.iter().map(|&it| &covers[it])))?;
                for (tiles, &owner) in tiles.into_iter().zip(owners) {
                    tiles.into_iter().for_each(|tile| push_match(&mut matches[owner], tile));
                }
                Ok(())
            },
        )?;
        let queries = Self { counts_characters: self.counts_characters, ..queries.clone() };
        let present = |(&Cover { document, scope, .. }, matches): (&Cover, Vec<Match>)| {
            let (mut passages, mut covered, mut end) = (Vec::with_capacity(matches.len()), 0, 0);
            for (range, source) in matches {
                let own = queries.report(Occurrence::new(document, range.start), range.len())?;
                let theirs = self.report(source, range.len())?;
                covered += own.end.saturating_sub(end.max(own.start));
                end = own.end;
                passages.push(Passage {
                    offset: own.start,
                    length: own.len(),
                    source_document: source.document,
                    source_offset: theirs.start,
                    source_length: theirs.len(),
                });
            }
            let other = if let Scope::Within(other) = scope { Some(other) } else { None };
            Ok(Overlap {
                document,
                other,
                length: queries.document_len(document)?,
                covered,
                passages,
            })
        };
        covers.iter().zip(matches).map(present).collect()
    }

    /// Tiles each excerpt, all of whose windows occur, from left to right with longest matches.
    /// A round finds the next match of each, so that a shard is visited once for all.
    fn tile(&self, excerpts: &Excerpts, covers: &[&Cover]) -> Result<Vec<Vec<Match>>> {
        let (batch, mut tiles) = (&excerpts.batch, vec![Vec::new(); covers.len()]);
        let ahead = |excerpt: usize, at: usize| {
            at..batch.span(excerpt).end.min(at + LOOKAHEAD.max(2 * covers[excerpt].window))
        };
        let mut open =
            Vec::from_iter(batch.spans().enumerate().map(|(it, span)| (it, ahead(it, span.start))));
        while let Some(reach) = open.iter().map(|(_, span)| span.len()).max() {
            let mut best = vec![None::<(Occurrence, usize)>; open.len()];
            let probes = || open.iter().map(|&(excerpt, _)| (1, covers[excerpt].window));
            self.for_each_fit_part(
                reach,
                |part| bears(part.tree, probes()),
                |part| -> Result {
                    let (symbols, mut prober) = (part.tree.encode(batch), Prober::new(part));
                    for ((excerpt, span), best) in open.iter().zip(&mut best) {
                        self.monitor.check()?;
                        let (Cover { window, scope, .. }, query) =
                            (covers[*excerpt], &symbols[span.clone()]);
                        let least = best.map_or(*window, |(_, len)| len + 1);
                        if let Some((_, len)) =
                            prober.longest(query, Side::Right, least, *scope, None)
                        {
                            let place = prober
                                .earliest(&query[..len], *scope)
                                .and_then(|it| part.global(it));
                            *best = place.map(|place| (place, len));
                        }
                    }
                    Ok(())
                },
            )?;
            // Only in a damaged tree does a window go missing.
            for ((excerpt, span), found) in core::mem::take(&mut open).into_iter().zip(best) {
                let (whole, Some((place, len))) = (batch.span(excerpt), found) else { continue };
                let after = Occurrence::new(place.document, place.offset + len);
                let is_cut_short = len == span.len();
                let rest =
                    span.start + len..if is_cut_short { whole.end } else { span.start + len };
                let end = rest.start + self.agreement(after, batch, rest, Side::Right)?;
                let back = self.agreement(place, batch, whole.start..span.start, Side::Left)?;
                let offset = |at: usize| excerpts.starts[excerpt].offset + at - whole.start;
                let source = Occurrence::new(place.document, place.offset - back);
                tiles[excerpt].push((offset(span.start - back)..offset(end), source));
                if end < whole.end {
                    open.push((
                        excerpt,
                        ahead(excerpt, end.min(whole.end - covers[excerpt].window)),
                    ));
                }
            }
        }
        Ok(tiles)
    }
}

/// Appends a match, joining it to one that it continues and dropping those that it makes needless.
fn push_match(matches: &mut Vec<Match>, (mut range, mut source): Match) {
    while let Some((last, theirs)) = matches.last() {
        if range.end <= last.end {
            return;
        }
        let is_continued = range.start <= last.end
            && theirs.document == source.document
            && theirs.offset + range.start == source.offset + last.start;
        if is_continued && last.start < range.start {
            (range.start, source) = (last.start, *theirs);
        }
        let is_bridged =
            matches.iter().nth_back(1).is_some_and(|(before, _)| before.end >= range.start);
        if last.start < range.start && !is_bridged {
            break;
        }
        matches.pop();
    }
    matches.push((range, source));
}
