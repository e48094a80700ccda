//! Counts the work of builds. The harness checks their answers.

use super::*;

/// A multiple collection that defeats backing up alone.
///
/// Each collection has `3m` strings, and follows one common text from where the string starts up
/// to a point of departure. That point may only move right from one string to the next. The first
/// `m` collections take turns, `√m` at a time, to sweep their points across the middle third, so
/// each path has `√m` nodes that the path before it lacks. The other `m` depart in the last third,
/// rightmost first, and each has to rescan those nodes.
struct Sweeps {
    root: usize,
}

impl Sweeps {
    fn departure(&self, collection: usize, start: usize) -> usize {
        let (root, m) = (self.root, self.root * self.root);
        match collection {
            0 => 3 * m,
            _ if collection >= m => 4 * m - 1 - collection,
            _ => match start.checked_sub(collection / root * root) {
                None => 0,
                Some(turn) if turn < root => m + turn * root + collection % root,
                Some(_) => 3 * m,
            },
        }
    }
}

impl QuasiSuffixes for Sweeps {
    fn string_count(&self) -> usize {
        6 * self.root.pow(4)
    }

    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        let len = 3 * self.root * self.root;
        let (collection, start) = (string / len, string % len);
        let own = if start + offset < self.departure(collection, start) { 0 } else { collection };
        (start + offset < len).then_some((own * len + start + offset) as u64)
    }
}

/// Rescanned arcs, all steps, and nodes: each for one string.
fn cost(collection: impl QuasiSuffixes, back_propagates: bool) -> [f64; 3] {
    let strings = collection.string_count();
    let mut graph = Graph::new(collection, strings, ArcStore::Hashbrown).unwrap();
    let (_, work) =
        Build::run(&mut graph, back_propagates, crate::budget::Budget::UNLIMITED).unwrap();
    assert!(work.imaginary_nodes > 0);
    assert_eq!(work.back_propagated_nodes > 0, back_propagates);
    [work.rescanned, work.steps(), graph.node_count() as u64].map(|n| n as f64 / strings as f64)
}

#[test]
fn work_is_linear_with_back_propagation_and_not_without() {
    let (small, large) = (Sweeps { root: 6 }, Sweeps { root: 19 });
    assert!(large.string_count() > 100 * small.string_count());
    let with = [cost(&small, true), cost(&large, true)];
    let without = [cost(&small, false), cost(&large, false)];
    let report = std::format!("with {with:.2?}, without {without:.2?}");
    assert!((0..3).all(|count| with[1][count] < 1.25 * with[0][count]), "{report}");
    assert!(without[1][0] > 2.0 * without[0][0], "{report}");
    assert!(without[1][0] > 2.5 * with[1][0], "{report}");
}

#[test]
fn back_propagated_links_drop_one_symbol() {
    let trie = QuasiTrie::new(Sweeps { root: 8 }).unwrap();
    let graph = &trie.graph;
    assert!(trie.work().back_propagated_nodes > 100);
    for node in (1..graph.node_count()).map(NodeId::internal) {
        let Some(link) = graph.link(node) else {
            assert!(trie.layout.is_unary(node), "only an imaginary node lacks a link");
            continue;
        };
        let next = graph.witness(node) + 1;
        let path = (0..graph.depth(node) - 1).map(|offset| graph.symbol(next, offset).unwrap());
        assert_eq!(graph.depth(link), graph.depth(node) - 1);
        assert_eq!(trie.search(path), trie.ranks(link));
    }
}

/// Claims any number of strings, all of them endless.
struct Endless(usize);

impl QuasiSuffixes for Endless {
    fn string_count(&self) -> usize {
        self.0
    }

    fn symbol(&self, _: usize, _: usize) -> Option<u64> {
        Some(7)
    }
}

#[test]
fn endless_strings_are_cut_short() {
    let trie = QuasiTrie::new(Endless(10_000)).unwrap();
    assert!(trie.work().steps() < 40_000);
}

#[test]
fn too_many_strings_are_refused_at_once() {
    let error = QuasiTrie::new(Endless(MAX_STRINGS + 1)).err();
    let (len, limit) = (MAX_STRINGS as u64 + 1, MAX_STRINGS as u64);
    assert_eq!(error, Some(crate::Error::TooLong { len, limit }.into()));
}
