//! The dot plot of some matches, as SVG.

use alloc::collections::BTreeSet;
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::fmt::{self, Write};
use core::ops::Range;
use std::path::Path;

use super::MaximalMatch;
use crate::DocumentId;
use crate::index::destination::Destination;
use crate::index::error::{About, Result};
use crate::index::{Index, Monitor, Strand};

// In pixels.
const SIDE: f64 = 720.0;
const LEFT: f64 = 80.0;
const TOP: f64 = 50.0;
const RIGHT: f64 = 170.0;
const BOTTOM: f64 = 60.0;
const LETTER_WIDTH: f64 = 7.5;
/// A record that takes less of an axis has no name or boundary on it.
const MIN_RECORD: f64 = 14.0;

/// Matches are rounded to at most so many cells along an axis, which bounds memory and file size.
const MAX_CELLS: usize = 2048;
const START: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" class="mccreight""#;
const STYLES: [(Strand, &str, &str); 2] =
    [(Strand::Forward, "forward", "#005ab5"), (Strand::Reverse, "reverse", "#dc3220")];

/// A picture of matches, with an index's documents end to end across and the queries upwards.
/// Display it to get SVG.
///
/// # Example
/// ```
/// use mccreight::index::{DotPlot, Index, Matching};
///
/// let (index, query) = (Index::from_documents(["TTGACCGTAGCA"])?, "GACCGATGCTAC");
/// let mut plot = DotPlot::new(&index)?;
/// plot.add_query("read", query.len());
/// index.matches(Matching::new(5), [query])?.iter().for_each(|found| plot.add_match(found));
/// assert!(plot.to_string().starts_with("<svg"));
/// # Ok::<(), mccreight::index::IndexError>(())
/// ```
#[derive(Clone, Debug)]
pub struct DotPlot {
    monitor: Monitor,
    across: Axis,
    upwards: Axis,
    document_starts: Vec<usize>,
    query_start: usize,
    /// The cells at which each line starts and ends, across and upwards.
    lines: BTreeSet<(Strand, [u16; 2], [u16; 2])>,
}

#[derive(Clone, Debug, Default)]
struct Axis {
    len: usize,
    /// A cell has `2^cell_bits` symbols.
    cell_bits: u32,
    records: Vec<(Vec<u8>, Range<usize>)>,
}

impl Axis {
    fn pixels(&self, symbols: usize) -> f64 {
        SIDE * symbols as f64 / self.len.max(1) as f64
    }

    fn push(&mut self, name: Vec<u8>, len: usize) {
        let start = self.len;
        self.len = start.saturating_add(len);
        self.records.push((name, start..self.len));
        let min_len = self.len as f64 * MIN_RECORD / SIDE;
        self.records.retain(|(_, span)| span.len() as f64 > min_len);
        while self.len >> self.cell_bits >= MAX_CELLS {
            self.cell_bits += 1;
        }
    }

    fn cell(&self, start: usize, offset: usize) -> u16 {
        (start.saturating_add(offset).min(self.len) >> self.cell_bits) as u16
    }

    /// Round positions, each with its label.
    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let power = 10_usize.pow((self.len / 8).max(1).ilog10());
        let step =
            power * [1, 2, 5].into_iter().find(|it| self.len / (it * power) <= 8).unwrap_or(10);
        let (unit, suffix) = [(1e9, " G"), (1e6, " M"), (1e3, " k")]
            .into_iter()
            .find(|unit| self.len as f64 >= unit.0)
            .unwrap_or((1.0, ""));
        let label =
            move |at| if at == 0 { "0".into() } else { format!("{}{suffix}", at as f64 / unit) };
        (0..=self.len).step_by(step).map(move |at| (self.pixels(at), label(at)))
    }
}

impl DotPlot {
    /// A plot with no queries yet. Linear time in the number of documents.
    pub fn new(index: &Index) -> Result<Self> {
        let (mut across, mut document_starts) = (Axis::default(), Vec::new());
        for document in (0..index.document_count()).map(DocumentId::new) {
            document_starts.push(across.len);
            across.push(index.name(document)?, index.document_len(document)?);
        }
        Ok(Self {
            monitor: index.monitor.clone(),
            across,
            upwards: Axis::default(),
            document_starts,
            query_start: 0,
            lines: BTreeSet::new(),
        })
    }

    /// Starts a query of `len` symbols.
    pub fn add_query(&mut self, name: impl AsRef<[u8]>, len: usize) {
        let old_bits = self.upwards.cell_bits;
        self.query_start = self.upwards.len;
        self.upwards.push(name.as_ref().into(), len);
        if let coarser @ 1.. = (self.upwards.cell_bits - old_bits).min(u16::BITS - 1) {
            let lines = core::mem::take(&mut self.lines).into_iter();
            self.lines =
                lines.map(|(strand, x, y)| (strand, x, y.map(|cell| cell >> coarser))).collect();
        }
    }

    /// Draws a match of the query that was added last.
    pub fn add_match(&mut self, found: &MaximalMatch) {
        let Some(&start) = self.document_starts.get(found.document.index()) else { return };
        let ends = |offset: usize| [offset, offset.saturating_add(found.length)];
        let x = ends(found.offset).map(|offset| self.across.cell(start, offset));
        let mut y =
            ends(found.query_offset).map(|offset| self.upwards.cell(self.query_start, offset));
        if found.strand == Strand::Reverse {
            y.reverse();
        }
        self.lines.insert((found.strand, x, y));
    }

    /// Writes the SVG to `path`, or to standard output for `-`. A file there that is no such plot is
    /// kept under another name, and the index's [`Monitor`] hears of it.
    pub fn save(&self, path: impl AsRef<Path>) -> Result {
        let destination = Destination::new(path.as_ref(), |old| old.starts_with(START.as_bytes()))?;
        destination.write(None, &self.monitor, |file| {
            file.write_all(self.to_string().as_bytes()).about(path.as_ref().display())
        })
    }

    /// Writes the axes, in coordinates that start at the plot's lower left corner.
    fn write_axes(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rules = String::new();
        for (x, label) in self.across.ticks() {
            write!(rules, "M{x:.1} 0v5")?;
            text(f, (x, 20.0), "middle", &label)?;
        }
        for (y, label) in self.upwards.ticks() {
            write!(rules, "M0 {:.1}h-5", -y)?;
            text(f, (-8.0, 4.0 - y), "end", &label)?;
        }
        writeln!(f, r##"<path d="M0 0h{SIDE}v-{SIDE}H0z{rules}" fill="none" stroke="#444"/>"##)?;
        rules.clear();
        for (name, span) in &self.across.records {
            let [start, end] = [span.start, span.end].map(|at| self.across.pixels(at));
            write!(rules, "M{start:.1} 0v-{SIDE}M{end:.1} 0v-{SIDE}")?;
            text(f, (start.midpoint(end), -SIDE - 8.0), "middle", &label(name, end - start))?;
        }
        for (name, span) in &self.upwards.records {
            let [start, end] = [span.start, span.end].map(|at| -self.upwards.pixels(at));
            write!(rules, "M0 {start:.1}h{SIDE}M0 {end:.1}h{SIDE}")?;
            text(f, (SIDE + 8.0, start.midpoint(end) + 4.0), "start", &label(name, RIGHT - 8.0))?;
        }
        writeln!(f, r##"<path d="{rules}" stroke="#000" stroke-opacity="0.15"/>"##)?;
        text(f, (SIDE / 2.0, 44.0), "middle", "reference")?;
        writeln!(f, r#"<g transform="rotate(-90)">"#)?;
        text(f, (SIDE / 2.0, 20.0 - LEFT), "middle", "query")?;
        writeln!(f, "</g>")
    }
}

impl fmt::Display for DotPlot {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (width, height) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
        write!(f, r#"{START} width="{width}" height="{height}" "#)?;
        writeln!(f, r#"viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12">"#)?;
        writeln!(f, r#"<rect width="{width}" height="{height}" fill="white"/>"#)?;
        writeln!(f, r#"<g transform="translate({LEFT} {})">"#, TOP + SIDE)?;
        self.write_axes(f)?;
        for (row, (strand, name, colour)) in [0.0, 16.0].into_iter().zip(STYLES) {
            writeln!(
                f,
                r#"<g class="{name}" stroke="{colour}" stroke-width="1.5" stroke-linecap="round">"#
            )?;
            for (_, x, y) in self.lines.iter().filter(|line| line.0 == strand) {
                let place = |axis: &Axis, cell| axis.pixels(usize::from(cell) << axis.cell_bits);
                let [x1, x2] = x.map(|cell| place(&self.across, cell));
                let [y1, y2] = y.map(|cell| 0.0 - place(&self.upwards, cell));
                // Not every viewer draws a line of no length.
                writeln!(f, r#"<path d="M{x1:.1} {y1:.1}L{:.1} {y2:.1}"/>"#, x2.max(x1 + 0.1))?;
            }
            writeln!(f, "</g>")?;
            let (x, y) = (SIDE + 40.0, 20.0 + row);
            writeln!(f, r#"<path d="M{x} {y}h20" stroke="{colour}" stroke-width="3"/>"#)?;
            text(f, (x + 26.0, y + 4.0), "start", name)?;
        }
        writeln!(f, "</g>\n</svg>")
    }
}

fn text(f: &mut fmt::Formatter<'_>, (x, y): (f64, f64), anchor: &str, markup: &str) -> fmt::Result {
    writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{markup}</text>"#)
}

/// As much of `name` as fits `width`, escaped. XML cannot hold every character even so.
fn label(name: &[u8], width: f64) -> String {
    let (name, room) = (String::from_utf8_lossy(name), (width / LETTER_WIDTH) as usize);
    let is_cut = name.chars().count() > room;
    let shown = name.chars().take(room.saturating_sub(is_cut.into())).chain(is_cut.then_some('…'));
    let escape = |character: char| match character {
        '<' | '>' | '&' => format!("&#{};", u32::from(character)),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER.into(),
        _ => character.into(),
    };
    shown.map(escape).collect()
}
