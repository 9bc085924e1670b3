//! Small models with explicit equations: their fixed points, branches and surveys.

pub(crate) mod branch;
pub(crate) mod examples;
pub(crate) mod explicit;
pub(crate) mod folds;
pub(crate) mod four_species;
pub(crate) mod named;
pub(crate) mod production;
pub(crate) mod regions;
pub(crate) mod survey;
pub(crate) mod survey_summary;
