//! The answers of each kind of tree.

use mccreight::analysis::{self, Uniqueness};
use mccreight::automaton::{MinimalTree, SuffixAutomaton};
use mccreight::edit::{EditError, EditableTree};
use mccreight::navigate::Visit;
use mccreight::quasi::source::{CloneFinder, Language};
use mccreight::quasi::{Grid, GridTree, ParameterizedTree, PerfectMap, Position, QuasiError};
use mccreight::quasi::{QuasiSuffixes, QuasiTrie, Token};
use mccreight::{Algorithm, Builder, DocumentId, Error, Navigate, NodeId};
use mccreight::{OnlineTree, SuffixTree, Text};

use crate::{at, sorted};

const RIVERS: [&str; 2] = ["mississippi", "missouri"];

fn text_of(documents: &[&str]) -> Text {
    let mut text = Text::new();
    for document in documents {
        text.push(document).unwrap();
        text.end_document().unwrap();
    }
    text
}

fn assert_holds_rivers(tree: &impl Navigate<Symbol = u8>) {
    assert_eq!((tree.len(), tree.document_count()), (19, 2));
    assert_eq!(tree.document_len(DocumentId::new(1)), Some(8));
    assert!(tree.text(DocumentId::new(1), 4..8).eq(*b"ouri"));
    assert_eq!((tree.count("iss"), tree.contains("pim")), (3, false));
    assert_eq!(sorted(tree.locate("iss")), [at(0, 1), at(0, 4), at(1, 1)]);
    assert_eq!(tree.first_occurrence("sou"), Some(at(1, 3)));
    assert_eq!(tree.longest_prefix("missile").depth, 5);

    let miss = tree.child(NodeId::ROOT, b'm').unwrap();
    assert!(tree.label(NodeId::ROOT, miss).eq(*b"miss"));
    assert_eq!((tree.depth(miss), tree.children(miss).count()), (4, 2));
    assert_eq!(tree.suffix_link(miss), Ok(tree.locus("iss").map(|locus| locus.node)));
    assert_eq!(tree.traverse(miss).filter(|visit| matches!(visit, Visit::Leaf(_))).count(), 2);

    let mut cursor = tree.cursor();
    assert_eq!(b"sour!".map(|byte| cursor.extend(byte)), [true, true, true, true, false]);
    assert_eq!(cursor.drop_first(), Ok(true));
    assert_eq!(Some(cursor.locus()), tree.locus("our"));
}

#[test]
fn every_way_to_build_gives_the_same_answers() {
    assert_holds_rivers(&SuffixTree::from_documents(RIVERS).unwrap());
    for builder in [Builder::new().algorithm(Algorithm::Plain), Builder::new().threads(2)] {
        let first = builder.build(text_of(&RIVERS[..1])).unwrap();
        assert_holds_rivers(&builder.append(first, &text_of(&RIVERS[1..])).unwrap());
    }
    let mut online: OnlineTree = SuffixTree::new(RIVERS[0]).unwrap().into_online().unwrap();
    online.push("miss").unwrap();
    assert_eq!(online.count("iss"), 3);
    online.push("ouri").unwrap();
    online.end_document().unwrap();
    assert_holds_rivers(&online);
    assert_holds_rivers(&online.finish().unwrap());
}

#[test]
fn the_packed_tree_answers_batches_and_names_nodes_as_the_paper_does() {
    let tree = SuffixTree::new("ababc").unwrap();
    assert!(tree.count_many(["ab", "x", "c"]).eq([2, 0, 1]));
    assert!(tree.locate_many(["b"]).map(sorted).eq([[at(0, 1), at(0, 3)]]));
    assert!(tree.matching_statistics("babx").unwrap().map(|locus| locus.depth).eq([3, 2, 1, 0]));
    assert!(tree.head_lengths().eq([0, 0, 2, 1, 0, 0]));
    assert_eq!((tree.step_count(), tree.internal_node_count(), tree.alphabet_len()), (6, 3, 3));
    let nodes = [tree.locus("ab").unwrap().node, tree.leaf(at(0, 1)).unwrap()];
    assert_eq!(nodes.map(|node| tree.number(node)), [2, 7]);
    let usage = tree.memory_usage();
    assert_eq!(usage.parts().map(|(_, bytes)| bytes).sum::<usize>(), usage.total());
}

#[test]
fn options_add_and_drop_tables_and_a_budget_refuses() {
    let build = |builder: Builder| builder.build(text_of(&RIVERS));
    let tree = build(Builder::new().leaf_counts(true).ancestors(true)).unwrap();
    assert!(tree.has_leaf_counts() && tree.has_ancestors());
    let [one, other] = [at(0, 0), at(1, 0)].map(|place| tree.leaf(place).unwrap());
    let miss = tree.lowest_common_ancestor(one, other).unwrap();
    assert_eq!((tree.depth(miss), tree.parent(one)), (4, Ok(Some(miss))));

    let bare = build(Builder::new().suffix_links(false)).unwrap();
    assert_eq!(bare.matching_statistics("a").err(), Some(Error::NoSuffixLinks));
    assert_eq!(bare.parent(NodeId::ROOT), Err(Error::NoAncestors));
    let refused = build(Builder::new().max_memory(1));
    assert!(matches!(refused, Err(Error::OverBudget { needed: 2.., budget: 1, .. })));
}

#[test]
fn analyses() {
    let tree = SuffixTree::from_documents(RIVERS).unwrap();
    let ids = |documents: analysis::Documents<'_, _>| sorted(documents.map(DocumentId::index));
    assert_eq!(ids(analysis::documents_containing(&tree, "iss")), [0, 1]);
    assert_eq!(ids(analysis::documents_starting_with(&tree, "misso")), [1]);
    assert_eq!(ids(analysis::documents_ending_with(&tree, "pi")), [0]);
    assert!(analysis::common(&tree, 2).longest()[0].symbols(&tree).eq(*b"miss"));
    let repeats = analysis::repeats(&tree).min_len(3).min_count(3).longest_first(5);
    assert!(repeats.map(|repeat| (repeat.count, repeat.first)).eq([(3, at(0, 1))]));
    let best = analysis::completions(&tree, "ss", 1).commonest(1);
    assert_eq!((best[0].count, best[0].symbols.last()), (2, Some(&b'i')));
    let near = analysis::locate_with_mismatches(&tree, "soar", 1);
    assert!(near.map(|hit| (hit.occurrence, hit.mismatches)).eq([(at(1, 3), 1)]));
    let matches = analysis::matches(&tree, "a tour", 3, Uniqueness::InBoth).unwrap();
    assert!(matches.map(|hit| (hit.occurrence, hit.query_offset, hit.len)).eq([(at(1, 4), 3, 3)]));
    assert_eq!(analysis::reverse_complement("GATTC"), b"GAATC");

    let tree = SuffixTree::new("banana").unwrap();
    assert_eq!(analysis::distinct_substrings(&tree), 15);
    assert_eq!(analysis::unique_substrings(&tree).shortest()[0].occurrence, at(0, 0));
    let suffixes = analysis::suffix_array(&tree).map(|suffix| (suffix.start.offset, suffix.lcp));
    assert!(suffixes.eq([(5, 0), (3, 1), (1, 3), (0, 0), (4, 0), (2, 2)]));
    assert!(analysis::lz77(&tree).map(|phrase| phrase.len).eq([1, 1, 1, 3]));
}

#[test]
fn editing() {
    let mut tree = EditableTree::new("misled").unwrap();
    tree.replace(3..6, "sissippi").unwrap();
    let second = tree.insert_document("mi").unwrap();
    tree.replace_in(second, 2..2, "ssouri").unwrap();
    assert_holds_rivers(&tree);
    assert_holds_rivers(&tree.to_packed().unwrap());
    assert!(matches!(tree.replace(0..99, ""), Err(EditError::OutOfBounds { len: 11, .. })));
    tree.remove_document(second).unwrap();
    assert_eq!((tree.count("iss"), tree.document_ids().len()), (2, 1));
}

#[test]
fn automata() {
    let mut automaton = SuffixAutomaton::new("ab").unwrap();
    automaton.push("b").unwrap();
    assert_eq!((automaton.state_count(), automaton.transition_count()), (5, 5));
    assert!(automaton.accepts("bb") && automaton.contains("ab") && !automaton.accepts("ab"));
    let minimal = MinimalTree::from_packed(&SuffixTree::from_documents(RIVERS).unwrap()).unwrap();
    assert_eq!((minimal.count("iss"), minimal.contains("pim")), (3, false));
}

/// Implemented outside the crate, so the trait can take no new required method.
#[derive(Clone, Debug)]
pub struct Suffixes(&'static [u8]);

impl QuasiSuffixes for Suffixes {
    fn string_count(&self) -> usize {
        self.0.len()
    }

    fn symbol(&self, string: usize, offset: usize) -> Option<u64> {
        self.0.get(string + offset).map(|&byte| byte.into())
    }
}

#[test]
fn quasi_suffix_trees() {
    let trie = QuasiTrie::new(Suffixes(b"banana$")).unwrap();
    assert_eq!(sorted(trie.locate(b"ana".map(u64::from))), [1, 3]);

    let [x, y, plus] = [Token::Parameter(0), Token::Parameter(1), Token::Fixed(0)];
    let tree = ParameterizedTree::new([x, plus, y, plus, y]).unwrap();
    assert!(tree.locate([x, plus, x]).eq([at(0, 2)]));

    let tree = GridTree::new(Grid::from_rows(["ab", "ba"]).unwrap()).unwrap();
    assert!(tree.locate(&Grid::new(1, *b"ba").unwrap()).eq([Position::new(0, 1)]));
    assert!(matches!(Grid::<u8>::from_rows(["ab", "a"]), Err(QuasiError::RaggedRow { .. })));

    let mut map: PerfectMap<char> = [(1, 'a')].into_iter().collect();
    assert_eq!((map.insert(1, 'b'), map.remove(1), map.get(1)), (Some('a'), Some('b'), None));

    let mut finder = CloneFinder::new();
    finder.insert_document(Language::Python, "x = f(a, b)\ny = g(c, d)\n").unwrap();
    let clone = finder.find(8).unwrap().next().unwrap();
    assert_eq!((clone.len, clone.occurrences[1].first_line), (8, 2));
}
