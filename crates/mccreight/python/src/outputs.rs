//! Results as Python's objects.

use mccreight::index::Phrase;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PyBytes, PyList, PyString};
use pyo3::{IntoPyObjectExt, sync::PyOnceLock};

/// Lets Ctrl-C end a long loop that holds the GIL.
#[inline]
pub fn poll(py: Python<'_>, turn: usize) -> PyResult<()> {
    if (turn + 1).is_multiple_of(1 << 14) { py.check_signals() } else { Ok(()) }
}

pub fn list<'py>(
    py: Python<'py>,
    items: impl IntoIterator<Item: IntoPyObject<'py>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (turn, item) in items.into_iter().enumerate() {
        poll(py, turn)?;
        list.append(item)?;
    }
    Ok(list)
}

/// A NumPy array of `int64`, in which a difference of counts does not wrap around.
pub fn array<'py>(py: Python<'py>, numbers: &[usize]) -> PyResult<Bound<'py, PyAny>> {
    static FROM_BUFFER: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
    let bytes = PyByteArray::new_with(py, 8 * numbers.len(), |bytes| {
        for (bytes, &number) in bytes.as_chunks_mut().0.iter_mut().zip(numbers) {
            *bytes = (number as i64).to_ne_bytes();
        }
        Ok(())
    })?;
    FROM_BUFFER.import(py, "numpy", "frombuffer")?.call1((bytes, "int64"))
}

/// Bytes that are not UTF-8 become lone surrogates, as in Python's file names.
pub fn string<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    match str::from_utf8(bytes) {
        Ok(text) => Ok(PyString::new(py, text)),
        Err(_) => PyString::from_encoded_object(
            &PyBytes::new(py, bytes),
            Some(c"utf-8"),
            Some(c"surrogateescape"),
        ),
    }
}

/// Token ids as a list, and text as `str` or `bytes`.
pub fn phrase<'py>(
    py: Python<'py>,
    phrase: &Phrase<'_>,
    as_str: bool,
) -> PyResult<Bound<'py, PyAny>> {
    match phrase {
        Phrase::Tokens(ids) => list(py, &**ids)?.into_bound_py_any(py),
        text if as_str => string(py, &text.to_text())?.into_bound_py_any(py),
        text => PyBytes::new(py, &text.to_text()).into_bound_py_any(py),
    }
}
