//! The verdicts of a grid from tests along its boundaries.
//!
//! In each plane, a coarse lattice is tested first. Between tested points that differ, bisection finds a boundary,
//! which is then followed: a cell whose corners differ has all its corners tested. A region of one plane that the next
//! plane lacks is looked for there. In the end, any two neighbours that differ have both been tested, and every other
//! point takes the verdict of the region around it.
//!
//! A thin strip can run between the points of the lattice. So where other work, such as a volume, has met a stable
//! point inside a cell that seems unstable, its corners are tested too, and then the lines through them.
//!
//! The tests are made in rounds, so which are made does not depend on the threads.

mod planes;
mod sketch;
#[cfg(test)]
mod tests;

use std::collections::HashSet;

use planes::Planes;
use sketch::Sketch;

use super::progress::Stage;
use super::{Grid, Progress, Verdicts};
use crate::error::Result;

/// The places at which a region is looked for in the next plane.
const PROBES: usize = 16;
/// The tests that following the boundaries usually takes, for each block along the sides of a plane.
const TESTS_FOR_A_SIDE_BLOCK: usize = 6;

/// Tests the points of a grid with these numbers.
pub(crate) type Test<'a> = &'a dyn Fn(&[usize], &dyn Progress) -> Result<Verdicts>;

/// Two tested points of one plane that differ, and the point to test next between them.
struct Bracket {
    ends: [usize; 2],
    middle: usize,
}

struct Search<'a> {
    planes: Planes<'a>,
    test: Test<'a>,
    known: Vec<Option<bool>>,
    verdicts: Verdicts,
}

/// The sides, in steps, of the blocks that each have a tested point, and the number of planes that they reach through.
pub(super) fn block(grid: &Grid) -> ([usize; 2], usize) {
    let planes = Planes::of(grid);
    (planes.block, planes.sharing)
}

pub(crate) fn expected_test_count(grid: &Grid) -> usize {
    expected_tests(&Planes::of(grid)).iter().sum::<usize>().min(grid.points())
}

/// On the lattice, and along the boundaries.
fn expected_tests(planes: &Planes) -> [usize; 2] {
    let [columns, rows] = planes.block_counts();
    [(columns + 2) * (rows + 2) / planes.sharing, TESTS_FOR_A_SIDE_BLOCK * (columns + rows)]
        .map(|tests| tests * planes.origins.len())
}

/// What other work has learnt of a grid.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// Points that join the lattice.
    pub points: &'a [usize],
    /// The lowest corners of cells that hold a stable point.
    pub stable_cells: &'a [usize],
}

/// Begins a stage of `progress`.
pub(crate) fn follow(grid: &Grid, test: Test, hints: Hints, progress: &dyn Progress) -> Result<Verdicts> {
    let planes = Planes::of(grid);
    let expected = expected_tests(&planes);
    let [on_lattice, on_boundaries] = Stage::split(progress, expected.map(|tests| tests as f64));
    let lattice = [&planes.lattice(), hints.points].concat();
    let mut search =
        Search { planes, test, known: vec![None; grid.points()], verdicts: Verdicts::all_unstable(grid.points()) };
    on_lattice.begin(lattice.len() as u64);
    let mut fresh = search.test_new(lattice, &on_lattice)?;
    on_lattice.finish();
    on_boundaries.begin(expected[1] as u64);
    let mut gaps: Vec<Bracket> = Vec::new();
    loop {
        search.close_in(fresh, gaps, &on_boundaries)?;
        gaps = search.infer();
        fresh = search.test_new(if gaps.is_empty() { search.lost_regions() } else { Vec::new() }, &on_boundaries)?;
        for reach in [[0, 0], search.planes.block] {
            if gaps.is_empty() && fresh.is_empty() {
                fresh = search.test_new(search.around_overlooked(grid, hints.stable_cells, reach), &on_boundaries)?;
            }
        }
        if gaps.is_empty() && fresh.is_empty() {
            break;
        }
    }
    on_boundaries.finish();
    Ok(Verdicts { inferred: Some(search.known.iter().map(Option::is_none).collect()), ..search.verdicts })
}

impl Search<'_> {
    /// Tests those of the points that are not known yet, and returns them.
    fn test_new(&mut self, mut points: Vec<usize>, progress: &dyn Progress) -> Result<Vec<usize>> {
        let mut seen: HashSet<usize> = HashSet::new();
        points.retain(|&point| self.known[point].is_none() && seen.insert(point));
        let found = (self.test)(&points, progress)?;
        points.iter().zip(found.stable).for_each(|(&point, stable)| self.known[point] = Some(stable));
        self.verdicts.methods += found.methods;
        Ok(points)
    }

    /// Bisects the brackets, and follows every boundary that a newly tested point lies on.
    fn close_in(&mut self, mut fresh: Vec<usize>, mut brackets: Vec<Bracket>, progress: &dyn Progress) -> Result<()> {
        while !fresh.is_empty() || !brackets.is_empty() {
            let is_mixed = |corners: &[usize; 4]| {
                [true, false].iter().all(|&stable| corners.iter().any(|&corner| self.known[corner] == Some(stable)))
            };
            let corners = fresh.iter().flat_map(|&point| self.planes.cells_at(point)).filter(is_mixed).flatten();
            let wanted = corners.chain(brackets.iter().map(|bracket| bracket.middle)).collect();
            fresh = self.test_new(wanted, progress)?;
            brackets = brackets.iter().filter_map(|bracket| self.halved(bracket)).collect();
        }
        Ok(())
    }

    /// `None` once the ends are corners of one cell.
    fn halved(&self, &Bracket { ends: [first, second], middle }: &Bracket) -> Option<Bracket> {
        let ends = [middle, if self.known[middle] == self.known[first] { second } else { first }];
        let [(origin, from), (_, to)] = ends.map(|end| self.planes.locate(end));
        let middle = self.planes.point(origin, [0, 1].map(|k| from[k].midpoint(to[k])));
        (0..2).any(|k| from[k].abs_diff(to[k]) > 1).then_some(Bracket { ends, middle })
    }

    /// Gives every point a verdict, and returns the gaps that leave some of them open.
    fn infer(&mut self) -> Vec<Bracket> {
        let mut gaps: Vec<Bracket> = Vec::new();
        for &origin in &self.planes.origins {
            let sketch = Sketch::of(&self.planes, origin, &self.known);
            for place in self.planes.places() {
                self.verdicts.stable[self.planes.point(origin, place)] = sketch.is_stable(place);
            }
            gaps.extend(sketch.gaps());
        }
        gaps
    }

    /// For each of the cells near which nothing seems stable, its corners and the lines of this reach through them.
    fn around_overlooked(&self, grid: &Grid, stable_cells: &[usize], reach: [usize; 2]) -> Vec<usize> {
        let is_overlooked = |points: &Vec<usize>| points.iter().all(|&point| !self.verdicts.stable[point]);
        let cells = stable_cells.iter().map(|&cell| grid.corners(cell)).filter(is_overlooked);
        let lines =
            |corners: Vec<usize>| corners.into_iter().flat_map(|one| self.planes.lines_through(one, reach)).collect();
        cells.map(lines).filter(is_overlooked).flatten().collect()
    }

    /// Points at which to look for the regions that seem to vanish from one plane to the next.
    fn lost_regions(&self) -> Vec<usize> {
        let mut probes: Vec<usize> = Vec::new();
        for &origin in &self.planes.origins {
            let sketch = Sketch::of(&self.planes, origin, &self.known);
            for region in sketch.regions() {
                for next in self.planes.next_to(origin) {
                    let there = region.iter().map(|&place| self.planes.point(next, place));
                    if there.clone().all(|point| self.verdicts.stable[point] != sketch.is_stable(region[0])) {
                        probes.extend(there.step_by(region.len().div_ceil(PROBES)));
                    }
                }
            }
        }
        probes
    }
}
