//! Where eigenvalues cross the imaginary axis as one parameter changes.

use serde::Serialize;

use super::{Complex, Spectrum, roots};
use crate::error::Result;
use crate::sorting::Arrange;

/// How often a stretch is halved to part crossings in opposite directions.
const MAX_HALVINGS: usize = 8;
/// A root is placed to this share of its bracket.
const PRECISION: f64 = 1e-10;
/// Rounding can split a repeated eigenvalue by the square root of the machine precision.
const SAME_VALUE: f64 = 1e-6;

/// How an eigenvalue crosses the imaginary axis.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Bifurcation {
    /// A real eigenvalue passes through zero, as at a fold.
    Zero,
    /// A complex pair crosses, so that an oscillation starts or stops growing.
    Hopf,
}

impl Bifurcation {
    pub(crate) fn key(self) -> &'static str {
        ["zero", "hopf"][self as usize]
    }

    pub(crate) fn name(self) -> &'static str {
        ["zero eigenvalue", "Hopf"][self as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Crossing {
    pub place: f64,
    pub kind: Bifurcation,
    /// The imaginary part; 0 for a zero eigenvalue.
    pub frequency: f64,
    /// Whether all other eigenvalues are stable, so that the verdict changes here.
    pub leading: bool,
    /// At a Hopf bifurcation, whether an odd number of real eigenvalues is positive.
    pub odd: bool,
}

/// A place and the spectrum there.
pub(crate) type Sample<'a> = (f64, &'a Spectrum);

/// The place between two samples where the real part of the given rank, 0 for the largest, is `level`.
pub(crate) fn locate(
    spectrum_at: &dyn Fn(f64) -> Result<Spectrum>,
    ends: [Sample; 2],
    rank: usize,
    level: f64,
) -> Result<Crossing> {
    let excess = |spectrum: &Spectrum| spectrum.values()[rank].re - level;
    let mut latest: Option<(f64, Spectrum)> = None;
    let function = |place: f64| Ok(excess(&latest.insert((place, spectrum_at(place)?)).1));
    let tolerance = (PRECISION * (ends[1].0 - ends[0].0).abs()).max(4.0 * f64::EPSILON * ends[0].0.abs());
    let place = roots::bracketed(function, ends.map(|(place, spectrum)| (place, excess(spectrum))), tolerance)?;
    let spectrum = latest
        .filter(|latest| (latest.0 - place).abs() <= 2.0 * tolerance)
        .map_or_else(|| spectrum_at(place), |latest| Ok(latest.1))?;
    let value = spectrum.values()[rank];
    // A pair that passes through the origin is left a little complex by rounding, so its size here is held against
    // its size at the ends.
    let size_nearby = ends.iter().map(|end| end.1.nearest(value).l1_norm()).fold(0.0, f64::max);
    let kind = if spectrum.is_complex(value) && value.im.abs() > 1e-3 * size_nearby {
        Bifurcation::Hopf
    } else {
        Bifurcation::Zero
    };
    Ok(Crossing {
        odd: spectrum.has_odd_positives(),
        place,
        kind,
        frequency: if kind == Bifurcation::Hopf { value.im.abs() } else { 0.0 },
        leading: rank == 0,
    })
}

/// The place where the verdict changes, between a stable sample and one that is not, in either order.
pub(crate) fn of_verdict(spectrum_at: &dyn Fn(f64) -> Result<Spectrum>, ends: [f64; 2]) -> Result<Crossing> {
    let spectra = [spectrum_at(ends[0])?, spectrum_at(ends[1])?];
    // Where the verdict turns marginal rather than unstable, the real part need not reach zero.
    let turns_unstable = spectra.iter().any(|spectrum| spectrum.unstable_count() > 0);
    let level = if turns_unstable { 0.0 } else { -spectra[0].tolerance() };
    locate(spectrum_at, [0, 1].map(|end| (ends[end], &spectra[end])), 0, level)
}

/// The crossings between two nearby samples; with `leading_only`, those where the verdict changes. A neutral saddle
/// moves no eigenvalue across the axis, and so is never among them.
pub(crate) fn between(
    spectrum_at: &dyn Fn(f64) -> Result<Spectrum>,
    ends: [Sample; 2],
    leading_only: bool,
) -> Result<Vec<Crossing>> {
    let mut crossings: Vec<Crossing> = Vec::new();
    search(spectrum_at, ends, leading_only, 0, &mut crossings)?;
    Ok(crossings)
}

fn search(
    spectrum_at: &dyn Fn(f64) -> Result<Spectrum>,
    ends: [Sample; 2],
    leading_only: bool,
    depth: usize,
    found: &mut Vec<Crossing>,
) -> Result<()> {
    let [(from, first), (to, second)] = ends;
    let counts = [first.unstable_count(), second.unstable_count()];
    let (fewer, more) = (counts[0].min(counts[1]), counts[0].max(counts[1]));
    // One eigenvalue entering while another leaves would not show in the count.
    let turns_stable = |here: &Spectrum, there: &Spectrum| {
        here.values()[..here.unstable_count()]
            .iter()
            .filter(|&&value| there.nearest(value).re <= there.tolerance())
            .count()
    };
    let (leaving, entering) = (turns_stable(first, second), turns_stable(second, first));
    let may_hide = leaving > 0 && entering > 0 && (!leading_only || leaving == counts[0] || entering == counts[1]);
    if may_hide && depth < MAX_HALVINGS {
        let middle = from + 0.49 * (to - from);
        let spectrum = spectrum_at(middle)?;
        search(spectrum_at, [ends[0], (middle, &spectrum)], leading_only, depth + 1, found)?;
        return search(spectrum_at, [(middle, &spectrum), ends[1]], leading_only, depth + 1, found);
    }
    let mut rank = fewer;
    while rank < if leading_only { more.min(1) } else { more } {
        let lowest = first.values()[rank].re.min(second.values()[rank].re);
        let level = if lowest < -first.tolerance() { 0.0 } else { first.tolerance() };
        let crossing = locate(spectrum_at, ends, rank, level)?;
        rank += if crossing.kind == Bifurcation::Hopf { 2 } else { 1 };
        // Eigenvalues that cross together make one curve.
        let repeats = |other: &Crossing| {
            (other.place - crossing.place).abs() < 1e-4 * (to - from).abs()
                && (other.frequency - crossing.frequency).abs() <= 1e-4 * crossing.frequency
        };
        if !found.iter().any(repeats) {
            found.push(crossing);
        }
    }
    // Near a double zero, a pair crosses and one of its members then crosses back. Only the determinant shows that.
    if !leading_only && rank > more {
        let signed_size = |spectrum: &Spectrum| {
            spectrum.by_size().iter().take(2).map(|value| value.l1_norm()).product::<f64>()
                * if spectrum.has_odd_positives() { -1.0 } else { 1.0 }
        };
        let ends = ends.map(|(place, spectrum)| (place, signed_size(spectrum)));
        if ends[0].1 * ends[1].1 < 0.0 {
            let place =
                roots::bracketed(|place| Ok(signed_size(&spectrum_at(place)?)), ends, PRECISION * (to - from).abs())?;
            found.push(Crossing { place, kind: Bifurcation::Zero, frequency: 0.0, leading: false, odd: false });
        }
    }
    Ok(())
}

impl Spectrum {
    pub(crate) fn unstable_count(&self) -> usize {
        self.values().partition_point(|value| value.re > self.tolerance())
    }

    /// That of the leading mode, if it oscillates.
    pub(crate) fn period(&self) -> Option<f64> {
        let leading = self.values()[0];
        self.is_complex(leading).then(|| std::f64::consts::TAU / leading.im.abs())
    }

    /// Whether another eigenvalue equals the leading one, but for rounding.
    pub(crate) fn has_repeated_lead(&self) -> bool {
        let leading = self.values()[0];
        let reach = (SAME_VALUE * leading.l1_norm()).max(self.tolerance());
        self.values()[1..].iter().any(|other| (other - leading).l1_norm() < reach)
    }

    /// The eigenvalue nearest to a number.
    pub(crate) fn nearest(&self, target: Complex) -> Complex {
        let distance = |value: &Complex| (value - target).norm_sqr();
        self.values().iter().copied().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(target)
    }

    /// For each eigenvalue, the rank of the one that it has become in a nearby spectrum. Two swap partners wherever
    /// that shortens their moves, so real ones keep their order.
    pub(crate) fn successors(&self, next: &Self) -> Vec<usize> {
        let mut ranks: Vec<usize> = (0..self.values().len()).collect();
        let moved = |from: usize, to: usize| (self.values()[from] - next.values()[to]).norm_sqr();
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (first, second) in (0..ranks.len()).flat_map(|first| (0..first).map(move |second| (first, second))) {
                let kept = moved(first, ranks[first]) + moved(second, ranks[second]);
                if moved(first, ranks[second]) + moved(second, ranks[first]) < (1.0 - 1e-9) * kept {
                    ranks.swap(first, second);
                    is_settled = false;
                }
            }
        }
        ranks
    }

    /// The eigenvalues, nearest to zero first.
    pub(crate) fn by_size(&self) -> Vec<Complex> {
        let mut values = self.values().to_vec();
        values.sort_by(|a, b| a.norm_sqr().total_cmp(&b.norm_sqr()));
        values
    }

    /// Whether an odd number of real eigenvalues is positive. It flips with the sign of the determinant.
    fn has_odd_positives(&self) -> bool {
        self.values().iter().filter(|value| value.re > 0.0 && value.im == 0.0).count() % 2 == 1
    }

    /// Of its size, which itself could underflow.
    pub(crate) fn log_determinant(&self) -> f64 {
        self.values().iter().map(|value| value.re.hypot(value.im).ln()).sum()
    }

    /// The determinant of minus the matrix, in units of `e^log_unit`.
    pub(crate) fn determinant_over(&self, log_unit: f64) -> f64 {
        (self.log_determinant() - log_unit).exp() * if self.has_odd_positives() { -1.0 } else { 1.0 }
    }

    /// For each eigenvalue, how far the nearest earlier one is, as a share of its own size.
    fn gaps(&self) -> Vec<f64> {
        let values = self.values();
        let gap = |index: usize| {
            let nearest =
                values[..index].iter().map(|other| (other - values[index]).l1_norm()).fold(f64::INFINITY, f64::min);
            nearest / values[index].l1_norm().max(self.tolerance())
        };
        (0..values.len()).map(gap).collect()
    }

    /// The number of eigenvalues that repeat another, but for rounding.
    pub(crate) fn repeats(&self) -> usize {
        self.gaps().into_iter().filter(|&gap| gap < SAME_VALUE).count()
    }

    /// Without the `count` eigenvalues that come nearest to repeating another.
    pub(crate) fn without_repeats(self, count: usize) -> Self {
        if count == 0 {
            return self;
        }
        let mut values: Vec<(f64, Complex)> = self.gaps().into_iter().zip(self.values().iter().copied()).collect();
        values.arrange_by(|(a, _), (b, _)| a.total_cmp(b));
        // Rounding may have made a repeated real value a pair, of which one is left.
        let mended =
            |value: Complex| if value.im.abs() < SAME_VALUE * value.re.abs() { value.re.into() } else { value };
        Self::sorted(values.into_iter().skip(count).map(|(_, value)| mended(value)).collect(), self.tolerance())
    }

    /// Without the `count` eigenvalues nearest to zero, but with one at least.
    pub(crate) fn without_smallest(self, count: usize) -> Self {
        if count == 0 {
            self
        } else {
            Self::sorted(self.by_size().split_off(count.min(self.values().len() - 1)), self.tolerance())
        }
    }
}
