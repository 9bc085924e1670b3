//! Summaries of samples.

/// Count, mean and spread of values that arrive one by one (Welford's method).
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Moments {
    count: u64,
    mean: f64,
    squares: f64,
}

impl Moments {
    pub fn add(&mut self, value: f64) {
        self.count += 1;
        let step = value - self.mean;
        self.mean += step / self.count as f64;
        self.squares += step * (value - self.mean);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// Adds all the values of another sample.
    pub fn merge(&mut self, other: &Self) {
        let (count, step) = (self.count + other.count, other.mean - self.mean);
        let share = other.count as f64 / count.max(1) as f64;
        *self = Self {
            count,
            mean: self.mean + step * share,
            squares: self.squares + other.squares + step * step * self.count as f64 * share,
        };
    }

    /// The standard error of the mean. It takes two values.
    pub fn standard_error(&self) -> Option<f64> {
        (self.count > 1).then(|| (self.squares / (self.count * (self.count - 1)) as f64).sqrt())
    }

    /// The standard deviation of the values' source, dividing by one less than the count. It takes two values.
    pub fn spread(&self) -> Option<f64> {
        Some(self.standard_error()? * (self.count as f64).sqrt())
    }

    /// Such as "0.261 ± 0.0025".
    pub fn describe(&self) -> String {
        let error = self.standard_error().map(|error| format!(" ± {}", crate::text::roughly(error)));
        self.mean().map_or("none".into(), |mean| crate::text::rounded(mean) + &error.unwrap_or_default())
    }

    /// The standard deviation, dividing by the count.
    pub fn deviation(&self) -> Option<f64> {
        (self.count > 0).then(|| (self.squares / self.count as f64).sqrt())
    }
}

impl Extend<f64> for Moments {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.add(value));
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        moments.extend(values);
        moments
    }
}

impl serde::Serialize for Moments {
    fn serialize<S: serde::Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({"count": self.count, "mean": self.mean(), "standard_error": self.standard_error()})
            .serialize(out)
    }
}

/// Samples of a value by the level of another, for curves of means and for histograms. Levels are kept to three
/// decimals, so memory does not grow with the number of values.
#[derive(Debug, Clone, Default)]
pub(crate) struct ByLevel(std::collections::BTreeMap<i64, Moments>);

impl ByLevel {
    /// A level or value that is not finite is passed over.
    pub fn add(&mut self, level: f64, value: f64) {
        if level.is_finite() && value.is_finite() {
            self.0.entry((level * 1000.0).round() as i64).or_default().add(value);
        }
    }

    pub fn levels(&self) -> impl Iterator<Item = (f64, Moments)> + Clone {
        self.0.iter().map(|(&level, &sample)| (level as f64 / 1000.0, sample))
    }

    pub fn total(&self) -> Moments {
        let mut total = Moments::default();
        self.0.values().for_each(|sample| total.merge(sample));
        total
    }

    /// The lowest level that, with those below it, holds half the values.
    pub fn median_level(&self) -> Option<f64> {
        let total = self.total().count();
        let mut so_far = 0;
        self.levels().find_map(|(level, sample)| {
            so_far += sample.count();
            (2 * so_far >= total).then_some(level)
        })
    }

    /// The least and greatest level in any of them.
    pub fn range<'a>(all: impl IntoIterator<Item = &'a Self>) -> (f64, f64) {
        let levels = all.into_iter().flat_map(Self::levels).map(|(level, _)| level);
        let (low, high) = extremes(levels).unwrap_or((0.0, 1.0));
        (low, if high > low { high } else { low + 1.0 })
    }

    /// The middle and the sample of each of `count` equal bins.
    pub fn binned(&self, (low, high): (f64, f64), count: usize) -> Vec<(f64, Moments)> {
        let width = (high - low) / count as f64;
        let mut bins: Vec<(f64, Moments)> =
            (0..count).map(|bin| (low + width * (bin as f64 + 0.5), Moments::default())).collect();
        self.levels().for_each(|(level, sample)| {
            bins[(((level - low) / width + 1e-9) as usize).min(count - 1)].1.merge(&sample)
        });
        bins
    }
}

/// The least and greatest finite value.
pub(crate) fn extremes(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

/// The middle and the count of each of some equal bins. Values outside the range go to the nearest bin.
pub(crate) fn histogram(values: impl Iterator<Item = f64>, (low, high): (f64, f64), bins: usize) -> Vec<(f64, u64)> {
    let width = (high - low) / bins as f64;
    let mut counts: Vec<(f64, u64)> = (0..bins).map(|bin| (low + width * (bin as f64 + 0.5), 0)).collect();
    values.for_each(|value| counts[(((value - low) / width) as usize).min(bins - 1)].1 += 1);
    counts
}

/// The value with this share of the others below it, interpolated. NaN is passed over.
pub(crate) fn quantile(values: impl IntoIterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    values.sort_by(f64::total_cmp);
    let place = share * values.len().checked_sub(1)? as f64;
    Some(values[place.floor() as usize] * (1.0 - place.fract()) + values[place.ceil() as usize] * place.fract())
}

/// The chance that Student's t with an odd number of degrees of freedom is at least this far from 0.
pub(crate) fn student_tail(t: f64, degrees: usize) -> f64 {
    let angle = (t.abs() / (degrees as f64).sqrt()).atan();
    let next =
        |&(order, term): &(f64, f64)| Some((order + 2.0, term * angle.cos().powi(2) * (order + 1.0) / (order + 2.0)));
    let series: f64 =
        std::iter::successors(Some((1.0, angle.cos())), next).take(degrees / 2).map(|(_, term)| term).sum();
    (1.0 - std::f64::consts::FRAC_2_PI * (angle + angle.sin() * series)).max(0.0)
}

/// Which tests count as discoveries, so that on average at most this share of those is false (Benjamini and Hochberg).
pub(crate) fn discoveries(chances: &[f64], false_share: f64) -> Vec<bool> {
    let mut sorted = chances.to_vec();
    sorted.sort_by(f64::total_cmp);
    let passes = |&(place, chance): &(usize, f64)| chance <= false_share * (place + 1) as f64 / chances.len() as f64;
    let limit = sorted.into_iter().enumerate().rfind(passes).map(|(_, chance)| chance);
    chances.iter().map(|&chance| limit.is_some_and(|limit| chance <= limit)).collect()
}

/// Spearman's rank correlation over the pairs without NaN. Equal values share their mean rank.
pub(crate) fn rank_correlation(pairs: impl IntoIterator<Item = [f64; 2]>) -> Correlation {
    let pairs: Vec<[f64; 2]> = pairs.into_iter().filter(|pair| !pair[0].is_nan() && !pair[1].is_nan()).collect();
    let sorted = [0, 1].map(|k| {
        let mut values: Vec<f64> = pairs.iter().map(|pair| pair[k]).collect();
        values.sort_by(f64::total_cmp);
        values
    });
    let rank = |k: usize, value: f64| {
        (sorted[k].partition_point(|&other| other < value) + sorted[k].partition_point(|&other| other <= value)) as f64
    };
    let mut correlation = Correlation::default();
    pairs.iter().for_each(|pair| correlation.add(rank(0, pair[0]), rank(1, pair[1])));
    correlation
}

/// Pearson's correlation of pairs that arrive one by one.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Correlation {
    count: f64,
    /// The first pair. Sums are taken from it, so that they do not cancel.
    origin: [f64; 2],
    sums: [f64; 2],
    squares: [f64; 2],
    products: f64,
}

impl Correlation {
    #[inline]
    pub fn add(&mut self, x: f64, y: f64) {
        if self.count == 0.0 {
            self.origin = [x, y];
        }
        let [x, y] = [x - self.origin[0], y - self.origin[1]];
        self.count += 1.0;
        self.sums = [self.sums[0] + x, self.sums[1] + y];
        self.squares = [self.squares[0] + x * x, self.squares[1] + y * y];
        self.products += x * y;
    }

    /// Absent if either side does not vary.
    pub fn coefficient(&self) -> Option<f64> {
        let spread = |k: usize| self.squares[k] - self.sums[k].powi(2) / self.count;
        Some((self.products - self.sums[0] * self.sums[1] / self.count) / (spread(0) * spread(1)).sqrt())
            .filter(|coefficient| coefficient.is_finite())
    }

    pub fn standard_error(&self) -> Option<f64> {
        self.coefficient()
            .filter(|_| self.count > 2.0)
            .map(|coefficient| ((1.0 - coefficient.powi(2)).max(0.0) / (self.count - 2.0)).sqrt())
    }
}

/// The median distance between neighbouring peaks of a series. It takes two peaks.
pub(crate) fn peak_spacing(values: &[f64]) -> Option<f64> {
    let is_peak = |&index: &usize| values[index] > values[index - 1] && values[index] >= values[index + 1];
    let peaks: Vec<usize> = (1..values.len().saturating_sub(1)).filter(is_peak).collect();
    quantile(peaks.windows(2).map(|pair| (pair[1] - pair[0]) as f64), 0.5)
}

/// The share of the variance of y that a least-squares fit on three predictors explains.
pub(crate) fn explained_share(rows: &[([f64; 3], f64)]) -> Option<f64> {
    let column = |k: usize| -> Vec<f64> {
        let value = |(predictors, y): &([f64; 3], f64)| predictors.get(k).copied().unwrap_or(*y);
        let centre = rows.iter().map(value).sum::<f64>() / rows.len() as f64;
        rows.iter().map(|row| value(row) - centre).collect()
    };
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    // Gram and Schmidt's process takes each predictor out of those after it, and out of y.
    let mut columns: Vec<Vec<f64>> = (0..4).map(column).collect();
    let sizes: Vec<f64> = columns.iter().map(|column| dot(column, column)).collect();
    for k in 0..3 {
        let own = columns[k].clone();
        for later in columns[k + 1..].iter_mut().filter(|_| dot(&own, &own) > 1e-12 * sizes[k]) {
            let share = dot(later, &own) / dot(&own, &own);
            later.iter_mut().zip(&own).for_each(|(value, own)| *value -= share * own);
        }
    }
    Some(1.0 - dot(&columns[3], &columns[3]) / sizes[3]).filter(|share| share.is_finite())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn merged_samples_have_the_mean_and_error_of_the_whole() {
        let mut sample: Moments = [1.0, 2.0].into_iter().collect();
        sample.merge(&[3.0, 6.0].into_iter().collect());
        assert_eq!((sample.mean(), sample.standard_error()), (Some(3.0), Some((14.0f64 / 12.0).sqrt())));
    }

    #[test]
    fn tails_of_t_are_those_of_the_tables_and_discoveries_go_by_the_last_that_passes() {
        for (t, degrees, tail) in [(1.0, 1, 0.5), (2.131_45, 15, 0.05), (4.072_77, 15, 0.001), (0.0, 15, 1.0)] {
            assert!((student_tail(t, degrees) - tail).abs() < 1e-6, "{t}");
        }
        assert_eq!(discoveries(&[0.03, 0.5, 0.02, 0.035], 0.05), [true, false, true, true]);
        assert_eq!(discoveries(&[0.03, 0.5], 0.05), [false, false]);
    }

    #[test]
    fn ranks_share_ties_and_ignore_scale() {
        let correlation = rank_correlation([[1.0, 5.0], [10.0, 5.0], [1e3, 6.0], [f64::NAN, 0.0]]);
        assert!((correlation.coefficient().unwrap() - 0.75f64.sqrt()).abs() < 1e-15);
        assert_eq!(quantile([4.0, 1.0, f64::NAN, 2.0, 3.0], 0.5), Some(2.5));
    }

    #[test]
    fn a_correlation_is_the_one_worked_by_hand() {
        let mut correlation = Correlation::default();
        [(1.0, 1.0), (2.0, 3.0), (3.0, 2.0)].into_iter().for_each(|(x, y)| correlation.add(x, y));
        assert!((correlation.coefficient().unwrap() - 0.5).abs() < 1e-15);
    }

    #[test]
    fn peaks_and_fits_are_as_worked_out_on_paper() {
        assert_eq!(peak_spacing(&[0.0, 2.0, 1.0, 0.0, 3.0, 1.0, 1.0, 2.0, 0.0]), Some(3.0));
        assert_eq!(peak_spacing(&[0.0, 1.0, 0.0]), None);
        // y = x + noise of the same variance, which no predictor knows of.
        let rows = [[-1.0, -1.0], [-1.0, 1.0], [1.0, -1.0], [1.0, 1.0]]
            .map(|[x, noise]: [f64; 2]| ([x, 2.0 * x, 7.0], x + noise));
        assert!((explained_share(&rows).unwrap() - 0.5).abs() < 1e-12);
    }
}
