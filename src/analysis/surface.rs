//! Bifurcation surfaces in three parameters: the boundary of stability, and for a small model the others too.
//!
//! Each surface parts the nodes of a lattice in two. Its vertices are found by halving the edges that it crosses.

use std::collections::HashMap;

use rayon::prelude::*;

use super::shared_grid::Silent;
use crate::error::Result;
use crate::model::{Space, System};
use crate::numerics::mesh::{self, Edge, Mesh, Node};
use crate::numerics::{Axis, Bifurcation, Engine, Grid, Points, Progress, Spectrum, StabilityTest, check_wanted};
use crate::sorting::Arrange;

/// In a larger web, the other surfaces are so many that they would hide all else.
const MOST_SPECIES_FOR_ALL: usize = 5;
/// More vertices would bring an SVG near 1 MB, and fewer show little.
const VERTICES: [f64; 2] = [400.0, 8000.0];
/// The nodes along an axis, before any is given more than the others.
const NODES: [f64; 2] = [10.0, 64.0];
/// The first lattice, which tells how much surface there is.
const FIRST_NODES: usize = 20;
/// The rough seconds that the nodes may cost, and the vertices.
const AFFORDABLE: f64 = 2.0;
/// The shares of the ranges that the lattice leaves free. Their ends are often degenerate, as M = 1 is, and so are round
/// values between them.
const INSETS: [f64; 3] = [1.1e-4, 1.3e-4, 1.7e-4];
/// They place a vertex to within a millionth of its range.
const HALVINGS: usize = 16;

/// The shares of the way along the three axes.
pub(crate) type Place = [f64; 3];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Vertex {
    pub place: Place,
    /// `None` where no eigenvalue crosses, as at a neutral saddle.
    pub kind: Option<Bifurcation>,
    pub on_boundary: bool,
}

/// A piece of one surface, within one cell of the lattice.
#[derive(Debug, Clone)]
pub(crate) struct Face {
    pub cell: Node,
    pub vertices: Vec<Vertex>,
}

#[derive(Debug, Clone)]
pub(crate) struct Surfaces {
    pub boundary: Vec<Face>,
    /// Where eigenvalues cross while others are unstable already.
    pub others: Vec<Face>,
    /// Each vertex once.
    pub vertices: Vec<Vertex>,
    /// The stable parts of the box's walls: for each axis, those at its low and its high end.
    pub walls: [[Vec<Vec<Place>>; 2]; 3],
}

/// What changes across a surface.
#[derive(Clone, Copy, PartialEq)]
enum Divide {
    Stability,
    /// The sign of the determinant.
    Zero,
    /// The sign of the product of the sums of any two eigenvalues.
    Hopf,
}

impl Divide {
    fn is_odd(self, spectrum: &Spectrum) -> bool {
        let values = spectrum.values();
        if self == Self::Zero {
            return spectrum.unstable_count() % 2 == 1;
        }
        // The other sums come in conjugate pairs, whose products are positive.
        let real_sums = (0..values.len()).flat_map(|first| {
            let partners = values[..first].iter().filter(move |other| other.im + values[first].im == 0.0);
            partners.map(move |other| other.re + values[first].re)
        });
        real_sums.filter(|&sum| sum > 2.0 * spectrum.tolerance()).count() % 2 == 1
    }
}

struct Search<'a> {
    test: StabilityTest<'a>,
    space: &'a Space,
    drawn: [usize; 3],
    divides: &'a [Divide],
    progress: &'a dyn Progress,
}

/// The side of each node, for each divide.
struct Lattice {
    counts: [usize; 3],
    /// How far apart the numbers of two neighbours are, along each axis.
    strides: [usize; 3],
    sides: Vec<Vec<bool>>,
    meshes: Vec<Mesh>,
}

impl Lattice {
    fn place(&self, node: Node) -> Place {
        [0, 1, 2].map(|k| INSETS[k] + (1.0 - 2.5 * INSETS[k]) * node[k] as f64 / (self.counts[k] - 1) as f64)
    }

    fn is_inside(&self, divide: usize, node: Node) -> bool {
        self.sides[divide][(0..3).map(|k| node[k] * self.strides[k]).sum::<usize>()]
    }

    fn edges(&self) -> impl Iterator<Item = &Edge> {
        self.meshes.iter().flat_map(|mesh| &mesh.edges)
    }

    /// The numbers of nodes that would give about so many vertices. An axis that crosses more surface gets more.
    fn refined(&self, vertices: f64, most_nodes: f64) -> [usize; 3] {
        let all = self.counts.iter().product::<usize>() as f64;
        let crossed = |k: usize| self.edges().filter(|[inner, outer]| inner[k] != outer[k]).count() as f64;
        let on_a_line = [0, 1, 2].map(|k| (crossed(k) + 1.0) * self.counts[k] as f64 / all);
        let mean = on_a_line.iter().sum::<f64>() / 3.0;
        let weights = on_a_line.map(|own| (own / mean).sqrt().max(0.6));
        let area: f64 = (0..3).map(|k| on_a_line[k] * weights[(k + 1) % 3] * weights[(k + 2) % 3]).sum();
        weights.map(|weight| (weight * (vertices / area).sqrt().min(most_nodes)).max(4.0) as usize)
    }
}

impl Search<'_> {
    fn point(&self, place: Place) -> Vec<f64> {
        point(self.space, self.drawn, place)
    }

    fn spectra<T: Send>(&self, points: Points, read: &(dyn Fn(&Spectrum) -> T + Sync)) -> Result<Vec<T>> {
        let at = |coordinates: &mut Vec<f64>, index: usize| {
            check_wanted(self.progress)?;
            points.write(index, coordinates);
            Ok(read(&self.test.spectrum(coordinates)?))
        };
        (0..points.count()).into_par_iter().map_init(Vec::new, at).collect()
    }

    fn sides(&self, divide: Divide, points: Points) -> Result<Vec<bool>> {
        match divide {
            Divide::Stability => Ok(self.test.verdicts(points, self.progress)?.stable),
            _ => self.spectra(points, &|spectrum| divide.is_odd(spectrum)),
        }
    }

    fn lattice(&self, counts: [usize; 3]) -> Result<Lattice> {
        let mut lattice = Lattice { counts, strides: [0; 3], sides: Vec::new(), meshes: Vec::new() };
        let [low, high] = [[0; 3], counts.map(|count| count - 1)].map(|corner| self.point(lattice.place(corner)));
        let count = |axis: usize| self.drawn.iter().position(|&own| own == axis).map_or(1, |k| counts[k]);
        let grid = Grid::new((0..low.len()).map(|axis| Axis::spanning(low[axis], high[axis], count(axis))).collect())?;
        lattice.strides = self.drawn.map(|axis| grid.stride(axis));
        for (index, &divide) in self.divides.iter().enumerate() {
            lattice.sides.push(self.sides(divide, Points::Grid(&grid))?);
            let mesh = Mesh::around(counts, &|node| lattice.is_inside(index, node));
            lattice.meshes.push(mesh);
        }
        Ok(lattice)
    }

    /// As fine a lattice as the file and the time allow. Both are judged from the model, and never from a clock.
    fn finest_lattice(&self) -> Result<Lattice> {
        let costs = self.test.costs();
        let grid = self.space.grid()?;
        let others = (self.divides.len() - 1) as f64;
        let node_cost = self.test.cost_of(&grid) / grid.points() as f64 + others * costs.spectrum;
        let halving_cost = if others > 0.0 { costs.spectrum } else { costs.verdict };
        let most_nodes = (AFFORDABLE / node_cost).cbrt().clamp(NODES[0], NODES[1]);
        let vertices = (AFFORDABLE / (HALVINGS as f64 * halving_cost + costs.spectrum)).clamp(VERTICES[0], VERTICES[1]);
        let mut lattice = self.lattice([FIRST_NODES.min(most_nodes as usize); 3])?;
        // A finer lattice may find thin regions, and so more surface than was expected.
        for caution in [0.95, 0.85, 0.6, 0.3] {
            lattice = self.lattice(lattice.refined(caution * vertices, most_nodes))?;
            if lattice.edges().count() as f64 <= vertices {
                break;
            }
        }
        Ok(lattice)
    }

    fn vertices(&self, divide: Divide, edges: &[Edge], lattice: &Lattice) -> Result<Vec<Vertex>> {
        if edges.is_empty() {
            return Ok(Vec::new());
        }
        let dimension = self.space.len();
        let middle = |[inner, outer]: &[Place; 2]| [0, 1, 2].map(|k| 0.5 * (inner[k] + outer[k]));
        let mut brackets: Vec<[Place; 2]> = edges.iter().map(|edge| edge.map(|node| lattice.place(node))).collect();
        for _ in 0..HALVINGS {
            let values: Vec<f64> = brackets.iter().flat_map(|bracket| self.point(middle(bracket))).collect();
            let sides = self.sides(divide, Points::Listed { values: &values, dimension })?;
            for (bracket, is_inside) in brackets.iter_mut().zip(sides) {
                bracket[usize::from(!is_inside)] = middle(bracket);
            }
        }
        let at_end = |end: usize| {
            let values: Vec<f64> = brackets.iter().flat_map(|bracket| self.point(bracket[end])).collect();
            self.spectra(Points::Listed { values: &values, dimension }, &|spectrum| {
                (spectrum.unstable_count(), spectrum.period().is_some())
            })
        };
        let outer = at_end(1)?;
        let inner = if divide == Divide::Stability { vec![(0, false); edges.len()] } else { at_end(0)? };
        let vertex = |index: usize| {
            let ((before, _), (after, oscillates)) = (inner[index], outer[index]);
            let kind = match (divide, before.abs_diff(after)) {
                (Divide::Stability, _) => Some(if oscillates { Bifurcation::Hopf } else { Bifurcation::Zero }),
                (Divide::Zero, _) => Some(Bifurcation::Zero),
                (Divide::Hopf, crossing) => (crossing == 2).then_some(Bifurcation::Hopf),
            };
            Vertex { place: middle(&brackets[index]), kind, on_boundary: before.min(after) == 0 }
        };
        Ok((0..edges.len()).map(vertex).collect())
    }
}

/// The value of every parameter at a place.
pub(crate) fn point(space: &Space, drawn: [usize; 3], place: Place) -> Vec<f64> {
    let share = |axis: usize| drawn.iter().position(|&own| own == axis).map_or(0.0, |k| place[k]);
    (0..space.len()).map(|axis| space[axis].axis.at_share(share(axis))).collect()
}

/// The stable part of one wall. Squares that are stable throughout are joined along their row.
fn wall(lattice: &Lattice, axis: usize, end: usize, crossings: &HashMap<Edge, Place>) -> Vec<Vec<Place>> {
    let mut counts = lattice.counts.map(|count| count - 1);
    counts[axis] = 1;
    let mut squares: Vec<[Node; 4]> = mesh::nodes(counts)
        .map(|mut node| {
            node[axis] = end * (lattice.counts[axis] - 1);
            mesh::square(node, axis)
        })
        .collect();
    squares.arrange_by_key(|square| [square[0][(axis + 2) % 3], square[0][(axis + 1) % 3]]);
    let is_stable = |node: Node| lattice.is_inside(0, node);
    let is_whole = |square: &[Node; 4]| square.iter().all(|&node| is_stable(node));
    let outline = |row: &[[Node; 4]]| {
        let corners = [row[0][0], row[row.len() - 1][1], row[row.len() - 1][2], row[0][3]];
        let along = (0..4).flat_map(|side| {
            let [from, to] = [corners[side], corners[(side + 1) % 4]];
            let crossing = crossings.get(&[from, to]).or(crossings.get(&[to, from]));
            [is_stable(from).then(|| lattice.place(from)), crossing.copied()]
        });
        along.flatten().collect::<Vec<Place>>()
    };
    let rows = squares.chunk_by(|left, right| left[1] == right[0] && is_whole(left) && is_whole(right));
    rows.map(outline).filter(|corners| !corners.is_empty()).collect()
}

impl Surfaces {
    /// Only the three `drawn` parameters may be swept. Their ranges count, and their numbers of values do not.
    pub fn compute(
        system: &System,
        space: &Space,
        drawn: [usize; 3],
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let family = system.family(space)?;
        let shows_all = system.web().is_none() || family.size() <= MOST_SPECIES_FOR_ALL;
        let search = Search {
            test: StabilityTest::new(&family, &space.grid()?, engine)?,
            space,
            drawn,
            divides: if shows_all { &[Divide::Stability, Divide::Zero, Divide::Hopf] } else { &[Divide::Stability] },
            progress: &Silent { whole: progress },
        };
        let lattice = search.finest_lattice()?;
        let mut found =
            Self { boundary: Vec::new(), others: Vec::new(), vertices: Vec::new(), walls: Default::default() };
        for (&divide, mesh) in search.divides.iter().zip(&lattice.meshes) {
            let vertices = search.vertices(divide, &mesh.edges, &lattice)?;
            let faces = mesh.faces.iter().map(|(cell, corners)| Face {
                cell: *cell,
                vertices: corners.iter().map(|&corner| vertices[corner]).collect(),
            });
            if divide == Divide::Stability {
                let crossings = mesh.edges.iter().zip(&vertices).map(|(&edge, vertex)| (edge, vertex.place)).collect();
                found.walls = [0, 1, 2].map(|axis| [0, 1].map(|end| wall(&lattice, axis, end, &crossings)));
                found.boundary.extend(faces);
                found.vertices.extend(&vertices);
            } else {
                let is_new = |vertex: &Vertex| vertex.kind.is_some() && !vertex.on_boundary;
                found.others.extend(faces.filter(|face| face.vertices.iter().any(is_new)));
                found.vertices.extend(vertices.iter().copied().filter(is_new));
            }
        }
        Ok(found)
    }
}
