//! Who affects whom: how a lasting push on one species shifts the others (Aufderheide et al. 2013).
//!
//! ```text
//! impact = -J^-1 diag(alpha)      sensitivity_i = ln sum_j |J^-1|_ij      influence_j = ln sum_i |J^-1|_ij
//! ```
//!
//! Impacts grow without bound towards a zero eigenvalue, so over many points they are summed up by medians.

use rayon::prelude::*;

use super::Profile;
use super::press_response::impacts_at;
use super::shared_grid::evenly_spaced;
use crate::error::{Result, require};
use crate::model::Model;
use crate::numerics::{Family, Progress, check_wanted, least_share};
use crate::sorting::Arrange;
use crate::web::place_of;

/// The impacts of all points are held at once, and may be this many numbers.
const MAX_VALUES: usize = 30_000_000;
/// A larger matrix has more numbers than a result can usefully hold.
const MAX_SPECIES: usize = 1500;
/// An impact of at most this share of the largest in its column is rounding.
const NEGLIGIBLE: f64 = 1e-9;
/// The quantiles that bound an effect's range.
const RANGE: [f64; 2] = [0.05, 0.95];

/// What a push on one species does to another, over the stable points.
///
/// The numbers are the per cent by which the other's biomass changes when the pushed one gains an extra 1% of its
/// throughflow. An extra loss, such as fishing, has the opposite sign. They are linear estimates, good for small pushes.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Effect {
    /// The median.
    pub impact: f64,
    /// The 5% and 95% quantiles.
    pub range: [f64; 2],
    /// The share of points at which it is positive.
    pub share_positive: f64,
    /// The share of points at which it is negative.
    pub share_negative: f64,
}

impl Effect {
    /// A sign that holds at this share of the points counts as certain.
    pub const CERTAIN: f64 = 0.95;

    /// The larger of the two shares.
    pub fn sign_certainty(&self) -> f64 {
        self.share_positive.max(self.share_negative)
    }

    pub(crate) fn is_certain(&self) -> bool {
        self.sign_certainty() >= Self::CERTAIN
    }

    fn of(values: &mut [f64]) -> Self {
        let count = values.len() as f64;
        let share = |has_sign: fn(&&f64) -> bool| values.iter().filter(has_sign).count() as f64 / count;
        let [share_positive, share_negative] = [share(|value| **value > 0.0), share(|value| **value < 0.0)];
        let mut quantile = |share: f64| {
            let place = share * (count - 1.0);
            let (_, &mut lower, above) = values.select_nth_unstable_by(place as usize, f64::total_cmp);
            lower + place.fract() * above.iter().copied().reduce(f64::min).map_or(0.0, |upper| upper - lower)
        };
        Self { impact: quantile(0.5), range: RANGE.map(quantile), share_positive, share_negative }
    }
}

/// The effect of each species on each other, and what that makes of each, over the stable points of a profile.
#[derive(Debug, Clone, PartialEq)]
pub struct Impact {
    names: Vec<String>,
    stable: usize,
    used: usize,
    /// Column by column.
    effects: Vec<Effect>,
    sensitivity: Vec<f64>,
    influence: Vec<f64>,
}

/// The numbers of one point: the impacts column by column, the sensitivities, and the influences.
fn write_point(family: &Family, point: &[f64], values: &mut [f64]) -> Result<()> {
    let size = family.size();
    let impacts = impacts_at(family, point)?;
    let (cleaned, sums) = values.split_at_mut(size * size);
    for (pushed, column) in impacts.as_slice().chunks_exact(size).enumerate() {
        let largest = column.iter().fold(0.0f64, |largest, impact| largest.max(impact.abs()));
        for (affected, &impact) in column.iter().enumerate() {
            cleaned[pushed * size + affected] = if impact.abs() > NEGLIGIBLE * largest { impact } else { 0.0 };
            let response = impact.abs() / family.rates()[pushed];
            sums[affected] += response;
            sums[size + pushed] += response;
        }
    }
    sums.iter_mut().for_each(|sum| *sum = sum.ln());
    Ok(())
}

impl Impact {
    pub(crate) fn check_size(species: usize) -> Result<()> {
        require!(species <= MAX_SPECIES, "impacts are limited to {MAX_SPECIES} species, and this web has {species}");
        Ok(())
    }

    /// `profile` is that of the model, and must have a stable point. Where its stable points are too many to hold,
    /// evenly spaced ones are used. Runs on the current rayon pool.
    pub fn compute(model: &Model, profile: &Profile, progress: &dyn Progress) -> Result<Self> {
        Self::within(MAX_VALUES, model, profile, progress)
    }

    fn within(most_values: usize, model: &Model, profile: &Profile, progress: &dyn Progress) -> Result<Self> {
        Self::check_size(model.len())?;
        let stable: Vec<usize> = (0..profile.stable().len()).filter(|&point| profile.stable()[point]).collect();
        require!(!stable.is_empty(), "impacts need a stable point, and the profile has none");
        Self::at(&stable, most_values, model, profile, progress)
    }

    /// Over these points of the profile's grid, at which the model is stable. At most so many numbers are held.
    pub(super) fn at(
        stable: &[usize],
        most_values: usize,
        model: &Model,
        profile: &Profile,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let size = model.len();
        let family = model.family(profile.axes())?;
        let length = size * (size + 2);
        let used: Vec<usize> = evenly_spaced(stable.len(), most_values / length).map(|place| stable[place]).collect();
        let mut values = vec![0.0; used.len() * length];
        progress.begin(used.len() as u64);
        values.par_chunks_mut(length).zip(&used).with_min_len(least_share(used.len(), size)).try_for_each(
            |(values, &point)| {
                check_wanted(progress)?;
                write_point(&family, profile.point(point).as_slice(), values).map(|()| progress.advance(1))
            },
        )?;
        let over_points = |entry: usize| values[entry..].iter().step_by(length).copied();
        let effect = |entry: usize| Effect::of(&mut over_points(entry).collect::<Vec<f64>>());
        let means =
            |first: usize| (first..first + size).map(|entry| over_points(entry).sum::<f64>() / used.len() as f64);
        Ok(Self {
            names: model.names().to_vec(),
            stable: stable.len(),
            used: used.len(),
            effects: (0..size * size).into_par_iter().map(effect).collect(),
            sensitivity: means(size * size).collect(),
            influence: means(size * (size + 1)).collect(),
        })
    }

    /// The species, in the order of all lists here.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number of stable points in the profile.
    pub fn stable_count(&self) -> usize {
        self.stable
    }

    /// The number of those that the values rest on.
    pub fn used_count(&self) -> usize {
        self.used
    }

    /// What a push on the species in place `pushed` does to the one in place `affected`.
    pub fn effect(&self, affected: usize, pushed: usize) -> Effect {
        self.effects[pushed * self.names.len()..][..self.names.len()][affected]
    }

    /// How much each species is moved by pushes on all: the mean of a logarithm, which another unit of time shifts.
    pub fn sensitivity(&self) -> &[f64] {
        &self.sensitivity
    }

    /// How much a push on each species moves all, likewise.
    pub fn influence(&self) -> &[f64] {
        &self.influence
    }

    /// For each species, the sum of the sizes of its impacts on all. Unlike [`Impact::influence`], it does not favour
    /// slow species, and so says who matters most.
    pub fn total_impact(&self) -> Vec<f64> {
        self.sums(|pushed, affected| self.effect(affected, pushed))
    }

    /// For each species, the sum of the sizes of all impacts on it.
    pub fn total_response(&self) -> Vec<f64> {
        self.sums(|affected, pushed| self.effect(affected, pushed))
    }

    fn sums(&self, effect: impl Fn(usize, usize) -> Effect) -> Vec<f64> {
        let all = 0..self.names.len();
        all.clone().map(|own| all.clone().map(|other| effect(own, other).impact.abs()).sum()).collect()
    }

    /// The place of each species with what a push on the named one does to it, the largest effect first.
    pub fn effects_of(&self, pushed: &str) -> Result<Vec<(usize, Effect)>> {
        let pushed = place_of(pushed, self.names.iter().map(String::as_str))?;
        let mut effects: Vec<(usize, Effect)> =
            (0..self.names.len()).map(|other| (other, self.effect(other, pushed))).collect();
        effects.arrange_by(|(_, a), (_, b)| b.impact.abs().total_cmp(&a.impact.abs()));
        Ok(effects)
    }

    /// What limits the values, for the user to read.
    pub fn notes(&self) -> Vec<String> {
        let note = || {
            format!("to save memory, {} evenly spaced points of the {} stable ones are used", self.used, self.stable)
        };
        (self.used < self.stable).then(note).into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axes, Engine, ModelOptions, Web};

    #[test]
    fn quantiles_lie_between_the_values_and_a_zero_has_no_sign() {
        let effect = Effect::of(&mut [3.0, -1.0, 0.0, 1.0]);
        assert_eq!([effect.impact, effect.share_positive, effect.share_negative], [0.5, 0.5, 0.25]);
        assert!((effect.range[0] + 0.85).abs() + (effect.range[1] - 2.7).abs() < 1e-12);
    }

    #[test]
    fn a_sample_of_the_points_says_so_and_gives_nearly_the_same_medians() {
        let model = Model::new(&Web::chain(2).unwrap(), &ModelOptions::default()).unwrap();
        // Every point is stable, so that each hundredth would have the same M.
        let axes = Axes::new("0:0.4:100".parse().unwrap(), "1:2:100".parse().unwrap(), "1:2:10".parse().unwrap());
        let profile = Profile::compute(&model, &axes, Engine::Fast, &()).unwrap();
        let [all, some] = [MAX_VALUES, 8000].map(|most| Impact::within(most, &model, &profile, &()).unwrap());
        assert!(all.notes().is_empty() && some.notes()[0].contains("1000 evenly spaced points of the 100000"));
        assert!((some.effect(0, 0).impact - all.effect(0, 0).impact).abs() < 0.02);
    }
}
