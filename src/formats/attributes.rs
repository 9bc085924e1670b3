//! The numbers that species and links carry, and the headings under which files hold them.

use super::MassUnit;
use super::vocabulary::is_among;
use crate::model::overrides::{link_keys, species_keys};
use crate::web::{Link, Species};

pub(super) const MASS: &str = "mass";
pub(super) const TURNOVER: &str = "turnover";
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

/// The same, with the unit of these species' masses if it is known.
pub(super) fn heading_for(key: &str, species: &[Species]) -> String {
    if key == MASS && crate::web::are_in_grams(species) { format!("{MASS}_g") } else { heading(key) }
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

/// A text without its case and punctuation, which R and spreadsheets change.
pub(super) fn folded(text: &str) -> String {
    text.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// Whether the word is one of those that together say no more than "body mass".
pub(super) fn is_mass_word(word: &str) -> bool {
    is_among("bm body bodymass bodyweight bw in m mass weight", word)
}

/// The species key that a heading's words stand for.
pub(super) fn species_key(words: &[String]) -> Option<&'static str> {
    const FILLERS: &str = "adult average avg body dry fresh in individual mean wet";
    /// What may follow a unit of mass, as in "mg C per ind".
    const AFTER_UNIT: &str = "1 afdm afdw c dm dw fw ind per ww";
    let unit = words.iter().position(|word| MassUnit::of_word(word).is_some());
    let is_of_unit =
        |place: usize| unit.is_some_and(|unit| place == unit || (place > unit && is_among(AFTER_UNIT, &words[place])));
    let telling = (0..words.len()).filter(|&place| !is_among(FILLERS, &words[place]) && !is_of_unit(place));
    let core: String = telling.map(|place| words[place].as_str()).collect();
    let of_body = words.iter().any(|word| word == "body");
    match core.as_str() {
        "m" | "bm" | "bodymass" | "bodymasses" | "bodyweight" | "masses" | "meanmass" => Some(MASS),
        "weight" if of_body => Some(MASS),
        "turnoverrate" => Some(TURNOVER),
        _ => all_species_keys().into_iter().find(|key| self::words(&heading(key)).concat() == core),
    }
}

/// The same, where a weight can only be the body's.
pub(super) fn body_key(heading: &[String]) -> Option<&'static str> {
    let as_mass = |word: &String| if word == "weight" || word == "wt" { MASS.to_owned() } else { word.clone() };
    species_key(heading).or_else(|| species_key(&heading.iter().map(as_mass).collect::<Vec<_>>()))
}

/// The link override that a heading's words stand for.
pub(super) fn link_key(words: &[String]) -> Option<&'static str> {
    link_keys().into_iter().find(|key| self::words(&heading(key)) == words)
}
