//! Algorithm M on a general-purpose hash map: the packed tree's layout, without the packing.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

const ROOT: u32 = 0;
const END_MARK: u16 = 256;

/// The suffix tree of one text. Step `k` makes internal node `k`, if any, and leaf `n + k`.
#[derive(Clone, Debug)]
pub struct HashMapTree {
    text: Vec<u8>,
    /// The letters that occur, the end mark included. Listing children tries them all.
    alphabet: Vec<u16>,
    arcs: HashMap<(u32, u16), u32, FxBuildHasher>,
    depths: Vec<u32>,
    links: Vec<u32>,
}

impl HashMapTree {
    /// The tree of `text`, unless that is too long for 32-bit node numbers.
    pub fn new(text: Vec<u8>) -> Option<Self> {
        let steps = u32::try_from(2 * (text.len() + 1)).ok()? / 2;
        let alphabet = crate::words::alphabet(&text).into_iter().map(u16::from).chain([END_MARK]);
        let mut tree = Self {
            text,
            alphabet: alphabet.collect(),
            // Each leaf has an arc; the map grows if the internal nodes' do not fit as well.
            arcs: HashMap::with_capacity_and_hasher(steps as usize, FxBuildHasher),
            depths: vec![0; steps as usize],
            links: vec![ROOT; steps as usize],
        };
        let mut previous = (ROOT, ROOT);
        for step in 0..steps {
            previous = tree.insert(step, previous);
        }
        Some(tree)
    }

    /// Inserts a suffix. Takes the previous head, and the deepest node at or above it that has a
    /// link; returns the same for this one.
    fn insert(&mut self, step: u32, (previous, linked): (u32, u32)) -> (u32, u32) {
        let known = self.depth(previous).saturating_sub(1);
        let mut node = self.links[linked as usize];
        let head = loop {
            let depth = self.depth(node);
            if depth == known && previous != ROOT {
                self.links[previous as usize] = node;
            }
            let letter = self.letter(step + depth);
            let Some(&child) = self.arcs.get(&(node, letter)) else { break (node, node) };
            // Up to `known` this is the rescan, which compares nothing; past it, the scan.
            let (start, end) = (self.start(child), self.depth(child));
            let differs = |&at: &u32| self.letter(start + at) != self.letter(step + at);
            let Some(fork) = (known.max(depth + 1)..end).find(differs) else {
                node = child;
                continue;
            };
            self.depths[step as usize] = fork;
            self.arcs.insert((node, letter), step);
            self.arcs.insert((step, self.letter(start + fork)), child);
            if fork == known {
                self.links[previous as usize] = step;
            }
            break (step, node);
        };
        self.arcs.insert((head.0, self.letter(step + self.depth(head.0))), self.steps() + step);
        head
    }

    fn steps(&self) -> u32 {
        self.depths.len() as u32
    }

    fn letter(&self, position: u32) -> u16 {
        self.text.get(position as usize).map_or(END_MARK, |&byte| byte.into())
    }

    /// Where the path of `node` starts in the text.
    fn start(&self, node: u32) -> u32 {
        node.checked_sub(self.steps()).unwrap_or(node)
    }

    fn depth(&self, node: u32) -> u32 {
        self.depths.get(node as usize).copied().unwrap_or_else(|| 2 * self.steps() - node)
    }

    /// How often `pattern` occurs.
    pub fn count(&self, pattern: &[u8]) -> usize {
        let mut node = ROOT;
        while let Some(&byte) = pattern.get(self.depth(node) as usize) {
            let Some(&child) = self.arcs.get(&(node, byte.into())) else { return 0 };
            node = child;
        }
        if !self.text[self.start(node) as usize..].starts_with(pattern) {
            return 0;
        }
        let (mut pending, mut leaves) = (vec![node], 0);
        while let Some(node) = pending.pop() {
            if node >= self.steps() {
                leaves += 1;
            } else {
                pending.extend(self.alphabet.iter().filter_map(|&l| self.arcs.get(&(node, l))));
            }
        }
        leaves
    }

    /// The bytes that the tree holds, text included.
    pub fn memory_usage(&self) -> usize {
        self.text.len() + self.arcs.allocation_size() + 2 * size_of_val(&self.depths[..])
    }
}

#[cfg(test)]
mod tests {
    use mccreight_oracle::segments::SegmentTree;

    use super::*;
    use crate::words;

    #[test]
    fn it_is_the_oracles_tree() {
        for text in words::short_strings(3, 6).chain(words::families(200)) {
            let oracle = SegmentTree::from_documents(&[&text]);
            let tree = HashMapTree::new(text).unwrap();
            assert_eq!(tree.arcs.len(), oracle.segment_count() - 1);
            for (segment, link) in oracle.segments().filter_map(|s| Some((s, oracle.link(s)?))) {
                assert_eq!(tree.depths[oracle.step(segment)] as usize, oracle.depth(segment));
                assert_eq!(tree.links[oracle.step(segment)] as usize, oracle.step(link));
            }
            for pattern in words::short_strings(3, 3) {
                assert_eq!(tree.count(&pattern), oracle.count(&pattern));
            }
        }
    }
}
