//! Minimal automata, found by merging states that accept the same strings.

use std::collections::{BTreeMap, BTreeSet};

use crate::{
    search::suffixes,
    trie::{StateId, SuffixTrie},
};

/// For each state of `trie`, by [`StateId::index`], its state in the minimal automaton. Those count
/// from 0.
pub fn trie_classes<S: Copy + Ord>(trie: &SuffixTrie<S>) -> Vec<usize> {
    let accepting: BTreeSet<StateId> = trie.boundary_path().collect();
    let mut classes = vec![0; trie.state_count()];
    let mut known = BTreeMap::new();
    for state in trie.states().rev() {
        let transitions = trie.transitions(state).iter();
        let futures: Vec<_> = transitions.map(|(&on, to)| (on, classes[to.index()])).collect();
        let fresh = known.len();
        classes[state.index()] =
            *known.entry((accepting.contains(&state), futures)).or_insert(fresh);
    }
    classes
}

/// The number of different subtrees at the internal nodes of the suffix tree, the root included.
/// Each document has an end mark of its own.
pub fn distinct_subtrees<S: Ord>(documents: &[impl AsRef<[S]>]) -> usize {
    // A subtree is known by the strings that it spells, and the end mark of each.
    let mut futures: BTreeMap<&[S], BTreeSet<(&[S], usize)>> = BTreeMap::new();
    for ((document, _), suffix) in suffixes(documents) {
        for (path, rest) in (1..=suffix.len()).map(|depth| suffix.split_at(depth)) {
            futures.entry(path).or_default().insert((rest, document));
        }
    }
    let branches = |future: &&BTreeSet<(&[S], usize)>| {
        let letters = future.iter().map(|&(rest, document)| rest.first().ok_or(document));
        letters.collect::<BTreeSet<_>>().len() > 1
    };
    1 + futures.values().filter(branches).collect::<BTreeSet<_>>().len()
}
