//! The structure of assembled webs.

use serde::{Deserialize, Serialize};

use crate::statistics::Moments;
use crate::web::{Structure, Web};

/// One web: the attempts that it took, and its [`Structure`] in the order of the source's table.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct AssemblyRow {
    attempts: usize,
    directed_connectance: f64,
    top_share: f64,
    intermediate_share: f64,
    basal_share: f64,
    generality_sd: Option<f64>,
    vulnerability_sd: Option<f64>,
    max_similarity: f64,
    omnivory: Option<f64>,
    level_max: Option<f64>,
    level_mean: Option<f64>,
    path_length: Option<f64>,
    links_per_species: f64,
    chain_mean: Option<f64>,
    chain_sd: Option<f64>,
    chain_log: Option<f64>,
    chains_capped: bool,
}

impl AssemblyRow {
    pub fn of(web: &Web, attempts: usize) -> Self {
        let structure = Structure::of(web);
        Self {
            attempts,
            directed_connectance: structure.directed_connectance,
            top_share: structure.top_share,
            intermediate_share: structure.intermediate_share,
            basal_share: structure.basal_share,
            generality_sd: structure.generality_sd,
            vulnerability_sd: structure.vulnerability_sd,
            max_similarity: structure.max_similarity,
            omnivory: structure.omnivory,
            level_max: structure.level_max,
            level_mean: structure.level_mean,
            path_length: structure.path_length,
            links_per_species: structure.links_per_species,
            chain_mean: structure.chain_mean,
            chain_sd: structure.chain_sd,
            chain_log: structure.chain_log,
            chains_capped: structure.chains_capped,
        }
    }

    fn metrics(&self) -> [(&'static str, Option<f64>); 17] {
        // The first release saved the figures of a capped count.
        let counted = |figure: Option<f64>| figure.filter(|_| !self.chains_capped);
        [
            ("directed_connectance", Some(self.directed_connectance)),
            ("top_share", Some(self.top_share)),
            ("intermediate_share", Some(self.intermediate_share)),
            ("basal_share", Some(self.basal_share)),
            ("generality_sd", self.generality_sd),
            ("vulnerability_sd", self.vulnerability_sd),
            ("max_similarity", Some(self.max_similarity)),
            ("omnivory", self.omnivory),
            ("level_max", self.level_max),
            ("level_mean", self.level_mean),
            ("path_length", self.path_length),
            ("links_per_species", Some(self.links_per_species)),
            ("chain_mean", counted(self.chain_mean)),
            ("chain_sd", counted(self.chain_sd)),
            ("chain_log", counted(self.chain_log)),
            ("chains_capped", Some(f64::from(self.chains_capped))),
            ("attempts", Some(self.attempts as f64)),
        ]
    }
}

/// One metric, over the webs that have it.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct MetricSummary {
    pub metric: &'static str,
    pub mean: Option<f64>,
    pub deviation: Option<f64>,
    pub standard_error: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct AssemblySummary {
    pub webs: u64,
    /// Those with too many chains to count.
    pub capped: usize,
    pub samples: Vec<(&'static str, Moments)>,
}

impl AssemblySummary {
    pub fn new() -> Self {
        let samples = AssemblyRow::default().metrics().map(|(metric, _)| (metric, Moments::default()));
        Self { webs: 0, capped: 0, samples: samples.into() }
    }

    pub fn add(&mut self, row: &AssemblyRow) {
        self.webs += 1;
        self.capped += usize::from(row.chains_capped);
        for ((_, sample), (_, value)) in self.samples.iter_mut().zip(row.metrics()) {
            sample.extend(value);
        }
    }

    pub fn structure(&self) -> Vec<MetricSummary> {
        let summary = |&(metric, sample): &(&'static str, Moments)| MetricSummary {
            metric,
            mean: sample.mean(),
            deviation: sample.deviation(),
            standard_error: sample.standard_error(),
        };
        self.samples.iter().map(summary).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_chains_give_the_means_worked_on_paper() {
        let mut summary = AssemblySummary::new();
        summary.add(&AssemblyRow::of(&Web::chain(2).unwrap(), 10));
        summary.add(&AssemblyRow::of(&Web::chain(4).unwrap(), 30));
        let structure = summary.structure();
        let of = |metric: &str| structure.iter().find(|one| one.metric == metric).unwrap();
        assert_eq!(summary.webs, 2);
        // The chains have 1/2 and 3/4 links a species, and reach the levels 2 and 4.
        assert_eq!(of("links_per_species").mean, Some(0.625));
        assert_eq!((of("level_max").mean, of("level_max").deviation), (Some(3.0), Some(1.0)));
        assert_eq!((of("attempts").mean, of("attempts").standard_error), (Some(20.0), Some(10.0)));
    }
}
