//! `profile`: which points of a grid are stable.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Diagnosis, Profile, Swept, shape};
use crate::error::{Result, require};
use crate::figure;
use crate::model::{Model, Parameter, Point, Space};
use crate::numerics::{Axis, Engine, InstructionSet, Methods, StableVolume, Tester};
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::grid_tables::{grid_bytes, saved_verdicts, verdict_bytes, write_verdicts};
use crate::study::job::Job;
use crate::study::keys::search::{Measuring, SearchResult, Searching};
use crate::study::keys::source::{BUILT_IN_WEB, Source};
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::System;
use crate::text::rounded;

const TABLE: &str = "profile.csv";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum View {
    #[default]
    Overlay,
    /// One value of M.
    Fixed,
    Volume,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct ProfileStudy {
    view: View,
    draw: Vec<String>,
    #[serde(flatten)]
    target: Modelled,
    #[serde(flatten)]
    searching: Searching,
    #[serde(flatten)]
    measuring: Measuring,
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
    fn outputs(&self) -> Outputs {
        Outputs::new(&[TABLE], &["profile"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.target.subject.web.get_or_insert(Source::Text(BUILT_IN_WEB.into()));
        let system = System::load(&mut self.target, job)?;
        let (space, drawn) = self.fill_space(&system)?;
        let family = system.family(&space, job)?;
        let search = self.searching.settle(&[&family], &space)?;
        let options = self.measuring.options(job)?;
        job.say(self.target.sweeps.grid_line(&space)?);
        job.announce_table(TABLE, grid_bytes(&space, verdict_bytes(search)));
        job.prepare()?;
        let saved = job.options.earlier.as_ref().and_then(|folder| saved_verdicts(&folder.join(TABLE), &space));
        let mut swept = if let Some(verdicts) = saved {
            let swept = Swept { grid: space.grid()?, space, verdicts, missed_point: None };
            job.put(&serde_json::json!({"stable": swept.stable_count()}))?;
            swept
        } else {
            let tester = Tester::new(&family, &space.grid()?, job.common.engine)?;
            let (swept, volume) = Swept::with_volume(&tester, space, search, options, job.observer)?;
            job.note_all(swept.inference().as_slice());
            job.note_all(options.shortfall(&volume).as_slice());
            report(&swept, &volume, job)?;
            swept
        };
        let mut label = system.label.clone();
        if let Some(model) = system.web() {
            let profile = Profile::of(swept)?;
            if let Some(diagnosis) = report_web(model, &profile, system.offer, job)? {
                label.about = figure::caption(&[diagnosis.reason.in_brief(), &label.about]);
            }
            swept = profile.swept;
        }
        let swept = Arc::new(swept);
        let shown = swept.clone();
        let draw = move || match drawn[..] {
            [across, up, back] => Ok(figure::volume::figure(&shown, [across, up, back], &label)),
            _ => Ok(figure::profile::figure(&shown, [drawn[0], drawn[1]], &label)),
        };
        job.figure_when_wanted("profile", Box::new(draw))?;
        job.csv(TABLE, &|out| write_verdicts(out, &swept.space, &[("", &swept.verdicts)]))
    }

    fn topic(&self) -> String {
        let subject = &self.target.subject;
        subject.editing.topic(subject.web.as_ref().map_or(BUILT_IN_WEB.into(), Source::name))
    }
}

impl ProfileStudy {
    fn fill_space(&mut self, system: &System) -> Result<(Space, Vec<usize>)> {
        let usual = self.searching.default_axes(&self.target.sweeps, system.names().len());
        let defaults = if system.web().is_some() { usual.space() } else { system.resting() };
        if self.view == View::Fixed && system.web().is_some() {
            let axis = self.target.sweeps.slot("M").get_or_insert(Axis::known(Point::default()[Parameter::Mortality]));
            require!(!axis.is_swept(), "--view fixed shows one value of M, but -M is {axis}");
        }
        let wanted = if self.view == View::Volume { 3 } else { 2 };
        let (space, drawn) =
            self.target.sweeps.fill_drawn(&mut self.draw, wanted, &defaults, usual[Parameter::Production].count())?;
        let swept = space.swept();
        require!(
            wanted == 2 || (swept.len() == 3 && drawn.iter().all(|one| swept.contains(one))),
            "--view volume needs exactly the three drawn parameters swept"
        );
        Ok((space, drawn))
    }
}

fn report(profile: &Swept, volume: &StableVolume, job: &mut Job) -> Result<()> {
    let result = ProfileResult {
        points: profile.grid.points(),
        stable: profile.stable_count(),
        proportion_stable: profile.proportion_stable(),
        stable_volume: volume.share,
        stable_volume_error: volume.error,
        search: SearchResult { search: profile.verdicts.search(), tested: profile.verdicts.tested_count() },
        engine: job.common.engine,
        doubtful: profile.verdicts.methods.doubtful,
        methods: profile.verdicts.methods,
    };
    let ProfileResult { points, stable, proportion_stable, doubtful, .. } = result;
    if result.engine == Engine::Fast {
        let instructions = InstructionSet::chosen()?.name;
        job.say(format!("engine: fast ({instructions}); doubtful points passed to a slower method: {doubtful}"));
    }
    job.say(format!("P = {} ({stable} of {points} points are stable)", rounded(proportion_stable)));
    job.say(format!("stable volume = {volume} (the stable share of the ranges, whatever the grid)"));
    job.put(&result)
}

/// Returns the reason, if P is 0.
fn report_web(
    model: &Model,
    profile: &Profile,
    offer: Option<&'static str>,
    job: &mut Job,
) -> Result<Option<Diagnosis>> {
    let diagnosis =
        (profile.stable_count() == 0).then(|| Diagnosis::compute(model, profile, job.observer)).transpose()?;
    let diagnosis = diagnosis.map(|diagnosis| diagnosis.offering(offer));
    let result =
        WebResult { shape: shape(profile), explanation: diagnosis.as_ref().map(Diagnosis::explanation), diagnosis };
    if let Some(explanation) = &result.explanation {
        job.say(explanation);
    }
    job.put(&result)?;
    Ok(result.diagnosis)
}
