//! Questions asked of a model: plain values in, plain values out.

pub(crate) mod background;
mod comparison;
mod diagnosis;
mod eigen;
pub(crate) mod keystones;
pub(crate) mod links;
pub(crate) mod path;
mod plane;
mod profile;
pub(crate) mod sampling;
mod shape;
pub(crate) mod slice;
mod survey;
pub(crate) mod tally;

pub(crate) use comparison::Comparison;
pub(crate) use diagnosis::Diagnosis;
pub use eigen::{Eigen, Participant};
pub(crate) use plane::Plane;
pub use profile::Profile;
pub(crate) use profile::Swept;
pub(crate) use shape::shape;
pub(crate) use survey::Survey;

#[cfg(test)]
mod agreement;
