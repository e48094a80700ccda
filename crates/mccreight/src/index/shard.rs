//! A tree as a part of an index: which of the index's documents it holds, and where it is kept.
//!
//! Shards do not overlap. A long document is cut into *pieces*: the last document of one shard goes
//! on as the first of the next.

use alloc::{collections::VecDeque, sync::Arc};
use std::sync::{Mutex, PoisonError};

use super::catalog::Round;
use super::error::Result;
use super::folder::{Folder, Offset, Record};
use super::tree::Tree;
use crate::{DocumentId, Occurrence};

/// Far fewer than a process may map.
const MAX_OPEN_SHARDS: usize = 256;

#[derive(Clone, Debug)]
pub(crate) enum Store {
    Held(Arc<Tree>),
    Filed(Arc<Folder>),
}

#[derive(Clone, Debug)]
pub(crate) struct Shard {
    pub(crate) store: Store,
    pub(crate) record: Record,
    /// The index's number for the first document here that is not removed.
    pub(crate) first: usize,
    /// How much of that document is in earlier shards.
    pub(crate) carried: Offset,
}

impl Shard {
    /// [`Index::of`](super::Index::of) gives it its place.
    pub(crate) fn new(store: Store, record: Record) -> Self {
        Self { store, record, first: 0, carried: Offset::default() }
    }

    /// The index's name for a place in this shard, unless its document is removed.
    #[inline]
    pub(crate) fn global(&self, local: Occurrence) -> Option<Occurrence> {
        let rank = self.record.removed.rank(local.document.index())?;
        let offset = local.offset + if rank == 0 { self.carried.folded } else { 0 };
        // Only a damaged tree names more documents than it has.
        let is_known = local.document.index() < self.record.documents;
        is_known.then(|| Occurrence::new(DocumentId::new(self.first + rank), offset))
    }
}

/// The part of a document that one shard holds.
pub(crate) struct Piece {
    pub(crate) tree: Arc<Tree>,
    pub(crate) local: DocumentId,
    /// Where it starts in the document.
    pub(crate) start: Offset,
}

impl Piece {
    pub(crate) fn len(&self) -> Offset {
        Offset::at_end(&self.tree, self.local)
    }

    /// The original offset in the document of the boundary at its `folded` one.
    pub(crate) fn unfold(&self, folded: usize, round: Round) -> usize {
        let within = folded.saturating_sub(self.start.folded);
        self.start.original.saturating_add(Offset::unfold(&self.tree, self.local, within, round))
    }
}

/// The shards of folders that are open, the one that was last used at the back.
///
/// Closing a shard lets its pages go, so each is charged for those that may have been touched.
#[derive(Debug, Default)]
pub(crate) struct OpenShards(Mutex<VecDeque<OpenShard>>);

#[derive(Debug)]
struct OpenShard {
    number: usize,
    tree: Arc<Tree>,
    charge: u64,
}

impl OpenShards {
    /// The tree of shard `number`, of which up to `touched` bytes will be read. Others are closed
    /// first, until all fit in `limit`.
    pub(crate) fn get(
        &self,
        number: usize,
        shard: &Shard,
        touched: u64,
        limit: u64,
    ) -> Result<Arc<Tree>> {
        let folder = match &shard.store {
            Store::Held(tree) => return Ok(tree.clone()),
            Store::Filed(folder) => folder,
        };
        let mut open = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let known = open.iter().rposition(|it| it.number == number).and_then(|at| open.remove(at));
        let touched = if folder.access.maps() { touched } else { u64::MAX };
        let charge = known.as_ref().map_or(0, |it| it.charge).saturating_add(touched);
        let charge = charge.min(shard.record.bytes);
        let mut total = open.iter().fold(charge, |sum, it| sum.saturating_add(it.charge));
        while (total > limit || open.len() >= MAX_OPEN_SHARDS)
            && let Some(closed) = open.pop_front()
        {
            total = total.saturating_sub(closed.charge);
        }
        let tree = match known {
            Some(known) => known.tree,
            None => Arc::new(folder.open_shard(&shard.record)?),
        };
        open.push_back(OpenShard { number, tree: tree.clone(), charge });
        Ok(tree)
    }
}
