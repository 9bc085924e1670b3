//! The numbers that species and links carry, and the headings under which files hold them.

use crate::model::overrides::{link_keys, species_keys};
use crate::web::{Link, Species};

pub(super) const MASS: &str = "mass";
const TURNOVER: &str = "turnover";
const SIZE_RANK: &str = "size_rank";
/// Outside the native file, `M` alone means mass, so an override is headed `override_M`.
const OVERRIDE: &str = "override_";

/// All keys of a species but its name.
pub(super) fn all_species_keys() -> Vec<&'static str> {
    [MASS, TURNOVER, SIZE_RANK].into_iter().chain(species_keys()).collect()
}

pub(super) fn get(species: &Species, key: &str) -> Option<f64> {
    match key {
        MASS => species.mass,
        TURNOVER => species.turnover,
        SIZE_RANK => species.size_rank,
        _ => species.overrides.get(key).copied(),
    }
}

pub(super) fn set(species: &mut Species, key: &str, value: f64) {
    match key {
        MASS => species.mass = Some(value),
        TURNOVER => species.turnover = Some(value),
        SIZE_RANK => species.size_rank = Some(value),
        _ => _ = species.overrides.insert(key.to_owned(), value),
    }
}

/// The keys that at least one species has.
pub(super) fn used_species_keys(species: &[Species]) -> Vec<&'static str> {
    all_species_keys().into_iter().filter(|key| species.iter().any(|one| get(one, key).is_some())).collect()
}

pub(super) fn used_link_keys(links: &[Link]) -> Vec<&'static str> {
    link_keys().into_iter().filter(|key| links.iter().any(|link| link.overrides.contains_key(*key))).collect()
}

/// The heading that is written for a key.
pub(super) fn heading(key: &str) -> String {
    if [MASS, TURNOVER, SIZE_RANK].contains(&key) { key.to_owned() } else { format!("{OVERRIDE}{key}") }
}

/// The words of a heading in lower case, split at punctuation and at camelCase humps.
pub(crate) fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::with_capacity(heading.len());
    let mut after_lower = false;
    for letter in heading.chars().take(200) {
        if after_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = letter.is_lowercase();
        spaced.extend(if letter.is_alphanumeric() { letter } else { ' ' }.to_lowercase());
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

/// The species key that a heading's words stand for.
pub(super) fn species_key(words: &[String]) -> Option<&'static str> {
    const FILLER: [&str; 16] = [
        "body",
        "mean",
        "average",
        "avg",
        "adult",
        "individual",
        "wet",
        "dry",
        "fresh",
        "in",
        "g",
        "kg",
        "mg",
        "ug",
        "µg",
        "grams",
    ];
    let core: String = words.iter().map(String::as_str).filter(|word| !FILLER.contains(word)).collect();
    let of_body = words.iter().any(|word| word == "body");
    match core.as_str() {
        "m" | "bm" | "bodymass" | "bodyweight" | "meanmass" => Some(MASS),
        "weight" if of_body => Some(MASS),
        "turnoverrate" => Some(TURNOVER),
        _ => all_species_keys().into_iter().find(|key| self::words(&heading(key)).concat() == core),
    }
}

/// The link override that a heading's words stand for.
pub(super) fn link_key(words: &[String]) -> Option<&'static str> {
    link_keys().into_iter().find(|key| self::words(&heading(key)) == words)
}

/// Whether a heading is one of the usual names for the amount that flows along a link.
pub(super) fn is_weight(words: &[String]) -> bool {
    const NAMES: [&str; 14] = [
        "weight",
        "weights",
        "linkweight",
        "strength",
        "interactionstrength",
        "flow",
        "flux",
        "value",
        "amount",
        "proportion",
        "dietproportion",
        "dietfraction",
        "fraction",
        "link",
    ];
    NAMES.contains(&words.concat().as_str())
}

/// Whether a type of interaction, as databases name it, is something other than feeding.
pub(super) fn is_not_feeding(kind: &str) -> bool {
    const STEMS: [&str; 10] = [
        "competit",
        "mutualis",
        "commensal",
        "amensal",
        "pollinat",
        "facilitat",
        "symbios",
        "neutral",
        "dispers",
        "nontrophic",
    ];
    let kind = words(kind).concat();
    STEMS.iter().any(|stem| kind.contains(stem))
}
