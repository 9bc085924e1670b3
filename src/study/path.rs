//! `path`: stability along an enrichment path.

use serde::{Deserialize, Serialize};

use super::Job;
use super::subject::Modelled;
use super::task::Command;
use crate::analysis::path::{Effect, Path, Route};
use crate::analysis::{Plane, Profile};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::formats::write::Cell;
use crate::model::Parameter::{Feeding, Mortality, Production};
use crate::model::{Axes, Point};
use crate::numerics::{Axis, Verdict};
use crate::text::rounded;

const MAX_WAYPOINTS: usize = 1000;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct PathStudy {
    holling: Option<u8>,
    from: Option<Vec<f64>>,
    via: Vec<Vec<f64>>,
    to: Option<Vec<f64>>,
    #[serde(flatten)]
    target: Modelled,
}

/// The base point moved to `S,F` or `S,F,M`.
pub(super) fn placed(base: Point, values: &[f64]) -> Result<Point> {
    require!(
        matches!(values.len(), 2 | 3),
        "a point is S,F or S,F,M, but this one has {}",
        crate::text::counted(values.len(), "number")
    );
    Ok([Production, Feeding, Mortality]
        .into_iter()
        .zip(values)
        .fold(base, |point, (parameter, &value)| point.with(parameter, value)))
}

impl PathStudy {
    fn route(&mut self, job: &mut Job) -> Result<Route> {
        let sweeps = &mut self.target.sweeps.clone();
        for parameter in [Production, Feeding] {
            let fixed = sweeps.slot(parameter).take().is_some_and(|axis| !axis.is_swept());
            require!(
                !fixed,
                "the path sets {0}; {1} only chooses the range that is drawn, so give it as LO:HI:N",
                parameter.key(),
                parameter.flag()
            );
        }
        let base = sweeps.fill_point()?;
        let ends = match (self.holling, &self.from, &self.to) {
            (None, Some(from), Some(to)) => [from.clone(), to.clone()],
            (Some(_), Some(_), _) | (Some(_), _, Some(_)) => {
                return Err(invalid!("give either --holling, or --from and --to"));
            }
            (_, None, None) if self.via.is_empty() => match *self.holling.get_or_insert(3) {
                1 => [vec![0.0, 1.0], vec![1.0, 1.0]],
                2 => [vec![0.0, 1.0], vec![1.0, 0.0]],
                3 => [vec![0.0, 2.0], vec![1.0, 0.0]],
                other => return Err(invalid!("there is no Holling type {other}; choose 1, 2 or 3")),
            },
            _ => return Err(invalid!("a path needs both --from and --to")),
        };
        require!(self.via.len() <= MAX_WAYPOINTS, "a path is limited to {MAX_WAYPOINTS} waypoints");
        let waypoints = [&ends[0]].into_iter().chain(&self.via).chain([&ends[1]]);
        let route = Route::new(waypoints.map(|values| placed(base, values)).collect::<Result<_>>()?)?;
        require!(
            route.range(Feeding).0 >= 0.0,
            "the path reaches F = {}, outside the valid range: feeding cannot fall as prey rises, so F must be at least 0",
            route.range(Feeding).0
        );
        for parameter in [Production, Feeding] {
            let ((low, high), (least, most)) = (parameter.usual_range(), route.range(parameter));
            if least < low || most > high {
                job.note(format!(
                    "the path leaves the usual range of {}, {low}..{high}; it is followed all the same",
                    parameter.key()
                ));
            }
        }
        Ok(route)
    }

    /// The profile behind the path covers the usual ranges and the whole path.
    fn backdrop(&mut self, route: &Route, species: usize) -> Result<Axes> {
        let usual = Axes::default_for(species);
        let default = |parameter| match (usual[parameter], route.range(parameter)) {
            (axis, (least, most)) if parameter < Mortality => Axis::known_range(
                (least.min(axis.low()), most.max(axis.high())),
                axis.count() * if species <= 64 { 2 } else { 1 },
            ),
            _ => Axis::known(Point::default()[parameter]),
        };
        let axes = self.target.sweeps.fill(&Axes::from_fn(default))?;
        let (least, most) = route.range(Mortality);
        Ok(axes.with(Mortality, Axis::known_range((least, most), if least < most { 5 } else { 1 })))
    }
}

impl Command for PathStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let (named, model) = self.target.load(job)?;
        let route = self.route(job)?;
        let axes = self.backdrop(&route, model.len())?;
        job.prepare()?;
        let path = Path::compute(&model, route, job.common.engine, job.observer)?;
        report(&path, job)?;
        let (engine, observer) = (job.common.engine, job.observer);
        let caption = figure::caption(&[
            sentence(&path).trim_end_matches('.'),
            &self.target.modelling.about(&named),
            &figure::settings(&axes, &[Production, Feeding]),
        ]);
        job.figure("path", format!("Enrichment path of {}", named.name), || {
            let plane = Plane::of(&Profile::compute(&model, &axes, engine, observer)?, [Feeding, Production]);
            Ok(figure::path::figure(&path, &plane).captioned(caption))
        })
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

pub(crate) fn sentence(path: &Path) -> String {
    let marginal = path.spectra.iter().any(|(_, spectrum)| spectrum.verdict() == Verdict::Marginal)
        && path.spectra.iter().all(|(_, spectrum)| spectrum.verdict() != Verdict::Unstable);
    let effect = match (path.effect(), path.starts_stable) {
        (Effect::Stabilises, _) => "stabilises the web",
        (Effect::Destabilises, _) => "destabilises the web",
        (Effect::Both, false) => "does both: it first stabilises the web, then destabilises it",
        (Effect::Both, true) => "does both: it first destabilises the web, then stabilises it",
        (Effect::AlwaysStable, _) => "changes nothing: the web is stable throughout",
        (Effect::NeverStable, _) if marginal => "changes nothing: the web is marginal throughout",
        (Effect::NeverStable, _) => "changes nothing: the web is never stable",
    };
    let more =
        if path.crossings.len() > 2 { format!(" ({} changes in all)", path.crossings.len()) } else { String::new() };
    format!("Enrichment along this path {effect}{more}.")
}

fn report(path: &Path, job: &mut Job) -> Result<()> {
    for crossing in &path.crossings {
        let period = crossing.period.map(|period| format!(", period {}", rounded(period))).unwrap_or_default();
        let (change, point) = (if crossing.stabilises { "gained" } else { "lost" }, crossing.point);
        job.say(format!(
            "t = {:.6} (S = {:.6}, F = {:.6}): {}{period}; stability {change}",
            crossing.t,
            point[Production],
            point[Feeding],
            crossing.kind.name()
        ));
    }
    job.say(sentence(path));
    job.put("effect", path.effect());
    job.put("summary", sentence(path));
    job.put("crossings", &path.crossings);
    job.put("stable_stretches", path.stable_stretches());
    let rows = path.spectra.iter().map(|(t, spectrum)| {
        let (point, leading) = (path.route.at(*t), spectrum.values()[0]);
        [
            *t,
            point[Production],
            point[Feeding],
            point[Mortality],
            leading.re,
            leading.im,
            f64::from(spectrum.verdict() == Verdict::Stable),
        ]
        .map(Cell::from)
        .to_vec()
    });
    job.table("path.csv", &["t", "S", "F", "M", "largest_real_part", "frequency", "stable"], rows)?;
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
        let rows = curves.iter().flat_map(|(name, points)| {
            points.iter().map(|point| [(*name).into()].into_iter().chain(point.map(Cell::from)).collect())
        });
        job.table("holling.csv", &["response", "prey", "feeding", "F"], rows)
    }
}
