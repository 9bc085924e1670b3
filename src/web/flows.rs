//! What marks a web whose shares and rates come from biomasses and flows.

use serde::{Deserialize, Serialize};

use super::Web;

/// Where the flows of a web come from. They fix its turnover and shares, so that only exponents are swept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Flows {
    /// From a flow network or an Ecopath model.
    Measured,
    /// Modelled from biomasses and body masses.
    Metabolic,
}

/// How the respiration of a flow network is read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Respiration {
    /// As a fixed share of intake, which never becomes biomass.
    #[default]
    Intake,
    /// As a loss of biomass, which takes the exponent M.
    Loss,
}

/// The time that the rates of a web's flows are per.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum TimeUnit {
    Hour,
    Day,
    Month,
    Year,
}

impl TimeUnit {
    /// The one that a text such as "mg C/m2/day" divides by.
    pub fn stated_in(text: &str) -> Option<Self> {
        let (_, divisors) = text.split_once('/')?;
        let unit = |word: &str| match word.to_lowercase().as_str() {
            "h" | "hr" | "hour" => Some(Self::Hour),
            "d" | "day" => Some(Self::Day),
            "month" => Some(Self::Month),
            "y" | "yr" | "year" => Some(Self::Year),
            _ => None,
        };
        let mut units: Vec<Self> = divisors.split(|letter: char| !letter.is_alphabetic()).filter_map(unit).collect();
        units.dedup();
        if let [only] = units[..] { Some(only) } else { None }
    }

    pub fn name(self) -> &'static str {
        ["hour", "day", "month", "year"][self as usize]
    }

    /// Such as "12 years", or the bare number where the unit is not known.
    pub fn after(number: String, unit: Option<Self>) -> String {
        let Some(unit) = unit else { return number };
        format!("{number} {}{}", unit.name(), if number == "1" { "" } else { "s" })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct FlowSource {
    pub flows: Flows,
    /// Only a flow network has the choice.
    pub respiration: Option<Respiration>,
    /// Where the data state one.
    pub time_unit: Option<TimeUnit>,
}

impl FlowSource {
    /// For a caption.
    pub fn describe(self) -> &'static str {
        match (self.flows, self.respiration) {
            (Flows::Metabolic, _) => "flows modelled from metabolism",
            (Flows::Measured, None) => "measured flows",
            (Flows::Measured, Some(Respiration::Intake)) => "measured flows, respiration as a share of intake",
            (Flows::Measured, Some(Respiration::Loss)) => "measured flows, respiration as loss",
        }
    }
}

/// What the data say of one compartment besides its shares. The Jacobian does not depend on it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct Balance {
    /// Whether it is detritus or the like.
    pub pool: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub biomass: Option<f64>,
    /// Where it does not follow from the biomass and the turnover. It tells how much of this prey an added link takes.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub throughflow: Option<f64>,
    /// Gains less losses, over the larger of the two.
    pub imbalance: f64,
    /// In an Ecopath model, the share of its production that is eaten, caught or accumulated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ecotrophic_efficiency: Option<f64>,
    /// The factor by which edits have raised its throughflow. A draw that asks less of it takes that back.
    #[serde(skip)]
    pub growth: Option<f64>,
}

impl Balance {
    /// A smaller imbalance is taken for rounding.
    const NOTABLE: f64 = 0.05;

    /// Such as "surplus of 12%", if the imbalance is notable.
    pub fn in_words(&self) -> Option<String> {
        let side = if self.imbalance > 0.0 { "surplus" } else { "deficit" };
        (self.imbalance.abs() > Self::NOTABLE).then(|| format!("{side} of {:.0}%", 100.0 * self.imbalance.abs()))
    }
}

impl Web {
    /// Where its shares come from, if from flows. Such a web keeps its self-links in every model, and takes no
    /// mortality share.
    pub fn flows(&self) -> Option<Flows> {
        self.flow_source.map(|source| source.flows)
    }

    pub(crate) fn flow_source(&self) -> Option<FlowSource> {
        self.flow_source
    }

    pub(crate) fn with_flow_source(self, flow_source: Option<FlowSource>) -> Self {
        Self { flow_source, ..self }
    }

    /// Whether its model has its self-links, given the user's wish.
    pub(crate) fn has_cannibalism(&self, keep_self_links: bool) -> bool {
        keep_self_links || self.flow_source.is_some()
    }
}
