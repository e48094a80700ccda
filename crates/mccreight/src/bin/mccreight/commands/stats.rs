//! `mccreight stats`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use crate::frame::{Output, Result, SourceOptions};

/// Print the size of the tree and of each table, beside the bound in McCreight's paper
#[derive(Args)]
pub struct Stats {
    #[arg(value_name = "SOURCE", required = true, help = super::SOURCES)]
    sources: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceOptions,
}

impl Stats {
    pub fn run(self, output: &mut Output) -> Result {
        let stats = self.source.load(&self.sources)?.stats()?;
        let counts = [
            ("symbols", stats.symbols),
            ("documents", stats.documents),
            ("alphabet", stats.alphabet),
            ("internal_nodes", stats.internal_nodes),
            ("stride", stats.stride),
            ("shards", stats.shards),
            ("format_version", stats.format_version as usize),
        ];
        if output.is_json() {
            let row = output.row().text("format", stats.format.to_string());
            return (counts.into_iter().fold(row, |row, (key, count)| row.number(key, count)))
                .number("compact", stats.compact)
                .number("index_bytes", stats.index_bytes)
                .number("bytes_per_symbol", format_args!("{:.3}", stats.bytes_per_symbol))
                .number("paper_bound_bytes", stats.paper_bound_bytes)
                .object("parts", |row| {
                    stats.parts.iter().fold(row, |row, (key, len)| row.number(key, len))
                })
                .end();
        }
        writeln!(output, "{:<18}{:>14}", "format", stats.format)?;
        for (key, count) in counts {
            writeln!(output, "{:<18}{count:>14}", key.replace('_', " "))?;
        }
        writeln!(output, "\n{:<18}{:>14}{:>12}", "", "bytes", "per symbol")?;
        let totals = [("index", stats.index_bytes), ("paper's bound", stats.paper_bound_bytes)];
        for (name, bytes) in stats.parts.into_iter().chain(totals) {
            writeln!(
                output,
                "{name:<18}{bytes:>14}{:>12.3}",
                bytes as f64 / stats.symbols.max(1) as f64
            )?;
        }
        Ok(())
    }
}
