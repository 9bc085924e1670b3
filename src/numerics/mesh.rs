//! Marching cubes, for a region that is known only by which nodes of a lattice lie in it.
//!
//! Crates for this interpolate a sampled field. Here the caller places each vertex on its edge, by asking the model.

use std::collections::HashMap;

/// A node's place along each axis.
pub(crate) type Node = [usize; 3];
/// From a node in the region to its neighbour outside.
pub(crate) type Edge = [Node; 2];

/// The boundary of a region.
#[derive(Debug, Clone, Default)]
pub(crate) struct Mesh {
    /// Each has one vertex.
    pub edges: Vec<Edge>,
    /// Each with the lowest node of its cell, and its vertices in order.
    pub faces: Vec<(Node, Vec<usize>)>,
}

/// Every node of a lattice with these numbers of them.
pub(crate) fn nodes([across, up, back]: [usize; 3]) -> impl Iterator<Item = Node> {
    (0..across * up * back).map(move |index| [index / (up * back), index / back % up, index % back])
}

/// The corners, in order, of the square at `node` that lies across an axis.
pub(crate) fn square(node: Node, axis: usize) -> [Node; 4] {
    [[0, 0], [1, 0], [1, 1], [0, 1]].map(|[first, second]| {
        let mut corner = node;
        corner[(axis + 1) % 3] += first;
        corner[(axis + 2) % 3] += second;
        corner
    })
}

/// The pieces of boundary on one side of a cell. Each cuts off corners that are outside, so that two opposite corners
/// of the region stay joined, as those of a thin tongue should. The neighbouring cell finds the same pieces.
fn pieces(corners: [Node; 4], is_inside: &dyn Fn(Node) -> bool) -> Vec<[Edge; 2]> {
    let corner = |place: usize| corners[place % 4];
    let exits = (0..4).filter(|&place| is_inside(corner(place)) && !is_inside(corner(place + 1)));
    let piece = |exit: usize| {
        let entry = (exit + 2..).find(|&place| is_inside(corner(place))).unwrap_or(exit);
        [[corner(exit), corner(exit + 1)], [corner(entry), corner(entry + 3)]]
    };
    exits.map(piece).collect()
}

impl Mesh {
    pub fn around(counts: [usize; 3], is_inside: &dyn Fn(Node) -> bool) -> Self {
        let mut mesh = Self::default();
        let mut vertices: HashMap<Edge, usize> = HashMap::new();
        for cell in nodes(counts.map(|count| count - 1)) {
            let corners = nodes([2; 3]).map(|step| [0, 1, 2].map(|axis| cell[axis] + step[axis]));
            if corners.filter(|&corner| is_inside(corner)).count() % 8 == 0 {
                continue;
            }
            // All sides are walked the same way round as seen from outside, so each piece starts where another ends.
            let mut open: Vec<[Edge; 2]> = Vec::new();
            for axis in 0..3 {
                let mut near = square(cell, axis);
                near.reverse();
                let mut beyond = cell;
                beyond[axis] += 1;
                open.extend([near, square(beyond, axis)].into_iter().flat_map(|side| pieces(side, is_inside)));
            }
            while let Some(&[mut next, _]) = open.first() {
                let mut face: Vec<usize> = Vec::new();
                while let Some(place) = open.iter().position(|&[start, _]| start == next) {
                    face.push(*vertices.entry(next).or_insert_with(|| {
                        mesh.edges.push(next);
                        mesh.edges.len() - 1
                    }));
                    next = open.swap_remove(place)[1];
                }
                mesh.faces.push((cell, face));
            }
        }
        mesh
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    proptest::proptest! {
        #[test]
        fn the_mesh_around_any_region_is_closed(bits: u64) {
            let is_inside = |node: Node| {
                node.iter().all(|place| (1..5).contains(place))
                    && bits >> (16 * (node[0] - 1) + 4 * (node[1] - 1) + node[2] - 1) & 1 == 1
            };
            let mesh = Mesh::around([6; 3], &is_inside);
            let sides = |turned: bool| {
                let pairs = mesh.faces.iter().flat_map(|(_, face)| face.iter().zip(face.iter().cycle().skip(1)));
                let mut sides: Vec<_> = pairs.map(|(from, to)| if turned { (to, from) } else { (from, to) }).collect();
                sides.sort();
                sides
            };
            assert_eq!(sides(false), sides(true));
            assert_eq!(sides(false).len(), 4 * mesh.edges.len());
            assert!(mesh.edges.iter().all(|&[inner, outer]| is_inside(inner) && !is_inside(outer)));
            assert_eq!(mesh.edges.is_empty(), bits == 0);
        }
    }
}
