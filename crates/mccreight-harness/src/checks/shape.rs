//! The nodes, arcs and suffix links of any tree against the oracle's pointer-based one.

use std::collections::{BTreeMap, HashSet};

use mccreight::{
    DocumentId, Error, Navigate, NodeId, Occurrence, Symbol,
    navigate::{Complete, Visit},
};
use mccreight_oracle::segments::{Letter, SegmentId, SegmentTree};

use super::{answers::probe_symbols, sample};

/// Labels and paths are read this far from each end, which keeps the check linear.
const COMPARED_LEN: usize = 20;

/// The tree that some documents must have. One shape can check many trees.
#[derive(Clone, Debug)]
pub struct Shape<S> {
    ids: Vec<DocumentId>,
    documents: Vec<Vec<S>>,
    oracle: SegmentTree<S>,
    probes: Vec<S>,
}

impl<S: Symbol + From<u8>> Shape<S> {
    /// The shape for documents that are numbered from 0.
    pub fn new(documents: &[impl AsRef<[S]>]) -> Self {
        Self::with_ids((0..).map(DocumentId::new).zip(documents))
    }

    /// The shape for documents with ascending ids, which may have gaps.
    pub fn with_ids(documents: impl IntoIterator<Item = (DocumentId, impl AsRef<[S]>)>) -> Self {
        let (ids, documents): (Vec<_>, Vec<_>) =
            documents.into_iter().map(|(id, text)| (id, text.as_ref().to_vec())).unzip();
        let oracle = SegmentTree::from_documents(&documents);
        Self { ids, probes: probe_symbols(&documents.concat()), documents, oracle }
    }
}

impl<S: Symbol> Shape<S> {
    /// The oracle's tree.
    pub fn oracle(&self) -> &SegmentTree<S> {
        &self.oracle
    }

    /// Checks every node, arc and link, and a traversal. Returns the tree's node for each of the
    /// oracle's segments, by [`SegmentId::index`].
    pub fn check(&self, tree: &impl Complete<Symbol = S>) -> Vec<NodeId> {
        let mut nodes = vec![NodeId::ROOT; self.oracle.segment_count()];
        let mut pending = vec![SegmentId::ROOT];
        while let Some(segment) = pending.pop() {
            let node = nodes[segment.index()];
            // A sample follows every arc and link, but spells only some of the paths.
            let spells = sample::among(0..8).any(|turn| turn == 0);
            if spells {
                self.check_node(tree, node, segment);
            }
            let children = self.check_children(tree, node, segment);
            for (&(_, branch), child) in self.oracle.branches(segment).iter().zip(children) {
                if spells {
                    self.check_arc(tree, node, child, branch);
                }
                nodes[branch.index()] = child;
                pending.push(branch);
            }
        }
        let distinct = || nodes.iter().collect::<HashSet<_>>().len();
        sample::parts([
            &|| assert_eq!(distinct(), nodes.len(), "ids are not distinct"),
            &|| self.check_links(tree, &nodes),
            &|| check_traversal(tree, nodes.len()),
        ]);
        nodes
    }

    fn path(&self, segment: SegmentId) -> &[S] {
        let (document, offset) = self.oracle.place(segment);
        self.documents
            .get(document)
            .map_or(&[], |text| &text[offset..][..self.oracle.depth(segment)])
    }

    fn check_node(&self, tree: &impl Navigate<Symbol = S>, node: NodeId, segment: SegmentId) {
        let path = self.path(segment);
        let case = format_args!("{node:?}, the node of {path:?} in {:?}", self.documents);
        assert_eq!(node.is_leaf(), self.oracle.is_leaf(segment), "kind of {case}");
        assert_eq!(tree.depth(node), path.len(), "depth of {case}");
        let (start, end) = (path.len().min(COMPARED_LEN), path.len().saturating_sub(COMPARED_LEN));
        assert!(tree.path(node, 0..start).eq(path[..start].iter().copied()), "path of {case}");
        assert!(tree.path(node, end..usize::MAX).eq(path[end..].iter().copied()), "path of {case}");
        assert_eq!(tree.path(node, path.len() + 1..usize::MAX).next(), None, "path of {case}");

        if node.is_leaf() {
            let (document, offset) = self.oracle.place(segment);
            let expected = Occurrence::new(self.ids[document], offset);
            assert_eq!(tree.occurrence(node), expected, "occurrence of {case}");
        } else if node != NodeId::ROOT {
            let Occurrence { document, offset, .. } = tree.occurrence(node);
            let text = self.ids.binary_search(&document).map(|found| &self.documents[found]);
            let spelled = text.ok().and_then(|text| text.get(offset..offset + path.len()));
            assert_eq!(spelled, Some(path), "occurrence of {case}");
        }
    }

    /// Returns the children in the oracle's order.
    fn check_children(
        &self,
        tree: &impl Navigate<Symbol = S>,
        node: NodeId,
        segment: SegmentId,
    ) -> impl Iterator<Item = NodeId> {
        let case = format_args!("{node:?}, {:?} in {:?}", self.path(segment), self.documents);
        let mut children = BTreeMap::new();
        for child in tree.children(node) {
            let end_mark = || {
                let document = self.ids.binary_search(&tree.occurrence(child).document);
                Letter::End(document.expect("a leaf of an unknown document") as u32)
            };
            let letter = tree.label(node, child).next().map_or_else(end_mark, Letter::Symbol);
            assert_eq!(children.insert(letter, child), None, "two arcs on {letter:?} from {case}");
        }
        let expected: Vec<_> = self.oracle.branches(segment).iter().map(|arc| arc.0).collect();
        assert_eq!(children.keys().copied().collect::<Vec<_>>(), expected, "children of {case}");

        for letter in sample::among(&self.probes).copied().map(Letter::Symbol).chain(expected) {
            if let Letter::Symbol(symbol) = letter {
                let child = children.get(&letter).copied();
                assert_eq!(tree.child(node, symbol), child, "child on {symbol:?} of {case}");
            }
        }
        children.into_values()
    }

    fn check_arc(
        &self,
        tree: &impl Navigate<Symbol = S>,
        parent: NodeId,
        child: NodeId,
        branch: SegmentId,
    ) {
        let label = &self.path(branch)[tree.depth(parent)..];
        let case = format_args!("{parent:?} to {child:?} in {:?}", self.documents);
        assert_eq!(tree.arc_len(parent, child), label.len(), "length of the arc {case}");
        let expected = label.iter().copied().take(COMPARED_LEN);
        assert!(tree.label(parent, child).take(COMPARED_LEN).eq(expected), "label from {case}");
    }

    fn check_links(&self, tree: &impl Navigate, nodes: &[NodeId]) {
        let has_links = tree.suffix_link(NodeId::ROOT).is_ok();
        for (segment, &node) in self.oracle.segments().zip(nodes) {
            let link = self.oracle.link(segment).map(|target| nodes[target.index()]);
            let expected = if has_links { Ok(link) } else { Err(Error::NoSuffixLinks) };
            assert_eq!(
                tree.suffix_link(node),
                expected,
                "link of {node:?} in {:?}",
                self.documents
            );
        }
    }
}

/// A walk meets every node once, between its parent's `Enter` and `Leave`.
fn check_traversal(tree: &impl Navigate, node_count: usize) {
    let mut open = vec![(None, HashSet::from([NodeId::ROOT]))];
    let mut met = 0;
    for visit in tree.traverse(NodeId::ROOT) {
        match visit {
            Visit::Enter(node) | Visit::Leaf(node) => {
                met += 1;
                assert_eq!(visit == Visit::Leaf(node), node.is_leaf());
                assert!(open.last_mut().is_some_and(|(_, unmet)| unmet.remove(&node)), "{visit:?}");
                if !node.is_leaf() {
                    open.push((Some(node), tree.children(node).collect()));
                }
            }
            Visit::Leave(node) => assert_eq!(open.pop(), Some((Some(node), HashSet::new()))),
        }
    }
    assert_eq!((met, open.len()), (node_count, 1), "nodes met, and nodes left open");
}
