//! Squares and rectangles in grids, also under fingerprints that collide.

use mccreight::Symbol;
use mccreight::quasi::{ArcStore, Grid, GridTree};
use mccreight_oracle::quasi::locate_rectangle;

use crate::checks::{decode::Decoder, sample};

/// Checks searches for `patterns` rectangles cut from `rows`, each also with one cell changed, and
/// for two that do not fit. The fingerprints start with `bits` bits.
pub fn check<S: Symbol>(rows: &[Vec<S>], patterns: usize, store: ArcStore, bits: u32) {
    let tree = GridTree::with_fingerprint_bits(Grid::from_rows(rows).unwrap(), store, bits);
    let (tree, height, width) = (tree.unwrap(), rows.len(), rows[0].len());
    let search = |pattern: &[Vec<S>]| {
        let (expected, cells) =
            (locate_rectangle(rows, pattern), Grid::from_rows(pattern).unwrap());
        let found: Vec<_> = tree.locate(&cells).map(|at| (at.row, at.column)).collect();
        assert_eq!(found, expected, "{pattern:?} in {rows:?}");
        assert_eq!((tree.count(&cells), tree.contains(&cells)), (found.len(), !found.is_empty()));
    };
    search(rows);
    search(&vec![vec![rows[0][0]]; height + 1]);
    search(&[vec![rows[0][0]; width + 1]]);
    let mut random = fastrand::Rng::with_seed((height * width) as u64);
    for _ in 0..patterns {
        let (top, left) = (random.usize(..height), random.usize(..width));
        let (bottom, right) = (random.usize(top..height), random.usize(left..width));
        let mut pattern: Vec<_> =
            rows[top..=bottom].iter().map(|r| r[left..=right].to_vec()).collect();
        search(&pattern);
        let other = rows[random.usize(..height)][random.usize(..width)];
        pattern[random.usize(..=bottom - top)][random.usize(..=right - left)] = other;
        search(&pattern);
    }
}

pub(super) fn fuzz(decoder: &mut Decoder<'_>, store: ArcStore) {
    let bits = [61, 1, 3, 6][decoder.below(4)];
    let [height, width] = [(); 2].map(|()| 1 + decoder.below(sample::limit(20, 6)));
    // A tile that repeats makes for deep nodes, and the cells after it spoil the repetition.
    let (alphabet_len, period) = (decoder.alphabet_len(), 1 + decoder.below(20));
    let tile: Vec<usize> = (0..period).map(|_| decoder.below(alphabet_len)).collect();
    let mut cells: Vec<usize> = tile.into_iter().cycle().take(height * width).collect();
    while !decoder.is_empty() {
        cells[decoder.below(height * width)] = decoder.below(alphabet_len);
    }
    let row = |cells: &[usize]| cells.iter().map(|&cell| (cell as u32).wrapping_neg()).collect();
    check(
        &cells.chunks(width).map(row).collect::<Vec<Vec<u32>>>(),
        sample::limit(20, 1),
        store,
        bits,
    );
}
