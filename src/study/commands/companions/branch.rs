//! `branch`: fixed points as one parameter changes.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::companions::equations::branch::{Contour, EventKind, Station};
use crate::companions::equations::explicit::Explicit;
use crate::companions::equations::folds::Folds;
use crate::companions::equations::four_species::unit_slice;
use crate::error::{Result, require};
use crate::figure::caption;
use crate::figure::companions::branch as figure;
use crate::numerics::Axis;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::equations::{Equations, FixedPointResult, with_fixed_point};
use crate::study::tables::Columns;
use crate::text::counted;

/// More contours could not be told apart.
const MAX_CONTOURS: usize = 8;

/// Follow fixed points through folds as a parameter changes.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct BranchStudy {
    /// The parameter that changes, with its least and greatest value. By default it is K, r or h.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME=LO:HI", value_parser = clap::value_parser!(String)))]
    vary: BTreeMap<String, [f64; 2]>,
    /// Draws one contour for each of these values of another parameter.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME=A,B,...", value_parser = clap::value_parser!(String)))]
    each: BTreeMap<String, Vec<f64>>,
    /// Simulates the cycles around unstable points, and draws their extremes.
    cycles: bool,
    /// Draws the eigenvalues along the branches in the complex plane.
    eigenvalues: Option<bool>,
    /// Follows the folds as this second parameter changes too, and finds their cusps.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME=LO:HI", value_parser = clap::value_parser!(String)))]
    folds: BTreeMap<String, [f64; 2]>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    equations: Equations,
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
    const ABOUT: About = About::new(
        "branch",
        Group::Equations,
        &["logistic --vary K=1:2.5 --set A=1 --set D=0.5 --set c=0.5 --set H=0.449"],
        &[Use::Engine, Use::Threads, Use::OtherModels],
    );

    fn outputs(&self) -> Outputs {
        Outputs::new(&["branch.csv"], &["branch"]).and_if(!self.folds.is_empty(), &[], &["folds"]).and_if(
            self.eigenvalues == Some(true),
            &[],
            &["eigenvalues"],
        )
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let model = self.equations.load(job)?;
        let (key, range) = self.fill_varied(&*model)?;
        let second = self.second(&*model, &key)?;
        job.claim_folder()?;
        let contour =
            |other: Option<(&str, f64)>| Contour::compute(&*model, &key, range, other, self.cycles, job.observer);
        let contours: Vec<Contour> = match self.each.first_key_value() {
            Some((other, values)) => {
                values.iter().map(|&value| contour(Some((other, value)))).collect::<Result<_>>()?
            }
            None => vec![contour(None)?],
        };
        // A and D follow the other parameters unless they are set.
        let followers = ["A", "D"].into_iter().filter(|own| !self.equations.set.contains_key(*own));
        let hidden: Vec<&str> = self.each.keys().chain([&key]).map(String::as_str).chain(followers).collect();
        let settings = model.settings(&hidden);
        let found =
            Arc::new(Branches { model, name: self.equations.model.clone(), key: key.clone(), contours, settings });
        let mut answer = Answer::default();
        report(&found, &mut answer)?;
        let engine = job.common.engine;
        answer.figure("branch", &found, move |Branches { model, name, key, contours, settings }| {
            let slice = model.is_four_species().then(|| unit_slice(&**model, engine)).transpose()?;
            let drawn = figure::figure(contours, key, range, model.variables()[0], slice.as_ref());
            Ok(figure::lettered(drawn, name, key, settings))
        });
        if self.eigenvalues == Some(true) {
            answer.figure("eigenvalues", &found, move |Branches { name, key, contours, settings, .. }| {
                Ok(figure::eigenvalues(contours, name, key, range).captioned(settings))
            });
        }
        let Some((other, across)) = second else { return Ok(answer) };
        let folds = Folds::compute(&*found.model, &found.contours[0], [&key, &other], [range, across])?;
        if folds.curves.is_empty() {
            answer.note("the branch has no fold to follow");
        }
        for [first, second] in &folds.cusps {
            answer.say(format!("cusp at {key} = {first:.6}, {other} = {second:.6}"));
        }
        answer.put(&folds)?;
        let settings = found.model.settings(&[&hidden[..], &[&other]].concat());
        answer.figure("folds", &found, move |Branches { name, key, .. }| {
            Ok(figure::folds(&folds, name, [key, &other], [range, across]).captioned(settings))
        });
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.equations.model.clone()
    }
}

/// The branches of a model along the parameter `key`.
struct Branches {
    model: Box<dyn Explicit>,
    name: String,
    key: String,
    contours: Vec<Contour>,
    /// Of the other parameters.
    settings: String,
}

impl Branches {
    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        let labelled =
            self.contours.iter().flat_map(|contour| contour.branches.iter().map(|one| (&contour.label, one)));
        labelled.enumerate().flat_map(|(branch, (contour, one))| {
            one.stations.iter().map(move |station| Row { branch, contour, station })
        })
    }
}

fn report(found: &Arc<Branches>, answer: &mut Answer) -> Result<()> {
    let Branches { model, key, contours, .. } = &**found;
    let branches = contours.iter().map(|contour| contour.branches.len()).sum();
    let mut events: Vec<Event> = Vec::new();
    for Row { branch, contour, station } in found.rows() {
        let Some(kind) = station.event else { continue };
        let place = format!("{key} = {:.6}, {} = {:.6}", station.value, model.variables()[0], station.point.state[0]);
        answer.say(caption(&[contour, &format!("{} at {place}", kind.in_words())]));
        let point = FixedPointResult::of(&station.point);
        events.push(Event {
            kind,
            branch,
            contour,
            value: [(key.as_str(), station.value)].into(),
            frequency: station.frequency,
            point,
        });
    }
    answer.say(match branches {
        0 => "there is no positive fixed point anywhere in this range".into(),
        count => format!("branches: {count}"),
    });
    let failures: Vec<&String> = contours.iter().flat_map(|contour| &contour.failures).collect();
    if let Some(cause) = failures.first() {
        answer.note(&format!("{} could not be simulated, as where {cause}", counted(failures.len(), "cycle")));
    }
    let cycles = contours.iter().flat_map(|contour| &contour.cycles).copied().collect();
    answer.put(&BranchResult { branches, events, cycles })?;
    answer.csv("branch.csv", found, |found, out| {
        let columns = Columns::new()
            .with("branch", |row: &Row| row.branch.into())
            .with("contour", |row| row.contour.into())
            .with("event", |row| row.station.event.map(EventKind::key).into())
            .with(&found.key, |row| row.station.value.into());
        with_fixed_point(columns, &*found.model, |row| &row.station.point).write(out, found.rows())
    });
    Ok(())
}
