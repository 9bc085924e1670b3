//! The mapping of values to an axis, and its ticks.

use super::canvas::Label;
use crate::statistics::extremes;

#[derive(Debug, Clone, PartialEq)]
enum Spacing {
    Linear,
    /// Linear, with ticks only at whole numbers.
    Counting,
    Logarithmic,
    /// Linear within this distance of zero, and logarithmic beyond it.
    Symmetric(f64),
    /// Item `k` stands at `k`.
    Named(Vec<String>),
    Hidden,
}

/// Runs from `start`, at the left or bottom, to `end`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Scale {
    pub(super) label: Label,
    pub start: f64,
    pub end: f64,
    spacing: Spacing,
}

impl Scale {
    pub fn linear(label: &str, start: f64, end: f64) -> Self {
        let margin = if start == end { 0.5 * start.abs().max(1.0) } else { 0.0 };
        Self { label: Label::plain(label), start: start - margin, end: end + margin, spacing: Spacing::Linear }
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
        let names: Vec<String> = names.iter().map(|name| crate::text::shortened(name, 44)).collect();
        let end = names.len() as f64 - 0.5;
        Self { spacing: Spacing::Named(names), ..Self::linear(label, -0.5, end) }
    }

    pub fn hidden(start: f64, end: f64) -> Self {
        Self { spacing: Spacing::Hidden, ..Self::linear("", start, end) }
    }

    pub fn symbol(mut self, symbol: &str) -> Self {
        self.label.symbol = symbol.to_owned();
        self
    }

    /// For a small chart, where the meaning does not fit.
    pub fn symbol_only(mut self) -> Self {
        self.label.text.clear();
        self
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

    pub(super) fn is_hidden(&self) -> bool {
        self.spacing == Spacing::Hidden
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

    /// Round values with their texts, for an axis with room for about `wanted`.
    pub fn ticks(&self, wanted: f64) -> Vec<(f64, String)> {
        let (low, high) = (self.start.min(self.end), self.start.max(self.end));
        let decades = |from: f64, to: f64, room: f64| {
            let (first, last) = (from.log10().ceil() as i32, to.log10().floor() as i32);
            let step = (f64::from(last - first + 1) / room).ceil().max(1.0) as i32;
            (first..=last).filter(move |power| power % step == 0).map(|power| 10f64.powi(power))
        };
        let values: Vec<f64> = match &self.spacing {
            Spacing::Hidden => Vec::new(),
            Spacing::Named(names) => return (0..).map(f64::from).zip(names.iter().cloned()).collect(),
            Spacing::Logarithmic if high / low > 200.0 => decades(low, high, wanted + 1.0).collect(),
            Spacing::Logarithmic if high / low > 5.0 => {
                decades(low / 10.0, high, 9.0).flat_map(|ten| [ten, 2.0 * ten, 5.0 * ten]).collect()
            }
            Spacing::Symmetric(core) if (4.0..=30.0).contains(&(high.max(-low) / core)) => {
                [1.0, 3.0, 10.0].into_iter().flat_map(|factor| [-factor * core, factor * core]).chain([0.0]).collect()
            }
            Spacing::Symmetric(core) if high.max(-low) > 30.0 * core => {
                let sides = if high.min(-low) > 10.0 * core { 2.0 } else { 1.0 };
                decades(core * 1.01, high.max(-low), wanted / sides).flat_map(|ten| [-ten, ten]).chain([0.0]).collect()
            }
            spacing => return even_ticks(low, high, wanted, if *spacing == Spacing::Counting { 1.0 } else { 0.0 }),
        };
        values
            .into_iter()
            .filter(|value| (low..=high).contains(value))
            .map(|value| (value, tick_text(value, None)))
            .collect()
    }
}

fn even_ticks(low: f64, high: f64, wanted: f64, least_step: f64) -> Vec<(f64, String)> {
    let rough = ((high - low) / wanted.max(2.0)).max(least_step);
    let ten = 10f64.powf(rough.log10().floor());
    let step = ten * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * ten * 1.3 >= rough).unwrap_or(10.0);
    let (first, last) = ((low / step - 1e-9).ceil(), (high / step + 1e-9).floor());
    let decimals = (-step.log10().floor()).max(0.0) as usize;
    let plain = (1e-3..1e6).contains(&high.abs().max(low.abs())).then_some(decimals);
    let values = (0..=((last - first) as i64).min(40)).map(|index| (first + index as f64) * step + 0.0);
    values.map(|value| (value, tick_text(value, plain))).collect()
}

fn tick_text(value: f64, decimals: Option<usize>) -> String {
    let text = match decimals {
        Some(decimals) => format!("{value:.decimals$}"),
        None if value == 0.0 || (0.00099..1e5).contains(&value.abs()) => crate::text::rounded(value),
        None => {
            let scientific = format!("{:e}", format!("{value:.6e}").parse::<f64>().unwrap_or(value));
            let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
            let raise =
                |digit: char| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit.to_digit(10).unwrap_or(10) as usize).unwrap_or('⁻');
            let factor = if mantissa.trim_start_matches('-') == "1" {
                mantissa.replace('1', "")
            } else {
                format!("{mantissa}×")
            };
            format!("{factor}10{}", exponent.chars().map(raise).collect::<String>())
        }
    };
    text.replace('-', "−")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(scale: Scale) -> Vec<String> {
        scale.ticks(5.0).into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn ticks_are_round_and_include_round_ends() {
        assert_eq!(texts(Scale::linear("", 2.0, 0.0)), ["0.0", "0.5", "1.0", "1.5", "2.0"]);
        assert_eq!(texts(Scale::linear("", -0.1, 2.2).counting()), ["0", "1", "2"]);
        assert_eq!(texts(Scale::logarithmic("", [1e-5, 1e-2])), ["10⁻⁵", "10⁻⁴", "0.001", "0.01"]);
    }
}
