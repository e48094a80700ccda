//! The suffix automaton against the minimised suffix trie, and the minimal tree against brute force.

use std::collections::{BTreeMap, BTreeSet};

use mccreight::{
    SuffixTree, Symbol,
    automaton::{MinimalTree, StateId, SuffixAutomaton},
};
use mccreight_oracle::{
    minimise::{distinct_subtrees, trie_classes},
    trie::SuffixTrie,
};

use super::{
    answers::{Answers, probe_symbols},
    decode::Decoder,
    sample,
};

/// Checks that `automaton` is the minimised suffix trie of `text`, state for state.
pub fn check_automaton<S: Symbol + From<u8>>(automaton: &SuffixAutomaton<S>, text: &[S]) {
    let trie = SuffixTrie::new(text);
    let classes = trie_classes(&trie);
    let probes = probe_symbols(text);
    // For each state of the trie, that of the automaton and the length of the string.
    let mut images = vec![(StateId::START, 0); trie.state_count()];
    // For each class, its state of the automaton, its transitions and its longest string.
    let mut merged = BTreeMap::new();
    for state in trie.states() {
        let ((image, depth), class) = (images[state.index()], classes[state.index()]);
        let transitions = trie.transitions(state);
        for &symbol in transitions.keys().chain(&probes) {
            let target = automaton.transition(image, symbol);
            assert_eq!(
                target.is_some(),
                transitions.contains_key(&symbol),
                "{image:?} in {text:?}"
            );
            if let Some(target) = target {
                images[transitions[&symbol].index()] = (target, depth + 1);
            }
        }
        let known = merged.entry(class).or_insert((image, transitions.len(), depth));
        assert_eq!(known.0, image, "equivalent states are apart in {text:?}");
        known.2 = known.2.max(depth);
    }
    let distinct: BTreeSet<_> = merged.values().map(|&(image, ..)| image).collect();
    assert_eq!([distinct.len(), automaton.state_count()], [merged.len(); 2], "states of {text:?}");
    let transitions: usize = merged.values().map(|known| known.1).sum();
    assert_eq!(automaton.transition_count(), transitions, "transitions of {text:?}");
    assert!(merged.values().all(|&(image, _, depth)| automaton.depth(image) == depth), "{text:?}");
    assert_eq!((automaton.len(), automaton.is_empty()), (text.len(), text.is_empty()));

    for state in trie.states() {
        let image = images[state.index()].0;
        let shorter = trie.suffix(state).map(|shorter| images[shorter.index()].0);
        assert!(shorter == Some(image) || shorter == automaton.suffix_link(image), "{text:?}");
    }
    let mut accepting: Vec<_> = trie.boundary_path().map(|state| images[state.index()].0).collect();
    accepting.dedup();
    assert_eq!(automaton.accepting_states().collect::<Vec<_>>(), accepting, "in {text:?}");
}

/// Checks the searches of `automaton`, which can be too long to have a trie.
pub fn check_searches<S: Symbol + From<u8>>(automaton: &SuffixAutomaton<S>, text: &[S]) {
    for (pattern, occurrences) in Answers::new(&[text]).searches() {
        assert_eq!(automaton.contains(pattern), !occurrences.is_empty(), "{pattern:?} in {text:?}");
        assert_eq!(automaton.accepts(pattern), text.ends_with(pattern), "{pattern:?} in {text:?}");
    }
}

/// Checks the answers of the minimal tree of `documents`, and returns it.
pub fn check_minimal_answers<S: Symbol + From<u8>>(documents: &[Vec<S>]) -> MinimalTree<S> {
    let minimal =
        MinimalTree::from_packed(&SuffixTree::from_documents(documents).unwrap()).unwrap();
    let len: usize = documents.iter().map(Vec::len).sum();
    let sizes = (minimal.len(), minimal.is_empty(), minimal.document_count());
    assert_eq!(sizes, (len, len == 0, documents.len()));
    for (pattern, occurrences) in Answers::new(documents).searches() {
        assert_eq!(minimal.count(pattern), occurrences.len(), "{pattern:?} in {documents:?}");
        assert_eq!(minimal.contains(pattern), !occurrences.is_empty());
    }
    minimal
}

/// Checks the answers of the minimal tree of `documents`, and that it is minimal.
pub fn check_minimal<S: Symbol + From<u8>>(documents: &[Vec<S>]) {
    let nodes = check_minimal_answers(documents).internal_node_count();
    assert_eq!(nodes, distinct_subtrees(documents), "nodes of {documents:?}");
}

/// The automaton takes the documents as chunks of one text, and is checked after each of the first.
fn check_both<S: Symbol + From<u8>>(documents: &[Vec<S>]) {
    let (mut automaton, mut text) = (SuffixAutomaton::default(), Vec::new());
    for (number, chunk) in documents.iter().enumerate() {
        if number < sample::limit(3, 0) {
            check_automaton(&automaton, &text);
        } else if number == 3 {
            automaton.shrink_to_fit();
        }
        automaton.push(chunk).unwrap();
        text.extend(chunk);
    }
    sample::parts([
        &|| check_automaton(&automaton, &text),
        &|| check_searches(&automaton, &text),
        &|| check_minimal(documents),
    ]);
}

/// Decodes documents of bytes or of tokens, and checks both structures on them.
pub fn fuzz(data: &[u8]) {
    let mut input = Decoder::new(data, sample::limit(100, 18));
    let (as_tokens, alphabet_len) = (input.flag(), input.alphabet_len());
    let documents = input.documents(alphabet_len);
    if as_tokens {
        let widen = |text: &Vec<u8>| text.iter().map(|&byte| !(u32::from(byte) << 20)).collect();
        check_both::<u32>(&documents.iter().map(widen).collect::<Vec<_>>());
    } else {
        check_both(&documents);
    }
}

#[cfg(test)]
mod tests {
    use mccreight::{Builder, Error, Navigate, Text};

    use super::*;
    use crate::{
        checks::testing::{quickcheck, replay_seeds},
        words,
    };

    #[test]
    fn every_short_string() {
        for text in words::short_strings(2, 10).chain(words::short_strings(3, 6)) {
            check_automaton(&SuffixAutomaton::new(&text).unwrap(), &text);
        }
    }

    #[test]
    fn every_short_collection() {
        check_minimal::<u8>(&[]);
        words::short_collections(2, 6).for_each(|documents| check_both(&documents));
    }

    #[test]
    fn families() {
        words::families(90).into_iter().for_each(|word| check_both(&[word]));
    }

    #[test]
    fn random_documents() {
        quickcheck(200, 100, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
    }

    #[test]
    fn seeds() {
        replay_seeds("automaton", fuzz);
    }

    #[test]
    fn tables_grow_by_bursts() {
        // One push adds a transition to every state.
        let burst = [vec![0; 8000], vec![1]].concat();
        let alphabet: Vec<u32> = (0..3000).collect();
        let repetitive = words::repetitive(&alphabet, 20_000, 1);
        for text in [burst, repetitive, words::random(&alphabet[..4], 20_000, 2)] {
            let automaton = SuffixAutomaton::new(&text).unwrap();
            check_searches(&automaton, &text);
            assert!(text.windows(12).all(|window| automaton.contains(window)));
            check_minimal_answers(&[text]);
        }
    }

    #[test]
    fn a_wide_state_is_cloned_with_all_its_transitions() {
        // The state of `0 1` has thousands of transitions when `1` comes to need its own.
        let text: Vec<u32> = (2..5000).flat_map(|token| [0, 1, token]).chain([7, 1, 9]).collect();
        let automaton = SuffixAutomaton::new(&text).unwrap();
        assert_ne!(automaton.state([1]), automaton.state([0, 1]));
        assert!((2..5000).all(|token| automaton.contains([1, token])));
        check_searches(&automaton, &text);
        check_minimal_answers(&[text]);
    }

    #[test]
    fn copies_add_no_nodes_to_the_minimal_tree_and_little_memory() {
        let text = words::random(b"acgt", 10_000, 1);
        let tree = SuffixTree::from_documents([&text; 8]).unwrap();
        let minimal = MinimalTree::from_packed(&tree).unwrap();
        assert_eq!(minimal.count(&text[100..200]), tree.count(&text[100..200]));
        assert!(minimal.internal_node_count() < text.len());
        assert!(minimal.memory_usage().total() * 3 < tree.memory_usage().total());
    }

    #[test]
    fn reported_memory_is_what_is_allocated() {
        let text = words::repetitive(b"abcdefghijkl", 20_000, 1);
        let tree = SuffixTree::new(&text).unwrap();
        let (mut automaton, mut minimal) = (None, None);
        let heap = allocation_counter::measure(|| automaton = SuffixAutomaton::new(&text).ok());
        assert_eq!(automaton.unwrap().memory_usage().total() as i64, heap.bytes_current);
        let heap = allocation_counter::measure(|| minimal = MinimalTree::from_packed(&tree).ok());
        assert_eq!(minimal.unwrap().memory_usage().total() as i64, heap.bytes_current);
    }

    #[test]
    fn a_search_only_tree_is_refused() {
        let mut text = Text::<u8>::new();
        text.push("banana").unwrap();
        let tree = Builder::new().suffix_links(false).build(text).unwrap();
        assert_eq!(MinimalTree::from_packed(&tree).unwrap_err(), Error::NoSuffixLinks);
    }
}
