//! The folder of a run's results: what may be written over in it, and what must go.
//!
//! A file is ours if the folder's `result.json` lists it, or its checkpoint vouches for it. Nothing else is replaced or
//! removed, and an input never is.

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::Value;

use super::runner::checkpoint::{self, Checkpoint};
use super::runner::lock::Lock;
use crate::disk::{failure, remove};
use crate::error::{Result, invalid, require};
use crate::formats::files_behind;
use crate::json::{self, FORMAT_VERSION, Object};

pub(super) const RESULT: &str = "result.json";

/// The files that a command may write, beside its result.
#[derive(Debug, Clone, Default)]
pub(super) struct Outputs {
    files: Vec<&'static str>,
    figures: Vec<&'static str>,
}

impl Outputs {
    /// A figure is named without its endings.
    pub fn new(files: &[&'static str], figures: &[&'static str]) -> Self {
        Self { files: files.into(), figures: figures.into() }
    }

    pub fn and_if(mut self, condition: bool, files: &[&'static str], figures: &[&'static str]) -> Self {
        if condition {
            self.files.extend(files);
            self.figures.extend(figures);
        }
        self
    }

    #[cfg(feature = "cli")]
    pub fn figures(self) -> Vec<&'static str> {
        self.figures
    }

    /// Each figure has a file with each of the endings.
    pub fn names(&self, endings: &[&str]) -> Vec<String> {
        let pictures =
            self.figures.iter().flat_map(|name| endings.iter().map(move |ending| format!("{name}.{ending}")));
        self.files.iter().chain(&[RESULT]).map(|&name| name.to_owned()).chain(pictures).collect()
    }
}

/// The files that a run reads, by their true paths.
#[derive(Debug, Clone, Default)]
pub(crate) struct Inputs {
    files: Vec<PathBuf>,
}

impl Inputs {
    /// A text that names no file, as a generator's does not, adds nothing.
    pub(super) fn add(&mut self, path: &Path) {
        self.files.extend(files_behind(path).iter().filter_map(|file| file.canonicalize().ok()));
    }

    /// Adds every file that a study names, or any part of it.
    pub(super) fn add_study(&mut self, study: &Value, folder: &Path) {
        let named = ["/web", "/a", "/b", "/pool", "/sequence", "/read/species", "/read/ecopath", "/read/catch"]
            .map(|key| study.pointer(key));
        named.into_iter().flatten().filter_map(Value::as_str).for_each(|path| self.add(&folder.join(path)));
        let parts = study.get("parts").and_then(Value::as_object).into_iter().flat_map(|parts| parts.values());
        let webs = study["webs"].as_array().into_iter().flatten();
        webs.clone().filter_map(Value::as_str).for_each(|path| self.add(&folder.join(path)));
        // A web with options of its own has them under the same keys as a study.
        let others = ["shared", "a", "b"].iter().filter_map(|key| study.get(key));
        parts.chain(others).chain(webs).for_each(|part| self.add_study(part, folder));
    }

    pub(super) fn hold(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.files.contains(&path) && path.is_file())
    }

    pub(super) fn refuse_to_overwrite(&self, path: &Path, advice: &str) -> Result<()> {
        require!(!self.hold(path), "{} is an input of this run, and would be written over; {advice}", path.display());
        Ok(())
    }
}

/// What shows that a `result.json` is ours, and what it lists.
#[derive(Deserialize)]
struct Listing {
    format: u64,
    #[serde(rename = "version")]
    _version: String,
    files: Vec<String>,
    study: ListedStudy,
}

#[derive(Deserialize)]
pub(super) struct ListedStudy {
    pub command: String,
    #[serde(default)]
    pub parts: Object,
}

/// What an earlier run left in a folder.
#[derive(Default)]
pub(super) struct Earlier {
    /// With the result itself.
    files: Vec<String>,
    /// The folders of a batch, which have results of their own.
    parts: Vec<String>,
}

/// A name that cannot lead out of its folder.
pub(crate) fn is_plain(name: &str) -> bool {
    Path::new(name).file_name().is_some_and(|file| file == name)
}

impl Earlier {
    pub fn in_folder(folder: &Path) -> Result<Self> {
        let path = folder.join(RESULT);
        if !path.is_file() {
            return Ok(Self::default());
        }
        let bytes = std::fs::read(&path).map_err(|error| invalid!("{} cannot be read: {error}", path.display()))?;
        // Any other file of that name is the user's, and lists nothing.
        let Ok(Listing { format, mut files, study, .. }) = serde_json::from_slice(&bytes) else {
            return Ok(Self::default());
        };
        require!(format <= FORMAT_VERSION, "{} is of a newer webstab; choose another --out", path.display());
        // What these two list may be files of the user's choice, named from another folder.
        files.retain(|name| is_plain(name) && !["convert", "batch"].contains(&study.command.as_str()));
        files.push(RESULT.into());
        Ok(Self { files, parts: json::keys(study.parts).into_iter().filter(|name| is_plain(name)).collect() })
    }

    /// Refuses to write these names where that would cost an input, or a file that is not ours.
    pub fn check_room(&self, folder: &Path, names: &[String], inputs: &Inputs) -> Result<()> {
        let saved = Checkpoint::tables_in(folder);
        for name in names {
            inputs.refuse_to_overwrite(&folder.join(name), "choose another --out")?;
        }
        for name in names {
            let path = folder.join(name);
            let is_ours = self.files.contains(name)
                || saved.contains(name)
                || (name == checkpoint::FILE && !Checkpoint::is_foreign(folder));
            refuse_unless(is_ours && !path.is_dir(), &path)?;
        }
        Ok(())
    }

    /// Removes the files that a new run, which writes `kept`, does not replace.
    pub fn remove_all_but(&self, folder: &Path, kept: &[PathBuf], inputs: &Inputs) -> Result<()> {
        for part in self.parts.iter().map(|name| folder.join(name)) {
            if part.is_dir() && !part.is_symlink() && !kept.iter().any(|file| file.starts_with(&part)) {
                let lock = Lock::take(&part)?;
                Self::in_folder(&part)?.remove_all_but(&part, &[], inputs)?;
                drop(lock);
                // This fails, as it should, if anything else is in it.
                _ = std::fs::remove_dir(&part);
            }
        }
        for path in self.files.iter().map(|name| folder.join(name)) {
            if path.is_file() && !kept.contains(&path) && !inputs.hold(&path) {
                remove(&path).map_err(|error| failure(&path, &error))?;
            }
        }
        Ok(())
    }
}

/// Refuses a path that is taken, unless by a file of ours.
pub(super) fn refuse_unless(is_ours: bool, path: &Path) -> Result<()> {
    require!(
        is_ours || path.symlink_metadata().is_err(),
        "{} is in the way, and no earlier run of webstab listed it; move it, or choose another --out",
        path.display()
    );
    Ok(())
}
