//! The trees that a query visits, one at a time.
//!
//! A string that crosses a cut is in neither shard. So each cut has a *seam*: a small tree, made for
//! the query, of just enough text from both sides.

use alloc::vec::Vec;
use core::ops::Range;

use crate::index::Index;
use crate::index::error::Result;
use crate::index::phrase::Batch;
use crate::index::shard::Shard;
use crate::index::tree::Tree;
use crate::{DocumentId, Occurrence};

/// What an excerpt costs besides its symbols, in symbols.
const EXCERPT_OVERHEAD: usize = 32;

/// A tree, and where its text stands in the index.
pub(crate) struct Part<'a> {
    pub(crate) tree: &'a Tree,
    origin: Origin<'a>,
}

enum Origin<'a> {
    Shard(&'a Shard),
    Seam { start: Occurrence, cut: usize },
    Excerpts(&'a [Occurrence]),
}

impl Part<'_> {
    /// Whether every occurrence in the tree counts.
    pub(crate) fn is_plain(&self) -> bool {
        match self.origin {
            Origin::Shard(shard) => shard.record.removed.len() == 0,
            Origin::Seam { .. } => false,
            Origin::Excerpts(_) => true,
        }
    }

    pub(crate) fn has_removed_documents(&self) -> bool {
        matches!(self.origin, Origin::Shard(_)) && !self.is_plain()
    }

    /// The index's name for a place in the tree, unless its document is removed.
    #[inline]
    pub(crate) fn global(&self, local: Occurrence) -> Option<Occurrence> {
        let start = match self.origin {
            Origin::Shard(shard) => return shard.global(local),
            Origin::Seam { start, .. } => start,
            Origin::Excerpts(starts) => *starts.get(local.document.index())?,
        };
        Some(Occurrence::new(start.document, start.offset + local.offset))
    }

    /// [`global`](Self::global), unless the `len` symbols there belong to another part. Of a seam,
    /// only what crosses its cut is its own.
    #[inline]
    pub(crate) fn place(&self, local: Occurrence, len: usize) -> Option<Occurrence> {
        match self.origin {
            Origin::Seam { cut, .. } if !(local.offset < cut && cut - local.offset < len) => None,
            _ => self.global(local),
        }
    }
}

/// Stretches of documents, and where each starts.
#[derive(Debug, Default)]
pub(crate) struct Excerpts {
    pub(crate) batch: Batch,
    pub(crate) starts: Vec<Occurrence>,
}

impl Excerpts {
    pub(crate) fn push(&mut self, index: &Index, start: Occurrence, len: usize) -> Result {
        index.read(
            start.document,
            start.offset..start.offset.saturating_add(len),
            &mut self.batch,
        )?;
        self.batch.end();
        self.starts.push(start);
        Ok(())
    }

    pub(super) fn weight(&self) -> usize {
        self.batch.symbols.len() + EXCERPT_OVERHEAD * self.starts.len()
    }
}

impl Index {
    /// Visits the parts in the order of the text. Each occurrence of a string of up to `reach`
    /// symbols has a [place](Part::place) in exactly one.
    pub(crate) fn for_each_part<E: From<crate::index::IndexError>>(
        &self,
        reach: usize,
        visit: impl FnMut(&Part<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        self.for_each_fit_part(reach, |_| true, visit)
    }

    /// Like [`for_each_part`](Self::for_each_part), but in place of a shard that is not fit come full
    /// trees of its text, built for the visit. These overlap, so an occurrence may be met twice.
    pub(super) fn for_each_fit_part<E: From<crate::index::IndexError>>(
        &self,
        reach: usize,
        is_fit: impl Fn(&Part<'_>) -> bool,
        mut visit: impl FnMut(&Part<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        let (shards, overlap) = (&self.whole.shards, reach.saturating_sub(1));
        let tree_of = |batch| Tree::of(batch, self.reading(), &self.monitor);
        for number in self.share.clone() {
            let (tree, shard) = (self.shard_tree(number)?, &shards[number]);
            let part = Part { tree: &tree, origin: Origin::Shard(shard) };
            if is_fit(&part) {
                visit(&part)?;
                drop(tree);
            } else {
                drop(tree);
                for excerpts in self.shard_excerpts(number..number + 1, overlap) {
                    let Excerpts { batch, starts } = excerpts?;
                    visit(&Part { tree: &tree_of(batch)?, origin: Origin::Excerpts(&starts) })?;
                }
            }
            // What starts in an earlier shard belongs to an earlier seam.
            let cut = overlap.min(shard.record.tail.folded);
            if let Some(next) = shards.get(number + 1).filter(|next| next.record.joined && cut > 0)
            {
                let start = Occurrence::new(DocumentId::new(next.first), next.carried.folded - cut);
                let mut seam = Excerpts::default();
                seam.push(self, start, cut.saturating_add(overlap))?;
                visit(&Part { tree: &tree_of(seam.batch)?, origin: Origin::Seam { start, cut } })?;
            }
        }
        Ok(())
    }

    /// The text of some shards, in as many symbols at a time as a query may hold.
    pub(super) fn shard_excerpts(
        &self,
        shards: Range<usize>,
        overlap: usize,
    ) -> impl Iterator<Item = Result<Excerpts>> {
        let start_of = |number: usize| match self.whole.shards.get(number) {
            Some(it) => Occurrence::new(DocumentId::new(it.first), it.carried.folded),
            None => Occurrence::new(DocumentId::new(self.document_count()), 0),
        };
        self.excerpts(
            start_of(shards.start)..start_of(shards.end),
            overlap,
            self.whole.recipe.limits.batch_len(),
        )
    }

    /// The text at `places`, about `room` symbols at a time. Each document has an excerpt, even an
    /// empty one. An excerpt of a long one goes `overlap` symbols into the next.
    pub(super) fn excerpts(
        &self,
        places: Range<Occurrence>,
        overlap: usize,
        room: usize,
    ) -> impl Iterator<Item = Result<Excerpts>> {
        let (mut next, room) = (places.start, room.max(overlap));
        let mut fill = move || {
            let mut excerpts = Excerpts::default();
            while next < places.end && excerpts.weight() < room {
                let end = match next.document == places.end.document {
                    true => places.end.offset,
                    false => self.end_of(next.document)?.folded,
                };
                let len = end.saturating_sub(next.offset).min(room);
                if len + excerpts.weight() > room && !excerpts.starts.is_empty() {
                    break;
                }
                excerpts.push(self, next, len.saturating_add(overlap))?;
                next.offset += len;
                if next.offset >= end {
                    next = Occurrence::new(DocumentId::new(next.document.index() + 1), 0);
                }
            }
            self.monitor.check().map(|()| excerpts)
        };
        let mut has_failed = false;
        core::iter::from_fn(move || {
            let excerpts = (!has_failed).then(&mut fill)?;
            has_failed = excerpts.is_err();
            Some(excerpts).filter(|it| !it.as_ref().is_ok_and(|it| it.starts.is_empty()))
        })
    }
}
