//! Polynomial interpolation at Chebyshev nodes, with one node to spare for measuring the error.

use crate::numerics::Axis;

/// Nodes over an axis's range for polynomials of a known degree.
pub(super) struct Nodes {
    pub values: Vec<f64>,
    /// The barycentric weights. With a node to spare, they sum any polynomial of the degree to zero.
    pub null_weights: Vec<f64>,
}

impl Nodes {
    pub fn count_for(degree: usize) -> usize {
        degree + 2
    }

    pub fn new(axis: &Axis, degree: usize) -> Self {
        let last = Self::count_for(degree) - 1;
        let share = |node: usize| 0.5 - 0.5 * (std::f64::consts::PI * node as f64 / last as f64).cos();
        let values: Vec<f64> = (0..=last).map(|node| axis.at_share(share(node))).collect();
        // From the nodes as rounded, which on a narrow range are not quite Chebyshev's.
        let quarter = (axis.high() - axis.low()) / 4.0;
        let weight = |node: usize| -> f64 {
            let others = (0..=last).filter(|&other| other != node);
            others.map(|other| quarter / (values[node] - values[other])).product::<f64>() * 2.0 * last as f64
        };
        Self { null_weights: (0..=last).map(weight).collect(), values }
    }

    /// Writes the weights that give a polynomial's value at `position` from its values at the nodes.
    pub fn weights_at(&self, position: f64, weights: &mut [f64]) {
        if let Some(node) = self.values.iter().position(|&value| value == position) {
            weights.fill(0.0);
            weights[node] = 1.0;
            return;
        }
        for ((weight, null_weight), value) in weights.iter_mut().zip(&self.null_weights).zip(&self.values) {
            *weight = null_weight / (position - value);
        }
        let scale = weights.iter().sum::<f64>().recip();
        weights.iter_mut().for_each(|weight| *weight *= scale);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cubic_is_reproduced_and_leaves_no_residual() {
        let cubic = |x: f64| x * x * x - 2.0 * x + 0.5;
        let nodes = Nodes::new(&"-1:2:9".parse().unwrap(), 3);
        let sum = |weights: &[f64]| weights.iter().zip(&nodes.values).map(|(w, &x)| w * cubic(x)).sum::<f64>();
        let mut weights = [0.0; 5];
        nodes.weights_at(0.3, &mut weights);
        assert!((sum(&weights) - cubic(0.3)).abs() < 1e-14);
        assert!(sum(&nodes.null_weights).abs() < 1e-14);
        assert!((nodes.null_weights[1].abs() - 1.0).abs() < 1e-14);
    }
}
