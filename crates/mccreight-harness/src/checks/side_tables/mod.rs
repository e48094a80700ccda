//! Leaf counts and ancestors, against a plain walk of the tree.

#[cfg(test)]
mod tests;

use mccreight::{Error, Navigate, NodeId, SuffixTree, Symbol, navigate::Visit};

use super::sample;

/// A node as a depth-first walk finds it. Nodes are listed in the order they are entered.
struct Walked {
    node: NodeId,
    /// The parent's index in the list.
    parent: Option<usize>,
    leaves: usize,
}

fn walk<S: Symbol>(tree: &SuffixTree<S>) -> Vec<Walked> {
    let (mut nodes, mut open) = (Vec::new(), Vec::new());
    for visit in tree.traverse(NodeId::ROOT) {
        let parent = open.last().copied();
        match visit {
            Visit::Leaf(node) => nodes.push(Walked { node, parent, leaves: 1 }),
            Visit::Enter(node) => {
                open.push(nodes.len());
                nodes.push(Walked { node, parent, leaves: 0 });
            }
            Visit::Leave(_) => drop(open.pop()),
        }
    }
    for index in (0..nodes.len()).rev() {
        if let Walked { parent: Some(parent), leaves, .. } = nodes[index] {
            nodes[parent].leaves += leaves;
        }
    }
    nodes
}

/// Checks whichever side tables `tree` has, and that a missing one is reported.
pub fn check<S: Symbol>(tree: &SuffixTree<S>) {
    let usage = tree.memory_usage();
    let is_listed = |name| usage.parts().any(|(part, _)| part == name);
    assert_eq!(is_listed("leaf_counts"), tree.has_leaf_counts());
    assert_eq!(is_listed("ancestors"), tree.has_ancestors());
    if !tree.has_ancestors() {
        assert_eq!(tree.parent(NodeId::ROOT), Err(Error::NoAncestors));
        assert_eq!(
            tree.lowest_common_ancestor(NodeId::ROOT, NodeId::ROOT),
            Err(Error::NoAncestors)
        );
    }
    let nodes = walk(tree);
    if tree.has_leaf_counts() {
        let mut locus = tree.longest_prefix([]);
        for &Walked { node, leaves, .. } in &nodes {
            (locus.node, locus.depth) = (node, tree.depth(node));
            assert_eq!(tree.count_at(locus), leaves, "leaves below {node:?}");
        }
    }
    if tree.has_ancestors() {
        check_ancestors(tree, &nodes);
    }
}

fn check_ancestors<S: Symbol>(tree: &SuffixTree<S>, nodes: &[Walked]) {
    for &Walked { node, parent, .. } in nodes {
        assert_eq!(tree.parent(node), Ok(parent.map(|at| nodes[at].node)), "parent of {node:?}");
        if node.is_leaf() {
            assert_eq!(tree.leaf(tree.occurrence(node)), Some(node));
        }
    }
    let (len, mut rng) = (nodes.len(), fastrand::Rng::with_seed(nodes.len() as u64));
    let pairs: Vec<_> = if len <= sample::limit(32, 2) {
        (0..len * len).map(|pair| (pair / len, pair % len)).collect()
    } else {
        // Near pairs and far ones take different ways through the table.
        let mut pair = |scale| {
            let a = rng.usize(..len);
            (a, (a + rng.usize(..=len >> (scale % 12))) % len)
        };
        (0..len.min(sample::limit(3000, 12))).map(&mut pair).collect()
    };
    for (a, b) in pairs {
        // An ancestor is entered first, so the later of two nodes is never the answer.
        let (mut x, mut y) = (a, b);
        while x != y {
            (x, y) = (x.min(y), nodes[x.max(y)].parent.unwrap());
        }
        let [a, b, common] = [a, b, x].map(|at| nodes[at].node);
        assert_eq!(tree.lowest_common_ancestor(a, b), Ok(common), "above {a:?} and {b:?}");
    }
}
