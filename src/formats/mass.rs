//! Units of mass. Inside the program, a mass whose unit is known is in grams.

use serde::{Deserialize, Serialize};

use super::attributes::words;
use super::vocabulary::is_among;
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

/// In the order of the enum: each unit, its words, its name in messages, and its grams as a fraction of two numbers that
/// a float holds exactly where it can.
const UNITS: [(MassUnit, &str, &str, [f64; 2]); 9] = [
    (MassUnit::Picogram, "pg picogram", "pg", [1.0, 1e12]),
    (MassUnit::Nanogram, "ng nanogram", "ng", [1.0, 1e9]),
    (MassUnit::Microgram, "ug µg μg mcg microg microgram", "µg", [1.0, 1e6]),
    (MassUnit::Milligram, "mg milligram", "mg", [1.0, 1e3]),
    (MassUnit::Gram, "g gr gram", "grams (g)", [1.0, 1.0]),
    (MassUnit::Kilogram, "kg kilo kilogram", "kilograms (kg)", [1e3, 1.0]),
    (MassUnit::Tonne, "t tonne", "tonnes", [1e6, 1.0]),
    (MassUnit::Ounce, "oz ounce", "ounces", [453.59237, 16.0]),
    (MassUnit::Pound, "lb pound", "pounds", [453.59237, 1.0]),
];

impl MassUnit {
    /// By its symbol or its name, in lower case.
    pub(super) fn of_word(word: &str) -> Option<Self> {
        let singular = word.strip_suffix('s').unwrap_or(word);
        let word = singular.strip_suffix("me").unwrap_or(singular);
        UNITS.into_iter().find(|(_, words, ..)| is_among(words, word)).map(|(unit, ..)| unit)
    }

    /// The unit that a heading or a cell names, as "mass (mg)" and "mg C" do.
    pub(super) fn in_text(text: &str) -> Option<Self> {
        words(text).iter().find_map(|word| Self::of_word(word))
    }

    /// For messages.
    pub(crate) fn plural(self) -> &'static str {
        let (_, _, name, _) = UNITS[self as usize];
        name
    }

    /// A mass in this unit, in the other.
    pub(crate) fn convert(self, mass: f64, other: Self) -> f64 {
        let [(.., [times, over]), (.., [other_times, other_over])] = [self, other].map(|unit| UNITS[unit as usize]);
        if self == other { mass } else { mass * (times * other_over) / (over * other_times) }
    }

    /// Takes a mass of no known unit to be in this one. Returns whether the species had such a mass.
    pub(crate) fn assume_for(self, species: &mut Species) -> bool {
        let Some(mass) = species.mass.filter(|_| !species.mass_in_grams) else { return false };
        (species.mass, species.mass_in_grams) = (Some(self.convert(mass, Self::Gram)), true);
        true
    }
}
