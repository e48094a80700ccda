//! MUMmer's output format, in which positions count from 1.

use std::io::Write;

use clap::Args;
use mccreight::analysis::Match;
use mccreight::index::Index;
use mccreight::{DocumentId, Navigate, Occurrence};

use super::search::{Sequence, Strand};
use crate::frame::{Output, Result, escape};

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
    /// The width of the column of reference names, if there is one.
    name_width: Option<usize>,
    output: &'a mut Output,
    line: Vec<u8>,
}

impl<'a> Lines<'a> {
    pub fn new(index: &'a Index, layout: Layout, output: &'a mut Output) -> Self {
        let records = index.document_count();
        let name_lens =
            (0..records).map(|record| index.name(DocumentId::new(record)).map_or(0, |it| it.len()));
        let name_width = name_lens.max().filter(|_| records > 1 || layout.always_name);
        Self { index, layout, name_width, output, line: Vec::new() }
    }

    pub fn header(&mut self, Sequence { record, strand }: Sequence<'_>) -> Result {
        if self.output.is_json() {
            return Ok(());
        }
        self.line.extend(b"> ");
        push_name(&mut self.line, &record.name);
        if strand == Strand::Reverse {
            self.line.extend(b" Reverse");
        }
        if self.layout.query_lengths {
            write!(self.line, "  Len = {}", record.sequence.len())?;
        }
        self.end_line()
    }

    pub fn line(&mut self, sequence: Sequence<'_>, found: Match) -> Result {
        let Match { occurrence: Occurrence { document, offset, .. }, query_offset, len, .. } =
            found;
        let query_offset = if sequence.strand == Strand::Reverse && self.layout.forward_positions {
            sequence.record.sequence.len() - 1 - query_offset
        } else {
            query_offset
        };
        let string = self.index.tree::<u8>()?.text(document, offset..offset.saturating_add(len));
        if self.output.is_json() {
            let strand = if sequence.strand == Strand::Forward { "+" } else { "-" };
            let row = (self.output.row().text("query", &sequence.record.name))
                .text("strand", strand)
                .number("doc", document)
                .text("name", self.index.name(document)?)
                .number("offset", offset)
                .number("query_offset", query_offset)
                .number("length", len);
            return if self.layout.strings {
                row.text("text", Vec::from_iter(string))
            } else {
                row
            }
            .end();
        }
        if let Some(width) = self.name_width {
            let name = self.index.name(document)?;
            self.line.extend(b"  ");
            push_name(&mut self.line, &name);
            self.line.resize(self.line.len() + width.saturating_sub(name.len()) + 2, b' ');
        }
        write!(self.line, "{:8}  {:8}  {len:8}", offset + 1, query_offset + 1)?;
        if self.layout.strings {
            self.line.push(b'\n');
            self.line.extend(string.map(|base| base.to_ascii_lowercase()));
        }
        self.end_line()
    }

    fn end_line(&mut self) -> Result {
        self.line.push(b'\n');
        self.output.write_all(&self.line)?;
        self.line.clear();
        Ok(())
    }
}

/// Programs match these names with those in the FASTA files, so only control codes are escaped.
fn push_name(line: &mut Vec<u8>, name: &[u8]) {
    for chunk in name.utf8_chunks() {
        escape::message(line, chunk.valid());
        line.extend(chunk.invalid().escape_ascii());
    }
}
