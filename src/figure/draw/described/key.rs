//! Legends and colour bars.

use serde::{Deserialize, Serialize};

use super::colour::{self, Colour, PALE, Tint};
use super::layer::{Marker, Stroke};
use super::raster::Raster;
use super::scale::Scale;
use crate::figure::draw::Xy;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Swatch {
    Fill(Colour),
    Line(Stroke),
    Mark(Marker),
    /// A circle with a ring around it, as in a drawing of a web.
    Ring,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ramp {
    Stability,
    Signed,
    /// Grey rather than white in the middle, where lines would vanish.
    SignedOnGrey,
    Sequential,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct ColourBar {
    pub scale: Scale,
    pub ramp: Ramp,
    /// Evenly spaced shades, from one end of the scale to the other.
    pub shades: usize,
}

impl ColourBar {
    pub fn new(scale: Scale, ramp: Ramp) -> Self {
        Self { scale, ramp, shades: 41 }
    }

    fn level(&self, value: f64) -> usize {
        let share = self.scale.share(value).clamp(0.0, 1.0);
        // Only the start itself gets the first shade, which may mean "none".
        (share * (self.shades - 1) as f64).round().max(f64::from(share > 0.0)) as usize
    }

    pub(in crate::figure::draw) fn shade(&self, level: usize) -> Colour {
        let share = level as f64 / (self.shades - 1) as f64;
        match self.ramp {
            Ramp::Stability => colour::stability(share),
            Ramp::Signed => colour::signed(share),
            Ramp::SignedOnGrey => colour::signed(share).mixed(Tint::Neutral, 1.0 - 5.0 * (share - 0.5).abs()),
            Ramp::Sequential => colour::sequential(share),
        }
    }

    /// Values fall on a few shades, so that neighbouring cells merge. A missing value is grey.
    pub fn colour(&self, value: f64) -> Colour {
        if value.is_nan() { PALE } else { self.shade(self.level(value)) }
    }

    /// The contours of a value that is sampled at evenly spaced places.
    pub fn contours(&self, counts: [usize; 2], ends: [Xy; 2], value: &dyn Fn([usize; 2]) -> f64) -> Raster {
        let shades = (0..self.shades).map(|level| self.shade(level)).collect();
        Raster::levels(counts, ends, shades, &|cell| self.level(value(cell)))
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Key {
    pub bar: Option<ColourBar>,
    pub entries: Vec<(Swatch, String)>,
}

impl Key {
    pub fn add(&mut self, swatch: Swatch, text: impl AsRef<str>) {
        self.entries.push((swatch, crate::text::shortened(text.as_ref(), 80)));
    }

    /// Takes in what another key has and this one lacks.
    pub(in crate::figure::draw) fn absorb(&mut self, other: Self) {
        self.bar = self.bar.take().or(other.bar);
        for entry in other.entries {
            if !self.entries.contains(&entry) {
                self.entries.push(entry);
            }
        }
    }

    /// Whether one key can serve both: they have something in common, and nothing that means two things.
    pub(super) fn goes_with(&self, other: &Self) -> bool {
        let pairs = || self.entries.iter().flat_map(|own| other.entries.iter().map(move |theirs| (own, theirs)));
        let agree = pairs().all(|((swatch, text), (other, words))| (swatch == other) == (text == words));
        agree && self.bar == other.bar && (self.bar.is_some() || pairs().any(|(own, theirs)| own == theirs))
    }
}
