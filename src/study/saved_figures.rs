//! The figures of a saved result: from the descriptions in its PNG files, or else by running its study again.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::Study;
use super::answer::HeldFigure;
use super::folder::{ListedStudy, RESULT, is_plain};
use super::options::{Goal, Observer, Quiet, Request};
use super::runner::checkpoint::{self, Checkpoint};
use crate::disk::failure;
use crate::error::{Error, Result, invalid, require};
use crate::figure::{Figure, figure_in_png};
use crate::json::{self, Object};
use crate::numerics::StableVolume;
use crate::text::{quoted, some_of};

const PICTURE_ENDINGS: [&str; 3] = ["png", "svg", "pdf"];

/// A `result.json`.
struct Saved {
    file: PathBuf,
    values: Object,
    listing: Listing,
}

#[derive(Deserialize)]
struct Listing {
    files: Vec<String>,
    study: ListedStudy,
}

/// The figures that a path stands for: the main one of a result or its folder, that of each part of a batch, or the one
/// that is named as `FOLDER/NAME`, with or without an ending. Every file that was read is added to `read`.
pub(crate) fn figures_at(path: &Path, read: &mut Vec<PathBuf>, observer: &dyn Observer) -> Result<Vec<Figure>> {
    let has_ending = path.extension().is_some_and(|ending| PICTURE_ENDINGS.iter().any(|known| ending == *known));
    let beside = path.with_file_name(RESULT);
    let (file, name) = match path {
        _ if path.is_dir() => (path.join(RESULT), None),
        _ if path.is_file() && !has_ending => (path.to_owned(), None),
        _ if beside.is_file() => (beside, if has_ending { path.file_stem() } else { path.file_name() }),
        // A PNG can stand for itself, wherever it was moved to.
        _ if path.is_file() && path.extension().is_some_and(|ending| ending == "png") => {
            read.push(path.to_owned());
            let lacking = || invalid!("{} does not hold its figure, and no {RESULT} lies beside it", path.display());
            return Ok(vec![described_in(path)?.ok_or_else(lacking)?]);
        }
        _ => return Err(invalid!("{} is no result; name a {RESULT}, its folder, or a figure in it", path.display())),
    };
    let saved = Saved::open(&file).map_err(|error| error.at(file.display()))?;
    read.push(file);
    if name.is_some() || saved.listing.study.command != "batch" {
        let name = name.map(|name| name.to_string_lossy());
        return Ok(vec![saved.figure(name.as_deref(), observer).map_err(|error| error.at(path.display()))?]);
    }
    require!(saved.owns_folder(), "{} is a batch, and is drawn from its folder", path.display());
    let mut figures: Vec<Figure> = Vec::new();
    for part in saved.listing.study.parts.keys().filter(|part| is_plain(part)) {
        figures.extend(figures_at(&saved.folder().join(part), read, observer)?);
    }
    Ok(figures)
}

/// The values of a `result.json`. Its account was not saved, so this says its plain values instead.
pub(crate) fn open(file: &Path, observer: &dyn Observer) -> Result<Value> {
    let Saved { values, listing, .. } = Saved::open(file).map_err(|error| error.at(file.display()))?;
    if let Some(name) = listing.files.iter().find(|name| !name.split('/').all(is_plain)) {
        require!(
            listing.study.command == "convert",
            "{} lists {}, which is outside its folder",
            file.display(),
            quoted(name)
        );
    }
    observer.say(&format!("a saved result of {}", listing.study.command));
    let plain = values.iter().filter(|(key, value)| *key != "format" && (value.is_number() || value.is_string()));
    plain.for_each(|(key, value)| observer.say(&format!("{key}: {}", value.as_str().unwrap_or(&value.to_string()))));
    Ok(values.into())
}

fn described_in(png: &Path) -> Result<Option<Figure>> {
    let bytes = std::fs::read(png).map_err(|error| invalid!("{} cannot be read: {error}", png.display()))?;
    figure_in_png(&bytes).map_err(|error| error.at(png.display()))
}

impl Saved {
    fn open(file: &Path) -> Result<Self> {
        let value = json::parse(&crate::formats::read_text(file)?)?;
        let values: Object = value.as_object().cloned().unwrap_or_default();
        json::check_version(&values)?;
        require!(
            values.contains_key("version") && values.contains_key("study"),
            "this is no result; a study must be run first"
        );
        require!(!values.contains_key("shard"), "this is one shard; `webstab merge` joins the shards");
        Ok(Self { file: file.to_owned(), listing: json::typed(&value)?, values })
    }

    fn folder(&self) -> &Path {
        self.file.parent().unwrap_or(Path::new(""))
    }

    /// Under another name, it is a copy, and the files beside it may be of another run.
    fn owns_folder(&self) -> bool {
        self.file.file_name().is_some_and(|name| name == RESULT)
    }

    /// Without a name, the main figure.
    fn figure(&self, name: Option<&str>, observer: &dyn Observer) -> Result<Figure> {
        let study = Study::from_file(&self.file)?;
        let possible = study.command.declared_outputs().figures();
        require!(!possible.is_empty(), "a result of {} has no figure of its own", self.listing.study.command);
        if let Some(name) = name.filter(|name| !possible.contains(name)) {
            return Err(invalid!("the result has no figure {}; it has {}", quoted(name), some_of(possible)));
        }
        let listed = self.listing.files.iter().filter_map(|file| file.strip_suffix(".png"));
        let listed: Vec<&str> = listed.filter(|stem| possible.contains(stem)).collect();
        // A figure that had no room is not listed, and a later one must not pass for the main one.
        let main = listed.first().copied().filter(|_| !self.values.contains_key(super::result::UNDRAWN));
        let png =
            name.or(main).filter(|stem| listed.contains(stem)).map(|stem| self.folder().join(format!("{stem}.png")));
        let described = png.filter(|png| self.owns_folder() && png.is_file()).map(|png| described_in(&png)).transpose();
        match described {
            Ok(Some(Some(figure))) => return Ok(figure),
            Ok(_) => {}
            Err(error) => observer.note(&error.to_string()),
        }
        observer.note(&format!("{} does not hold the figure, which is computed again", self.file.display()));
        let figures = self.computed_again(&study, observer)?;
        let known = some_of(figures.iter().map(|held| &held.name));
        let found = figures.into_iter().find(|held| name.is_none_or(|name| name == held.name));
        let found = found.map(|held| held.figure()).transpose()?;
        found.ok_or_else(|| match known.is_empty() {
            true => invalid!("the result has nothing to draw"),
            false => invalid!("the result has no such figure; it has {known}"),
        })
    }

    /// Runs the study in a folder of its own. With copies of its tables there, a long run finds its work done.
    fn computed_again(&self, study: &Study, observer: &dyn Observer) -> Result<Vec<HeldFigure>> {
        let scratch = tempfile::tempdir().map_err(|error| Error::System(format!("no temporary folder: {error}")))?;
        let saved = if self.owns_folder() { self.folder() } else { scratch.path() };
        if Checkpoint::load(saved).is_ok_and(|found| found.is_some_and(|found| !found.is_partial())) {
            for file in Checkpoint::tables_in(saved).iter().map(String::as_str).chain([checkpoint::FILE]) {
                let source = saved.join(file);
                std::fs::copy(&source, scratch.path().join(file)).map_err(|error| failure(&source, &error))?;
            }
        }
        let [share, error] = ["stable_volume", "stable_volume_error"].map(|key| self.values.get(key)?.as_f64());
        let volume = share.zip(error).map(|(share, error)| StableVolume { share, error, points: 0 });
        let mut request = Request { goal: Goal::Figures { earlier: saved.to_owned(), volume }, ..Request::default() };
        request.options.out = Some(scratch.path().to_owned());
        let outcome = study.perform(&request, &Quiet { observer })?;
        let again = &outcome.values;
        let differs = |(key, saved): &(&String, &Value)| {
            let numbers = saved.as_f64().zip(again[key].as_f64()).filter(|_| *key != "doubtful");
            numbers.is_some_and(|(saved, again)| (saved - again).abs() > 1e-6 * saved.abs().max(1e-6))
        };
        if let Some((key, saved)) = self.values.iter().find(differs) {
            observer.note(&format!("the figure is of {key} = {}, but {} has {saved}", again[key], self.file.display()));
        }
        Ok(outcome.answer.figures())
    }
}
