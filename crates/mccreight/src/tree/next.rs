//! What follows a string, for n-gram models.

use alloc::vec::Vec;

use super::SuffixTree;
use crate::ids::Node;
use crate::navigate::Locus;
use crate::tables::{Kind, Target};
use crate::{Navigate, Symbol};

/// How many children ahead their counts are fetched.
const LOOKAHEAD: usize = 16;

impl<S: Symbol> SuffixTree<S> {
    /// Each symbol that follows the string of `locus`, and how often, in no particular order. With
    /// leaf counts, the time is proportional to their number: the ends of documents are not visited.
    pub(crate) fn next_counts(&self, locus: Locus) -> Vec<(S, usize)> {
        let (tables, Locus { node, depth }) = (&self.tables, locus);
        let symbol = |code| S::from_u32(tables.text.alphabet.value(code));
        let mut own = tables.suffix(node.index()).label(depth).code();
        if node.is_leaf() || depth < tables.depth(node) {
            return own.map(|code| (symbol(code), self.count_at(locus))).into_iter().collect();
        }
        // Each leaf counts 1, and the internal nodes are asked afterwards.
        let (mut counts, mut internal) = (Vec::new(), Vec::new());
        for (label, value) in tables.arcs.entries(Node::of(node)) {
            let Some(code) = label.code() else { continue };
            own.take_if(|own| *own == code);
            if Target(value).kind() != Kind::Leaf {
                internal.push((counts.len(), Target(value).internal()));
            }
            counts.push((symbol(code), 1));
        }
        for (turn, &(index, child)) in internal.iter().enumerate() {
            if let Some((table, ahead)) =
                self.side.leaf_counts.as_ref().zip(internal.get(turn + LOOKAHEAD))
            {
                table.prefetch(ahead.1);
            }
            counts[index].1 = self.count_at(Locus { node: child.id(), depth: depth + 1 });
        }
        counts.extend(own.map(|code| (symbol(code), 1)));
        counts
    }
}

#[cfg(test)]
mod tests {
    use alloc::{collections::BTreeMap, vec::Vec};

    use crate::bits::mix;
    use crate::{Navigate, SuffixTree};

    #[test]
    fn next_counts_are_those_of_a_scan() {
        let token = |at: u64| (mix(at % 1500) % (1 + mix(!(at % 1500)) % 90)) as u16 * 700;
        let text: Vec<_> = (0..2500).map(token).collect();
        let documents: Vec<_> = text.chunks(23).collect();
        let mut tree = SuffixTree::from_documents(&documents).unwrap();
        for _ in 0..2 {
            for context in
                (0..4).flat_map(|len| text.windows(4).step_by(9).map(move |it| &it[..len]))
            {
                let mut expected = BTreeMap::new();
                let windows = documents.iter().flat_map(|it| it.windows(context.len() + 1));
                for window in windows.filter(|window| window.starts_with(context)) {
                    *expected.entry(window[context.len()]).or_insert(0) += 1;
                }
                let mut found = tree.locus(context).map_or(Vec::new(), |at| tree.next_counts(at));
                found.sort_unstable();
                assert_eq!(found, Vec::from_iter(expected), "after {context:?}");
            }
            tree = tree.compact().unwrap();
            tree.add_leaf_counts().unwrap();
        }
    }
}
