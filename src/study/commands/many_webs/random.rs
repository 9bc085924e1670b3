//! `random`: every species of one web draws its own parameters.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::sampling::{ParameterInfluence, RandomParameters, check_draws};
use crate::error::Result;
use crate::figure;
use crate::model::{Axes, Parameter};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::ranges::GivenRanges;
use crate::study::keys::subject::{Modelling, Subject};
use crate::text::rounded;

/// Test a web with random parameters for each species.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct RandomStudy {
    /// The number of draws. By default it goes by the size of the web.
    draws: Option<u64>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    ranges: GivenRanges,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    modelling: Modelling,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

#[derive(Serialize)]
struct RandomResult {
    draws: u64,
    proportion_stable: f64,
    standard_error: Option<f64>,
    correlations: Vec<ParameterInfluence>,
}

impl Command for RandomStudy {
    const ABOUT: About = About::new(
        "random",
        Group::ManyWebs,
        &["niche:20,0.15 --draws 100000 --range F=0.5:1.5"],
        &[Use::Engine, Use::Seed, Use::Threads],
    );

    fn outputs(&self) -> Outputs {
        Outputs::new(&["correlations.csv"], &["correlations"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let named = self.subject.load_for(&self.modelling.options(), job)?;
        let model = self.modelling.model(&named, job)?;
        let ranges = if model.has_flows() { self.ranges.fill_for_flows()? } else { self.ranges.fill()? };
        let draws = *self.draws.get_or_insert(Axes::default_for(model.len()).grid()?.points() as u64);
        check_draws(draws)?;
        let drawn = ranges.describe_without(model.has_flows().then_some(Parameter::MortalityShare));
        job.announce(format!("{draws} draws: {drawn}"));
        job.claim_folder()?;
        let found =
            RandomParameters::compute(&model, &ranges, draws, job.common.seed, job.common.engine, job.observer)?;
        let mut answer = Answer::default();
        answer.say(format!("proportion stable: {}", found.stable.describe()));
        answer.note_all(ranges.contrast_with_profile().as_slice());
        let doubt = found.doubt();
        answer
            .note_all(doubt.as_ref().map(|doubt| format!("{doubt}; take more --draws, or another --range")).as_slice());
        let overall = found.overall_influences();
        if overall.is_empty() {
            answer.note(
                "all draws have the same verdict or the same parameters, so there are no correlations; \
                 try other --range values",
            );
        }
        for influence in &overall {
            answer.say(format!(
                "correlation with {}: {}",
                influence.parameter.in_full(),
                rounded(influence.correlation)
            ));
        }
        let result = RandomResult {
            draws,
            proportion_stable: found.proportion_stable(),
            standard_error: found.stable.standard_error(),
            correlations: [overall, found.single_influences()].concat(),
        };
        answer.put(&result)?;
        let remarks = figure::caption(&[&doubt.unwrap_or_default(), &named.caveat, &drawn]);
        answer.figure("correlations", &Arc::new(found), move |found| {
            let [overall, single] = [found.overall_influences(), found.single_influences()];
            Ok(figure::ensemble::influences(&overall, &single, &found.stable, &remarks, &named.name))
        });
        answer.table("correlations.csv", &result.correlations)?;
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}
