//! Running summaries of an ensemble's webs.

use crate::statistics::{ByLevel, Moments};

/// P of one variant's webs, by several measures.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    pub name: String,
    pub by_size: ByLevel,
    pub by_connectance: ByLevel,
    /// By the ratio of intermediate to top species, where there are top species.
    pub by_ratio: ByLevel,
    pub by_proportion: ByLevel,
    /// 1 for each web with P = 0, and 0 for each other.
    pub never_stable: Moments,
}

impl Tally {
    pub fn add(&mut self, size: f64, connectance: f64, ratio: f64, proportion: f64) {
        self.by_size.add(size, proportion);
        self.by_connectance.add(connectance, proportion);
        self.by_ratio.add(ratio, proportion);
        self.by_proportion.add(proportion, proportion);
        self.never_stable.add(f64::from(proportion == 0.0));
    }

    /// The areas under mean P against size, connectance and ratio, as changes in percent of another variant's. The last
    /// two are averaged over 10 to 30 bins of the range that the two variants cover.
    pub fn area_changes(&self, base: &Self) -> [Option<f64>; 3] {
        let change = |own: f64, base: f64| Some(100.0 * (own / base - 1.0)).filter(|change| change.is_finite());
        let binned = |measure: fn(&Self) -> &ByLevel| {
            let range = ByLevel::range([measure(self), measure(base)]);
            let mean_area = |tally: &Self| (10..=30).map(|bins| area(measure(tally).binned(range, bins))).sum::<f64>();
            change(mean_area(self), mean_area(base))
        };
        [
            change(area(self.by_size.levels()), area(base.by_size.levels())),
            binned(|tally| &tally.by_connectance),
            binned(|tally| &tally.by_ratio),
        ]
    }
}

/// By the trapezoid rule, over the levels that have a mean.
fn area(curve: impl IntoIterator<Item = (f64, Moments)>) -> f64 {
    let points: Vec<(f64, f64)> =
        curve.into_iter().filter_map(|(level, sample)| Some((level, sample.mean()?))).collect();
    points.windows(2).map(|pair| (pair[1].0 - pair[0].0) * (pair[0].1 + pair[1].1) / 2.0).sum()
}
