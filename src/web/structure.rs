//! The structural metrics of Williams and Martinez (2000) and Berg et al. (2015). Self-links do not count.

use serde::Serialize;

use super::{Graph, Web};
use crate::statistics::Moments;

/// The number of chains grows exponentially with the web.
const MAX_CHAINS: u64 = 3_000_000;
/// In a web with many loops, most steps of the search find no new chain.
const MAX_CHAIN_STEPS: u64 = 200_000_000;

/// The usual measures of a web's structure. One is absent where it does not exist, as a trophic level does not without
/// a producer.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Structure {
    /// L / S.
    pub links_per_species: f64,
    /// L / S^2.
    pub directed_connectance: f64,
    /// The share of species with prey and no predator.
    pub top_share: f64,
    /// The share with both.
    pub intermediate_share: f64,
    /// The share without prey.
    pub basal_share: f64,
    /// GenSD: the spread of the numbers of prey, over L / S.
    pub generality_sd: Option<f64>,
    /// VulSD: that of the numbers of predators.
    pub vulnerability_sd: Option<f64>,
    /// MaxSim: the mean of each species' greatest similarity to another.
    pub max_similarity: f64,
    /// The mean length of the food chains.
    pub chain_mean: Option<f64>,
    /// The standard deviation of their lengths.
    pub chain_sd: Option<f64>,
    /// The logarithm of their number.
    pub chain_log: Option<f64>,
    /// Whether counting stopped early, so that the three figures above are withheld.
    pub chains_capped: bool,
    /// The share of species that feed at more than one level.
    pub omnivory: Option<f64>,
    /// The highest short-weighted level.
    pub level_max: Option<f64>,
    /// The mean of those levels.
    pub level_mean: Option<f64>,
    /// The mean of the shortest paths between two species, along links in either direction.
    pub path_length: Option<f64>,
}

impl Structure {
    /// Self-links do not count.
    pub fn of(web: &Web) -> Self {
        let graph = Graph::of(web);
        let count = web.len() as f64;
        let links_per_species = web.feeding_links().count() as f64 / count;
        let spread = |lists: &[Vec<usize>]| {
            let moments: Moments = lists.iter().map(|list| list.len() as f64 / links_per_species).collect();
            moments.deviation().filter(|_| links_per_species > 0.0)
        };
        let (basal, top) = (graph.producers().count() as f64, graph.top().count() as f64);
        let all_chains = chain_lengths(&graph);
        let chains = all_chains.unwrap_or_default();
        let levels: Option<Vec<f64>> = graph.short_weighted_levels().into_iter().collect();
        let averaged: Option<Vec<f64>> = graph.prey_averaged_levels().into_iter().collect();
        let omnivores = |levels: Vec<f64>| {
            let differ = |diet: &&Vec<usize>| diet.iter().any(|&prey| (levels[prey] - levels[diet[0]]).abs() > 1e-9);
            graph.prey.iter().filter(differ).count() as f64 / count
        };
        Self {
            links_per_species,
            directed_connectance: links_per_species / count,
            top_share: top / count,
            intermediate_share: (count - top - basal) / count,
            basal_share: basal / count,
            generality_sd: spread(&graph.prey),
            vulnerability_sd: spread(&graph.predators),
            max_similarity: max_similarity(&graph),
            chain_mean: chains.mean(),
            chain_sd: chains.deviation(),
            chain_log: (chains.count() > 0).then(|| (chains.count() as f64).log10()),
            chains_capped: all_chains.is_none(),
            omnivory: averaged.map(omnivores),
            level_max: levels.as_ref().map(|levels| levels.iter().copied().fold(1.0, f64::max)),
            level_mean: levels.map(|levels| levels.iter().sum::<f64>() / count),
            path_length: path_length(&graph),
        }
    }
}

/// Sets of species as rows of bits.
fn bit_rows(size: usize, lists: &[&[Vec<usize>]], offset_step: usize) -> Vec<Vec<u64>> {
    let row = |species: usize| {
        let mut bits = vec![0u64; (size + offset_step * (lists.len() - 1)).div_ceil(64)];
        for (part, list) in lists.iter().enumerate() {
            list[species]
                .iter()
                .map(|other| other + part * offset_step)
                .for_each(|bit| bits[bit / 64] |= 1 << (bit % 64));
        }
        bits
    };
    (0..size).map(row).collect()
}

fn max_similarity(graph: &Graph) -> f64 {
    let size = graph.len();
    let rows = bit_rows(size, &[&graph.prey, &graph.predators], size);
    let degree = |species: usize| graph.prey[species].len() + graph.predators[species].len();
    let mut best = vec![0.0f64; size];
    for a in 0..size {
        for b in 0..a {
            let common: usize = rows[a].iter().zip(&rows[b]).map(|(x, y)| (x & y).count_ones() as usize).sum();
            let similarity = common as f64 / (degree(a) + degree(b) - common).max(1) as f64;
            (best[a], best[b]) = (best[a].max(similarity), best[b].max(similarity));
        }
    }
    best.iter().sum::<f64>() / size as f64
}

/// The mean distance between connected species. Whole frontiers advance as bits, which keeps dense webs quick.
fn path_length(graph: &Graph) -> Option<f64> {
    let neighbours = bit_rows(graph.len(), &[&graph.prey, &graph.predators], 0);
    let (mut total, mut pairs) = (0, 0);
    for source in 0..graph.len() {
        let mut seen = vec![0u64; neighbours[0].len()];
        seen[source / 64] = 1 << (source % 64);
        let (mut frontier, mut distance) = (vec![source], 0);
        while !frontier.is_empty() {
            distance += 1;
            for species in std::mem::take(&mut frontier) {
                for (word, (seen, near)) in seen.iter_mut().zip(&neighbours[species]).enumerate() {
                    while near & !*seen != 0 {
                        let bit = (near & !*seen).trailing_zeros();
                        *seen |= 1 << bit;
                        frontier.push(word * 64 + bit as usize);
                    }
                }
            }
            (total, pairs) = (total + distance * frontier.len(), pairs + frontier.len());
        }
    }
    (pairs > 0).then(|| total as f64 / pairs as f64)
}

/// The lengths of the chains from a producer to any consumer that repeat no species. Absent if there are too many,
/// because the search meets the long ones first, and a part of them would mislead.
fn chain_lengths(graph: &Graph) -> Option<Moments> {
    let mut lengths = Moments::default();
    let mut on_chain = vec![false; graph.len()];
    let mut steps = 0;
    for producer in graph.producers() {
        let mut chain = vec![(producer, graph.predators[producer].iter())];
        while let Some((last, untried)) = chain.last_mut() {
            steps += 1;
            match untried.next() {
                Some(&next) if on_chain[next] => {}
                Some(_) if lengths.count() == MAX_CHAINS || steps > MAX_CHAIN_STEPS => return None,
                Some(&next) => {
                    on_chain[next] = true;
                    lengths.add(chain.len() as f64);
                    chain.push((next, graph.predators[next].iter()));
                }
                None => {
                    on_chain[*last] = false;
                    chain.pop();
                }
            }
        }
    }
    Some(lengths)
}

impl Graph {
    /// Species with prey and predators, for each species with prey only. Absent without top species.
    pub fn intermediate_to_top(&self) -> Option<f64> {
        let top = self.top().count();
        (top > 0).then(|| (self.len() - top - self.producers().count()) as f64 / top as f64)
    }
}
