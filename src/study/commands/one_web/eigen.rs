//! `eigen`: the Jacobian and its spectrum at one point.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Eigen, Participant};
use crate::error::Result;
use crate::figure;
use crate::formats::json::Object;
use crate::numerics::{Class, Verdict, rows_of};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::tables::{Columns, write_square};
use crate::text::{quoted, rounded};

const CARRIERS_PRINTED: usize = 6;

/// Give the Jacobian, its eigenvalues and the verdict at one point.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct EigenStudy {
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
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
    const ABOUT: About = About::new(
        "eigen",
        Group::OneWeb,
        &["ul:10,3,5 -S 0.4 -F 1.2 -M 1.5"],
        &[Use::Engine, Use::Seed, Use::OtherModels],
    );

    fn outputs(&self) -> Outputs {
        Outputs::new(&["eigenvalues.csv", "jacobian.csv"], &["spectrum"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let NamedSystem { system, label, .. } = self.target.load_system(job)?;
        let space = self.target.sweeps.fill_fixed(&system.parameters())?;
        check_space(&system, &space, job)?;
        let point = space.corner();
        let names = system.names();
        let settings = space.describe(&[]);
        job.announce(format!("point: {settings}"));
        job.claim_folder()?;
        job.observer.expect(Eigen::cost(names.len()));
        let eigen = Arc::new(Eigen::at(&system, &space, job.common.engine)?);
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
            turnover: &eigen.turnover,
            eigenvalues: eigen.spectrum.eigenvalues(),
            jacobian: rows_of(&eigen.jacobian),
        };
        let mut answer = Answer::default();
        result.tell(&mut answer);
        answer.put(&result)?;
        answer.figure("spectrum", &eigen, move |eigen| Ok(figure::spectrum::figure(eigen, &label, &settings)));
        answer.csv("eigenvalues.csv", &eigen, |eigen, out| {
            let columns = Columns::new().with_each(&["re", "im"], |value: &[f64; 2], part| value[part]);
            columns.write(out, eigen.spectrum.eigenvalues())
        });
        answer.csv("jacobian.csv", &eigen, move |eigen, out| {
            write_square(out, "effect on \\ of", &names, &rows_of(&eigen.jacobian))
        });
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

impl EigenResult<'_> {
    fn tell(&self, answer: &mut Answer) {
        answer.say(format!("verdict: {} ({}: {})", self.verdict, self.class, self.pattern));
        let period = self.period.map(|period| format!(", oscillating with period {}", rounded(period)));
        answer.say(format!("largest real part: {}{}", rounded(self.largest_real_part), period.unwrap_or_default()));
        answer.say(format!("return time: {}", self.return_time.map_or("none".into(), rounded)));
        answer.say(format!("reactivity: {}", rounded(self.reactivity)));
        let carrier = |one: &Participant| format!("{} {:.0}%", quoted(&one.name), 100.0 * one.share);
        let carriers: Vec<String> = self.leading_species.iter().take(CARRIERS_PRINTED).map(carrier).collect();
        answer.say(format!("leading mode: {}", carriers.join(", ")));
    }
}
