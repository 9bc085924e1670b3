//! The regions of the (mean F, S) plane that fixed points fill. They are traced by choosing S and H, because grids of
//! A and H miss their narrow tips.

use rayon::prelude::*;

use super::explicit::Explicit;
use super::four_species::FourSpecies;
use super::production::Producer;
use super::survey::{Sample, Scan, half_saturation};
use crate::error::Result;
use crate::numerics::{Axis, roots};

/// The fixed points of one model as S and H change.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Region {
    pub model: FourSpecies,
    /// The unit point of type 1, where S is free, rather than type 2, where A is.
    pub unit_point: bool,
}

/// The stable point with the least mean F.
#[derive(Debug, Clone)]
pub(crate) struct Tip {
    pub vertex: Sample,
    /// The least and the greatest stable mean F in the main stable region, as `[F, S]`, by rising S.
    pub edges: [Vec<[f64; 2]>; 2],
}

impl Region {
    /// The producer with this S, if there is one. S falls as biomass rises.
    fn producer(&self, elasticity: f64) -> Option<Producer> {
        if self.unit_point {
            return Some(Producer { biomass: 1.0, production: 1.0, elasticity });
        }
        let (production, (low, high)) = (self.model.production, self.model.coordinate_range());
        let excess = |coordinate: f64| (production.at(coordinate).elasticity - elasticity).max(-1e3);
        let ends = [low, high].map(|end| (end, excess(end)));
        (ends[0].1 > 0.0 && ends[1].1 < 0.0).then(|| {
            roots::bracketed(|coordinate| Ok(excess(coordinate)), ends, 1e-13).ok().map(|root| production.at(root))
        })?
    }

    /// `share` places H. With a scan, the coexisting fixed points are counted.
    fn sample(&self, producer: &Producer, share: f64, scan: Option<&Scan>) -> Result<Option<Sample>> {
        let mut model = FourSpecies { half_saturation: half_saturation(share), ..self.model };
        let attack = model.attack_for(producer);
        model.attack = Some(attack);
        if !(0.0..=1.0).contains(&share)
            || !(0.001..=2.0 * (model.half_saturation + 1.0)).contains(&attack)
            || model.state_of(producer)[2] <= 0.0
        {
            return Ok(None);
        }

        let coexisting =
            scan.map(|scan| scan.producers(&model)).transpose()?.map_or(1, |producers| producers.len().max(1));
        Sample::of(&model, producer, attack, coexisting).map(Some)
    }

    /// One row for each S, with a column for each of `columns` values of H.
    pub fn trace(
        &self,
        elasticities: &[f64],
        columns: usize,
        count_coexisting: bool,
    ) -> Result<Vec<Vec<Option<Sample>>>> {
        let scan = count_coexisting.then(|| Scan::new(&self.model));
        let row = |&elasticity: &f64| {
            let producer = self.producer(elasticity);
            let shares = Axis::known_range((0.0, 1.0), columns).values();
            shares
                .map(|share| producer.map_or(Ok(None), |producer| self.sample(&producer, share, scan.as_ref())))
                .collect()
        };
        elasticities.par_iter().map(row).collect()
    }

    fn stable(&self, producer: &Producer, share: f64) -> Result<Option<Sample>> {
        Ok(self.sample(producer, share, None)?.filter(|sample| sample.class.is_stable()))
    }

    /// The stable point nearest to an unstable share of H, and its own share.
    fn bisect(
        &self,
        producer: &Producer,
        [mut outside, mut inside]: [f64; 2],
        mut sample: Sample,
    ) -> Result<(f64, Sample)> {
        while (inside - outside).abs() > 1e-11 {
            let middle = (outside + inside) / 2.0;
            match self.stable(producer, middle)? {
                Some(nearer) => (inside, sample) = (middle, nearer),
                None => outside = middle,
            }
        }
        Ok((inside, sample))
    }

    /// The tip of the largest connected stable region. Minute islands elsewhere do not count.
    pub fn tip(&self) -> Result<Option<Tip>> {
        const COLUMNS: usize = 160;
        // Tips lie near S = 0 and are narrow, so the rows crowd there.
        let rows: Vec<f64> = Axis::known_range((-5.3, 4.6), 140).values().map(|depth| 0.02 * depth.sinh()).collect();
        let cells: Vec<Option<Sample>> = self
            .trace(&rows, COLUMNS, false)?
            .concat()
            .into_iter()
            .map(|cell| cell.filter(|sample| sample.class.is_stable()))
            .collect();
        let mut sets = petgraph::unionfind::UnionFind::<usize>::new(cells.len());
        let stable = || (0..cells.len()).filter(|&cell| cells[cell].is_some());
        for cell in stable() {
            let neighbours = [(cell % COLUMNS > 0).then(|| cell - 1), cell.checked_sub(COLUMNS)];
            neighbours
                .into_iter()
                .flatten()
                .filter(|&other| cells[other].is_some())
                .for_each(|other| _ = sets.union(cell, other));
        }
        let mut areas = vec![0; cells.len()];
        stable().for_each(|cell| areas[sets.find(cell)] += 1);
        let main = stable().map(|cell| sets.find(cell)).max_by_key(|&root| areas[root]);
        let mut edges: [Vec<[f64; 2]>; 2] = Default::default();
        let mut best: Option<(usize, f64, Sample)> = None;
        for (row, &elasticity) in rows.iter().enumerate() {
            let inside = || {
                (0..COLUMNS).filter_map(|column| {
                    Some((
                        column,
                        cells[row * COLUMNS + column].filter(|_| Some(sets.find(row * COLUMNS + column)) == main)?,
                    ))
                })
            };
            let (Some(first), Some(last), Some(producer)) =
                (inside().next(), inside().next_back(), self.producer(elasticity))
            else {
                continue;
            };
            for (side, (column, sample)) in [first, last].into_iter().enumerate() {
                let shares =
                    [column as f64 + [-1.0, 1.0][side], column as f64].map(|column| column / (COLUMNS - 1) as f64);
                let (share, edge) = self.bisect(&producer, shares, sample)?;
                edges[side].push([edge.generalized.mean_feeding(), elasticity]);
                if best.is_none_or(|best| edge.generalized.mean_feeding() < best.2.generalized.mean_feeding()) {
                    best = Some((row, share, edge));
                }
            }
        }
        let Some((row, share, start)) = best else { return Ok(None) };
        let height = rows[(row + 1).min(rows.len() - 1)] - rows[row.saturating_sub(1)];
        Ok(Some(Tip { vertex: self.zoom(share, start, [3.0 / COLUMNS as f64, height])?, edges }))
    }

    /// Searches ever smaller windows around the best point so far.
    fn zoom(&self, mut share: f64, mut best: Sample, mut window: [f64; 2]) -> Result<Sample> {
        for _ in 0..24 {
            let (centre, height) = (share, best.generalized.production);
            for producer in (-3..=3).filter_map(|step| self.producer(height + window[1] * f64::from(step) / 3.0)) {
                let column = |step: i32| centre + window[0] * f64::from(step) / 8.0;
                for step in -8..=8 {
                    let Some(sample) = self.stable(&producer, column(step))? else { continue };
                    let (edge_share, edge) = self.bisect(&producer, [column(step - 1), column(step)], sample)?;
                    if edge.generalized.mean_feeding() < best.generalized.mean_feeding() {
                        (share, best) = (edge_share, edge);
                    }
                    break;
                }
            }
            window = window.map(|side| 0.7 * side);
        }
        Ok(best)
    }
}
