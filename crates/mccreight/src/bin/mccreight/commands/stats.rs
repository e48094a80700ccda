//! `mccreight stats`.

use super::*;

/// Print the size of the tree and of each table, beside the bound in McCreight's paper
#[derive(Args)]
pub struct Stats {
    #[command(flatten)]
    sources: Sources,
}

impl Stats {
    pub fn run(self, output: &mut Output) -> Result {
        let stats = self.sources.load()?.stats()?;
        if !output.is_json() {
            return Ok(write!(output, "{stats}")?);
        }
        (output.row().text("format", stats.format.to_string()))
            .number("symbols", stats.symbols)
            .number("documents", stats.documents)
            .number("alphabet", stats.alphabet)
            .number("internal_nodes", stats.internal_nodes)
            .number("stride", stats.stride)
            .number("shards", stats.shards)
            .number("format_version", stats.format_version)
            .number("compact", stats.compact)
            .number("index_bytes", stats.index_bytes)
            .number("bytes_per_symbol", format_args!("{:.3}", stats.bytes_per_symbol))
            .number("paper_bound_bytes", stats.paper_bound_bytes)
            .object("parts", |row| stats.parts.iter().fold(row, |row, it| row.number(it.0, it.1)))
            .end()
    }
}
