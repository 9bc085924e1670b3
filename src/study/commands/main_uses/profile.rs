//! `profile`: which points of a grid are stable.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::surface::{self, Surfaces, Vertex};
use crate::analysis::{Diagnosis, Draws, Finding, Findings, Profile, Region, Resilience, StabilityMap, Trial, shape};
use crate::error::{Result, require};
use crate::figure::camera::Viewpoint;
use crate::figure::volume::Solid;
use crate::figure::{self, Figure, Label};
use crate::model::{Axes, Parameter, Point, Space, System};
use crate::numerics::{Axis, Engine, InstructionSet, Methods, StableVolume};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::grid_tables::{grid_bytes, saved_verdicts, verdict_bytes, write_verdicts};
use crate::study::job::Job;
use crate::study::keys::search::{Measuring, SearchResult, Searching};
use crate::study::keys::source::{BUILT_IN_WEB, Source};
use crate::study::keys::spread::Spreading;
use crate::study::keys::subject::Modelled;
use crate::study::keys::sweeps::Drawing;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::options::Goal;
use crate::study::retried::{Retried, with_outputs};
use crate::study::tables::Columns;
use crate::text::rounded;

const TABLE: &str = "profile.csv";
const SURFACE: &str = "surface.csv";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
enum View {
    /// The values of M as shades.
    #[default]
    Overlay,
    /// One value of M.
    Fixed,
    /// The bifurcation surfaces in three parameters.
    Volume,
}

/// Find where a web is stable, and draw that as a profile over S and F.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct ProfileStudy {
    /// How the profile is drawn.
    #[cfg_attr(feature = "cli", arg(help_heading = "Figures"))]
    view: View,
    /// From where the view `volume` is seen, in degrees around the box and above its floor. The default is 32,24.
    #[cfg_attr(feature = "cli", arg(help_heading = "Figures", value_name = "AROUND,ABOVE", value_parser = clap::value_parser!(String)))]
    viewpoint: Option<[f64; 2]>,
    /// Quotes P in the caption, in place of the stable volume.
    #[serde(serialize_with = "unless_off")]
    #[cfg_attr(feature = "cli", arg(help_heading = "Figures"))]
    quote_p: bool,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    drawing: Drawing,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    searching: Searching,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    measuring: Measuring,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    spreading: Spreading,
}

fn unless_off<S: serde::Serializer>(switch: &bool, out: S) -> std::result::Result<S::Ok, S::Error> {
    switch.then_some(true).serialize(out)
}

#[derive(Serialize)]
struct ProfileResult {
    points: usize,
    stable: usize,
    proportion_stable: f64,
    stable_volume: f64,
    stable_volume_error: f64,
    #[serde(flatten)]
    search: SearchResult,
    engine: Engine,
    doubtful: u64,
    methods: Methods,
}

/// What only a web's profile has.
#[derive(Serialize)]
struct WebResult {
    shape: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    explanation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    diagnosis: Option<Diagnosis>,
}

impl Command for ProfileStudy {
    const ABOUT: About = About::new(
        "profile",
        Group::MainUses,
        &["ul:30,4,9 -S 0:1:50 -F 0:2:100 -M 2"],
        &[Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF, Use::OtherModels],
    )
    .with_default_web(BUILT_IN_WEB)
    .with_axes(|| Ok(Axes::full_for(2)));

    fn outputs(&self) -> Outputs {
        let sweeps_share = self.target.sweeps.sweeps_share(&self.drawing);
        let own = Outputs::new(&[TABLE], &["profile"]).and_if(self.view == View::Volume, &[SURFACE], &[]);
        with_outputs(own, &self.spreading, sweeps_share)
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.target.subject.web.get_or_insert(Source::Text(BUILT_IN_WEB.into()));
        let NamedSystem { system, mut label, offer } = self.target.load_system(job)?;
        let (space, drawn) = self.fill_space(&system)?;
        let viewpoint = self.viewpoint.map_or(Ok(Viewpoint::default()), Viewpoint::try_from)?;
        check_space(&system, &space, job)?;
        let search = self.searching.settle(&[&system], &space)?;
        let options = self.measuring.options(job)?;
        let spread = self.spreading.settle(options)?;
        require!(spread.is_none() || system.web().is_some(), "a spread needs a food web, and this is a custom model");
        job.announce(self.target.sweeps.grid_line(&space)?);
        job.announce_table(TABLE, grid_bytes(&space, verdict_bytes(search)));
        job.claim_folder()?;
        let mut answer = Answer::default();
        let engine = job.common.engine;
        let needs_volume = spread.is_some() || self.target.sweeps.sweeps_share(&self.drawing);
        let (mut map, volume) = match saved_map(&space, job)?.filter(|_| !needs_volume) {
            Some(map) => answer.put(&serde_json::json!({"stable": map.stable_count()})).map(|()| (map, None))?,
            None => {
                let (map, volume) = StabilityMap::with_volume(&system, &space, search, &options, engine, job.observer)?;
                answer.note_all(map.inference().as_slice());
                answer.note_all(options.shortfall(&volume).as_slice());
                report(&map, &volume, engine, &mut answer)?;
                (map, Some(volume))
            }
        };
        let quoted = if let Goal::Figures { volume: saved, .. } = job.request.goal { saved } else { volume };
        let quoted = quoted.filter(|_| !self.quote_p);
        let mut retried = Retried::default();
        if let Some(model) = system.web() {
            let profile = Profile::of(map)?;
            let diagnosis = (profile.stable_count() == 0).then(|| Diagnosis::compute(model, &profile, job.observer));
            let diagnosis = diagnosis.transpose()?.map(|diagnosis| diagnosis.offering(offer));
            let reason = diagnosis.as_ref().map_or("", |diagnosis| diagnosis.reason.in_brief());
            label.about = figure::caption(&[reason, &label.about]);
            let explanation = diagnosis.as_ref().map(Diagnosis::explanation);
            explanation.iter().for_each(|explanation| answer.say(explanation));
            answer.put(&WebResult { shape: shape(&profile), explanation, diagnosis })?;
            if let Some(volume) = volume {
                let region = Region { model, axes: profile.axes(), seed: options.seed, engine, progress: job.observer };
                let resilience = Resilience::of(&region, &volume)?;
                resilience
                    .in_words(Resilience::has_one_setting(model, region.axes))
                    .into_iter()
                    .for_each(|line| answer.say(line));
                answer.put(&resilience)?;
                let plane = <[usize; 2]>::try_from(&drawn[..]).ok().filter(|_| job.wants_figures());
                if let Some(spread) = &spread {
                    retried = Retried::of_trial(
                        &Trial::of_profile(model, &profile, volume, plane, spread, engine)?,
                        self,
                        job,
                    )?;
                }
                let findings = Findings::of_volume(model, profile.axes(), volume, engine);
                retried.by_share = findings.by_mortality_share(options.seed, job.observer)?.map(Arc::new);
            }
            map = profile.map;
        }
        let map = Arc::new(map);
        // A profile that overlays the mortality shares would pool them.
        let pools_shares = retried.by_share.is_some() && !drawn.contains(&(Parameter::MortalityShare as usize));
        let own_label = label.clone();
        let draws = retried.draws.clone();
        let mut vertices: Option<([usize; 3], Vec<Vertex>)> = None;
        if let Ok(drawn) = <[usize; 3]>::try_from(&drawn[..]) {
            let surfaces = Surfaces::compute(&system, &space, drawn, engine, job.observer)?;
            vertices = Some((drawn, surfaces.vertices.clone()));
            answer.figure("profile", &map, move |map| {
                Ok(figure::volume::figure(map, &Solid { surfaces: &surfaces, drawn, viewpoint }, quoted, &own_label))
            });
        } else {
            answer.figure("profile", &map, move |map| Ok(picture(map, &drawn, quoted, draws.as_deref(), own_label)));
        }
        answer.csv(TABLE, &map, |map, out| write_verdicts(out, &map.space, &[("", &map.verdicts)]));
        vertices.into_iter().for_each(|(drawn, vertices)| tabulate(vertices, drawn, &map, &mut answer));
        retried.summary(Finding::Volume(0)).into_iter().for_each(|summary| answer.say(summary));
        retried.report(&label, &mut answer)?;
        if pools_shares && spread.is_none() {
            answer.lead_with("mortality_share");
        }
        Ok(answer)
    }

    fn topic(&self) -> String {
        let subject = &self.target.subject;
        subject.editing.topic(subject.web.as_ref().map_or(BUILT_IN_WEB.into(), Source::name))
    }
}

impl ProfileStudy {
    fn fill_space(&mut self, system: &System) -> Result<(Space, Vec<usize>)> {
        let usual = self.searching.default_axes(&self.target.sweeps, system.names().len());
        let defaults = if system.web().is_some() { usual.space() } else { system.parameters() };
        if self.view == View::Fixed && system.web().is_some() {
            let axis = self.target.sweeps.slot("M").get_or_insert(Axis::known(Point::default()[Parameter::Mortality]));
            require!(!axis.is_swept(), "--view fixed shows one value of M, but -M is {axis}");
        }
        require!(self.viewpoint.is_none() || self.view == View::Volume, "--viewpoint goes with --view volume");
        let wanted = if self.view == View::Volume { 3 } else { 2 };
        let (space, drawn) = self.target.sweeps.fill_drawn(
            &mut self.drawing,
            wanted,
            &defaults,
            usual[Parameter::Production].count(),
        )?;
        let swept = space.swept();
        require!(
            wanted == 2 || (swept.len() == 3 && drawn.iter().all(|one| swept.contains(one))),
            "--view volume needs exactly the three drawn parameters swept"
        );
        Ok((space, drawn))
    }
}

fn picture(
    map: &StabilityMap,
    drawn: &[usize],
    volume: Option<StableVolume>,
    draws: Option<&Draws>,
    label: Label,
) -> Figure {
    match draws.and_then(|draws| Some((draws, draws.stable_shares.as_ref()?))) {
        None => figure::profile::figure(map, [drawn[0], drawn[1]], volume, &label),
        Some((draws, shares)) => {
            let about = figure::caption(&[&label.about, &figure::profile::settings(map, drawn)]);
            figure::spread::profile(draws, shares, &Label { about, ..label })
        }
    }
}

fn tabulate(vertices: Vec<Vertex>, drawn: [usize; 3], map: &Arc<StabilityMap>, answer: &mut Answer) {
    answer.csv(SURFACE, map, move |map, out| {
        let space = &map.space;
        Columns::<Vertex>::new()
            .with_point(space, |vertex| surface::point(space, drawn, vertex.place))
            .with("kind", |vertex| vertex.kind.map(|kind| kind.key()).into())
            .with("boundary", |vertex| vertex.on_boundary.into())
            .write(out, vertices.iter().copied())
    });
}

/// From the table of an earlier run, where only its figure is wanted again.
fn saved_map(space: &Space, job: &Job) -> Result<Option<StabilityMap>> {
    let Goal::Figures { earlier, .. } = &job.request.goal else { return Ok(None) };
    let grid = space.grid()?;
    let verdicts = saved_verdicts(&earlier.join(TABLE), space);
    Ok(verdicts.map(|verdicts| StabilityMap { space: space.clone(), grid, verdicts, missed_point: None }))
}

fn report(profile: &StabilityMap, volume: &StableVolume, engine: Engine, answer: &mut Answer) -> Result<()> {
    let result = ProfileResult {
        points: profile.grid.points(),
        stable: profile.stable_count(),
        proportion_stable: profile.proportion_stable(),
        stable_volume: volume.share,
        stable_volume_error: volume.error,
        search: SearchResult { search: profile.verdicts.search(), tested: profile.verdicts.tested_count() },
        engine,
        doubtful: profile.verdicts.methods.doubtful,
        methods: profile.verdicts.methods,
    };
    let ProfileResult { points, stable, proportion_stable, doubtful, .. } = result;
    if result.engine == Engine::Fast {
        let instructions = InstructionSet::chosen()?.name;
        answer.say(format!("engine: fast ({instructions}); doubtful points passed to a slower method: {doubtful}"));
    }
    answer.say(format!("P = {} ({stable} of {points} points are stable)", rounded(proportion_stable)));
    answer.say(format!("stable volume = {volume}: the stable share of the ranges, whatever the grid"));
    answer.put(&result)
}
