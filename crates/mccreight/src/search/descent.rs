//! Finding a whole pattern.
//!
//! The descent is blind: it reads one symbol an arc, and compares the pattern with the text once,
//! at the end. It pauses before each cache miss, so that several patterns can wait together.

use alloc::vec::Vec;

use super::Anchor;
use crate::bits::Instructions;
use crate::ids::Node;
use crate::navigate::Locus;
use crate::tables::{Bucket, Hashed, JumpEntry, Kind, Label, Tables, Target};
use crate::{NodeId, Symbol};

/// What a descent is waiting for.
#[derive(Clone, Copy)]
enum Stage<'a> {
    Jump(JumpEntry),
    Hash(&'a Hashed),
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
    /// Its first codes, as the text has them.
    first_word: u64,
    /// With no other pattern to wait with, second buckets are fetched before they are needed.
    is_alone: bool,
}

impl<'a, S: Symbol> Descent<'a, S> {
    /// Nothing if the text lacks one of the first symbols.
    #[inline(always)]
    fn new(tree: &'a Tables, pattern: &'a [S], is_alone: bool) -> Option<Self> {
        let descent = Self { tree, pattern, first_word: 0, is_alone };
        let first_word =
            descent.pack(&pattern[..pattern.len().min(tree.text.codes.window_len())])?;
        (tree.text.document_count() > 0).then_some(Self { first_word, ..descent })
    }

    #[inline(always)]
    fn code(&self, symbol: &S) -> Option<u64> {
        self.tree.text.alphabet.code(symbol.to_u32())
    }

    #[inline(always)]
    fn codes(&self) -> impl Iterator<Item = Option<u64>> {
        self.pattern.iter().map(|symbol| self.code(symbol))
    }

    #[inline(always)]
    fn start(&self) -> Stage<'a> {
        let Some(hashed) = self.tree.jump.hashed() else {
            return Stage::Jump(self.tree.jump.find(self.first_word, self.pattern.len()));
        };
        hashed.prefetch(self.codes());
        Stage::Hash(hashed)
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
    fn arrive(&self, at: Anchor) -> Stage<'a> {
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
    fn fetch_text(&self, node: NodeId) -> Stage<'a> {
        let start = self.tree.start(node.index());
        self.tree.text.prefetch(start, 0);
        self.tree.text.codes.prefetch(start + self.pattern.len());
        Stage::Text(node)
    }

    #[inline(always)]
    fn advance(&self, stage: Stage<'a>) -> Stage<'a> {
        let tree = self.tree;
        match stage {
            Stage::Jump(entry) => self.arrive(tree.jump.land(entry)),
            Stage::Hash(hashed) => {
                let Anchor { node, depth } = hashed.land(self.codes());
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
            Stage::Text(node) => Stage::Done(self.occurs_at(node).then_some(node)),
            Stage::Done(_) => stage,
        }
    }

    #[inline(always)]
    fn probe(&self, at: Anchor, bucket: Bucket) -> Stage<'a> {
        let Some(code) = self.code(&self.pattern[at.depth]) else { return Stage::Done(None) };
        let target = match self.tree.arcs.probe_value(bucket, Label::of_code(code)) {
            Ok(Some(stored)) => Target(self.tree.arcs.resolve(at.node, stored)),
            Ok(None) => Target::leaf(at.node.step()),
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

    #[inline(always)]
    fn occurs_at(&self, node: NodeId) -> bool {
        let start = self.tree.start(node.index());
        let (text, window_len) = (&self.tree.text, self.tree.text.codes.window_len());
        let agrees = |offset: usize, word: Option<u64>| {
            let len = window_len.min(self.pattern.len() - offset);
            let window = text.codes.window(start + offset);
            word.is_some_and(|word| text.codes.equal_fields(window, word) >= len)
        };
        let mut offset = 0;
        let mut is_equal =
            text.suffix_len(start) >= self.pattern.len() && agrees(0, Some(self.first_word));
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
            let descent = Descent::new(tree, pattern, true)?;
            let mut stage = descent.start();
            loop {
                stage = match stage {
                    Stage::Text(node) => {
                        return descent.occurs_at(node).then_some(node);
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
    tree.arcs.expect_searches(patterns.len());
    let mut loci = alloc::vec![None; patterns.len()];
    let mut waiting = Vec::with_capacity(patterns.len());
    Instructions::detect().run(
        #[inline(always)]
        || {
            for (index, &pattern) in patterns.iter().enumerate() {
                if let Some(descent) = Descent::new(tree, pattern, false) {
                    waiting.push((index, descent.first_word, descent.start()));
                }
            }
            while !waiting.is_empty() {
                let mut kept = 0;
                for turn in 0..waiting.len() {
                    let (index, first_word, stage) = waiting[turn];
                    let pattern = patterns[index];
                    let stage =
                        Descent { tree, pattern, first_word, is_alone: false }.advance(stage);
                    if let Stage::Done(node) = stage {
                        loci[index] = node.map(|node| Locus { node, depth: pattern.len() });
                    } else {
                        waiting[kept] = (index, first_word, stage);
                        kept += 1;
                    }
                }
                waiting.truncate(kept);
            }
        },
    );
    loci
}
