//! Messages offer an option by its flag. Each front spells that in its own way: `--flip` is `flip=True` in Python.
//!
//! Errors and the library's notes are public as plain text, so the flag itself is the mark. What stands in quotes is
//! the user's, and is never taken for one.

use std::ops::Range;

#[cfg(feature = "explorer")]
use serde::Serialize;

use super::catalogue::{self, Kind, Listed};
#[cfg(feature = "explorer")]
use crate::formats::{Note, Risk};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Front {
    Python,
    R,
    #[cfg(feature = "explorer")]
    Page,
}

/// One option in a message.
struct Mention<'a> {
    place: Range<usize>,
    option: &'static Listed,
    value: Option<&'a str>,
}

/// A stand-in such as `FILE` or `LO:HI:N`.
fn is_placeholder(word: &str) -> bool {
    word.chars().any(|letter| letter.is_ascii_uppercase())
        && !word.chars().any(|letter| letter.is_lowercase() || letter == '"')
}

/// The word at the start of a text, without the punctuation of the sentence.
fn first_word(text: &str) -> &str {
    if let Some(length) = text.strip_prefix('"').and_then(|rest| rest.find('"')) {
        return &text[..length + 2];
    }
    text.split(' ').next().unwrap_or_default().trim_end_matches([',', ';', ':', '.', ')', '?'])
}

fn is_value(word: &str, option: &Listed) -> bool {
    let is_number = word.trim_start_matches('-').starts_with(|letter: char| letter.is_ascii_digit());
    let is_no_prose = word == "none" || word.starts_with('"') || word.contains(['=', '_', '.']);
    option.kind != Kind::Switch
        && (is_number || is_no_prose || is_placeholder(word) || option.choices.iter().any(|one| one == word))
}

fn mentions(text: &str) -> Vec<Mention<'_>> {
    let mut mentions: Vec<Mention> = Vec::new();
    let mut open_quote: Option<char> = None;
    let mut previous = ' ';
    for (start, letter) in text.char_indices() {
        match open_quote {
            Some(quote) => open_quote = open_quote.filter(|_| letter != quote),
            None if "\"`".contains(letter) => open_quote = Some(letter),
            None if letter == '-' && " (".contains(previous) => {
                let flag = first_word(&text[start..]);
                if let Some(option) = catalogue::all().iter().find(|option| option.flag.as_deref() == Some(flag)) {
                    let next = text[start + flag.len()..].strip_prefix(' ').map(first_word);
                    let value = next.filter(|word| is_value(word, option));
                    let end = start + flag.len() + value.map_or(0, |value| value.len() + 1);
                    mentions.push(Mention { place: start..end, option, value });
                }
            }
            None => {}
        }
        previous = letter;
    }
    mentions
}

fn literal(word: &str) -> String {
    if word.parse::<f64>().is_ok() || word.starts_with('"') || is_placeholder(word) {
        word.into()
    } else {
        format!("\"{word}\"")
    }
}

impl Mention<'_> {
    fn spelled(&self, front: Front) -> String {
        let key = &self.option.key;
        let keyword = if key == "from" { "from_" } else { key };
        let setting = self.value.filter(|value| !value.starts_with('"')).and_then(|value| value.split_once('='));
        match (front, self.value, setting) {
            #[cfg(feature = "explorer")]
            (Front::Page, value, _) => {
                let value = value.filter(|value| !is_placeholder(value)).map(|value| format!(": {value}"));
                format!("“{}{}”", key.replace('_', " "), value.unwrap_or_default())
            }
            (Front::Python, _, _) if self.option.kind == Kind::Switch => format!("{keyword}=True"),
            (Front::Python, _, Some((name, value))) => format!("{keyword}={{\"{name}\": {}}}", literal(value)),
            (Front::Python, Some(value), _) => format!("{keyword}={}", literal(value)),
            (Front::Python, None, _) => format!("`{keyword}`"),
            (Front::R, _, _) if self.option.kind == Kind::Switch => format!("{key} = TRUE"),
            (Front::R, _, Some((name, value))) => format!("{key} = list(\"{name}\" = {})", literal(value)),
            (Front::R, Some(value), _) => format!("{key} = {}", literal(value)),
            (Front::R, None, _) => format!("`{key}`"),
        }
    }
}

/// A message with its options as this front spells them.
pub(crate) fn spelled(text: &str, front: Front) -> String {
    let mut spelled = text.to_owned();
    for mention in mentions(text).iter().rev() {
        spelled.replace_range(mention.place.clone(), &mention.spelled(front));
    }
    spelled
}

/// A note or an error as the explorer's page gets it.
#[cfg(feature = "explorer")]
#[derive(Debug, Clone, Serialize)]
pub(crate) struct Advice {
    text: String,
    risk: Risk,
    /// The options that it offers.
    options: Vec<Offer>,
}

#[cfg(feature = "explorer")]
#[derive(Debug, Clone, Serialize)]
struct Offer {
    key: &'static str,
    value: Option<String>,
}

#[cfg(feature = "explorer")]
impl Advice {
    /// For an error, or for a note of the library, which states no risk.
    pub fn of_text(text: &str) -> Self {
        Self::of(&Note::new(Risk::Rule, text))
    }

    pub fn of(Note { text, risk }: &Note) -> Self {
        let offer = |Mention { option, value, .. }: Mention| Offer { key: &option.key, value: value.map(String::from) };
        Self { text: spelled(text, Front::Page), risk: *risk, options: mentions(text).into_iter().map(offer).collect() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_front_spells_a_switch_a_choice_a_number_and_a_setting() {
        let text = "add --flip, or --search all (--mortality-share 0.3); --draw needs two; --range predator-exponent=1 holds it";
        assert_eq!(
            spelled(text, Front::Python),
            "add flip=True, or search=\"all\" (mortality_share=0.3); `draw` needs two; ranges={\"predator-exponent\": 1} holds it"
        );
        assert_eq!(
            spelled(text, Front::R),
            "add flip = TRUE, or search = \"all\" (mortality_share = 0.3); `draw` needs two; ranges = list(\"predator-exponent\" = 1) holds it"
        );
        assert_eq!(
            spelled("-S 0:1:5 --from 0,2 --species TABLE", Front::Python),
            "S=\"0:1:5\" from_=\"0,2\" species=TABLE"
        );
    }

    #[test]
    fn a_users_name_and_a_command_line_stay_as_they_are() {
        let text = "no species \"a --flip\"; see `webstab run --shard`, and --nothing";
        assert_eq!(spelled(text, Front::Python), text);
    }
}
