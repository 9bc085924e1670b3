//! Similarity transformations that make eigenvalues less sensitive to rounding.

use petgraph::graph::{DiGraph, NodeIndex};

use super::Matrix;

/// The index sets of the diagonal blocks of the block triangular form. The blocks' eigenvalues are the matrix's, and
/// rounding cannot couple blocks that are solved apart.
pub(super) fn irreducible_blocks(matrix: &Matrix) -> Vec<Vec<usize>> {
    let size = matrix.nrows();
    if mutual_pair_scales(matrix).is_some() {
        return vec![(0..size).collect()];
    }
    let mut graph = DiGraph::<(), ()>::with_capacity(size, size);
    let nodes: Vec<NodeIndex> = (0..size).map(|_| graph.add_node(())).collect();
    for (index, _) in matrix.iter().enumerate().filter(|(_, entry)| **entry != 0.0) {
        graph.add_edge(nodes[index % size], nodes[index / size], ());
    }
    let mut blocks: Vec<Vec<usize>> = (petgraph::algo::kosaraju_scc(&graph).iter())
        .map(|block| block.iter().map(|node| node.index()).collect())
        .collect();
    blocks.iter_mut().for_each(|block| block.sort_unstable());
    blocks
}

/// Base-2 logarithms of scales that give opposite entries the same size along a spanning tree, if pairs of non-zero
/// opposite entries join all indices.
fn mutual_pair_scales(matrix: &Matrix) -> Option<Vec<f64>> {
    let mut scales: Vec<Option<f64>> = vec![None; matrix.nrows()];
    let mut queue = std::collections::VecDeque::from([(0, 0.0)]);
    scales[0] = Some(0.0);
    while let Some((from, from_scale)) = queue.pop_front() {
        for (to, scale) in scales.iter_mut().enumerate().filter(|(_, scale)| scale.is_none()) {
            let ratio = (matrix[(to, from)] / matrix[(from, to)]).abs();
            if ratio.is_normal() {
                queue.push_back((to, *scale.insert(from_scale + 0.5 * ratio.log2())));
            }
        }
    }
    scales.into_iter().collect()
}

/// Replaces `A` by `D^-1 A D`, with rows and columns of like size, and returns the base-2 logarithms of `D`. Entries
/// must be finite and their squares must not overflow, or nalgebra's balancing does not end.
pub(super) fn balance(matrix: &mut Matrix) -> Vec<f64> {
    let size = matrix.nrows();
    let mut logarithms = vec![0.0; size];
    // Parlett and Reinsch compare a row with its column. In a long chain these are alike even when the right scales
    // span hundreds of decades, so the scales of a spanning tree are tried first.
    if let Some(scales) = mutual_pair_scales(matrix) {
        let factors: Vec<f64> = scales.iter().map(|scale| scale.exp2()).collect();
        let in_range = scales.iter().all(|scale| scale.abs() < 500.0);
        let scaled = matrix.map_with_location(|row, column, entry| match entry {
            0.0 => 0.0,
            _ if in_range => entry * (factors[column] / factors[row]),
            _ => entry * (scales[column] - scales[row]).exp2(),
        });
        if scaled.norm_squared() < matrix.norm_squared() {
            (*matrix, logarithms) = (scaled, scales);
        }
    }
    let factors = nalgebra::linalg::balancing::balance_parlett_reinsch(matrix);
    logarithms.iter().zip(&factors).map(|(logarithm, factor)| logarithm + factor.log2()).collect()
}
