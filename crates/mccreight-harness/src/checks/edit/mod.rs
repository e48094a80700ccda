//! The editable tree against the oracle, after every operation of a script.

// The example's own tests run here, which saves linking a test binary for them.
#[cfg(test)]
#[expect(dead_code)]
#[path = "../../../../mccreight/examples/editor.rs"]
mod editor;
#[cfg(test)]
mod memory;
#[cfg(test)]
mod tests;

use std::ops::Range;

use mccreight::{
    DocumentId, Symbol,
    edit::{EditError, EditableTree},
};
use mccreight_oracle::edits::{repeat_before, repeat_from};

use super::{answers::Answers, decode::Decoder, sample, shape::Shape};

/// An edit may take this many steps for each symbol of `α*`, `β`, `δ` and `γ*`, and as many besides.
const STEPS_A_SYMBOL: usize = 8;

/// A tree, and plain vectors that undergo the same edits. Each operation checks its result and the
/// number of steps that it took.
#[derive(Clone, Debug)]
pub struct Twins<S: Symbol> {
    tree: EditableTree<S>,
    ids: Vec<DocumentId>,
    documents: Vec<Vec<S>>,
    inserted: usize,
}

impl<S: Symbol + From<u8>> Twins<S> {
    /// No documents yet. The tree keeps its text in chunks of `chunk_len`.
    pub fn new(chunk_len: usize) -> Self {
        let tree = EditableTree::with_chunk_len(chunk_len);
        Self { tree, ids: Vec::new(), documents: Vec::new(), inserted: 0 }
    }

    /// Inserts a document.
    pub fn insert(&mut self, text: &[S]) -> DocumentId {
        let (id, work) = (DocumentId::new(self.inserted), self.tree.work());
        assert_eq!(self.tree.insert_document(text), Ok(id));
        self.inserted += 1;
        self.ids.push(id);
        self.documents.push(text.to_vec());
        self.check_work(work, text.len(), 0);
        id
    }

    /// Removes a document, or is refused.
    pub fn remove(&mut self, id: DocumentId) {
        let work = self.tree.work();
        let result = self.tree.remove_document(id);
        let Ok(index) = self.ids.binary_search(&id) else { return check_unknown(result, id) };
        assert_eq!(result, Ok(()));
        self.ids.remove(index);
        let len = self.documents.remove(index).len();
        self.check_work(work, len, 0);
    }

    /// Replaces a range, or is refused.
    pub fn replace(&mut self, id: DocumentId, range: Range<usize>, text: &[S]) {
        let work = self.tree.work();
        let result = self.tree.replace_in(id, range.clone(), text);
        let Ok(index) = self.ids.binary_search(&id) else { return check_unknown(result, id) };
        if self.documents[index].get(range.clone()).is_none() {
            let Err(EditError::OutOfBounds { range: given, len, .. }) = result else {
                panic!("{range:?} gave {result:?}")
            };
            return assert_eq!((given, len), (range, self.documents[index].len()));
        }
        assert_eq!(result, Ok(()));
        let alpha = repeat_before(&self.documents, (index, range.start));
        self.documents[index].splice(range.clone(), text.iter().copied());
        // As in the paper, γ* starts with the last symbol before γ.
        let last = (range.start + text.len()).checked_sub(1);
        let gamma = last.map_or(0, |last| repeat_from(&self.documents, (index, last)));
        let changed = range.len() + text.len();
        self.check_work(work, if changed == 0 { 0 } else { alpha + changed }, gamma);
    }

    /// Checks every node, arc and link.
    pub fn check_shape(&self) {
        assert_eq!(self.tree.document_ids(), self.ids);
        Shape::with_ids(self.ids.iter().copied().zip(&self.documents)).check(&self.tree);
    }

    /// Checks the shape, and the answers to searches.
    pub fn check(&self) {
        let answers = || Answers::with_ids(self.ids.iter().copied().zip(&self.documents));
        sample::parts([&|| self.check_shape(), &|| answers().check(&self.tree)]);
    }

    /// The work since `before` covers each suffix that `moved`, and is within the paper's bound.
    fn check_work(&self, before: u64, moved: usize, gamma: usize) {
        let steps = (self.tree.work() - before) as usize;
        let bounds = moved..=STEPS_A_SYMBOL * (moved + gamma + 1);
        assert!(bounds.contains(&steps), "{steps} steps, not {bounds:?}, for {:?}", self.documents);
    }

    /// Decodes one operation and runs it. A few are ones that must be refused.
    fn run(&mut self, input: &mut Decoder, alphabet_len: usize, widen: fn(u8) -> S) {
        let string = |input: &mut Decoder, max_len| -> Vec<S> {
            input.string(alphabet_len, max_len).into_iter().map(widen).collect()
        };
        let operation = if self.ids.is_empty() { 0 } else { input.below(16) };
        if operation < 2 {
            self.insert(&string(input, 40));
            return;
        }
        let index = input.below(self.ids.len());
        let (id, len) = (self.ids[index], self.documents[index].len());
        let start = input.below(len + 1);
        let range = start..len.min(start + [0, 1, 2, 5, len][input.below(5)]);
        let passage = self.documents[index][start..len.min(start + 32)].to_vec();
        match operation {
            2 => _ = self.insert(&passage),
            3 => self.remove(DocumentId::new(input.below(self.inserted + 1))),
            4 => {
                let id = DocumentId::new(input.below(self.inserted + 1));
                self.replace(id, start..input.below(len + 3), &passage);
            }
            5 => self.replace(id, 0..range.len(), &string(input, 3)),
            6 => self.replace(id, len - range.len()..len, &string(input, 3)),
            7 => self.replace(id, 0..len, &[]),
            8 => self.replace(id, range, &passage),
            9 => self.replace(id, range, &string(input, 24)),
            10 if input.below(4) == 0 => self.tree.shrink_to_fit(),
            _ => self.replace(id, range, &string(input, 2)),
        }
    }
}

fn check_unknown(result: Result<(), EditError>, id: DocumentId) {
    let named =
        matches!(result, Err(EditError::UnknownDocument { document, .. }) if document == id);
    assert!(named, "document {id} gave {result:?}");
}

/// Decodes a script, and checks the whole tree after each of its operations.
pub fn fuzz(data: &[u8]) {
    let mut input = Decoder::new(data, 256);
    if input.below(4) == 3 {
        // Tokens that differ only in their high bits.
        run_script(input, |byte| u32::from(byte.wrapping_sub(b'a')) << 24);
    } else {
        // Symbol 0 is the likeliest to be mistaken for an end mark.
        run_script(input, |byte| byte.wrapping_sub(b'a'));
    }
}

fn run_script<S: Symbol + From<u8>>(mut input: Decoder, widen: fn(u8) -> S) {
    let mut twins = Twins::new([4, 2, 7, 256][input.below(4)]);
    let alphabet_len = input.alphabet_len();
    while !input.is_empty() {
        twins.run(&mut input, alphabet_len, widen);
        if sample::is_whole() || input.is_empty() {
            twins.check();
        }
    }
}
