//! Making, opening and changing indexes.

use std::ffi::OsString;

use mccreight::index::{self, IndexBuilder, Source};
use mccreight::input::Format;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::exception;
use crate::index::Index;
use crate::inputs::{Documents, FilePath, Symbols};
use crate::options::{Number, Options};
use crate::watch::{self, Outcome};

#[pyclass(frozen, module = "mccreight._native")]
pub struct Builder {
    options: Options,
    warn: Option<Py<PyAny>>,
}

impl Builder {
    fn run<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(IndexBuilder) -> Outcome<T> + Send,
    ) -> PyResult<T> {
        let warn = self.warn.as_ref().map(|warn| warn.clone_ref(py));
        watch::run_aside(py, warn, |monitor| work(self.options.builder().monitor(monitor)))
    }
}

fn paths(files: &[FilePath]) -> impl Iterator<Item = &std::path::Path> {
    files.iter().map(|file| &*file.0)
}

fn not_a_step(error: serde_json::Error) -> PyErr {
    PyValueError::new_err(format!("a step of the build comes from another release: {error}"))
}

#[pymethods]
impl Builder {
    /// Notices go to `warn`, or else become warnings.
    #[new]
    #[pyo3(signature = (warn=None, /, **options))]
    fn new(warn: Option<Py<PyAny>>, options: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        Ok(Self { options: Options::of(options)?, warn })
    }

    fn build(&self, py: Python<'_>, documents: Documents) -> PyResult<Index> {
        let mut schema = self.options.schema.clone();
        if matches!(documents.first(), Some(Symbols::Bytes(_))) && !schema.words {
            schema.format.get_or_insert(Format::Bytes);
        }
        let index = self.run(py, |it| it.schema(schema).build(documents.sources()))?;
        Ok(Index::new(index, documents.first().is_some_and(Symbols::is_str)))
    }

    fn open(&self, py: Python<'_>, path: FilePath, in_characters: bool) -> PyResult<Index> {
        Ok(Index::new(self.run(py, |it| it.open(path.0))?, in_characters))
    }

    /// The opposite of `Index.to_bytes`.
    fn read(&self, py: Python<'_>, bytes: &[u8], in_characters: bool) -> PyResult<Index> {
        let index = self.run(py, |it| it.load([Source::reader("the pickle", bytes)]))?;
        Ok(Index::new(index, in_characters))
    }

    fn append(&self, py: Python<'_>, index: &Index, documents: Documents) -> PyResult<Index> {
        let is_first_str =
            index.plain().document_count() == 0 && documents.first().is_some_and(Symbols::is_str);
        let more = self.run(py, |it| it.append(index.plain(), documents.sources()))?;
        Ok(if is_first_str { Index::new(more, true) } else { index.like(more) })
    }

    fn without(&self, py: Python<'_>, index: &Index, names: Vec<OsString>) -> PyResult<Index> {
        let names = names.iter().map(|name| name.as_encoded_bytes());
        Ok(index.like(self.run(py, |it| it.build([index.plain().without(names)?]))?))
    }

    fn write(&self, py: Python<'_>, files: Vec<FilePath>, output: FilePath) -> PyResult<()> {
        self.run(py, |it| it.write(paths(&files), output.0))
    }

    fn add(&self, py: Python<'_>, path: FilePath, files: Vec<FilePath>) -> PyResult<()> {
        self.run(py, |it| it.add(path.0, paths(&files)))
    }

    fn remove(&self, py: Python<'_>, path: FilePath, names: Vec<OsString>) -> PyResult<()> {
        self.run(py, |it| it.remove(path.0, names.iter().map(|name| name.as_encoded_bytes())))
    }

    /// Returns the symbols read, the symbols and the ranges removed, and the documents dropped.
    fn dedup(
        &self,
        py: Python<'_>,
        files: Vec<FilePath>,
        output: FilePath,
        min_length: Number,
        drop_empty: bool,
        index: Option<FilePath>,
    ) -> PyResult<(usize, usize, usize, usize)> {
        self.run(py, |builder| {
            let rewrite = builder.rewrite(paths(&files), output.0)?;
            let index = index.map_or_else(|| rewrite.index(), |path| builder.open(path.0))?;
            let (mut removed, mut ranges) = (0, 0);
            let cuts = index.duplicates(min_length.0)?.inspect(|cut| {
                removed += cut.as_ref().map_or(0, |cut| cut.length);
                ranges += 1;
            });
            let dropped = rewrite.write(&index, cuts, drop_empty)?;
            Ok((index.len(), removed, ranges, dropped))
        })
    }

    /// The files that `files` stand for, and the warnings about them.
    fn list(&self, py: Python<'_>, files: Vec<FilePath>) -> PyResult<(Vec<OsString>, Vec<String>)> {
        let listed = py.detach(|| self.options.walk.files(paths(&files)));
        let (files, warnings) = listed.map_err(|error| exception(error.into()))?;
        let warnings = warnings.iter().map(ToString::to_string).collect();
        Ok((files.into_iter().map(Into::into).collect(), warnings))
    }

    /// Plans and built shards travel as JSON.
    fn plan(
        &self,
        py: Python<'_>,
        files: Vec<FilePath>,
        folder: FilePath,
    ) -> PyResult<Vec<String>> {
        let plans = self.run(py, |it| it.plan(paths(&files), folder.0))?;
        plans.iter().map(|plan| serde_json::to_string(plan).map_err(not_a_step)).collect()
    }

    fn build_shard(&self, py: Python<'_>, folder: FilePath, plan: &str) -> PyResult<String> {
        let plan = serde_json::from_str(plan).map_err(not_a_step)?;
        serde_json::to_string(&self.run(py, |it| it.build_shard(folder.0, &plan))?)
            .map_err(not_a_step)
    }

    fn commit(&self, py: Python<'_>, folder: FilePath, shards: Vec<String>) -> PyResult<()> {
        let shards = shards.iter().map(|shard| serde_json::from_str(shard).map_err(not_a_step));
        let shards: Vec<index::BuiltShard> = shards.collect::<PyResult<_>>()?;
        self.run(py, |it| it.commit(folder.0, shards))
    }
}
