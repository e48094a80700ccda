//! Markdown, built up a block at a time.

use std::fmt::{Display, Write};

/// The folder of the plots and the raw results, beside the report.
pub const ASSETS: &str = "benchmarks";

/// A table row from values of any printable types.
macro_rules! row {
    ($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(super) use row;

/// A page and its plots.
#[derive(Clone, Debug, Default)]
pub struct Page {
    pub markdown: String,
    /// The file name and content of each plot.
    pub plots: Vec<(String, String)>,
}

impl Page {
    /// Adds a paragraph, or any other block of Markdown.
    pub fn text(&mut self, block: impl Display) {
        let gap = if self.markdown.is_empty() { "" } else { "\n" };
        writeln!(self.markdown, "{gap}{block}").expect("a string takes any text");
    }

    /// Adds a table, unless it has no rows. Columns of figures are set flush right.
    pub fn table(&mut self, header: &[&str], rows: impl IntoIterator<Item = Vec<String>>) {
        let mut lines = vec![header.iter().map(|title| title.to_string()).collect::<Vec<_>>()];
        lines.extend(rows.into_iter().map(|row| row.iter().map(|cell| escape(cell)).collect()));
        if lines.len() == 1 {
            return;
        }
        let mut rule = Vec::new();
        for column in 0..header.len() {
            let cells = || lines.iter().map(|line| &line[column]);
            let width = cells().map(|cell| cell.chars().count()).fold(3, usize::max);
            let figures = cells().skip(1).all(|cell| !cell.contains(char::is_alphabetic));
            rule.push("-".repeat(width - 1) + if figures { ":" } else { "-" });
            for cell in lines.iter_mut().map(|line| &mut line[column]) {
                *cell = if figures { format!("{cell:>width$}") } else { format!("{cell:width$}") };
            }
        }
        lines.insert(1, rule);
        let lines: Vec<_> =
            lines.iter().map(|cells| format!("| {} |", cells.join(" | "))).collect();
        self.text(lines.join("\n"));
    }

    /// Adds a picture, if there is one, which is saved as `name`.
    pub fn plot(&mut self, name: &str, description: &str, svg: Option<String>) {
        let Some(svg) = svg else { return };
        self.text(format!("![{description}]({ASSETS}/{name})"));
        self.plots.push((name.into(), svg));
    }
}

/// Keeps a file name or a message within its cell.
fn escape(cell: &str) -> String {
    cell.replace(char::is_control, " ").replace('|', "\\|")
}
