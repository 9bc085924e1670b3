//! A grid seen as a stack of planes along its two longest axes.

use crate::numerics::Grid;
use crate::sorting::Arrange;

/// The side of the blocks in each of which the lattice has one point.
const BLOCK: usize = 9;
/// A shorter axis gets smaller blocks, so that it has this many.
const FEWEST_BLOCKS: usize = 11;
/// The steps by which the lattice's place in a block moves on, from block to block and from plane to plane. They are
/// irrational, so that a thin strip cannot stay between the points for long.
const STAGGER: [[f64; 2]; 2] = [[0.618_034, 0.754_878], [0.414_214, 0.569_840]];

/// In a stack of at least twice this many planes, so many neighbours share one lattice. Regions change little from plane
/// to plane, and one that is found is looked for in the next.
const SHARING: usize = 4;

/// The positions along the two axes.
pub(super) type Place = [usize; 2];

pub(super) struct Planes<'a> {
    grid: &'a Grid,
    axes: [usize; 2],
    pub counts: [usize; 2],
    strides: [usize; 2],
    pub block: [usize; 2],
    /// The first point of each plane, rising.
    pub origins: Vec<usize>,
    /// The number of neighbouring planes that together have a point in each block.
    pub sharing: usize,
}

impl<'a> Planes<'a> {
    pub fn of(grid: &'a Grid) -> Self {
        let mut longest: Vec<usize> = (0..grid.axes().len()).collect();
        longest.arrange_by_key(|&axis| std::cmp::Reverse(grid.axes()[axis].count()));
        let axes = [longest[0], longest.get(1).copied().unwrap_or(longest[0])];
        let counts = [0, 1].map(|k| if k < longest.len() { grid.axes()[axes[k]].count() } else { 1 });
        let mut origins = vec![0];
        for axis in (0..grid.axes().len()).filter(|axis| !axes.contains(axis)) {
            let along =
                |origin: usize| (0..grid.axes()[axis].count()).map(move |step| origin + step * grid.stride(axis));
            origins = origins.into_iter().flat_map(along).collect();
        }
        let block = counts.map(|count| (count / FEWEST_BLOCKS).clamp(1, BLOCK));
        // Planes follow each other along the last of the other axes that is swept.
        let depth = (0..grid.axes().len()).rfind(|axis| !axes.contains(axis) && grid.axes()[*axis].is_swept());
        let is_deep = depth.is_some_and(|axis| grid.axes()[axis].count() >= 2 * SHARING);
        let sharing = if is_deep && counts.iter().all(|&count| count >= FEWEST_BLOCKS * BLOCK) { SHARING } else { 1 };
        Self { grid, axes, counts, strides: axes.map(|axis| grid.stride(axis)), block, origins, sharing }
    }

    pub fn point(&self, origin: usize, [x, y]: Place) -> usize {
        origin + x * self.strides[0] + y * self.strides[1]
    }

    /// The origin of the point's plane, and its place there.
    pub fn locate(&self, point: usize) -> (usize, Place) {
        let place = [0, 1].map(|k| point / self.strides[k] % self.counts[k]);
        (point - self.point(0, place), place)
    }

    /// Row by row.
    pub fn places(&self) -> impl Iterator<Item = Place> + use<> {
        let [columns, rows] = self.counts;
        (0..rows).flat_map(move |y| (0..columns).map(move |x| [x, y]))
    }

    /// The number of a place among [`Planes::places`].
    pub fn number(&self, [x, y]: Place) -> usize {
        y * self.counts[0] + x
    }

    /// The places one step away along an axis.
    pub fn beside(&self, [x, y]: Place) -> impl Iterator<Item = Place> + use<> {
        let [columns, rows] = self.counts;
        let all = [[x.wrapping_sub(1), y], [x + 1, y], [x, y.wrapping_sub(1)], [x, y + 1]];
        all.into_iter().filter(move |&[x, y]| x < columns && y < rows)
    }

    /// The corners of each cell that has this point for a corner. At an edge, corners coincide.
    pub fn cells_at(&self, point: usize) -> [[usize; 4]; 4] {
        let (origin, place @ [x, y]) = self.locate(point);
        let [across, up] = [0, 1].map(|k| [place[k].saturating_sub(1), (place[k] + 1).min(self.counts[k] - 1)]);
        [[0, 0], [0, 1], [1, 0], [1, 1]].map(|[side, level]| {
            [[x, y], [across[side], y], [x, up[level]], [across[side], up[level]]]
                .map(|corner| self.point(origin, corner))
        })
    }

    /// The points up to so many steps away along either axis, and the point itself.
    pub fn lines_through(&self, point: usize, reach: [usize; 2]) -> Vec<usize> {
        let (origin, place @ [x, y]) = self.locate(point);
        let [across, up] =
            [0, 1].map(|k| place[k].saturating_sub(reach[k])..(place[k] + reach[k] + 1).min(self.counts[k]));
        across.map(|x| [x, y]).chain(up.map(|y| [x, y])).map(|place| self.point(origin, place)).collect()
    }

    /// The origins of the planes one step away along another axis.
    pub fn next_to(&self, origin: usize) -> Vec<usize> {
        let mut others: Vec<usize> = Vec::new();
        for axis in (0..self.grid.axes().len()).filter(|axis| !self.axes.contains(axis)) {
            let position = self.grid.position(origin, axis);
            others.extend((position > 0).then(|| origin - self.grid.stride(axis)));
            others.extend((position + 1 < self.grid.axes()[axis].count()).then(|| origin + self.grid.stride(axis)));
        }
        others
    }

    pub fn block_counts(&self) -> [usize; 2] {
        [0, 1].map(|k| self.counts[k].div_ceil(self.block[k]))
    }

    /// The points that are tested first: one in each block, and as densely along the edges, where regions often end
    /// in a sliver. The planes take turns, so that the first points are a fair sample of the work.
    pub fn lattice(&self) -> Vec<usize> {
        let [columns, rows] = self.block_counts();
        let last = self.counts.map(|count| count - 1);
        let mut points: Vec<usize> = Vec::new();
        for block in (0..rows).flat_map(|row| (0..columns).map(move |column| [column, row])) {
            let has_turn = |&(plane, _): &(usize, &usize)| {
                (plane + block[0] + block[1] + block[1] / 2).is_multiple_of(self.sharing)
            };
            for (plane, &origin) in self.origins.iter().enumerate().filter(has_turn) {
                let [x, y] = [0, 1].map(|k| {
                    let first = block[k] * self.block[k];
                    let share = (block[1 - k] as f64 * STAGGER[k][0] + plane as f64 * STAGGER[k][1]).fract();
                    first + (share * self.block[k].min(self.counts[k] - first) as f64) as usize
                });
                let choices = |own: usize, block: usize, blocks: usize, last: usize| {
                    [Some(own), (block == 0).then_some(0), (block + 1 == blocks).then_some(last)].into_iter().flatten()
                };
                for x in choices(x, block[0], columns, last[0]) {
                    points.extend(choices(y, block[1], rows, last[1]).map(|y| self.point(origin, [x, y])));
                }
            }
        }
        points
    }
}
