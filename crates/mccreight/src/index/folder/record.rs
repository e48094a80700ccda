//! What an index knows of a shard without opening it.

use alloc::{format, string::String};
use core::fmt;

use serde::{Deserialize, Serialize};

use super::Marks;
use crate::index::catalog::Round;
use crate::index::tree::Tree;
use crate::index::typed::Size;
use crate::{DocumentId, MAX_STEPS, Navigate};

/// The attachment by which a shard knows its id.
pub(crate) const ID_ATTACHMENT: &str = "mccreight.shard";

/// A hash of all that a shard is built from, which names its files. Being a number, it cannot name
/// a file outside the folder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub(crate) struct ShardId(pub(crate) u128);

impl fmt::Display for ShardId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

impl From<ShardId> for String {
    fn from(id: ShardId) -> Self {
        format!("{id}")
    }
}

impl TryFrom<String> for ShardId {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let id = u128::from_str_radix(&text, 16).ok().map(Self);
        id.filter(|&id| String::from(id) == text).ok_or("expected 32 hex digits")
    }
}

/// An offset in a document, in the symbols of the tree and in those that were read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Offset {
    pub(crate) folded: usize,
    pub(crate) original: usize,
}

impl Offset {
    pub(crate) fn at_end(tree: &Tree, document: DocumentId) -> Self {
        let folded = tree.document_len(document);
        Self { folded, original: Self::unfold(tree, document, folded, Round::Up) }
    }

    /// The original offset of the boundary at the `folded` one, in a document of `tree`.
    pub(crate) fn unfold(tree: &Tree, document: DocumentId, folded: usize, round: Round) -> usize {
        let Some(originals) = tree.originals() else { return folded };
        let start = tree.start(document);
        (originals.boundary(start.saturating_add(folded), round))
            .saturating_sub(originals.boundary(start, Round::Down))
    }

    pub(crate) fn plus(self, more: Self) -> Self {
        Self {
            folded: self.folded.saturating_add(more.folded),
            original: self.original.saturating_add(more.original),
        }
    }
}

/// One line of a manifest.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Record {
    pub(crate) id: ShardId,
    /// The length of its file.
    pub(crate) bytes: u64,
    pub(crate) documents: usize,
    pub(crate) symbols: usize,
    pub(crate) alphabet: usize,
    pub(crate) catalog_bytes: usize,
    /// The length of its last document.
    pub(crate) tail: Offset,
    /// Its first document goes on from the last of the shard before.
    pub(crate) joined: bool,
    pub(crate) removed: Marks,
    pub(crate) removed_symbols: usize,
}

impl Record {
    /// All that the tree itself can say.
    pub(crate) fn of(tree: &Tree) -> Self {
        let Size { symbols, documents, alphabet_len, catalog_bytes } = Size::of(&tree.suffix);
        let id = tree.suffix.attachment(ID_ATTACHMENT).and_then(|id| id.try_into().ok());
        let last = DocumentId::new(tree.suffix.document_count().saturating_sub(1));
        Self {
            id: ShardId(id.map_or(0, u128::from_le_bytes)),
            bytes: 0,
            documents,
            symbols,
            alphabet: alphabet_len,
            catalog_bytes,
            tail: Offset::at_end(tree, last),
            joined: false,
            removed: Marks::default(),
            removed_symbols: 0,
        }
    }

    pub(crate) fn describes(&self, tree: &Tree) -> bool {
        let key = |it: &Self| (it.id, it.documents, it.symbols, it.tail);
        key(self) == key(&Self::of(tree))
    }

    /// Whether some tree could have these numbers.
    pub(crate) fn is_possible(&self) -> bool {
        [self.documents, self.symbols, self.alphabet, self.catalog_bytes]
            .iter()
            .all(|&it| it <= MAX_STEPS)
            && self.removed.end() <= self.documents
            && self.removed_symbols.max(self.tail.folded) <= self.symbols
    }

    /// The number of documents that are not removed.
    pub(crate) fn kept(&self) -> usize {
        self.documents - self.removed.len()
    }

    pub(crate) fn kept_symbols(&self) -> usize {
        self.symbols.saturating_sub(self.removed_symbols)
    }

    /// What building it again would take in.
    pub(crate) fn kept_size(&self) -> Size {
        Size {
            symbols: self.kept_symbols(),
            documents: self.kept(),
            alphabet_len: self.alphabet,
            catalog_bytes: self.catalog_bytes,
        }
    }
}
