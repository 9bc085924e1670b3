//! Files that are dropped together: which is the web, and what the others are to it.

use std::path::Path;

use serde::Deserialize;

use crate::disk::failure;
use crate::error::{Error, Result, invalid, require};
use crate::formats::{ReadOptions, read_web};
use crate::json::Object;
use crate::study::folder::is_plain;
use crate::study::opened::Opened;
use crate::study::reading::read_exactly;
use crate::text::{quoted, some_of};

const MAX_FILES: usize = 8;
/// What a folder of several files is called on the command line.
const FOLDER: &str = "FOLDER";

/// The header of an upload, whose body has the files one after the other.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Upload {
    /// Each with its length in bytes.
    files: Vec<(String, usize)>,
    /// Its paths are names among the files. Where it names none, the files' parts are found by trying.
    read: Object,
}

/// The ways in which the files could make one web: its file, and the options that name the others.
fn castings<'a>(names: &[&'a str], given: &ReadOptions) -> Vec<(&'a str, ReadOptions)> {
    let mut given = given.clone();
    let taken: Vec<String> = given.named_files().map(|path| path.to_string_lossy().into_owned()).collect();
    let free: Vec<&str> = names.iter().copied().filter(|name| !taken.iter().any(|taken| taken == name)).collect();
    let mut castings: Vec<(&str, ReadOptions)> = Vec::new();
    for &web in &free {
        let with = |change: &dyn Fn(&mut ReadOptions)| {
            let mut options = given.clone();
            change(&mut options);
            (web, options)
        };
        match free.iter().copied().filter(|&other| other != web).collect::<Vec<_>>()[..] {
            [] => castings.push((web, given.clone())),
            [other] if given.ecopath.is_some() => {
                castings.extend(given.catch.is_none().then(|| with(&|read| read.catch = Some(other.into()))))
            }
            [other] => {
                castings.push(with(&|read| read.ecopath = Some(other.into())));
                castings.extend(given.species.is_none().then(|| with(&|read| read.species = Some(other.into()))));
            }
            [one, other] if taken.is_empty() => {
                for [basic, catch] in [[one, other], [other, one]] {
                    castings.push(with(&|read| (read.ecopath, read.catch) = (Some(basic.into()), Some(catch.into()))));
                }
            }
            _ => {}
        }
    }
    castings
}

/// `web` and the paths in `options` are names in the folder. An empty `web` is the folder itself.
fn read(folder: &Path, web: &str, options: &ReadOptions) -> Result<Opened> {
    let mut placed = options.clone();
    placed.named_files().for_each(|path| *path = folder.join(&path));
    let bare = |text: &str| text.replace(&folder.join("").display().to_string(), "");
    let mut reading = read_web(folder.join(web), &placed).map_err(|error| match error {
        Error::Input(message) => Error::Input(bare(&message)),
        other => other,
    })?;
    reading.notes.iter_mut().for_each(|note| *note = bare(note));
    Opened::of_reading(if web.is_empty() { FOLDER } else { web }, reading, options)
}

/// The readers take paths, so the files go into a temporary folder. No name can lead out of it.
pub(super) fn open(Upload { files, read: keys }: Upload, mut body: &[u8]) -> Result<Opened> {
    let mut given: ReadOptions = read_exactly(&keys)?;
    require!((1..=MAX_FILES).contains(&files.len()), "drop 1 to {MAX_FILES} files together");
    let names: Vec<&str> = files.iter().map(|(name, _)| name.as_str()).collect();
    for path in given.named_files() {
        require!(
            names.iter().any(|name| path.as_os_str() == *name),
            "{} is not among the files",
            quoted(&path.to_string_lossy())
        );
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
    let castings = castings(&names, &given);
    let attempts = castings.iter().map(|(web, options)| read(folder.path(), web, options));
    let (mut opened, mut errors): (Vec<_>, Vec<_>) = attempts.partition(Result::is_ok);
    match (opened.len(), castings.len()) {
        (1, _) => opened.remove(0),
        (0, 1) => errors.remove(0),
        // The tables of cheddar and of Mangal make a web only as a folder.
        (0, _) => read(folder.path(), "", &given).map_err(|_| {
            invalid!(
                "{} make no web together; say which is the table of --species, or --ecopath, to learn why",
                some_of(&names)
            )
        }),
        _ => Err(invalid!(
            "{} make a web in several ways; say which is the table of --species, or --ecopath",
            some_of(&names)
        )),
    }
}
