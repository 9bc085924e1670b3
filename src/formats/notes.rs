//! What the user is told about a reading: briefly, and the riskiest first.

use crate::sorting::Arrange;
use crate::text::{counted, quoted};

/// How many places a note lists for one rule.
const PLACES_SHOWN: usize = 4;
/// Beyond this many, a list of columns or relations is no longer read by anyone.
const NAMES_SHOWN: usize = 60;

/// How likely it is that the web is not what the user meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Risk {
    /// A guess that shapes the web, or a sign of a fault in the file.
    Doubt,
    /// A fixed rule that adds, joins or leaves out links or species.
    Rule,
    /// No link or species hangs on it.
    Routine,
}

/// Something that was assumed, left out or looks suspect. It offers an option by its flag, such as `--flip`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Note {
    pub risk: Risk,
    pub text: String,
}

impl Note {
    pub fn new(risk: Risk, text: impl Into<String>) -> Self {
        Self { risk, text: text.into() }
    }
}

/// A note that is still being gathered.
#[derive(Debug, Clone)]
struct Entry {
    risk: Risk,
    text: String,
    places: Vec<String>,
    /// How often the rule applied, if the note is of one.
    uses: usize,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Notes(Vec<Entry>);

/// Such as `"a", "b"`. Each is named, unless there are very many.
pub(super) fn all_of<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    listed(names.into_iter().map(|name| quoted(name.as_ref())))
}

pub(super) fn listed(mut items: impl Iterator<Item = String>) -> String {
    let shown = items.by_ref().take(NAMES_SHOWN).collect::<Vec<_>>().join(", ");
    match items.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

impl Notes {
    pub fn add(&mut self, risk: Risk, text: impl Into<String>) {
        self.0.push(Entry { risk, text: text.into(), places: Vec::new(), uses: 0 });
    }

    /// A note that ends in a list, unless that is empty.
    pub fn name<T: AsRef<str>>(&mut self, risk: Risk, text: &str, names: impl IntoIterator<Item = T>) {
        let names = all_of(names);
        if !names.is_empty() {
            self.add(risk, format!("{text}: {names}"));
        }
    }

    /// Records one use of a rule. All uses of a rule become one note.
    pub fn report(&mut self, risk: Risk, rule: &str, place: impl FnOnce() -> String) {
        let index = self.0.iter().position(|note| note.text == rule).unwrap_or_else(|| {
            self.add(risk, rule);
            self.0.len() - 1
        });
        let note = &mut self.0[index];
        note.uses += 1;
        if note.places.len() < PLACES_SHOWN {
            note.places.push(place());
        }
    }

    pub fn append(&mut self, others: Self) {
        self.0.extend(others.0);
    }

    /// The riskiest first, each with its risk.
    pub fn into_lines(mut self) -> (Vec<Risk>, Vec<String>) {
        self.0.arrange_by_key(|note| note.risk);
        let line = |Entry { text, places, uses, .. }: Entry| match uses {
            0 => text,
            _ => {
                let more = if uses > places.len() { "; …" } else { "" };
                format!("{text} ({}): {}{more}", counted(uses, "time"), places.join("; "))
            }
        };
        self.0.into_iter().map(|note| (note.risk, line(note))).unzip()
    }
}
