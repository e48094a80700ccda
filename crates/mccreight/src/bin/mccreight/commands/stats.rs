//! `mccreight stats`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;
use mccreight::input::Index;
use mccreight::{Navigate, Symbol};

use crate::frame::{Output, Result, SourceOptions, with_index};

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
        with_index!(self.source.load(&self.sources)?, |index| print(&index, output))
    }
}

/// `4n log n + 3n log |Σ| + 2n` bits, for `n` steps.
fn paper_bound_bytes(steps: usize, alphabet_len: usize) -> usize {
    let log = |value: usize| (value.max(1) as f64).log2();
    (steps as f64 * (4.0 * log(steps) + 3.0 * log(alphabet_len) + 2.0) / 8.0).ceil() as usize
}

fn print<S: Symbol>(index: &Index<S>, output: &mut Output) -> Result {
    let tree = index.tree();
    let (usage, bound) =
        (tree.memory_usage(), paper_bound_bytes(tree.step_count(), tree.alphabet_len()));
    let per_symbol = |bytes: usize| bytes as f64 / tree.len().max(1) as f64;
    let counts = [
        ("symbols", tree.len()),
        ("documents", tree.document_count()),
        ("alphabet", tree.alphabet_len()),
        ("internal_nodes", tree.internal_node_count()),
    ];
    if output.is_json() {
        let row = output.row().text("format", index.format().to_string());
        return (counts.into_iter().fold(row, |row, (key, count)| row.number(key, count)))
            .number("index_bytes", usage.total())
            .number("bytes_per_symbol", format_args!("{:.3}", per_symbol(usage.total())))
            .number("paper_bound_bytes", bound)
            .object("parts", |row| usage.parts().fold(row, |row, (key, len)| row.number(key, len)))
            .end();
    }
    writeln!(output, "{:<18}{:>14}", "format", index.format())?;
    for (key, count) in counts {
        writeln!(output, "{:<18}{count:>14}", key.replace('_', " "))?;
    }
    writeln!(output, "\n{:<18}{:>14}{:>12}", "", "bytes", "a symbol")?;
    for (name, bytes) in usage.parts().chain([("index", usage.total()), ("paper's bound", bound)]) {
        writeln!(output, "{name:<18}{bytes:>14}{:>12.3}", per_symbol(bytes))?;
    }
    Ok(())
}
