//! Python's objects as patterns, documents and paths.

use std::path::PathBuf;

use mccreight::index::{Phrase, Source};
use pyo3::buffer::{Element, PyUntypedBuffer};
use pyo3::exceptions::{PyMemoryError, PyOverflowError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pybacked::{PyBackedBytes, PyBackedStr};
use pyo3::types::{PyByteArray, PyBytes, PyInt, PyList, PyMapping, PyString, PyTuple};

use crate::outputs::poll;

/// A pattern or a document that can be read without the GIL.
pub enum Symbols {
    Str(PyBackedStr),
    Bytes(PyBackedBytes),
    Ids(Vec<u32>),
}

impl Symbols {
    pub fn phrase(&self) -> Phrase<'_> {
        match self {
            Self::Str(text) => Phrase::from(&**text),
            Self::Bytes(bytes) => Phrase::from(&**bytes),
            Self::Ids(ids) => ids.into(),
        }
    }

    pub fn is_str(&self) -> bool {
        matches!(self, Self::Str(_))
    }

    fn text(object: &Bound<'_, PyAny>) -> PyResult<Option<Self>> {
        Ok(if object.is_instance_of::<PyString>() {
            Some(Self::Str(object.extract()?))
        } else if object.is_instance_of::<PyBytes>() || object.is_instance_of::<PyByteArray>() {
            Some(Self::Bytes(object.extract()?))
        } else {
            None
        })
    }
}

impl FromPyObject<'_, '_> for Symbols {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        // The commonest pattern of ids, by a shorter way than iteration.
        if let Ok(list) = object.cast::<PyList>() {
            let mut ids = Vec::with_capacity(list.len());
            for item in list.iter() {
                poll(object.py(), ids.len())?;
                ids.push(id(&item)?);
            }
            return Ok(Self::Ids(ids));
        }
        if let Some(text) = Self::text(&object)? {
            return Ok(text);
        }
        if let Some((ids, None)) = array(&object)? {
            return Ok(Self::Ids(ids));
        }
        if object.try_iter().is_err() {
            return Err(wrong_type("str, bytes or a sequence of token ids", &object));
        }
        each(&object, |it| id(&it)).map(Self::Ids)
    }
}

/// Any number of patterns.
pub struct Patterns(pub Vec<Symbols>);

impl FromPyObject<'_, '_> for Patterns {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if Symbols::text(&object)?.is_some() {
            return Err(wrong_type("several patterns, such as a list of them", &object));
        }
        Ok(Self(match array(&object)? {
            Some((ids, Some(width))) => {
                ids.chunks(width).map(|row| Symbols::Ids(row.into())).collect()
            }
            _ => each(&object, |it| it.extract())?,
        }))
    }
}

/// A path, in which `-` names a file as anywhere else in Python.
pub struct FilePath(pub PathBuf);

impl FromPyObject<'_, '_> for FilePath {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let path: PathBuf = object.extract()?;
        Ok(Self(if path == *"-" { "./-".into() } else { path }))
    }
}

/// What is indexed or compared: all files, or all documents of one type.
pub enum Documents {
    Files(Vec<PathBuf>),
    /// There is a name for each, or none at all.
    Given(Vec<Symbols>, Vec<String>),
}

impl Documents {
    pub fn sources(&self) -> Vec<Source<'_>> {
        match self {
            Self::Files(paths) => paths.iter().map(Source::from).collect(),
            Self::Given(all, names) if names.is_empty() => {
                vec![Source::documents(all.iter().map(Symbols::phrase))]
            }
            Self::Given(all, names) => all
                .iter()
                .zip(names)
                .map(|(it, name)| Source::document(name, it.phrase()))
                .collect(),
        }
    }

    pub fn first(&self) -> Option<&Symbols> {
        if let Self::Given(all, _) = self { all.first() } else { None }
    }

    fn given(all: Vec<Symbols>, names: Vec<String>) -> PyResult<Self> {
        if !all.is_sorted_by(|a, b| std::mem::discriminant(a) == std::mem::discriminant(b)) {
            return Err(PyTypeError::new_err("documents must be all str, all bytes or all ids"));
        }
        Ok(Self::Given(all, names))
    }
}

impl FromPyObject<'_, '_> for Documents {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let one = |document| Ok(Self::Given(vec![document], Vec::new()));
        let is_path = |it: &Bound<'_, PyAny>| it.hasattr("__fspath__");
        if let Some(text) = Symbols::text(&object)? {
            return one(text);
        }
        if is_path(&object)? {
            return Ok(Self::Files(vec![object.extract::<FilePath>()?.0]));
        }
        if let Ok(named) = object.cast::<PyMapping>() {
            let names = each(named.keys()?.as_any(), |it| it.extract())?;
            return Self::given(each(named.values()?.as_any(), |it| it.extract())?, names);
        }
        match array(&object)? {
            Some((ids, None)) => return one(Symbols::Ids(ids)),
            Some((ids, Some(width))) => {
                let rows = ids.chunks(width).map(|row| Symbols::Ids(row.into()));
                return Ok(Self::Given(rows.collect(), Vec::new()));
            }
            None => {}
        }
        // An iterator can be read only once, and its first item says what it holds.
        let items = object.py().get_type::<PyList>().call1((object,))?;
        match items.get_item(0) {
            Ok(first) if is_path(&first)? => {
                each(&items, |it| Ok(it.extract::<FilePath>()?.0)).map(Self::Files)
            }
            Ok(first) if first.len().is_err() && first.hasattr("__index__")? => {
                one(items.extract()?)
            }
            _ => Self::given(each(&items, |it| it.extract())?, Vec::new()),
        }
    }
}

fn wrong_type(expected: &str, object: &Bound<'_, PyAny>) -> PyErr {
    let found = object.get_type().name().map_or_else(|_| "that".into(), |name| name.to_string());
    PyTypeError::new_err(format!("expected {expected}, not {found}"))
}

fn not_an_id(value: impl std::fmt::Display) -> PyErr {
    PyValueError::new_err(format!("a token id is from 0 to {}, not {value}", u32::MAX))
}

pub fn id(object: &Bound<'_, PyAny>) -> PyResult<u32> {
    object.extract().map_err(|error: PyErr| {
        if object.is_instance_of::<PyInt>() || error.is_instance_of::<PyOverflowError>(object.py())
        {
            not_an_id(object)
        } else {
            error
        }
    })
}

/// Converts the items of an iterable, which may be very many.
fn each<'py, T>(
    items: &Bound<'py, PyAny>,
    convert: impl Fn(Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Vec<T>> {
    let mut all = Vec::new();
    for item in items.try_iter()? {
        poll(items.py(), all.len())?;
        reserve(&mut all, 8)?;
        all.push(convert(item?)?);
    }
    Ok(all)
}

/// Where Rust would abort, Python raises.
fn reserve<T>(all: &mut Vec<T>, more: usize) -> PyResult<()> {
    all.try_reserve(more).map_err(|error| PyMemoryError::new_err(error.to_string()))
}

/// The ids of an array of native integers, and the width of its rows if it has two dimensions.
/// Anything else gives `None`, and is left to iteration.
fn array(object: &Bound<'_, PyAny>) -> PyResult<Option<(Vec<u32>, Option<usize>)>> {
    if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
        return Ok(None);
    }
    let Ok(buffer) = PyUntypedBuffer::get(object) else { return Ok(None) };
    let (width, code) = match (buffer.shape(), buffer.format().to_bytes()) {
        ([_], &[code]) => (None, code),
        (&[_, width], &[code]) if width > 0 => (Some(width), code),
        _ => return Ok(None),
    };
    let copy = match (code, buffer.item_size()) {
        (b'B', 1) => copy::<u8>,
        (b'H', 2) => copy::<u16>,
        (b'I' | b'L', 4) => copy::<u32>,
        (b'L' | b'Q', 8) => copy::<u64>,
        (b'h', 2) => copy::<i16>,
        (b'i' | b'l', 4) => copy::<i32>,
        (b'l' | b'q', 8) => copy::<i64>,
        _ => return Ok(None),
    };
    Ok(copy(object.py(), &buffer)?.map(|ids| (ids, width)))
}

/// Gives `None` unless the array is aligned.
fn copy<T>(py: Python<'_>, buffer: &PyUntypedBuffer) -> PyResult<Option<Vec<u32>>>
where
    T: Element + Default + TryInto<u32> + std::fmt::Display,
{
    let Ok(typed) = buffer.as_typed::<T>() else { return Ok(None) };
    let (mut values, mut ids, len) = (Vec::new(), Vec::new(), buffer.item_count());
    reserve(&mut values, len).and(reserve(&mut ids, len))?;
    values.resize(len, T::default());
    typed.copy_to_slice(py, &mut values)?;
    for value in values {
        poll(py, ids.len())?;
        ids.push(value.try_into().map_err(|_| not_an_id(value))?);
    }
    Ok(Some(ids))
}
