//! A list of web sizes.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, invalid, require};
use crate::web::check_species_count;

/// Written `N`, `LO:HI` or `LO:HI:STEP`, or several of those with commas between.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub(in crate::study) struct Sizes {
    text: String,
    pub values: Vec<usize>,
}

impl Sizes {
    /// The sizes in `slot`, which gets the default if it is empty.
    pub fn filled(slot: &mut Option<Self>, default: &str) -> Result<Vec<usize>> {
        let sizes = match slot.take() {
            Some(given) => given,
            None => default.to_owned().try_into()?,
        };
        Ok(slot.insert(sizes).values.clone())
    }
}

impl From<Sizes> for String {
    fn from(sizes: Sizes) -> Self {
        sizes.text
    }
}

impl TryFrom<String> for Sizes {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        let mut values: Vec<usize> = Vec::new();
        for part in text.split(',') {
            let numbers: Option<Vec<usize>> = part.split(':').map(|number| number.trim().parse().ok()).collect();
            let (low, high, step) = match numbers.as_deref() {
                Some(&[only]) => (only, only, 1),
                Some(&[low, high]) => (low, high, 1),
                Some(&[low, high, step]) if step > 0 => (low, high, step),
                _ => return Err(invalid!("write sizes as N, LO:HI or LO:HI:STEP, with whole numbers")),
            };
            require!(low <= high, "the sizes {low}:{high} are reversed");
            [low, high].into_iter().try_for_each(check_species_count)?;
            values.extend((low..=high).step_by(step));
            values.sort_unstable();
            values.dedup();
        }
        Ok(Self { text, values })
    }
}
