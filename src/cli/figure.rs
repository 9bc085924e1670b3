//! `figure`: saved results, drawn again as one file.

use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::disk::write_file;
use crate::error::{Result, require};
use crate::figure::{Encoding, Figure};
use crate::json;
use crate::study::options::Request;
use crate::study::saved_figures::figures_at;
use crate::study::{Observer, Report};
use crate::text::counted;

#[derive(Serialize)]
struct FigureResult<'a> {
    file: &'a Path,
    /// In millimetres.
    width: f64,
    height: f64,
    /// The title and caption of each.
    panels: &'a [String],
    notes: &'a [String],
}

/// A result's own figure holds what it can be drawn again from, and the result lists it.
fn refuse_to_replace(file: &Path, read: &[PathBuf]) -> Result<()> {
    let Ok(target) = file.canonicalize() else { return Ok(()) };
    for source in read.iter().filter_map(|source| source.canonicalize().ok()) {
        let result =
            std::fs::read(&source).ok().and_then(|bytes| serde_json::from_slice::<serde_json::Value>(&bytes).ok());
        let listed = result.iter().filter_map(|result| result["files"].as_array()).flatten();
        let mut own = listed.filter_map(|name| Some(source.parent()?.join(name.as_str()?))).chain([source.clone()]);
        require!(
            own.all(|own| own != target),
            "{} is part of a result that is being drawn; name another file",
            file.display()
        );
    }
    Ok(())
}

pub(super) fn run(
    results: &[PathBuf],
    file: &Path,
    columns: Option<usize>,
    labels: &[String],
    request: &Request,
    observer: &dyn Observer,
) -> Result<Report> {
    let options = &request.options;
    let encoding = Encoding::of(file)?;
    options.style.check()?;
    require!(
        options.out.is_none() && !options.no_figures && !options.pdf,
        "figure writes only the file of --to, whose ending gives its format; leave out --out, --no-figures and --pdf"
    );
    require!(
        options.seed.is_none() && options.engine.is_none() && request.shard.is_none(),
        "figure draws results as they were saved; leave out --seed, --engine and --shard"
    );
    let mut read: Vec<PathBuf> = Vec::new();
    let mut figures: Vec<Figure> = Vec::new();
    for result in results {
        figures.extend(figures_at(result, &mut read, observer)?);
    }
    refuse_to_replace(file, &read)?;
    let panels: Vec<String> = figures.iter().map(Figure::in_words).collect();
    require!(
        labels.is_empty() || labels.len() == figures.len(),
        "there are {} and {}; give --label once for each panel",
        counted(figures.len(), "panel"),
        counted(labels.len(), "label")
    );
    figures.iter_mut().zip(labels).for_each(|(figure, label)| *figure = figure.clone().labelled(label));
    let mut figure = match <[Figure; 1]>::try_from(figures) {
        Ok([only]) => only,
        Err(several) => Figure::panels(several, columns)?,
    };
    if let Some(title) = &options.title {
        figure = figure.titled(title);
    }
    let drawing = figure.styled(&options.style).map_err(|error| error.at("the figure"))?;
    let bytes = encoding.encode(&drawing)?;
    write_file(file, &|out| out.write_all(&bytes))?;
    drawing.notes().iter().for_each(|note| observer.note(note));
    // For the paper's own caption, which must say what was inferred even where the figure has no titles.
    for (letter, words) in ('a'..).zip(&panels) {
        observer.say(&if panels.len() > 1 { format!("({letter}) {words}") } else { words.clone() });
    }
    let [width, height] = drawing.size().map(|length| (10.0 * length).round() / 10.0);
    observer.say(&format!("size: {width} × {height} mm"));
    let result = FigureResult { file, width, height, panels: &panels, notes: drawing.notes() };
    Ok(Report { json: json::readable(&json::to_value(&result)?), files: vec![file.to_owned()] })
}
