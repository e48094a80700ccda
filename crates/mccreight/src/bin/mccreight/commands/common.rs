//! `mccreight common`.

use mccreight::index::RepeatSearch;

use super::*;

/// Print the longest substrings that documents share
#[derive(Args)]
pub struct Common {
    /// Shared by at least K documents [default: all]
    #[arg(long, value_name = "K")]
    min_docs: Option<NonZeroUsize>,
    /// Every maximal shared passage of at least L symbols, not only the longest
    #[arg(long, value_name = "L")]
    min_length: Option<usize>,
    /// Only passages of A, C, G and T, which leaves out runs of N
    #[arg(long)]
    acgt_only: bool,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    sources: Sources,
}

impl Common {
    pub fn run(self, output: &mut Output) -> Result {
        let index = self.sources.load_full(usize::MAX)?;
        let documents = index.document_count();
        let min_docs = self.min_docs.map_or(documents, NonZeroUsize::get);
        if min_docs > documents {
            warn(format!("--min-docs is {min_docs}, but the number of documents is {documents}"));
        } else if documents == 1 {
            warn("there is only one document; `repeats` finds what repeats within it");
        }
        let (min_len, longest) = (self.min_length.unwrap_or(1), self.min_length.is_none());
        let search = RepeatSearch::common(min_docs).min_len(min_len).acgt_only(self.acgt_only);
        repeats::print(&index, search, longest, self.top, output, |row, _, places| {
            let mut last = None;
            let firsts = places.filter(|it| last.replace(it.document) != Some(it.document));
            let (docs, offsets): (Vec<_>, Vec<_>) =
                firsts.map(|it| (it.document, it.offset)).unzip();
            row.numbers("docs", docs)?.numbers("offsets", offsets)
        })
    }
}
