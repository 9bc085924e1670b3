//! Questions asked of a model: plain values in, plain values out.

pub(crate) mod atlas;
pub(crate) mod background;
pub(crate) mod batches;
mod comparison;
mod diagnosis;
mod disagreement;
mod edits;
mod eigen;
pub(crate) mod enrichment;
pub(crate) mod ensemble;
mod findings;
mod impact;
mod keystones;
mod links;
mod mechanism;
mod overlay;
mod path;
mod plane;
pub(crate) mod pool_links;
mod press_response;
mod profile;
pub(crate) mod sampling;
mod shape;
mod shared_grid;
pub(crate) mod slice;
mod spread;
mod stability_map;
pub(crate) mod tally;

#[cfg(feature = "explorer")]
pub(crate) use comparison::Flips;
pub use comparison::{Comparison, ComparisonOptions};
pub use diagnosis::{Diagnosis, Reason, Remedy};
pub(crate) use disagreement::disagreement;
pub use edits::{Edited, Edits, Starved};
pub use eigen::{Eigen, Participant};
pub use enrichment::{EnrichOptions, Enrichment, Event, EventKind, FirstEvents, Start};
pub use findings::Finding;
pub(crate) use findings::{ByShare, Findings, Found};
pub use impact::{Effect, Impact};
pub use keystones::{Edit, EditOutcome, KeystoneOptions, Keystones, Removals};
pub(crate) use keystones::{FALSE_SHARE, Foreknown, KeystonePlan, Measured, RANKED};
pub use links::{Attribution, LinkOptions, LinkOrder, LinkSequence, LinkStep};
pub(crate) use links::{CRITICAL_TOLD, LinkPlan};
pub use mechanism::Mechanism;
pub use overlay::LinkAction;
pub(crate) use overlay::{Differences, Overlay};
pub(crate) use path::Station;
pub use path::{EnrichmentPath, Holling, PathCrossing, PathEffect, Route};
pub(crate) use plane::Plane;
pub(crate) use press_response::PressResponse;
pub use profile::Profile;
pub(crate) use shape::shape;
pub use shared_grid::Measure;
pub(crate) use shared_grid::{SharedGrid, each};
pub(crate) use spread::{DrawRow, ImpactSigns, StableShares, Trial, Tried};
pub use spread::{Draws, Spread, SpreadOptions};
pub use stability_map::StabilityMap;
pub(crate) use stability_map::Sweep;

#[cfg(test)]
mod agreement;
