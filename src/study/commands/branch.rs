//! `branch`: fixed points as one parameter changes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::dynamics::branch::{Contour, EventKind, Station};
use crate::dynamics::explicit::Explicit;
use crate::dynamics::folds::Folds;
use crate::dynamics::four_species::unit_slice;
use crate::error::{Result, require};
use crate::figure;
use crate::numerics::Axis;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::equations::{Equations, FixedPointResult, with_fixed_point};
use crate::study::tables::Columns;
use crate::text::counted;

/// More contours could not be told apart.
const MAX_CONTOURS: usize = 8;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct BranchStudy {
    #[serde(flatten)]
    equations: Equations,
    /// One parameter, with its least and greatest value.
    vary: BTreeMap<String, [f64; 2]>,
    /// One parameter, with a value for each contour.
    each: BTreeMap<String, Vec<f64>>,
    cycles: bool,
    /// Draws the eigenvalues along the branches.
    eigenvalues: Option<bool>,
    /// A second parameter, with the range over which the folds are followed.
    folds: BTreeMap<String, [f64; 2]>,
}

#[derive(Serialize)]
struct BranchResult<'a> {
    branches: usize,
    events: Vec<Event<'a>>,
    cycles: Vec<[f64; 3]>,
}

#[derive(Serialize)]
struct Event<'a> {
    kind: EventKind,
    branch: usize,
    contour: &'a str,
    /// The varied parameter, under its own name.
    #[serde(flatten)]
    value: BTreeMap<&'a str, f64>,
    frequency: Option<f64>,
    #[serde(flatten)]
    point: FixedPointResult,
}

#[derive(Clone, Copy)]
struct Row<'a> {
    branch: usize,
    contour: &'a str,
    station: &'a Station,
}

impl BranchStudy {
    /// The parameter that varies, and its range.
    fn fill_varied(&mut self, model: &dyn Explicit) -> Result<(String, Axis)> {
        require!(self.vary.len() < 2, "a branch varies one parameter");
        let (usual, range) = model.usual_range();
        let (key, [low, high]) = self.vary.pop_first().unwrap_or((usual.into(), range));
        self.vary.insert(key.clone(), [low, high]);
        require!(low < high, "--vary {key}={low}:{high} is reversed or empty");
        require!(
            self.each.len() < 2 && self.each.values().all(|values| (1..=MAX_CONTOURS).contains(&values.len())),
            "--each takes one parameter, with 1 to {MAX_CONTOURS} values"
        );
        Ok((key, Axis::range(low, high, 2)?))
    }

    /// The second parameter of the folds, and its range.
    fn second(&self, model: &dyn Explicit, varied: &str) -> Result<Option<(String, Axis)>> {
        let Some((key, &[low, high])) = self.folds.first_key_value() else { return Ok(None) };
        require!(
            self.folds.len() == 1 && self.each.is_empty(),
            "--folds takes one parameter, and does not go with --each"
        );
        require!(key != varied, "--folds needs another parameter than {varied}, which varies");
        let value = model.value_of(key)?;
        require!(
            low < high && (low..=high).contains(&value),
            "--folds {key}={low}:{high} must hold {value}, where the branch is"
        );
        Ok(Some((key.clone(), Axis::range(low, high, 2)?)))
    }
}

impl Command for BranchStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["branch.csv"], &["branch"]).and_if(!self.folds.is_empty(), &[], &["folds"]).and_if(
            self.eigenvalues == Some(true),
            &[],
            &["eigenvalues"],
        )
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let model = self.equations.load(job)?;
        let (key, range) = self.fill_varied(&*model)?;
        let second = self.second(&*model, &key)?;
        job.prepare()?;
        let contour =
            |other: Option<(&str, f64)>| Contour::compute(&*model, &key, range, other, self.cycles, job.observer);
        let contours: Vec<Contour> = match self.each.first_key_value() {
            Some((other, values)) => {
                values.iter().map(|&value| contour(Some((other, value)))).collect::<Result<_>>()?
            }
            None => vec![contour(None)?],
        };
        report(&*model, &key, &contours, job)?;
        // A and D follow the other parameters unless they are set.
        let followers = ["A", "D"].into_iter().filter(|own| !self.equations.set.contains_key(*own));
        let hidden: Vec<&str> = self.each.keys().chain([&key]).map(String::as_str).chain(followers).collect();
        let engine = job.common.engine;
        job.figure("branch", &|| {
            let slice = model.is_four_species().then(|| unit_slice(&*model, engine)).transpose()?;
            let drawn = figure::branch::figure(&contours, &key, range, model.variables()[0], slice.as_ref());
            Ok(figure::branch::lettered(drawn, &self.equations.model, &key, &model.settings(&hidden)))
        })?;
        let name = &self.equations.model;
        if self.eigenvalues == Some(true) {
            job.figure("eigenvalues", &|| {
                Ok(figure::branch::eigenvalues(&contours, name, &key, range).captioned(model.settings(&hidden)))
            })?;
        }
        let Some((other, across)) = second else { return Ok(()) };
        let folds = Folds::compute(&*model, &contours[0], [&key, &other], [range, across])?;
        if folds.curves.is_empty() {
            job.note("the branch has no fold to follow");
        }
        folds
            .cusps
            .iter()
            .for_each(|[first, second]| job.say(format!("cusp at {key} = {first:.6}, {other} = {second:.6}")));
        job.put(&folds)?;
        let settings = model.settings(&[&hidden[..], &[&other]].concat());
        job.figure("folds", &|| {
            Ok(figure::branch::folds(&folds, name, [&key, &other], [range, across]).captioned(&settings))
        })
    }

    fn topic(&self) -> String {
        self.equations.model.clone()
    }
}

fn report(model: &dyn Explicit, key: &str, contours: &[Contour], job: &mut Job) -> Result<()> {
    let mut rows: Vec<Row> = Vec::new();
    let mut branches = 0;
    for Contour { label, branches: own, .. } in contours {
        for branch in own {
            rows.extend(branch.stations.iter().map(|station| Row { branch: branches, contour: label, station }));
            branches += 1;
        }
    }
    let mut events: Vec<Event> = Vec::new();
    for &Row { branch, contour, station } in &rows {
        let Some(kind) = station.event else { continue };
        let place = format!("{key} = {:.6}, {} = {:.6}", station.value, model.variables()[0], station.point.state[0]);
        job.say(figure::caption(&[contour, &format!("{} at {place}", kind.in_words())]));
        let point = FixedPointResult::of(&station.point);
        events.push(Event {
            kind,
            branch,
            contour,
            value: [(key, station.value)].into(),
            frequency: station.frequency,
            point,
        });
    }
    job.say(match branches {
        0 => "there is no positive fixed point anywhere in this range".into(),
        count => format!("branches: {count}"),
    });
    let failures: Vec<&String> = contours.iter().flat_map(|contour| &contour.failures).collect();
    if let Some(cause) = failures.first() {
        job.note(&format!("{} could not be simulated, as where {cause}", counted(failures.len(), "cycle")));
    }
    let cycles = contours.iter().flat_map(|contour| &contour.cycles).copied().collect();
    job.put(&BranchResult { branches, events, cycles })?;
    let columns = Columns::new()
        .with("branch", |row: &Row| row.branch.into())
        .with("contour", |row| row.contour.into())
        .with("event", |row| row.station.event.map(EventKind::key).into())
        .with(key, |row| row.station.value.into());
    let columns = with_fixed_point(columns, model, |row| &row.station.point);
    job.csv("branch.csv", &|out| columns.write(out, rows.iter().copied()))
}
