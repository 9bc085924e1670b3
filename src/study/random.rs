//! `random`: every species of one web draws its own parameters.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Job;
use super::subject::{Modelling, Subject};
use super::task::Command;
use crate::analysis::sampling::{Ranges, Sampling};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::model::Parameter;
use crate::numerics::Random;
use crate::statistics::Correlation;
use crate::text::{rounded, shortened};

pub(super) const MAX_DRAWS: u64 = 10_000_000_000;
const SINGLES_SHOWN: usize = 15;

/// By parameter: a number, or `LO:HI`.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(super) struct GivenRanges(BTreeMap<Parameter, Value>);

impl GivenRanges {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Fills in the usual ranges. Switching stays passive unless it is given one.
    pub fn fill(&mut self) -> Result<Ranges> {
        let mut ranges = Ranges::from_fn(|parameter| match parameter {
            Parameter::Switching => (1.0, 1.0),
            // With interference alone, nearly every draw would be stable.
            Parameter::PredatorExponent => (0.5, 1.5),
            _ => parameter.usual_range(),
        });
        for (&parameter, value) in &self.0 {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            let (low, high) = text.split_once(':').unwrap_or((&text, &text));
            let number = |end: &str| {
                end.trim()
                    .parse::<f64>()
                    .map_err(|_| invalid!("write the range of {} as LO:HI or as one value", parameter.key()))
            };
            ranges[parameter] = (number(low)?, number(high)?);
            [ranges[parameter].0, ranges[parameter].1].into_iter().try_for_each(|end| parameter.check(end))?;
            require!(ranges[parameter].0 <= ranges[parameter].1, "the range {text} of {} is reversed", parameter.key());
        }
        self.0 = ranges
            .iter()
            .map(|(parameter, (low, high))| {
                (parameter, if low < high { format!("{low}:{high}").into() } else { low.into() })
            })
            .collect();
        Ok(ranges)
    }
}

/// Such as "S in 0..1; switching = 1".
pub(super) fn describe(ranges: &Ranges) -> String {
    let phrase = |(parameter, (low, high)): (Parameter, (f64, f64))| match low < high {
        true => format!("{} in {low}..{high}", parameter.symbol()),
        false => format!("{} = {low}", parameter.symbol()),
    };
    ranges.iter().map(phrase).collect::<Vec<_>>().join(", ")
}

pub(super) fn parameter_name(parameter: Parameter) -> String {
    format!("{} {}", parameter.meaning(), parameter.symbol())
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct RandomStudy {
    draws: Option<u64>,
    ranges: GivenRanges,
    #[serde(flatten)]
    modelling: Modelling,
    #[serde(flatten)]
    subject: Subject,
}

impl Command for RandomStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let named = self.subject.load(job)?;
        let (model, ranges) = (self.modelling.model(&named, job)?, self.ranges.fill()?);
        let draws = *self.draws.get_or_insert(crate::Axes::default_for(model.len()).grid()?.points() as u64);
        require!((1..=MAX_DRAWS).contains(&draws), "the number of draws must lie in 1..{MAX_DRAWS}");
        job.say(format!("{draws} draws: {}", describe(&ranges)));
        job.prepare()?;
        job.observer.begin(draws);
        // The last stream, so that a generated web and its parameters are independent.
        let sampling = Sampling::compute(
            &model,
            &ranges,
            draws,
            true,
            &mut Random::new(job.common.seed, u64::MAX),
            job.common.engine,
            job.observer,
        )?;
        job.say(format!("proportion stable: {}", sampling.stable.describe()));
        job.put("draws", draws);
        job.put("proportion_stable", sampling.stable.mean());
        job.put("standard_error", sampling.stable.standard_error());
        let overall = ranked(sampling.overall.iter().map(|(parameter, correlation)| (None, parameter, correlation)));
        let single =
            ranked(sampling.single.iter().map(|&(species, parameter, correlation)| {
                (Some(model.names()[species].as_str()), parameter, correlation)
            }));
        if overall.is_empty() {
            job.note("all draws have the same verdict or the same parameters, so there are no correlations; try other --range values");
        }
        overall
            .iter()
            .for_each(|one| job.say(format!("correlation with {}: {}", parameter_name(one.1), rounded(one.2))));
        let bar = |&(name, parameter, value, error): &Ranked| {
            (
                name.map_or(parameter_name(parameter), |name| {
                    format!("{} of {}", parameter.symbol(), shortened(name, 24))
                }),
                value,
                error,
            )
        };
        let panels = [("mean over the species", &overall), ("single species", &single)]
            .map(|(title, all)| (title.to_owned(), all.iter().take(SINGLES_SHOWN).map(bar).collect()));
        let caption = figure::caption(&[
            &format!("proportion stable {} in {draws} draws", sampling.stable.describe()),
            &describe(&ranges),
        ]);
        job.figure("correlations", format!("Random parameters on {}", named.name), || {
            Ok(figure::ensemble::correlations(&panels).captioned(caption))
        })?;
        let rows =
            overall.iter().chain(&single).map(|(name, parameter, value, error)| record![parameter, name, value, error]);
        job.records(
            "correlations.csv",
            "correlations",
            &["parameter", "species", "correlation", "standard_error"],
            rows.collect(),
        )
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

/// The species (or none, for the mean), the parameter, its correlation and the standard error.
type Ranked<'a> = (Option<&'a str>, Parameter, f64, Option<f64>);

fn ranked<'a>(all: impl Iterator<Item = (Option<&'a str>, Parameter, Correlation)>) -> Vec<Ranked<'a>> {
    let mut all: Vec<Ranked> = all
        .filter_map(|(name, parameter, one)| Some((name, parameter, one.coefficient()?, one.standard_error())))
        .collect();
    all.sort_by(|a, b| b.2.abs().total_cmp(&a.2.abs()));
    all
}
