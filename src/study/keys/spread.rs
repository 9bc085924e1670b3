//! The keys that say how uncertain the data are.

use serde::{Deserialize, Serialize};

use crate::analysis::{SpreadOptions, USUAL_SPREAD};
use crate::error::{Result, require};
use crate::numerics::{Axis, VolumeOptions};

pub(in crate::study) const TRIES_HEADLINES: &str = "tries_headlines";

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Uncertain data"))]
#[serde(default)]
pub(in crate::study) struct Spreading {
    /// Multiplies each link's weight by a random factor in each draw; at 0.3, most lie within a factor of 1.8.
    weight_spread: Option<Axis>,
    /// The same for each species' turnover rate.
    turnover_spread: Option<Axis>,
    /// Moves each species' own S, F and M by up to this much in each draw.
    exponent_spread: Option<Axis>,
    /// How many webs are drawn at each spread. By default 32 are.
    draws: Option<usize>,
}

impl Spreading {
    /// Whether any spread is above 0.
    pub fn is_asked(&self) -> bool {
        self.options(VolumeOptions::default()).has_spread()
    }

    fn options(&self, volume: VolumeOptions) -> SpreadOptions {
        let usual = SpreadOptions::default();
        SpreadOptions {
            weight: self.weight_spread.unwrap_or(usual.weight),
            turnover: self.turnover_spread.unwrap_or(usual.turnover),
            exponent: self.exponent_spread.unwrap_or(usual.exponent),
            draws: self.draws.unwrap_or(usual.draws),
            volume,
        }
    }

    /// Checks the keys, and fills in the draws if a spread is asked for.
    pub fn settle(&mut self, volume: VolumeOptions) -> Result<Option<SpreadOptions>> {
        let options = self.options(volume);
        options.check()?;
        let is_given = self.weight_spread.or(self.turnover_spread).or(self.exponent_spread).is_some();
        require!(
            is_given || self.draws.is_none(),
            "--draws goes with a spread, such as --weight-spread {USUAL_SPREAD}"
        );
        self.draws = self.draws.or(options.has_spread().then_some(options.draws));
        Ok(options.has_spread().then_some(options))
    }
}

/// What is to be tried in draws.
#[derive(Debug, Clone, Copy)]
pub(in crate::study) enum Wanted {
    Nothing,
    /// The headlines, as far as that is cheap.
    Headlines(SpreadOptions),
    All(SpreadOptions),
}

/// The keys of a command that tries its headlines unasked.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Trying {
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub spreading: Spreading,
    /// Reading sets it for every call but that of a stored study, which so repeats as it was.
    #[cfg_attr(feature = "cli", arg(skip))]
    tries_headlines: Option<bool>,
}

impl Trying {
    pub fn settle(&mut self, volume: VolumeOptions) -> Result<Wanted> {
        let spreading = &mut self.spreading;
        if self.tries_headlines == Some(true) && spreading.weight_spread.is_none() && !spreading.is_asked() {
            let given = spreading.options(volume);
            given.check()?;
            return Ok(Wanted::Headlines(SpreadOptions { weight: Axis::known(USUAL_SPREAD), ..given }));
        }
        self.tries_headlines = None;
        Ok(spreading.settle(volume)?.map_or(Wanted::Nothing, Wanted::All))
    }
}
