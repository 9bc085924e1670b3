//! Files that are dropped together: which is the web, and what the others are to it.

use std::path::Path;

use serde::Deserialize;

use crate::disk::failure;
use crate::error::{Error, Result, invalid, require};
use crate::formats::{Format, ReadOptions, Reading, Risk, ecopath, read_web};
use crate::json::Object;
use crate::study::folder::is_plain;
use crate::study::opened::Opened;
use crate::study::reading::read_exactly;
use crate::text::{quoted, some_of};

const MAX_FILES: usize = 32;

/// The header of an upload, whose body has the files one after the other.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Upload {
    /// Each with its length in bytes.
    files: Vec<(String, usize)>,
    /// Its paths are names among the files. Where it names none, the files' parts are found by trying.
    read: Object,
    /// The file of the web, if the user chose it.
    web: Option<String>,
    /// The name of the folder that held the files, if that was dropped.
    folder: Option<String>,
}

/// The dropped files, in a temporary folder.
struct Dropped<'a> {
    folder: &'a Path,
    names: Vec<&'a str>,
}

/// One way to make a web of them.
struct Found<'a> {
    /// Empty for the folder itself.
    web: &'a str,
    options: ReadOptions,
    reading: Reading,
}

fn named_in(options: &ReadOptions) -> Vec<String> {
    options.clone().named_files().map(|path| path.to_string_lossy().into_owned()).collect()
}

impl<'a> Dropped<'a> {
    /// `web` and the paths in `options` are names in the folder.
    fn read(&self, web: &'a str, options: &ReadOptions) -> Result<Found<'a>> {
        let mut placed = options.clone();
        placed.named_files().for_each(|path| *path = self.folder.join(&path));
        let bare = |text: &str| text.replace(&self.folder.join("").display().to_string(), "");
        let mut reading = read_web(self.folder.join(web), &placed).map_err(|error| match error {
            Error::Input(message) => Error::Input(bare(&message).trim_start_matches(": ").to_owned()),
            other => other,
        })?;
        reading.notes.iter_mut().for_each(|note| *note = bare(note));
        Ok(Found { web, options: options.clone(), reading })
    }

    /// The tables of cheddar and of Mangal make a web only as a folder.
    fn is_one_web(&self) -> bool {
        [["nodes.csv", "trophic.links.csv"], ["nodes.json", "interactions.json"]]
            .iter()
            .any(|parts| parts.iter().all(|part| self.names.contains(part)))
    }

    /// Takes an Ecopath model's tables by their headings, the largest web among the other files, and then a table of
    /// its species if one fits.
    fn find(&self, chosen: Option<&'a str>, mut options: ReadOptions) -> Result<Found<'a>> {
        if chosen.is_none() && self.is_one_web() {
            return self.read("", &options);
        }
        let taken = named_in(&options);
        let mut free: Vec<&str> = self.names.clone();
        free.retain(|&name| Some(name) != chosen && !taken.iter().any(|other| other == name));
        let parts: Vec<Option<&str>> = free.iter().map(|name| ecopath::option_for(&self.folder.join(name))).collect();
        let first =
            |part: &str| free.iter().zip(&parts).find(|(_, own)| **own == Some(part)).map(|(name, _)| name.into());
        let others: Vec<&str> =
            free.iter().zip(&parts).filter(|(_, part)| part.is_none()).map(|(&name, _)| name).collect();
        let webs = chosen.map_or(others.clone(), |chosen| vec![chosen]);
        require!(!webs.is_empty(), "the diets are missing; drop them together with {}", some_of(&self.names));
        options.ecopath = options.ecopath.or_else(|| first("ecopath"));
        options.catch = options.catch.or_else(|| first("catch").filter(|_| options.ecopath.is_some()));
        let (found, failed): (Vec<_>, Vec<_>) =
            webs.iter().map(|web| self.read(web, &options)).partition(Result::is_ok);
        let Some(found) = found.into_iter().flatten().rev().max_by_key(|found| found.reading.web.links().len()) else {
            let reasons: Vec<String> = failed.into_iter().filter_map(|error| Some(error.err()?.to_string())).collect();
            return Err(invalid!("{}", reasons.join(". ")));
        };
        let with_table =
            |table: &&str| self.read(found.web, &ReadOptions { species: Some(table.into()), ..options.clone() }).ok();
        let mut tables = others.iter().filter(|&&name| name != found.web && options.species.is_none());
        Ok(tables.find_map(with_table).unwrap_or(found))
    }

    fn open(&self, Found { web, options, mut reading }: Found, folder: Option<&str>) -> Result<Opened> {
        let used = named_in(&options);
        let unused = some_of(self.names.iter().filter(|&&name| name != web && !used.iter().any(|other| other == name)));
        if !unused.is_empty() && !web.is_empty() {
            let option = if options.ecopath.is_some() { "--ecopath" } else { "--species" };
            reading.notes.insert(
                0,
                format!("the web is {}, and no use was made of {unused}; {option} takes another table", quoted(web)),
            );
            reading.risks.insert(0, Risk::Doubt);
        }
        let mut opened = Opened::of_reading(if web.is_empty() { "." } else { web }, &reading, &options)?;
        if web.is_empty() {
            let kind = if reading.format == Some(Format::Cheddar) { "cheddar community" } else { "Mangal web" };
            opened.name = folder.or(reading.title.as_deref()).filter(|name| !name.is_empty()).unwrap_or(kind).into();
        }
        match folder {
            Some(folder) => opened.within(folder, web, &options, &reading.web),
            None => Ok(opened),
        }
    }
}

/// The readers take paths, so the files go into a temporary folder. No name can lead out of it.
pub(super) fn open(
    Upload { files, read: keys, web, folder: dropped_folder }: Upload,
    mut body: &[u8],
) -> Result<Opened> {
    let given: ReadOptions = read_exactly(&keys)?;
    require!((1..=MAX_FILES).contains(&files.len()), "drop 1 to {MAX_FILES} files together");
    let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
    for name in named_in(&given).iter().chain(&web) {
        require!(names.contains(&name.as_str()), "{} is not among the files", quoted(name));
    }
    let folder = tempfile::tempdir().map_err(|error| Error::System(format!("no temporary folder: {error}")))?;
    for (name, length) in &files {
        require!(is_plain(name), "{} is no plain name of a file", quoted(name));
        let path = folder.path().join(name);
        require!(!path.exists(), "two files are called {}", quoted(name));
        let contents =
            body.split_off(..*length).ok_or_else(|| invalid!("the upload is shorter than its header says"))?;
        std::fs::write(&path, contents).map_err(|error| failure(Path::new(name), &error))?;
    }
    require!(body.is_empty(), "the upload is longer than its header says");
    let only = (names.len() == 1).then(|| names[0]);
    let dropped = Dropped { folder: folder.path(), names };
    dropped.open(dropped.find(web.as_deref().or(only), given)?, dropped_folder.as_deref())
}
