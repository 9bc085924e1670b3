//! Small files of each kind. Most hold the same web: alga → snail, alga → fish, snail → fish, fish → heron.

mod graphs;
mod properties;
mod tables;

use super::{ReadOptions, Reading, read_contents};
use crate::Web;

const POND: &str = "alga>fish alga>snail fish>heron snail>fish";

fn options(json: &str) -> ReadOptions {
    serde_json::from_str(json).unwrap()
}

fn links(web: &Web) -> String {
    let mut links: Vec<String> =
        web.links().iter().map(|link| format!("{}>{}", web.name(link.prey), web.name(link.predator))).collect();
    links.sort();
    links.join(" ")
}

#[track_caller]
fn read_with(file: impl AsRef<[u8]>, json: &str) -> Reading {
    let file = file.as_ref();
    read_contents(file, &options(json)).unwrap_or_else(|error| panic!("{error} in\n{}", String::from_utf8_lossy(file)))
}

#[track_caller]
fn read(file: impl AsRef<[u8]>) -> Reading {
    read_with(file, "{}")
}

#[track_caller]
fn assert_pond(file: &str) {
    let web = read(file).web;
    assert_eq!((links(&web).as_str(), web.len()), (POND, 4), "{file}");
}

#[track_caller]
fn assert_noted(reading: &Reading, words: &str) {
    assert!(reading.notes.iter().any(|note| note.contains(words)), "{words} in {:?}", reading.notes);
}

#[track_caller]
fn assert_refused(file: impl AsRef<[u8]>, words: &str) {
    let file = file.as_ref();
    match read_contents(file, &ReadOptions::default()) {
        Ok(reading) => panic!("{} was read from\n{}", links(&reading.web), String::from_utf8_lossy(file)),
        Err(error) => assert!(error.to_string().contains(words), "{words} in {error}"),
    }
}
