//! `ensemble`: the stability of many webs, one row to a web.

mod atlas;
mod background;
mod drawn;
mod report;
mod settings;

use drawn::{Drawn, Group, Origin, Test};
pub(in crate::study) use settings::EnsembleStudy;
use settings::{POOL_GRID, POOL_KEYS, SMALL_GRID};

use crate::error::{Result, invalid, require};
use crate::numerics::Axis;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pool::{PoolSource, refuse_reading};
use crate::study::keys::sizes::Sizes;
use crate::study::runner::units::gather;
use crate::text::rounded;
use crate::web::niche::RandomModel;
use crate::web::pool::Pool;

const USUAL_WEBS: u64 = 100;
const MAX_CONNECTANCES: usize = 1000;
/// The sizes of Awender (2023), chapter 4, where the pool has so many species.
const POOL_SIZES: [usize; 2] = [3, 30];

impl Command for EnsembleStudy {
    const IN_UNITS: bool = true;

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

    fn run(&mut self, job: &mut Job) -> Result<()> {
        require!(self.backgrounds.is_none() || self.background.is_some(), "--backgrounds needs --background");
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

fn run_pool(study: &mut EnsembleStudy, pool: &Pool, job: &mut Job) -> Result<()> {
    let samplers = study.fill_variants(pool)?;
    let [smallest, largest] = POOL_SIZES;
    let most = samplers.iter().map(|sampler| sampler.members().len()).fold(largest, usize::min).max(2);
    let sizes = Sizes::filled(&mut study.sizes, &format!("{}:{most}", most.min(smallest)))?;
    let test = study.fill_test(POOL_GRID, job)?;
    let labelled = study.variants.iter().zip(samplers);
    let groups =
        labelled.map(|(variant, sampler)| Group { label: variant.label().into(), origin: Origin::Pool(sampler) });
    run_drawn(groups.collect(), sizes, test, study.pool.title(), study, job)
}

/// `cell` is empty, or the `N,C` of `niche:N,C`.
fn run_random_model(study: &mut EnsembleStudy, model: RandomModel, cell: &str, job: &mut Job) -> Result<()> {
    study.refuse(&POOL_KEYS, "niche and cascade webs")?;
    if !cell.is_empty() {
        study.refuse(&["sizes", "connectance"], "a pool that gives N and C itself")?;
        let (size, connectance) = cell.split_once(',').ok_or_else(|| invalid!("write niche:N,C or cascade:N,C"))?;
        study.sizes = Some(serde_json::Value::from(size).try_into()?);
        study.connectance = Some(connectance.parse()?);
        study.pool = PoolSource::Text(["niche", "cascade"][model as usize].into());
    }
    let sizes = Sizes::filled(&mut study.sizes, "10:40:5")?;
    let axis = *study.connectance.get_or_insert(Axis::known_range((0.1, 0.3), 5));
    require!(axis.count() <= MAX_CONNECTANCES, "the connectance axis is limited to {MAX_CONNECTANCES} values");
    let test = study.fill_test(SMALL_GRID, job)?;
    study.modelling.note_span(job);
    let group = |connectance: f64| Group {
        label: format!("C = {}", rounded(connectance)),
        origin: Origin::Random { model, connectance },
    };
    let subject = format!("the {} model", study.pool.text());
    run_drawn(axis.values().map(group).collect(), sizes, test, &subject, study, job)
}

fn run_drawn(
    groups: Vec<Group>,
    sizes: Vec<usize>,
    test: Test,
    subject: &str,
    study: &mut EnsembleStudy,
    job: &mut Job,
) -> Result<()> {
    let webs = *study.webs.get_or_insert(USUAL_WEBS);
    let experiment = Drawn { groups, sizes, webs, test, options: study.modelling.options(), engine: job.common.engine };
    experiment.check(job.common.seed)?;
    gather(&experiment, study, job)?.map_or(Ok(()), |rows| report::report(&experiment, &rows, subject, job))
}
