//! `mccreight mummer`.

mod lines;
mod search;

use std::io::{self, IsTerminal};
use std::{ffi::OsString, num::NonZeroUsize, path::PathBuf};

use clap::{ArgGroup, Args};
use mccreight::analysis::Uniqueness;
use mccreight::index::{Index, Stage};
use mccreight::input::{Format, Options, Record, Records, Walk};

use crate::frame::options::Resources;
use crate::frame::paths;
use crate::frame::{Failure, Output, Result, progress};
use lines::{Layout, Lines};
use search::{Search, Sequence, Strand};

/// The flags that MUMmer spells with one dash.
const LONG_FLAGS: [&str; 5] = ["-mum", "-mumreference", "-mumcand", "-maxmatch", "-help"];

/// Short query records are read until they take this many bytes, and then searched together.
const ROUND_BYTES: usize = 1 << 20;

/// Print the maximal matches between FASTA files, as MUMmer 3's `mummer` does
#[derive(Args)]
#[command(group = ArgGroup::new("other_strand"))]
#[command(
    after_help = "As in MUMmer, -mum, -mumreference, -mumcand and -maxmatch work with one dash."
)]
pub struct Mummer {
    /// A FASTA file, or an index of one (- is standard input)
    reference: PathBuf,
    /// FASTA or FASTQ files
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Matches that are unique in the reference and in the query
    #[arg(long, conflicts_with_all = ["mumreference", "mumcand", "maxmatch"])]
    mum: bool,
    /// Matches that are unique in the reference [default]
    #[arg(long, conflicts_with = "maxmatch")]
    mumreference: bool,
    /// The same as -mumreference
    #[arg(long, conflicts_with = "maxmatch")]
    mumcand: bool,
    /// All matches, unique or not
    #[arg(long)]
    maxmatch: bool,
    /// Match only A, C, G and T
    #[arg(short = 'n')]
    acgt_only: bool,
    /// The least length of a match
    #[arg(short = 'l', value_name = "LENGTH", default_value = "20")]
    min_len: NonZeroUsize,
    /// Match both strands of the query
    #[arg(short = 'b', group = "other_strand")]
    both: bool,
    /// Match only the reverse complement of the query
    #[arg(short = 'r', group = "other_strand")]
    reverse: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    build: Resources,
}

/// The command line, with a second dash on MUMmer's long flags if it is one of this command.
pub fn with_standard_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<_> = arguments.collect();
    let mut rest = arguments.iter_mut().skip(1).take_while(|argument| **argument != "--");
    let command = rest.find(|argument| !argument.as_encoded_bytes().starts_with(b"-"));
    if command.is_some_and(|command| command == "mummer") {
        for flag in rest.filter(|argument| LONG_FLAGS.iter().any(|flag| *argument == flag)) {
            *flag = format!("-{}", flag.display()).into();
        }
    }
    arguments
}

impl Mummer {
    pub fn run(self, output: &mut Output) -> Result {
        let queries = Walk::default().files(&self.queries)?.0;
        let index = self.load_reference()?;
        let search = Search {
            tree: index.tree()?,
            min_len: self.min_len.get(),
            uniqueness: self.uniqueness(),
            acgt_only: self.acgt_only,
            threads: self.build.threads.get(),
        };
        let mut lines = Lines::new(&index, self.layout, output);
        // A bar would get in the way of matches that go to the terminal too.
        let shows_progress = !io::stdout().is_terminal();
        let mut symbols_done = 0;
        for path in &queries {
            let name = path.display().to_string();
            let mut records = Records::new(&name, paths::open(path)?, Options::new())?;
            while let round @ [_, ..] = &self.read_round(&mut records)?[..] {
                search.print(&self.sequences(round), &mut lines)?;
                symbols_done +=
                    round.iter().map(|record| record.sequence.len() as u64).sum::<u64>();
                if shows_progress {
                    progress::show(Stage::Searching, symbols_done, None);
                }
            }
        }
        Ok(())
    }

    fn load_reference(&self) -> Result<Index> {
        let index = self.build.builder().schema(Format::Fasta).load([&self.reference])?;
        paths::claim(&self.reference)?;
        index.verify_checksums()?;
        let name = self.reference.display();
        if !index.tree::<u8>()?.has_suffix_links() {
            let cause = mccreight::Error::NoSuffixLinks;
            return Err(Failure::new(format!("{name}: {cause}; build it without --search-only")));
        }
        Ok(index)
    }

    fn uniqueness(&self) -> Uniqueness {
        match (self.mum, self.maxmatch) {
            (true, _) => Uniqueness::InBoth,
            (_, true) => Uniqueness::Any,
            _ => Uniqueness::InText,
        }
    }

    fn strands(&self) -> &'static [Strand] {
        match (self.both, self.reverse) {
            (true, _) => &[Strand::Forward, Strand::Reverse],
            (_, true) => &[Strand::Reverse],
            _ => &[Strand::Forward],
        }
    }

    /// Enough records to keep every thread busy, or all that are left.
    fn read_round(&self, records: &mut Records<'_>) -> Result<Vec<Record>> {
        let least = self.build.threads.get().div_ceil(self.strands().len());
        let (mut round, mut bytes) = (Vec::new(), 0);
        while (bytes < ROUND_BYTES || round.len() < least)
            && let Some(record) = records.next().transpose()?
        {
            bytes += size_of::<Record>() + record.name.len() + record.sequence.len();
            round.push(record);
        }
        Ok(round)
    }

    fn sequences<'a>(&self, records: &'a [Record]) -> Vec<Sequence<'a>> {
        let strands =
            |record| self.strands().iter().map(move |&strand| Sequence { record, strand });
        records.iter().flat_map(strands).collect()
    }
}
