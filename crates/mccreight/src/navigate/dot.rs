//! A tree as a picture, in the DOT language of Graphviz.

use alloc::collections::BTreeMap;
use alloc::{format, string::String, vec::Vec};

use super::{Navigate, Visit};
use crate::{DocumentId, NodeId};

const MAX_LABEL_SYMBOLS: usize = 32;
/// A word can be of any length, and Graphviz refuses a long string.
const MAX_LABEL_BYTES: usize = 512;

const HEADER: &str = "digraph suffix_tree {
  rankdir=LR; ordering=out; nodesep=0.15;
  node [fontname=monospace, shape=circle, width=0.3, margin=0.02];
  edge [fontname=monospace, arrowsize=0.6];
  0;
";

/// Draws `tree` for Graphviz, as it is after the first `steps` steps of Algorithm M.
///
/// Each node shows the step that made it, and suffix links are dashed. `spell` gives the text of
/// some symbols, which may be any bytes. The whole tree is walked, however few steps are drawn.
///
/// # Example
/// ```
/// let tree = mccreight::SuffixTree::new("ababc")?;
/// let picture = mccreight::navigate::dot(&tree, usize::MAX, |bytes| bytes);
/// assert!(picture.contains("0 -> 2 [label=\"ab\"]"));
/// # Ok::<(), mccreight::Error>(())
/// ```
pub fn dot<T: Navigate>(
    tree: &T,
    steps: usize,
    spell: impl Fn(Vec<T::Symbol>) -> Vec<u8>,
) -> String {
    let (mut arcs, step_of) = early_arcs(tree, steps);
    let step_count = tree.len() + tree.document_count();
    let number = |node: NodeId| step_of[&node] + if node.is_leaf() { step_count } else { 0 };
    let label = |parent, child, len| spell(tree.label(parent, child).take(len).collect());
    // Siblings are drawn in the order of their labels.
    arcs.sort_by_cached_key(|&(parent, child)| {
        (number(parent), label(parent, child, 1), number(child))
    });

    let mut picture = String::from(HEADER);
    for &(parent, child) in &arcs {
        let (from, to, text) =
            (number(parent), number(child), label(parent, child, MAX_LABEL_SYMBOLS));
        let is_cut =
            tree.arc_len(parent, child) > MAX_LABEL_SYMBOLS || text.len() > MAX_LABEL_BYTES;
        let text =
            escaped(&text[..text.len().min(MAX_LABEL_BYTES)]) + if is_cut { "…" } else { "" };
        let end_mark = if child.is_leaf() { "⊣" } else { "" };
        if child.is_leaf() {
            picture +=
                &format!("  {to} [shape=box, height=0.25, label=\"{}\"];\n", step_of[&child]);
        }
        picture += &format!("  {from} -> {to} [label=\"{text}{end_mark}\"];\n");
    }
    // A node gets its link in the step after its own.
    for &(_, node) in arcs.iter().filter(|(_, node)| step_of[node] + 1 < steps) {
        if let Some(to) = tree.suffix_link(node).ok().flatten().and_then(|link| step_of.get(&link))
        {
            let from = number(node);
            picture +=
                &format!("  {from} -> {to} [style=dashed, color=gray50, constraint=false];\n");
        }
    }
    picture + "}\n"
}

/// The arcs after `steps` steps, and the step of each node on them.
///
/// Nodes never move, so that is the finished tree without the later ones. A leaf's step is where its
/// suffix starts, and a node is made by the first leaf under its second child.
fn early_arcs<T: Navigate>(
    tree: &T,
    steps: usize,
) -> (Vec<(NodeId, NodeId)>, BTreeMap<NodeId, usize>) {
    let starts = (0..tree.document_count()).scan(0, |next, document| {
        let len = tree.document_len(DocumentId::new(document))?;
        Some(core::mem::replace(next, *next + len + 1))
    });
    let starts: Vec<usize> = starts.collect();
    let (mut arcs, mut step_of) = (Vec::new(), BTreeMap::new());
    // The drawn nodes that have no parent yet. Each open node has their number when it was entered,
    // and the first leaves of its two earliest children.
    let (mut orphans, mut open) = (Vec::new(), Vec::<(usize, [usize; 2])>::new());
    for visit in tree.traverse(NodeId::ROOT) {
        let (node, earlier_orphans, [first_leaf, step]) = match visit {
            Visit::Enter(_) => {
                open.push((orphans.len(), [usize::MAX; 2]));
                continue;
            }
            Visit::Leaf(leaf) => {
                let place = tree.occurrence(leaf);
                let start = starts.get(place.document.index()).unwrap_or(&0);
                (leaf, orphans.len(), [start + place.offset; 2])
            }
            Visit::Leave(node) => {
                let (earlier_orphans, leaves) = open.pop().unwrap_or_default();
                (node, earlier_orphans, if node == NodeId::ROOT { [0; 2] } else { leaves })
            }
        };
        if let Some((_, [first, second])) = open.last_mut() {
            (*first, *second) = (first_leaf.min(*first), first_leaf.max(*first).min(*second));
        }
        if step < steps {
            arcs.extend(orphans.drain(earlier_orphans..).map(|child| (node, child)));
            orphans.push(node);
            step_of.insert(node, step);
        }
    }
    (arcs, step_of)
}

/// `text` for a quoted label, with escapes as in Rust for what cannot be shown.
fn escaped(text: &[u8]) -> String {
    let mut shown = Vec::new();
    crate::escape::as_in_rust(&mut shown, text, crate::escape::is_unfit_for_markup);
    let shown = String::from_utf8_lossy(&shown);
    // Graphviz reads character entities even in quoted strings.
    shown.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::SuffixTree;
    use crate::edit::EditableTree;

    #[test]
    fn the_steps_are_those_of_the_packed_tree_in_any_tree() {
        let documents = ["mississippi", "", "missouri", "ssi"];
        let packed = SuffixTree::from_documents(documents).unwrap();
        let (arcs, step_of) = early_arcs(&packed, usize::MAX);
        assert_eq!(arcs.len() + 1, packed.step_count() + packed.internal_node_count());
        assert!(step_of.iter().all(|(node, &step)| node.index() == step));
        let editable = EditableTree::from_documents(documents).unwrap();
        for steps in 0..=packed.step_count() {
            assert_eq!(dot(&editable, steps, |bytes| bytes), dot(&packed, steps, |bytes| bytes));
        }
    }

    #[test]
    fn labels_hold_nothing_that_xml_forbids() {
        let text = "'é\0\x7f\u{85}\u{202e}\u{fdd0}\u{fffe}\u{ffff}\u{10ffff}";
        let expected = r"'é\\x00\\x7f\\u{85}\\u{202e}\\u{fdd0}\\u{fffe}\\u{ffff}\\u{10ffff}";
        assert_eq!(escaped(text.as_bytes()), expected);
        assert_eq!(escaped(b"\xed\xa0\x80"), r"\\xed\\xa0\\x80");
    }

    #[test]
    fn a_long_word_is_cut() {
        let picture = dot(&SuffixTree::new("a").unwrap(), 1, |word| word.repeat(20_000));
        assert!(picture.len() < 1000 && picture.contains("a…⊣"));
    }
}
