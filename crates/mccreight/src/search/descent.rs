//! Finding a whole pattern.
//!
//! The descent is blind: it reads one symbol an arc, and compares the pattern with the text once,
//! at the end. It pauses before each cache miss, so that several patterns can wait together.

use alloc::vec::Vec;

use super::Anchor;
use crate::bits::Instructions;
use crate::ids::Node;
use crate::navigate::Locus;
use crate::tables::{Bucket, Kind, Label, Lookup, Tables, Target};
use crate::{NodeId, Symbol};

/// What a descent is waiting for.
#[derive(Clone, Copy)]
enum Stage {
    Jump(Lookup),
    /// The path of a node that a jump has probably landed on.
    Landing(Anchor),
    Bucket(Anchor, Bucket),
    /// The depth of a node, whose parent has the given depth.
    Depth(Node, usize),
    Text(NodeId),
    Done(Option<NodeId>),
}

struct Descent<'a, S> {
    tree: &'a Tables,
    pattern: &'a [S],
    /// With no other pattern to wait with, second buckets are fetched before they are needed.
    is_alone: bool,
}

impl<S: Symbol> Descent<'_, S> {
    #[inline(always)]
    fn code(&self, symbol: &S) -> Option<u64> {
        self.tree.text.alphabet.code(symbol.to_u32())
    }

    #[inline(always)]
    fn codes(&self) -> impl ExactSizeIterator<Item = Option<u64>> {
        self.pattern.iter().map(|symbol| self.code(symbol))
    }

    #[inline(always)]
    fn start(&self) -> Stage {
        match self.tree.jump.find(self.codes()) {
            Some(lookup) => Stage::Jump(lookup),
            None if self.tree.text.document_count() == 0 => Stage::Done(None),
            None => self.arrive(Anchor::ROOT),
        }
    }

    #[inline(always)]
    fn fetch_bucket(&self, bucket: Bucket) -> Bucket {
        if self.is_alone {
            self.tree.arcs.prefetch_both(bucket);
        } else {
            self.tree.arcs.prefetch(bucket);
        }
        bucket
    }

    #[inline(always)]
    fn arrive(&self, at: Anchor) -> Stage {
        let home = self.fetch_bucket(self.tree.arcs.home(at.node));
        if at.depth < self.pattern.len() {
            if self.is_alone {
                // The node's own leaf is often where the descent ends.
                self.tree.text.prefetch(self.tree.start(at.node.step()), 0);
            }
            Stage::Bucket(at, home)
        } else {
            self.fetch_text(at.node.id())
        }
    }

    #[inline(always)]
    fn fetch_text(&self, node: NodeId) -> Stage {
        let start = self.tree.start(node.index());
        self.tree.text.prefetch(start, 0);
        self.tree.text.codes.prefetch(start + self.pattern.len());
        Stage::Text(node)
    }

    #[inline(always)]
    fn advance(&self, stage: Stage) -> Stage {
        let tree = self.tree;
        match stage {
            Stage::Jump(Lookup::Dense(entry)) => {
                let (node, depth) = tree.jump.dense_landing(entry).unwrap_or_default();
                self.arrive(Anchor { node, depth })
            }
            Stage::Jump(Lookup::Hashed) => {
                let (node, depth) = tree.jump.hashed_landing(self.codes()).unwrap_or_default();
                tree.text.codes.prefetch(tree.start(node.step()));
                self.fetch_bucket(tree.arcs.home(node));
                Stage::Landing(Anchor { node, depth })
            }
            Stage::Landing(at) => {
                let mut path = (tree.start(at.node.step())..).take(at.depth).zip(self.codes());
                let is_right = path.all(|(at, code)| code == Some(tree.text.codes.get(at)));
                self.arrive(if is_right { at } else { Anchor::ROOT })
            }
            Stage::Bucket(at, bucket) => self.probe(at, bucket),
            Stage::Depth(node, parent_depth) => self
                .arrive(Anchor { node, depth: tree.depths.get(node.step()).max(parent_depth + 1) }),
            Stage::Text(node) => {
                Stage::Done(self.occurs_at(node, self.first_word()).then_some(node))
            }
            Stage::Done(_) => stage,
        }
    }

    #[inline(always)]
    fn probe(&self, at: Anchor, bucket: Bucket) -> Stage {
        let Some(code) = self.code(&self.pattern[at.depth]) else { return Stage::Done(None) };
        let target = match self.tree.arcs.probe_value(bucket, Label::of_code(code)) {
            Ok(entry) => entry.map_or(Target::leaf(at.node.step()), Target),
            Err(next) => return Stage::Bucket(at, self.fetch_bucket(next)),
        };
        match target.kind() {
            Kind::Leaf => self.fetch_text(target.node()),
            Kind::Near => self.arrive(Anchor { node: target.internal(), depth: at.depth + 1 }),
            Kind::Far => {
                self.tree.depths.prefetch(target.step());
                self.fetch_bucket(self.tree.arcs.home(target.internal()));
                Stage::Depth(target.internal(), at.depth)
            }
        }
    }

    /// The codes of `symbols`, which fit a word, as the text has them.
    #[inline(always)]
    fn pack(&self, symbols: &[S]) -> Option<u64> {
        let width = self.tree.text.codes.width();
        symbols.iter().try_rfold(0, |word, symbol| Some(word << width | self.code(symbol)?))
    }

    /// The pattern's first word. Packed before the descent, it costs no time after the last miss.
    #[inline(always)]
    fn first_word(&self) -> Option<u64> {
        self.pack(&self.pattern[..self.pattern.len().min(self.tree.text.codes.window_len())])
    }

    #[inline(always)]
    fn occurs_at(&self, node: NodeId, first_word: Option<u64>) -> bool {
        let start = self.tree.start(node.index());
        let (text, window_len) = (&self.tree.text, self.tree.text.codes.window_len());
        let agrees = |offset: usize, word: Option<u64>| {
            let len = window_len.min(self.pattern.len() - offset);
            let window = text.codes.window(start + offset);
            word.is_some_and(|word| text.codes.equal_fields(window, word) >= len)
        };
        let mut offset = 0;
        let mut is_equal = text.suffix_len(start) >= self.pattern.len() && agrees(0, first_word);
        while is_equal && offset + window_len < self.pattern.len() {
            offset += window_len;
            let rest = &self.pattern[offset..];
            is_equal = agrees(offset, self.pack(&rest[..rest.len().min(window_len)]));
        }
        is_equal
    }
}

/// Where `pattern` ends in the tree, if it occurs.
pub(crate) fn find_locus<S: Symbol>(tree: &Tables, pattern: &[S]) -> Option<Locus> {
    let node = Instructions::detect().run(
        #[inline(always)]
        move || {
            let descent = Descent { tree, pattern, is_alone: true };
            let mut stage = descent.start();
            let first_word = descent.first_word();
            loop {
                stage = match stage {
                    Stage::Text(node) => {
                        return descent.occurs_at(node, first_word).then_some(node);
                    }
                    Stage::Done(node) => return node,
                    _ => descent.advance(stage),
                };
            }
        },
    );
    node.map(|node| Locus { node, depth: pattern.len() })
}

/// [`find_locus`] for each of a few dozen patterns, with their cache misses overlapped.
pub(crate) fn find_loci<S: Symbol>(tree: &Tables, patterns: &[&[S]]) -> Vec<Option<Locus>> {
    let mut loci = alloc::vec![None; patterns.len()];
    let mut waiting = Vec::with_capacity(patterns.len());
    Instructions::detect().run(
        #[inline(always)]
        || {
            for (index, &pattern) in patterns.iter().enumerate() {
                waiting.push((index, Descent { tree, pattern, is_alone: false }.start()));
            }
            while !waiting.is_empty() {
                let mut kept = 0;
                for turn in 0..waiting.len() {
                    let (index, stage) = waiting[turn];
                    let pattern = patterns[index];
                    let stage = Descent { tree, pattern, is_alone: false }.advance(stage);
                    if let Stage::Done(node) = stage {
                        loci[index] = node.map(|node| Locus { node, depth: pattern.len() });
                    } else {
                        waiting[kept] = (index, stage);
                        kept += 1;
                    }
                }
                waiting.truncate(kept);
            }
        },
    );
    loci
}
