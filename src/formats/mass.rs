//! Units of mass. Inside the program, a mass whose unit is known is in grams.

use serde::{Deserialize, Serialize};

use super::attributes::words;
use crate::web::Species;

/// The unit of body masses.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
#[allow(missing_docs, reason = "the names say it all")]
pub enum MassUnit {
    #[serde(rename = "pg")]
    #[cfg_attr(feature = "cli", value(name = "pg"))]
    Picogram,
    #[serde(rename = "ng")]
    #[cfg_attr(feature = "cli", value(name = "ng"))]
    Nanogram,
    #[serde(rename = "ug", alias = "µg", alias = "μg")]
    #[cfg_attr(feature = "cli", value(name = "ug", alias = "µg", alias = "μg"))]
    Microgram,
    #[serde(rename = "mg")]
    #[cfg_attr(feature = "cli", value(name = "mg"))]
    Milligram,
    #[serde(rename = "g")]
    #[cfg_attr(feature = "cli", value(name = "g"))]
    Gram,
    #[serde(rename = "kg")]
    #[cfg_attr(feature = "cli", value(name = "kg"))]
    Kilogram,
    #[serde(rename = "t")]
    #[cfg_attr(feature = "cli", value(name = "t"))]
    Tonne,
    #[serde(rename = "oz")]
    #[cfg_attr(feature = "cli", value(name = "oz"))]
    Ounce,
    #[serde(rename = "lb")]
    #[cfg_attr(feature = "cli", value(name = "lb"))]
    Pound,
}

impl MassUnit {
    /// By its symbol or its name, in lower case.
    pub(super) fn of_word(word: &str) -> Option<Self> {
        let singular = word.strip_suffix('s').unwrap_or(word);
        Some(match singular.strip_suffix("me").unwrap_or(singular) {
            "pg" | "picogram" => Self::Picogram,
            "ng" | "nanogram" => Self::Nanogram,
            "ug" | "µg" | "μg" | "mcg" | "microg" | "microgram" => Self::Microgram,
            "mg" | "milligram" => Self::Milligram,
            "g" | "gr" | "gram" => Self::Gram,
            "kg" | "kilo" | "kilogram" => Self::Kilogram,
            "t" | "tonne" => Self::Tonne,
            "oz" | "ounce" => Self::Ounce,
            "lb" | "pound" => Self::Pound,
            _ => return None,
        })
    }

    /// The unit that a heading or a cell names, as "mass (mg)" and "mg C" do.
    pub(super) fn in_text(text: &str) -> Option<Self> {
        words(text).iter().find_map(|word| Self::of_word(word))
    }

    /// For messages.
    pub(crate) fn plural(self) -> &'static str {
        ["pg", "ng", "µg", "mg", "grams (g)", "kilograms (kg)", "tonnes", "ounces", "pounds"][self as usize]
    }

    /// Grams in the unit, as a fraction of two numbers that a float holds exactly where it can.
    fn grams(self) -> [f64; 2] {
        match self {
            Self::Picogram => [1.0, 1e12],
            Self::Nanogram => [1.0, 1e9],
            Self::Microgram => [1.0, 1e6],
            Self::Milligram => [1.0, 1e3],
            Self::Gram => [1.0, 1.0],
            Self::Kilogram => [1e3, 1.0],
            Self::Tonne => [1e6, 1.0],
            Self::Ounce => [453.59237, 16.0],
            Self::Pound => [453.59237, 1.0],
        }
    }

    /// A mass in this unit, in the other.
    pub(crate) fn convert(self, mass: f64, other: Self) -> f64 {
        let ([times, over], [other_times, other_over]) = (self.grams(), other.grams());
        if self == other { mass } else { mass * (times * other_over) / (over * other_times) }
    }

    /// Takes a mass of no known unit to be in this one. Returns whether the species had such a mass.
    pub(crate) fn assume_for(self, species: &mut Species) -> bool {
        let Some(mass) = species.mass.filter(|_| !species.mass_in_grams) else { return false };
        (species.mass, species.mass_in_grams) = (Some(self.convert(mass, Self::Gram)), true);
        true
    }
}
