//! `simulate`: a time series, of a model with explicit equations or of any generalized model's power laws.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::enrichment::{self, State};
use crate::companions::equations::named;
use crate::dynamics::fixed_point::FixedPoint;
use crate::dynamics::portrait::Portrait;
use crate::dynamics::power_law::{self, Growth};
use crate::dynamics::simulation::{Fate, Series, usual_time};
use crate::error::{Error, Result, invalid, require};
use crate::figure::simulation::NAMED;
use crate::figure::{self, Label};
use crate::model::{self, Point, System};
use crate::numerics::{Axis, Eigenvectors, Matrix, Spectrum, Verdict, memory};
use crate::sorting::Arrange;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::enriching::Enriching;
use crate::study::keys::equations::Equations;
use crate::study::keys::source::Source;
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::tables::{Columns, NUMBER_BYTES};
use crate::text::{quoted, rounded, some_of};
use crate::web::TimeUnit;

/// Samples times variables.
const MAX_VALUES: usize = 50_000_000;
const USUAL_SAMPLES: usize = 2001;
/// A swing that is still growing when the usual time is up gets twice the time, and so on up to this many times.
const MOST_DOUBLINGS: usize = 3;
/// Without a fixed point, nothing tells how long a run should be.
const TIME_WITHOUT_REST: f64 = 200.0;

const ONLY_A_WEB: &str = "--capacity, --holling, --production and --producer need a food web";

/// Watch a kick die out or grow, in a web or in any model that fixed-points takes.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct SimulateStudy {
    /// How long to run. By default that follows from the leading eigenvalue.
    #[cfg_attr(feature = "cli", arg(value_name = "T"))]
    time: Option<f64>,
    /// The number of times to record. By default it is 2001, or more in a run that is lengthened.
    samples: Option<usize>,
    /// The relative change that one species starts with.
    kick: f64,
    /// That species. By default it is the one that takes most part in the leading mode, or a named model's first.
    kicked: Option<String>,
    /// All starting values, in place of a kick.
    #[cfg_attr(feature = "cli", arg(value_name = "A,B,...", action = clap::ArgAction::Set, value_parser = clap::value_parser!(String)))]
    start: Option<Vec<f64>>,
    /// Runs the equations of `webstab enrich`, with the carrying capacity multiplied by this.
    #[cfg_attr(feature = "cli", arg(value_name = "K"))]
    capacity: Option<f64>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    enriching: Enriching,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
}

impl Default for SimulateStudy {
    fn default() -> Self {
        Self {
            time: None,
            samples: None,
            kick: 0.1,
            kicked: None,
            start: None,
            capacity: None,
            enriching: Enriching::default(),
            target: Modelled::default(),
        }
    }
}

/// Of the fixed point that is kicked.
#[derive(Serialize)]
struct RestResult {
    verdict: Verdict,
    largest_real_part: f64,
    period: Option<f64>,
}

#[derive(Serialize)]
struct SimulateResult<'a> {
    names: &'a [String],
    time: f64,
    #[serde(rename = "final")]
    last: &'a [f64],
    fate: Option<FateResult<'a>>,
    /// Why the run ends before its time, if the solver gave up.
    #[serde(skip_serializing_if = "Option::is_none")]
    unfinished: Option<&'a str>,
}

#[derive(Serialize)]
struct FateResult<'a> {
    name: &'a str,
    kind: Fate,
}

/// A finished run, with what its figure needs.
struct Run {
    series: Series,
    names: Vec<String>,
    /// The variables that take most part in the leading mode, where there are too many to name all.
    leading: Vec<usize>,
    fixed_points: Vec<FixedPoint>,
    label: Label,
    quantity: &'static str,
    portrait: Option<Arc<Portrait>>,
}

/// The equations of a generalized model, and the state that a run starts near.
struct Setting<'a> {
    growth: Growth<'a>,
    state: Vec<f64>,
    /// The Jacobian there, or at the present capacity if the state is not steady.
    matrix: Matrix,
    is_steady: bool,
    /// For a caption.
    about: String,
}

impl SimulateStudy {
    fn is_enriched(&self) -> bool {
        self.capacity.is_some() || self.enriching != Enriching::default()
    }

    /// `matrix` is the generalized Jacobian at the point.
    fn setting<'a>(
        &mut self,
        system: &'a System,
        point: &'a [f64],
        matrix: Matrix,
        job: &mut Job,
    ) -> Result<Setting<'a>> {
        let present = State::at_start(matrix.nrows()).biomass();
        if !self.is_enriched() {
            let growth = power_law::growth(system, point);
            return Ok(Setting { growth, state: present, matrix, is_steady: true, about: String::new() });
        }
        let web = system.web().ok_or_else(|| invalid!("{ONLY_A_WEB}"))?;
        let capacity = *self.capacity.get_or_insert(1.0);
        let options = self.enriching.options(capacity)?;
        let equations = model::Equations::of_form(web, &Point::from_slice(point), &options.form(web)?)?;
        let about = format!("{}; {capacity} times the capacity", options.describe());
        job.announce(format!("equations: {about}"));
        let steady = enrichment::steady_state(&equations, capacity, job.observer)?;
        let is_steady = steady.is_some();
        if !is_steady && self.start.is_none() {
            job.note(
                "the steady state does not reach this capacity with all its species, as `webstab enrich` shows. So the run \
                 starts from the present biomasses, and the capacity changes at once",
            );
        }
        let (state, matrix) = steady.map_or((present, matrix), |(state, matrix)| (state.biomass(), matrix));
        let growth = Box::new(move |logs: &[f64], out: &mut [f64]| equations.growth(logs, capacity.ln(), out));
        Ok(Setting { growth, state, matrix, is_steady, about })
    }
    /// `near` is the state that is kicked.
    fn fill_start(&mut self, names: &[String], near: Option<&[f64]>) -> Result<Vec<f64>> {
        if let Some(start) = &self.start {
            let is_kicked = self.kicked.is_some() || self.kick != Self::default().kick;
            require!(!is_kicked, "--start gives every starting value, so leave out --kick and --kicked");
            return Ok(start.clone());
        }
        let no_rest = || invalid!("there is no fixed point with every biomass positive to start near; give --start");
        let mut start = near.ok_or_else(no_rest)?.to_vec();
        require!(self.kick > -1.0, "the kick is {}, but must be above -1", self.kick);
        let name = self.kicked.get_or_insert(names[0].clone());
        let kicked = names.iter().position(|own| own == name);
        start[kicked.ok_or_else(|| invalid!("--kicked {} is none of {}", quoted(name), some_of(names)))?] *=
            1.0 + self.kick;
        Ok(start)
    }

    /// `rest` is the fixed point that is kicked. `solve` takes the starting values and the times to record.
    fn series(
        &mut self,
        names: &[String],
        start: Vec<f64>,
        rest: Option<&FixedPoint>,
        unit: Option<TimeUnit>,
        solve: &dyn Fn(&[f64], Axis) -> Result<Series>,
        job: &mut Job,
    ) -> Result<Series> {
        require!(start.len() == names.len(), "--start has {} values for {} variables", start.len(), names.len());
        require!(
            start.iter().all(|value| (1e-20..=1e8).contains(value)),
            "every starting value must be positive, from 1e-20 to 1e8"
        );
        rest.map(|rest| describe_rest(&rest.spectrum, unit, job)).transpose()?;
        let is_cycling =
            rest.is_some_and(|rest| rest.spectrum.verdict() == Verdict::Unstable && rest.spectrum.period().is_some());
        let doublings = if self.time.is_none() && is_cycling { MOST_DOUBLINGS } else { 0 };
        let mut time = self.time.unwrap_or(rest.map_or(TIME_WITHOUT_REST, |rest| usual_time(&rest.spectrum)));
        require!(time > 0.0, "the time is {time}, but must be positive");
        let most = MAX_VALUES / names.len();
        let mut samples = self.samples.unwrap_or(USUAL_SAMPLES);
        require!((2..=most).contains(&samples), "the number of samples must lie in 2..{most}");
        job.announce_table("simulation.csv", samples as f64 * (names.len() + 1) as f64 * NUMBER_BYTES);
        job.claim_folder()?;
        let mut series = solve(&start, Axis::known_range((0.0, time), samples))?;
        for _ in 0..doublings {
            if !series.is_still_changing() {
                break;
            }
            let more = self.samples.unwrap_or(most.min(2 * samples - 1));
            match solve(&start, Axis::known_range((0.0, 2.0 * time), more)).and_then(Series::whole) {
                Err(error @ Error::Numerical(_)) => {
                    job.note(&format!("a longer run failed: {error}"));
                    break;
                }
                longer => series = longer?,
            }
            time *= 2.0;
            samples = more;
        }
        if doublings > 0 && series.is_still_changing() {
            job.note(&format!("the swings have not settled by time {}; --time sets a longer run", rounded(time)));
        }
        if let Some(cause) = &series.failure {
            job.note(&format!(
                "the run was meant to reach time {}, but {cause}; all before that is kept",
                rounded(time)
            ));
        }
        self.time = Some(time);
        self.samples = Some(samples);
        Ok(series)
    }

    fn run_explicit(&mut self, name: String, job: &mut Job) -> Result<Run> {
        require!(
            self.target.subject.editing.is_empty(),
            "a model with explicit equations has no links or species to edit"
        );
        require!(
            self.target.is_plain(),
            "{name} is a model with explicit equations, so the options for reading and modelling a web do not apply"
        );
        require!(!self.is_enriched(), "{ONLY_A_WEB}");
        let model = Equations { model: name.clone(), set: self.target.sweeps.all_given() }.load(job)?;
        let fixed_points = model.fixed_points()?;
        let names: Vec<String> = model.variables().iter().map(|&name| name.into()).collect();
        let real_part = |point: &FixedPoint| point.spectrum.largest_real_part();
        let steadiest = fixed_points.iter().min_by(|a, b| real_part(a).total_cmp(&real_part(b)));
        let start = self.fill_start(&names, steadiest.map(|rest| &rest.state[..]))?;
        let series = self.series(&names, start, steadiest, None, &|start, times| model.series(start, times), job)?;
        let portrait =
            wants_portrait(&names, job).then(|| model.portrait(&fixed_points, job.observer)).transpose()?.map(Arc::new);
        Ok(Run {
            series,
            names,
            leading: Vec::new(),
            fixed_points,
            label: Label { name, about: model.settings(&[]) },
            quantity: "biomass",
            portrait,
        })
    }

    fn run_generalized(&mut self, job: &mut Job) -> Result<Run> {
        let NamedSystem { system, label, .. } = self.target.load_system(job)?;
        let space = self.target.sweeps.fill_fixed(&system.parameters())?;
        check_space(&system, &space, job)?;
        let family = system.family(&space)?;
        let point = space.corner();
        let names = system.names();
        memory::require(names.len(), 1)?;
        let Setting { growth, state, matrix, is_steady, about } =
            self.setting(&system, &point, family.at(&point), job)?;
        let spectrum = Spectrum::of(&matrix, family.tolerance())?;
        let parts = Eigenvectors::of(&matrix, spectrum.values()[0])?.participation();
        let mut leading: Vec<usize> = (0..names.len()).collect();
        // Twins differ by rounding, and then go by their order.
        leading.arrange_by(|&a, &b| (parts[b] * 1e9).round().total_cmp(&(parts[a] * 1e9).round()));
        if self.start.is_none() && self.kicked.is_none() {
            job.announce(format!("kicked: {}, which takes most part in the leading mode", quoted(&names[leading[0]])));
            self.kicked = Some(names[leading[0]].clone());
        }
        leading.truncate(NAMED);
        let start = self.fill_start(&names, Some(&state))?;
        if !is_steady {
            self.time.get_or_insert(usual_time(&spectrum));
        }
        let rest = is_steady.then_some(FixedPoint { state, spectrum, generalized: None });
        let observer = job.observer;
        let solve = |start: &[f64], times: Axis| Series::compute(&growth, start, times, observer);
        let series = self.series(&names, start, rest.as_ref(), system.time_unit(), &solve, job)?;
        // The species that ends the run is named too.
        if let Some((ended, _)) = series.fate.filter(|(ended, _)| !leading.contains(ended)) {
            leading[NAMED - 1] = ended;
        }
        let fixed_points = Vec::from_iter(rest);
        let plane = || Portrait::compute(&growth, &fixed_points, false, observer);
        let portrait = wants_portrait(&names, job).then(plane).transpose()?.map(Arc::new);
        let label = Label { about: figure::caption(&[&label.about, &about, &space.describe(&[])]), ..label };
        Ok(Run { series, names, leading, fixed_points, label, quantity: "relative biomass", portrait })
    }
}

impl Command for SimulateStudy {
    const ABOUT: About =
        About::new("simulate", Group::OneWeb, &["ul:4,1,2 -S 0.6 -F 0.65 -M 2"], &[Use::Seed, Use::OtherModels]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["simulation.csv"], &["simulation", "portrait"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let run = match self.target.subject.web.clone() {
            Some(Source::Text(name)) if named::is_named(&name) => self.run_explicit(name, job)?,
            _ => self.run_generalized(job)?,
        };
        answer_of(&Arc::new(run))
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn wants_portrait(names: &[String], job: &Job) -> bool {
    names.len() == 2 && job.wants_figures()
}

fn describe_rest(spectrum: &Spectrum, unit: Option<TimeUnit>, job: &mut Job) -> Result<()> {
    let rest = RestResult {
        verdict: spectrum.verdict(),
        largest_real_part: spectrum.largest_real_part(),
        period: spectrum.period(),
    };
    let cycle = rest
        .period
        .map(|period| format!(", with period {}", TimeUnit::after(rounded(period), unit)))
        .unwrap_or_default();
    let rate = rounded(rest.largest_real_part);
    job.announce(format!("the fixed point is {}: its leading mode changes at rate {rate}{cycle}", rest.verdict));
    job.describe(&rest)
}

fn answer_of(run: &Arc<Run>) -> Result<Answer> {
    let Run { series, names, label, portrait, .. } = &**run;
    let mut answer = Answer::default();
    let (end, last) =
        series.samples.last().ok_or_else(|| Error::Numerical("the solver failed at its first step".into()))?;
    let fate = series.fate.map(|(variable, kind)| FateResult { name: &names[variable], kind });
    let ending = fate.as_ref().map(|FateResult { name, kind }| {
        let verb = if *kind == Fate::Explodes { "explodes" } else { "dies out" };
        format!("{} {verb} at time {}, and the run ends there", quoted(name), rounded(*end))
    });
    let unfinished = series.failure.as_deref();
    let ending = ending.or(unfinished.map(|_| format!("the solver gave up at time {}, with all alive", rounded(*end))));
    answer.say(ending.clone().unwrap_or(format!("all persist to time {}", rounded(*end))));
    answer.put(&SimulateResult { names, time: *end, last, fate, unfinished })?;
    let ended = Label { about: figure::caption(&[&ending.unwrap_or_default(), &label.about]), ..label.clone() };
    answer.figure("simulation", run, move |Run { series, names, leading, fixed_points, quantity, .. }| {
        Ok(figure::simulation::figure(names, &series.samples, leading, fixed_points, quantity, &ended))
    });
    if let Some(portrait) = portrait {
        answer.note_all(portrait.note().as_slice());
        let portrait = portrait.clone();
        answer.figure("portrait", run, move |Run { names, label, .. }| {
            Ok(figure::portrait::figure(&portrait, names, &label.name, &label.about))
        });
    }
    answer.csv("simulation.csv", run, |Run { series, names, .. }, out| {
        Columns::new()
            .with("t", |&(time, _): &&(f64, Vec<f64>)| (*time).into())
            .with_each(names, |(_, state), variable| state[variable])
            .write(out, &series.samples)
    });
    Ok(answer)
}
