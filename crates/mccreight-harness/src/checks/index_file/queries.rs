//! Asks a tree everything and believes nothing: all that matters is that each call returns.

use std::hint::black_box;

use mccreight::analysis::{self, Uniqueness};
use mccreight::{Builder, DocumentId, Navigate, NodeId, SuffixTree, Symbol, Text};
use mccreight::{automaton::MinimalTree, edit::EditableTree, navigate::Visit};

use crate::checks::sample;

/// Runs every query and analysis on `tree`, adds side tables to it, and appends to it.
pub fn ask_everything<S: Symbol + From<u8>>(tree: &SuffixTree<S>) {
    let mut text: Vec<S> = tree.text(DocumentId::new(0), 0..60).collect();
    text.extend(b"abracadabra".map(S::from));
    let starts = (0..text.len()).step_by(7);
    let patterns: Vec<_> = starts.map(|at| &text[at..text.len().min(at + at % 9)]).collect();
    sample::parts([
        &|| navigate(tree, &text),
        &|| search(tree, &patterns),
        &|| drain(tree.head_lengths()),
        &|| drain(tree.count_many(&patterns)),
        &|| drain(tree.locate_many(&patterns).flatten()),
        &|| drain(tree.matching_statistics(&text).into_iter().flatten()),
        &|| _ = black_box(tree.memory_usage()),
        &|| analyse(tree, &text),
        &|| climb(tree),
        &|| drain(MinimalTree::from_packed(tree).map(|minimal| minimal.count(&text[..2]))),
        &|| drain(EditableTree::from_packed(tree)),
        &|| grow(tree, &text, &patterns),
    ]);
}

fn drain(items: impl IntoIterator) {
    items.into_iter().for_each(|item| drop(black_box(item)));
}

fn nodes(tree: &impl Navigate) -> impl Iterator<Item = NodeId> {
    tree.traverse(NodeId::ROOT).filter_map(|visit| match visit {
        Visit::Enter(node) | Visit::Leaf(node) => Some(node),
        Visit::Leave(_) => None,
    })
}

fn navigate<T: Navigate>(tree: &T, text: &[T::Symbol]) {
    for document in (0..=tree.document_count()).map(DocumentId::new) {
        black_box(tree.document_len(document));
        drain(tree.text(document, 0..20));
    }
    for node in nodes(tree) {
        black_box((tree.occurrence(node), tree.child(node, text[0])));
        drain(tree.path(node, tree.depth(node).saturating_sub(3)..usize::MAX));
        drain(tree.suffix_link(node).into_iter().flatten().map(|link| tree.depth(link)));
    }
    let mut cursor = tree.cursor();
    for &symbol in text {
        while !cursor.extend(symbol) && cursor.drop_first() == Ok(true) {}
    }
}

fn search<T: Navigate>(tree: &T, patterns: &[&[T::Symbol]]) {
    for pattern in patterns {
        black_box((tree.count(pattern), tree.first_occurrence(pattern)));
        black_box(tree.count_at(tree.longest_prefix(pattern)));
        drain(tree.locate(pattern));
    }
}

fn analyse<S: Symbol>(tree: &SuffixTree<S>, text: &[S]) {
    let is_barrier = |symbol| symbol == text[3];
    sample::parts([
        &|| {
            drain(
                analysis::repeats(tree).into_iter().flat_map(|repeat| repeat.symbols(tree).take(3)),
            )
        },
        &|| drain(analysis::repeats(tree).supermaximal()),
        &|| drain(analysis::repeats(tree).barriers(is_barrier).longest_first(3)),
        &|| drain(analysis::common(tree, 2).longest()),
        &|| drain(analysis::unique_substrings(tree)),
        &|| drain(analysis::lz77(tree)),
        &|| drain(analysis::suffix_array(tree)),
        &|| _ = black_box(analysis::distinct_substrings(tree)),
    ]);
    for pattern in sample::among([&text[..0], &text[..1], &text[2..6]]) {
        sample::parts([
            &|| drain(analysis::completions(tree, pattern, 5).commonest(3)),
            &|| drain(analysis::documents_containing(tree, pattern)),
            &|| drain(analysis::documents_starting_with(tree, pattern)),
            &|| drain(analysis::documents_ending_with(tree, pattern)),
            &|| drain(analysis::locate_with_mismatches(tree, pattern, 1)),
        ]);
    }
    for uniqueness in sample::among([Uniqueness::Any, Uniqueness::InText, Uniqueness::InBoth]) {
        for min_len in sample::among([3, 20]) {
            drain(analysis::matches(tree, text, min_len, uniqueness).into_iter().flatten());
        }
    }
}

fn climb<S: Symbol>(tree: &SuffixTree<S>) {
    let mut tree = tree.clone();
    black_box((tree.add_leaf_counts().is_ok(), tree.add_ancestors().is_ok()));
    let nodes: Vec<_> = nodes(&tree).collect();
    for (&a, &b) in nodes.iter().zip(nodes.iter().rev()).step_by(5) {
        drain(tree.parent(a).into_iter().flatten().map(|parent| tree.depth(parent)));
        drain(tree.lowest_common_ancestor(a, b).map(|common| tree.occurrence(common)));
    }
}

fn grow<S: Symbol>(tree: &SuffixTree<S>, text: &[S], patterns: &[&[S]]) {
    let mut more = Text::new();
    more.push(text.repeat(3)).unwrap();
    for builder in [Builder::new(), Builder::new().stress(tree.internal_node_count() as u64)] {
        if let Ok(compact) = builder.compact_tree(tree.clone()) {
            search(&compact, patterns);
        }
        if let Ok(longer) = builder.append(tree.clone(), &more) {
            search(&longer, patterns);
            longer.write_to(std::io::sink()).unwrap();
        }
    }
    if let Ok(mut online) = tree.clone().into_online() {
        black_box(text.chunks(9).all(|piece| online.push(piece).is_ok()));
        search(&online, patterns);
        black_box(online.finish().is_ok());
    }
}
