//! The keys of `compare`, for each of its three kinds.

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::error::{Result, require};
use crate::study::keys::edits::unless_empty;
use crate::study::keys::member::Member;
use crate::study::keys::pair::Pair;
use crate::study::keys::search::{Measuring, Searching};
use crate::study::keys::spread::Trying;
use crate::web::null::NullKind;

/// Compare two webs, many webs, a web and its edited self, or a web and chance.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct CompareStudy {
    /// Gives the species of B the turnover that they have in A.
    pub(super) same_turnover: bool,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub(super) against_chance: AgainstChance,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub(super) pair: Pair,
    /// Further webs. With any, the result is a table with a row for each web.
    #[serde(serialize_with = "unless_empty")]
    #[cfg_attr(feature = "cli", arg(index = 3, value_name = "WEB", value_parser = clap::value_parser!(String)))]
    pub(super) webs: Vec<Member>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub(super) searching: Searching,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub(super) measuring: Measuring,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub(super) trying: Trying,
}

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
enum Kinds {
    /// Ordered and free.
    Both,
    /// Links are swapped, but run up the web's own trophic levels.
    Ordered,
    /// Links are swapped. Each species keeps its numbers of prey and predators.
    Free,
    /// The niche model, with the web's numbers of species and links.
    Niche,
    /// All three.
    All,
}

/// A switch stands for the flag without a kind.
fn kinds_or_switch<'de, D: Deserializer<'de>>(given: D) -> std::result::Result<Option<Kinds>, D::Error> {
    match Value::deserialize(given)? {
        Value::Bool(is_on) => Ok(is_on.then_some(Kinds::Both)),
        other => Deserialize::deserialize(other).map_err(serde::de::Error::custom),
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Against chance"))]
#[serde(default)]
pub(super) struct AgainstChance {
    /// Holds one web against null webs of this kind. Without a kind, both ordered and free ones are drawn.
    #[serde(deserialize_with = "kinds_or_switch")]
    #[cfg_attr(feature = "cli", arg(value_name = "KIND", num_args = 0..=1, default_missing_value = "both"))]
    null: Option<Kinds>,
    /// How many null webs of each kind are drawn. By default 200 are.
    pub nulls: Option<usize>,
}

impl AgainstChance {
    pub fn is_asked(&self) -> bool {
        self.null.is_some()
    }

    pub fn check(&self) -> Result<()> {
        require!(self.is_asked() || self.nulls.is_none(), "--nulls goes with --null");
        Ok(())
    }

    pub fn kinds(&self) -> Vec<NullKind> {
        use NullKind::{Free, Niche, Ordered};
        match self.null {
            Some(Kinds::Ordered) => vec![Ordered],
            Some(Kinds::Free) => vec![Free],
            Some(Kinds::Niche) => vec![Niche],
            Some(Kinds::All) => vec![Ordered, Free, Niche],
            Some(Kinds::Both) | None => vec![Ordered, Free],
        }
    }
}
