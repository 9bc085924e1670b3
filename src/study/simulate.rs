//! `simulate`: a time series, of a model with explicit equations or of any generalized model's power laws.

use serde::{Deserialize, Serialize};

use super::Job;
use super::source::Source;
use super::subject::Modelled;
use super::task::Command;
use crate::dynamics::explicit::{self, FixedPoint};
use crate::dynamics::simulation::{Fate, Series};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::formats::write::Cell;
use crate::numerics::{Axis, Spectrum, Verdict};
use crate::text::{quoted, rounded, some_of};

/// Samples times variables.
const MAX_VALUES: usize = 50_000_000;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SimulateStudy {
    time: Option<f64>,
    samples: usize,
    /// The relative change that one variable starts with.
    kick: f64,
    kicked: Option<String>,
    /// All starting values, in place of a kick.
    start: Option<Vec<f64>>,
    #[serde(flatten)]
    target: Modelled,
}

impl Default for SimulateStudy {
    fn default() -> Self {
        Self { time: None, samples: 2001, kick: 0.1, kicked: None, start: None, target: Modelled::default() }
    }
}

/// Long enough to see the leading mode fade or saturate, but with no more cycles than can be drawn.
fn usual_time(spectrum: &Spectrum) -> f64 {
    let leading = spectrum.values()[0];
    let folds = if spectrum.verdict() == Verdict::Stable { 6.0 } else { 15.0 };
    let time = (folds / leading.re.abs()).min(60.0 * std::f64::consts::TAU / leading.im.abs());
    let time = if time * spectrum.tolerance() < 1e-3 { time } else { 1e-8 / spectrum.tolerance() };
    format!("{time:.1e}").parse().unwrap_or(time)
}

impl SimulateStudy {
    /// The starting values, and the times to record. `rest` is the fixed point that is kicked.
    fn plan(&mut self, names: &[String], rest: Option<&FixedPoint>, job: &mut Job) -> Result<(Vec<f64>, Axis)> {
        let start = match (&self.start, rest) {
            (Some(start), _) => start.clone(),
            (None, None) => {
                return Err(invalid!(
                    "there is no fixed point with every biomass positive to start near; give --start"
                ));
            }
            (None, Some(rest)) => {
                require!(self.kick > -1.0, "the kick is {}, but must be above -1", self.kick);
                let name = self.kicked.get_or_insert(names[0].clone());
                let kicked = names
                    .iter()
                    .position(|own| own == name)
                    .ok_or_else(|| invalid!("--kicked {} is none of {}", quoted(name), some_of(names)))?;
                rest.state
                    .iter()
                    .enumerate()
                    .map(|(index, value)| value * (1.0 + self.kick * f64::from(index == kicked)))
                    .collect()
            }
        };
        require!(start.len() == names.len(), "--start has {} values for {} variables", start.len(), names.len());
        require!(
            start.iter().all(|value| (1e-20..=1e8).contains(value)),
            "every starting value must be positive, from 1e-20 to 1e8"
        );
        if let Some(spectrum) = rest.map(|rest| &rest.spectrum) {
            let leading = spectrum.values()[0];
            let period = spectrum.period();
            let cycle = period.map(|period| format!(", with period {}", rounded(period))).unwrap_or_default();
            job.say(format!(
                "the fixed point is {}: its leading mode changes at rate {}{cycle}",
                spectrum.verdict(),
                rounded(leading.re)
            ));
            job.put("verdict", spectrum.verdict());
            job.put("largest_real_part", leading.re);
            job.put("period", period);
        }
        let time = *self.time.get_or_insert(rest.map_or(200.0, |rest| usual_time(&rest.spectrum)));
        require!(time > 0.0, "the time is {time}, but must be positive");
        require!(
            (2..=MAX_VALUES / names.len()).contains(&self.samples),
            "the number of samples must lie in 2..{}",
            MAX_VALUES / names.len()
        );
        job.prepare()?;
        Ok((start, Axis::known_range((0.0, time), self.samples)))
    }
}

impl Command for SimulateStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        if let Some(Source::Text(name)) = self.target.subject.web.clone()
            && explicit::is_named(&name)
        {
            let model = super::explicit::load(&name, &self.target.sweeps.all_given(), job)?;
            let (points, names): (_, Vec<String>) =
                (model.fixed_points()?, model.variables().iter().map(|&name| name.into()).collect());
            let steadiest =
                points.iter().min_by(|a, b| a.spectrum.largest_real_part().total_cmp(&b.spectrum.largest_real_part()));
            let (start, times) = self.plan(&names, steadiest, job)?;
            let series = Series::of_explicit(&*model, &start, times)?;
            return report(&series, &names, &points, [&name, "biomass", &super::explicit::settings(&*model, &[])], job);
        }
        let system = self.target.load_system(job)?;
        let space = self.target.sweeps.fill_fixed(&system.resting())?;
        let (family, point, names) = (system.family(&space)?, space.corner(), system.names());
        let rest = FixedPoint {
            state: vec![1.0; names.len()],
            spectrum: Spectrum::of(&family.at(&point), family.tolerance())?,
            generalized: None,
        };
        let (start, times) = self.plan(&names, Some(&rest), job)?;
        let series = Series::compute(&|logs, out| system.growth(&point, logs, out), &start, times)?;
        report(
            &series,
            &names,
            &[rest],
            [&system.name, "relative biomass", &figure::caption(&[&system.about, &space.describe(&[])])],
            job,
        )
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(
    series: &Series,
    names: &[String],
    points: &[FixedPoint],
    [name, label, caption]: [&str; 3],
    job: &mut Job,
) -> Result<()> {
    let (end, last) =
        series.samples.last().ok_or_else(|| crate::Error::Numerical("the solver failed at its first step".into()))?;
    let ending = series.fate.map(|(variable, fate)| {
        let verb = if fate == Fate::Explodes { "explodes" } else { "dies out" };
        format!("{} {verb} at time {}, and the run ends there", quoted(&names[variable]), rounded(*end))
    });
    job.say(ending.clone().unwrap_or(format!("all persist to time {}", rounded(*end))));
    job.put("names", names);
    job.put("time", end);
    job.put("final", last);
    job.put("fate", series.fate.map(|(variable, fate)| serde_json::json!({"name": names[variable], "kind": fate})));
    let caption = figure::caption(&[&ending.unwrap_or_default(), caption]);
    job.figure("simulation", format!("Time series of {name}"), || {
        Ok(figure::simulation::figure(names, &series.samples, points, label).captioned(caption))
    })?;
    let header: Vec<&str> = ["t"].into_iter().chain(names.iter().map(String::as_str)).collect();
    job.table(
        "simulation.csv",
        &header,
        series
            .samples
            .iter()
            .map(|(time, state)| [time].into_iter().chain(state).map(|&value| Cell::from(value)).collect()),
    )
}
