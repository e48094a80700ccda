//! The memory budget, and the search-only form.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use mccreight::analysis::{self, Uniqueness};
use mccreight::{Builder, Error, Navigate, NodeId, SuffixTree, Text};

use crate::words;

/// Short enough for every table to be on the heap, where the allocator's counter sees it.
const LEN: usize = 30_000;

fn text_of(word: &[u8]) -> Text {
    let mut text = Text::new();
    text.push(word).unwrap();
    text
}

fn builders() -> [Builder; 4] {
    [
        Builder::new(),
        Builder::new().compact(true),
        Builder::new().leaf_counts(true),
        Builder::new().ancestors(true),
    ]
}

fn estimate(builder: &Builder, text: &Text) -> u64 {
    builder.estimate(text.len(), text.document_count(), text.alphabet_len())
}

/// Builds within `budget`, and checks that the heap never held more, whatever the outcome.
fn build_within(builder: &Builder, text: &Text, budget: u64) -> Result<(), Error> {
    let mut outcome = Ok(());
    let heap = allocation_counter::measure(|| {
        outcome = builder.clone().max_memory(budget).build(text.clone()).map(drop);
    });
    assert!(heap.bytes_max <= budget, "{} of {budget} bytes by {builder:?}", heap.bytes_max);
    outcome
}

#[test]
fn a_hopeless_build_is_refused_with_the_estimate_before_its_first_step() {
    let text = text_of(&words::random(b"ACGT", LEN, 1));
    let mut estimates = Vec::new();
    for builder in builders() {
        let (estimate, has_started) = (estimate(&builder, &text), Arc::new(AtomicBool::new(false)));
        let flag = Arc::clone(&has_started);
        let builder = builder.on_progress(move |_, _| flag.store(true, Ordering::Relaxed));
        let error = builder.max_memory(4 * LEN as u64).build(text.clone()).unwrap_err();
        assert!(matches!(error, Error::OverBudget { needed, .. } if needed == estimate));
        assert!(error.to_string().contains(&estimate.to_string()), "{error}");
        assert!(!has_started.load(Ordering::Relaxed));
        estimates.push(estimate);
    }
    assert!(estimates.is_sorted_by(|a, b| a < b), "all options count: {estimates:?}");
}

#[test]
fn a_budget_is_neither_passed_nor_overstated() {
    for word in [words::random(b"ACGT", LEN, 1), words::repetitive(&words::letters(60), LEN, 1)] {
        let text = text_of(&word);
        for builder in builders() {
            let peak = allocation_counter::measure(|| drop(builder.build(text.clone()))).bytes_max;
            for tenths in [6, 8, 9] {
                let refused = build_within(&builder, &text, peak * tenths / 10);
                assert!(matches!(refused, Err(Error::OverBudget { .. })), "{builder:?}");
            }
            assert_eq!(build_within(&builder, &text, peak * 12 / 10), Ok(()), "{peak} {builder:?}");
        }
    }
}

#[test]
fn a_build_is_cancelled_wherever_it_is() {
    let text = text_of(&words::random(&words::letters(40), 6000, 1));
    let builder = Builder::new().compact(true).ancestors(true);
    let finished_after = (0..).find(|&patience| {
        let asked = AtomicUsize::new(0);
        let is_cancelled = move || asked.fetch_add(1, Ordering::Relaxed) == patience;
        let outcome = builder.clone().cancel_when(is_cancelled).build(text.clone());
        assert!(matches!(outcome, Ok(_) | Err(Error::Cancelled)));
        outcome.is_ok()
    });
    assert!(finished_after > Some(20), "{finished_after:?}");
}

#[test]
fn ordinary_text_is_built_within_its_estimate() {
    let letters = words::letters(100);
    for alphabet in [2, 4, 20, 100].map(|len| &letters[..len]) {
        for word in [words::random(alphabet, LEN, 1), words::repetitive(alphabet, LEN, 1)] {
            let text = text_of(&word);
            for builder in builders() {
                assert_eq!(build_within(&builder, &text, estimate(&builder, &text)), Ok(()));
            }
        }
    }
}

#[test]
fn any_text_is_built_or_stopped_within_the_budget() {
    for text in words::families(LEN).iter().map(|word| text_of(word)) {
        let builder = Builder::new().ancestors(true);
        let outcome = build_within(&builder, &text, estimate(&builder, &text));
        assert!(matches!(outcome, Ok(()) | Err(Error::OverBudget { .. })), "{outcome:?}");
    }
}

#[test]
fn appending_counts_the_side_tables_that_the_tree_has() {
    let text = text_of(&words::random(b"ACGT", LEN, 1));
    let builder = Builder::new().max_memory(Builder::new().estimate(2 * LEN, 2, 4));
    let mut tree = builder.build(text.clone()).unwrap();
    assert!(builder.append(tree.clone(), &text).is_ok());
    tree.add_ancestors().unwrap();
    let refusal = builder.max_memory(20 * LEN as u64).append(tree, &text).unwrap_err();
    let estimate = Builder::new().ancestors(true).estimate(2 * LEN, 2, 4);
    assert!(matches!(refusal, Error::OverBudget { needed, .. } if needed == estimate));
}

#[test]
fn an_on_line_tree_that_refuses_a_push_is_right_and_can_finish() {
    const BUDGET: u64 = 1 << 20;
    let dna = words::random(b"ACGT", 8 * LEN, 1);
    let widening = [&dna[..LEN], &words::random(&words::letters(120), 8 * LEN, 1)].concat();
    let waiting = words::periodic(b"AAC", 8 * LEN);
    for (word, builder) in [dna, widening, waiting].iter().zip(builders()) {
        let heap = allocation_counter::measure(|| {
            let mut online = builder.max_memory(BUDGET).online();
            let refusal = word.chunks(999).find_map(|chunk| online.push(chunk).err());
            assert!(matches!(refusal, Some(Error::OverBudget { .. })), "{refusal:?}");
            let held = &word[..online.len()];
            assert!(held.len() > LEN / 2 && held.len() % 999 == 0, "{}", held.len());
            assert!((0..20).all(|_| online.push(word).is_err()) && online.len() == held.len());
            let last = &held[held.len() - 6..];
            let count = held.windows(6).filter(|&window| window == last).count();
            assert_eq!((online.count(last), online.finish().unwrap().count(last)), (count, count));
        });
        assert!(heap.bytes_max <= BUDGET, "{heap:?}");
    }
}

#[test]
fn a_search_only_tree_is_smaller_and_says_what_it_cannot_do() {
    let word = words::random(b"ACGT", LEN, 1);
    let (text, pattern) = (text_of(&word), &word[..5]);
    let whole = SuffixTree::new(&word).unwrap();
    let tree = Builder::new().suffix_links(false).build(text.clone()).unwrap();
    assert!(tree.memory_usage().total() + LEN / 6 < whole.memory_usage().total());
    assert_eq!(tree.count(pattern), whole.count(pattern));

    let mut cursor = tree.cursor();
    assert!(cursor.extend(b'A'));
    let refusals = [
        tree.suffix_link(NodeId::ROOT).err(),
        cursor.drop_first().err(),
        tree.matching_statistics(pattern).err(),
        analysis::matches(&tree, pattern, 3, Uniqueness::Any).err(),
        tree.clone().into_online().err(),
        Builder::new().append(tree.clone(), &text).err(),
    ];
    assert_eq!(refusals, [const { Some(Error::NoSuffixLinks) }; 6]);
    assert!(Error::NoSuffixLinks.to_string().contains("search-only"));
}
