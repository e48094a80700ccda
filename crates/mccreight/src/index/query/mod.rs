//! The questions that an index answers. Each visits the [`parts`] in turn.

mod complete;
mod dedup;
mod find;
mod hints;
mod ngram;
mod overlap;
mod page;
mod pairs;
pub(crate) mod parts;
mod probe;
mod repeats;
mod search;
mod sorted;
mod stats;
mod windows;

pub use complete::Completion;
pub use dedup::{Duplicate, Duplicates};
pub use ngram::NextCounts;
pub use overlap::{Overlap, Passage};
pub use repeats::{Repeat, RepeatSearch};
pub use search::{Hit, Search, Strand};
pub use stats::Stats;
