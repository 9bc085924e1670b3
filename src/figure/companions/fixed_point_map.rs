//! The fixed points of a survey, laid out over mean F and S.

use std::collections::BTreeMap;

use crate::companions::equations::regions::Region;
use crate::companions::equations::survey::{Sample, Varied};
use crate::companions::equations::survey_summary::Case;
use crate::error::Result;
use crate::figure::draw::{Colour, Raster, Scale, Xy, colour};
use crate::numerics::Axis;

const COLUMNS: usize = 220;
const ROWS: usize = 180;
/// The inverse hyperbolic sine of S at the bottom and the top of a map.
const DEPTHS: (f64, f64) = (-3.0, 0.8813);
/// Fixed points of neighbouring parameters that lie more cells apart are taken to be on different branches.
const MOST_APART: f64 = 40.0;

pub(crate) struct Map {
    cells: Vec<Option<Sample>>,
}

/// In cells.
fn place(sample: &Sample) -> Xy {
    let height = (sample.generalized.production.asinh() - DEPTHS.0) / (DEPTHS.1 - DEPTHS.0);
    [sample.generalized.mean_feeding() * (COLUMNS - 1) as f64, height * (ROWS - 1) as f64]
}

fn distance(a: Xy, b: Xy) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Map {
    /// Type 2 fills its regions, which are traced; type 1 has only its samples.
    pub fn of(case: &Case, varied: Varied) -> Result<Self> {
        const TRACED_COLUMNS: usize = 200;
        if varied != Varied::Attack {
            return Ok(Self::meshed(&case.samples));
        }
        let heights: Vec<f64> = Axis::known_range(DEPTHS, ROWS).values().map(f64::sinh).collect();
        Ok(Self::traced(&Region { model: case.model, unit_point: false }.trace(&heights, TRACED_COLUMNS, true)?))
    }

    /// Neighbours in a row fill the cells between them.
    fn traced(rows: &[Vec<Option<Sample>>]) -> Self {
        let mut cells = vec![None; COLUMNS * ROWS];
        for (row, samples) in cells.chunks_mut(COLUMNS).zip(rows) {
            for (from, to) in samples.windows(2).filter_map(|pair| pair[0].zip(pair[1])) {
                let ends = [&from, &to].map(|sample| place(sample)[0].round() as usize);
                row[ends[0].min(ends[1])..=ends[0].max(ends[1])].fill(Some(to));
            }
        }
        Self { cells }
    }

    /// Fills the triangles between each fixed point and its nearest kin at the neighbouring parameters.
    ///
    /// The samples alone lie on a warped lattice, which would beat against that of the cells. The unit point is left out.
    fn meshed(samples: &[Sample]) -> Self {
        let mut steps: BTreeMap<u64, isize> =
            samples.iter().map(|sample| (sample.half_saturation.to_bits(), 0)).collect();
        steps.values_mut().zip(0..).for_each(|(step, index)| *step = index);
        let mut lattice: BTreeMap<[isize; 2], Vec<&Sample>> = BTreeMap::new();
        for (line, samples) in (0..).zip(samples.chunk_by(|a, b| a.varied == b.varied)) {
            for sample in samples.iter().filter(|sample| !sample.is_unit_point()) {
                lattice.entry([line, steps[&sample.half_saturation.to_bits()]]).or_default().push(sample);
            }
        }
        let mut map = Self { cells: vec![None; COLUMNS * ROWS] };
        for (&[line, step], own) in &lattice {
            for (rank, &sample) in own.iter().enumerate() {
                let apart = |other: &&Sample| distance(place(sample), place(other));
                let kin = |[a, b]: [isize; 2]| {
                    lattice.get(&[line + a, step + b])?.iter().copied().min_by(|a, b| apart(a).total_cmp(&apart(b)))
                };
                map.fill([sample; 3]);
                for way in [1, -1] {
                    let [along, across] = [[way, 0], [0, way]].map(kin);
                    along.zip(across).into_iter().for_each(|(along, across)| map.fill([sample, along, across]));
                    // Where two branches end in a fold, the band between them belongs to the map too.
                    let partner = own.get(rank.wrapping_add_signed(way)).copied();
                    let is_fold =
                        |&[a, b]: &[isize; 2]| lattice.get(&[line + a, step + b]).map_or(0, Vec::len) + 2 <= own.len();
                    if [[1, 0], [-1, 0], [0, 1], [0, -1]].iter().any(is_fold) {
                        partner
                            .into_iter()
                            .flat_map(|partner| {
                                [along, across].into_iter().flatten().map(move |third| [sample, partner, third])
                            })
                            .for_each(|corners| map.fill(corners));
                    }
                }
            }
        }
        map
    }

    /// Each cell in a triangle takes the nearest corner. Where branches overlap, the one with more biomass shows.
    fn fill(&mut self, corners: [&Sample; 3]) {
        let places = corners.map(place);
        if (0..3).any(|k| distance(places[k], places[(k + 1) % 3]) > MOST_APART) {
            return;
        }
        let span = |k: usize, count: usize| {
            let values = places.map(|place| place[k].round());
            values.into_iter().fold(f64::INFINITY, f64::min) as usize
                ..((values.into_iter().fold(-1.0, f64::max) + 1.0) as usize).min(count)
        };
        for (column, row) in span(1, ROWS).flat_map(|row| span(0, COLUMNS).map(move |column| (column, row))) {
            let at = [column as f64, row as f64];
            let sides = [0, 1, 2].map(|k| {
                let [from, to] = [places[k], places[(k + 1) % 3]];
                (to[0] - from[0]) * (at[1] - from[1]) - (to[1] - from[1]) * (at[0] - from[0])
            });
            if sides.iter().all(|&side| side >= 0.0) || sides.iter().all(|&side| side <= 0.0) {
                let nearest = (0..3).min_by(|&a, &b| distance(at, places[a]).total_cmp(&distance(at, places[b])));
                let candidate = nearest.map(|corner| *corners[corner]);
                let cell = &mut self.cells[row * COLUMNS + column];
                *cell = cell.iter().chain(&candidate).copied().max_by(|a, b| a.biomass.total_cmp(&b.biomass));
            }
        }
    }

    pub(super) fn samples(&self) -> impl Iterator<Item = &Sample> {
        self.cells.iter().flatten()
    }

    pub(super) fn production_scale() -> Scale {
        Scale::stretched_between("production nonlinearity", DEPTHS.0.sinh(), DEPTHS.1.sinh()).symbol("S")
    }

    pub(super) fn raster(&self, colour: &dyn Fn(&Sample) -> Colour) -> Raster {
        let ends = [[0.0, DEPTHS.0.sinh()], [1.0, DEPTHS.1.sinh()]];
        Raster::regions([COLUMNS, ROWS], ends, &|[x, y]| {
            self.cells[y * COLUMNS + x].as_ref().map_or(colour::WHITE, colour)
        })
    }
}
