//! The mapping of values to an axis.

use serde::{Deserialize, Serialize};

use crate::statistics::extremes;
use crate::text::shortened;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(in crate::figure::draw) enum Spacing {
    Linear,
    /// Linear, with ticks only at whole numbers.
    Counting,
    Logarithmic,
    /// Linear within this distance of zero, and logarithmic beyond it.
    Symmetric(f64),
    /// Name `k` stands at `k`. Where the names do not fit, numbers from `first_number` stand for them.
    Named {
        names: Vec<String>,
        first_number: usize,
    },
    Hidden,
}

/// Runs from `start`, at the left or bottom, to `end`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scale {
    pub(in crate::figure::draw) label: String,
    /// Stands after the label, in italics.
    pub(in crate::figure::draw) symbol: String,
    pub start: f64,
    pub end: f64,
    pub(in crate::figure::draw) spacing: Spacing,
    /// Whether it falls to the right only by the custom for F, which a style can undo.
    pub(in crate::figure::draw) falls_by_custom: bool,
}

impl Scale {
    pub fn linear(label: &str, start: f64, end: f64) -> Self {
        let margin = if start == end { 0.5 * start.abs().max(1.0) } else { 0.0 };
        Self {
            label: shortened(label, 200),
            symbol: String::new(),
            start: start - margin,
            end: end + margin,
            spacing: Spacing::Linear,
            falls_by_custom: false,
        }
    }

    /// Wide enough for the values, with a little room at both ends.
    pub fn around(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extremes(values).unwrap_or((0.0, 1.0));
        let room = (0.05 * (high - low)).max(1e-6 * high.abs());
        Self::linear(label, low - room, high + room)
    }

    /// From zero to a little above the values.
    pub fn from_zero(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let high = extremes(values).map(|(_, high)| high).filter(|&high| high > 0.0).unwrap_or(1.0);
        Self::linear(label, 0.0, 1.06 * high)
    }

    /// Wide enough for the positive values.
    pub fn logarithmic(label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = extremes(values.into_iter().filter(|&value| value > 0.0)).unwrap_or((1.0, 10.0));
        let room = (high / low).powf(0.04).max(1.05);
        Self { spacing: Spacing::Logarithmic, ..Self::linear(label, low / room, high * room) }
    }

    /// Wide enough for the values. Linear within `core` of zero, and logarithmic beyond.
    pub fn symmetric(label: &str, core: f64, values: impl IntoIterator<Item = f64>) -> Self {
        let core = 10f64.powf(core.max(1e-300).log10().floor());
        let inner = Self::around(label, values.into_iter().map(|value| (value / core).asinh()));
        Self {
            spacing: Spacing::Symmetric(core),
            ..Self::linear(label, core * inner.start.sinh(), core * inner.end.sinh())
        }
    }

    /// From one value to another, linear near zero and logarithmic beyond 1.
    pub fn stretched_between(label: &str, start: f64, end: f64) -> Self {
        Self { spacing: Spacing::Symmetric(1.0), ..Self::linear(label, start, end) }
    }

    pub fn named(label: &str, names: Vec<String>) -> Self {
        Self::named_from(label, names, 1)
    }

    /// For names that others know by numbers from `first_number`.
    pub fn named_from(label: &str, names: Vec<String>, first_number: usize) -> Self {
        let names: Vec<String> = names.iter().map(|name| shortened(name, 52)).collect();
        let end = names.len() as f64 - 0.5;
        Self { spacing: Spacing::Named { names, first_number }, ..Self::linear(label, -0.5, end) }
    }

    pub fn hidden(start: f64, end: f64) -> Self {
        Self { spacing: Spacing::Hidden, ..Self::linear("", start, end) }
    }

    pub fn symbol(self, symbol: &str) -> Self {
        Self { symbol: shortened(symbol, 40), ..self }
    }

    /// Takes a single letter at the end of the label for the symbol, as in "connectance C".
    pub fn ending_in_symbol(self) -> Self {
        match self
            .label
            .rsplit_once(' ')
            .filter(|(_, last)| last.len() == 1 && last.starts_with(char::is_alphabetic) && self.symbol.is_empty())
        {
            Some((label, last)) => self.clone().symbol(last).relabelled(label),
            None => self,
        }
    }

    pub fn relabelled(self, label: &str) -> Self {
        Self { label: shortened(label, 200), ..self }
    }

    /// With a little room before the start, for marks that lie on it.
    pub fn widened(self) -> Self {
        Self { start: self.start - 0.03 * (self.end - self.start), ..self }
    }

    pub fn counting(self) -> Self {
        Self { spacing: Spacing::Counting, ..self }
    }

    pub fn reversed(self) -> Self {
        Self { start: self.end, end: self.start, ..self }
    }

    /// Reversed, as F is across a figure, unless the style lets F rise.
    pub fn falling(self) -> Self {
        Self { falls_by_custom: true, ..self.reversed() }
    }

    pub(in crate::figure::draw) fn is_hidden(&self) -> bool {
        self.spacing == Spacing::Hidden
    }

    /// Empty unless it is a scale of names.
    pub(in crate::figure::draw) fn names(&self) -> &[String] {
        match &self.spacing {
            Spacing::Named { names, .. } => names,
            _ => &[],
        }
    }

    fn stretched(&self, value: f64) -> f64 {
        match self.spacing {
            Spacing::Logarithmic => value.ln(),
            Spacing::Symmetric(core) => (value / core).asinh(),
            _ => value,
        }
    }

    /// 0 at the start, 1 at the end.
    pub fn share(&self, value: f64) -> f64 {
        (self.stretched(value) - self.stretched(self.start)) / (self.stretched(self.end) - self.stretched(self.start))
    }

    pub fn holds(&self, value: f64) -> bool {
        (0.0..=1.0).contains(&self.share(value))
    }
}
