//! How each meaning looks. All palettes survive colour blindness, and one needs no colour at all.

use colorous::Gradient;
use serde::{Deserialize, Serialize};

use super::described::colour::{Colour, Hue, INK, STEPS, Tint, WHITE};

/// Red, green and blue.
pub(super) type Rgb = [u8; 3];

/// The colours of a figure, named after that of stability.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Palette {
    /// Blue against red.
    #[default]
    Blue,
    /// Green against purple.
    Green,
    /// Purple against orange.
    Purple,
    /// Dark against light, for print without colour.
    #[serde(alias = "gray")]
    #[cfg_attr(feature = "cli", value(alias = "gray"))]
    Grey,
}

// From the palette of Okabe and Ito.
const BLUE: u32 = 0x0072b2;
const SKY: u32 = 0x56b4e9;
const ORANGE: u32 = 0xe69f00;
const VERMILION: u32 = 0xd55e00;
const GREEN: u32 = 0x009e73;
const PINK: u32 = 0xcc79a7;
/// Vermilion is not among them, for it means a loss.
const SERIES: [u32; 8] = [BLUE, ORANGE, GREEN, PINK, SKY, 0x1a1a1a, 0x7f5a2b, 0x8c8c8c];
const GREY_SERIES: [u8; 8] = [0x1a, 0x8c, 0x55, 0xb8, 0x38, 0xa2, 0x70, 0xcc];

/// The hues of a palette that has any.
struct Hues {
    gain: u32,
    loss: u32,
    accent: u32,
    stability: Gradient,
    /// From a loss to a gain.
    signed: fn(f64) -> Rgb,
    unstable: [u32; 3],
}

fn rgb(code: u32) -> Rgb {
    let [_, red, green, blue] = code.to_be_bytes();
    [red, green, blue]
}

fn along(gradient: Gradient, share: f64) -> Rgb {
    gradient.eval_continuous(share).into_array()
}

fn mixed(from: Rgb, to: Rgb, share: f64) -> Rgb {
    [0, 1, 2].map(|k| (f64::from(from[k]) * (1.0 - share) + f64::from(to[k]) * share).round() as u8)
}

fn share(steps: u8) -> f64 {
    f64::from(steps) / STEPS
}

impl Hues {
    fn of(&self, hue: Hue) -> Rgb {
        match hue {
            Hue::Grey(lightness) => [lightness; 3],
            Hue::Gain => rgb(self.gain),
            Hue::Loss => rgb(self.loss),
            Hue::Accent => rgb(self.accent),
            Hue::Producer => rgb(0x7fd0b4),
            Hue::TopPredator => rgb(0x12436d),
            Hue::Series(index) => rgb(SERIES[usize::from(index) % SERIES.len()]),
            Hue::Unstable(rank) => {
                let depth = 0.26 + 0.7 * (1.0 - 0.82f64.powi(rank.into()));
                mixed([0xff; 3], rgb(self.unstable[usize::from(rank) % 3]), depth)
            }
            Hue::Stability(steps) => along(self.stability, 0.14 + 0.8 * share(steps)),
            Hue::Signed(steps) => (self.signed)(share(steps)),
            Hue::Sequential(steps) => along(colorous::VIRIDIS, share(steps)),
        }
    }
}

/// More, and more stable, is darker.
fn lightness(hue: Hue) -> u8 {
    let between = |light: u8, dark: u8, share: f64| mixed([light; 3], [dark; 3], share)[0];
    match hue {
        Hue::Grey(lightness) => lightness,
        Hue::Gain | Hue::TopPredator => 0x3a,
        Hue::Loss => 0xa8,
        Hue::Accent => 0x78,
        Hue::Producer => 0xc4,
        Hue::Series(index) => GREY_SERIES[usize::from(index) % GREY_SERIES.len()],
        Hue::Unstable(rank) => between(0xf8, 0x98, 1.0 - 0.72f64.powi(rank.into())),
        Hue::Stability(steps) => between(0xe6, 0x24, share(steps)),
        Hue::Signed(steps) => between(0xfa, 0x3a, share(steps)),
        Hue::Sequential(steps) => between(0xd8, 0x1a, share(steps)),
    }
}

impl Palette {
    fn hues(self) -> Option<Hues> {
        Some(match self {
            Self::Blue => Hues {
                gain: BLUE,
                loss: VERMILION,
                accent: ORANGE,
                stability: colorous::BLUES,
                signed: |share| along(colorous::RED_BLUE, 0.05 + 0.9 * share),
                unstable: [ORANGE, 0xb5559b, 0xc8480a],
            },
            Self::Green => Hues {
                gain: 0x1b7837,
                loss: 0xa676b8,
                accent: ORANGE,
                stability: colorous::GREENS,
                signed: |share| along(colorous::PURPLE_GREEN, 0.05 + 0.9 * share),
                unstable: [0x9970ab, 0x4060c0, 0x762a83],
            },
            Self::Purple => Hues {
                gain: 0x542788,
                loss: 0xe08214,
                accent: GREEN,
                stability: colorous::PURPLES,
                signed: |share| along(colorous::PURPLE_ORANGE, 0.95 - 0.9 * share),
                unstable: [0xf0c000, 0xe06000, 0x7f3b08],
            },
            Self::Grey => return None,
        })
    }

    pub(super) fn rgb(self, colour: Colour) -> Rgb {
        let pure = self.hues().map_or([lightness(colour.hue); 3], |hues| hues.of(colour.hue));
        let Some((tint, steps)) = colour.tint else { return pure };
        let other = match tint {
            Tint::White => self.rgb(WHITE),
            Tint::Ink => self.rgb(INK),
            Tint::Neutral if self == Self::Grey => self.rgb(super::colour::signed(0.5)),
            Tint::Neutral => [0xc6; 3],
        };
        mixed(pure, other, share(steps))
    }

    /// The colour of text that can be read on this ground.
    pub(super) fn text_on(self, ground: Colour) -> Colour {
        let [red, green, blue] = self.rgb(ground).map(f64::from);
        if 0.3 * red + 0.59 * green + 0.11 * blue > 125.0 { INK } else { WHITE }
    }
}
