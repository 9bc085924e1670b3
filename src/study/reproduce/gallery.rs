//! `reproduce`: runs the studies of `profiles/`, and writes a gallery of them.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::{Value, json};

use super::claims::Finding;
use super::tour::{Chapter, DISSERTATION, Stop, TOUR, cost_in_words};
use super::wording::{RULE, Tally, comparison};
use crate::disk::write_file;
use crate::error::{Result, require};
use crate::figure::gallery::{Exhibit, PAGE_TITLE, Section, page};
use crate::json::{self, FORMAT_VERSION};
use crate::study::Study;
use crate::study::folder::refuse_unless;
use crate::study::options::{Observer, Quiet, Report, Request};
use crate::study::runner::lock::Lock;
use crate::text::{nearest, quoted};

/// The name and the text of each study.
const STUDIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

/// One study in `reproduce.json`.
#[derive(Serialize)]
struct Entry {
    name: &'static str,
    reduced: bool,
    published: Vec<Finding>,
}

/// `reproduce.json`.
#[derive(Serialize)]
struct Summary {
    format: u64,
    version: &'static str,
    tally: Tally,
    studies: Vec<Entry>,
}

fn about(study: &Value) -> &str {
    study["about"].as_str().unwrap_or_default()
}

pub(crate) fn list(observer: &dyn Observer) -> Result<Report> {
    let mut studies: Vec<Value> = Vec::new();
    for Chosen { stop: &Stop { name, seconds: [reduced, full] }, text, .. } in chosen(None)? {
        let study = json::parse(text)?;
        let in_full = if full > reduced { format!("({} in full)", cost_in_words(full)) } else { String::new() };
        observer.say(&format!("{name:<20}{:>9} {in_full:<21}{}", cost_in_words(reduced), about(&study)));
        studies
            .push(json!({"name": name, "about": about(&study), "cpu_seconds": reduced, "cpu_seconds_in_full": full}));
    }
    Ok(Report { json: json::readable(&json!({"studies": studies})), files: Vec::new() })
}

/// Replaces values by those of the patch, and goes into objects that both have.
fn patch(target: &mut Value, changes: Value) {
    match changes {
        Value::Object(changes) if target.is_object() => {
            changes.into_iter().for_each(|(key, value)| patch(&mut target[key], value))
        }
        other => *target = other,
    }
}

/// A study, with its place in the tour.
struct Chosen {
    chapter: &'static Chapter,
    stop: &'static Stop,
    text: &'static str,
}

/// In the order of the tour: the studies whose name is `wanted`, or else those that it starts.
fn chosen(wanted: Option<&str>) -> Result<Vec<Chosen>> {
    let wanted = wanted.unwrap_or_default().trim_end_matches(".json");
    let exact = STUDIES.iter().any(|&(name, _)| name == wanted);
    let mut studies: Vec<Chosen> = Vec::new();
    for chapter in &TOUR {
        for stop in
            chapter.stops.iter().filter(|stop| if exact { stop.name == wanted } else { stop.name.starts_with(wanted) })
        {
            let texts = STUDIES.iter().filter(|&&(name, _)| name == stop.name);
            studies.extend(texts.map(|&(_, text)| Chosen { chapter, stop, text }));
        }
    }
    let near = || nearest(wanted, STUDIES.iter().map(|&(name, _)| name)).unwrap_or_default();
    require!(!studies.is_empty(), "there is no study {}; did you mean {}? --list lists them", quoted(wanted), near());
    Ok(studies)
}

/// The gallery that is being made.
struct Gallery<'a> {
    out: PathBuf,
    full: bool,
    request: &'a Request,
    observer: &'a dyn Observer,
}

impl Gallery<'_> {
    fn request_for(&self, name: &str) -> Request {
        self.request.within(Some(&self.out), name)
    }

    fn run_one(&self, name: &'static str, text: &str) -> Result<(Exhibit, Entry)> {
        let mut study = json::parse(text)?;
        let changes = study.as_object_mut().and_then(|study| study.shift_remove("reduced")).filter(|_| !self.full);
        let mut remarks: Vec<String> = Vec::new();
        if let Some(changes) = &changes {
            patch(&mut study, changes.clone());
            remarks.push(format!("Run at a reduced size, so with more sampling error: {changes}"));
        }
        let report = Study::from_value(&study)?
            .perform(&self.request_for(name), &Quiet { observer: self.observer })?
            .into_report();
        let result = json::parse(&report.json)?;
        let published: Vec<Finding> = result.get("published").map(json::typed).transpose()?.unwrap_or_default();
        let notes: Vec<String> = json::typed(&result["notes"])?;
        remarks.extend(notes.iter().map(|note| format!("Note: {note}.")));
        let exhibit = Exhibit {
            name: name.into(),
            about: about(&study).into(),
            command: format!("webstab reproduce {name}{}", if self.full { " --full" } else { "" }),
            remarks,
            comparisons: published.iter().map(comparison).collect(),
            figures: figures(&report, &self.out),
        };
        Ok((exhibit, Entry { name, reduced: changes.is_some(), published }))
    }
}

pub(crate) fn run(wanted: Option<&str>, full: bool, request: &Request, observer: &dyn Observer) -> Result<Report> {
    require!(
        request.shard.is_none(),
        "reproduce has no shards; use `webstab submit` or `webstab run --shard` for one study"
    );
    let out = request.out_or(PathBuf::from(if full { "output/reproduce-full" } else { "output/reproduce" }));
    let [summary_file, page_file] = ["reproduce.json", "index.html"].map(|name| out.join(name));
    let holds = |file: &Path, words: &str| std::fs::read_to_string(file).is_ok_and(|text| text.contains(words));
    refuse_unless(holds(&summary_file, "\"studies\"") && holds(&summary_file, "\"published\""), &summary_file)?;
    refuse_unless(holds(&page_file, PAGE_TITLE), &page_file)?;
    let gallery = Gallery { out, full, request, observer };
    let studies = chosen(wanted)?;
    for Chosen { stop: Stop { name, .. }, text, .. } in &studies {
        Study::from_json(text)?.writer(&gallery.request_for(name)).map_err(|error| error.at(name))?;
    }
    let _lock = Lock::take(&gallery.out)?;
    let cost = |study: &Chosen| study.stop.seconds[usize::from(full)];
    let costs: Vec<String> =
        studies.iter().map(|study| format!("{} {}", study.stop.name, cost_in_words(cost(study)))).collect();
    observer.say(&format!("expect about {}: {}", cost_in_words(studies.iter().map(cost).sum()), costs.join(", ")));
    let mut sections: Vec<Section> = Vec::new();
    let mut entries: Vec<Entry> = Vec::new();
    for (number, &Chosen { chapter, stop: &Stop { name, .. }, text }) in studies.iter().enumerate() {
        observer.part(number, studies.len());
        let (exhibit, entry) = gallery.run_one(name, text).map_err(|error| error.at(name))?;
        observer.say(&format!("{name}: {}", Tally::of(&entry.published).in_words()));
        let &Chapter { title, introduction, source, .. } = chapter;
        match sections.last_mut().filter(|section| section.title == title) {
            Some(section) => section.exhibits.push(exhibit),
            None => sections.push(Section { title, introduction, source, exhibits: vec![exhibit] }),
        }
        entries.push(entry);
    }
    let tally = Tally::of(entries.iter().flat_map(|entry| &entry.published));
    let summary = Summary { format: FORMAT_VERSION, version: env!("CARGO_PKG_VERSION"), tally, studies: entries };
    let verdict = summary.tally.in_words();
    let introduction =
        format!("Every figure and computed value here comes from this run of webstab {}: {verdict}.", summary.version);
    let json = json::readable(&json::to_value(&summary)?);
    write_file(&page_file, &|out| out.write_all(page(&introduction, &sections, RULE, DISSERTATION).as_bytes()))?;
    write_file(&summary_file, &|out| out.write_all(json.as_bytes()))?;
    observer.say(&format!("in all, {verdict}"));
    Ok(Report { json, files: vec![summary_file, page_file] })
}

fn figures(report: &Report, out: &Path) -> Vec<String> {
    let pictures = report.files.iter().filter(|file| file.extension().is_some_and(|ending| ending == "svg"));
    pictures.filter_map(|file| Some(file.strip_prefix(out).ok()?.to_string_lossy().replace('\\', "/"))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tour_has_every_study_once_and_opens_on_the_profiles() {
        let mut names: Vec<&str> = TOUR.iter().flat_map(|chapter| chapter.stops).map(|stop| stop.name).collect();
        assert_eq!(names[0], "fig-2-08");
        names.sort_unstable();
        assert_eq!(names, STUDIES.iter().map(|&(name, _)| name).collect::<Vec<_>>());
    }

    #[test]
    fn no_published_value_has_a_tolerance_of_its_own_and_every_regression_value_can_be_missed() {
        for (name, text) in STUDIES {
            let study = json::parse(text).unwrap();
            for claim in study["published"].as_array().into_iter().flatten() {
                match claim["regression"].as_f64() {
                    Some(value) => assert!(claim["tolerance"].as_f64().unwrap_or(0.0) < value.abs(), "{name}: {claim}"),
                    None => assert!(claim.get("tolerance").is_none(), "{name}: {claim}"),
                }
            }
        }
    }
}
