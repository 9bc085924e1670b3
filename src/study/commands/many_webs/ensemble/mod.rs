//! `ensemble`: the stability of many webs, one row to a web.

mod atlas;
mod background;
mod drawn;
mod report;
mod settings;
mod volumes;

use drawn::Drawn;
pub(in crate::study) use settings::EnsembleStudy;
use settings::{POOL_GRID, POOL_KEYS, SMALL_GRID};

use crate::analysis::ensemble::{Ensemble, EnsembleTest, WebGroup};
use crate::error::{Result, invalid, require};
use crate::model::Axes;
use crate::numerics::Axis;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pool::{PoolSource, refuse_reading};
use crate::study::keys::sizes::Sizes;
use crate::study::runner::units::gather;
use crate::web::niche::RandomModel;
use crate::web::pool::Pool;

const USUAL_WEBS: u64 = 100;
const MAX_CONNECTANCES: usize = 1000;
/// The sizes of Awender (2023), chapter 4, where the pool has so many species.
const POOL_SIZES: [usize; 2] = [3, 30];

impl Command for EnsembleStudy {
    const ABOUT: About = About::new(
        "ensemble",
        Group::ManyWebs,
        &["beaufort --model all --sizes 3:30 --webs 100"],
        &[Use::Units, Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF, Use::TableOnly],
    )
    .with_axes(|| Axes::parsed(SMALL_GRID));

    fn outputs(&self) -> Outputs {
        match self.pool.text().split(':').next() {
            Some(kind @ ("atlas" | "omnivory")) => {
                Outputs::new(&["webs.csv", "profiles.csv", "groups.csv"], &["profiles"])
                    .and_if(kind == "atlas", &[], &["complexity", "ratio", "level"])
                    .and_if(kind == "omnivory", &[], &["sizes"])
            }
            _ if self.background.is_some() => Outputs::new(&["webs.csv", "background.csv"], &["background", "change"]),
            kind => Outputs::new(&["webs.csv", "models.csv", "sizes.csv"], &["sizes", "structure", "histograms"])
                .and_if(matches!(kind, Some("niche" | "cascade")), &[], &["map"])
                .and_if(self.random.is_some(), &["correlations.csv"], &["correlations"]),
        }
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        require!(self.backgrounds.is_none() || self.background.is_some(), "--backgrounds needs --background");
        let has_ranges = self.background.is_none() && self.random.is_none();
        require!(
            has_ranges || !self.wants_volumes(),
            "--volume goes with a grid, and not with --background or --random"
        );
        let text = self.pool.text().to_owned();
        if matches!(text.split(':').next(), Some("atlas" | "omnivory" | "niche" | "cascade")) {
            refuse_reading(&self.read, &text)?;
        }
        match text.split_once(':').unwrap_or((&text, "")) {
            ("atlas" | "omnivory", "") => {
                self.refuse(&[&POOL_KEYS[..], &["webs", "connectance", "random", "ranges"]].concat(), &text)?;
                atlas::run(self, text == "atlas", job)
            }
            ("niche", cell) => run_random_model(self, RandomModel::Niche, cell, job),
            ("cascade", cell) => run_random_model(self, RandomModel::Cascade, cell, job),
            ("beaufort", size) if !size.is_empty() => {
                Err(invalid!("an ensemble takes its sizes from --sizes: write `beaufort --sizes {size}`"))
            }
            _ => {
                self.refuse(&["connectance"], "a species pool")?;
                let pool = self.pool.load(&mut self.read, job)?;
                if self.background.is_some() { background::run(self, &pool, job) } else { run_pool(self, &pool, job) }
            }
        }
    }

    fn topic(&self) -> String {
        let kind = if self.background.is_some() { "background" } else { self.random.map_or("", |_| "random") };
        format!("{} {} {kind}", self.pool.name(), self.model.as_deref().unwrap_or_default())
    }
}

fn run_pool(study: &mut EnsembleStudy, pool: &Pool, job: &mut Job) -> Result<Answer> {
    let samplers = study.fill_variants(pool)?;
    let [smallest, largest] = POOL_SIZES;
    let most = samplers.iter().map(|sampler| sampler.members().len()).fold(largest, usize::min).max(2);
    let sizes = Sizes::filled(&mut study.sizes, &format!("{}:{most}", most.min(smallest)))?;
    let test = study.fill_test(POOL_GRID, job)?;
    let groups = study.variants.iter().map(|variant| WebGroup::of_variant(pool, variant)).collect::<Result<_>>()?;
    run_drawn(groups, sizes, test, study.pool.title(), study, job)
}

/// `cell` is empty, or the `N,C` of `niche:N,C`.
fn run_random_model(study: &mut EnsembleStudy, model: RandomModel, cell: &str, job: &mut Job) -> Result<Answer> {
    study.refuse(&POOL_KEYS, "niche and cascade webs")?;
    if !cell.is_empty() {
        study.refuse(&["sizes", "connectance"], "a pool that gives N and C itself")?;
        let (size, connectance) = cell.split_once(',').ok_or_else(|| invalid!("write niche:N,C or cascade:N,C"))?;
        study.sizes = Some(size.to_owned().try_into()?);
        study.connectance = Some(connectance.parse()?);
        study.pool = PoolSource::Text(["niche", "cascade"][model as usize].into());
    }
    let sizes = Sizes::filled(&mut study.sizes, "10:40:5")?;
    let axis = *study.connectance.get_or_insert(Axis::known_range((0.1, 0.3), 5));
    require!(axis.count() <= MAX_CONNECTANCES, "the connectance axis is limited to {MAX_CONNECTANCES} values");
    let test = study.fill_test(SMALL_GRID, job)?;
    study.modelling.note_span(job);
    let group = |connectance: f64| WebGroup::random(model, connectance);
    let subject = format!("the {} model", study.pool.text());
    run_drawn(axis.values().map(group).collect(), sizes, test, &subject, study, job)
}

fn run_drawn(
    groups: Vec<WebGroup>,
    sizes: Vec<usize>,
    test: EnsembleTest,
    subject: &str,
    study: &mut EnsembleStudy,
    job: &mut Job,
) -> Result<Answer> {
    let webs = *study.webs.get_or_insert(USUAL_WEBS);
    let engine = job.common.engine;
    engine.check()?;
    let ensemble = Ensemble::new(groups, sizes, test, &study.modelling.options(), job.common.seed)?;
    let table = study.web_table(if let EnsembleTest::Grid(axes) = test { Some(axes) } else { None }, job)?;
    let experiment = Drawn { ensemble, webs, engine, table };
    gather(&experiment, study, job, |rows, answer| report::report(&experiment, rows, subject, answer))
}
