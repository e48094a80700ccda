//! Proves in linear time that no fingerprint collision has got into a finished tree.
//!
//! The tree claims that some pairs of `l × l` squares are equal. Two such squares are equal if
//! the four pairs of `l - 1` squares in their corners are. So if the tree claims that too, and is
//! right about single cells, then by induction on `l` all its claims hold. Checking the leaves
//! that are neighbours is enough, since the claims about other pairs follow from theirs.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::Position;
use super::squares::Squares;
use crate::quasi::QuasiTrie;
use crate::{NodeId, Symbol};

/// `shared` has, for each rank, the side that its square is said to share with the one before.
pub(super) fn is_exact<S: Symbol>(trie: &QuasiTrie<Squares<S>>, shared: &[u16]) -> bool {
    let (squares, minima) = (trie.collection(), Minima::new(shared));
    let grid = &*squares.grid;
    let rank = |corner| trie.ranks(NodeId::leaf(squares.string(corner))).start;
    let claims = |a: Position, b: Position, side: usize| {
        let (a, b) = (rank(a), rank(b));
        usize::from(minima.of(a.min(b) + 1..a.max(b) + 1)) >= side
    };
    let holds = |a: Position, b: Position, side: usize| {
        let shifts = if side > 1 { &[(0, 1), (1, 0), (1, 1)][..] } else { &[] };
        side <= grid.side_at(a).min(grid.side_at(b))
            && grid.cells()[grid.index(a)] == grid.cells()[grid.index(b)]
            && shifts.iter().all(|&(y, x)| claims(a.shifted(y, x), b.shifted(y, x), side - 1))
    };
    let corners = trie.strings(NodeId::ROOT).map(|string| squares.corner(string));
    let mut pairs = corners.clone().zip(corners.skip(1)).zip(&shared[1..]);
    pairs.all(|((a, b), &side)| side == 0 || holds(a, b, side.into()))
}

/// One cache line of values.
const BLOCK: usize = 32;

/// Range minima, by a sparse table over blocks.
struct Minima<'a> {
    values: &'a [u16],
    /// Level `j` has the minimum of each run of `2^j` blocks.
    levels: Vec<Vec<u16>>,
}

impl<'a> Minima<'a> {
    fn new(values: &'a [u16]) -> Self {
        let mut levels: Vec<Vec<u16>> = vec![values.chunks(BLOCK).map(least).collect()];
        for level in 0..levels[0].len().max(1).ilog2() as usize {
            let halves = levels[level].iter().zip(&levels[level][1 << level..]);
            levels.push(halves.map(|(&a, &b)| a.min(b)).collect());
        }
        Self { values, levels }
    }

    fn of(&self, range: Range<usize>) -> u16 {
        let (first, end) = (range.start.div_ceil(BLOCK), range.end / BLOCK);
        if first >= end {
            return least(&self.values[range]);
        }
        let level = (end - first).ilog2() as usize;
        let blocks = self.levels[level][first].min(self.levels[level][end - (1 << level)]);
        let before = least(&self.values[range.start..first * BLOCK]);
        blocks.min(before).min(least(&self.values[end * BLOCK..range.end]))
    }
}

fn least(values: &[u16]) -> u16 {
    values.iter().fold(u16::MAX, |least, &value| least.min(value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quasi::random::Random;

    #[test]
    fn minima_agree_with_a_scan() {
        let mut random = Random::new(1);
        let values: Vec<u16> = (0..9 * BLOCK + 5).map(|_| random.next() as u16).collect();
        let minima = Minima::new(&values);
        for end in 1..=values.len() {
            for start in 0..end {
                assert_eq!(Some(&minima.of(start..end)), values[start..end].iter().min());
            }
        }
    }
}
