//! The questions that an index answers. A result with several fields is a tuple.

use mccreight::index::{self, IndexError, Matching, Overlap, Phrase, RepeatSearch, Search, Strand};
use mccreight::{DocumentId, analysis::Uniqueness, input::Format};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};

use crate::inputs::{Documents, FilePath, Patterns, Symbols};
use crate::options::{Number, Options};
use crate::outputs::{self, array, list};
use crate::watch::{self, Outcome};

type Object<'py> = PyResult<Bound<'py, PyAny>>;
type List<'py> = PyResult<Bound<'py, PyList>>;

/// Mismatches, both strands, ambiguity codes.
#[derive(FromPyObject)]
struct Tolerance(Number, bool, bool);

impl From<Tolerance> for Search {
    fn from(Tolerance(mismatches, both_strands, iupac): Tolerance) -> Self {
        Self::new().mismatches(mismatches.0).both_strands(both_strands).iupac(iupac)
    }
}

#[pyclass(frozen, module = "mccreight._native")]
pub struct Index {
    /// It counts symbols, whatever `in_characters` says.
    inner: index::Index,
    in_characters: bool,
}

impl Index {
    pub fn new(index: index::Index, in_characters: bool) -> Self {
        Self { inner: index.monitored(index::Monitor::new()), in_characters }
    }

    /// Another index that counts as this one does.
    pub fn like(&self, index: index::Index) -> Self {
        Self::new(index, self.in_characters)
    }

    pub fn plain(&self) -> index::Index {
        self.inner.clone()
    }

    fn view(&self, in_characters: bool, monitor: index::Monitor) -> index::Index {
        let index = self.plain().monitored(monitor);
        if in_characters { index.in_characters() } else { index }
    }

    fn ask<T: Send>(
        &self,
        py: Python<'_>,
        query: impl FnOnce(&index::Index) -> Outcome<T> + Send,
    ) -> PyResult<T> {
        watch::run(py, |monitor| query(&self.view(self.in_characters, monitor)))
    }

    /// What is said of a context is said in its own units.
    fn ask_about<T: Send>(
        &self,
        py: Python<'_>,
        context: &Symbols,
        query: impl FnOnce(&index::Index, Phrase<'_>) -> Outcome<T> + Send,
    ) -> PyResult<T> {
        watch::run(py, |monitor| query(&self.view(context.is_str(), monitor), context.phrase()))
    }

    fn document(&self, Number(number): Number) -> PyResult<DocumentId> {
        if number >= self.inner.document_count() {
            return Err(PyIndexError::new_err(format!("the index has no document {number}")));
        }
        Ok(DocumentId::new(number))
    }

    fn phrase<'py>(&self, py: Python<'py>, phrase: &Phrase<'_>) -> Object<'py> {
        outputs::phrase(py, phrase, self.inner.format() != Format::Bytes)
    }
}

fn sign(strand: Strand) -> char {
    if strand == Strand::Forward { '+' } else { '-' }
}

fn overlap_rows(py: Python<'_>, overlaps: Vec<Overlap>) -> List<'_> {
    let rows = overlaps.into_iter().map(|it| {
        let passages = it.passages.iter().map(|it| {
            (it.offset, it.length, it.source_document.index(), it.source_offset, it.source_length)
        });
        let other = it.other.map(DocumentId::index);
        (it.document.index(), other, it.length, it.covered, Vec::from_iter(passages))
    });
    list(py, rows)
}

#[pymethods]
impl Index {
    fn in_characters(&self) -> bool {
        self.in_characters
    }

    /// The symbols, the documents and the shards.
    fn size(&self) -> (usize, usize, usize) {
        (self.inner.len(), self.inner.document_count(), self.inner.shard_count())
    }

    fn share(&self, worker: usize, workers: usize) -> Self {
        self.like(self.plain().share(worker, workers))
    }

    fn count(&self, py: Python<'_>, pattern: Symbols) -> PyResult<usize> {
        self.ask(py, |index| index.count(pattern.phrase()))
    }

    fn count_many<'py>(&self, py: Python<'py>, patterns: Patterns, how: Tolerance) -> Object<'py> {
        let phrases = patterns.0.iter().map(Symbols::phrase);
        array(py, &self.ask(py, |index| index.count_with(how.into(), phrases))?)
    }

    /// For each pattern its hits: document and offset, and if `in_full` their other fields.
    fn find_many<'py>(
        &self,
        py: Python<'py>,
        patterns: Patterns,
        how: Tolerance,
        limit: Option<Number>,
        in_full: bool,
    ) -> PyResult<Vec<Bound<'py, PyList>>> {
        let (search, mut found) =
            (Search::from(how).limit(limit.map(|it| it.0)), vec![Vec::new(); patterns.0.len()]);
        self.ask(py, |index| {
            index.find_with(search, patterns.0.iter().map(Symbols::phrase), |pattern, hit| {
                found[pattern].push(hit);
                Ok::<_, IndexError>(())
            })
        })?;
        let rows = |hits: Vec<index::Hit>| {
            py.check_signals()?;
            if !in_full {
                return list(py, hits.iter().map(|it| (it.document.index(), it.offset)));
            }
            let row = |it: &index::Hit| {
                (it.document.index(), it.offset, it.length, sign(it.strand), it.mismatches)
            };
            list(py, hits.iter().map(row))
        };
        found.into_iter().map(rows).collect()
    }

    fn next_counts<'py>(&self, py: Python<'py>, context: Symbols) -> PyResult<Bound<'py, PyDict>> {
        let (counts, dict) =
            (self.ask_about(py, &context, |index, it| index.next_counts(it))?, PyDict::new(py));
        let as_str = !matches!(context, Symbols::Bytes(_));
        for (symbol, count) in counts.iter() {
            match symbol {
                Phrase::Tokens(ids) => dict.set_item(ids[0], count)?,
                text => dict.set_item(outputs::phrase(py, &text, as_str)?, count)?,
            }
        }
        Ok(dict)
    }

    fn longest_suffix(&self, py: Python<'_>, context: Symbols) -> PyResult<usize> {
        self.ask_about(py, &context, |index, it| index.longest_suffix(it))
    }

    fn longest_suffixes<'py>(&self, py: Python<'py>, text: Symbols) -> Object<'py> {
        array(py, &self.ask_about(py, &text, |index, it| index.longest_suffixes(it))?)
    }

    /// Repeats, or with `min_documents` common passages.
    fn repeats<'py>(
        &self,
        py: Python<'py>,
        min_length: Number,
        min_count: Number,
        min_documents: Option<Number>,
        limit: Option<Number>,
        acgt_only: bool,
    ) -> List<'py> {
        let search = min_documents.map_or_else(RepeatSearch::new, |it| RepeatSearch::common(it.0));
        let search = (search.min_len(min_length.0).min_count(min_count.0).acgt_only(acgt_only))
            .limit(limit.map_or(usize::MAX, |it| it.0));
        let row = |it: index::Repeat<'_>| {
            (it.first.document.index(), it.first.offset, it.length, it.count)
        };
        let rows: Vec<_> =
            self.ask(py, |index| index.repeats(search)?.map(|it| it.map(row)).collect())?;
        list(py, rows)
    }

    fn matches<'py>(
        &self,
        py: Python<'py>,
        queries: Documents,
        min_length: Number,
        unique: Option<&str>,
        how: (bool, bool, Number),
    ) -> List<'py> {
        let (both_strands, acgt_only, threads) = how;
        let uniqueness = match unique {
            None => Uniqueness::Any,
            Some("index") => Uniqueness::InText,
            Some("both") => Uniqueness::InBoth,
            Some(_) => return Err(PyValueError::new_err("unique is None, 'index' or 'both'")),
        };
        let strands = &[Strand::Forward, Strand::Reverse][..1 + usize::from(both_strands)];
        let matching = (Matching::new(min_length.0).uniqueness(uniqueness).strands(strands))
            .acgt_only(acgt_only)
            .threads(threads.0);
        let found = watch::run_aside(py, None, |monitor| {
            let index = self.view(self.in_characters, monitor.clone());
            if let Documents::Given(all, _) = &queries {
                return index.matches(matching, all.iter().map(Symbols::phrase));
            }
            let read =
                index::IndexBuilder::new().monitor(monitor).queries(&index, queries.sources())?;
            let texts =
                (0..read.document_count()).map(|it| read.text(DocumentId::new(it), 0..usize::MAX));
            index.matches(matching, texts.collect::<Outcome<Vec<_>>>()?)
        })?;
        let row = |it: &index::MaximalMatch| {
            (it.query, sign(it.strand), it.query_offset, it.document.index(), it.offset, it.length)
        };
        list(py, found.iter().map(row))
    }

    fn duplicates<'py>(&self, py: Python<'py>, min_length: Number) -> List<'py> {
        let cuts: Vec<_> = self.ask(py, |index| index.duplicates(min_length.0)?.collect())?;
        list(py, cuts.iter().map(|it| (it.document.index(), it.offset, it.length)))
    }

    fn overlap<'py>(
        &self,
        py: Python<'py>,
        queries: Documents,
        min_length: Number,
        html: Option<FilePath>,
        options: &Bound<'py, PyDict>,
    ) -> List<'py> {
        let builder = Options::of(Some(options))?.builder();
        let overlaps = watch::run(py, |monitor| {
            let index = self.view(self.in_characters, monitor.clone());
            let queries = builder.monitor(monitor).queries(&index, queries.sources())?;
            let overlaps = index.overlap(&queries, min_length.0)?;
            html.map(|path| index.save_overlap_page(&queries, &overlaps, path.0)).transpose()?;
            Ok(overlaps)
        })?;
        overlap_rows(py, overlaps)
    }

    fn overlap_pairs<'py>(
        &self,
        py: Python<'py>,
        min_length: Number,
        limit: Option<Number>,
        html: Option<FilePath>,
    ) -> List<'py> {
        let overlaps = self.ask(py, |index| {
            let overlaps =
                index.overlap_pairs(min_length.0, limit.map_or(usize::MAX, |it| it.0))?;
            html.map(|path| index.save_overlap_page(index, &overlaps, path.0)).transpose()?;
            Ok(overlaps)
        })?;
        overlap_rows(py, overlaps)
    }

    fn name<'py>(&self, py: Python<'py>, document: Number) -> PyResult<Bound<'py, PyString>> {
        let document = self.document(document)?;
        outputs::string(py, &self.ask(py, |index| index.name(document))?)
    }

    fn document_length(&self, py: Python<'_>, document: Number) -> PyResult<usize> {
        let document = self.document(document)?;
        self.ask(py, |index| index.document_len(document))
    }

    fn text<'py>(
        &self,
        py: Python<'py>,
        document: Number,
        start: Number,
        end: Option<Number>,
    ) -> Object<'py> {
        let (document, end) = (self.document(document)?, end.map_or(usize::MAX, |it| it.0));
        self.phrase(py, &self.ask(py, |index| index.text(document, start.0..end.max(start.0)))?)
    }

    /// As JSON.
    fn stats(&self, py: Python<'_>) -> PyResult<String> {
        serde_json::to_string(&self.ask(py, index::Index::stats)?)
            .map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        self.ask(py, index::Index::verify)
    }

    fn save(&self, py: Python<'_>, path: FilePath) -> PyResult<()> {
        watch::run_aside(py, None, |monitor| self.view(false, monitor).save(path.0))
    }

    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut bytes = Vec::new();
        self.ask(py, |index| index.write_to(&mut bytes))?;
        Ok(PyBytes::new(py, &bytes))
    }
}
