use fastrand::Rng;
use mccreight::{Navigate, SuffixTree, analysis};

use super::*;
use crate::{
    checks::testing::{quickcheck, replay_seeds},
    words,
};

const FIRST: DocumentId = DocumentId::new(0);

fn twins_of(documents: &[impl AsRef<[u8]>], chunk_len: usize) -> Twins<u8> {
    let mut twins = Twins::new(chunk_len);
    documents.iter().for_each(|text| _ = twins.insert(text.as_ref()));
    twins
}

/// Makes each edit of document `id` whose new text is one of `texts`, and then undoes it.
fn try_every_edit(twins: &Twins<u8>, id: DocumentId, texts: &[Vec<u8>]) {
    let old = &twins.documents[id.index()];
    for (start, end) in (0..=old.len()).flat_map(|end| (0..=end).map(move |start| (start, end))) {
        for text in texts {
            let mut edited = twins.clone();
            edited.replace(id, start..end, text);
            edited.check_shape();
            edited.replace(id, start..start + text.len(), &old[start..end]);
            edited.check_shape();
        }
    }
}

#[test]
fn every_edit_of_every_short_string() {
    for (alphabet_len, max_len, max_text_len) in [(2, 7, 2), (3, 5, 1)] {
        let texts: Vec<_> = words::short_strings(alphabet_len, max_text_len).collect();
        // The other half differ only in the names of their letters.
        for old in words::short_strings(alphabet_len, max_len).filter(|old| old < &vec![b'b']) {
            try_every_edit(&twins_of(&[old], 4), FIRST, &texts);
        }
    }
}

#[test]
fn every_edit_and_removal_in_every_short_collection() {
    let texts: Vec<_> = words::short_strings(2, 1).collect();
    for documents in words::short_collections(2, 5) {
        let twins = twins_of(&documents, 2);
        for &id in &twins.ids {
            try_every_edit(&twins, id, &texts);
            let mut without = twins.clone();
            without.remove(id);
            without.check();
        }
    }
}

#[test]
fn random_scripts() {
    quickcheck(300, 256, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    replay_seeds("edit", fuzz);
}

#[test]
fn families_are_edited_at_both_ends_and_emptied() {
    for word in words::families(70) {
        let mut twins = twins_of(&[&word], 8);
        for text in [&b"a"[..], b"", b"ba", b"c", b""] {
            for place in 0..3 {
                let start = (twins.documents[0].len() - 1) * place / 2;
                twins.replace(FIRST, start..start + 1, text);
                twins.check_shape();
                twins.replace(FIRST, start..start, &word[..2]);
                twins.check_shape();
            }
        }
        twins.replace(FIRST, 0..twins.documents[0].len(), b"");
        twins.check();
        twins.replace(FIRST, 0..0, &word);
        twins.check();
        twins.remove(FIRST);
        twins.check();
    }
}

#[test]
fn a_node_grows_wide_and_narrow_again() {
    let mut rng = Rng::with_seed(1);
    let mut twins = Twins::<u8>::new(4);
    // Both symbols and end marks follow `x`, so its table has both kinds of arc.
    let mut ids: Vec<_> = (0..120_u8)
        .map(|symbol| twins.insert(&[b'x', symbol / 2, symbol % 4][..[1, 3, 3][rng.usize(..3)]]))
        .collect();
    rng.shuffle(&mut ids);
    for id in ids {
        twins.check_shape();
        twins.remove(id);
    }
    twins.check();
}

#[test]
fn edits_of_a_long_text_stay_local() {
    let mut rng = Rng::with_seed(2);
    let mut twins = twins_of(&[words::random(b"acgt", 20_000, 3)], 256);
    for _ in 0..200 {
        let (start, work) = (rng.usize(..19_000), twins.tree.work());
        let text = words::random(b"acgt", rng.usize(..3), rng.u64(..));
        twins.replace(FIRST, start..start + rng.usize(..3), &text);
        assert!(twins.tree.work() - work < 150);
    }
    twins.replace(FIRST, 1000..3000, &words::periodic(b"act", 1500));
    twins.check();
}

#[test]
fn scanning_a_long_gamma_is_counted() {
    let shared = words::random(b"acgt", 1000, 4);
    let mut twins = twins_of(&[[b"x", &shared[..]].concat(), [b"y", &shared[..]].concat()], 256);
    let work = twins.tree.work();
    // One suffix moves, and it agrees with the other document all the way.
    twins.replace(FIRST, 0..1, b"y");
    assert!((1000..1100).contains(&(twins.tree.work() - work)));
    twins.check_shape();
}

#[test]
fn refused_edits_say_why_and_change_nothing() {
    let mut twins = twins_of(&["banana", "gone"], 2);
    twins.remove(DocumentId::new(1));
    let tree = &mut twins.tree;
    let too_long = vec![0; 1 << 23];
    let refusals = [
        (tree.replace(2..7, "x"), "the range 2..7 is out of bounds: the length is 6"),
        (tree.replace(Range { start: 3, end: 2 }, ""), "the range 3..2 ends before it starts"),
        (tree.replace_in(DocumentId::new(1), 0..0, ""), "there is no document 1"),
        (tree.remove_document(DocumentId::new(2)), "there is no document 2"),
        (
            tree.replace(0..6, &too_long),
            "a length of 8388609 is past the editable tree's limit of 8388608",
        ),
        (
            tree.insert_document(&too_long[7..]).map(drop),
            "a length of 8388609 is past the editable tree's limit of 8388608",
        ),
    ];
    for (result, message) in refusals {
        assert_eq!(result.unwrap_err().to_string(), message);
    }
    twins.check();
    assert_eq!(twins.insert(b"new"), DocumentId::new(2));
}

#[test]
fn conversions_keep_text_and_ids() {
    let long = words::repetitive(b"abc", 40_000, 1);
    let packed = SuffixTree::from_documents([&b"gone"[..], &long, b"", b"cab", b"gone"]).unwrap();
    let mut tree = EditableTree::from_packed(&packed).unwrap();
    Answers::new(&[&b"gone"[..], &long, b"", b"cab", b"gone"]).check(&tree);
    tree.remove_document(FIRST).unwrap();
    tree.remove_document(DocumentId::new(4)).unwrap();
    tree.replace_in(DocumentId::new(3), 1..2, "").unwrap();
    Answers::new(&[&b""[..], &long, b"", b"cb", b""]).check(&tree.to_packed().unwrap());
    assert_eq!(EditableTree::<u8>::default().to_packed().unwrap().document_count(), 0);
}

#[test]
fn analyses_see_through_gaps_in_the_ids() {
    let mut tree = EditableTree::from_documents(["gone", "a red fox", "gone", "red box"]).unwrap();
    tree.remove_document(FIRST).unwrap();
    tree.remove_document(DocumentId::new(2)).unwrap();
    tree.replace_in(DocumentId::new(3), 4..5, "f").unwrap();
    let common = analysis::common(&tree, 2).longest();
    assert_eq!(common.iter().map(|repeat| repeat.locus.depth).collect::<Vec<_>>(), [7]);
    assert_eq!(tree.count("red fox"), 2);
}
