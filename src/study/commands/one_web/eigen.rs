//! `eigen`: the Jacobian and its spectrum at one point.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{Eigen, Participant};
use crate::error::Result;
use crate::figure;
use crate::json::Object;
use crate::numerics::{Class, Verdict, rows_of};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::tables::{Columns, write_square};
use crate::text::{quoted, rounded, signed};
use crate::web::TimeUnit;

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
    /// In the order of `names`.
    participation: Option<&'a [f64]>,
    /// Of the largest real part.
    slopes: Option<Slopes>,
    names: &'a [String],
    turnover: &'a [f64],
    eigenvalues: Vec<[f64; 2]>,
    jacobian: Vec<Vec<f64>>,
}

#[derive(Serialize)]
struct Slopes {
    #[serde(rename = "S")]
    production: f64,
    #[serde(rename = "F")]
    feeding: f64,
    #[serde(rename = "M")]
    mortality: f64,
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
            participation: eigen.participation.as_deref(),
            slopes: eigen.slopes.map(|[production, feeding, mortality]| Slopes { production, feeding, mortality }),
            names: &names,
            turnover: &eigen.turnover,
            eigenvalues: eigen.spectrum.eigenvalues(),
            jacobian: rows_of(&eigen.jacobian),
        };
        let mut answer = Answer::default();
        result.tell(eigen.drivers(&names), system.time_unit(), &mut answer);
        answer.put(&result)?;
        let own_names = names.clone();
        answer.figure("spectrum", &eigen, move |eigen| {
            Ok(figure::spectrum::figure(eigen, &own_names, &label, &settings))
        });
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
    fn tell(&self, drivers: Option<Vec<Participant>>, unit: Option<TimeUnit>, answer: &mut Answer) {
        let time = |time: f64| TimeUnit::after(rounded(time), unit);
        answer.say(format!("verdict: {} ({}: {})", self.verdict, self.class, self.pattern));
        let period = self.period.map(|period| format!(", oscillating with period {}", time(period)));
        answer.say(format!("largest real part: {}{}", rounded(self.largest_real_part), period.unwrap_or_default()));
        answer.say(format!("return time: {}", self.return_time.map_or("none".into(), time)));
        answer.say(format!("reactivity: {}, in relative biomass", rounded(self.reactivity)));
        let listed = |species: &[Participant]| {
            let carrier = |one: &Participant| format!("{} {:.0}%", quoted(&one.name), 100.0 * one.share);
            species.iter().take(CARRIERS_PRINTED).map(carrier).collect::<Vec<String>>().join(", ")
        };
        answer.say(format!("leading mode: {} (who moves)", listed(self.leading_species)));
        answer.say(match drivers {
            Some(drivers) => format!("participation: {} (who drives it)", listed(&drivers)),
            None => "participation and slopes are withheld, because the leading eigenvalue is repeated".into(),
        });
        if let Some(Slopes { production, feeding, mortality }) = self.slopes {
            let [production, feeding, mortality] = [production, feeding, mortality].map(signed);
            answer
                .say(format!("slope of the largest real part: {production} in S, {feeding} in F and {mortality} in M"));
        }
    }
}
