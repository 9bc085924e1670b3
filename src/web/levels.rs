//! Trophic levels. Producers are at level 1.

use super::Graph;
use crate::numerics::{Matrix, modes};

impl Graph {
    /// One more than the lowest level among the prey. Absent without a path from a producer.
    pub fn shortest_levels(&self) -> Vec<Option<f64>> {
        self.steps_from_producers().into_iter().map(|steps| steps.map(|steps| steps as f64 + 1.0)).collect()
    }

    /// One more than the mean level of the prey. Absent for a species with no path from a producer, and for all that
    /// such a species feeds.
    pub fn prey_averaged_levels(&self) -> Vec<Option<f64>> {
        let tainted = self.distances(self.unreachable(), &[&self.predators]);
        let mut system = Matrix::identity(self.len(), self.len());
        for (predator, diet) in self.prey.iter().enumerate().filter(|&(predator, _)| tainted[predator].is_none()) {
            diet.iter().for_each(|&prey| system[(predator, prey)] = -1.0 / diet.len() as f64);
        }
        let levels = modes::solve(&system, &vec![1.0; self.len()]);
        (0..self.len()).map(|species| Some(levels.as_ref().filter(|_| tainted[species].is_none())?[species])).collect()
    }

    /// The mean of the other two levels (Williams and Martinez 2004).
    pub fn short_weighted_levels(&self) -> Vec<Option<f64>> {
        let both = self.shortest_levels().into_iter().zip(self.prey_averaged_levels());
        both.map(|(shortest, averaged)| Some((shortest? + averaged?) / 2.0)).collect()
    }
}
