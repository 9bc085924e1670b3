//! Round values along a scale, and their texts.

use plotters::coord::ranged1d::Ranged;
use plotters::coord::types::RangedCoordf64;

use crate::figure::draw::Scale;
use crate::figure::draw::described::scale::Spacing;

#[derive(Debug, Clone, PartialEq)]
pub(in crate::figure::draw) struct Tick {
    pub value: f64,
    pub text: String,
}

/// Plotters' key points, at most `most` and at least `least_step` apart, and their step.
///
/// Plotters compares with absolute tolerances, and so is given a range of a few units, near zero and a hair wider.
fn key_points(low: f64, high: f64, most: usize, least_step: f64) -> (Vec<f64>, f64) {
    if !(high - low).is_normal() {
        return (Vec::new(), 1.0);
    }
    let unit = 10f64.powf((high - low).log10().floor());
    let origin = 10.0 * (low / unit / 10.0).floor();
    let [from, to] = [low / unit - origin - 1e-7, high / unit - origin + 1e-7];
    let mut attempts = (1..=most).rev().map(|most| RangedCoordf64::from(from..to).key_points(most));
    let step_of = |points: &[f64]| points.get(1).map_or(1.0, |second| ((second - points[0]) * 1e3).round() / 1e3);
    let points = attempts.find(|points| points.len() < 2 || step_of(points) * unit >= least_step).unwrap_or_default();
    let step = step_of(&points);
    (points.iter().map(|point| ((origin + point) / step).round() * step * unit + 0.0).collect(), step * unit)
}

fn even(low: f64, high: f64, most: usize, least_step: f64) -> Vec<Tick> {
    let (values, step) = key_points(low, high, most, least_step);
    let decimals = (-(1.001 * step).log10().floor()).max(0.0) as usize;
    let plain = (1e-3..1e6).contains(&high.abs().max(low.abs())).then_some(decimals);
    values.into_iter().map(|value| Tick { value, text: text_of(value, plain) }).collect()
}

/// Powers of ten, with exponents that are evenly spaced.
fn decades(low: f64, high: f64, most: usize) -> Vec<f64> {
    let [first, last] = [low.log10().ceil() as i32, high.log10().floor() as i32];
    let step = (f64::from(last - first + 1) / most.max(1) as f64).ceil().max(1.0) as i32;
    (first..=last).filter(|power| power % step == 0).map(|power| 10f64.powi(power)).collect()
}

/// About `most` ticks, from the lowest value.
pub(in crate::figure::draw) fn round(scale: &Scale, most: usize) -> Vec<Tick> {
    let low = scale.start.min(scale.end);
    let high = scale.start.max(scale.end);
    let reach = high.max(-low);
    let mirrored = |sizes: Vec<f64>| sizes.iter().rev().map(|size| -size).chain([0.0]).chain(sizes.clone()).collect();
    let values: Vec<f64> = match scale.spacing {
        Spacing::Hidden => Vec::new(),
        Spacing::Named { first_number, .. } => {
            let first = first_number as f64;
            let ticks = even(low + first, high + first, most, 1.0).into_iter();
            return ticks.map(|tick| Tick { value: tick.value - first, ..tick }).collect();
        }
        Spacing::Counting => return even(low, high, most, 1.0),
        Spacing::Logarithmic if high / low > 200.0 || (most < 5 && high / low > 20.0) => decades(low, high, most),
        Spacing::Logarithmic if high / low > 5.0 => {
            decades(low / 10.0, high, 9).into_iter().flat_map(|ten| [ten, 2.0 * ten, 5.0 * ten]).collect()
        }
        Spacing::Symmetric(core) if reach > 30.0 * core => {
            let sides = if high.min(-low) > 10.0 * core { 2 } else { 1 };
            mirrored(decades(1.01 * core, reach, most / sides))
        }
        Spacing::Symmetric(core) if reach > 4.0 * core => mirrored(vec![core, 3.0 * core, 10.0 * core, 30.0 * core]),
        _ => return even(low, high, most, 0.0),
    };
    let within = values.into_iter().filter(|value| (low..=high).contains(value));
    within.map(|value| Tick { value, text: text_of(value, None) }).collect()
}

fn text_of(value: f64, decimals: Option<usize>) -> String {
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

impl Scale {
    /// The texts of about `most` round values, with their shares.
    pub fn round_marks(&self, most: usize) -> Vec<(f64, String)> {
        round(self, most).into_iter().map(|tick| (self.share(tick.value), tick.text)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(scale: Scale) -> Vec<String> {
        round(&scale, 6).into_iter().map(|tick| tick.text).collect()
    }

    #[test]
    fn ticks_are_round_and_include_round_ends() {
        assert_eq!(texts(Scale::linear("", 2.0, 0.0)), ["0.0", "0.5", "1.0", "1.5", "2.0"]);
        assert_eq!(texts(Scale::linear("", 0.3, 0.7)), ["0.3", "0.4", "0.5", "0.6", "0.7"]);
        assert_eq!(texts(Scale::linear("", -0.1, 2.2).counting()), ["0", "1", "2"]);
        assert_eq!(texts(Scale::linear("", 0.0, 4e-20)), ["0", "10⁻²⁰", "2×10⁻²⁰", "3×10⁻²⁰", "4×10⁻²⁰"]);
        assert_eq!(texts(Scale::logarithmic("", [1e-5, 1e-2])), ["10⁻⁵", "10⁻⁴", "0.001", "0.01"]);
    }

    proptest::proptest! {
        #[test]
        fn a_tick_stands_at_the_value_that_it_names(start in -1e4..1e4f64, power in -5.0..5.0f64, most in 2usize..12) {
            let length = 10f64.powf(power);
            for Tick { value, text } in round(&Scale::linear("", start, start + length), most) {
                assert!((start - 1e-6 * length..=start + 1.000001 * length).contains(&value));
                if let Ok(named) = text.replace('−', "-").parse::<f64>() {
                    assert!((named - value).abs() < 1e-4 * length, "{text} at {value}");
                }
            }
        }
    }
}
