//! The verdicts along a whole line of a grid from one decomposition, where its variable enters only a few rows.
//!
//! In a web that is S, which only the producers have. A boundary often runs along such a line for many steps.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rayon::prelude::*;

use super::{Update, Vectors, decomposition_cost, update_cost, verdicts};
use crate::error::Result;
use crate::numerics::{
    Grid, InstructionSet, Matrix, Points, Progress, StabilityTest, Verdicts, check_wanted, least_share,
};

/// A line is decomposed once its single points have cost this share of that. It may not be asked about again.
const PATIENCE: f64 = 0.4;
/// Lines are of use only if each costs less than this share of its points' own tests.
const WORTHWHILE: f64 = 0.2;

/// Tests the points of a grid that a search asks about, round after round.
pub(crate) struct ByLines<'a> {
    test: &'a StabilityTest<'a>,
    grid: &'a Grid,
    /// The axis of the lines, and the rows that it enters. `None` where no axis suits.
    along: Option<(usize, Vec<usize>)>,
    /// A line is decomposed when it is asked about this often.
    patience: usize,
    /// By the lines' first points. It is `None` during the first round, whose points say nothing of those to come.
    asked: Option<HashMap<usize, usize>>,
    known: HashMap<usize, Vec<Option<bool>>>,
}

impl<'a> ByLines<'a> {
    pub fn new(test: &'a StabilityTest<'a>, grid: &'a Grid) -> Self {
        let size = test.family().size();
        let rows_of = |axis: usize| {
            let terms = test.family().terms.iter().filter(|term| term.monomial.variables().any(|own| own == axis));
            let rows: BTreeSet<usize> = terms.flat_map(|term| &term.entries).map(|entry| entry.row as usize).collect();
            (axis, Vec::from_iter(rows))
        };
        let count = |axis: usize| grid.axes()[axis].count() as f64;
        let tests = |(axis, rows): &(usize, Vec<usize>)| {
            (decomposition_cost(size) + count(*axis) * update_cost(size, rows.len())) / test.costs().verdict
        };
        let lines = (0..grid.axes().len()).filter(|_| test.is_fast()).map(rows_of);
        let along = lines
            .filter(|line| tests(line) < WORTHWHILE * count(line.0))
            .max_by_key(|line| grid.axes()[line.0].count());
        let patience = along.as_ref().map_or(0, |line| (PATIENCE * tests(line)).ceil() as usize);
        Self { test, grid, along, patience, asked: None, known: HashMap::new() }
    }

    /// `progress` advances by one for each point.
    pub fn verdicts(&mut self, points: &[usize], progress: &dyn Progress) -> Result<Verdicts> {
        let grid = self.grid;
        let (Some((axis, rows)), Some(asked)) = (&self.along, &mut self.asked) else {
            self.asked = Some(HashMap::new());
            return self.test.verdicts(Points::Chosen { grid, points }, progress);
        };
        let line_of = |point: usize| point - grid.position(point, *axis) * grid.stride(*axis);
        let mut due: Vec<usize> = Vec::new();
        for line in points.iter().map(|&point| line_of(point)) {
            let times = asked.entry(line).or_default();
            *times += 1;
            due.extend((*times == self.patience).then_some(line));
        }
        let some = due.par_iter().with_min_len(least_share(due.len(), self.test.family().size()));
        let decided =
            |&line: &usize| check_wanted(progress).and_then(|()| Ok((line, self.whole_line(line, *axis, rows)?)));
        let decided: BTreeMap<usize, Vec<Option<bool>>> = some.map(decided).collect::<Result<_>>()?;
        self.known.extend(decided);
        let known = |point: usize| self.known.get(&line_of(point))?[grid.position(point, *axis)];
        let open: Vec<usize> = points.iter().copied().filter(|&point| known(point).is_none()).collect();
        let mut found = self.test.verdicts(Points::Chosen { grid, points: &open }, progress)?;
        let mut tested = found.stable.into_iter();
        found.stable = points.iter().filter_map(|&point| known(point).or_else(|| tested.next())).collect();
        found.methods.spectrum += (points.len() - open.len()) as u64;
        progress.advance((points.len() - open.len()) as u64);
        Ok(found)
    }

    fn whole_line(&self, first: usize, axis: usize, rows: &[usize]) -> Result<Vec<Option<bool>>> {
        let family = self.test.family();
        let count = self.grid.axes()[axis].count();
        let point = |position: usize| self.grid.coordinates(first + position * self.grid.stride(axis));
        let middle = point(count / 2);
        let write = |position: usize, update: &mut Update| {
            let point = point(position);
            let changes = family.terms.iter().map(|term| (term, term.weight(&point) - term.weight(&middle)));
            let changes: Vec<_> = changes.filter(|&(_, change)| change != 0.0).collect();
            for &row in rows {
                update.begin(row);
                for (term, change) in &changes {
                    let entries = term.entries.iter().filter(|entry| entry.row as usize == row);
                    entries.for_each(|entry| update.add(entry.column as usize, change * entry.value));
                }
            }
        };
        let none = Vectors { columns: Matrix::zeros(family.size(), 0), rows: Matrix::zeros(family.size(), 0) };
        Ok(verdicts(&family.at(&middle), family.tolerance(), &none, count, &write, InstructionSet::chosen()?))
    }
}
