//! `profile`: which points of a grid are stable.

use serde::{Deserialize, Serialize};

use super::Job;
use super::source::Source;
use super::subject::Modelled;
use super::sweeps::{grid_line, write_grid};
use super::system::System;
use super::task::Command;
use crate::analysis::{Diagnosis, Profile, Swept};
use crate::error::{Result, require};
use crate::figure;
use crate::model::{Axes, Model, Parameter, Point, Space};
use crate::numerics::{Axis, Engine, InstructionSet};
use crate::text::rounded;

pub(super) const BUILT_IN_WEB: &str = "ul:30,5,18";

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
pub(super) struct ProfileStudy {
    view: View,
    draw: Vec<String>,
    #[serde(flatten)]
    target: Modelled,
}

impl Command for ProfileStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.target.subject.web.get_or_insert(Source::Text(BUILT_IN_WEB.into()));
        let system = self.target.load_system(job)?;
        let (space, drawn) = self.fill_space(&system)?;
        let family = system.family(&space)?;
        job.say(grid_line(&space)?);
        job.prepare()?;
        let swept = Swept::compute(&family, space, job.common.engine, job.observer)?;
        report(&swept, job)?;
        let mut about = system.about.clone();
        let swept = match system.web() {
            Some(model) => {
                let profile = Profile::of(swept)?;
                job.put("shape", crate::analysis::shape(&profile));
                if profile.stable_count() == 0 {
                    about = figure::caption(&[explain(model, &profile, job)?, &about]);
                }
                profile.swept
            }
            None => swept,
        };
        job.figure("profile", format!("Stability profile of {}", system.name), || match drawn[..] {
            [across, up, back] => Ok(figure::volume::figure(&swept, [across, up, back], &about)),
            _ => Ok(figure::profile::figure(&swept, [drawn[0], drawn[1]], &about)),
        })?;
        let stable = &swept.verdicts.stable;
        job.file("profile.csv", |out| {
            write_grid(out, &swept.space, "stable", |point, row| row.push(if stable[point] { '1' } else { '0' }))
        })
    }

    fn topic(&self) -> String {
        self.target.subject.web.as_ref().map_or(BUILT_IN_WEB.into(), Source::name)
    }
}

impl ProfileStudy {
    fn fill_space(&mut self, system: &System) -> Result<(Space, Vec<usize>)> {
        let usual = Axes::default_for(system.names().len());
        let defaults = system.web().map_or_else(|| system.resting(), |_| usual.space());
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

fn report(profile: &Swept, job: &mut Job) -> Result<()> {
    let (points, stable, methods) = (profile.grid.points(), profile.stable_count(), profile.verdicts.methods);
    job.put("points", points);
    job.put("stable", stable);
    job.put("proportion_stable", profile.proportion_stable());

    job.put("engine", job.common.engine);
    job.put("doubtful", methods.doubtful);
    job.put("methods", methods);
    if job.common.engine == Engine::Fast {
        job.say(format!(
            "engine: fast ({}); doubtful points passed to a slower method: {}",
            InstructionSet::chosen()?.name,
            methods.doubtful
        ));
    }
    job.say(format!("P = {} ({stable} of {points} points are stable)", rounded(profile.proportion_stable())));
    Ok(())
}

/// Says why P is 0, and returns the reason in a few words.
fn explain(model: &Model, profile: &Profile, job: &mut Job) -> Result<&'static str> {
    let diagnosis = Diagnosis::of(model, profile)?;
    let (short, explanation) = diagnosis.in_words(profile.axes());
    job.say(&explanation);
    job.put("explanation", explanation);
    job.put("diagnosis", diagnosis);
    Ok(short)
}
