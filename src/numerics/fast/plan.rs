//! Which methods a sweep uses and how it is cut into tasks. The plan ignores the processor and the number of threads,
//! so these do not change the result.

use std::ops::Range;

use super::nodes::Nodes;
use crate::numerics::{Axis, Family, Grid, Points};

/// Above this size nearly every polynomial is left in doubt.
const MAX_POLYNOMIAL_SIZE: usize = 128;
/// Interpolation of a higher degree loses too many digits.
const MAX_DEGREE: usize = 40;
/// The lanes of the widest vector.
const LINES_AT_ONCE: usize = 8;
/// Longer lines are cut, which bounds a task's memory.
const MAX_SEGMENT: usize = 2048;

/// Lines of the grid along one axis, with nodes for interpolating on them.
pub(super) struct Lines {
    pub axis: usize,
    pub values: Axis,
    stride: usize,
    pub nodes: Nodes,
}

pub(super) struct Plan {
    points: usize,
    pub lines: Option<Lines>,
    pub polynomials: bool,
    /// Lines, or without them points, in one task.
    batch: usize,
}

/// A share of the work: some positions on each of some lines. Without lines, each point is a line of one position.
pub(super) struct Task {
    /// The first point of each line.
    pub starts: Vec<usize>,
    pub positions: Range<usize>,
    pub stride: usize,
}

impl Task {
    /// The points, position by position.
    pub fn points(&self) -> impl Iterator<Item = usize> {
        self.positions
            .clone()
            .flat_map(move |position| self.starts.iter().map(move |start| start + position * self.stride))
    }
}

impl Lines {
    /// The axis that needs the fewest reductions, unless testing point by point is cheaper.
    fn choose(family: &Family, grid: &Grid) -> Option<Self> {
        let reductions = |(axis, degree): (usize, usize)| {
            let count = grid.axes()[axis].count();
            let lines = (grid.points() / count).next_multiple_of(LINES_AT_ONCE);
            lines * count.div_ceil(MAX_SEGMENT) * Nodes::count_for(degree)
        };
        // Point by point takes two reductions each; the margin pays for points that interpolation leaves in doubt.
        let (axis, degree) = (0..grid.axes().len())
            .filter(|&axis| grid.axes()[axis].is_swept())
            .map(|axis| (axis, family.degree_in(axis)))
            .filter(|&choice| choice.1 <= MAX_DEGREE && 2 * reductions(choice) <= 3 * grid.points())
            .min_by_key(|&choice| reductions(choice))?;
        let values = grid.axes()[axis];
        Some(Self { axis, values, stride: grid.stride(axis), nodes: Nodes::new(&values, degree) })
    }
}

impl Plan {
    pub fn new(family: &Family, points: Points) -> Self {
        let size = family.size();
        let polynomials = size <= MAX_POLYNOMIAL_SIZE;
        let lines = points.grid().filter(|_| polynomials).and_then(|grid| Lines::choose(family, grid));
        let batch = match (&lines, polynomials) {
            (Some(_), _) => LINES_AT_ONCE * (256 / (size * size)).clamp(1, 8),
            (None, true) => LINES_AT_ONCE * (8192 / (size * size)).clamp(1, 64),
            (None, false) => 1,
        };
        Self { points: points.count(), lines, polynomials, batch }
    }

    /// The number of points on a line, and the step between them.
    fn line_shape(&self) -> (usize, usize) {
        self.lines.as_ref().map_or((1, 1), |lines| (lines.values.count(), lines.stride))
    }

    pub fn task_count(&self) -> usize {
        let (length, _) = self.line_shape();
        (self.points / length).div_ceil(self.batch) * length.div_ceil(MAX_SEGMENT)
    }

    pub fn task(&self, index: usize) -> Task {
        let (length, stride) = self.line_shape();
        let segments = length.div_ceil(MAX_SEGMENT);
        let (first_line, first_position) = (index / segments * self.batch, index % segments * MAX_SEGMENT);
        let lines = first_line..(first_line + self.batch).min(self.points / length);
        Task {
            starts: lines.map(|line| line / stride * stride * length + line % stride).collect(),
            positions: first_position..(first_position + MAX_SEGMENT).min(length),
            stride,
        }
    }
}
