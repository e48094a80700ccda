//! The ranges to cut, and a place among them.

use alloc::{boxed::Box, vec::Vec};
use core::{iter::Peekable, ops::Range};

use crate::input::InputError;

type Ranges<'a> = Box<dyn Iterator<Item = (usize, Range<usize>)> + 'a>;

pub(super) struct Cuts<'a> {
    later: Peekable<Ranges<'a>>,
    /// Those of the open document. They are kept, since FASTQ needs them twice.
    ranges: Vec<Range<usize>>,
    /// The ranges before this one end at or before `position`.
    next: usize,
    /// The number of symbols passed in this document.
    pub(super) position: usize,
}

impl<'a> Cuts<'a> {
    pub(super) fn new(ranges: Ranges<'a>) -> Self {
        Self { later: ranges.peekable(), ranges: Vec::new(), next: 0, position: 0 }
    }

    pub(super) fn open(&mut self, document: usize) -> Result<(), InputError> {
        self.ranges.clear();
        self.rewind();
        while let Some((owner, range)) = self.later.next_if(|&(owner, _)| owner <= document) {
            if owner < document || self.ranges.last().is_some_and(|last| last.start > range.start) {
                return Err(InputError::Cuts { document: owner });
            }
            self.ranges.extend(Some(range).filter(|range| !range.is_empty()));
        }
        Ok(())
    }

    pub(super) fn close(&self, document: usize) -> Result<(), InputError> {
        let fits = self.ranges.iter().all(|range| range.end <= self.position);
        if fits { Ok(()) } else { Err(InputError::Cuts { document }) }
    }

    pub(super) fn finish(&mut self) -> Result<(), InputError> {
        self.later.next().map_or(Ok(()), |(document, _)| Err(InputError::Cuts { document }))
    }

    pub(super) fn rewind(&mut self) {
        (self.next, self.position) = (0, 0);
    }

    pub(super) fn is_untouched(&self) -> bool {
        self.ranges.is_empty()
    }

    /// Whether the next symbol is kept, and how many in a row at least share its fate.
    #[inline]
    pub(super) fn run(&mut self) -> (bool, usize) {
        while let Some(range) = self.ranges.get(self.next) {
            if self.position < range.start {
                return (true, range.start - self.position);
            } else if self.position < range.end {
                return (false, range.end - self.position);
            }
            self.next += 1;
        }
        (true, usize::MAX)
    }

    /// Passes `symbols` up to the end of the next run that is kept, and gives that.
    #[inline]
    pub(super) fn next_kept<'s, T>(&mut self, symbols: &mut &'s [T]) -> Option<&'s [T]> {
        while !symbols.is_empty() {
            let (is_kept, len) = self.run();
            let run = symbols.split_off(..len.min(symbols.len()))?;
            self.position += run.len();
            if is_kept {
                return Some(run);
            }
        }
        None
    }
}
