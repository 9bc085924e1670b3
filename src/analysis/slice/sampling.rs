//! Which nodes of a slice get a spectrum.

use rayon::prelude::*;

use super::Surface;
use crate::error::Result;
use crate::numerics::{
    Axis, Grid, Points, Progress, Search, Spectrum, StabilityTest, Stage, Verdict, Verdicts, boundary,
};

/// The spectra that placing a curve usually takes, for each node along the sides of the plane.
const SPECTRA_FOR_A_SIDE_NODE: f64 = 3.0;
/// Enough for the shades between a boundary and the lattice to settle.
const SMOOTHINGS: usize = 200;

/// Row by row.
pub(super) struct Sampled {
    pub spectra: Vec<Option<Spectrum>>,
    pub verdicts: Verdicts,
    pub inference: Option<String>,
    /// Along each axis, the positions of the lattice, all of whose nodes have a spectrum.
    lattice: [Vec<usize>; 2],
}

/// The nodes as a grid, with the same numbers.
fn node_grid([across, up]: [Axis; 2]) -> Result<Grid> {
    Grid::new(vec![up, across])
}

/// Fewer spectra shade the regions of a larger web.
fn lattice(axis: Axis, species: usize) -> Vec<usize> {
    let last = axis.count() - 1;
    let steps = last.min(if species <= 200 { 25 } else { 12 });
    (0..=steps).map(|step| step * last / steps).collect()
}

/// Of the spectra that shade the regions, of the search, and of tracing the curves.
pub(super) fn costs(test: &StabilityTest, axes: [Axis; 2], search: Search) -> Result<[f64; 3]> {
    let grid = node_grid(axes)?;
    let spectrum = test.costs().spectrum;
    let sides = (axes[0].count() + axes[1].count()) as f64;
    let tracing = SPECTRA_FOR_A_SIDE_NODE * sides * spectrum;
    let shading = axes.iter().map(|&axis| lattice(axis, test.family().size()).len() as f64).product::<f64>();
    Ok(match search {
        Search::All => [grid.points() as f64 * spectrum, 0.0, tracing],
        Search::Boundary => [shading * spectrum, search.cost(test, &grid) + sides * spectrum, tracing],
    })
}

fn spectra_at(surface: &Surface, nodes: &[usize], progress: &dyn Progress) -> Result<Vec<Spectrum>> {
    let spectrum = |&node: &usize| surface.whole_spectrum(surface.numbered_node(node)).inspect(|_| progress.advance(1));
    nodes.par_iter().map(spectrum).collect()
}

fn is_stable(spectrum: &Spectrum) -> bool {
    spectrum.verdict() == Verdict::Stable
}

impl Sampled {
    pub fn everywhere(surface: &mut Surface, progress: &dyn Progress) -> Result<Self> {
        Self::on_lattice(surface, surface.counts().map(|count| (0..count).collect()), progress)
    }

    pub fn along_the_boundary(surface: &mut Surface, [shading, searching]: [&Stage; 2]) -> Result<Self> {
        let species = surface.test.family().size();
        let mut sampled = Self::on_lattice(surface, surface.axes.map(|axis| lattice(axis, species)), shading)?;
        let surface = &*surface;
        let grid = node_grid(surface.axes)?;
        let test = |nodes: &[usize], progress: &dyn Progress| {
            if surface.permanent_zeros == 0 {
                let values: Vec<f64> =
                    nodes.iter().flat_map(|&node| surface.point(surface.numbered_node(node))).collect();
                return surface
                    .test
                    .verdicts(Points::Listed { values: &values, dimension: surface.base.len() }, progress);
            }
            // No point is stable, and the boundary is that of the other eigenvalues.
            let spectra = spectra_at(surface, nodes, progress)?.into_iter();
            let stable = spectra.map(|spectrum| is_stable(&surface.reduced(spectrum))).collect();
            Ok(Verdicts { stable, ..Verdicts::all_unstable(0) })
        };
        let [following, flanking] = Stage::split(searching, [1.0, 1.0]);
        let hints = boundary::Hints { points: &sampled.nodes_with_spectra(), stable_cells: &[] };
        let mut found = boundary::follow(&grid, &test, hints, &following)?;
        let differs = |node: usize| sampled.beside(node).any(|other| found.stable[other] != found.stable[node]);
        let flanks: Vec<usize> =
            (0..grid.points()).filter(|&node| sampled.spectra[node].is_none() && differs(node)).collect();
        flanking.begin(flanks.len() as u64);
        sampled.add_spectra(surface, &flanks, &flanking)?;
        flanking.finish();
        found.stable.iter_mut().for_each(|stable| *stable &= surface.permanent_zeros == 0);
        Ok(Self { inference: found.inference(&grid), verdicts: found, ..sampled })
    }

    fn on_lattice(surface: &mut Surface, lattice: [Vec<usize>; 2], progress: &dyn Progress) -> Result<Self> {
        let [columns, rows] = surface.counts();
        let nodes: Vec<usize> =
            lattice[1].iter().flat_map(|y| lattice[0].iter().map(move |x| y * columns + x)).collect();
        let verdicts = Verdicts::all_unstable(columns * rows);
        let mut sampled = Self { spectra: vec![None; columns * rows], verdicts, inference: None, lattice };
        progress.begin(nodes.len() as u64);
        sampled.add_spectra(surface, &nodes, progress)?;
        surface.learn_from(&sampled.spectra);
        Ok(sampled)
    }

    fn add_spectra(&mut self, surface: &Surface, nodes: &[usize], progress: &dyn Progress) -> Result<()> {
        for (&node, spectrum) in nodes.iter().zip(spectra_at(surface, nodes, progress)?) {
            self.verdicts.stable[node] = is_stable(&spectrum);
            self.spectra[node] = Some(spectrum);
        }
        Ok(())
    }

    fn nodes_with_spectra(&self) -> Vec<usize> {
        (0..self.spectra.len()).filter(|&node| self.spectra[node].is_some()).collect()
    }

    fn columns(&self) -> usize {
        self.lattice[0].last().map_or(0, |last| last + 1)
    }

    fn beside(&self, node: usize) -> impl Iterator<Item = usize> + use<> {
        let columns = self.columns();
        let left = (!node.is_multiple_of(columns)).then(|| node - 1);
        let right = Some(node + 1).filter(|right| !right.is_multiple_of(columns));
        let above = Some(node + columns).filter(|&above| above < self.spectra.len());
        [left, right, node.checked_sub(columns), above].into_iter().flatten()
    }

    /// The largest real part at every node. Without a spectrum it is interpolated on the lattice. In a cell of the
    /// lattice that a boundary runs through, it is instead the mean of its neighbours, and so keeps to its own side.
    pub fn real_parts(&self) -> Vec<f64> {
        let columns = self.columns();
        let known = |node: usize| self.spectra[node].as_ref().map(Spectrum::largest_real_part);
        let mut values: Vec<f64> = (0..self.spectra.len()).map(|node| known(node).unwrap_or(0.0)).collect();
        let mut is_loose: Vec<bool> = self.spectra.iter().map(Option::is_none).collect();
        for (up, across) in
            self.lattice[1].windows(2).flat_map(|up| self.lattice[0].windows(2).map(move |across| (up, across)))
        {
            let cell = (up[0]..=up[1]).flat_map(|y| (across[0]..=across[1]).map(move |x| [x, y]));
            let is_stable = |[x, y]: [usize; 2]| self.verdicts.stable[y * columns + x];
            let is_mixed = cell.clone().any(|place| is_stable(place) != is_stable([across[0], up[0]]));
            let between = |ends: &[usize], at: usize, value: &dyn Fn(usize) -> f64| {
                value(ends[0]) + (value(ends[1]) - value(ends[0])) * (at - ends[0]) as f64 / (ends[1] - ends[0]) as f64
            };
            for [x, y] in cell.filter(|&[x, y]| known(y * columns + x).is_none()) {
                values[y * columns + x] = between(up, y, &|y| between(across, x, &|x| values[y * columns + x]));
                is_loose[y * columns + x] &= is_mixed;
            }
        }
        let loose: Vec<usize> = (0..values.len()).filter(|&node| is_loose[node]).collect();
        for &node in std::iter::repeat_n(&loose, SMOOTHINGS).flatten() {
            values[node] = self.beside(node).map(|other| values[other]).sum::<f64>() / self.beside(node).count() as f64;
        }
        values
    }
}
