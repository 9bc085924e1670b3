//! The command lines that give what the page shows.

use serde_json::json;

use super::study::{Part, Study};
use super::view::{Loaded, Scene, View};
use crate::Engine;
use crate::analysis::{Edits, Profile, Starved};
use crate::error::Result;
use crate::json::{self, Object};
use crate::model::{Axes, Parameter};
use crate::study::flags::words::words_for;
use crate::text::shell_word;

/// A line names its web by where it came from and by its edits, and leaves out the parameters that are at rest.
fn line(command: &str, scene: &Scene, edits: &Edits, seed: Option<u64>, keys: &Object) -> Result<String> {
    let mut all = json::to_object(&json!({
        // With metabolic flows it is an option for reading too.
        "keep_self_links": scene.keep_self_links && !scene.origin.iter().any(|word| word == "--keep-self-links"),
        "remove_species": edits.remove_species,
        "remove_link": edits.remove_links,
        "add_link": edits.add_links,
        "starved": (edits.starved != Starved::default()).then_some(edits.starved),
        "seed": seed,
    }))?;
    let mut resting = json::to_object(&Axes::resting())?;
    resting.shift_remove(Parameter::Mortality.key());
    all.extend(keys.clone().into_iter().filter(|(key, value)| resting.get(key) != Some(value)));
    let words = [scene.origin.clone(), words_for(command, &all)?].concat();
    Ok(format!("webstab {command} {}", words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")))
}

/// An impact needs the species, and a stable point.
fn has_impact(view: &View, shown: &Loaded) -> Result<bool> {
    let is_there = view.chosen.as_ref().is_some_and(|name| shown.web.find(name).is_ok());
    Ok(is_there && Profile::compute(&shown.model, &shown.impact_axes()?, Engine::Fast, &())?.stable_count() > 0)
}

/// The first gives the profile. It is empty for a page that does not say where its web came from.
pub(super) fn of(view: &View) -> Result<Vec<String>> {
    if view.scene.origin.is_empty() {
        return Ok(Vec::new());
    }
    let webs = view.webs()?;
    let edits = view.edits();
    // One line compares a web with its edits. A pinned web can have other options for reading, and so needs its own.
    let compares_edits = view.baseline.is_none() && webs.baseline.is_some();
    let mut lines: Vec<String> = Vec::new();
    for Part { name, command, keys, .. } in Study::of(view, &webs, true)?.parts()? {
        match (name, &view.baseline) {
            ("baseline", Some(pinned)) => lines.push(line(command, pinned, &pinned.edits(), view.seed, &keys)?),
            ("baseline", None) | ("compare", Some(_)) => {}
            ("impact", _) if !has_impact(view, &webs.shown)? => {}
            ("profile", _) if compares_edits => {}
            _ => lines.push(line(command, &view.scene, &edits, view.seed, &keys)?),
        }
    }
    Ok(lines)
}
