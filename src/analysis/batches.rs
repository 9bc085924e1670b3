//! Long work in parts, which a caller may save as they come.

use super::each;
use crate::error::Result;
use crate::numerics::Progress;

/// Gives the numbers of the part with a number.
pub(crate) type Part<'a> = &'a (dyn Fn(usize) -> Result<Vec<f64>> + Sync);

pub(crate) trait Batches {
    /// The numbers of each of `count` parts. Within one analysis, a name stands for one piece of work. `cost` is that of
    /// all parts, in the unit of the tests' costs.
    fn run(&mut self, name: &str, count: usize, cost: f64, part: Part) -> Result<Vec<Vec<f64>>>;
}

/// Does the work on the current rayon pool, and saves nothing.
pub(crate) struct Unsaved<'a> {
    pub progress: &'a dyn Progress,
}

impl Batches for Unsaved<'_> {
    fn run(&mut self, _: &str, count: usize, cost: f64, part: Part) -> Result<Vec<Vec<f64>>> {
        self.progress.expect(cost);
        each(&(0..count).collect::<Vec<usize>>(), self.progress, |&number| part(number))
    }
}
