//! `branch`: fixed points as one parameter changes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::{FixedPointStudy, cells, header, load, settings, to_json};
use crate::analysis::slice::Slice;
use crate::dynamics::branch::branches;
use crate::dynamics::explicit::Explicit;
use crate::dynamics::four_species::FourSpecies;
use crate::dynamics::production::{PRESETS, Production};
use crate::error::{Result, invalid, require};
use crate::figure::{self, branch::Contour};
use crate::formats::write::Cell;
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::Axis;
use crate::study::Job;
use crate::study::task::{Command, to_object};

/// More contours could not be told apart.
const MAX_CONTOURS: usize = 8;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct BranchStudy {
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
            value.as_object_mut().into_iter().for_each(|object| object.extend(to_object(&to_json(&station.point))));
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
