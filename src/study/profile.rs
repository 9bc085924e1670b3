//! `profile`: which points of a grid are stable.

use serde::{Deserialize, Serialize};

use super::Job;
use super::source::Source;
use super::subject::Modelled;
use super::sweeps::{grid_line, write_grid};
use super::task::Command;
use crate::analysis::{Diagnosis, Profile, Reason};
use crate::error::{Result, require};
use crate::figure;
use crate::model::{Axes, Model, Parameter, Point};
use crate::numerics::{Axis, Engine, InstructionSet};
use crate::text::{rounded, some_of};

const BUILT_IN_WEB: &str = "ul:30,5,18";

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
    draw: Vec<Parameter>,
    #[serde(flatten)]
    target: Modelled,
}

impl Command for ProfileStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.target.subject.web.get_or_insert(Source::Text(BUILT_IN_WEB.into()));
        let (named, model) = self.target.load(job)?;
        let axes = self.fill_axes(model.len())?;
        job.say(grid_line(&axes)?);
        job.prepare()?;
        let profile = Profile::compute(&model, &axes, job.common.engine, job.observer)?;
        report(&profile, job)?;
        let mut about = self.target.modelling.about(&named);
        if profile.stable_count() == 0 {
            about = figure::caption(&[explain(&model, &profile, job)?, &about]);
        }
        job.figure("profile", format!("Stability profile of {}", named.name), || match self.draw[..] {
            [across, up, back] => Ok(figure::volume::figure(&profile, [across, up, back], &about)),
            _ => Ok(figure::profile::figure(&profile, [self.draw[0], self.draw[1]], &about)),
        })?;
        let stable = profile.stable();
        job.file("profile.csv", |out| {
            write_grid(out, &axes, "stable", |point, row| row.push(if stable[point] { '1' } else { '0' }))
        })
    }

    fn topic(&self) -> String {
        self.target.subject.web.as_ref().map_or(BUILT_IN_WEB.into(), Source::name)
    }
}

impl ProfileStudy {
    fn fill_axes(&mut self, species: usize) -> Result<Axes> {
        let defaults = Axes::default_for(species);
        if self.view == View::Fixed {
            let axis = self
                .target
                .sweeps
                .slot(Parameter::Mortality)
                .get_or_insert(Axis::known(Point::default()[Parameter::Mortality]));
            require!(!axis.is_swept(), "--view fixed shows one value of M, but -M is {axis}");
        }
        if self.view != View::Volume {
            return Ok(self.target.sweeps.fill_drawn::<2>(&mut self.draw, &defaults)?.0);
        }
        let (axes, drawn) = self.target.sweeps.fill_drawn::<3>(&mut self.draw, &defaults)?;
        let swept = axes.swept();
        require!(
            swept.len() == 3 && drawn.iter().all(|one| swept.contains(one)),
            "--view volume needs exactly the three drawn parameters swept"
        );
        Ok(axes)
    }
}

fn report(profile: &Profile, job: &mut Job) -> Result<()> {
    let (points, stable, methods) = (profile.stable().len(), profile.stable_count(), profile.methods());
    job.put("points", points);
    job.put("stable", stable);
    job.put("proportion_stable", profile.proportion_stable());
    job.put("shape", crate::analysis::shape(profile));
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
    let species = some_of(diagnosis.species.iter().map(|one| &one.name));
    let swept = profile
        .axes()
        .swept()
        .into_iter()
        .map(|parameter| format!("{} = {}", parameter.key(), rounded(diagnosis.point[parameter])));
    let place =
        Some(swept.collect::<Vec<_>>().join(", ")).filter(|place| !place.is_empty()).unwrap_or("the one point".into());
    let (short, why) = match diagnosis.reason {
        Reason::Singular => (
            "singular at every point",
            format!(
                "the Jacobian is singular at every point: some change in biomass meets no restoring force. Its null space holds {species}"
            ),
        ),
        Reason::Unstable => (
            "unstable",
            format!(
                "the web is unstable. Even at the best point sampled ({place}) the leading mode grows, at rate {}. It is carried by {species}",
                rounded(diagnosis.largest_real_part)
            ),
        ),
        Reason::Marginal => (
            "marginal at best",
            format!(
                "at the best point sampled ({place}) the leading mode neither grows nor decays. It is carried by {species}"
            ),
        ),
        Reason::Slow => (
            "too slow to tell",
            format!(
                "the slowest mode, carried by {species}, is within the tolerance of zero, because turnover spans too many decades; narrow it, as with a smaller --size-span"
            ),
        ),
        Reason::Coarse => (
            "the grid misses the stable points",
            format!("the grid misses the stable points, such as {place}; use more points"),
        ),
    };
    let advice = match (&diagnosis.remedy, diagnosis.reason) {
        (Some(remedy), _) => format!(". Try {} {}, which gives stable points", remedy.parameter.flag(), remedy.value),
        (None, Reason::Coarse | Reason::Slow) => String::new(),
        (None, _) => {
            ". No usual remedy helped on a coarse grid; try --mortality-share 0:1:11 with wider -S and -F".into()
        }
    };
    let explanation = format!("P is 0 because {why}{advice}.");
    job.say(&explanation);
    job.put("explanation", explanation);
    job.put("diagnosis", diagnosis);
    Ok(short)
}
