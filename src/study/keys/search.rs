//! The keys that choose which points of a grid are tested, how precise a stable volume is, and what ranks changes.

use serde::{Deserialize, Serialize};

use super::sweeps::Sweeps;
use crate::analysis::Measure;
use crate::error::Result;
use crate::model::{Axes, Space, System};
use crate::numerics::{Search, VolumeOptions};
use crate::study::job::Job;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Precision"))]
#[serde(default)]
pub(in crate::study) struct Searching {
    /// Tests every point, or follows the boundaries and infers the rest. By default all are tested where that is cheap,
    /// or where -S or -F is given.
    pub search: Option<Search>,
}

impl Searching {
    /// Whether the axes that are not given get their full resolution. They are kept cheap where all points of a given
    /// plane are tested. Called before they are filled in.
    pub fn affords_full_axes(&self, sweeps: &Sweeps) -> bool {
        !sweeps.gives_plane() || self.search == Some(Search::Boundary)
    }

    /// The axes that stand in for those that are not given.
    pub fn default_axes(&self, sweeps: &Sweeps, species: usize) -> Axes {
        if self.affords_full_axes(sweeps) { Axes::full_for(species) } else { Axes::default_for(species) }
    }

    /// Fills in the search that suits all these systems.
    pub fn settle(&mut self, systems: &[&System], space: &Space) -> Result<Search> {
        let usual = || {
            let families = systems.iter().map(|system| system.family(space)).collect::<Result<Vec<_>>>()?;
            Search::usual(&families.iter().collect::<Vec<_>>(), &space.grid()?)
        };
        let search = self.search.map_or_else(usual, Ok)?;
        Ok(*self.search.insert(search))
    }
}

/// Which points were tested.
#[derive(Serialize)]
pub(in crate::study) struct SearchResult {
    pub search: Search,
    pub tested: usize,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Precision"))]
#[serde(default)]
pub(in crate::study) struct Measuring {
    /// The standard error that the stable volume must reach. Without it that is 0.005, as far as it is affordable.
    volume_error: Option<f64>,
}

impl Measuring {
    pub fn is_given(&self) -> bool {
        self.volume_error.is_some()
    }
    pub fn options(&self, job: &Job) -> Result<VolumeOptions> {
        let options = VolumeOptions { error: self.volume_error, seed: job.common.seed };
        options.check().map(|()| options)
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Precision"))]
#[serde(default)]
pub(in crate::study) struct Ranking {
    /// Ranks and draws by the stable volume, or by P on the grid. Giving an axis as LO:HI:N implies the grid.
    pub measure: Measure,
}
