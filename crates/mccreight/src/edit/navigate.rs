//! The queries of the editable tree.

use core::{iter::FusedIterator, ops::Range};

use super::{
    Children, EditableTree, Symbols,
    nodes::{Fork, Kind},
};
use crate::{
    DocumentId, Error, Navigate, NodeId, Occurrence, Symbol,
    navigate::{Complete, Locus, Traverse, Visit, sealed},
};

impl<S: Symbol> sealed::Tree for EditableTree<S> {
    fn node_limit(&self) -> usize {
        self.nodes.limit()
    }
}

impl<S: Symbol> Complete for EditableTree<S> {}

/// Costs are those of the packed tree, except that turning a position into an offset or back takes
/// `O(log n)`. That is paid once for each occurrence, for the depth of a leaf, and for starting to
/// read the text, or a path more than a hundred or so symbols in. Counting pays none of it.
impl<S: Symbol> Navigate for EditableTree<S> {
    type Symbol = S;
    type Children<'a> = Children<'a, S>;
    type Symbols<'a> = Symbols<'a, S>;
    type Occurrences<'a> = Occurrences<'a, S>;

    fn len(&self) -> usize {
        self.text.len()
    }

    fn document_count(&self) -> usize {
        self.text.documents().len()
    }

    fn document_len(&self, document: DocumentId) -> Option<usize> {
        self.text.document_len(document)
    }

    fn text(&self, document: DocumentId, range: Range<usize>) -> Symbols<'_, S> {
        self.text.text(document, range)
    }

    fn child(&self, node: NodeId, symbol: S) -> Option<NodeId> {
        self.nodes.child(fork(node)?, symbol)
    }

    fn children(&self, node: NodeId) -> Children<'_, S> {
        fork(node).map_or_else(Children::none, |fork| self.nodes.children(fork))
    }

    fn depth(&self, node: NodeId) -> usize {
        let suffix_len = || {
            let Occurrence { document, offset } = self.occurrence(node);
            self.document_len(document).map_or(0, |len| len.saturating_sub(offset))
        };
        fork(node).map_or_else(suffix_len, |fork| self.nodes.depth(fork))
    }

    fn path(&self, node: NodeId, range: Range<usize>) -> Symbols<'_, S> {
        let end = fork(node).map_or(range.end, |fork| range.end.min(self.nodes.depth(fork)));
        match (range.start < end).then(|| self.nodes.witness(node)).flatten() {
            Some(witness) => self.text.suffix(witness, range.start..end),
            None => self.text.no_symbols(),
        }
    }

    fn suffix_link(&self, node: NodeId) -> Result<Option<NodeId>, Error> {
        Ok(fork(node).and_then(|fork| self.nodes.link(fork)).map(Fork::node))
    }

    fn occurrence(&self, node: NodeId) -> Occurrence {
        let nowhere = Occurrence::new(DocumentId::default(), 0);
        self.nodes.witness(node).map_or(nowhere, |witness| self.text.occurrence(witness))
    }

    fn locate_at(&self, locus: Option<Locus>) -> Occurrences<'_, S> {
        Occurrences(locus.map(|locus| self.traverse(locus.node)))
    }

    fn count_at(&self, locus: Locus) -> usize {
        self.traverse(locus.node).filter(|visit| matches!(visit, Visit::Leaf(_))).count()
    }
}

/// The places where a pattern occurs in an [`EditableTree`], in no particular order.
#[derive(Clone, Debug)]
pub struct Occurrences<'a, S: Symbol>(Option<Traverse<'a, EditableTree<S>>>);

impl<S: Symbol> Iterator for Occurrences<'_, S> {
    type Item = Occurrence;

    fn next(&mut self) -> Option<Occurrence> {
        self.0.as_mut()?.next_occurrence()
    }
}

impl<S: Symbol> FusedIterator for Occurrences<'_, S> {}

fn fork(node: NodeId) -> Option<Fork> {
    match node.into() {
        Kind::Fork(fork) => Some(fork),
        Kind::Leaf(_) => None,
    }
}
