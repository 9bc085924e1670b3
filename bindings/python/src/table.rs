//! A table's columns as buffers that NumPy takes over, so that this crate needs no particular NumPy.

use std::sync::Arc;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use webstab::embed::{Column, HeldTable};

#[derive(Clone)]
#[pyclass(frozen, module = "webstab._native")]
pub struct Table {
    held: Arc<HeldTable>,
}

/// A heading, the name of a NumPy type, and a buffer of that type or a list of texts.
type Described = (String, &'static str, Py<PyAny>);

fn buffer<T: Copy, const WIDTH: usize>(py: Python, values: &[T], bytes: fn(T) -> [u8; WIDTH]) -> PyResult<Py<PyAny>> {
    let fill = |buffer: &mut [u8]| {
        buffer.chunks_exact_mut(WIDTH).zip(values).for_each(|(place, &value)| place.copy_from_slice(&bytes(value)));
        Ok(())
    };
    PyByteArray::new_with(py, WIDTH * values.len(), fill)?.into_py_any(py)
}

fn described(py: Python, (heading, column): &(String, Column)) -> PyResult<Described> {
    let (kind, values) = match column {
        Column::Numbers(numbers) => ("float64", buffer(py, numbers, f64::to_ne_bytes)?),
        Column::Counts(counts) => ("int64", buffer(py, counts, i64::to_ne_bytes)?),
        Column::Truths(truths) => ("bool", buffer(py, truths, |truth| [u8::from(truth)])?),
        Column::Texts(texts) => ("object", texts.into_py_any(py)?),
    };
    Ok((heading.clone(), kind, values))
}

impl Table {
    pub fn of(held: HeldTable) -> Self {
        Self { held: Arc::new(held) }
    }
}

#[pymethods]
impl Table {
    /// Those of a grid, whose coordinates are not among the columns. The last changes fastest.
    fn axes(&self) -> Vec<(String, Vec<f64>)> {
        match &*self.held {
            HeldTable::Grid { axes, .. } => {
                axes.iter().map(|(key, axis)| (key.clone(), axis.values().collect())).collect()
            }
            HeldTable::Rows(_) => Vec::new(),
        }
    }

    fn columns(&self, py: Python) -> PyResult<Vec<Described>> {
        match &*self.held {
            HeldTable::Grid { columns, .. } => columns.iter().map(|column| described(py, column)).collect(),
            HeldTable::Rows(rows) => py.detach(|| rows.columns()).iter().map(|column| described(py, column)).collect(),
        }
    }
}
