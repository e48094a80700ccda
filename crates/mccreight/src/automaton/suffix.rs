//! The suffix automaton, built on-line.
//!
//! Its states are Ukkonen's *essential* states of the suffix trie. One kind stands for a prefix of
//! the text; its length is its number, and its transition to the next prefix is read from the text.
//! The other kind, a *clone*, stands for a string that follows two different symbols.

use alloc::vec::Vec;
use core::{fmt, iter::FusedIterator, marker::PhantomData};

use super::transitions::{Growth, Transitions};
use crate::{
    Error, MemoryUsage, Symbol,
    bits::PackedVec,
    tables::{Label, PackedText},
};

/// A state of one [`SuffixAutomaton`].
///
/// An id means something only to the automaton that gave it out. A later push can move some of a
/// state's strings to another state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(usize);

impl StateId {
    /// The state of the empty string.
    pub const START: Self = Self(0);

    fn of_prefix(len: usize) -> Self {
        Self(2 * len)
    }

    fn of_clone(index: usize) -> Self {
        Self(2 * index + 1)
    }

    fn prefix_len(self) -> Option<usize> {
        self.0.is_multiple_of(2).then_some(self.0 / 2)
    }
}

/// The smallest deterministic automaton that accepts the suffixes of a text. The substrings are the
/// strings that it can read.
///
/// It has at most `2n` states and `3n` transitions for `n` symbols, and is minimal after every
/// push.
///
/// # Example
/// ```
/// use mccreight::automaton::SuffixAutomaton;
///
/// let mut automaton = SuffixAutomaton::new("cac")?;
/// automaton.push("ao")?;
/// assert!(automaton.contains("aca") && !automaton.accepts("aca"));
/// assert!(automaton.accepts("cao"));
/// assert_eq!(automaton.state("a"), automaton.state("ca"));
/// assert_eq!(automaton.state_count(), 6);
/// # Ok::<(), mccreight::Error>(())
/// ```
#[derive(Clone)]
pub struct SuffixAutomaton<S = u8> {
    text: PackedText,
    /// The suffix link of each prefix but the empty one.
    prefix_links: PackedVec,
    /// For each clone, the length of its longest string and then its suffix link.
    clones: PackedVec,
    transitions: Transitions,
    transition_count: usize,
    symbol: PhantomData<S>,
}

impl<S: Symbol> SuffixAutomaton<S> {
    /// The automaton of `text`, with no spare room. `O(n)`.
    ///
    /// # Errors
    /// Those of [`push`](Self::push).
    pub fn new(text: impl AsRef<[S]>) -> Result<Self, Error> {
        let mut automaton = Self::default();
        automaton.push(text)?;
        automaton.shrink_to_fit();
        Ok(automaton)
    }

    /// Appends to the text, in amortised constant time per symbol.
    ///
    /// # Errors
    /// [`Error::TooLong`] or [`Error::OutOfMemory`]. The automaton is then that of the symbols
    /// that did fit, and [`len`](Self::len) tells how many those are.
    pub fn push(&mut self, text: impl AsRef<[S]>) -> Result<(), Error> {
        let (text, mut copied) = (text.as_ref(), Vec::new());
        let planned_len = self.len() + text.len();
        text.iter().try_for_each(|&symbol| self.push_symbol(symbol, planned_len, &mut copied))
    }

    /// The number of symbols. Constant time.
    pub fn len(&self) -> usize {
        self.prefix_links.len()
    }

    /// Whether the text has no symbols. Constant time.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of states, the start included. Constant time.
    pub fn state_count(&self) -> usize {
        self.len() + 1 + self.clones.len() / 2
    }

    /// The number of transitions. Constant time.
    pub fn transition_count(&self) -> usize {
        self.transition_count
    }

    /// Where `symbol` leads from `state`. Constant time.
    pub fn transition(&self, state: StateId, symbol: S) -> Option<StateId> {
        self.follow(state, self.label(symbol)?)
    }

    /// The state that `pattern` leads to, if it occurs. Two strings have the same state exactly
    /// when their occurrences end at the same places. `O(m)`.
    pub fn state(&self, pattern: impl AsRef<[S]>) -> Option<StateId> {
        let step = |state, &symbol| self.transition(state, symbol);
        pattern.as_ref().iter().try_fold(StateId::START, step)
    }

    /// Whether `pattern` occurs. `O(m)`.
    pub fn contains(&self, pattern: impl AsRef<[S]>) -> bool {
        self.state(pattern).is_some()
    }

    /// Whether `pattern` is a suffix of the text. `O(m)`.
    pub fn accepts(&self, pattern: impl AsRef<[S]>) -> bool {
        // Marks on the accepting states could not be kept up in constant time a push.
        let pattern = pattern.as_ref();
        let agrees = |(&symbol, at)| self.label(symbol) == Some(self.text.label(at));
        let start = self.len().checked_sub(pattern.len());
        start.is_some_and(|start| pattern.iter().zip(start..).all(agrees))
    }

    /// The states of the suffixes, from that of the whole text to the start. Constant time each.
    pub fn accepting_states(&self) -> AcceptingStates<'_, S> {
        AcceptingStates { automaton: self, next: Some(StateId::of_prefix(self.len())) }
    }

    /// The length of the longest string that leads to `state`. The others are its suffixes that are
    /// longer than the depth of its suffix link. Constant time.
    #[inline(always)]
    pub fn depth(&self, state: StateId) -> usize {
        state.prefix_len().unwrap_or_else(|| self.clones.get(state.0 - 1) as usize)
    }

    /// The state of the longest suffix of this state's strings that ends at more places than they
    /// do. The start has none. Constant time.
    #[inline(always)]
    pub fn suffix_link(&self, state: StateId) -> Option<StateId> {
        let link = match state.prefix_len() {
            Some(len) => self.prefix_links.get(len.checked_sub(1)?),
            None => self.clones.get(state.0),
        };
        Some(StateId(link as usize))
    }

    /// Gives back the room that is kept for further pushes. `O(n)`.
    pub fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.prefix_links.shrink_to_fit();
        self.clones.shrink_to_fit();
        self.transitions.shrink_to_fit();
    }

    /// The memory held, part by part. Constant time.
    pub fn memory_usage(&self) -> MemoryUsage {
        MemoryUsage::new([
            ("transitions", self.transitions.memory_usage()),
            ("states", self.prefix_links.memory_usage() + self.clones.memory_usage()),
            ("text", self.text.codes.memory_usage()),
            ("alphabet", self.text.alphabet.memory_usage()),
        ])
    }

    fn label(&self, symbol: S) -> Option<Label> {
        self.text.alphabet.code(symbol.to_u32()).map(Label::of_code)
    }

    #[inline(always)]
    fn prefetch(&self, state: StateId) {
        self.transitions.prefetch(state.0);
        match state.prefix_len() {
            Some(len) => {
                self.prefix_links.prefetch(len.saturating_sub(1));
                self.text.codes.prefetch(len);
            }
            None => self.clones.prefetch(state.0),
        }
    }

    /// The transition of a prefix to the next one.
    #[inline(always)]
    fn along_text(&self, state: StateId) -> Option<(Label, StateId)> {
        let len = state.prefix_len().filter(|&len| len < self.len())?;
        Some((self.text.label(len), StateId::of_prefix(len + 1)))
    }

    #[inline(always)]
    fn follow(&self, state: StateId, label: Label) -> Option<StateId> {
        match self.along_text(state) {
            Some((next, target)) if next == label => Some(target),
            _ => self.transitions.get(state.0, label).map(StateId),
        }
    }

    /// One step of the construction. It looks, then allocates, and only then changes anything.
    fn push_symbol(
        &mut self,
        symbol: S,
        planned_len: usize,
        copied: &mut Vec<(Label, usize)>,
    ) -> Result<(), Error> {
        let known = self.label(symbol);
        let label = known.unwrap_or(Label::of_code(self.text.alphabet.len() as u64));
        let whole = StateId::of_prefix(self.len() + 1);
        let first = self.suffix_link(StateId::of_prefix(self.len()));

        // The suffixes that the symbol has never followed, and then the longest that it has.
        let (mut state, mut lacking) = (first, 0);
        let followed = loop {
            let Some(source) = state else { break None };
            state = self.suffix_link(source).inspect(|&link| self.prefetch(link));
            if let Some(target) = known.and_then(|label| self.follow(source, label)) {
                break Some((source, target));
            }
            lacking += 1;
        };
        let split = followed.filter(|&(source, target)| {
            self.prefetch(target);
            self.depth(target) > self.depth(source) + 1
        });

        let clone = StateId::of_clone(self.clones.len() / 2);
        self.transitions.reserve(Growth {
            max_source: clone.0.max(first.map_or(0, |first| 2 * self.depth(first))),
            max_target: whole.0,
            label,
            added: lacking,
            len: self.len() + 1,
            planned_len,
            // The target may first gain a transition, and may have one along the text.
            copied: split.map_or(0, |(_, target)| self.transitions.of(target.0).count() + 2),
        })?;
        self.prefix_links.reserve(1, whole.0 as u64)?;
        self.clones.reserve(2, whole.0 as u64)?;
        self.text.push(&[symbol])?;

        let link = if split.is_some() { Some(clone) } else { followed.map(|(_, target)| target) };
        self.prefix_links.push(link.unwrap_or(StateId::START).0 as u64)?;
        let mut state = first;
        for _ in 0..lacking {
            let Some(source) = state else { break };
            self.transitions.insert(source.0, label, whole.0);
            state = self.suffix_link(source);
        }
        self.transition_count += 1 + lacking;
        split.map_or(Ok(()), |(source, target)| self.split(source, label, target, copied))
    }

    /// Moves the strings of `target` that come through `source` or its suffixes to a new clone:
    /// they now end at one more place than its longer strings do.
    fn split(
        &mut self,
        source: StateId,
        label: Label,
        target: StateId,
        copied: &mut Vec<(Label, usize)>,
    ) -> Result<(), Error> {
        let clone = StateId::of_clone(self.clones.len() / 2);
        self.clones.push(self.depth(source) as u64 + 1)?;
        self.clones.push(self.suffix_link(target).unwrap_or(StateId::START).0 as u64)?;
        match target.prefix_len() {
            Some(len) => self.prefix_links.set(len - 1, clone.0 as u64),
            None => self.clones.set(target.0, clone.0 as u64),
        }

        copied.extend(self.along_text(target).map(|(label, next)| (label, next.0)));
        copied.extend(self.transitions.of(target.0));
        self.transition_count += copied.len();
        for (label, next) in copied.drain(..) {
            self.transitions.insert(clone.0, label, next);
        }

        let mut state = Some(source);
        while let Some(source) = state
            && self.transitions.redirect(source.0, label, target.0, clone.0)
        {
            state = self.suffix_link(source);
        }
        Ok(())
    }
}

/// The automaton of the empty text.
impl<S: Symbol> Default for SuffixAutomaton<S> {
    fn default() -> Self {
        Self {
            text: PackedText::default(),
            prefix_links: PackedVec::default(),
            clones: PackedVec::default(),
            transitions: Transitions::new(),
            transition_count: 0,
            symbol: PhantomData,
        }
    }
}

impl<S: Symbol> fmt::Debug for SuffixAutomaton<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("SuffixAutomaton").field("len", &self.len()))
            .field("state_count", &self.state_count())
            .finish_non_exhaustive()
    }
}

/// The iterator of [`SuffixAutomaton::accepting_states`].
#[derive(Clone, Debug)]
pub struct AcceptingStates<'a, S: Symbol> {
    automaton: &'a SuffixAutomaton<S>,
    next: Option<StateId>,
}

impl<S: Symbol> Iterator for AcceptingStates<'_, S> {
    type Item = StateId;

    fn next(&mut self) -> Option<StateId> {
        let state = self.next?;
        self.next = self.automaton.suffix_link(state);
        Some(state)
    }
}

impl<S: Symbol> FusedIterator for AcceptingStates<'_, S> {}
