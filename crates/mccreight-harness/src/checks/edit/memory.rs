//! What the editable tree allocates.

use fastrand::Rng;
use mccreight::{Navigate, edit::EditableTree};

use crate::words;

const MAX_BYTES_A_SYMBOL: usize = 48;

#[test]
fn the_peak_is_within_the_limit_and_the_report_is_true() {
    // The first three have an internal node for each symbol. In the rest, nearly all nodes have
    // just too many children for one form of arcs.
    let mut texts = vec![words::periodic(b"a", 33_000), words::fibonacci(65_537)];
    texts.extend([(2, 15), (4, 7), (12, 4), (16, 3), (30, 3)].map(|(k, n)| words::de_bruijn(k, n)));
    texts.extend([10_241, 14_337, 40_000].map(|len| words::random(b"ab", len, 1)));
    for text in texts {
        let mut tree = None;
        let heap = allocation_counter::measure(|| tree = EditableTree::new(&text).ok());
        assert_eq!(tree.unwrap().memory_usage().total() as i64, heap.bytes_current);
        // A page that is being extended is briefly there twice.
        let limit = MAX_BYTES_A_SYMBOL * text.len() + 32 * 1024;
        assert!(heap.bytes_max as usize <= limit, "{heap:?} for {} symbols", text.len());
        assert!(heap.bytes_current as usize <= MAX_BYTES_A_SYMBOL * text.len(), "{heap:?}");
    }
}

#[test]
fn edits_at_constant_length_reuse_their_memory() {
    let bytes: Vec<_> = (0..=u8::MAX).collect();
    for alphabet in [&b"acgt"[..], &bytes] {
        let mut rng = Rng::with_seed(1);
        let mut tree = EditableTree::new(words::random(alphabet, 5000, 1)).unwrap();
        let fresh = tree.memory_usage().total();
        for _ in 0..10_000 {
            // Deleting near one end and inserting near the other wears chunks down.
            let start = rng.usize(..2500);
            tree.replace(start..start + 1, []).unwrap();
            let start = rng.usize(2500..5000);
            tree.replace(start..start, [alphabet[rng.usize(..alphabet.len())]]).unwrap();
            let note = tree.insert_document(&alphabet[..3]).unwrap();
            tree.remove_document(note).unwrap();
        }
        let edited = tree.memory_usage().total();
        assert!(edited * 10 <= fresh * 12, "{fresh} bytes became {edited}");
    }
}

#[test]
fn shrinking_gives_back_what_was_deleted() {
    let text = words::random(b"ab", 10_000, 1);
    let mut tree = EditableTree::from_documents([&text[..], &text[..1000]]).unwrap();
    tree.remove_document(tree.document_ids()[0]).unwrap();
    tree.shrink_to_fit();
    assert_eq!(tree.len(), 1000);
    assert!(tree.memory_usage().total() <= MAX_BYTES_A_SYMBOL * 1000 + 1024);
}
