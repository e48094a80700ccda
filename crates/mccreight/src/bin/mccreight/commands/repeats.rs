//! `mccreight repeats`.

use mccreight::Occurrence;
use mccreight::index::{Index, Repeat, RepeatSearch};

use super::*;

const FEW_PLACES: usize = 64;

/// Print the maximal repeats, longest first
#[derive(Args)]
pub struct Repeats {
    /// Only repeats of at least L symbols
    #[arg(long, value_name = "L", default_value = "1")]
    min_length: usize,
    /// Only repeats that occur at least K times
    #[arg(long, value_name = "K", default_value = "2")]
    min_count: NonZeroUsize,
    /// Only the longest substrings that occur K times, all ties
    #[arg(long)]
    longest: bool,
    /// Only repeats of A, C, G and T, which leaves out runs of N
    #[arg(long)]
    acgt_only: bool,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    sources: Sources,
}

impl Repeats {
    pub fn run(self, output: &mut Output) -> Result {
        let index = self.sources.load_full(usize::MAX)?;
        let search = RepeatSearch::new().min_len(self.min_length).min_count(self.min_count.get());
        let search = search.acgt_only(self.acgt_only);
        print(&index, search, self.longest, self.top, output, |row, repeat, places| {
            row.number("count", repeat.count).objects("occurrences", places, |row, place| {
                row.number("doc", place.document).number("offset", place.offset)
            })
        })
    }
}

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
    let top = if longest { top.or_all() } else { top };
    let repeats = index.repeats(search.longest_only(longest).limit(top.wanted()))?;
    // Columns show few places, so finding all could be quadratic where the output is not: a run of
    // one letter has as many repeats as letters. Past a linear allowance they show only the first.
    let mut allowance = index.len().saturating_mul(2);
    top.print(output, repeats, |output, repeat| {
        let repeat = repeat?;
        let shows_all = output.is_json() || repeat.count <= FEW_PLACES.max(allowance);
        allowance = allowance.saturating_sub(repeat.count);
        let row = output.row().number("length", repeat.length).with_partial_lists(!shows_all);
        let row = match shows_all {
            true => details(row, &repeat, &mut repeat.places()),
            false => details(row, &repeat, &mut [repeat.first].into_iter()),
        };
        row?.excerpt(|len| Ok(repeat.text(len)?))?.end()
    })
}
