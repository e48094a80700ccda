//! Keyword arguments as the library's options.

use std::fmt::Display;
use std::str::FromStr;

use mccreight::index::{ByteSize, IndexBuilder};
use mccreight::input::{Schema, Walk};
use pyo3::exceptions::{PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;
use pyo3::types::{PyDict, PyString};

/// More would gain nothing, and could leave the interpreter unable to start one of its own.
const MAX_THREADS: usize = 256;

#[derive(Clone, Default)]
pub struct Options {
    pub schema: Schema,
    pub walk: Walk,
    /// All but the two above.
    rest: IndexBuilder,
}

impl Options {
    /// An option that is `None` keeps its default.
    pub fn of(keywords: Option<&Bound<'_, PyDict>>) -> PyResult<Self> {
        let mut given = keywords.into_iter().flatten().filter(|(_, value)| !value.is_none());
        given.try_fold(Self::default(), |options, (key, value)| {
            options.with(key.extract()?, &value).map_err(|error| {
                PyErr::from_type(
                    error.get_type(key.py()),
                    format!("{key}: {}", error.value(key.py())),
                )
            })
        })
    }

    pub fn builder(&self) -> IndexBuilder {
        self.rest.clone().schema(self.schema.clone()).walk(self.walk.clone())
    }

    fn with(mut self, key: &str, value: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (schema, walk, is_str) =
            (&mut self.schema, &mut self.walk, value.is_instance_of::<PyString>());
        let number = || value.extract().map(|Number(number)| number);
        let rest = self.rest.clone();
        match key {
            "format" if value.eq("auto")? => {}
            "format" => schema.format = Some(parse(value)?),
            "encoding" => schema.encoding = Some(parse(value)?),
            "words" => schema.words = value.extract()?,
            "field" => schema.field = value.extract()?,
            "id_field" => schema.id_field = value.extract()?,
            "separator" => schema.separator = Some(crate::inputs::id(value)?),
            "exclude" if is_str => walk.exclude = vec![value.extract()?],
            "exclude" => walk.exclude = value.extract()?,
            "gitignore" => walk.gitignore = value.extract()?,
            "skip_unreadable" => walk.skip_unreadable = value.extract()?,
            "ignore_case" => self.rest = rest.ignore_case(value.extract()?),
            "ignore_punctuation" => self.rest = rest.ignore_punctuation(value.extract()?),
            "stride" => self.rest = rest.stride(number()?),
            "compact" => self.rest = rest.compact(value.extract()?),
            "leaf_counts" => self.rest = rest.leaf_counts(value.extract()?),
            "suffix_links" => self.rest = rest.suffix_links(value.extract()?),
            "threads" => self.rest = rest.threads(number()?.min(MAX_THREADS)),
            "max_memory" if is_str => self.rest = rest.max_memory(parse::<ByteSize>(value)?.0),
            "max_memory" => self.rest = rest.max_memory(number()? as u64),
            "shards" => self.rest = rest.shards(value.extract()?),
            "shard_len" => self.rest = rest.shard_len(number()?),
            "replace" => self.rest = rest.replace(value.extract()?),
            "mmap" if value.extract()? => {
                // SAFETY: whoever asks for a map is told by `open` that the files must stay as they
                // are. Unasked, only shards are mapped, which none but the library writes.
                #[expect(unsafe_code)]
                let mapping = unsafe { rest.map_files() };
                self.rest = mapping;
            }
            "mmap" => {}
            _ => return Err(PyTypeError::new_err("there is no such option")),
        }
        Ok(self)
    }
}

fn parse<T: FromStr<Err: Display>>(value: &Bound<'_, PyAny>) -> PyResult<T> {
    let text: PyBackedStr = value.extract()?;
    text.parse().map_err(|error: T::Err| PyValueError::new_err(error.to_string()))
}

/// A count or an offset. One that is negative is a `ValueError`, and a vast one means no limit.
#[derive(Clone, Copy)]
pub struct Number(pub usize);

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        match object.extract::<usize>() {
            Err(error) if !error.is_instance_of::<PyOverflowError>(object.py()) => Err(error),
            Err(_) if object.lt(0)? => {
                Err(PyValueError::new_err(format!("expected 0 or more, not {}", *object)))
            }
            number => Ok(Self(number.unwrap_or(usize::MAX).min(usize::MAX / 4))),
        }
    }
}
