//! `reproduce`: runs the studies of `profiles/`, and writes a gallery of them.

use std::io::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::published::Finding;
use super::{Observer, Report, RunOptions, Study};
use crate::error::{Result, require};
use crate::figure::gallery::{Comparison, Exhibit, page};
use crate::formats::json::{self, FORMAT_VERSION};
use crate::formats::write::write_file;
use crate::numerics::Progress;
use crate::text::{nearest, quoted, rounded};

/// The name and the text of each study.
const STUDIES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/profiles.rs"));

/// Shows a study's progress, but keeps its account for its own result.
struct Quiet<'a>(&'a dyn Observer);

impl Progress for Quiet<'_> {
    fn begin(&self, total: u64) {
        self.0.begin(total);
    }

    fn advance(&self, units: u64) {
        self.0.advance(units);
    }
}

impl Observer for Quiet<'_> {}

fn about(study: &Value) -> &str {
    study["about"].as_str().unwrap_or_default()
}

pub(crate) fn list(observer: &dyn Observer) -> Result<Report> {
    let mut studies: Vec<Value> = Vec::new();
    for (name, text) in STUDIES {
        let study = json::parse(text)?;
        observer.say(&format!("{name:<22}{}", about(&study)));
        studies.push(json!({"name": name, "about": about(&study)}));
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

/// The studies whose name is `wanted`, or else those that it starts.
fn chosen(wanted: Option<&str>) -> Result<Vec<(&'static str, &'static str)>> {
    let wanted = wanted.unwrap_or_default().trim_end_matches(".json");
    let exact = STUDIES.iter().any(|study| study.0 == wanted);
    let studies: Vec<_> = STUDIES
        .iter()
        .copied()
        .filter(|study| if exact { study.0 == wanted } else { study.0.starts_with(wanted) })
        .collect();
    let near = || nearest(wanted, STUDIES.iter().map(|study| study.0)).unwrap_or_default();
    require!(!studies.is_empty(), "there is no study {}; did you mean {}? --list lists them", quoted(wanted), near());
    Ok(studies)
}

pub(crate) fn run(wanted: Option<&str>, full: bool, options: &RunOptions, observer: &dyn Observer) -> Result<Report> {
    require!(
        options.shard.is_none(),
        "reproduce has no shards; use `webstab submit` or `webstab run --shard` for one study"
    );
    let out =
        options.out.clone().unwrap_or(PathBuf::from(if full { "output/reproduce-full" } else { "output/reproduce" }));
    let (mut exhibits, mut studies, mut all) = (Vec::new(), Vec::new(), Vec::new());
    for (name, text) in chosen(wanted)? {
        let mut study = json::parse(text)?;
        let changes = study.as_object_mut().and_then(|study| study.shift_remove("reduced")).filter(|_| !full);
        changes.clone().into_iter().for_each(|changes| patch(&mut study, changes));
        let own = RunOptions { out: Some(out.join(name)), ..options.clone() };
        let report = Study::from_value(&study)
            .and_then(|study| study.run(&own, &Quiet(observer)))
            .map_err(|error| error.at(name))?;
        let result = json::parse(&report.json)?;
        let findings: Vec<Finding> = result.get("published").map(json::typed).transpose()?.unwrap_or_default();
        observer.say(&format!("{name}: {}", tally(&findings)));
        let reduction =
            changes.as_ref().map(|changes| format!("Run at a reduced size, so with more sampling error: {changes}"));
        let notes = result["notes"]
            .as_array()
            .into_iter()
            .flatten()
            .filter_map(|note| Some(format!("Note: {}.", note.as_str()?)));
        exhibits.push(Exhibit {
            name: name.into(),
            about: about(&study).into(),
            command: format!("webstab reproduce {name}{}", if full { " --full" } else { "" }),
            remarks: reduction.into_iter().chain(notes).collect(),
            comparisons: findings.iter().map(comparison).collect(),
            figures: figures(&report, &out),
        });
        studies.push(json!({"name": name, "reduced": changes.is_some(), "published": findings}));
        all.extend(findings);
    }
    let version = env!("CARGO_PKG_VERSION");
    let introduction =
        format!("Every figure and computed value here comes from this run of webstab {version}; {}.", tally(&all));
    let (gallery, summary) = (out.join("index.html"), out.join("reproduce.json"));
    let json = json::readable(&json!({"format": FORMAT_VERSION, "version": version, "studies": studies}));
    for (path, contents) in [(&gallery, &page(&introduction, &exhibits)), (&summary, &json)] {
        write_file(path, |file: &mut dyn Write| file.write_all(contents.as_bytes()))?;
    }
    observer.say(&format!("in all, {}", tally(&all)));
    Ok(Report { json, files: vec![summary, gallery] })
}

fn tally(findings: &[Finding]) -> String {
    let count = |verdict: fn(&Finding) -> Option<bool>| {
        (findings.iter().filter(|one| verdict(one) == Some(true)).count(), findings.iter().filter_map(verdict).count())
    };
    let parts = [
        (count(|one| one.agrees), "published values agree"),
        (count(|one| one.meets_regression), "regression values are met"),
    ];
    let parts: Vec<String> =
        parts.iter().filter(|part| part.0.1 > 0).map(|((met, all), what)| format!("{met} of {all} {what}")).collect();
    if parts.is_empty() { "figures only".into() } else { parts.join(", and ") }
}

fn figures(report: &Report, out: &Path) -> Vec<String> {
    let pictures = report.files.iter().filter(|file| file.extension().is_some_and(|ending| ending == "svg"));
    pictures.filter_map(|file| Some(file.strip_prefix(out).ok()?.to_string_lossy().replace('\\', "/"))).collect()
}

fn comparison(finding: &Finding) -> Comparison {
    let claim = &finding.claim;
    let show = |value: &Value| match value {
        Value::String(text) => text.clone(),
        Value::Number(number) if claim.tolerance < 1e-4 && !number.is_u64() => {
            format!("{:.6}", number.as_f64().unwrap_or(0.0))
        }
        other => other.as_f64().map_or("none".into(), rounded),
    };
    let within = if claim.tolerance > 0.0 { format!(" within {}", claim.tolerance) } else { String::new() };
    let verdict = finding.agrees.map(|agrees| match (agrees, within.is_empty()) {
        (true, true) => "Yes.".into(),
        (false, true) => "No.".into(),
        (true, false) => format!("Yes,{within}."),
        (false, false) => format!("No, not{within}."),
    });
    let regression = claim.regression.zip(finding.meets_regression).map(|(value, met)| {
        format!("An independent calculation gave {value}, which is {}{within}.", if met { "met" } else { "not met" })
    });
    let why = claim.why.clone().filter(|_| finding.agrees != Some(true));
    let cells = [
        claim.what.clone(),
        claim.value.as_ref().map_or("none".into(), |value| value.as_str().map_or(value.to_string(), str::to_owned)),
        show(&finding.computed),
        [verdict, why, regression].into_iter().flatten().collect::<Vec<_>>().join(" "),
    ];
    Comparison { cells, disagrees: finding.agrees.or(finding.meets_regression) == Some(false) }
}
