//! MUMmer's output format, in which positions count from 1.

use std::io::{self, IsTerminal, Write};

use clap::Args;
use mccreight::index::{DotPlot, Index, Matching, MaximalMatch, Stage, Strand};
use mccreight::{DocumentId, input::Record};

use crate::frame::{Output, Result, escape, progress};

#[derive(Args, Clone, Copy)]
pub struct Layout {
    /// Print the string of each match
    #[arg(short = 's')]
    strings: bool,
    /// Give the query position of a reverse match on the forward strand
    #[arg(short = 'c', requires = "other_strand")]
    forward_positions: bool,
    /// Name the reference record even if there is only one
    #[arg(short = 'F')]
    always_name: bool,
    /// Add the length of the query to its header
    #[arg(short = 'L')]
    query_lengths: bool,
}

pub struct Lines<'a> {
    index: &'a Index,
    layout: Layout,
    strands: &'a [Strand],
    output: &'a mut Output,
    plot: Option<&'a mut DotPlot>,
    /// The width of the column of reference names, if there is one.
    name_width: Option<usize>,
    bases_done: u64,
}

impl<'a> Lines<'a> {
    pub fn new(
        index: &'a Index,
        layout: Layout,
        strands: &'a [Strand],
        output: &'a mut Output,
        plot: Option<&'a mut DotPlot>,
    ) -> Result<Self> {
        let mut names = (0..index.document_count()).map(|it| index.name(DocumentId::new(it)));
        let width = names.try_fold(0, |width, name| name.map(|name| name.len().max(width)))?;
        let name_width = (index.document_count() > 1 || layout.always_name).then_some(width);
        Ok(Self { index, layout, strands, output, plot, name_width, bases_done: 0 })
    }

    /// Prints a header for each strand of each of `records`, and its matches under it.
    pub fn print(&mut self, matching: Matching, records: &[Record], is_mum: bool) -> Result {
        let strands = |query| self.strands.iter().map(move |&strand| (query, strand));
        let mut headers =
            Vec::from_iter((0..records.len()).flat_map(strands)).into_iter().peekable();
        self.index.for_each_match(matching, records.iter().map(|it| &it.sequence), |found| {
            while let Some((query, strand)) =
                headers.next_if(|&it| it <= (found.query, found.strand))
            {
                self.header(&records[query], strand)?;
            }
            // MUMmer takes the reference's first base to be covered before it has found any MUM.
            let is_missed =
                is_mum && (found.document.index(), found.offset, found.length) == (0, 0, 1);
            if is_missed { Ok(()) } else { self.line(&records[found.query], found) }
        })?;
        headers.try_for_each(|(query, strand)| self.header(&records[query], strand))?;
        self.bases_done += records.iter().map(|it| it.sequence.len() as u64).sum::<u64>();
        // A bar would get in the way of matches that go to the terminal too.
        if !io::stdout().is_terminal() {
            progress::show(Stage::Searching, self.bases_done, None);
        }
        Ok(())
    }

    fn header(&mut self, Record { name, sequence, .. }: &Record, strand: Strand) -> Result {
        if let Some(plot) = self.plot.as_mut().filter(|_| strand == self.strands[0]) {
            plot.add_query(name, sequence.len());
        }
        let reverse = if strand == Strand::Reverse { " Reverse" } else { "" };
        let len = self.layout.query_lengths.then(|| format!("  Len = {}", sequence.len()));
        if !self.output.is_json() {
            self.output.write_all(&shown("> ", name))?;
            writeln!(self.output, "{reverse}{}", len.unwrap_or_default())?;
        }
        Ok(())
    }

    fn line(&mut self, query: &Record, found: MaximalMatch) -> Result {
        let MaximalMatch { strand, query_offset, document, offset, length, .. } = found;
        self.plot.iter_mut().for_each(|plot| plot.add_match(&found));
        let query_offset = match strand {
            Strand::Forward => query_offset,
            Strand::Reverse if self.layout.forward_positions => query_offset + length - 1,
            Strand::Reverse => query.sequence.len() - query_offset - length,
        };
        let string =
            self.layout.strings.then(|| self.index.text(document, offset..offset + length));
        let string = string.transpose()?.map(|it| it.to_text().into_owned());
        if self.output.is_json() {
            let row =
                (self.output.row().text("query", &query.name).text("strand", strand.to_string()))
                    .number("doc", document)
                    .text("name", self.index.name(document)?)
                    .number("offset", offset)
                    .number("query_offset", query_offset)
                    .number("length", length);
            return string.into_iter().fold(row, |row, it| row.text("text", it)).end();
        }
        if let Some(width) = self.name_width {
            let name = self.index.name(document)?;
            self.output.write_all(&shown("  ", &name))?;
            self.output.write_all(&b" ".repeat(width.saturating_sub(name.len()) + 2))?;
        }
        writeln!(self.output, "{:8}  {:8}  {length:8}", offset + 1, query_offset + 1)?;
        let lower = string.map(|it| [shown("", &it.to_ascii_lowercase()), b"\n".into()].concat());
        Ok(self.output.write_all(&lower.unwrap_or_default())?)
    }
}

/// Programs match names with those in the FASTA files, so only control codes are escaped.
fn shown(prefix: &str, text: &[u8]) -> Vec<u8> {
    let mut line = Vec::from(prefix);
    for chunk in text.utf8_chunks() {
        escape::message(&mut line, chunk.valid());
        line.extend(chunk.invalid());
    }
    line
}
