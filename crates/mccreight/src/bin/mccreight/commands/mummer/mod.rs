//! `mccreight mummer`.

mod lines;

use std::path::{Path, PathBuf};
use std::{ffi::OsString, io::Write, num::NonZeroUsize, process::ExitCode};

use clap::{ArgGroup, Args};
use mccreight::analysis::Uniqueness::{Any, InBoth, InText};
use mccreight::index::Strand::{Forward, Reverse};
use mccreight::index::{DotPlot, Matching};
use mccreight::input::{Format, Options, Record, Records, Walk};

use crate::frame::{Output, Result, failure, options::Resources, paths, warnings};
use lines::{Layout, Lines};

/// What MUMmer 3 and 4 spell with one dash. Those that we lack are then refused by name.
const LONG_FLAGS: &str = "-mum -mumreference -mumcand -maxmatch -help -threads \
    -qthreads -suflink -child -skip -kmer -save -load -max-chunk -version";

/// Print the maximal matches between FASTA files, as MUMmer 3's `mummer` does
#[derive(Args)]
#[command(group = ArgGroup::new("other_strand"))]
#[command(after_help = "-mum, -mumreference, -mumcand, -maxmatch and -threads need only one dash.")]
pub struct Mummer {
    /// A FASTA file, or an index of one (- is standard input)
    reference: PathBuf,
    /// FASTA or FASTQ files
    #[arg(value_name = "QUERY", required = true)]
    queries: Vec<PathBuf>,
    /// Matches that are unique in the reference and in the query
    #[arg(long, conflicts_with_all = ["mumreference", "maxmatch"])]
    mum: bool,
    /// Matches that are unique in the reference [default]
    #[arg(long, visible_alias = "mumcand", conflicts_with = "maxmatch")]
    #[arg(overrides_with = "mumreference")]
    mumreference: bool,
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
    /// More of the reference, of the same kind; may be repeated
    #[arg(long, value_name = "REFERENCE")]
    also: Vec<PathBuf>,
    /// Also draw the matches as a dot plot
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    resources: Resources,
}

/// The command line, as that of this command if the program is named after it, and then with a
/// second dash on MUMmer's long flags.
pub fn with_standard_flags(arguments: impl Iterator<Item = OsString>) -> Vec<OsString> {
    let mut arguments: Vec<_> = arguments.collect();
    if arguments.first().and_then(|it| Path::new(it).file_stem()) == Some("mummer".as_ref()) {
        arguments.splice(..1, ["mccreight", "mummer"].map(OsString::from));
    }
    let mut rest = arguments.iter_mut().skip(1).take_while(|argument| **argument != "--");
    let command = rest.find(|argument| !argument.as_encoded_bytes().starts_with(b"-"));
    let is_long = |it: &str| LONG_FLAGS.split(' ').any(|flag| it.split('=').next() == Some(flag));
    if command.is_some_and(|command| command == "mummer") {
        for flag in rest.filter(|argument| argument.to_str().is_some_and(is_long)) {
            *flag = format!("-{}", flag.display()).into();
        }
    }
    arguments
}

impl Mummer {
    pub fn run(self, output: &mut Output) -> Result<ExitCode> {
        let queries = Walk::default().files(&self.queries)?.0;
        let options = Options::new().format(Format::Fasta).like_mummer(true);
        let references = || [&self.reference].into_iter().chain(&self.also);
        references().try_for_each(|path| paths::claim(path))?;
        let index = self.resources.builder().schema(options).load(references())?;
        index.verify_checksums()?;
        if index.is_empty() {
            return Ok(refuse_empty(&self.reference));
        }
        let strands = &[Forward, Reverse][self.reverse.into()..=(self.both || self.reverse).into()];
        let uniqueness = if self.mum {
            InBoth
        } else if self.maxmatch {
            Any
        } else {
            InText
        };
        let (threads, matching) = (self.resources.threads.get(), Matching::new(self.min_len.get()));
        let matching = matching.uniqueness(uniqueness).strands(strands).acgt_only(self.acgt_only);
        let mut plot = self.plot.as_ref().map(|_| DotPlot::new(&index)).transpose()?;
        let mut lines = Lines::new(&index, self.layout, strands, output, plot.as_mut())?;
        // A round may have to pass over the whole index, so it grows with that.
        let (min_bytes, min_records) =
            ((index.len() / 8).max(1 << 20), threads.div_ceil(strands.len()));
        for path in &queries {
            let mut records =
                Records::new(&path.display().to_string(), paths::open(path)?, options)?;
            let (mut round, mut bytes, mut has_bases) = (Vec::new(), 0, false);
            for record in records.by_ref() {
                let record = record?;
                bytes += size_of::<Record>() + record.name.len() + record.sequence.len();
                has_bases |= !record.sequence.is_empty();
                round.push(record);
                if has_bases && bytes >= min_bytes && round.len() >= min_records {
                    lines.print(matching.threads(threads), &round, self.mum)?;
                    (round, bytes) = (Vec::new(), 0);
                }
            }
            records.warnings().iter().for_each(warnings::about_input);
            if !has_bases {
                return Ok(refuse_empty(path));
            }
            lines.print(matching.threads(threads), &round, self.mum)?;
        }
        output.flush()?;
        plot.zip(self.plot).map_or(Ok(()), |(plot, path)| plot.save(path))?;
        Ok(ExitCode::SUCCESS)
    }
}

/// MUMmer's status, which its scripts test.
fn refuse_empty(path: &Path) -> ExitCode {
    failure::say(&format!("{}: there is no sequence", path.display()));
    ExitCode::FAILURE
}
