//! The trie of any collection, and of oracles that break the conditions.

use std::{cell::RefCell, collections::HashSet};

use mccreight::NodeId;
use mccreight::quasi::{ArcStore, QuasiError, QuasiSuffixes, QuasiTrie};

use super::sorted;
use crate::checks::decode::Decoder;

/// A collection that is written out in full.
#[derive(Clone, Debug)]
pub struct Listed {
    /// The strings.
    pub strings: Vec<Vec<u64>>,
    /// With few bits, most symbols are hashed and share their labels.
    pub symbol_bits: u32,
}

impl QuasiSuffixes for Listed {
    fn string_count(&self) -> usize {
        self.strings.len()
    }

    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        let symbols = &self.strings[string];
        assert!(offset <= symbols.len(), "asked past the end of string {string}");
        symbols.get(offset).copied()
    }

    fn symbol_bits(&self) -> u32 {
        self.symbol_bits
    }
}

/// The suffixes of `documents`, where a symbol is blurred to 0 unless it has `reach(symbol)` others
/// before it. Suffixes that differed can then agree once they are shorter, so links go missing.
pub fn blurred(documents: &[Vec<u8>], reach: impl Fn(u8) -> usize) -> Vec<Vec<u64>> {
    let blur = |(offset, &symbol): (usize, &u8)| {
        if offset < reach(symbol) { 0 } else { u64::from(symbol) << (symbol % 2 * 50) }
    };
    let suffixes = documents.iter().flat_map(|text| (0..text.len()).map(|start| &text[start..]));
    suffixes.map(|suffix| suffix.iter().enumerate().map(blur).collect()).collect()
}

/// Checks that the trie of `collection` is its compacted trie, and that searches end in it rightly.
pub fn check(collection: &Listed, store: ArcStore) {
    let (trie, strings) = (QuasiTrie::with_store(collection, store).unwrap(), &collection.strings);
    let starting_with = |prefix: &[u64]| -> Vec<usize> {
        (0..strings.len()).filter(|&string| strings[string].starts_with(prefix)).collect()
    };
    let (mut pending, mut leaves) = (vec![(NodeId::ROOT, &[][..])], Vec::new());
    while let Some((node, path)) = pending.pop() {
        assert_eq!(sorted(trie.strings(node)), starting_with(path));
        assert_eq!(sorted(trie.locate(path)), starting_with(path));
        assert!(node == NodeId::ROOT || trie.children(node).count() > 1);
        for symbol in [0, 97 << 50, 98, u64::MAX] {
            let longer = [path, &[symbol]].concat();
            assert_eq!(trie.count(&longer), starting_with(&longer).len());
            assert_eq!(trie.child(node, symbol).is_some(), trie.contains(&longer));
        }
        let mut first_symbols = HashSet::new();
        for child in trie.children(node) {
            let string = trie.strings(child).next().unwrap();
            assert!(strings[string].starts_with(path));
            if let Some(&symbol) = strings[string].get(path.len()) {
                assert!(first_symbols.insert(symbol));
                assert_eq!(trie.child(node, symbol), Some(child));
            }
            match trie.depth(child) {
                Some(depth) => pending.push((child, &strings[string][..depth])),
                None => leaves.push(string),
            }
        }
    }
    assert!(sorted(leaves).into_iter().eq(0..trie.len()) && trie.len() == strings.len());
}

pub(super) fn fuzz(decoder: &mut Decoder<'_>, store: ArcStore) {
    let symbol_bits = [1, 7, 64][decoder.below(3)];
    let reaches = [(); 4].map(|()| decoder.below(12));
    let alphabet_len = decoder.alphabet_len();
    let strings = blurred(&decoder.documents(alphabet_len), |s| reaches[usize::from(s % 4)]);
    check(&Listed { strings, symbol_bits }, store);
}

/// An oracle that now and then ends a string, or changes a symbol, for one call only.
#[derive(Debug)]
pub struct Liar {
    text: Vec<u8>,
    /// One call in this many lies, on average.
    patience: usize,
    random: RefCell<fastrand::Rng>,
    calls: RefCell<usize>,
}

impl Liar {
    /// Tells mostly the truth about the suffixes of `text`, repeated without end.
    pub fn new(text: Vec<u8>, patience: usize, seed: u64) -> Self {
        Self { text, patience, random: fastrand::Rng::with_seed(seed).into(), calls: 0.into() }
    }
}

impl QuasiSuffixes for Liar {
    fn string_count(&self) -> usize {
        self.text.len()
    }

    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        *self.calls.borrow_mut() += 1;
        let mut random = self.random.borrow_mut();
        if random.usize(..self.patience) == 0 {
            return [None, Some(97), Some(98), Some(u64::MAX)][random.usize(..4)];
        }
        Some(self.text[(string + offset) % self.text.len()].into())
    }
}

/// Checks that `liar` gets an error or a tree in linear time, and that queries on that tree end.
/// Returns whether it was caught.
pub fn check_broken(liar: &Liar, store: ArcStore) -> bool {
    let (outcome, strings) = (QuasiTrie::with_store(liar, store), liar.string_count());
    assert!(*liar.calls.borrow() <= 400 * strings);
    let trie = match outcome {
        Ok(trie) => trie,
        Err(error) => {
            assert!(matches!(error, QuasiError::BrokenCollection { .. }), "{error}");
            return true;
        }
    };
    let (mut pending, mut leaves) = (vec![NodeId::ROOT], Vec::new());
    while let Some(node) = pending.pop() {
        leaves.extend(node.is_leaf().then(|| trie.strings(node)).into_iter().flatten());
        pending.extend(trie.children(node));
    }
    assert!(sorted(leaves).into_iter().eq(0..strings));
    for pattern in liar.text.chunks(5) {
        let pattern: Vec<u64> = pattern.iter().map(|&symbol| symbol.into()).collect();
        assert!(trie.locate(pattern).all(|string| string < strings));
    }
    false
}

pub(super) fn fuzz_broken(decoder: &mut Decoder<'_>, store: ArcStore) {
    let (patience, seed) = (1 + decoder.below(256), decoder.byte().into());
    let alphabet_len = decoder.alphabet_len();
    check_broken(&Liar::new(decoder.documents(alphabet_len).concat(), patience, seed), store);
}
