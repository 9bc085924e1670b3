//! `fixed-points`: every positive fixed point of a model with explicit equations.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::dynamics::fixed_point::FixedPoint;
use crate::error::Result;
use crate::figure::{self, Label};
use crate::numerics::Axis;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::equations::{Equations, FixedPointResult, with_fixed_point};
use crate::study::tables::Columns;
use crate::text::{counted, rounded};

/// Find every positive fixed point of a model with explicit equations.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct FixedPointStudy {
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    equations: Equations,
}

#[derive(Serialize)]
struct FixedPointsResult {
    fixed_points: Vec<FixedPointResult>,
    /// The states that solve the equations, but are not positive.
    rejected_roots: Vec<Vec<f64>>,
}

impl Command for FixedPointStudy {
    const ABOUT: About =
        About::new("fixed-points", Group::Equations, &["logistic --set H=0.25 --set c=0.5"], &[Use::OtherModels]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["fixed_points.csv"], &["spectra", "portrait"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let model = self.equations.load(job)?;
        let points = model.fixed_points()?;
        // A value that follows from the others can lie beyond the limits of an axis, and then stays out of the study.
        let given =
            model.parameters().into_iter().filter_map(|(key, value)| Some((key.to_owned(), Axis::fixed(value).ok()?)));
        self.equations.set = given.collect();
        let name = &self.equations.model;
        let settings = model.settings(&[]);
        job.announce(format!("model: {name}; {settings}"));
        let mut answer = Answer::default();
        if !model.has_line_of_fixed_points() {
            tell(&points, &mut answer);
        }
        let rejected = model.roots()?.into_iter().filter(|&root| !model.is_positive(root));
        answer.put(&FixedPointsResult {
            fixed_points: points.iter().map(FixedPointResult::of).collect(),
            rejected_roots: rejected.map(|root| model.state(root)).collect(),
        })?;
        let found = Arc::new((points, Label { name: name.clone(), about: settings }));
        if !found.0.is_empty() {
            answer.figure("spectra", &found, |(points, label)| {
                Ok(figure::spectrum::of_fixed_points(points, &label.name, &label.about))
            });
        }
        if model.variables().len() == 2 && job.wants_figures() {
            let portrait = model.portrait(&found.0, job.observer)?;
            answer.note_all(portrait.note().as_slice());
            let names: Vec<String> = model.variables().iter().map(|&name| name.into()).collect();
            answer.figure("portrait", &found, move |(_, label)| {
                Ok(figure::portrait::figure(&portrait, &names, &label.name, &label.about))
            });
        }
        answer.csv("fixed_points.csv", &found, move |(points, _), out| {
            with_fixed_point(Columns::<&FixedPoint>::new(), &*model, |point| point).write(out, points)
        });
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.equations.model.clone()
    }
}

fn tell(points: &[FixedPoint], answer: &mut Answer) {
    answer.say(match points.len() {
        0 => "there is no fixed point with every biomass positive".into(),
        count => counted(count, "positive fixed point"),
    });
    for point in points {
        let generalized = point
            .generalized
            .map(|own| format!("; S = {}, F = {}", rounded(own.production), own.feeding.map(rounded).join(", ")));
        answer.say(format!(
            "{}, {}{}",
            point.in_words(),
            point.spectrum.class().pattern(),
            generalized.unwrap_or_default()
        ));
    }
}
