//! The ranges that random parameters are drawn from.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::analysis::sampling::{Range, Ranges};
use crate::error::{Result, invalid, require};
use crate::model::Parameter;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Random parameters"))]
#[serde(default)]
pub(in crate::study) struct GivenRanges {
    /// The range of a random parameter, such as F=0.5:1.5, or M=2 to hold it. The output states all ranges.
    #[serde(rename = "ranges")]
    #[cfg_attr(feature = "cli", arg(id = "ranges", long = "range", value_name = "NAME=LO:HI", action = clap::ArgAction::Append, value_parser = clap::value_parser!(String), help_heading = "Most used"))]
    given: BTreeMap<Parameter, Ends>,
}

/// A number, or `LO:HI`.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a range is one value, or LO:HI")]
enum Ends {
    Value(f64),
    Text(String),
}

impl Ends {
    fn of(&self, parameter: Parameter) -> Result<[f64; 2]> {
        let text = match self {
            Self::Value(value) => return Ok([*value; 2]),
            Self::Text(text) => text,
        };
        let (low, high) = text.split_once(':').unwrap_or((text, text));
        let number = |end: &str| {
            end.trim().parse().map_err(|_| invalid!("write the range of {} as LO:HI or as one value", parameter.key()))
        };
        Ok([number(low)?, number(high)?])
    }
}

impl GivenRanges {
    pub fn is_empty(&self) -> bool {
        self.given.is_empty()
    }

    /// Fills in the usual ranges.
    pub fn fill(&mut self) -> Result<Ranges> {
        let mut ranges = Ranges::usual();
        for (&parameter, ends) in &self.given {
            let [low, high] = ends.of(parameter)?;
            ranges = ranges.spanning(parameter, low, high)?;
        }
        let written = |Range { low, high }: Range| {
            if low < high { Ends::Text(format!("{low}:{high}")) } else { Ends::Value(low) }
        };
        self.given = ranges.iter().map(|(parameter, range)| (parameter, written(range))).collect();
        Ok(ranges)
    }

    /// The same for a web whose flows fix its mortality shares.
    pub fn fill_for_flows(&mut self) -> Result<Ranges> {
        require!(
            !self.given.contains_key(&Parameter::MortalityShare),
            "the flows of this web fix each species' mortality share, so leave out its --range"
        );
        let ranges = self.fill()?.with(Parameter::MortalityShare, Range { low: 0.0, high: 0.0 });
        self.given.remove(&Parameter::MortalityShare);
        Ok(ranges)
    }
}
