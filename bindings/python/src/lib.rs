//! `webstab._native`: hands JSON text to the library, and its answers back. The package's Python gives them their form.

mod figure;
mod table;
mod work;

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use webstab::embed::{self, HeldFiles};
use webstab::{Error, Study};

use figure::Figure;
use table::Table;
use work::perform;

fn held_files(files: Vec<(PathBuf, PyBackedBytes)>) -> HeldFiles {
    HeldFiles::new(files.into_iter().map(|(name, bytes)| (name, bytes.to_vec())).collect())
}

#[pyclass(frozen, get_all, module = "webstab._native")]
struct Answer {
    /// What `result.json` holds, with each value as JSON, so that a large one is parsed only if it is wanted.
    values: Vec<(String, String)>,
    /// What the command prints.
    lines: Vec<String>,
    tables: Vec<(String, Table)>,
    figures: Vec<(String, Figure)>,
}

fn texts_of(values: &embed::Value) -> Vec<(String, String)> {
    values.as_object().into_iter().flatten().map(|(key, value)| (key.clone(), value.to_string())).collect()
}

/// `kind` says what `study` is: the path of a `file`, or the `json` of one.
#[pyfunction]
fn run(
    kind: String,
    study: OsString,
    options: String,
    files: Vec<(PathBuf, PyBackedBytes)>,
    threads: usize,
    on_note: &Bound<PyAny>,
) -> PyResult<Answer> {
    let held = held_files(files);
    perform(threads, on_note, move |listener| {
        let study = match kind.as_str() {
            "file" => Study::from_file(&study),
            "json" => Study::from_json(&study.to_string_lossy()),
            other => Err(Error::System(format!("{other} is no kind of study"))),
        };
        let answer = embed::run(&study?, &options, held, listener)?;
        Ok(Answer {
            values: texts_of(&answer.values),
            lines: listener.take_lines(),
            tables: answer.tables.into_iter().map(|(name, table)| (name, Table::of(table))).collect(),
            figures: answer.figures.into_iter().map(|held| (held.name.clone(), Figure::of(held))).collect(),
        })
    })
}

/// The JSON of a web, as a study holds one inline.
#[pyfunction]
fn open_web(keys: String, files: Vec<(PathBuf, PyBackedBytes)>, on_note: &Bound<PyAny>) -> PyResult<String> {
    let held = held_files(files);
    perform(0, on_note, move |listener| Ok(embed::open(&keys, held, listener)?.to_string()))
}

/// The values of a saved `result.json`, with lines that tell of them. Its tables and figures are files beside it.
#[pyfunction]
fn load(file: PathBuf, on_note: &Bound<PyAny>) -> PyResult<Answer> {
    perform(0, on_note, move |listener| {
        let values = texts_of(&embed::load(&file, listener)?);
        Ok(Answer { values, lines: listener.take_lines(), tables: Vec::new(), figures: Vec::new() })
    })
}

/// The JSON list of all options.
#[pyfunction]
fn options() -> PyResult<String> {
    embed::options().map(|options| options.to_string()).map_err(work::exception)
}

/// A message with its options as keywords.
#[pyfunction]
fn in_python_words(message: &str) -> String {
    embed::in_python_words(message)
}

/// The `webstab` command. It takes over the process, and gives its exit status.
#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| webstab::cli::main_with(&arguments, Some(&program)))
}

#[pymodule]
fn _native(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Answer>()?;
    module.add_class::<Figure>()?;
    module.add_class::<Table>()?;
    module.add_function(wrap_pyfunction!(run, module)?)?;
    module.add_function(wrap_pyfunction!(open_web, module)?)?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(options, module)?)?;
    module.add_function(wrap_pyfunction!(in_python_words, module)?)?;
    module.add_function(wrap_pyfunction!(main, module)?)
}
