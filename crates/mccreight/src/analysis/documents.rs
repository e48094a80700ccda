//! Which documents hold a string.

use core::fmt;
use core::iter::{FusedIterator, Take};

use hashbrown::HashSet;
use rustc_hash::FxBuildHasher;

use crate::navigate::{Complete, Locus};
use crate::{DocumentId, Navigate};

/// The ids of all documents, in order. Those of an editable tree may have gaps.
pub(super) fn document_ids(tree: &impl Navigate) -> impl Iterator<Item = DocumentId> {
    let ids = (0..).map(DocumentId::new);
    ids.filter(|&id| tree.document_len(id).is_some()).take(tree.document_count())
}

/// The documents in which `pattern` occurs, each once, lazily and in no particular order.
/// `O(m + occ)`.
///
/// # Example
/// ```
/// use mccreight::{DocumentId, SuffixTree, analysis};
///
/// let tree = SuffixTree::from_documents(["banana", "nab", "cabana"])?;
/// assert_eq!(analysis::documents_containing(&tree, "ana").count(), 2);
/// assert!(analysis::documents_starting_with(&tree, "na").eq([DocumentId::new(1)]));
/// assert!(analysis::documents_ending_with(&tree, "bana").eq([DocumentId::new(2)]));
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn documents_containing<T: Navigate>(
    tree: &T,
    pattern: impl AsRef<[T::Symbol]>,
) -> Documents<'_, T> {
    documents_at(tree, tree.locus(pattern))
}

/// The documents that hold the string that ends at `locus`, each once, lazily and in no particular
/// order; none for `None`. `O(occ)`.
pub fn documents_at<T: Navigate>(tree: &T, locus: Option<Locus>) -> Documents<'_, T> {
    Documents(Source::Anywhere { places: tree.locate_at(locus), seen: HashSet::default() })
}

/// The documents that start with `pattern`, lazily and in no particular order. `O(m + occ)`.
pub fn documents_starting_with<T: Navigate>(
    tree: &T,
    pattern: impl AsRef<[T::Symbol]>,
) -> Documents<'_, T> {
    Documents(Source::AtStart(tree.locate(pattern)))
}

/// The documents that end with `pattern`, lazily and in no particular order. `O(m)`, and constant
/// time for each result and for each different symbol that follows the pattern.
pub fn documents_ending_with<T: Complete>(
    tree: &T,
    pattern: impl AsRef<[T::Symbol]>,
) -> Documents<'_, T> {
    Documents(match tree.locus(pattern).filter(|locus| tree.depth(locus.node) == locus.depth) {
        Some(Locus { node, depth }) if !node.is_leaf() => {
            Source::AtEnd { tree, children: tree.children(node).take(tree.node_limit()), depth }
        }
        leaf_or_none => return documents_at(tree, leaf_or_none),
    })
}

/// The iterator of [`documents_containing`] and its kin.
#[must_use = "iterators are lazy"]
pub struct Documents<'a, T: Navigate>(Source<'a, T>);

enum Source<'a, T: Navigate> {
    Anywhere { places: T::Occurrences<'a>, seen: HashSet<DocumentId, FxBuildHasher> },
    AtStart(T::Occurrences<'a>),
    AtEnd { tree: &'a T, children: Take<T::Children<'a>>, depth: usize },
}

impl<T: Navigate> Iterator for Documents<'_, T> {
    type Item = DocumentId;

    fn next(&mut self) -> Option<DocumentId> {
        let place = match &mut self.0 {
            Source::Anywhere { places, seen } => places.find(|place| seen.insert(place.document)),
            Source::AtStart(places) => places.find(|place| place.offset == 0),
            Source::AtEnd { tree, children, depth } => children
                .find(|&child| child.is_leaf() && tree.depth(child) == *depth)
                .map(|leaf| tree.occurrence(leaf)),
        };
        place.map(|place| place.document)
    }
}

impl<T: Navigate> FusedIterator for Documents<'_, T> {}

impl<T: Navigate> fmt::Debug for Documents<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Documents").finish_non_exhaustive()
    }
}
