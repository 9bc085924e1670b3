//! What colours the regions of a slice.

use std::collections::HashMap;

use rayon::prelude::*;

use super::Surface;
use super::sampling::Sampled;
use crate::error::Result;
use crate::numerics::{Class, Spectrum, Verdicts};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Node {
    /// Where exactly it was sampled.
    pub at: [f64; 2],
    /// `None` if it has no spectrum.
    pub class: Option<Class>,
    /// Without a spectrum, it is interpolated, and serves only as a shade.
    pub largest_real_part: f64,
}

/// The class and the largest real part at the grid's nodes, and the class between nodes that differ.
#[derive(Debug, Clone)]
pub(crate) struct Field {
    pub counts: [usize; 2],
    /// Row by row.
    pub nodes: Vec<Node>,
    pub verdicts: Verdicts,
    /// Fine steps to a cell.
    pub fineness: usize,
    between: HashMap<[usize; 2], Class>,
}

impl Field {
    /// Without `all_borders`, only cells that the stability boundary runs through are sampled finely.
    pub(super) fn of(surface: &Surface, sampled: &Sampled, all_borders: bool) -> Result<Self> {
        let counts = surface.counts();
        let shades = sampled.real_parts();
        let node = |(number, spectrum): (usize, &Option<Spectrum>)| Node {
            at: surface.parameters_at(surface.numbered_node(number)),
            class: spectrum.as_ref().map(Spectrum::class),
            largest_real_part: shades[number],
        };
        let affordable = if surface.test.family().size() <= 40 { 3 } else { 1 };
        let fineness = (700 / counts[0].max(counts[1])).clamp(1, affordable);
        let nodes = sampled.spectra.iter().enumerate().map(node).collect();
        let mut field = Self { counts, nodes, verdicts: sampled.verdicts.clone(), fineness, between: HashMap::new() };
        let is_mixed = |&fine: &[usize; 2]| {
            let corners = field.corners(fine).map(|(index, _)| index);
            corners.iter().any(|&other| {
                field.verdicts.stable[other] != field.verdicts.stable[corners[0]]
                    || (all_borders && field.nodes[other].class != field.nodes[corners[0]].class)
            })
        };
        let [columns, rows] = field.fine_counts();
        let wanted: Vec<[usize; 2]> =
            (0..columns * rows).map(|index| [index % columns, index / columns]).filter(is_mixed).collect();
        let class_at = |fine: [usize; 2]| {
            let first = surface.node(fine.map(|index| index / fineness));
            Ok((
                fine,
                surface
                    .whole_spectrum([0, 1].map(|k| first[k] + (fine[k] % fineness) as f64 / fineness as f64))?
                    .class(),
            ))
        };
        field.between = wanted.into_par_iter().map(class_at).collect::<Result<_>>()?;
        Ok(field)
    }

    pub fn fine_counts(&self) -> [usize; 2] {
        self.counts.map(|count| (count - 1) * self.fineness + 1)
    }

    /// The nodes around a fine point, with their weights for interpolation.
    fn corners(&self, fine: [usize; 2]) -> [(usize, f64); 4] {
        let sides = fine.map(|index| {
            let share = (index % self.fineness) as f64 / self.fineness as f64;
            [(index / self.fineness, 1.0 - share), (index.div_ceil(self.fineness), share)]
        });
        [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|[x, y]| (sides[1][y].0 * self.counts[0] + sides[0][x].0, sides[0][x].1 * sides[1][y].1))
    }

    fn nearest_node(&self, fine: [usize; 2]) -> usize {
        let [column, row] = fine.map(|index| (index + self.fineness / 2) / self.fineness);
        row * self.counts[0] + column
    }

    pub fn class(&self, fine: [usize; 2]) -> Option<Class> {
        self.between.get(&fine).copied().or(self.nodes[self.nearest_node(fine)].class)
    }

    pub fn is_stable(&self, fine: [usize; 2]) -> bool {
        self.between.get(&fine).map_or(self.verdicts.stable[self.nearest_node(fine)], Class::is_stable)
    }

    /// Interpolated between the nodes.
    pub fn largest_real_part(&self, fine: [usize; 2]) -> f64 {
        self.corners(fine).iter().map(|&(index, weight)| weight * self.nodes[index].largest_real_part).sum()
    }
}
