//! `eigen`: the Jacobian and its spectrum at one point.

use serde::{Deserialize, Serialize};

use crate::analysis::{Eigen, Participant};
use crate::error::Result;
use crate::figure;
use crate::formats::json::Object;
use crate::numerics::{Class, Verdict, rows_of};
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::System;
use crate::study::tables::{Columns, write_square};
use crate::text::{quoted, rounded};

const CARRIERS_PRINTED: usize = 6;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct EigenStudy {
    #[serde(flatten)]
    target: Modelled,
}

#[derive(Serialize)]
struct EigenResult<'a> {
    point: Object,
    verdict: Verdict,
    class: &'static str,
    pattern: String,
    counts: Class,
    largest_real_part: f64,
    tolerance: f64,
    return_time: Option<f64>,
    period: Option<f64>,
    reactivity: f64,
    leading_species: &'a [Participant],
    names: &'a [String],
    turnover: &'a [f64],
    eigenvalues: Vec<[f64; 2]>,
    jacobian: Vec<Vec<f64>>,
}

impl Command for EigenStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["eigenvalues.csv", "jacobian.csv"], &["spectrum"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let system = System::load(&mut self.target, job)?;
        let space = self.target.sweeps.fill_fixed(&system.resting())?;
        let family = system.family(&space, job)?;
        let point = space.corner();
        let names = system.names();
        let settings = space.describe(&[]);
        job.say(format!("point: {settings}"));
        job.prepare()?;
        job.observer.expect(Eigen::cost(names.len()));
        let eigen = Eigen::of(&family, &point, &names, job.common.engine)?;
        let class = eigen.spectrum.class();
        let result = EigenResult {
            point: space.named(&point),
            verdict: eigen.spectrum.verdict(),
            class: class.name(),
            pattern: class.pattern(),
            counts: class,
            largest_real_part: eigen.spectrum.largest_real_part(),
            tolerance: eigen.spectrum.tolerance(),
            return_time: eigen.return_time,
            period: eigen.period,
            reactivity: eigen.reactivity,
            leading_species: &eigen.leading_species,
            names: &names,
            turnover: family.rates(),
            eigenvalues: eigen.spectrum.eigenvalues(),
            jacobian: rows_of(&family.at(&point)),
        };
        result.tell(job);
        job.put(&result)?;
        job.figure("spectrum", &|| Ok(figure::spectrum::figure(&eigen, &system.label, &settings)))?;
        let columns = Columns::new().with_each(&["re", "im"], |value: &&[f64; 2], part| value[part]);
        job.csv("eigenvalues.csv", &|out| columns.write(out, &result.eigenvalues))?;
        job.csv("jacobian.csv", &|out| write_square(out, "effect on \\ of", &names, &result.jacobian))
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

impl EigenResult<'_> {
    fn tell(&self, job: &Job) {
        job.say(format!("verdict: {} ({}: {})", self.verdict, self.class, self.pattern));
        let period = self.period.map(|period| format!(", oscillating with period {}", rounded(period)));
        job.say(format!("largest real part: {}{}", rounded(self.largest_real_part), period.unwrap_or_default()));
        job.say(format!("return time: {}", self.return_time.map_or("none".into(), rounded)));
        job.say(format!("reactivity: {}", rounded(self.reactivity)));
        let carrier = |one: &Participant| format!("{} {:.0}%", quoted(&one.name), 100.0 * one.share);
        let carriers: Vec<String> = self.leading_species.iter().take(CARRIERS_PRINTED).map(carrier).collect();
        job.say(format!("leading mode: {}", carriers.join(", ")));
    }
}
