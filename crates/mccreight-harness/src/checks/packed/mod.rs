//! The packed tree, built in every way, against the oracle and brute force.

#[cfg(test)]
mod sizes;
#[cfg(test)]
mod tests;

use mccreight::{Algorithm, Builder, Error, Navigate, SuffixTree, Symbol, Text};

use super::{answers::Answers, decode::Decoder, sample, shape::Shape};

/// All that is known of the packed tree of some documents. One can check many trees.
#[derive(Clone, Debug)]
pub struct Expected<S> {
    answers: Answers<S>,
    shape: Shape<S>,
    alphabet_len: usize,
}

impl<S: Symbol + From<u8>> Expected<S> {
    /// Works out the tree of `documents` without the library.
    pub fn new(documents: &[Vec<S>]) -> Self {
        let alphabet: std::collections::BTreeSet<_> = documents.iter().flatten().collect();
        let (answers, shape) = (Answers::new(documents), Shape::new(documents));
        Self { answers, shape, alphabet_len: alphabet.len() }
    }

    /// Checks the whole tree: shape, links, step numbers and answers.
    pub fn check(&self, tree: &SuffixTree<S>) {
        sample::parts([
            &|| self.check_steps(tree),
            &|| self.answers.check(tree),
            &|| self.check_batches(tree),
            &|| self.check_matching_statistics(tree),
        ]);
    }

    fn check_batches(&self, tree: &SuffixTree<S>) {
        let searches = self.answers.searches();
        let patterns = searches.clone().map(|(pattern, _)| pattern);
        let (mut counts, mut places) =
            (tree.count_many(patterns.clone()), tree.locate_many(patterns));
        for (pattern, occurrences) in searches {
            assert_eq!(counts.next(), Some(occurrences.len()), "count_many of {pattern:?}");
            let mut found: Vec<_> = places.next().expect("too few results").collect();
            found.sort_unstable();
            assert_eq!(found, occurrences, "locate_many of {pattern:?}");
        }
        assert!(counts.next().is_none() && places.next().is_none(), "too many results");
    }

    fn check_matching_statistics(&self, tree: &SuffixTree<S>) {
        let (query, lens) = self.answers.matching_statistics();
        let matched = |(start, len): (usize, &usize)| tree.longest_prefix(&query[start..][..*len]);
        let expected = tree.has_suffix_links().then(|| lens.iter().enumerate().map(matched));
        assert_eq!(
            tree.matching_statistics(query).map(Vec::from_iter),
            expected.map(Vec::from_iter).ok_or(Error::NoSuffixLinks),
            "matching statistics of {query:?}"
        );
    }

    fn check_steps(&self, tree: &SuffixTree<S>) {
        let oracle = self.shape.oracle();
        let steps = oracle.head_lengths().len();
        assert_eq!(tree.step_count(), steps, "steps");
        assert_eq!(tree.alphabet_len(), self.alphabet_len, "alphabet_len");
        assert_eq!(tree.head_lengths().collect::<Vec<_>>(), oracle.head_lengths(), "head_lengths");
        assert_eq!(tree.internal_node_count(), oracle.segment_count() - steps, "internal_nodes");
        for (segment, node) in oracle.segments().zip(self.shape.check(tree)) {
            let number = oracle.step(segment) + if node.is_leaf() { steps } else { 0 };
            assert_eq!(tree.number(node), number, "number of {node:?}");
        }
    }
}

/// One of the ways to build a tree.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    algorithm: Algorithm,
    /// Shrinks batches and tables, so that small inputs reach growth and overflow.
    stress: Option<u64>,
    threads: usize,
    suffix_links: bool,
    side_tables: bool,
    compact: bool,
    /// How many documents to build from; the rest are appended to the finished tree.
    append_after: Option<usize>,
}

impl Recipe {
    /// The batched builder, as users get it.
    pub const BATCHED: Self = Self {
        algorithm: Algorithm::Batched,
        stress: None,
        threads: 1,
        suffix_links: true,
        side_tables: false,
        compact: false,
        append_after: None,
    };

    /// Reads a recipe from three bytes.
    pub fn decode(decoder: &mut Decoder<'_>) -> Self {
        let (flags, seed, split) = (decoder.byte(), decoder.byte(), decoder.byte());
        let append_after = (split >= 192).then_some(usize::from(split % 4));
        Self {
            algorithm: if flags & 3 == 3 { Algorithm::Plain } else { Algorithm::Batched },
            stress: (seed < 224).then_some(seed.into()),
            threads: if flags & 12 == 12 { 2 } else { 1 },
            // Appending follows suffix links.
            suffix_links: flags & 48 != 48 || append_after.is_some(),
            side_tables: flags & 64 == 64,
            compact: flags & 128 == 128,
            append_after,
        }
    }

    /// Builds the tree of `documents`.
    pub fn build<S: Symbol>(&self, documents: &[Vec<S>]) -> SuffixTree<S> {
        let mut builder = Builder::new()
            .algorithm(self.algorithm)
            .threads(self.threads)
            .suffix_links(self.suffix_links)
            .leaf_counts(self.side_tables)
            .ancestors(self.side_tables)
            .compact(self.compact);
        if let Some(seed) = self.stress {
            builder = builder.stress(seed);
        }
        let Some(count) = self.append_after else { return builder.build(text(documents)).unwrap() };
        let (first, rest) = documents.split_at(count.min(documents.len()));
        let tree = builder.build(text(first)).unwrap();
        builder.append(tree, &text(rest)).unwrap()
    }
}

/// Pushes each document in two pieces.
fn text<S: Symbol>(documents: &[Vec<S>]) -> Text<S> {
    let mut text = Text::new();
    for document in documents {
        let (front, back) = document.split_at(document.len() / 3);
        text.push(front).unwrap();
        text.push(back).unwrap();
        text.end_document().unwrap();
    }
    text
}

/// Checks the tree that each recipe makes of `documents`.
pub fn check<S: Symbol + From<u8>>(documents: &[Vec<S>], recipes: &[Recipe]) {
    let expected = std::cell::LazyCell::new(|| Expected::new(documents));
    for recipe in recipes {
        let _context = OnPanic(format_args!("built by {recipe:?} from {documents:?}"));
        let tree = recipe.build(documents);
        assert_eq!(
            (tree.has_suffix_links(), tree.is_compact()),
            (recipe.suffix_links, recipe.compact)
        );
        assert_eq!(tree.suffix_link(mccreight::NodeId::ROOT).is_ok(), recipe.suffix_links);
        sample::parts([&|| expected.check(&tree), &|| super::side_tables::check(&tree), &|| {
            tree.verify().unwrap()
        }]);
    }
}

/// Names the case if the library or a check panics while this is alive.
pub(super) struct OnPanic<'a>(pub std::fmt::Arguments<'a>);

impl Drop for OnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{:.2000}", self.0.to_string());
        }
    }
}

/// Spreads bytes over the whole range of a token type, its least and greatest values included.
pub(super) fn widen<S: TryFrom<u64>>(documents: &[Vec<u8>]) -> Vec<Vec<S>> {
    let mask = u64::MAX >> (64 - 8 * size_of::<S>());
    let token = |&byte: &u8| {
        let rank = u64::from(byte.wrapping_sub(b'a'));
        // 0, the greatest value, then scattered ones.
        let value = if rank < 2 { rank * mask } else { rank * 0x9E37_79B1 } & mask;
        S::try_from(value).ok().expect("the value is masked")
    };
    documents.iter().map(|document| document.iter().map(token).collect()).collect()
}

/// Decodes a recipe, a symbol type and documents, and checks their tree.
pub fn fuzz(data: &[u8]) {
    let mut decoder = Decoder::new(data, 1024);
    let recipes = [Recipe::decode(&mut decoder)];
    let (width, alphabet_len) = (decoder.below(4), decoder.alphabet_len());
    let documents = decoder.documents(alphabet_len);
    match width {
        2 => check(&widen::<u16>(&documents), &recipes),
        3 => check(&widen::<u32>(&documents), &recipes),
        _ => check(&documents, &recipes),
    }
}
