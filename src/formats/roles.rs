//! The words by which a heading speaks of one end of a link.

use super::attributes::words;
use super::vocabulary::is_among;

/// Words for the prey's end, then for the predator's.
pub(super) type Roles = [&'static str; 2];

pub(super) const FEEDING: Roles = [
    "prey preys resource resources res food victim eaten donor host r",
    "predator predators pred consumer consumers con eater recipient parasite c",
];

/// A heading's words without the role among them.
pub(super) fn after_role(heading: &str, roles: &str) -> Option<Vec<String>> {
    let mut words = words(heading);
    if let Some(place) = words.iter().position(|word| is_among(roles, word)) {
        // A single letter is a role only as a prefix, as in `c_bodymass`.
        let role = words.remove(place);
        return (role.len() > 1 || (place == 0 && !words.is_empty())).then_some(words);
    }
    // Upper case hides the humps of `PreyName`.
    let joined = words.concat();
    let mut long = roles.split(' ').filter(|role| role.len() > 3);
    long.find_map(|role| Some(vec![joined.strip_prefix(role)?.to_owned()]))
}

/// Whether the heading is of something that belongs to one end, as "prey length" is.
pub(super) fn names_an_end(heading: &str) -> bool {
    let words = words(heading);
    let is_role = |word: &String| FEEDING.iter().any(|roles| is_among(roles, word)) || is_among("source target", word);
    words.len() > 1 && words.iter().enumerate().any(|(place, word)| is_role(word) && (word.len() > 1 || place == 0))
}
