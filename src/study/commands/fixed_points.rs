//! `fixed-points`: every positive fixed point of a model with explicit equations.

use serde::{Deserialize, Serialize};

use crate::dynamics::explicit::FixedPoint;
use crate::error::Result;
use crate::figure;
use crate::numerics::Axis;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::equations::{Equations, FixedPointResult, with_fixed_point};
use crate::study::tables::Columns;
use crate::text::{counted, rounded};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(in crate::study) struct FixedPointStudy {
    equations: Equations,
}

#[derive(Serialize)]
struct FixedPointsResult {
    fixed_points: Vec<FixedPointResult>,
    /// The states that solve the equations, but are not positive.
    rejected_roots: Vec<Vec<f64>>,
}

impl Command for FixedPointStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["fixed_points.csv"], &["spectra", "portrait"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let model = self.equations.load(job)?;
        let points = model.fixed_points()?;
        // A value that follows from the others can lie beyond the limits of an axis, and then stays out of the study.
        let given =
            model.parameters().into_iter().filter_map(|(key, value)| Some((key.to_owned(), Axis::fixed(value).ok()?)));
        self.equations.set = given.collect();
        let name = &self.equations.model;
        let settings = model.settings(&[]);
        job.say(format!("model: {name}; {settings}"));
        if !model.has_line_of_fixed_points() {
            tell(&points, job);
        }
        let rejected = model.roots()?.into_iter().filter(|&root| !model.is_positive(root));
        job.put(&FixedPointsResult {
            fixed_points: points.iter().map(FixedPointResult::of).collect(),
            rejected_roots: rejected.map(|root| model.state(root)).collect(),
        })?;
        if !points.is_empty() {
            job.figure("spectra", &|| Ok(figure::spectrum::of_fixed_points(&points, name, &settings)))?;
        }
        if model.variables().len() == 2 && !job.options.no_figures {
            let portrait = model.portrait(&points, job.observer)?;
            job.note_all(portrait.note().as_slice());
            let names: Vec<String> = model.variables().iter().map(|&name| name.into()).collect();
            job.figure("portrait", &|| Ok(figure::portrait::figure(&portrait, &names, name, &settings)))?;
        }
        let columns = with_fixed_point(Columns::<&FixedPoint>::new(), &*model, |point| point);
        job.csv("fixed_points.csv", &|out| columns.write(out, &points))
    }

    fn topic(&self) -> String {
        self.equations.model.clone()
    }
}

fn tell(points: &[FixedPoint], job: &Job) {
    job.say(match points.len() {
        0 => "there is no fixed point with every biomass positive".into(),
        count => counted(count, "positive fixed point"),
    });
    for point in points {
        let generalized = point
            .generalized
            .map(|own| format!("; S = {}, F = {}", rounded(own.production), own.feeding.map(rounded).join(", ")));
        job.say(format!(
            "{}, {}{}",
            point.in_words(),
            point.spectrum.class().pattern(),
            generalized.unwrap_or_default()
        ));
    }
}
