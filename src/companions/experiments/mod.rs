//! What follows more than a small kick: lasting pressure, deletions, persistence and life stages.

pub(crate) mod assembly;
pub(crate) mod bioenergetic;
pub(crate) mod community;
pub(crate) mod deletion;
pub(crate) mod life_stages;
pub(crate) mod lotka_volterra;
pub(crate) mod persistence;
pub(crate) mod press;
pub(crate) mod summary;
pub(crate) mod trials;

#[cfg(test)]
mod reference_cases;
