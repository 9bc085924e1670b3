//! The introductory models of Awender (2023), chapter 1. The coordinate is the logit of `x / k`.

use super::explicit::Explicit;
use crate::dynamics::fixed_point::FixedPoint;
use crate::error::Result;
use crate::numerics::{Matrix, RELATIVE_TOLERANCE, Spectrum};

fn fixed_point(state: Vec<f64>, rows: &[f64], fastest: f64) -> Result<FixedPoint> {
    let jacobian = Matrix::from_row_slice(state.len(), state.len(), rows);
    Ok(FixedPoint { spectrum: Spectrum::of(&jacobian, RELATIVE_TOLERANCE * fastest)?, state, generalized: None })
}

/// Biomass, and `1 - x / k`.
fn logistic(capacity: f64, coordinate: f64) -> (f64, f64) {
    (capacity / (1.0 + (-coordinate).exp()), 1.0 / (1.0 + coordinate.exp()))
}

/// `x' = r x (1 - x/k) - x^2 / (1 + x^2)`.
#[derive(Debug, Clone)]
pub(super) struct Outbreak {
    growth: f64,
    capacity: f64,
}

impl Default for Outbreak {
    fn default() -> Self {
        Self { growth: 0.45, capacity: 10.0 }
    }
}

impl Explicit for Outbreak {
    fn boxed(&self) -> Box<dyn Explicit> {
        Box::new(self.clone())
    }

    fn variables(&self) -> &'static [&'static str] {
        &["x"]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("r", self.growth), ("k", self.capacity)]
    }

    fn assign(&mut self, key: &str, value: f64) {
        *if key == "r" { &mut self.growth } else { &mut self.capacity } = value;
    }

    fn usual_range(&self) -> (&'static str, [f64; 2]) {
        ("r", [0.2, 0.8])
    }

    fn coordinate_range(&self) -> (f64, f64) {
        (-30.0, 30.0)
    }

    fn residual(&self, coordinate: f64) -> f64 {
        let (x, room) = logistic(self.capacity, coordinate);
        self.growth * room - x / (1.0 + x * x)
    }

    fn state(&self, coordinate: f64) -> Vec<f64> {
        vec![logistic(self.capacity, coordinate).0]
    }

    fn fixed_point(&self, coordinate: f64) -> Result<FixedPoint> {
        let (x, _) = logistic(self.capacity, coordinate);
        fixed_point(
            vec![x],
            &[self.growth * (1.0 - 2.0 * x / self.capacity) - 2.0 * x / (1.0 + x * x).powi(2)],
            self.growth,
        )
    }

    fn growth(&self, state: &[f64], out: &mut [f64]) {
        out[0] = self.growth * (1.0 - state[0] / self.capacity) - state[0] / (1.0 + state[0] * state[0]);
    }
}

/// `x' = r x (1 - x/k) - x y / (h + x)` and `y' = eta (x y / (h + x) - y^2)`.
#[derive(Debug, Clone)]
pub(super) struct PredatorPrey {
    growth: f64,
    capacity: f64,
    half_saturation: f64,
    predator_speed: f64,
}

impl Default for PredatorPrey {
    fn default() -> Self {
        Self { growth: 1.0, capacity: 1.0, half_saturation: 0.25, predator_speed: 0.333 }
    }
}

impl Explicit for PredatorPrey {
    fn boxed(&self) -> Box<dyn Explicit> {
        Box::new(self.clone())
    }

    fn variables(&self) -> &'static [&'static str] {
        &["x", "y"]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        vec![("r", self.growth), ("k", self.capacity), ("h", self.half_saturation), ("eta", self.predator_speed)]
    }

    fn assign(&mut self, key: &str, value: f64) {
        *match key {
            "r" => &mut self.growth,
            "k" => &mut self.capacity,
            "h" => &mut self.half_saturation,
            _ => &mut self.predator_speed,
        } = value;
    }

    fn usual_range(&self) -> (&'static str, [f64; 2]) {
        ("h", [0.1, 0.5])
    }

    fn coordinate_range(&self) -> (f64, f64) {
        (-30.0, 30.0)
    }

    fn residual(&self, coordinate: f64) -> f64 {
        let (x, room) = logistic(self.capacity, coordinate);
        self.growth * room - x / (self.half_saturation + x).powi(2)
    }

    fn state(&self, coordinate: f64) -> Vec<f64> {
        let (x, _) = logistic(self.capacity, coordinate);
        vec![x, x / (self.half_saturation + x)]
    }

    fn fixed_point(&self, coordinate: f64) -> Result<FixedPoint> {
        let state = self.state(coordinate);
        let (x, y) = (state[0], state[1]);
        let slope = y * self.half_saturation / (self.half_saturation + x).powi(2);
        let rows = [
            self.growth * (1.0 - 2.0 * x / self.capacity) - slope,
            -y,
            self.predator_speed * slope,
            -self.predator_speed * y,
        ];
        fixed_point(state, &rows, self.growth.max(self.predator_speed))
    }

    fn growth(&self, state: &[f64], out: &mut [f64]) {
        let (x, y) = (state[0], state[1]);
        out[0] = self.growth * (1.0 - x / self.capacity) - y / (self.half_saturation + x);
        out[1] = self.predator_speed * (x / (self.half_saturation + x) - y);
    }
}

/// `x1' = r1 x1 (k1 - x1 - a1 x2) / k1`, and likewise `x2`.
#[derive(Debug, Clone)]
pub(super) struct Competition {
    growth: [f64; 2],
    capacity: [f64; 2],
    /// How much each feels one of the other, against one of its own.
    rivalry: [f64; 2],
}

impl Default for Competition {
    fn default() -> Self {
        Self { growth: [1.0; 2], capacity: [1.0; 2], rivalry: [0.5; 2] }
    }
}

impl Explicit for Competition {
    fn boxed(&self) -> Box<dyn Explicit> {
        Box::new(self.clone())
    }

    fn variables(&self) -> &'static [&'static str] {
        &["x1", "x2"]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let values = [self.growth, self.capacity, self.rivalry].concat();
        ["r1", "r2", "k1", "k2", "a1", "a2"].into_iter().zip(values).collect()
    }

    fn assign(&mut self, key: &str, value: f64) {
        let pair = match &key[..1] {
            "r" => &mut self.growth,
            "k" => &mut self.capacity,
            _ => &mut self.rivalry,
        };
        pair[usize::from(key.ends_with('2'))] = value;
    }

    fn usual_range(&self) -> (&'static str, [f64; 2]) {
        ("a1", [0.1, 1.9])
    }

    fn coordinate_range(&self) -> (f64, f64) {
        (-30.0, 30.0)
    }

    fn residual(&self, coordinate: f64) -> f64 {
        let (x1, _) = logistic(self.capacity[0], coordinate);
        // In this form it is exactly constant where the nullclines are parallel.
        let [a1, a2] = self.rivalry;
        (self.capacity[0] - a1 * self.capacity[1] - (1.0 - a1 * a2) * x1) / self.capacity[0]
    }

    fn has_line_of_fixed_points(&self) -> bool {
        [-30.0, 30.0].into_iter().all(|end| self.residual(end).abs() < 1e-12)
    }

    fn state(&self, coordinate: f64) -> Vec<f64> {
        let (x1, _) = logistic(self.capacity[0], coordinate);
        vec![x1, self.capacity[1] - self.rivalry[1] * x1]
    }

    fn fixed_point(&self, coordinate: f64) -> Result<FixedPoint> {
        let state = self.state(coordinate);
        let [first, second] = [0, 1].map(|k| -self.growth[k] * state[k] / self.capacity[k]);
        let rows = [first, first * self.rivalry[0], second * self.rivalry[1], second];
        fixed_point(state, &rows, self.growth[0].max(self.growth[1]))
    }

    fn growth(&self, state: &[f64], out: &mut [f64]) {
        for k in 0..2 {
            out[k] = self.growth[k] * (1.0 - (state[k] + self.rivalry[k] * state[1 - k]) / self.capacity[k]);
        }
    }
}

/// Production `x (1 - x/3) x / (x + c)`, which is weak in a small population, and its exponent S (Fig. 1.8).
pub(crate) fn allee_production(biomass: f64, threshold: f64) -> [f64; 2] {
    const CAPACITY: f64 = 3.0;
    let production = biomass * (1.0 - biomass / CAPACITY) * biomass / (biomass + threshold);
    [production, 1.0 - biomass / (CAPACITY - biomass) + threshold / (biomass + threshold)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_exponent_of_allee_production_is_its_logarithmic_slope() {
        assert_eq!(allee_production(1.5, 0.5), [0.5625, 0.25]);
        for [biomass, threshold] in [[0.1, 0.0], [0.7, 2.0], [2.6, 0.3]] {
            let [below, above] =
                [-1e-6, 1e-6].map(|step: f64| allee_production(biomass * step.exp(), threshold)[0].ln());
            assert!(((above - below) / 2e-6 - allee_production(biomass, threshold)[1]).abs() < 1e-7);
        }
    }
}
