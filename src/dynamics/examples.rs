//! The introductory models of Awender (2023), chapter 1. The coordinate is the logit of `x / k`.

use super::explicit::{Explicit, FixedPoint};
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
