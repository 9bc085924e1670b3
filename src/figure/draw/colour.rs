//! Colours that survive colour blindness and grey print.

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Colour(pub u32);

pub(crate) const INK: Colour = Colour(0x1a1a1a);
pub(crate) const GREY: Colour = Colour(0x8c8c8c);
pub(crate) const PALE: Colour = Colour(0xe4e4e4);
pub(crate) const WHITE: Colour = Colour(0xffffff);
// From the palette of Okabe and Ito.
pub(crate) const BLUE: Colour = Colour(0x0072b2);
pub(crate) const SKY: Colour = Colour(0x56b4e9);
pub(crate) const ORANGE: Colour = Colour(0xe69f00);
pub(crate) const RED: Colour = Colour(0xd55e00);
pub(crate) const GREEN: Colour = Colour(0x009e73);
pub(crate) const PURPLE: Colour = Colour(0xcc79a7);

/// The colour of the `index`-th of several series.
pub(crate) fn series(index: usize) -> Colour {
    [BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK, GREY][index % 8]
}

impl Colour {
    fn channels(self) -> [u8; 3] {
        let [_, red, green, blue] = self.0.to_be_bytes();
        [red, green, blue]
    }

    /// A `share` of the way to another colour.
    pub fn mixed(self, other: Self, share: f64) -> Self {
        let mix = |k: usize| {
            (f64::from(self.channels()[k]) * (1.0 - share) + f64::from(other.channels()[k]) * share).round() as u8
        };
        Self(u32::from_be_bytes([0, mix(0), mix(1), mix(2)]))
    }

    /// The colour of text that can be read on this one.
    pub fn contrasting(self) -> Self {
        let [red, green, blue] = self.channels().map(f64::from);
        if 0.3 * red + 0.59 * green + 0.11 * blue > 125.0 { INK } else { WHITE }
    }

    fn from_gradient(gradient: colorous::Gradient, share: f64) -> Self {
        let colour = gradient.eval_continuous(share.clamp(0.0, 1.0));
        Self(u32::from_be_bytes([0, colour.r, colour.g, colour.b]))
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "#{:06x}", self.0)
    }
}

/// White for nothing, then light to dark blue.
pub(crate) fn stability(share: f64) -> Colour {
    if share <= 0.0 { WHITE } else { Colour::from_gradient(colorous::BLUES, 0.14 + 0.8 * share) }
}

/// Blue below one half, red above.
pub(crate) fn diverging(share: f64) -> Colour {
    Colour::from_gradient(colorous::RED_BLUE, 1.0 - share)
}

/// Dark purple to yellow.
pub(crate) fn sequential(share: f64) -> Colour {
    Colour::from_gradient(colorous::VIRIDIS, share)
}
