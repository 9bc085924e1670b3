//! `assemble`: webs built one species at a time, and their structure.

use serde::{Deserialize, Serialize};

use super::{failure_table, report_failures};
use crate::dynamics::assembly::Assembled;
use crate::dynamics::lotka_volterra::{Constants, FITTED};
use crate::error::{Error, Result};
use crate::figure::{self, web::Layout};
use crate::formats::write::Cell;
use crate::numerics::Random;
use crate::statistics::Moments;
use crate::study::Job;
use crate::study::runner::{Experiment, Output, columns};
use crate::study::task::{Command, to_object};
use crate::web::{Structure, Web};

const METRICS: &str = "directed_connectance top_share intermediate_share basal_share generality_sd vulnerability_sd max_similarity \
    omnivory level_max level_mean path_length links_per_species chain_mean chain_sd chain_log chains_capped";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct AssembleStudy {
    webs: Option<u64>,
    constants: Constants,
}

/// A web, and the attempts that it took.
pub(super) fn assembled(constants: &Constants, random: &mut Random) -> Result<(Assembled, usize)> {
    Assembled::draw(constants, random)?
        .ok_or_else(|| Error::Numerical("no start reached the full size and passed the filters".into()))
}

impl Experiment for AssembleStudy {
    fn units(&self) -> u64 {
        self.webs.unwrap_or(0)
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![failure_table(), ("webs.csv", columns(&format!("attempts {METRICS}")))]
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        if let Some((found, attempts)) = output.unless_failed("assembly", assembled(&self.constants, random))? {
            let metrics = to_object(&Structure::of(&found.web));
            let cells = METRICS
                .split_whitespace()
                .map(|key| Cell::from(metrics[key].as_f64().or(metrics[key].as_bool().map(f64::from))));
            output.row(1, [attempts.into()].into_iter().chain(cells));
        }
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        Ok(assembled(&self.constants, random)?.0.web)
    }
}

impl Command for AssembleStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.constants.check()?;
        self.webs.get_or_insert(100);
        job.note(FITTED);
        job.note("not reproduced from the source: GenSD, VulSD, links per species and the three chain metrics");
        let Some(rows) = job.gather(self, self)? else { return Ok(()) };
        report_failures(&rows, job)?;
        let mut samples: Vec<(&str, Moments)> =
            METRICS.split_whitespace().chain(["attempts"]).map(|key| (key, Moments::default())).collect();
        let mut first: Option<u64> = None;
        rows.each(1, |row| {
            first.get_or_insert(row.index());
            samples.iter_mut().for_each(|(key, sample)| sample.add_present(row.number(key)));
        })?;
        samples.iter().for_each(|(key, sample)| job.say(format!("{}: {}", key.replace('_', " "), sample.describe())));
        job.put("webs", samples[0].1.count());
        let table = samples
            .iter()
            .map(|(key, sample)| record![key, sample.mean(), sample.deviation(), sample.standard_error()]);
        job.records("structure.csv", "structure", &["metric", "mean", "deviation", "standard_error"], table.collect())?;
        let seed = job.common.seed;
        first.map_or(Ok(()), |index| {
            job.figure("web", "An assembled web", || {
                Ok(figure::web::figure(
                    &self.web(index, &mut Random::new(seed, index))?,
                    Layout::Level,
                    &format!("web {index}"),
                ))
            })
        })
    }
}
