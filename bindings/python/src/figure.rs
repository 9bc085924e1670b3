//! A figure that is laid out whenever it is asked for, in the style of that moment.

use std::path::PathBuf;

use pyo3::prelude::*;
use webstab::Observer;
use webstab::embed::{self, HeldFigure};
use webstab::figure::{Drawing, Style};

use crate::work::{exception, perform};

#[derive(Clone)]
#[pyclass(frozen, from_py_object, module = "webstab._native")]
pub struct Figure {
    held: HeldFigure,
}

impl Figure {
    pub fn of(held: HeldFigure) -> Self {
        Self { held }
    }

    fn with_drawing<T: Send + 'static>(
        &self,
        style: String,
        on_note: &Bound<PyAny>,
        finish: impl FnOnce(&Drawing) -> webstab::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let held = self.held.clone();
        perform(0, on_note, move |listener| {
            let drawing = held.drawn(&style)?;
            drawing.notes().iter().for_each(|note| listener.note(note));
            finish(&drawing)
        })
    }
}

#[pymethods]
impl Figure {
    #[new]
    fn new(name: String, description: &str, style: &str) -> PyResult<Self> {
        HeldFigure::from_texts(name, [description, style]).map(Self::of).map_err(exception)
    }

    /// For pickle.
    fn __getnewargs__(&self, py: Python) -> PyResult<(String, String, String)> {
        let held = self.held.clone();
        let [description, style] = perform(0, py.None().bind(py), move |_| held.to_texts())?;
        Ok((self.held.name.clone(), description, style))
    }

    #[staticmethod]
    fn panels(py: Python, figures: Vec<Self>, columns: Option<usize>) -> PyResult<Self> {
        perform(0, py.None().bind(py), move |_| {
            let figures = figures.iter().map(|one| one.held.figure()).collect::<webstab::Result<Vec<_>>>()?;
            Ok(Self::of(HeldFigure::new("panels".into(), webstab::Figure::panels(figures, columns)?, Style::default())))
        })
    }

    /// That of a saved result, by the path of its PNG.
    #[staticmethod]
    fn saved(png: PathBuf, on_note: &Bound<PyAny>) -> PyResult<Self> {
        perform(0, on_note, move |listener| {
            Ok(Self::of(HeldFigure::new("saved".into(), embed::load_figure(&png, listener)?, Style::default())))
        })
    }

    fn labelled(&self, py: Python, label: String) -> PyResult<Self> {
        let held = self.held.clone();
        perform(0, py.None().bind(py), move |_| {
            Ok(Self::of(HeldFigure::new(held.name.clone(), held.figure()?.labelled(label), held.style)))
        })
    }

    /// One panel's, as JSON.
    fn marks(&self, py: Python, panel: isize, style: String) -> PyResult<String> {
        let held = self.held.clone();
        perform(0, py.None().bind(py), move |_| Ok(held.marks(panel, &style)?.to_string()))
    }

    fn svg(&self, style: String, on_note: &Bound<PyAny>) -> PyResult<String> {
        self.with_drawing(style, on_note, |drawing| Ok(drawing.svg()))
    }

    fn png(&self, style: String, on_note: &Bound<PyAny>) -> PyResult<Vec<u8>> {
        self.with_drawing(style, on_note, Drawing::png)
    }

    fn pdf(&self, style: String, on_note: &Bound<PyAny>) -> PyResult<Vec<u8>> {
        self.with_drawing(style, on_note, Drawing::pdf)
    }

    fn save(&self, file: PathBuf, style: String, on_note: &Bound<PyAny>) -> PyResult<()> {
        self.with_drawing(style, on_note, move |drawing| embed::save(drawing, &file))
    }
}
