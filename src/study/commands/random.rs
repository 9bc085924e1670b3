//! `random`: every species of one web draws its own parameters.

use serde::{Deserialize, Serialize};

use crate::analysis::sampling::{Influence, Sampling, check_draws};
use crate::error::Result;
use crate::figure;
use crate::model::{Axes, Parameter};
use crate::numerics::Random;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::ranges::GivenRanges;
use crate::study::keys::subject::{Modelling, Subject};
use crate::text::rounded;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct RandomStudy {
    draws: Option<u64>,
    ranges: GivenRanges,
    #[serde(flatten)]
    modelling: Modelling,
    #[serde(flatten)]
    subject: Subject,
}

#[derive(Serialize)]
struct RandomResult {
    draws: u64,
    proportion_stable: Option<f64>,
    standard_error: Option<f64>,
    correlations: Vec<Influence>,
}

impl Command for RandomStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["correlations.csv"], &["correlations"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let named = self.subject.load_for(&self.modelling.options(), job)?;
        let model = self.modelling.model(&named, job)?;
        let ranges = if model.has_flows() { self.ranges.fill_for_flows()? } else { self.ranges.fill()? };
        let draws = *self.draws.get_or_insert(Axes::default_for(model.len()).grid()?.points() as u64);
        check_draws(draws)?;
        let drawn = ranges.describe_without(model.has_flows().then_some(Parameter::MortalityShare));
        job.say(format!("{draws} draws: {drawn}"));
        job.prepare()?;
        job.observer.begin(draws);
        // The last stream, so that a generated web and its parameters are independent.
        let mut random = Random::new(job.common.seed, u64::MAX);
        let sampling = Sampling::compute(&model, &ranges, draws, true, &mut random, job.common.engine, job.observer)?;
        job.say(format!("proportion stable: {}", sampling.stable.describe()));
        job.note_all(ranges.contrast_with_profile().as_slice());
        let doubt = sampling.doubt();
        job.note_all(doubt.as_ref().map(|doubt| format!("{doubt}; take more --draws, or another --range")).as_slice());
        let overall = sampling.overall_influences();
        let single = sampling.single_influences(model.names());
        if overall.is_empty() {
            job.note(
                "all draws have the same verdict or the same parameters, so there are no correlations; \
                 try other --range values",
            );
        }
        for influence in &overall {
            job.say(format!("correlation with {}: {}", influence.parameter.in_full(), rounded(influence.correlation)));
        }
        let remarks = figure::caption(&[&doubt.unwrap_or_default(), &named.caveat, &drawn]);
        job.figure("correlations", &|| {
            Ok(figure::ensemble::influences(&overall, &single, &sampling.stable, &remarks, &named.name))
        })?;
        let result = RandomResult {
            draws,
            proportion_stable: sampling.stable.mean(),
            standard_error: sampling.stable.standard_error(),
            correlations: [overall, single].concat(),
        };
        job.put(&result)?;
        job.table("correlations.csv", &result.correlations)
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}
