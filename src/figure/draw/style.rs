//! What a user can set about the look of a figure.

use serde::{Deserialize, Serialize};

use super::Palette;
use super::typeface::Typeface;
use crate::error::{Result, require};

const PIXELS_PER_INCH: f64 = 96.0;
const MM_PER_INCH: f64 = 25.4;
const POINTS_PER_INCH: f64 = 72.0;
/// Journals print nothing smaller.
const LEAST_POINTS: f64 = 6.0;
/// What most journals ask for.
const JOURNAL_POINTS: f64 = 8.0;
/// Layouts are made in units of which an axis label is this many high, so that lines and gaps keep in step with it.
const LABEL_UNITS: f64 = 13.0;
/// One plot with its two axes needs about this width and height, in heights of a label.
const LEAST_EMS: [f64; 2] = [9.0, 7.0];
const MOST_MM: f64 = 2000.0;

/// The size, type and colours of a figure. The fields are the flags of the command line.
///
/// ```
/// use webstab::figure::{Palette, Style};
///
/// let mut style = Style::default();
/// style.width = Some(85.0);
/// style.palette = Some(Palette::Grey);
/// ```
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Figures"))]
#[serde(default)]
#[non_exhaustive]
pub struct Style {
    /// The width in millimetres. The panels and keys are arranged to fit it.
    #[cfg_attr(feature = "cli", arg(value_name = "MM", help_heading = "Most used"))]
    pub width: Option<f64>,
    /// The height in millimetres. Without it, a figure is as high as it needs to be.
    #[cfg_attr(feature = "cli", arg(value_name = "MM"))]
    pub height: Option<f64>,
    /// The size of the axis labels in points: 8 if a width or height is given, and otherwise 9.75. No text is under 6.
    #[cfg_attr(feature = "cli", arg(value_name = "PT"))]
    pub font_size: Option<f64>,
    /// An installed font, such as Arial. The default is DejaVu Sans, which is built in.
    pub font: Option<String>,
    /// A PNG's dots to the inch: 300 if a size is given, and otherwise 288. A large figure gets fewer unless it is set.
    pub dpi: Option<u32>,
    /// Leaves out the title and the line under it.
    #[cfg_attr(feature = "cli", arg(conflicts_with = "title"))]
    pub no_title: bool,
    /// The colours. They are blue by default.
    pub palette: Option<Palette>,
    /// Lets F rise to the right. By default it falls, the way that prey gets more plentiful.
    pub rising_f: bool,
}

impl Style {
    /// This style, with whatever `other` sets in its place. A new title ends this style's `no_title`.
    pub(crate) fn overridden_by(&self, other: &Self, has_new_title: bool) -> Self {
        Self {
            width: other.width.or(self.width),
            height: other.height.or(self.height),
            font_size: other.font_size.or(self.font_size),
            font: other.font.clone().or(self.font.clone()),
            dpi: other.dpi.or(self.dpi),
            no_title: other.no_title || (self.no_title && !has_new_title),
            palette: other.palette.or(self.palette),
            rising_f: other.rising_f || self.rising_f,
        }
    }

    pub(super) fn is_sized(&self) -> bool {
        self.width.is_some() || self.height.is_some()
    }

    pub(super) fn points(&self) -> f64 {
        let usual = if self.is_sized() { JOURNAL_POINTS } else { LABEL_UNITS * POINTS_PER_INCH / PIXELS_PER_INCH };
        self.font_size.unwrap_or(usual)
    }

    /// Refuses what can work for no figure.
    pub(crate) fn check(&self) -> Result<()> {
        let points = self.points();
        require!(
            (LEAST_POINTS..=POINTS_PER_INCH).contains(&points),
            "--font-size is {points}, but must lie between {LEAST_POINTS} and {POINTS_PER_INCH} points"
        );
        for ((flag, given), ems) in [("width", self.width), ("height", self.height)].into_iter().zip(LEAST_EMS) {
            let least = (ems * points / POINTS_PER_INCH * MM_PER_INCH).ceil();
            let Some(given) = given else { continue };
            require!(given >= least, "--{flag} {given} mm is too small: text of {points} pt needs at least {least} mm");
            require!(given <= MOST_MM, "--{flag} is {given}, but is in millimetres, and at most {MOST_MM}");
        }
        let dpi = self.dpi.unwrap_or(300);
        require!((30..=2400).contains(&dpi), "--dpi is {dpi}, but must lie between 30 and 2400");
        self.font.iter().try_for_each(|name| Typeface::named(name).map(drop))
    }

    pub(super) fn look(&self) -> Look {
        let zoom = self.points() / POINTS_PER_INCH * PIXELS_PER_INCH / LABEL_UNITS;
        let least = LEAST_POINTS / self.points() * LABEL_UNITS;
        Look {
            zoom,
            title: 15.0,
            label: LABEL_UNITS,
            small: least.max(0.875 * LABEL_UNITS),
            least,
            palette: self.palette.unwrap_or_default(),
            has_titles: !self.no_title,
            rising_f: self.rising_f,
        }
    }
}

/// A style in the units of the layout.
#[derive(Debug, Clone, Copy)]
pub(super) struct Look {
    /// The SVG's pixels to a unit.
    pub zoom: f64,
    pub title: f64,
    pub label: f64,
    /// Of ticks, keys and captions.
    pub small: f64,
    /// Six points.
    pub least: f64,
    pub palette: Palette,
    pub has_titles: bool,
    pub rising_f: bool,
}

impl Look {
    pub fn units(&self, millimetres: f64) -> f64 {
        millimetres / MM_PER_INCH * PIXELS_PER_INCH / self.zoom
    }

    pub fn millimetres(&self, units: f64) -> f64 {
        units / self.units(1.0)
    }
}

/// The dots along a length in millimetres.
pub(super) fn dots(millimetres: f64, dpi: f64) -> f64 {
    millimetres / MM_PER_INCH * dpi
}
