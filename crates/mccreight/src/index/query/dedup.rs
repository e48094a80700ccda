//! Passages that repeat earlier text.

use alloc::{boxed::Box, vec::Vec};
use core::{fmt, iter, iter::FusedIterator, ops::Range};

use super::parts::Excerpts;
use super::probe::Scope;
use super::windows::{Windows, runs};
use crate::index::error::Result;
use crate::index::shard::Shard;
use crate::index::text::Trim;
use crate::index::tree::Tree;
use crate::index::{Index, Stage};
use crate::{DocumentId, Occurrence};

/// A result of [`Index::duplicates`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, serde::Serialize)]
#[non_exhaustive]
pub struct Duplicate {
    /// The document.
    pub document: DocumentId,
    /// Where the range starts.
    pub offset: usize,
    /// Its length, which is never 0.
    pub length: usize,
    /// In text, `offset` in characters; otherwise the same.
    pub char_offset: usize,
    /// In text, `length` in characters; otherwise the same.
    pub char_length: usize,
}

/// Folded offsets in a document.
type Span = (DocumentId, Range<usize>);
type Spans<'a> = Box<dyn Iterator<Item = Result<Span>> + Send + 'a>;

/// The iterator of [`Index::duplicates`]. It ends after an error.
#[must_use = "iterators are lazy"]
pub struct Duplicates<'a> {
    index: &'a Index,
    spans: iter::Peekable<Spans<'a>>,
}

impl Index {
    /// The ranges that lie within a passage of at least `min_len` symbols which also starts earlier,
    /// merged and in order. In text they are shrunk to whole characters.
    ///
    /// So the first copy of a passage stays, and a run that overlaps itself shrinks to one period.
    /// One full tree gives them in one pass. Otherwise the text of each shard is looked up in itself
    /// and in each earlier one, which is quadratic in their number.
    ///
    /// # Example
    /// ```
    /// let index = mccreight::index::Index::from_documents(["to be or not to be", "or not"])?;
    /// let ranges = index.duplicates(5)?.map(|it| it.map(|it| (it.offset, it.length)));
    /// assert_eq!(ranges.collect::<Result<Vec<_>, _>>()?, [(13, 5), (0, 6)]);
    /// # Ok::<(), mccreight::index::IndexError>(())
    /// ```
    pub fn duplicates(&self, min_len: usize) -> Result<Duplicates<'_>> {
        self.verify_checksums()?;
        let len = min_len.clamp(1, self.len().saturating_add(1));
        let spans: Spans<'_> = match self.only_tree()?.filter(|tree| tree.is_full()) {
            Some(tree) => Box::new(self.long_heads(tree, len)),
            None => Box::new(self.shard_excerpts(self.share.clone(), len - 1).flat_map(
                move |excerpts| {
                    let spans =
                        self.monitor.during(Stage::Searching, || self.repeated(&excerpts?, len));
                    let (spans, error) =
                        spans.map_or_else(|error| (Vec::new(), Some(error)), |it| (it, None));
                    spans.into_iter().map(Ok).chain(error.map(Err))
                },
            )),
        };
        Ok(Duplicates { index: self, spans: spans.peekable() })
    }

    /// A step's head is the longest string from there on that also starts earlier.
    fn long_heads<'a>(&'a self, tree: &'a Tree, len: usize) -> impl Iterator<Item = Result<Span>> {
        let (mut heads, mut covered) = (tree.suffix.head_lengths().enumerate(), 0);
        iter::from_fn(move || {
            // Most long heads are the rest of the one before.
            let (step, head) = heads.find(|&(step, head)| head >= len && step + head > covered)?;
            covered = step + head;
            let Occurrence { document, offset } = tree.suffix.tables.text.occurrence(step);
            let end = (offset + head).min(tree.document_len(document));
            Some(self.monitor.check().map(|()| (document, offset..end.max(offset))))
        })
    }

    fn repeated(&self, excerpts: &Excerpts, len: usize) -> Result<Vec<Span>> {
        let last = excerpts.starts.last().zip(excerpts.batch.spans().last());
        let end = last.map(|(start, span)| (start.document.index(), start.offset + span.len()));
        let is_earlier = |it: &Shard| Some((it.first, it.carried.folded)) <= end;
        let earlier =
            Self { share: 0..self.whole.shards.partition_point(is_earlier), ..self.clone() };
        let windows = Vec::from_iter(excerpts.starts.iter().map(|&it| Windows {
            len,
            scope: Scope::All,
            start: Some(it),
        }));
        let (marks, mut spans) = (earlier.window_starts(excerpts, &windows)?, Vec::new());
        for (start, span) in excerpts.starts.iter().zip(excerpts.batch.spans()) {
            let covered =
                |run: Range<usize>| start.offset + run.start..start.offset + run.end + len - 1;
            spans.extend(runs(&marks[span]).map(|run| (start.document, covered(run))));
        }
        Ok(spans)
    }
}

impl Duplicates<'_> {
    fn advance(&mut self) -> Result<Option<Duplicate>> {
        let index = self.index;
        while let Some((document, mut folded)) = self.spans.next().transpose()? {
            let goes_on = |next: &Result<Span>, end| matches!(next, Ok((it, next)) if *it == document && next.start <= end);
            while let Some(next) = self.spans.next_if(|next| goes_on(next, folded.end)) {
                folded.end = folded.end.max(next?.1.end);
            }
            let range =
                index.whole_characters(document, index.unfold(document, folded, Trim::Exclude)?)?;
            if !range.is_empty() {
                let characters = index.characters(document, range.clone())?;
                let range = if index.counts_characters { &characters } else { &range };
                let (char_offset, char_length) = (characters.start, characters.len());
                return Ok(Some(Duplicate {
                    document,
                    offset: range.start,
                    length: range.len(),
                    char_offset,
                    char_length,
                }));
            }
        }
        Ok(None)
    }
}

impl Iterator for Duplicates<'_> {
    type Item = Result<Duplicate>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.advance();
        if next.is_err() {
            self.spans = (Box::new(iter::empty()) as Spans<'_>).peekable();
        }
        next.transpose()
    }
}

impl FusedIterator for Duplicates<'_> {}

impl fmt::Debug for Duplicates<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Duplicates").finish_non_exhaustive()
    }
}
