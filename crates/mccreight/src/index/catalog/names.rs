//! The names of documents. Consecutive lines of one file share an entry.

use alloc::{borrow::Cow, format, vec::Vec};

use super::columns::{Numbers, Strings};
use crate::input::Name;

/// Without `firsts`, there is one name for each document.
#[derive(Clone, Debug)]
pub(crate) struct Names<B> {
    pub(super) names: Strings<B>,
    /// The first document of each entry.
    pub(super) firsts: Numbers<B>,
    /// The line of that document: 0 if it is no line, and 1 if the list has ended.
    pub(super) lines: Numbers<B>,
}

impl<'a> Name<'a> {
    /// The name as it is shown.
    pub(crate) fn spelled(self) -> Cow<'a, [u8]> {
        match self {
            Self::Own(name) => name.into(),
            Self::Line(file, line) => [file, format!(":{line}").as_bytes()].concat().into(),
        }
    }

    /// The name without its line.
    pub(crate) fn stem(self) -> &'a [u8] {
        let (Self::Own(stem) | Self::Line(stem, _)) = self;
        stem
    }
}

impl<'a> Names<&'a [u8]> {
    /// A document without a name has the empty one.
    pub(crate) fn get(&self, document: usize) -> Name<'a> {
        let find = || {
            if self.firsts.len() == 0 {
                return self.names.get(document).map(Name::Own);
            }
            let entry = self.firsts.partition_point(|first| first <= document).checked_sub(1)?;
            let later = document.checked_sub(self.firsts.get(entry)?)?;
            Some(match self.lines.get(entry).unwrap_or(1) {
                0 => Name::Own(self.names.get(entry)?),
                line => Name::Line(self.names.get(entry)?, line.saturating_add(later)),
            })
        };
        find().unwrap_or(Name::Own(&[]))
    }

    /// One past the last document that shares an entry with `document`.
    pub(crate) fn end_of_entry(&self, document: usize) -> usize {
        match self.get(document) {
            Name::Own(_) => document + 1,
            Name::Line(..) => self
                .firsts
                .get(self.firsts.partition_point(|it| it <= document))
                .unwrap_or(usize::MAX),
        }
    }

    /// A program may have appended documents to the tree without naming them.
    pub(super) fn fit(&self, documents: usize) -> bool {
        self.names.is_sound()
            && match self.firsts.len() {
                0 => self.names.len() <= documents,
                _ => {
                    self.firsts.iter().count() == self.names.len()
                        && self.firsts.iter().chain([documents]).is_sorted()
                }
            }
    }

    /// A copy to append to. The names must [`fit`](Self::fit).
    pub(super) fn to_buffer(&self, documents: usize) -> Names<Vec<u8>> {
        let lines = (0..self.firsts.len()).map(|entry| self.lines.get(entry).unwrap_or(1));
        let (firsts, lines) = (self.firsts.iter().collect(), lines.collect());
        let mut copy = Names { names: self.names.to_buffer(), firsts, lines };
        if self.firsts.len() == 0 {
            (self.names.len()..documents).for_each(|_| copy.names.push(&[]));
        }
        copy
    }
}

impl Names<Vec<u8>> {
    pub(crate) fn view(&self) -> Names<&[u8]> {
        Names { names: self.names.view(), firsts: self.firsts.view(), lines: self.lines.view() }
    }

    /// Names `document`, which is the next.
    pub(crate) fn push(&mut self, name: Name<'_>, document: usize) {
        let line = if let Name::Line(_, line) = name { line } else { 0 };
        if line > 0 {
            if matches!(self.view().get(document), Name::Line(file, next) if (file, next) == (name.stem(), line))
            {
                return;
            }
            for earlier in self.firsts.len()..self.names.len() {
                self.firsts.push(earlier);
                self.lines.push(0);
            }
        }
        if line > 0 || self.firsts.len() > 0 {
            self.firsts.push(document);
            self.lines.push(line);
        }
        self.names.push(name.stem());
    }

    pub(super) fn size_in_bytes(&self) -> usize {
        self.names.size_in_bytes() + self.firsts.0.len() + self.lines.0.len()
    }
}

impl Default for Names<Vec<u8>> {
    fn default() -> Self {
        Self { names: Strings::default(), firsts: Numbers::default(), lines: Numbers::default() }
    }
}
