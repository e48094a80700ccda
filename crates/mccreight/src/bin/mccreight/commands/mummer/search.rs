//! Matching query sequences on several threads, with the results in the order of the sequences.

use std::borrow::Cow;
use std::sync::mpsc::{self, Receiver};
use std::thread::{self, Scope};

use mccreight::analysis::{self, Match, Uniqueness};
use mccreight::input::Record;
use mccreight::{DocumentId, Occurrence, SuffixTree};

use super::lines::Lines;
use crate::frame::{Context, Failure, Result};

/// A thread waits when it has found this many matches that it is not yet their turn to print.
const MAX_WAITING: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Strand {
    Forward,
    Reverse,
}

/// One strand of one query record: what a header stands for, and within which a MUM is unique.
#[derive(Clone, Copy)]
pub struct Sequence<'a> {
    pub record: &'a Record,
    pub strand: Strand,
}

pub struct Search<'a> {
    pub tree: &'a SuffixTree,
    pub min_len: usize,
    pub uniqueness: Uniqueness,
    pub acgt_only: bool,
    pub threads: usize,
}

impl Search<'_> {
    /// Deals `sequences` out to the threads in turn. This one takes a share, and prints for all.
    pub fn print(&self, sequences: &[Sequence<'_>], lines: &mut Lines<'_>) -> Result {
        let threads = self.threads.min(sequences.len());
        thread::scope(|scope| {
            let share = |first| sequences.iter().copied().skip(first).step_by(threads);
            let others = (1..threads).map(|first| self.spawn(scope, share(first)));
            let others = others.collect::<Result<Vec<_>>>()?;
            for (turn, &sequence) in sequences.iter().enumerate() {
                lines.header(sequence)?;
                let print = |found| lines.line(sequence, found);
                match (turn % threads).checked_sub(1) {
                    None => self.for_each_match(sequence, print)?,
                    Some(other) => others[other].iter().map_while(|m| m).try_for_each(print)?,
                }
            }
            Ok(())
        })
    }

    /// Starts a thread that sends the matches of each of `share`, and `None` after each.
    fn spawn<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        share: impl Iterator<Item = Sequence<'scope>> + Send + 'scope,
    ) -> Result<Receiver<Option<Match>>> {
        let (sender, receiver) = mpsc::sync_channel(MAX_WAITING);
        let work = move || -> Result {
            let send = |message| sender.send(message).map_err(|_| Failure::ClosedPipe);
            for sequence in share {
                self.for_each_match(sequence, |found| send(Some(found)))?;
                send(None)?;
            }
            Ok(())
        };
        thread::Builder::new().spawn_scoped(scope, work).about("cannot start a thread")?;
        Ok(receiver)
    }

    fn for_each_match(&self, sequence: Sequence<'_>, take: impl FnMut(Match) -> Result) -> Result {
        let bases = match sequence.strand {
            Strand::Forward => Cow::Borrowed(&sequence.record.sequence[..]),
            Strand::Reverse => analysis::reverse_complement(&sequence.record.sequence).into(),
        };
        let mut found = analysis::matches(self.tree, &bases, self.min_len, self.uniqueness)
            .map_err(mccreight::index::IndexError::from)?;
        if self.acgt_only {
            found = found.barriers(|base| !matches!(base, b'A' | b'C' | b'G' | b'T'));
        }
        found.filter(|found| !self.is_missed_by_mummer(found)).try_for_each(take)
    }

    /// MUMmer takes the first base of the reference to be covered by a MUM before it has found any.
    fn is_missed_by_mummer(&self, found: &Match) -> bool {
        let first_base = Occurrence::new(DocumentId::new(0), 0);
        self.uniqueness == Uniqueness::InBoth && found.len == 1 && found.occurrence == first_base
    }
}
