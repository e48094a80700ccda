//! Finds a rectangle as a line of squares.
//!
//! A pattern whose shorter side is `s` is cut into `s × s` *tiles*, the last of which may overlap
//! the one before. The tree names the places of each tile as a range of ranks, so testing a tile
//! at a place is one comparison. The places of the rarest tile are the candidates. Those on one
//! *track*, a line of places `s` apart, share their tests as in Knuth-Morris-Pratt: otherwise a
//! flat area would cost its size times the number of tiles.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use super::squares::Squares;
use super::{Grid, Position};
use crate::quasi::QuasiTrie;
use crate::{NodeId, Symbol};

/// A pattern's tiles, looked up in a tree.
pub(super) struct Tiles<'a, S> {
    trie: &'a QuasiTrie<Squares<S>>,
    side: usize,
    /// The pattern's longer side.
    len: usize,
    is_tall: bool,
    /// The ranks of each tile's places. Equal tiles have equal ranks.
    ranks: Vec<Range<usize>>,
}

impl<'a, S: Symbol> Tiles<'a, S> {
    /// `None` if some tile does not occur.
    pub(super) fn new(trie: &'a QuasiTrie<Squares<S>>, pattern: &Grid<S>) -> Option<Self> {
        let (squares, height, width) = (trie.collection(), pattern.height(), pattern.width());
        if height > squares.grid.height() || width > squares.grid.width() {
            return None;
        }
        let (side, len, is_tall) = (height.min(width), height.max(width), height > width);
        let mut tiles = Self { trie, side, len, is_tall, ranks: Vec::new() };
        let function = squares.sums.function;
        for tile in 0..len.div_ceil(side) {
            let corner = tiles.place(0, tiles.offset(tile));
            let ranks = trie.search((0..side).map(|k| function.symbol(pattern, corner, k)));
            // The squares found are all equal, so comparing one rules out a collision for all.
            let found = squares.corner(trie.strings_in(ranks.clone()).next()?);
            if !squares.grid.square(found, side).eq(pattern.square(corner, side)) {
                return None;
            }
            tiles.ranks.push(ranks);
        }
        Some(tiles)
    }

    pub(super) fn any(&self) -> bool {
        self.ranks.len() == 1 || self.matches().next().is_some()
    }

    pub(super) fn count(&self) -> usize {
        match &self.ranks[..] {
            [square] => square.len(),
            _ => self.matches().count(),
        }
    }

    /// The top left corners of the pattern's occurrences, track by track.
    pub(super) fn matches(&self) -> impl Iterator<Item = Position> {
        let whole = &self.ranks[..self.len / self.side];
        let (borders, last) = (borders(whole), self.ranks.len() - 1);
        // The first `matched` tiles are known to lie on `track`, up to step `end`.
        let (mut track, mut end, mut matched) = (u32::MAX, 0, 0);
        self.candidates().into_iter().filter_map(move |(candidate_track, start)| {
            let start = start as usize;
            if candidate_track != track || start >= end {
                (track, end, matched) = (candidate_track, start, 0);
            }
            while end - matched < start {
                matched = borders[matched];
            }
            if end - matched > start {
                return None;
            }
            let (line, phase) = (track as usize / self.side, track as usize % self.side);
            while matched < whole.len() && self.has(matched, line, phase + end * self.side) {
                (end, matched) = (end + 1, matched + 1);
            }
            let along = phase + start * self.side;
            let is_match =
                matched == whole.len() && self.has(last, line, along + self.offset(last));
            is_match.then(|| self.place(line, along))
        })
    }

    /// Where the pattern would fit around the rarest tile, as a track and a step along it, sorted.
    fn candidates(&self) -> Vec<(u32, u32)> {
        let squares = self.trie.collection();
        let rarest = (0..self.ranks.len()).min_by_key(|&tile| self.ranks[tile].len()).unwrap_or(0);
        let line_len = if self.is_tall { squares.grid.height() } else { squares.grid.width() };
        let candidate = |string| {
            let Position { row, column } = squares.corner(string);
            let (line, along) = if self.is_tall { (column, row) } else { (row, column) };
            let along = along.checked_sub(self.offset(rarest))?;
            let track = line * self.side + along % self.side;
            (along + self.len <= line_len).then_some((track as u32, (along / self.side) as u32))
        };
        let places = self.trie.strings_in(self.ranks[rarest].clone());
        let mut candidates: Vec<_> = places.filter_map(candidate).collect();
        candidates.sort_unstable();
        candidates
    }

    /// How far along the pattern `tile` starts.
    fn offset(&self, tile: usize) -> usize {
        (tile * self.side).min(self.len - self.side)
    }

    /// A line is a row for a wide pattern, and a column for a tall one.
    fn place(&self, line: usize, along: usize) -> Position {
        if self.is_tall { Position::new(along, line) } else { Position::new(line, along) }
    }

    fn has(&self, tile: usize, line: usize, along: usize) -> bool {
        let string = self.trie.collection().string(self.place(line, along));
        self.ranks[tile].contains(&self.trie.ranks(NodeId::leaf(string)).start)
    }
}

/// For each length, that of the longest proper border of the prefix of `tiles` of that length.
fn borders(tiles: &[Range<usize>]) -> Vec<usize> {
    let mut borders = vec![0; tiles.len() + 1];
    for len in 1..tiles.len() {
        let mut border = borders[len];
        while border > 0 && tiles[border] != tiles[len] {
            border = borders[border];
        }
        borders[len + 1] = border + usize::from(tiles[border] == tiles[len]);
    }
    borders
}
