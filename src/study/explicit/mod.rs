//! `fixed-points`, and what the other studies of explicit equations take from it.

pub(super) mod branch;
pub(super) mod productions;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use super::task::Command;
use crate::dynamics::explicit::{self, Explicit, FixedPoint};
use crate::dynamics::production::PRESETS;
use crate::error::{Result, require};
use crate::figure;
use crate::formats::write::Cell;
use crate::numerics::{Axis, Verdict};
use crate::text::{counted, rounded};

/// The named model with the given values.
pub(super) fn load(name: &str, set: &BTreeMap<String, Axis>, job: &mut Job) -> Result<Box<dyn Explicit>> {
    let mut model = explicit::named(name)?;
    for (key, axis) in set {
        require!(!axis.is_swept(), "--set {key} is {axis}, but needs one value");
        model.set(key, axis.low())?;
    }
    if model.parameters().iter().any(|&(key, value)| key == "p" && value < 1.05) {
        job.note("with p below 1.05, fixed points can lie too near to K to be found");
    }
    Ok(model)
}

/// Such as "K = 3, H = 1".
pub(super) fn settings(model: &dyn Explicit, but: &[&str]) -> String {
    let shown = model.parameters().into_iter().filter(|parameter| !but.contains(&parameter.0));
    shown.map(|(key, value)| format!("{key} = {}", rounded(value))).collect::<Vec<_>>().join(", ")
}

fn to_json(point: &FixedPoint) -> Value {
    let (spectrum, class) = (&point.spectrum, point.spectrum.class());
    let mut value = json!({"x": point.state, "verdict": spectrum.verdict(), "class": class.name(), "pattern": class.pattern(), "eigenvalues": spectrum.eigenvalues()});
    if let Some(own) = point.generalized {
        let more = [
            ("S", json!(own.production)),
            ("F", json!(own.feeding)),
            ("F_avg", json!(own.mean_feeding())),
            ("turnover", json!(own.turnover)),
            ("w", json!(own.omnivory)),
        ];
        more.into_iter().for_each(|(key, entry)| value[key] = entry);
    }
    value
}

/// The columns of a table of fixed points, after `before`.
fn header<'a>(before: &[&'a str], model: &dyn Explicit) -> Vec<&'a str> {
    let generalized: &[&str] = if model.variables().len() == 4 { &["S", "F2", "F3", "F4", "F_avg", "w"] } else { &[] };
    [before, model.variables(), generalized, &["largest_real_part", "stable"]].concat()
}

fn cells(point: &FixedPoint) -> impl Iterator<Item = Cell> {
    let generalized = point
        .generalized
        .into_iter()
        .flat_map(|own| [own.production].into_iter().chain(own.feeding).chain([own.mean_feeding(), own.omnivory]));
    let verdict = [point.spectrum.largest_real_part(), f64::from(point.spectrum.verdict() == Verdict::Stable)];
    point.state.iter().copied().chain(generalized).chain(verdict).map(Cell::from)
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct FixedPointStudy {
    model: String,
    set: BTreeMap<String, Axis>,
}

impl Default for FixedPointStudy {
    fn default() -> Self {
        Self { model: PRESETS[0].into(), set: BTreeMap::new() }
    }
}

impl Command for FixedPointStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let model = load(&self.model, &self.set, job)?;
        let (points, settings) = (model.fixed_points()?, settings(&*model, &[]));
        self.set = model
            .parameters()
            .into_iter()
            .map(|(key, value)| (key.to_owned(), Axis::known(value)))
            .filter(|entry| entry.1.low() <= 1e6)
            .collect();
        job.say(format!("model: {}; {settings}", self.model));
        job.say(if points.is_empty() {
            "there is no fixed point with every biomass positive".into()
        } else {
            counted(points.len(), "positive fixed point")
        });
        let title = |point: &FixedPoint| {
            format!(
                "({}): {}",
                point.state.iter().map(|&value| rounded(value)).collect::<Vec<_>>().join(", "),
                point.spectrum.class().name()
            )
        };
        for point in &points {
            let generalized = point
                .generalized
                .map(|own| format!("; S = {}, F = {}", rounded(own.production), own.feeding.map(rounded).join(", ")));
            job.say(format!(
                "{}, {}{}",
                title(point),
                point.spectrum.class().pattern(),
                generalized.unwrap_or_default()
            ));
        }
        job.put("fixed_points", points.iter().map(to_json).collect::<Vec<_>>());
        job.put(
            "rejected_roots",
            model
                .roots()?
                .into_iter()
                .filter(|&root| !model.is_positive(root))
                .map(|root| model.state(root))
                .collect::<Vec<_>>(),
        );
        if !points.is_empty() {
            let spectra: Vec<_> = points.iter().map(|point| (title(point), &point.spectrum)).collect();
            job.figure("spectra", format!("Fixed points of {}", self.model), || {
                Ok(figure::spectrum::several(&spectra).captioned(settings))
            })?;
        }
        job.table("fixed_points.csv", &header(&[], &*model), points.iter().map(|point| cells(point).collect()))
    }

    fn topic(&self) -> String {
        self.model.clone()
    }
}
