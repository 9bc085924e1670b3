//! `eigen`: the Jacobian and its spectrum at one point.

use serde::{Deserialize, Serialize};

use super::Job;
use super::subject::Modelled;
use super::task::Command;
use crate::analysis::Eigen;
use crate::error::Result;
use crate::figure;
use crate::formats::write::Cell;

use crate::text::{quoted, rounded};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct EigenStudy {
    #[serde(flatten)]
    target: Modelled,
}

impl Command for EigenStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let system = self.target.load_system(job)?;
        let space = self.target.sweeps.fill_fixed(&system.resting())?;
        let (family, point, names, settings) =
            (system.family(&space)?, space.corner(), system.names(), space.describe(&[]));
        job.say(format!("point: {settings}"));
        job.prepare()?;
        let eigen = Eigen::of(&family, &point, &names, job.common.engine)?;
        let jacobian = crate::numerics::rows_of(&family.at(&point));
        job.put("point", space.named(&point));
        report(&eigen, job);
        job.put("names", &names);
        job.put("turnover", family.rates());
        job.put("eigenvalues", eigen.spectrum.eigenvalues());
        job.put("jacobian", &jacobian);
        let caption = figure::caption(&[eigen.spectrum.class().name(), &system.about, &settings]);
        job.figure("spectrum", format!("Spectrum of {}", system.name), || {
            Ok(figure::spectrum::figure(&eigen).captioned(caption))
        })?;
        job.table(
            "eigenvalues.csv",
            &["re", "im"],
            eigen.spectrum.eigenvalues().iter().map(|value| value.map(Cell::from).to_vec()),
        )?;
        square_table(job, "jacobian.csv", "effect on \\ of", &names, &jacobian)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

/// A matrix with the species' names on both sides.
pub(super) fn square_table(job: &mut Job, file: &str, corner: &str, names: &[String], rows: &[Vec<f64>]) -> Result<()> {
    let header: Vec<&str> = [corner].into_iter().chain(names.iter().map(String::as_str)).collect();
    let labelled = |(name, row): (&String, &Vec<f64>)| {
        [name.as_str().into()].into_iter().chain(row.iter().map(|&entry| entry.into())).collect()
    };
    job.table(file, &header, names.iter().zip(rows).map(labelled))
}

fn report(eigen: &Eigen, job: &mut Job) {
    let (spectrum, class) = (&eigen.spectrum, eigen.spectrum.class());
    job.say(format!("verdict: {} ({}: {})", spectrum.verdict(), class.name(), class.pattern()));
    let period =
        eigen.period.map(|period| format!(", oscillating with period {}", rounded(period))).unwrap_or_default();
    job.say(format!("largest real part: {}{period}", rounded(spectrum.largest_real_part())));
    job.say(format!("return time: {}", eigen.return_time.map_or("none".into(), rounded)));
    job.say(format!("reactivity: {}", rounded(eigen.reactivity)));
    let carriers =
        eigen.leading_species.iter().take(6).map(|one| format!("{} {:.0}%", quoted(&one.name), 100.0 * one.share));
    job.say(format!("leading mode: {}", carriers.collect::<Vec<_>>().join(", ")));
    job.put("verdict", spectrum.verdict());
    job.put("class", class.name());
    job.put("pattern", class.pattern());
    job.put("counts", class);
    job.put("largest_real_part", spectrum.largest_real_part());
    job.put("tolerance", spectrum.tolerance());
    job.put("return_time", eigen.return_time);
    job.put("period", eigen.period);
    job.put("reactivity", eigen.reactivity);
    job.put("leading_species", &eigen.leading_species);
}
