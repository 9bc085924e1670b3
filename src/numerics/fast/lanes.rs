//! The two polynomial methods, on as many points or lines as a vector has lanes.

use fearless_simd::prelude::*;

use super::characteristic::Characteristic;
use super::digits::Number;
use super::nodes::Nodes;
use super::routh::{LaneVerdicts, Routh};
use super::signs;
use crate::numerics::{Family, Points};

/// The null weights of one polynomial that is computed twice.
pub(super) const TWO_COPIES: [f64; 2] = [1.0, -1.0];

/// A scale of its own makes each node round differently, even where the nodes' matrices share entries.
fn scale_of(node: usize) -> f64 {
    1.0 + 0.1 * (node as f64 * std::f64::consts::SQRT_2).fract()
}

/// Working memory of one thread.
pub(super) struct Lanes<'a, S: Simd, N> {
    simd: S,
    family: &'a Family,
    points: Points<'a>,
    characteristic: Characteristic<S, N>,
    pub routh: Routh<S, N>,
    /// One vector for each variable.
    coordinates: Vec<S::f64s>,
    /// The polynomials at the nodes, end to end.
    pub polynomials: Vec<N>,
    /// A copy of the loaded matrix.
    spare: Vec<S::f64s>,
}

impl<'a, S: Simd, N: Number<S>> Lanes<'a, S, N> {
    pub const WIDTH: usize = S::f64s::LEN;

    pub fn new(simd: S, family: &'a Family, points: Points<'a>) -> Self {
        let size = family.size();
        let coordinates = vec![S::f64s::splat(simd, 0.0); points.dimension()];
        let characteristic = Characteristic::new(simd, size);
        let routh = Routh::new(simd, size, family.rates().iter().copied().fold(0.0, f64::max));
        Self { simd, family, points, characteristic, routh, coordinates, polynomials: Vec::new(), spare: Vec::new() }
    }

    /// Computes the points' own polynomials. Each is computed twice, and the difference measures the error.
    pub fn enter_points(&mut self, points: &[usize]) {
        self.move_to(points);
        self.load(1.0);
        self.spare.clone_from(&self.characteristic.matrix);
        self.compute(0, 1.0);
        std::mem::swap(&mut self.spare, &mut self.characteristic.matrix);
        let (matrix, scale) = (&mut self.characteristic.matrix, scale_of(1));
        self.simd.vectorize(
            #[inline(always)]
            || {
                for entry in matrix {
                    *entry *= scale;
                }
            },
        );
        self.compute(1, scale);
        self.routh.measure_errors(&self.polynomials, &TWO_COPIES);
    }

    /// Verdicts from the signs of determinants alone: a lane is unstable, or else in doubt.
    pub fn test_signs(&mut self, points: &[usize]) -> LaneVerdicts {
        self.move_to(points);
        self.load(1.0);
        let matrix = &self.characteristic.matrix;
        self.spare.resize(matrix.len(), S::f64s::splat(self.simd, 0.0));
        let mut doubtful = (1 << Self::WIDTH) - 1;
        for shift in signs::SHIFTS {
            if doubtful != 0 {
                doubtful &= !self.simd.vectorize(
                    #[inline(always)]
                    || signs::negative_at(self.simd, matrix, self.family.size(), shift, &mut self.spare),
                );
            }
        }
        LaneVerdicts { stable: 0, doubtful }
    }

    /// The norms of the matrices at the entered points, which no eigenvalue exceeds.
    pub fn norm_of_entered(&mut self) -> S::f64s {
        self.load(1.0);
        self.simd.vectorize(
            #[inline(always)]
            || {
                let mut square = S::f64s::splat(self.simd, 0.0);
                for &entry in &self.characteristic.matrix {
                    square = entry.mul_add(entry, square);
                }
                square.sqrt()
            },
        )
    }

    /// Computes the polynomials at the nodes of the lines that run through `points` along `axis`.
    pub fn enter_lines(&mut self, points: &[usize], axis: usize, nodes: &Nodes) {
        self.move_to(points);
        for (node, &value) in nodes.values.iter().enumerate() {
            self.coordinates[axis].as_mut_slice().fill(value);
            self.load(scale_of(node));
            self.compute(node, scale_of(node));
        }
        self.routh.measure_errors(&self.polynomials, &nodes.null_weights);
    }

    /// Tests what was entered: lines at the position with these interpolation weights, or points with the weight 1.
    pub fn test(&mut self, weights: &[f64]) -> LaneVerdicts {
        self.routh.test(&self.polynomials, weights)
    }

    /// Spare lanes repeat the points.
    fn move_to(&mut self, points: &[usize]) {
        for (axis, coordinate) in self.coordinates.iter_mut().enumerate() {
            for (lane, &point) in coordinate.as_mut_slice().iter_mut().zip(points.iter().cycle()) {
                *lane = self.points.coordinate(point, axis);
            }
        }
    }

    /// `scale` is that of the loaded matrix.
    fn compute(&mut self, node: usize, scale: f64) {
        let length = self.family.size() + 1;
        if self.polynomials.len() < (node + 1) * length {
            self.polynomials.resize((node + 1) * length, N::of(S::f64s::splat(self.simd, 0.0)));
        }
        self.characteristic.polynomial(scale, &mut self.polynomials[node * length..][..length]);
    }

    fn load(&mut self, scale: f64) {
        let size = self.family.size();
        let matrix = &mut self.characteristic.matrix[..];
        self.simd.vectorize(
            #[inline(always)]
            || {
                matrix.fill(S::f64s::splat(self.simd, 0.0));
                for term in &self.family.terms {
                    let mut weight = S::f64s::splat(self.simd, scale);
                    for variable in term.monomial.variables() {
                        weight *= self.coordinates[variable];
                    }
                    for entry in &term.entries {
                        let target = &mut matrix[entry.column as usize * size + entry.row as usize];
                        *target = weight.mul_add(entry.value, *target);
                    }
                }
            },
        );
    }
}
