//! The suffix trie of Ukkonen's Algorithm 1: one state for each distinct substring.

use std::collections::BTreeMap;

/// A state of a trie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(usize);

impl StateId {
    /// The state of the empty string.
    pub const ROOT: Self = Self(0);

    /// A number below [`SuffixTrie::state_count`], and greater than that of the state's parent.
    pub fn index(self) -> usize {
        self.0
    }
}

#[derive(Clone, Debug)]
struct State<S> {
    transitions: BTreeMap<S, StateId>,
    suffix: Option<StateId>,
}

/// The trie of all suffixes of one text, with no end mark. It takes quadratic time and space.
#[derive(Clone, Debug)]
pub struct SuffixTrie<S> {
    states: Vec<State<S>>,
    /// The state of the whole text.
    top: StateId,
}

impl<S: Copy + Ord> SuffixTrie<S> {
    /// The trie of `text`.
    pub fn new(text: &[S]) -> Self {
        let root = State { transitions: BTreeMap::new(), suffix: None };
        let mut trie = Self { states: vec![root], top: StateId::ROOT };
        text.iter().for_each(|&symbol| trie.push(symbol));
        trie
    }

    /// Appends `symbol` to the text.
    pub fn push(&mut self, symbol: S) {
        let boundary: Vec<_> = self.boundary_path().collect();
        // Shortest suffix first, so that the target of each new state's link is already there.
        let mut shorter = StateId::ROOT;
        for state in boundary.into_iter().rev() {
            let fresh = StateId(self.states.len());
            let next = *self.states[state.0].transitions.entry(symbol).or_insert(fresh);
            if next == fresh {
                self.states.push(State { transitions: BTreeMap::new(), suffix: Some(shorter) });
            }
            shorter = next;
        }
        self.top = shorter;
    }

    /// The states of the suffixes, longest first: those that accept.
    pub fn boundary_path(&self) -> impl Iterator<Item = StateId> {
        std::iter::successors(Some(self.top), |&state| self.suffix(state))
    }

    /// Every state, each after its parent.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + use<S> {
        (0..self.states.len()).map(StateId)
    }

    /// The number of distinct substrings, the empty one included.
    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    /// The transitions out of `state`.
    pub fn transitions(&self, state: StateId) -> &BTreeMap<S, StateId> {
        &self.states[state.0].transitions
    }

    /// The state of the same string without its first symbol. The root has none.
    pub fn suffix(&self, state: StateId) -> Option<StateId> {
        self.states[state.0].suffix
    }

    /// The state of `pattern`, if it occurs.
    pub fn state(&self, pattern: &[S]) -> Option<StateId> {
        let follow = |state, symbol| self.transitions(state).get(symbol).copied();
        pattern.iter().try_fold(StateId::ROOT, follow)
    }
}
