//! What `repeats` and `common` share.

use mccreight::analysis::{Repeat, Repeats};
use mccreight::input::Index;
use mccreight::{Navigate, Occurrence, SuffixTree, Symbol};

use crate::frame::output::Row;
use crate::frame::{Failure, Output, Result, progress::Progress, ranking::Top, sorted::Sorted};

pub type Search<'a, S> = Repeats<'a, SuffixTree<S>>;

/// Keeps a search of bytes from cutting characters, and with `acgt_only` from leaving ACGT.
pub fn within_bytes<'a>(
    index: &Index,
    mut search: Search<'a, u8>,
    acgt_only: bool,
) -> Search<'a, u8> {
    if index.has_multibyte_characters() {
        search = search.whole_characters();
    }
    if acgt_only {
        search =
            search.barriers(|base| !matches!(base.to_ascii_uppercase(), b'A' | b'C' | b'G' | b'T'));
    }
    search
}

pub fn within_words(search: Search<u32>, acgt_only: bool) -> Result<Search<u32>> {
    if acgt_only { Err(Failure::new("--acgt-only is for DNA, not words")) } else { Ok(search) }
}

/// Prints the `longest` results with all ties, or else the `top` ones. `details` writes what stands
/// between a passage's length and its text.
pub fn print<S: Symbol>(
    index: &Index<S>,
    search: Search<S>,
    longest: bool,
    top: Top,
    output: &mut Output,
    details: impl for<'a> Fn(Row<'a>, &Repeat, Places) -> Result<Row<'a>>,
) -> Result {
    let tree = index.tree();
    let mut allowance = tree.len().saturating_mul(2);
    let print = |output: &mut Output, repeat: Repeat| {
        let is_cheap = repeat.count <= FEW_PLACES || repeat.count <= allowance;
        allowance = allowance.saturating_sub(repeat.count);
        let places = if output.is_json() || is_cheap {
            Places::All(Sorted::new(tree, tree.locate_at(Some(repeat.locus))))
        } else {
            Places::First(repeat.first)
        };
        let row = details(output.row().number("length", repeat.locus.depth), &repeat, places)?;
        row.excerpt("text", |len| index.decode(repeat.symbols(tree).take(len))).end()
    };
    let progress = Progress::unmeasured("searching");
    let (top, mut found): (_, Box<dyn Iterator<Item = Repeat>>) = if longest {
        (top.or_all(), Box::new(search.longest().into_iter()))
    } else {
        (top, Box::new(search.longest_first(top.wanted())))
    };
    let first = found.next();
    drop(progress);
    top.print(output, first.into_iter().chain(found), print)
}

const FEW_PLACES: usize = 64;

/// Where a passage occurs.
pub enum Places {
    All(Sorted),
    /// Columns show few places, so finding all could be quadratic where the output is not: a run of
    /// one letter has as many repeats as letters. Past a linear allowance they show only the first.
    First(Occurrence),
}

impl Places {
    pub fn iter(&self) -> Box<dyn Iterator<Item = Occurrence> + '_> {
        match self {
            Self::All(places) => places.iter(),
            Self::First(place) => Box::new([*place].into_iter()),
        }
    }

    /// Marks the list that was just written to `row` if it lacks some places.
    pub fn mark<'a>(&self, row: Row<'a>) -> Row<'a> {
        if matches!(self, Self::First(_)) { row.and_more() } else { row }
    }
}
