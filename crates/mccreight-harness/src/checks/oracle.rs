//! The references against one another: a judge has to be right first.

use std::collections::BTreeSet;

use mccreight_oracle::{
    search,
    segments::{SegmentId, SegmentTree},
    trie::SuffixTrie,
};

use crate::words;

fn path<'a>(tree: &SegmentTree<u8>, documents: &'a [Vec<u8>], segment: SegmentId) -> &'a [u8] {
    let (document, offset) = tree.place(segment);
    &documents[document][offset..][..tree.depth(segment)]
}

#[test]
fn the_pointer_tree_agrees_with_brute_force() {
    let families = words::families(60).into_iter().map(|word| vec![word]);
    for documents in words::short_collections(2, 7).chain(families) {
        let tree = SegmentTree::from_documents(&documents);
        assert_eq!(tree.head_lengths(), search::head_lengths(&documents));
        for pattern in words::short_strings(2, 3) {
            assert_eq!(tree.locate(&pattern), search::locate(&documents, &pattern));
        }
        for segment in tree.segments() {
            let spelled = path(&tree, &documents, segment);
            assert_eq!(tree.locate(spelled), search::locate(&documents, spelled));
            if let Some(link) = tree.link(segment) {
                assert_eq!(path(&tree, &documents, link), &spelled[1..]);
            }
        }
    }
}

#[test]
fn the_trie_has_a_state_for_each_substring() {
    for text in words::short_strings(3, 6) {
        let trie = SuffixTrie::new(&text);
        let substrings: BTreeSet<_> = (1..=text.len()).flat_map(|len| text.windows(len)).collect();
        assert_eq!(trie.state_count(), substrings.len() + 1);
        for substring in substrings {
            assert_eq!(trie.suffix(trie.state(substring).unwrap()), trie.state(&substring[1..]));
        }
    }
}

#[test]
fn the_pointer_tree_is_the_trie_without_its_unary_states() {
    for text in words::short_strings(3, 6).chain(words::families(40)) {
        let trie = SuffixTrie::new(&[&text[..], b"$"].concat());
        let forks: BTreeSet<_> =
            trie.states().skip(1).filter(|&state| trie.transitions(state).len() > 1).collect();
        let documents = [text];
        let tree = SegmentTree::from_documents(&documents);
        let internal = tree.segments().skip(1).filter(|&segment| !tree.is_leaf(segment));
        let states = internal.map(|segment| trie.state(path(&tree, &documents, segment)).unwrap());
        assert_eq!(states.collect::<BTreeSet<_>>(), forks);
    }
}
