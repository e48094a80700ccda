//! Finding a whole pattern.
//!
//! The descent is blind: it reads one symbol an arc, and compares the pattern with the text once,
//! at the end. It pauses before each cache miss, so that several patterns can wait together.

use alloc::vec::Vec;

use super::Anchor;
use crate::bits::Instructions;
use crate::navigate::Locus;
use crate::tables::{Kind, Label, Place, Tables, Target};
use crate::{NodeId, Symbol};

/// What a descent is waiting for.
#[derive(Clone, Copy)]
enum Stage {
    Jump(usize),
    Bucket(Anchor, Place),
    /// The depth of a node, whose parent has the given depth.
    Depth(usize, usize),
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
        self.tree.corpus.alphabet.code(symbol.to_u32())
    }

    #[inline(always)]
    fn start(&self) -> Stage {
        let jump = &self.tree.jump;
        let prefix = self.pattern.get(..jump.depth()).filter(|prefix| !prefix.is_empty());
        match prefix.and_then(|prefix| jump.find(prefix.iter().map(|symbol| self.code(symbol)))) {
            Some(entry) => Stage::Jump(entry),
            None if self.tree.corpus.document_count() == 0 => Stage::Done(None),
            None => self.arrive(Anchor::ROOT),
        }
    }

    #[inline(always)]
    fn fetch_bucket(&self, place: Place) -> Place {
        if self.is_alone {
            self.tree.arcs.prefetch_both(place);
        } else {
            self.tree.arcs.prefetch(place);
        }
        place
    }

    #[inline(always)]
    fn arrive(&self, at: Anchor) -> Stage {
        let home = self.fetch_bucket(self.tree.arcs.home(at.node));
        if at.depth < self.pattern.len() {
            Stage::Bucket(at, home)
        } else {
            self.fetch_text(NodeId::internal(at.node))
        }
    }

    #[inline(always)]
    fn fetch_text(&self, node: NodeId) -> Stage {
        self.tree.corpus.codes.prefetch(node.index());
        self.tree.corpus.codes.prefetch(node.index() + self.pattern.len());
        Stage::Text(node)
    }

    #[inline(always)]
    fn advance(&self, stage: Stage) -> Stage {
        let tree = self.tree;
        match stage {
            Stage::Jump(entry) => {
                let landing =
                    tree.jump.node(entry).map(|node| Anchor { node, depth: tree.jump.depth() });
                self.arrive(landing.unwrap_or(Anchor::ROOT))
            }
            Stage::Bucket(at, place) => self.probe(at, place),
            Stage::Depth(node, parent_depth) => {
                self.arrive(Anchor { node, depth: tree.depths.get(node).max(parent_depth + 1) })
            }
            Stage::Text(node) => Stage::Done(self.occurs_at(node.index()).then_some(node)),
            Stage::Done(_) => stage,
        }
    }

    #[inline(always)]
    fn probe(&self, at: Anchor, place: Place) -> Stage {
        let Some(code) = self.code(&self.pattern[at.depth]) else { return Stage::Done(None) };
        let target = match self.tree.arcs.probe_value(place, Label::of_code(code)) {
            Ok(entry) => entry.map_or(Target::leaf(at.node), Target),
            Err(next) => return Stage::Bucket(at, self.fetch_bucket(next)),
        };
        match target.kind() {
            Kind::Leaf => self.fetch_text(target.node()),
            Kind::Near => self.arrive(Anchor { node: target.step(), depth: at.depth + 1 }),
            Kind::Far => {
                self.tree.depths.prefetch(target.step());
                self.fetch_bucket(self.tree.arcs.home(target.step()));
                Stage::Depth(target.step(), at.depth)
            }
        }
    }

    #[inline(always)]
    fn occurs_at(&self, start: usize) -> bool {
        let text = &self.tree.corpus;
        text.suffix_len(start) >= self.pattern.len()
            && (start..).zip(self.pattern).all(|(at, s)| self.code(s) == Some(text.codes.get(at)))
    }
}

/// Where `pattern` ends in the tree, if it occurs.
pub(crate) fn find_locus<S: Symbol>(tree: &Tables, pattern: &[S]) -> Option<Locus> {
    let node = Instructions::detect().run(
        #[inline(always)]
        move || {
            let descent = Descent { tree, pattern, is_alone: true };
            let mut stage = descent.start();
            loop {
                stage = descent.advance(stage);
                if let Stage::Done(node) = stage {
                    return node;
                }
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
