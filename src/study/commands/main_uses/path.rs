//! `path`: stability along an enrichment path.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{EnrichmentPath, Holling, Participant, PathCrossing, PathEffect, Route, StabilityMap, Station};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::json::Object;
use crate::model::{Axes, Dimension, Point, Space, System};
use crate::numerics::{Complex, Verdict};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::point::placed;
use crate::study::keys::search::{SearchResult, Searching};
use crate::study::keys::subject::Modelled;
use crate::study::keys::sweeps::parameter_names;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::tables::Columns;

const MAX_WAYPOINTS: usize = 1000;
const USUAL_HOLLING: u8 = 3;

/// Follow a line through the parameters, and find where stability is lost or gained.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct PathStudy {
    /// The standard path of this Holling type. Without a path of your own, it is 3.
    #[cfg_attr(feature = "cli", arg(value_name = "1|2|3"))]
    holling: Option<u8>,
    /// The parameters that the points name. By default they are S,F,M, or a custom model's first three.
    #[cfg_attr(feature = "cli", arg(value_name = "X,Y", value_delimiter = ','))]
    along: Vec<String>,
    /// The start, as S,F or S,F,M.
    #[cfg_attr(feature = "cli", arg(value_name = "S,F", action = clap::ArgAction::Set, value_parser = clap::value_parser!(String)))]
    from: Option<Vec<f64>>,
    /// A waypoint.
    #[cfg_attr(feature = "cli", arg(value_name = "S,F", value_parser = clap::value_parser!(String)))]
    via: Vec<Vec<f64>>,
    /// The end.
    #[cfg_attr(feature = "cli", arg(value_name = "S,F", action = clap::ArgAction::Set, value_parser = clap::value_parser!(String)))]
    to: Option<Vec<f64>>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
    /// Of the profile behind the path.
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    searching: Searching,
}

#[derive(Serialize)]
struct PathResult {
    effect: PathEffect,
    summary: String,
    starts_stable: bool,
    ends_stable: bool,
    crossings: Vec<PlacedCrossing>,
    stable_stretches: Vec<[f64; 2]>,
}

#[derive(Serialize)]
struct PlacedCrossing {
    #[serde(flatten)]
    crossing: PathCrossing,
    /// By their participation in the mode that crosses.
    species: Vec<Participant>,
    #[serde(flatten)]
    point: Object,
}

impl PathStudy {
    /// The dimensions that the points name: by default the model's first three, which for a web are S, F and M.
    fn named(&self, resting: &Space) -> Result<Vec<usize>> {
        let given: Vec<usize> = parameter_names(&self.along).map(|key| resting.find(key)).collect::<Result<_>>()?;
        require!(given.is_empty() || self.from.is_some(), "--along needs --from and --to");
        let named = if given.is_empty() { (0..resting.len().min(3)).collect() } else { given };
        let is_distinct = (1..named.len()).all(|place| !named[..place].contains(&named[place]));
        require!(named.len() > 1 && is_distinct, "a path runs along two or three different parameters");
        Ok(named)
    }

    /// The values of the parameters that the path does not set.
    fn base(&self, resting: &Space, moving: [usize; 2]) -> Result<Vec<f64>> {
        let mut others = self.target.sweeps.clone();
        others.given(resting)?;
        for Dimension { key, flag, .. } in moving.map(|index| &resting[index]) {
            let is_fixed = others.slot(key).take().is_some_and(|axis| !axis.is_swept());
            require!(
                !is_fixed,
                "the path sets {key}; {} only chooses the range that is drawn, so give it as LO:HI:N",
                flag.trim()
            );
        }
        Ok(others.fill_fixed(resting)?.corner())
    }

    fn route(&mut self, system: &System) -> Result<Route> {
        let resting = system.parameters();
        let named = self.named(&resting)?;
        let moving = [named[0], named[1]];
        let base = self.base(&resting, moving)?;
        match (self.holling, &self.from, &self.to) {
            (None, Some(from), Some(to)) => {
                require!(self.via.len() <= MAX_WAYPOINTS, "a path is limited to {MAX_WAYPOINTS} waypoints");
                let waypoints = [from].into_iter().chain(&self.via).chain([to]);
                Route::new(
                    resting,
                    moving,
                    waypoints.map(|values| placed(&base, &named, values)).collect::<Result<_>>()?,
                )
            }
            (Some(_), Some(_), _) | (Some(_), _, Some(_)) => Err(invalid!("give either --holling, or --from and --to")),
            (_, None, None) if self.via.is_empty() && system.web().is_some() => {
                let response = Holling::numbered(*self.holling.get_or_insert(USUAL_HOLLING))?;
                Route::holling(response, &Point::from_slice(&base))
            }
            _ => Err(invalid!("a path needs both --from and --to")),
        }
    }
}

impl Command for PathStudy {
    const ABOUT: About = About::new(
        "path",
        Group::MainUses,
        &["ul:30,6,9 -M 2 --from 0,2 --to 1,0"],
        &[Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF, Use::OtherModels],
    )
    .with_axes(|| Axes::of(&Route::holling(Holling::III, &Point::default())?.usual_backdrop(2, &Axes::full_for(2))));

    fn outputs(&self) -> Outputs {
        Outputs::new(&["path.csv", "eigenvalues.csv"], &["path"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let NamedSystem { system, label, .. } = self.target.load_system(job)?;
        let route = self.route(&system)?;
        job.note_all(&route.notes());
        job.announce(format!("path: {}", route.describe()));
        let species = system.names().len();
        let usual = route.usual_backdrop(species, &self.searching.default_axes(&self.target.sweeps, species));
        let space = route.backdrop(self.target.sweeps.fill_space(&usual)?);
        check_space(&system, &route.extent(), job)?;
        check_space(&system, &space, job)?;
        let search = self.searching.settle(&[&system], &space)?;
        job.claim_folder()?;
        let engine = job.common.engine;
        let path = Arc::new(EnrichmentPath::along(&system, &route, engine, job.observer)?);
        let mut answer = Answer::default();
        report(&path, &space, &mut answer)?;
        if path.is_enrichment() {
            answer.say(
                "this path is hypothetical, with frozen biomasses; `webstab enrich` follows the web's own steady state",
            );
        }
        let backdrop =
            job.wants_figures().then(|| StabilityMap::compute(&system, &space, search, engine, job.observer));
        let backdrop = backdrop.transpose()?;
        answer.put(&SearchResult { search, tested: backdrop.as_ref().map_or(0, |map| map.verdicts.tested_count()) })?;
        if let Some(backdrop) = backdrop {
            answer.note_all(backdrop.inference().map(|inference| format!("behind the path, {inference}")).as_slice());
            answer.figure("path", &path, move |path| Ok(figure::path::figure(path, &backdrop, &label)));
        }
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(path: &Arc<EnrichmentPath>, space: &Space, answer: &mut Answer) -> Result<()> {
    let route = path.route();
    let mut crossings: Vec<PlacedCrossing> = Vec::new();
    for (&crossing, mechanism) in path.crossings().iter().zip(path.mechanisms()) {
        let point = route.at(crossing.t);
        let value = |index: usize| format!("{} = {:.6}", space[index].key, point[index]);
        let place = route.told().into_iter().map(value).collect::<Vec<String>>().join(", ");
        let period = path.period_in_words(&crossing);
        let change = if crossing.stabilises { "gained" } else { "lost" };
        answer.say(format!("t = {:.6} ({place}): {}{period}; stability {change}", crossing.t, crossing.kind.name()));
        answer.say(format!("  this is a mode {}", mechanism.carriers()));
        crossings.push(PlacedCrossing { crossing, species: mechanism.species.clone(), point: space.named(&point) });
    }
    let summary = path.summary();
    answer.say(&summary);
    answer.put(&PathResult {
        effect: path.effect(),
        summary,
        starts_stable: path.starts_stable(),
        ends_stable: path.ends_stable(),
        crossings,
        stable_stretches: path.stable_stretches(),
    })?;
    let space = space.clone();
    answer.csv("path.csv", path, move |path, out| {
        Columns::new()
            .with("t", |station: &&Station| station.t.into())
            .with_point(&space, |station| path.route().at(station.t))
            .with("largest_real_part", |station| station.spectrum.largest_real_part().into())
            .with("frequency", |station| station.spectrum.values()[0].im.into())
            .with("stable", |station| (station.spectrum.verdict() == Verdict::Stable).into())
            .write(out, &path.stations)
    });
    answer.csv("eigenvalues.csv", path, |path, out| {
        let stations = path.stations.iter();
        Columns::new()
            .with("t", |&(t, _): &(f64, Complex)| t.into())
            .with("re", |(_, value)| value.re.into())
            .with("im", |(_, value)| value.im.into())
            .write(out, stations.flat_map(|station| station.spectrum.values().iter().map(|&value| (station.t, value))))
    });
    Ok(())
}
