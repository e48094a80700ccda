//! What `repeats` and `common` share.

use mccreight::Occurrence;
use mccreight::index::{Index, Repeat, RepeatSearch};

use crate::frame::{Output, Result, output::Row, ranking::Top};

const FEW_PLACES: usize = 64;

/// Prints the `longest` results with all ties, or else the `top` ones. `details` writes what stands
/// between a passage's length and its text, from its places.
pub fn print(
    index: &Index,
    search: RepeatSearch,
    longest: bool,
    top: Top,
    output: &mut Output,
    details: impl for<'a> Fn(Row<'a>, &Repeat, &mut dyn Iterator<Item = Occurrence>) -> Result<Row<'a>>,
) -> Result {
    let (top, mut allowance) =
        (if longest { top.or_all() } else { top }, index.len().saturating_mul(2));
    top.print(
        output,
        index.repeats(search.longest_only(longest).limit(top.wanted()))?,
        |output, repeat| {
            // Columns show few places, so finding all could be quadratic where the output is not: a run
            // of one letter has as many repeats as letters. Past a linear allowance they show only the first.
            let repeat = repeat?;
            let shows_all = output.is_json() || repeat.count <= FEW_PLACES.max(allowance);
            allowance = allowance.saturating_sub(repeat.count);
            let row = output.row().number("length", repeat.length).with_partial_lists(!shows_all);
            let row = match shows_all {
                true => details(row, &repeat, &mut repeat.places()),
                false => details(row, &repeat, &mut [repeat.first].into_iter()),
            };
            row?.excerpt(|len| Ok(repeat.text(len)?))?.end()
        },
    )
}
