use mccreight::analysis::{self, Uniqueness};
use mccreight::edit::EditableTree;
use mccreight::{Builder, DocumentId, Error, Navigate, SuffixTree, Text};

use super::{Case, Subject, fuzz};
use crate::checks::testing::{edge_cases, quickcheck, replay_seeds};
use crate::words;

#[test]
fn all_short_collections() {
    let queries: Vec<_> = words::short_strings(2, 5).collect();
    for (index, documents) in words::short_collections(2, 6).enumerate() {
        let query = queries[index % queries.len()].clone();
        let case = Case { documents, query, barrier: (index % 4 == 0).then_some(b'b') };
        case.check();
        case.check_as_utf8();
    }
}

#[test]
fn all_short_queries() {
    for query in words::short_strings(3, 5) {
        let documents = vec![b"aabacbbabaaaaaaaaaac".to_vec(), b"caab".to_vec()];
        Case { barrier: (query.len() == 4).then_some(b'c'), documents, query }.check();
    }
}

#[test]
fn families() {
    for word in words::families(64) {
        let query = word[word.len() / 3..].to_vec();
        let case = Case { documents: vec![word], query, barrier: None };
        case.check();
        case.check_as_utf8();
    }
}

#[test]
fn barriers_far_into_long_repeats() {
    for clear in 30..36 {
        let passage = [&words::random(b"ab", clear, 3)[..], b"dab"].concat();
        let documents = vec![[&passage[..], &passage[1..]].concat(), passage[..clear].to_vec()];
        let case = Case { documents, query: passage, barrier: Some(b'd') };
        case.check();
        case.check_as_utf8();
    }
}

#[test]
fn queries_that_are_sampled() {
    for seed in 0..20 {
        let text = [words::repetitive(b"abcd", 150, seed), vec![b'a'; 90]].concat();
        let mut query = [&text[100..200], &text[..120], &text[90..110]].concat();
        query[seed as usize * 11] = b'e';
        let barrier = (seed % 2 == 0).then_some(b'e');
        let case = Case { documents: vec![text[30..70].to_vec(), text], query, barrier };
        let tree = SuffixTree::from_documents(&case.documents).unwrap();
        Subject { case: &case, tree: &tree, ids: &[0, 1].map(DocumentId::new) }.check_matches();
    }
}

#[test]
fn an_editable_tree_with_a_document_removed() {
    for seed in 0..30 {
        let mut documents = [20, 9, 30].map(|len| words::repetitive(b"abc", len, seed)).to_vec();
        let mut tree = EditableTree::from_documents(&documents).unwrap();
        tree.remove_document(DocumentId::new(1)).unwrap();
        let query = documents.remove(1);
        Case { documents, query, barrier: None }.check_tree(&tree, &[0, 2].map(DocumentId::new));
    }
}

#[test]
fn random_cases() {
    quickcheck(300, 120, (|data: Vec<u8>| fuzz(&data)) as fn(Vec<u8>));
}

#[test]
fn seeds() {
    replay_seeds("analysis", fuzz);
}

#[test]
fn no_tree_without_documents_has_results() {
    Case::<u8> { documents: vec![], query: b"ab".to_vec(), barrier: None }.check();
}

#[test]
fn recorded_longest_repeats() {
    for (inputs, expected) in edge_cases("longest_repeat") {
        let tree = SuffixTree::new(inputs["text"].as_str().unwrap()).unwrap();
        let spell = |search: analysis::Repeats<'_, _>| -> Vec<Vec<u8>> {
            search.longest().iter().map(|repeat| repeat.symbols(&tree).collect()).collect()
        };
        let hex = |bytes: &Vec<u8>| bytes.iter().map(|byte| format!("{byte:02x}")).collect();
        let bytes: Vec<String> = spell(analysis::repeats(&tree)).iter().map(hex).collect();
        assert_eq!(expected["byte_mode_hex"], serde_json::json!(bytes));
        let text = spell(analysis::repeats(&tree).whole_characters());
        let text: Vec<_> = text.into_iter().map(|text| String::from_utf8(text).unwrap()).collect();
        assert_eq!(expected["char_mode"], serde_json::json!(text));
    }
}

#[test]
fn invalid_utf8_gives_true_repeats_once() {
    for seed in 0..200 {
        let text = words::repetitive(b"a\x80\xb0\xd0\xe2\xf0\xff", 60, seed);
        let tree = SuffixTree::new(&text).unwrap();
        let mut seen = std::collections::HashSet::new();
        for repeat in analysis::repeats(&tree).whole_characters() {
            let string: Vec<_> = repeat.symbols(&tree).collect();
            assert_eq!(text.windows(string.len()).filter(|w| *w == string).count(), repeat.count);
            assert!(repeat.count > 1 && seen.insert(string));
        }
    }
}

/// Quadratic work on this run would take many minutes.
#[test]
fn a_long_run_of_one_letter() {
    const RUN: usize = 200_000;
    let text = [&b"AC"[..], &[b'N'; RUN], b"GAC"].concat();
    let tree = SuffixTree::from_documents([&text[..], &text[2..RUN]]).unwrap();
    assert_eq!(analysis::repeats(&tree).into_iter().count(), RUN);
    assert_eq!(analysis::repeats(&tree).supermaximal().into_iter().count(), 2);
    assert_eq!(analysis::repeats(&tree).barriers(|base| base == b'N').longest()[0].locus.depth, 2);
    assert_eq!(analysis::repeats(&tree).barriers(|base| base == b'G').into_iter().count(), RUN);
    assert_eq!(analysis::common(&tree, 2).longest()[0].locus.depth, RUN - 2);
    assert_eq!(analysis::suffix_array(&tree).count(), tree.len());
    assert_eq!(analysis::lz77(&tree).count(), 7);
    assert_eq!(analysis::completions(&tree, "N", 2).count(), 4);
    let near = analysis::locate_with_mismatches(&tree, &text[..RUN / 2], 2);
    assert_eq!(near.count(), (RUN / 2 + 3) + (RUN / 2 - 1));

    // Runs of `a` and `b` letters meet on `a + b - 1` diagonals, of which 2 x 19 are too short.
    let found = analysis::matches(&tree, &text[2..RUN + 2], 20, Uniqueness::Any).unwrap();
    assert_eq!(found.count(), (2 * RUN - 39) + (2 * RUN - 41));
}

#[test]
fn many_documents() {
    let documents: Vec<_> = (0..50_000).map(|number| format!("<{number}>;")).collect();
    let tree = SuffixTree::from_documents(&documents).unwrap();
    let longest = analysis::common(&tree, documents.len()).longest();
    assert_eq!(longest.len(), 1);
    assert!(longest[0].symbols(&tree).eq(*b">;"));
    assert_eq!(analysis::documents_at(&tree, Some(longest[0].locus)).count(), documents.len());
}

#[test]
fn only_matches_need_suffix_links() {
    let mut text = Text::new();
    text.push("banana").unwrap();
    let tree = Builder::new().suffix_links(false).build(text).unwrap();
    let refused = analysis::matches(&tree, "", 1, Uniqueness::Any).unwrap_err();
    assert_eq!(refused, Error::NoSuffixLinks);
    assert!(analysis::repeats(&tree).longest()[0].symbols(&tree).eq(*b"ana"));
    assert_eq!(analysis::lz77(&tree).count(), 4);
}
