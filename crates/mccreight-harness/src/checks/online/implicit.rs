//! The structure of an unfinished tree: the oracle's, less what its last steps made.
//!
//! From the first suffix of the open document that also occurs earlier, no step has been taken.

use std::collections::{BTreeMap, HashMap};

use mccreight::{Navigate, NodeId, OnlineTree, Symbol};
use mccreight_oracle::segments::{Letter, SegmentId, SegmentTree};

/// Checks every node, arc and suffix link.
pub(super) fn check<S: Symbol>(tree: &OnlineTree<S>, documents: &[Vec<S>], last_is_open: bool) {
    let oracle = SegmentTree::from_documents(documents);
    let open_steps = documents.last().filter(|_| last_is_open).map_or(0, |open| open.len() + 1);
    let heads = oracle.head_lengths();
    let waiting = (0..open_steps).take_while(|&len| heads[heads.len() - 1 - len] == len).count();
    let steps_taken = heads.len() - waiting;

    let mut nodes = HashMap::from([(SegmentId::ROOT.index(), NodeId::ROOT)]);
    let mut pending = vec![(SegmentId::ROOT, NodeId::ROOT)];
    while let Some((segment, node)) = pending.pop() {
        assert_eq!(tree.depth(node), oracle.depth(segment), "depth of {node:?}");
        // A node is known by its kind and by the suffix whose step made it.
        let name = |child: NodeId| {
            let place = tree.occurrence(child);
            ((child.is_leaf(), (place.document.index(), place.offset)), child)
        };
        let mut children: BTreeMap<_, _> = tree.children(node).map(name).collect();
        assert_eq!(children.len(), tree.children(node).count(), "a child of {node:?} twice");
        for &(letter, branch) in oracle.branches(segment) {
            let child = first_made(&oracle, branch, steps_taken).map(|made| {
                let child = children.remove(&(oracle.is_leaf(made), oracle.place(made)));
                let child = child.unwrap_or_else(|| panic!("{node:?} lacks {letter:?}"));
                nodes.insert(made.index(), child);
                pending.push((made, child));
                child
            });
            if let Letter::Symbol(symbol) = letter {
                assert_eq!(tree.child(node, symbol), child, "child of {node:?} on {symbol:?}");
            }
        }
        assert!(children.is_empty(), "{node:?} has the extra children {children:?}");
    }

    for segment in oracle.segments() {
        let Some(&node) = nodes.get(&segment.index()) else { continue };
        let link = oracle.link(segment).map(|target| nodes[&target.index()]);
        assert_eq!(tree.suffix_link(node), Ok(link), "link of {node:?}");
    }
}

/// The highest segment at or below `top` that one of the first `steps` steps made.
fn first_made<S: Symbol>(
    oracle: &SegmentTree<S>,
    top: SegmentId,
    steps: usize,
) -> Option<SegmentId> {
    let mut pending = vec![top];
    while let Some(segment) = pending.pop() {
        if oracle.step(segment) < steps {
            return Some(segment);
        }
        pending.extend(oracle.branches(segment).iter().map(|&(_, branch)| branch));
    }
    None
}
