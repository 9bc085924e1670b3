//! `path`: stability along an enrichment path.

use serde::{Deserialize, Serialize};

use super::Job;
use super::subject::Modelled;
use super::system::System;
use super::task::{Command, to_object};
use crate::analysis::path::{Path, Route};
use crate::analysis::{Plane, Swept};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::formats::json::Object;
use crate::formats::write::Cell;

use crate::model::{Axes, Dimension, Parameter, Space};
use crate::numerics::{Axis, Verdict};
use crate::text::rounded;

const MAX_WAYPOINTS: usize = 1000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PathStudy {
    holling: Option<u8>,
    /// The parameters that the points name.
    along: Vec<String>,
    from: Option<Vec<f64>>,
    via: Vec<Vec<f64>>,
    to: Option<Vec<f64>>,
    #[serde(flatten)]
    target: Modelled,
}

/// The base point with its first two or three moving parameters set.
pub(super) fn placed(base: &[f64], moving: &[usize], values: &[f64]) -> Result<Vec<f64>> {
    let given = crate::text::counted(values.len(), "number");
    require!(
        (2..=moving.len()).contains(&values.len()),
        "a point is two or three numbers, as in S,F or S,F,M, but this one has {given}"
    );
    let mut point = base.to_vec();
    for (&index, &value) in moving.iter().zip(values) {
        point[index] = Axis::fixed(value)?.low();
    }
    Ok(point)
}

impl PathStudy {
    fn ends(&mut self, is_web: bool) -> Result<[Vec<f64>; 2]> {
        match (self.holling, &self.from, &self.to) {
            (None, Some(from), Some(to)) => Ok([from.clone(), to.clone()]),
            (Some(_), Some(_), _) | (Some(_), _, Some(_)) => Err(invalid!("give either --holling, or --from and --to")),
            (_, None, None) if self.via.is_empty() && is_web => match *self.holling.get_or_insert(3) {
                1 => Ok([vec![0.0, 1.0], vec![1.0, 1.0]]),
                2 => Ok([vec![0.0, 1.0], vec![1.0, 0.0]]),
                3 => Ok([vec![0.0, 2.0], vec![1.0, 0.0]]),
                other => Err(invalid!("there is no Holling type {other}; choose 1, 2 or 3")),
            },
            _ => Err(invalid!("a path needs both --from and --to")),
        }
    }

    /// The route, and the dimensions that its points name: by default the model's first three, which for a web are S, F
    /// and M.
    fn route(&mut self, system: &System, job: &mut Job) -> Result<(Route, Vec<usize>)> {
        let resting = system.resting();
        let named: Vec<usize> = self.along.iter().map(|key| resting.find(key)).collect::<Result<_>>()?;
        require!(named.is_empty() || self.from.is_some(), "--along needs --from and --to");
        let moving = if named.is_empty() { (0..resting.0.len().min(3)).collect() } else { named };
        require!(
            moving.len() > 1 && (1..moving.len()).all(|k| !moving[..k].contains(&moving[k])),
            "a path runs along two or three different parameters"
        );
        let mut others = self.target.sweeps.clone();
        others.given(&resting)?;
        for dimension in moving[..2].iter().map(|&index| &resting.0[index]) {
            let fixed = others.slot(&dimension.key).take().is_some_and(|axis| !axis.is_swept());
            require!(
                !fixed,
                "the path sets {}; {} only chooses the range that is drawn, so give it as LO:HI:N",
                dimension.key,
                dimension.flag.trim()
            );
        }
        let (base, ends) = (others.fill_fixed(&resting)?.corner(), self.ends(system.web().is_some())?);
        require!(self.via.len() <= MAX_WAYPOINTS, "a path is limited to {MAX_WAYPOINTS} waypoints");
        let waypoints = [&ends[0]].into_iter().chain(&self.via).chain([&ends[1]]);
        let route = Route::new(waypoints.map(|values| placed(&base, &moving, values)).collect::<Result<_>>()?)?;
        for &index in &moving[..2] {
            let (Dimension { key, usual_range: (low, high), falls, .. }, (least, most)) =
                (&resting.0[index], route.range(index));
            require!(
                !falls || least >= 0.0,
                "the path reaches F = {least}, outside the valid range: feeding cannot fall as prey rises, so F must be at least 0"
            );
            if least < *low || most > *high {
                job.note(format!(
                    "the path leaves the usual range of {key}, {low}..{high}; it is followed all the same"
                ));
            }
        }
        Ok((route, moving))
    }

    /// The profile behind the path covers the usual ranges and the whole path.
    fn backdrop(&mut self, system: &System, route: &Route, drawn: [usize; 2]) -> Result<Space> {
        let (mut defaults, size) = (system.resting(), system.names().len());
        let count = Axes::default_for(size)[Parameter::Production].count() * if size <= 64 { 2 } else { 1 };
        for index in drawn {
            let (dimension, (least, most)) = (&mut defaults.0[index], route.range(index));
            let range = (least.min(dimension.usual_range.0), most.max(dimension.usual_range.1));
            dimension.axis =
                Axis::known_range(range, if range.0 < range.1 { count << usize::from(dimension.falls) } else { 1 });
        }
        Ok(spanning(self.target.sweeps.fill_space(&defaults)?, route, &drawn))
    }
}

/// The space with each dimension but the `kept` ones spanning the route.
fn spanning(mut space: Space, route: &Route, kept: &[usize]) -> Space {
    for (index, dimension) in space.0.iter_mut().enumerate().filter(|(index, _)| !kept.contains(index)) {
        let (least, most) = route.range(index);
        dimension.axis = Axis::known_range((least, most), if least < most { 5 } else { 1 });
    }
    space
}

impl Command for PathStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let system = self.target.load_system(job)?;
        let (route, moving) = self.route(&system, job)?;
        let mut drawn = [moving[0], moving[1]];
        drawn.sort_by_key(|&index| !system.resting().0[index].falls);
        let (space, family) =
            (self.backdrop(&system, &route, drawn)?, system.family(&spanning(system.resting(), &route, &[]))?);
        let behind = system.family(&space)?;
        job.prepare()?;
        let path = Path::compute(&family, route, job.common.engine, job.observer)?;
        let sentence = path.sentence(system.web().is_some());
        report(&path, &space, &moving[..2], &sentence, job)?;
        let (engine, observer) = (job.common.engine, job.observer);
        let caption = figure::caption(&[sentence.trim_end_matches('.'), &system.about, &space.describe(&drawn)]);
        let title = format!("{} of {}", if system.web().is_some() { "Enrichment path" } else { "Path" }, system.name);
        job.figure("path", title, || {
            let plane = Plane::of(&Swept::compute(&behind, space, engine, observer)?, drawn);
            Ok(figure::path::figure(&path, &plane, drawn).captioned(caption))
        })
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(path: &Path, space: &Space, moving: &[usize], sentence: &str, job: &mut Job) -> Result<()> {
    let mut crossings: Vec<Object> = Vec::new();
    for crossing in &path.crossings {
        let period = crossing.period.map(|period| format!(", period {}", rounded(period))).unwrap_or_default();
        let (change, point) = (if crossing.stabilises { "gained" } else { "lost" }, path.route.at(crossing.t));
        let place: Vec<String> =
            moving.iter().map(|&index| format!("{} = {:.6}", space.0[index].key, point[index])).collect();
        job.say(format!(
            "t = {:.6} ({}): {}{period}; stability {change}",
            crossing.t,
            place.join(", "),
            crossing.kind.name()
        ));
        crossings.push(to_object(crossing).into_iter().chain(space.named(&point)).collect());
    }
    job.say(sentence);
    job.put("effect", path.effect());
    job.put("summary", sentence);
    job.put("crossings", crossings);
    job.put("stable_stretches", path.stable_stretches());
    let listed = space.listed();
    let rows = path.spectra.iter().map(|(t, spectrum)| {
        let (point, leading) = (path.route.at(*t), spectrum.values()[0]);
        let verdict = [leading.re, leading.im, f64::from(spectrum.verdict() == Verdict::Stable)];
        [*t].into_iter().chain(listed.iter().map(|&index| point[index])).chain(verdict).map(Cell::from).collect()
    });
    let keys = listed.iter().map(|&index| space.0[index].key.as_str());
    job.table(
        "path.csv",
        &["t"].into_iter().chain(keys).chain(["largest_real_part", "frequency", "stable"]).collect::<Vec<_>>(),
        rows,
    )?;
    let all = path.spectra.iter().flat_map(|(t, spectrum)| {
        spectrum.values().iter().map(|value| [*t, value.re, value.im].map(Cell::from).to_vec())
    });
    job.table("eigenvalues.csv", &["t", "re", "im"], all)
}

/// `holling`: the three functional responses, in units of their half-saturation biomass.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct HollingStudy {}

impl Command for HollingStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let prey = || Axis::known_range((0.0, 6.0), 241).values();
        let saturating = |power: f64| {
            prey().map(|x| [x, x.powf(power) / (1.0 + x.powf(power)), power / (1.0 + x.powf(power))]).collect()
        };
        let curves: [(&str, Vec<[f64; 3]>); 3] = [
            ("type I", prey().map(|x| [x, x / 2.0, 1.0]).collect()),
            ("type II", saturating(1.0)),
            ("type III", saturating(2.0)),
        ];
        job.figure("holling", "Holling's functional responses", || Ok(figure::path::holling(&curves)))?;
        job.table("holling.csv", &["response", "prey", "feeding", "F"], curve_rows(&curves))
    }
}

pub(super) fn curve_rows(curves: &[(&str, Vec<[f64; 3]>)]) -> Vec<Vec<Cell>> {
    curves
        .iter()
        .flat_map(|(name, points)| {
            points.iter().map(|point| [(*name).into()].into_iter().chain(point.map(Cell::from)).collect())
        })
        .collect()
}
