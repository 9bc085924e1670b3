//! Questions asked of a model: plain values in, plain values out.

mod diagnosis;
mod eigen;
mod plane;
mod profile;

pub(crate) use diagnosis::{Diagnosis, Reason};
pub use eigen::{Eigen, Participant};
pub(crate) use plane::Plane;
pub use profile::Profile;

#[cfg(test)]
mod agreement;
