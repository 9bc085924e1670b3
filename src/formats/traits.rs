//! Headings that name a property of species, and so no species.

use super::MassUnit;
use super::attributes::words;
use super::vocabulary::{EFFORT, PROPERTIES, QUALIFIERS, RESOURCES, UNITS, is_among};

pub(super) fn is_trait(heading: &str) -> bool {
    let before_unit = heading.split(['(', '[']).next().filter(|name| !name.trim().is_empty()).unwrap_or(heading);
    let words = words(before_unit);
    let joined = words.concat();
    let counts = matches!(&words[..], [first, of, _, ..] if is_among("n no nr num number", first) && of == "of");
    let is_telling = |word: &String| is_among(PROPERTIES, word) || is_among(EFFORT, word);
    counts
        || has_unit(&heading[before_unit.len()..])
        || is_among(PROPERTIES, &joined)
        || is_among("bodymass bodysize isalive trophiclevel", &joined)
        || (words.iter().any(is_telling) && words.iter().all(|word| is_telling(word) || is_among(QUALIFIERS, word)))
}

pub(super) fn tells_of_effort(heading: &str) -> bool {
    words(heading).iter().any(|word| is_among(EFFORT, word))
}

/// For a label on the prey's side.
pub(super) fn is_trait_and_no_food(label: &str) -> bool {
    let words = words(label);
    let is_summed = words.iter().any(|word| word == "total");
    is_trait(label) && (is_summed || !words.iter().any(|word| is_among(RESOURCES, word)))
}

/// A single letter in brackets is more likely a sex or a guild.
fn has_unit(brackets: &str) -> bool {
    let words = words(brackets);
    let is_unit = |word: &String| is_among(UNITS, word) || MassUnit::of_word(word).is_some();
    words.iter().all(is_unit) && (brackets == "(g)" || words.iter().any(|word| word.len() > 1)) && words[0] != "1"
}

/// The refusal of a table whose columns are these.
pub(super) fn no_web(names: &str) -> String {
    format!(
        "this is no food web, but a table of traits or measurements ({names}); give the diet matrix or the list of \
         links, and a table of masses with --species"
    )
}
