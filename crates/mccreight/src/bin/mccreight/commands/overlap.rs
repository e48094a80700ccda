//! `mccreight overlap`.

use mccreight::index::{self, Index};
use mccreight::input::{Format, Schema};

use super::*;

/// Print how much of each document stands in a corpus, or in each other document, and where
#[derive(Args)]
#[command(
    override_usage = "mccreight overlap [OPTIONS] <QUERY>... --in <SOURCE> --min-length <L>\n       \
                            mccreight overlap [OPTIONS] <SOURCE>... --min-length <L>"
)]
pub struct Overlap {
    /// Files and directories (- is standard input), or indexes
    #[arg(value_name = "QUERY", required = true)]
    documents: Vec<PathBuf>,
    /// The corpus: an index, a file or a directory; may be repeated [default: compare all pairs]
    #[arg(long = "in", value_name = "SOURCE", conflicts_with = "top")]
    corpus: Vec<PathBuf>,
    /// Only passages of at least L symbols, and whole documents that are shorter
    #[arg(long, value_name = "L")]
    min_length: NonZeroUsize,
    /// The format of the queries, if it is not that of the corpus
    #[arg(long, value_name = "FORMAT", requires = "corpus", hide_possible_values = true)]
    #[arg(value_parser = options::formats())]
    query_format: Option<String>,
    /// Also write a web page that shows the passages side by side
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    #[command(flatten)]
    top: Top,
    #[command(flatten)]
    source: SourceOptions,
}

impl Overlap {
    pub fn run(self, output: &mut Output) -> Result {
        let min_len = self.min_length.get();
        let top = if self.corpus.is_empty() { self.top } else { self.top.or_all() };
        let (corpus, queries, found);
        if self.corpus.is_empty() {
            corpus = self.source.load(&self.documents)?;
            (queries, found) = (corpus.clone(), corpus.overlap_pairs(min_len, top.wanted())?);
        } else {
            (corpus, queries) = self.load_both()?;
            found = corpus.overlap(&queries, min_len)?;
        }
        if let Some(path) = &self.html {
            corpus.save_overlap_page(&queries, &found[..found.len().min(top.shown())], path)?;
        }
        top.print(output, found, |output, overlap| print(&corpus, &queries, &overlap, output))
    }

    fn load_both(&self) -> Result<(Index, Index)> {
        // A query that is missing should not wait for the build.
        self.source.walk.walk().files(&self.documents)?;
        self.documents.iter().chain(&self.corpus).try_for_each(|path| paths::claim(path))?;
        let (builder, mut schema) = (self.source.builder(), self.source.schema());
        // An index knows how it was read, so the flags are then about the queries.
        let is_index = self.corpus.iter().all(Index::is_at);
        let of_corpus = if is_index { Schema::default() } else { schema.clone() };
        let corpus = builder.clone().schema(of_corpus).load(&self.corpus)?;
        if let Some(name) = &self.query_format {
            schema.format = name.parse().ok();
            if schema.format != Some(Format::Jsonl) {
                (schema.field, schema.id_field) = (None, None);
            }
        }
        let queries = builder.schema(schema).queries(&corpus, &self.documents)?;
        Ok((corpus, queries))
    }
}

fn print(corpus: &Index, queries: &Index, overlap: &index::Overlap, output: &mut Output) -> Result {
    let names = overlap.passages.iter().map(|it| corpus.name(it.source_document));
    let names = names.collect::<Result<Vec<_>, _>>()?;
    let name = queries.name(overlap.document)?;
    let other_name = overlap.other.map(|it| corpus.name(it)).transpose()?;
    let mut row = output.row().number("doc", overlap.document).text("name", name);
    if let Some((other, name)) = overlap.other.zip(other_name) {
        row = row.number("other", other).text("other_name", name);
    }
    let row = row.number("length", overlap.length).number("covered", overlap.covered);
    row.objects("passages", overlap.passages.iter().zip(names), |row, (passage, name)| {
        let row = row.number("offset", passage.offset).number("length", passage.length);
        let row = row.number("source_doc", passage.source_document);
        row.text("source_name", name).number("source_offset", passage.source_offset)
    })?
    .end()
}
