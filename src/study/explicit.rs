//! `fixed-points`, `branch` and `productions`: models with explicit equations.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use super::task::Command;
use crate::analysis::slice::Slice;
use crate::dynamics::branch::branches;
use crate::dynamics::explicit::{self, Explicit, FixedPoint};
use crate::dynamics::four_species::FourSpecies;
use crate::dynamics::production::{PRESETS, Production};
use crate::error::{Result, invalid, require};
use crate::figure::{self, branch::Contour};
use crate::formats::write::Cell;
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::{Axis, Verdict};
use crate::text::{counted, rounded};

/// More contours could not be told apart.
const MAX_CONTOURS: usize = 8;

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

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct BranchStudy {
    #[serde(flatten)]
    base: FixedPointStudy,
    /// One parameter, with its least and greatest value.
    vary: BTreeMap<String, [f64; 2]>,
    /// One parameter, with a value for each contour.
    each: BTreeMap<String, Vec<f64>>,
    cycles: bool,
}

/// The generalized slice at the unit point of a four-species model.
fn unit_slice(model: &dyn Explicit, job: &Job) -> Result<Slice> {
    let mut unit = FourSpecies::new(Production::preset(PRESETS[0])?);
    model
        .parameters()
        .into_iter()
        .filter(|one| ["c", "r", "p"].contains(&one.0))
        .for_each(|(key, value)| unit.assign(key, value));
    let web = unit.generalized(&unit.production.at_biomass(1.0)).web()?;
    let axes =
        Axes::new(Axis::known_range((-1.0, 1.0), 121), Axis::known_range((0.0, 1.0), 121), Axis::known(unit.closure));
    Slice::compute(
        Model::new(&web, &ModelOptions::default())?.family(&axes),
        axes.space(),
        [1, 0],
        false,
        job.common.engine,
        &(),
    )
}

impl Command for BranchStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let model = load(&self.base.model, &self.base.set, job)?;
        if self.vary.is_empty() {
            let (key, range) = [("r", [0.2, 0.8]), ("h", [0.1, 0.5])]
                .get(model.variables().len() - 1)
                .copied()
                .unwrap_or(("K", [1.1, 6.0]));
            self.vary.insert(key.into(), range);
        }
        let (key, &[low, high]) = self
            .vary
            .iter()
            .next()
            .filter(|_| self.vary.len() == 1)
            .ok_or_else(|| invalid!("a branch varies one parameter"))?;
        require!(low < high, "--vary {key}={low}:{high} is reversed or empty");
        require!(
            self.each.len() < 2 && self.each.values().all(|values| (1..=MAX_CONTOURS).contains(&values.len())),
            "--each takes one parameter, with 1 to {MAX_CONTOURS} values"
        );
        let range = Axis::range(low, high, 2)?;
        let others: Vec<Option<(&String, f64)>> = self
            .each
            .iter()
            .next()
            .map_or(vec![None], |(key, values)| values.iter().map(|&value| Some((key, value))).collect());
        job.prepare()?;
        let contour = |other: &Option<(&String, f64)>| -> Result<Contour> {
            let mut model = model.boxed();
            other.iter().try_for_each(|&(key, value)| model.set(key, value))?;
            let branches = branches(&*model, key, range)?;
            let cycles =
                branches.iter().filter(|_| self.cycles).flat_map(|branch| branch.cycles(&*model, key)).collect();
            Ok(Contour {
                label: other.map(|(key, value)| format!("{key} = {value}")).unwrap_or_default(),
                branches,
                cycles,
            })
        };
        let contours: Vec<Contour> = others.iter().map(contour).collect::<Result<_>>()?;
        report_branches(&*model, key, &contours, job)?;
        // A and D follow the other parameters unless they are set.
        let follows = |own: &&str| !self.base.set.contains_key(*own);
        let hidden: Vec<&str> =
            self.each.keys().chain([key]).map(String::as_str).chain(["A", "D"].into_iter().filter(follows)).collect();
        let slice =
            (model.variables().len() == 4 && !job.options.no_figures).then(|| unit_slice(&*model, job)).transpose()?;
        job.figure("branch", format!("Fixed points of {} as {key} changes", self.base.model), || {
            Ok(figure::branch::figure(&contours, key, range, model.variables()[0], slice.as_ref())
                .captioned(settings(&*model, &hidden)))
        })
    }

    fn topic(&self) -> String {
        self.base.topic()
    }
}

fn report_branches(model: &dyn Explicit, key: &str, contours: &[Contour], job: &mut Job) -> Result<()> {
    let (mut rows, mut events): (Vec<Vec<Cell>>, Vec<Value>) = Default::default();
    let branches =
        contours.iter().flat_map(|contour| contour.branches.iter().map(move |branch| (contour.label.as_str(), branch)));
    for (number, (label, branch)) in branches.enumerate() {
        for station in &branch.stations {
            let kind = station.event.map(|kind| ["fold", "hopf", "extinction", "crossing"][kind as usize]);
            rows.push(
                [number.into(), label.into(), kind.into(), station.value.into()]
                    .into_iter()
                    .chain(cells(&station.point))
                    .collect(),
            );
            let Some(event) = station.event else { continue };
            let name = event.in_words();
            job.say(figure::caption(&[
                label,
                &format!(
                    "{name} at {key} = {:.6}, {} = {:.6}",
                    station.value,
                    model.variables()[0],
                    station.point.state[0]
                ),
            ]));
            let mut value = json!({"kind": event, "branch": number, "contour": label, key: station.value, "frequency": station.frequency});
            value
                .as_object_mut()
                .into_iter()
                .for_each(|object| object.extend(super::task::to_object(&to_json(&station.point))));
            events.push(value);
        }
    }
    let count: usize = contours.iter().map(|contour| contour.branches.len()).sum();
    job.say(if count == 0 {
        "there is no positive fixed point anywhere in this range".into()
    } else {
        format!("branches: {count}")
    });
    job.put("branches", count);
    job.put("events", events);
    job.put("cycles", contours.iter().flat_map(|contour| &contour.cycles).collect::<Vec<_>>());
    job.table("branch.csv", &header(&["branch", "contour", "event", key], model), rows)
}

/// `productions`: P and S of the seven presets.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct ProductionStudy {}

impl Command for ProductionStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let curve = |name: &'static str| {
            let production = Production::preset(name)?;
            let producers =
                Axis::known_range((0.005, 2.995), 300).values().map(|biomass| production.at_biomass(biomass));
            Ok((name, producers.map(|one| [one.biomass, one.production, one.elasticity]).collect()))
        };
        let curves: Vec<(&str, Vec<[f64; 3]>)> = PRESETS.into_iter().map(curve).collect::<Result<_>>()?;
        job.figure("productions", "Forms of production", || Ok(figure::branch::productions(&curves)))?;
        job.table("productions.csv", &["preset", "biomass", "production", "S"], super::path::curve_rows(&curves))
    }
}
