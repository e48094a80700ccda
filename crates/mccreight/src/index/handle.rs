//! The handle, and how its documents are spread over shards.

use alloc::{string::String, sync::Arc, vec, vec::Vec};
use core::{fmt, ops::Range};
use std::sync::OnceLock;

use super::build::PROCESS_BYTES;
use super::error::{IndexError, Result};
use super::folder::{Limits, Offset, Recipe, Record};
use super::monitor::{Monitor, Stage};
use super::reading::{Kind, Reading};
use super::ruler::Rulers;
use super::shard::{OpenShards, Piece, Shard, Store};
use super::tree::Tree;
use super::typed::Size;
use crate::input::Format;
use crate::{DocumentId, Error, SuffixTree, Symbol};

/// What looking up a name or a few symbols may bring into memory.
const GLANCE_BYTES: u64 = 256 << 10;

/// Named documents, and a suffix tree to search them with.
///
/// One type serves bytes, words and tokens; trees in memory and in mapped files; every stride; and
/// folders of shards. All give the same answers. A clone costs a reference count, and an index can
/// be shared between threads.
///
/// Documents count from 0 in the order of the input. Offsets and lengths count the symbols of a
/// document as it was read, also where the index ignores case or punctuation.
///
/// # Errors
/// A shard is opened when it is needed, so any query can fail with [`IndexError::File`]. Any can be
/// [cancelled](Monitor::cancel_when). A pattern, a document or an option that does not fit the
/// index is [`IndexError::Refused`].
#[derive(Clone)]
pub struct Index {
    pub(super) whole: Arc<Whole>,
    pub(crate) monitor: Monitor,
    /// The shards that queries visit.
    pub(super) share: Range<usize>,
    pub(super) counts_characters: bool,
}

/// What the clones of an index share.
pub(super) struct Whole {
    /// Each has a document that is not removed, unless there is only one.
    pub(super) shards: Vec<Shard>,
    pub(super) recipe: Recipe,
    pub(super) rulers: Rulers,
    documents: usize,
    open: OpenShards,
    only: OnceLock<Arc<Tree>>,
}

impl Index {
    pub(super) fn of(mut shards: Vec<Shard>, recipe: Recipe) -> Self {
        shards.retain(|shard| shard.record.kept() > 0 || shard.record.documents == 0);
        let (mut documents, mut end) = (0_usize, None::<Offset>);
        for shard in &mut shards {
            let record = &mut shard.record;
            record.joined &=
                end.is_some() && record.documents > 0 && record.removed.rank(0).is_some();
            shard.carried = end.filter(|_| record.joined).unwrap_or_default();
            shard.first = documents - usize::from(record.joined);
            documents = shard.first.saturating_add(record.kept());
            let before = if record.documents == 1 { shard.carried } else { Offset::default() };
            let keeps_last = record.removed.end() < record.documents;
            end = keeps_last.then(|| before.plus(record.tail));
        }
        let (rulers, open, only) = Default::default();
        Self {
            share: 0..shards.len(),
            whole: Arc::new(Whole { shards, recipe, rulers, documents, open, only }),
            monitor: Monitor::new(),
            counts_characters: false,
        }
    }

    pub(super) fn of_tree(tree: Tree) -> Result<Self> {
        let recipe = Recipe { reading: tree.reading()?, form: tree.form(), limits: Limits::NONE };
        let record = Record::of(&tree);
        Ok(Self::of(vec![Shard::new(Store::Held(Arc::new(tree)), record)], recipe))
    }

    /// The documents of `self`, then those of `others`.
    pub(super) fn chain(self, others: &[Self]) -> Result<Self> {
        if others.is_empty() {
            return Ok(self);
        }
        let (mut shards, mut recipe) = (self.whole.shards.clone(), self.whole.recipe.clone());
        for other in others {
            let named = |error| IndexError::refused(format_args!("{}: {error}", other.file_name()));
            recipe.reading = recipe.reading.merge(other.reading()).map_err(named)?;
            recipe.limits.memory = recipe.limits.memory.min(other.whole.recipe.limits.memory);
            shards.extend_from_slice(&other.whole.shards);
        }
        Ok(Self::of(shards, recipe))
    }

    /// The same index, which tells `monitor` of its work and stops when that says so.
    #[must_use]
    pub fn monitored(self, monitor: Monitor) -> Self {
        Self { monitor, ..self }
    }

    /// The same index, whose offsets and lengths count the characters of UTF-8 text, and whose
    /// [`next_counts`](Self::next_counts) are of whole characters. Least lengths and mismatches
    /// still count bytes.
    #[must_use]
    pub fn in_characters(self) -> Self {
        Self { counts_characters: true, ..self }
    }

    /// The same index, whose queries find only what starts in the `worker`-th of `workers` runs of
    /// its shards. In the order of the workers, hits chain and counts add up to those of the whole.
    #[must_use]
    pub fn share(self, worker: usize, workers: usize) -> Self {
        let (shards, workers) = (self.shard_count() as u128, workers.max(1) as u128);
        let bound = |worker: u128| (worker.min(workers) * shards / workers) as usize;
        Self { share: bound(worker as u128)..bound(worker as u128 + 1), ..self }
    }

    /// The number of symbols in all documents, after folding.
    pub fn len(&self) -> usize {
        self.size().symbols
    }

    /// Whether no document holds a symbol.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of documents.
    pub fn document_count(&self) -> usize {
        self.whole.documents
    }

    /// The number of trees: 1 for a file.
    pub fn shard_count(&self) -> usize {
        self.whole.shards.len()
    }

    /// How the files were read.
    pub fn format(&self) -> Format {
        self.reading().format
    }

    /// Whether the symbols are token ids, so that text comes as [`Phrase::Tokens`](super::Phrase).
    pub fn holds_tokens(&self) -> bool {
        self.kind() == Kind::Tokens
    }

    /// Whether the symbols are words.
    pub fn holds_words(&self) -> bool {
        self.kind() == Kind::Words
    }

    /// What `symbols` of the [`tree`](Self::tree) stand for.
    pub fn spell(&self, symbols: &[u32]) -> Result<super::Phrase<'static>> {
        Ok(self.kind().phrase(symbols.iter().copied(), self.full_tree()?.catalog().speller()))
    }

    /// The tree itself, for [`Navigate`](crate::Navigate) and [`analysis`](crate::analysis). Its
    /// symbols are folded, and words are numbers. `u32` fits every index.
    ///
    /// # Errors
    /// [`IndexError::NotOneTree`], [`Error::Sparse`] if it has a stride, or [`IndexError::Refused`]
    /// if `S` is too narrow.
    pub fn tree<S: Symbol>(&self) -> Result<&SuffixTree<S>> {
        let tree = self.full_tree()?;
        if S::WIDTH < tree.width {
            return Err(IndexError::refused(format_args!("the symbols have {} bytes", tree.width)));
        }
        Ok(tree.suffix.as_type())
    }

    /// Checks the checksums of mapped files, which finds accidental damage at the speed of reading.
    ///
    /// # Errors
    /// [`IndexError::File`] with the name of the first that is damaged.
    pub fn verify_checksums(&self) -> Result {
        self.check_each(Tree::check)
    }

    /// Checks the checksums, and that each tree is that of its text; see [`SuffixTree::verify`].
    ///
    /// # Errors
    /// An error that names the first file that is wrong.
    pub fn verify(&self) -> Result {
        self.check_each(|tree| tree.verify(&self.monitor))
    }

    fn check_each(&self, check: impl Fn(&Tree) -> Result) -> Result {
        self.monitor.during(Stage::Checking, || {
            self.share.clone().try_for_each(|number| check(&*self.shard_tree(number)?))
        })
    }

    /// What errors call the index.
    pub(super) fn file_name(&self) -> String {
        match self.whole.shards.first().map(|shard| &shard.store) {
            Some(Store::Held(tree)) => tree.name.clone(),
            Some(Store::Filed(folder)) => alloc::format!("{}", folder.shown.display()),
            None => "the index".into(),
        }
    }

    pub(super) fn size(&self) -> Size {
        self.whole.shards.iter().fold(Size::default(), |size, it| size.plus(it.record.kept_size()))
    }

    pub(crate) fn reading(&self) -> &Reading {
        &self.whole.recipe.reading
    }

    pub(crate) fn kind(&self) -> Kind {
        self.reading().kind()
    }

    /// The tree of a shard, any of which may be read.
    pub(super) fn shard_tree(&self, number: usize) -> Result<Arc<Tree>> {
        self.monitor.check()?;
        self.glance(number, usize::MAX)
    }

    /// The tree of a shard, of which only names and up to `symbols` symbols will be read.
    pub(super) fn glance(&self, number: usize, symbols: usize) -> Result<Arc<Tree>> {
        let Whole { open, shards, recipe, .. } = &*self.whole;
        let touched = (symbols as u64).saturating_mul(4).saturating_add(GLANCE_BYTES);
        open.get(
            number,
            &shards[number],
            touched,
            recipe.limits.memory.saturating_sub(PROCESS_BYTES) / 4 * 3,
        )
    }

    /// The tree, if one holds exactly the documents.
    pub(super) fn only_tree(&self) -> Result<Option<&Arc<Tree>>> {
        let [shard] = &self.whole.shards[..] else { return Ok(None) };
        Ok(match (&shard.store, self.whole.only.get()) {
            _ if shard.record.removed.len() > 0 || self.share.is_empty() => None,
            (Store::Held(tree), _) | (_, Some(tree)) => Some(tree),
            (Store::Filed(_), None) => {
                let tree = self.shard_tree(0)?;
                Some(self.whole.only.get_or_init(|| tree))
            }
        })
    }

    pub(super) fn full_tree(&self) -> Result<&Tree> {
        let tree = self.only_tree()?.ok_or(IndexError::NotOneTree)?;
        if tree.is_full() {
            Ok(tree)
        } else {
            Err(Error::Sparse { stride: tree.suffix.stride() }.into())
        }
    }

    /// The last piece of `document` that starts at an offset for which `is_before` holds, as 0 must.
    /// Up to `symbols` of it will be read.
    pub(super) fn piece(
        &self,
        document: DocumentId,
        is_before: impl Fn(Offset) -> bool,
        symbols: usize,
    ) -> Result<Piece> {
        let (shards, index) = (&self.whole.shards, document.index());
        let starts_before = |it: &Shard| {
            it.first < index || it.first == index && (!it.record.joined || is_before(it.carried))
        };
        let number = shards.partition_point(starts_before).checked_sub(1);
        let Some(number) = number.filter(|_| index < self.document_count()) else {
            return Err(IndexError::refused(format_args!("the index has no document {document}")));
        };
        let shard = &shards[number];
        Ok(Piece {
            tree: self.glance(number, symbols)?,
            local: DocumentId::new(shard.record.removed.select(index - shard.first)),
            start: if index == shard.first { shard.carried } else { Offset::default() },
        })
    }
}

impl fmt::Debug for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Index")
            .field("format", &self.format())
            .field("len", &self.len())
            .field("document_count", &self.document_count())
            .field("shard_count", &self.shard_count())
            .finish_non_exhaustive()
    }
}
