//! Finds a pattern with see-through pixels in an opaque picture, where they show what lies behind.

use alloc::{vec, vec::Vec};

use super::picture::SEE_THROUGH;
use crate::quasi::grid::{Grid, GridTree, Position, Positions};

/// The places of `icon`, if it is partly opaque and the picture wholly.
pub(super) fn locate(tree: &GridTree<u32>, icon: &Grid<u32>) -> Option<Positions> {
    let picture = tree.grid();
    if icon.cells().iter().all(is_opaque) || !picture.cells().iter().all(is_opaque) {
        return None;
    }
    let (corner, side) = greatest_opaque_square(icon)?;
    let anchor = Grid::from_rows(icon.square(corner, side)).ok()?;
    let runs = opaque_runs(icon);
    let matches = |place: Position| {
        let place = Position::new(
            place.row.checked_sub(corner.row)?,
            place.column.checked_sub(corner.column)?,
        );
        let fits = place.row + icon.height() <= picture.height()
            && place.column + icon.width() <= picture.width();
        let shows = |&(at, run): &(Position, &[u32])| {
            picture.cells()[picture.index(place.shifted(at.row, at.column))..].starts_with(run)
        };
        (fits && runs.iter().all(shows)).then(|| picture.index(place) as u32)
    };
    let cells: Vec<u32> = tree.locate(&anchor).filter_map(matches).collect();
    Some(Positions { cells: cells.into_iter(), width: picture.width() })
}

fn is_opaque(cell: &u32) -> bool {
    cell & SEE_THROUGH == 0
}

/// Its top left cell and its side.
fn greatest_opaque_square(icon: &Grid<u32>) -> Option<(Position, usize)> {
    // By column, the side of the greatest square that starts there, in this row or the one below.
    let (mut sides, mut best) = (vec![0; icon.width() + 1], (Position::new(0, 0), 0));
    for (row, cells) in icon.cells().chunks(icon.width()).enumerate().rev() {
        let mut diagonal = 0;
        for (column, cell) in cells.iter().enumerate().rev() {
            let (below, right) = (sides[column], sides[column + 1]);
            sides[column] = if is_opaque(cell) { 1 + below.min(right).min(diagonal) } else { 0 };
            diagonal = below;
            if sides[column] > best.1 {
                best = (Position::new(row, column), sides[column]);
            }
        }
    }
    (best.1 > 0).then_some(best)
}

/// The stretches of opaque cells in each row, and where they start.
fn opaque_runs(icon: &Grid<u32>) -> Vec<(Position, &[u32])> {
    let mut runs = Vec::new();
    for (row, cells) in icon.cells().chunks(icon.width()).enumerate() {
        let mut column = 0;
        for run in cells.split(|cell| !is_opaque(cell)) {
            runs.extend((!run.is_empty()).then_some((Position::new(row, column), run)));
            column += run.len() + 1;
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quasi::random::Random;

    #[test]
    fn icons_are_found_where_a_scan_finds_them() {
        let (mut random, mut found) = (Random::new(2), 0);
        for _ in 0..500 {
            let mut grid = |most: u64, colours: &[u32]| {
                let [width, height] = [(); 2].map(|()| 1 + (random.next() % most) as usize);
                let cells =
                    (0..width * height).map(|_| colours[random.next() as usize % colours.len()]);
                Grid::new(width, Vec::from_iter(cells)).unwrap()
            };
            let (picture, icon) = (grid(9, &[0, 0, 0, 1]), grid(4, &[0, 0, 0, 1, SEE_THROUGH]));
            let Some(places) = locate(&GridTree::new(picture.clone()).unwrap(), &icon) else {
                assert!(
                    icon.cells().iter().all(|cell| is_opaque(cell) == is_opaque(&icon.cells()[0]))
                );
                continue;
            };
            let every = |grid: &Grid<u32>| {
                let width = grid.width();
                (0..grid.cells().len()).map(move |at| Position::new(at / width, at % width))
            };
            let expected = every(&picture).filter(|place| {
                every(&icon).all(|at| {
                    let (cell, under) =
                        (icon.cells()[icon.index(at)], place.shifted(at.row, at.column));
                    let is_inside = under.row < picture.height() && under.column < picture.width();
                    is_inside
                        && [SEE_THROUGH, picture.cells()[picture.index(under)]].contains(&cell)
                })
            });
            found += places.len();
            assert_eq!(Vec::from_iter(places), Vec::from_iter(expected), "{icon:?} in {picture:?}");
        }
        assert!(found > 100);
    }
}
