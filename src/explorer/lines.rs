//! The command lines that give what the page shows.

use super::view::{Loaded, Scene, View};
use crate::analysis::{Edits, Starved};
use crate::error::Result;
use crate::formats::json;
use crate::model::{Axes, Parameter};
use crate::text::shell_word;
use crate::{Axis, Search};

fn web_words(scene: &Scene) -> Vec<String> {
    let flag = "--keep-self-links".to_owned();
    // With metabolic flows it is an option for reading too.
    let is_lacking = scene.keep_self_links && !scene.origin.contains(&flag);
    scene.origin.iter().cloned().chain(is_lacking.then_some(flag)).collect()
}

fn edit_words(Edits { add_links, remove_links, remove_species, starved }: &Edits) -> Vec<String> {
    let links = |flag: &str, links: &[[String; 2]]| -> Vec<String> {
        links.iter().flat_map(|[prey, predator]| [flag, prey, predator].map(String::from)).collect()
    };
    let species = remove_species.iter().flat_map(|name| ["--remove-species".to_owned(), name.clone()]);
    let rule = (*starved == Starved::Produce).then_some(["--starved", "produce"].map(String::from));
    species
        .chain(links("--remove-link", remove_links))
        .chain(links("--add-link", add_links))
        .chain(rule.into_iter().flatten())
        .collect()
}

/// The parameters that a command does not have as its defaults.
fn axis_words(axes: &Axes) -> Vec<String> {
    let usual = Axes::resting();
    let is_needed =
        |&(parameter, axis): &(Parameter, Axis)| parameter == Parameter::Mortality || axis != usual[parameter];
    axes.iter()
        .filter(is_needed)
        .flat_map(|(parameter, axis)| [parameter.flag().to_owned(), axis.to_string()])
        .collect()
}

fn option(flag: &str, value: &impl serde::Serialize) -> Result<Vec<String>> {
    let value = json::to_value(value)?;
    Ok(vec![flag.to_owned(), value.as_str().map_or(value.to_string(), str::to_owned)])
}

fn line(command: &str, parts: &[&[String]]) -> String {
    let words = parts.iter().copied().flatten().map(|word| shell_word(word));
    format!("webstab {command} {}", words.collect::<Vec<_>>().join(" "))
}

/// The first gives the profile. It is empty for a page that does not say where its web came from.
pub(super) fn of(view: &View) -> Result<Vec<String>> {
    if view.scene.origin.is_empty() {
        return Ok(Vec::new());
    }
    let webs = view.webs()?;
    let edits = view.edits();
    let seed = view.seed.map(|seed| option("--seed", &seed)).transpose()?.unwrap_or_default();
    let web = [web_words(&view.scene), edit_words(&edits), seed.clone()].concat();
    let (grid, _) = webs.grid(true);
    let search: Search = webs.search(&grid)?;
    let sweep = |loaded: &Loaded| -> Result<Vec<String>> {
        Ok([axis_words(&loaded.axes(&grid)?), option("--search", &search)?].concat())
    };
    let shown = &webs.shown;
    let is_comparison = !edits.is_empty() && view.baseline.is_none() && webs.collapse.is_none();
    let mut lines = vec![line(if is_comparison { "compare" } else { "profile" }, &[&web, &sweep(shown)?])];
    if let Some((scene, pinned)) = view.baseline.as_ref().zip(webs.baseline.as_ref()) {
        lines.push(line("profile", &[&web_words(scene), &seed, &sweep(pinned)?]));
    }
    lines.push(line("eigen", &[&web, &axis_words(&Axes::at(&shown.point(view.point))?)]));
    if let Some(ends) = view.path {
        let [from, to] = ends.map(|[production, feeding]| format!("{production},{feeding}"));
        let others =
            Axes::at(&shown.point([Parameter::Production, Parameter::Feeding].map(|own| Axes::resting()[own].low())))?;
        lines.push(line("path", &[&web, &["--from".into(), from, "--to".into(), to], &axis_words(&others)]));
    }
    if view.curves {
        let (axes, options) = webs.slicing()?;
        lines.push(line(
            "slice",
            &[&web, &axis_words(&axes), &option("--curves", &options.curves)?, &option("--search", &options.search)?],
        ));
    }
    if let Some(chosen) = &view.chosen {
        lines.push(line("impact", &[&web, &axis_words(&shown.impact_axes()?), &["--press".into(), chosen.clone()]]));
    }
    Ok(lines)
}
