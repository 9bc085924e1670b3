//! Models whose fixed points are the roots of one equation in one coordinate.

use crate::dynamics::fixed_point::FixedPoint;
use crate::dynamics::portrait::Portrait;
use crate::dynamics::simulation::Series;
use crate::error::{Result, invalid};
use crate::numerics::{Axis, Progress, roots};
use crate::text::{quoted, rounded};

/// The number of places at which the equation is scanned for sign changes.
pub(super) const SCAN_POINTS: usize = 4000;

pub(crate) trait Explicit: Send + Sync {
    fn boxed(&self) -> Box<dyn Explicit>;

    fn variables(&self) -> &'static [&'static str];

    /// Every parameter, with its value.
    fn parameters(&self) -> Vec<(&'static str, f64)>;

    /// `key` is one of [`Explicit::parameters`].
    fn assign(&mut self, key: &str, value: f64);

    /// Fails on values for which the equations make no sense.
    fn check(&self) -> Result<()> {
        check_positive(self.parameters())
    }

    /// The parameter that a branch varies unless it is told another, and its range.
    fn usual_range(&self) -> (&'static str, [f64; 2]);

    fn coordinate_range(&self) -> (f64, f64);

    /// Whether every coordinate is a root, so that there is no single one to find.
    fn has_line_of_fixed_points(&self) -> bool {
        false
    }

    /// Zero at a fixed point.
    fn residual(&self, coordinate: f64) -> f64;

    /// The state that goes with a root. It may have negative entries.
    fn state(&self, coordinate: f64) -> Vec<f64>;

    /// For a root whose state is positive.
    fn fixed_point(&self, coordinate: f64) -> Result<FixedPoint>;

    /// Each variable's rate of change over its value.
    fn growth(&self, state: &[f64], out: &mut [f64]);
}

pub(crate) fn check_positive(values: impl IntoIterator<Item = (&'static str, f64)>) -> Result<()> {
    values.into_iter().try_for_each(|(key, value)| crate::web::check_positive(key, Some(value)))
}

impl dyn Explicit + '_ {
    pub fn value_of(&self, key: &str) -> Result<f64> {
        let parameters = self.parameters();
        parameters.iter().find(|&&(own, _)| own == key).map(|&(_, value)| value).ok_or_else(|| {
            let keys: Vec<String> = parameters.iter().map(|&(key, _)| quoted(key)).collect();
            invalid!("{} is no parameter of this model; it has {}", quoted(key), keys.join(", "))
        })
    }

    pub fn set(&mut self, key: &str, value: f64) -> Result<()> {
        self.value_of(key)?;
        self.assign(key, value);
        Ok(())
    }

    /// Whether its fixed points have a [`Generalized`] form.
    pub fn is_four_species(&self) -> bool {
        self.variables().len() == 4
    }

    /// Where the search for fixed points may fall short.
    pub fn notes(&self) -> Vec<String> {
        let is_nearly_linear = self.parameters().iter().any(|&(key, value)| key == "p" && value < 1.05);
        let note = "with p below 1.05, fixed points can lie too near to K to be found";
        let line = "the nullclines coincide, so every point on them is a neutral fixed point; those are not listed";
        [(is_nearly_linear, note), (self.has_line_of_fixed_points(), line)]
            .into_iter()
            .filter(|&(holds, _)| holds)
            .map(|(_, note)| note.to_owned())
            .collect()
    }

    /// Such as "K = 3, H = 1".
    pub fn settings(&self, but: &[&str]) -> String {
        let shown = self.parameters().into_iter().filter(|(key, _)| !but.contains(key));
        shown.map(|(key, value)| format!("{key} = {}", rounded(value))).collect::<Vec<_>>().join(", ")
    }

    /// The coordinates of all roots, rising, whatever the signs of their states.
    pub fn roots(&self) -> Result<Vec<f64>> {
        if self.has_line_of_fixed_points() {
            return Ok(Vec::new());
        }
        let axis = Axis::known_range(self.coordinate_range(), SCAN_POINTS);
        let values: Vec<f64> = axis.values().map(|coordinate| self.residual(coordinate)).collect();
        roots::all(|coordinate| self.residual(coordinate), axis, &values)
    }

    pub fn is_positive(&self, coordinate: f64) -> bool {
        self.state(coordinate).iter().all(|&value| value > 0.0 && value.is_finite())
    }

    /// [`Explicit::growth`] from the logarithms of the variables.
    pub fn growth_of_logs(&self, logs: &[f64], out: &mut [f64]) {
        self.growth(&logs.iter().map(|log| log.exp()).collect::<Vec<_>>(), out);
    }

    /// For a model with two variables. `inner` are its positive fixed points.
    pub fn portrait(&self, inner: &[FixedPoint], progress: &dyn Progress) -> Result<Portrait> {
        Portrait::compute(&|logs, out| self.growth_of_logs(logs, out), inner, true, progress)
    }

    /// A time series from this start.
    pub fn series(&self, start: &[f64], times: Axis) -> Result<Series> {
        Series::compute(&|logs, out| self.growth_of_logs(logs, out), start, times, &())
    }

    /// Every positive fixed point, by rising coordinate.
    pub fn fixed_points(&self) -> Result<Vec<FixedPoint>> {
        self.check()?;
        self.roots()?.into_iter().filter(|&root| self.is_positive(root)).map(|root| self.fixed_point(root)).collect()
    }
}
