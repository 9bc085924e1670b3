//! Many edits judged at once, from one decomposition of the intact web's Jacobian at each point.
//!
//! This only spares work. Every verdict that it leaves in doubt, and every edit that it leaves out, gets a test of its
//! own later, so that no result depends on what was screened.

use rayon::prelude::*;

use crate::analysis::batches::Batches;
use crate::error::{Result, require};
use crate::model::{Difference, Model};
use crate::numerics::updates::{self, decomposition_cost, update_cost};
use crate::numerics::{Family, InstructionSet, Progress, check_wanted, least_share};

/// The points of one group for one edit.
#[derive(Debug, Clone, Copy)]
pub(super) struct Judged<'a> {
    pub stable: usize,
    /// Those that are in doubt, by their places in the group.
    doubts: &'a [f64],
    failures: &'a [f64],
}

impl Judged<'_> {
    pub fn doubts(&self) -> impl Iterator<Item = usize> {
        self.doubts.iter().chain(self.failures).map(|&place| place as usize)
    }
}

/// The verdicts of some edits at some groups of points.
#[derive(Debug, Clone)]
pub(super) struct Screened {
    /// Rising.
    edits: Vec<usize>,
    /// For each group: each edit's number of stable points, then where each edit's doubts end, and then those doubts.
    /// After them come the points at which all edits are in doubt.
    groups: Vec<Vec<f64>>,
}

impl Screened {
    /// For each group. `None` if the edit was left out.
    pub fn of(&self, edit: usize) -> Option<Vec<Judged<'_>>> {
        let place = self.edits.binary_search(&edit).ok()?;
        let count = self.edits.len();
        let groups = self.groups.iter().map(|numbers| {
            let (ends, doubts) = numbers[count..].split_at(count);
            let start = place.checked_sub(1).map_or(0, |earlier| ends[earlier] as usize);
            Judged {
                stable: numbers[place] as usize,
                doubts: &doubts[start..ends[place] as usize],
                failures: &doubts[ends[count - 1] as usize..],
            }
        });
        Some(groups.collect())
    }

    /// Whether saved numbers have the form that [`Screened::of`] relies on.
    fn is_whole(&self, groups: &[Vec<f64>], dimension: usize) -> bool {
        let count = self.edits.len();
        let is_group = |(numbers, points): (&Vec<f64>, &Vec<f64>)| {
            let Some((ends, doubts)) = numbers.get(count..).and_then(|rest| rest.split_at_checked(count)) else {
                return false;
            };
            ends.is_sorted()
                && ends[count - 1] as usize <= doubts.len()
                && doubts.iter().all(|&place| (place as usize) < points.len() / dimension)
        };
        self.groups.len() == groups.len() && self.groups.iter().zip(groups).all(is_group)
    }
}

pub(super) struct Screen<'a> {
    pub model: &'a Model,
    pub family: &'a Family,
    /// The number of a point's coordinates.
    pub dimension: usize,
    pub progress: &'a dyn Progress,
}

impl Screen<'_> {
    /// Each group has the coordinates of one point after another. `own_cost` is that of a verdict from an edit's own
    /// test. Only the edits that come cheaper are taken, and none unless they pay for the decompositions.
    pub fn run(
        &self,
        name: &str,
        candidates: &[(usize, &Difference)],
        groups: &[Vec<f64>],
        own_cost: f64,
        batches: &mut dyn Batches,
    ) -> Result<Option<Screened>> {
        let size = self.model.len();
        let cost = |difference: &Difference| update_cost(size, difference.rank());
        let (edits, differences): (Vec<usize>, Vec<&Difference>) =
            candidates.iter().copied().filter(|(_, difference)| cost(difference) < own_cost).unzip();
        let each_point = decomposition_cost(size) + differences.iter().copied().map(cost).sum::<f64>();
        if each_point >= own_cost * edits.len() as f64 {
            return Ok(None);
        }
        let points = groups.iter().map(Vec::len).sum::<usize>() / self.dimension;
        let part = |group: usize| self.judge(&differences, &groups[group]);
        let screened = Screened { edits, groups: batches.run(name, groups.len(), each_point * points as f64, &part)? };
        require!(screened.is_whole(groups, self.dimension), "the saved work is damaged; --restart makes it anew");
        Ok(Some(screened))
    }

    fn judge(&self, differences: &[&Difference], points: &[f64]) -> Result<Vec<f64>> {
        /// The verdicts of this many points are held at once.
        const HELD: usize = 64;
        let set = InstructionSet::chosen()?;
        let at = |point: &[f64]| {
            check_wanted(self.progress)?;
            let model = self.model.at_point(point);
            let write = |edit: usize, update: &mut updates::Update| model.write(differences[edit], update);
            let matrix = self.family.at(point);
            Ok(updates::verdicts(&matrix, self.family.tolerance(), &model.vectors(), differences.len(), &write, set))
        };
        let mut stable = vec![0.0; differences.len()];
        let mut doubts: Vec<Vec<f64>> = vec![Vec::new(); differences.len()];
        let mut failures: Vec<f64> = Vec::new();
        for (chunk, points) in points.chunks(HELD * self.dimension).enumerate() {
            let some = points.par_chunks_exact(self.dimension).with_min_len(least_share(HELD, self.model.len()));
            let verdicts: Vec<Vec<Option<bool>>> = some.map(at).collect::<Result<_>>()?;
            for (place, verdicts) in (chunk * HELD..).zip(verdicts) {
                if verdicts.iter().all(Option::is_none) {
                    failures.push(place as f64);
                    continue;
                }
                for (edit, verdict) in verdicts.into_iter().enumerate() {
                    stable[edit] += f64::from(verdict == Some(true));
                    doubts[edit].extend(verdict.is_none().then_some(place as f64));
                }
            }
        }
        let ends = doubts.iter().scan(0, |end, own| {
            *end += own.len();
            Some(*end as f64)
        });
        Ok(stable.into_iter().chain(ends).chain(doubts.iter().flatten().copied()).chain(failures).collect())
    }
}
