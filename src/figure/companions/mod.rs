//! The figures of the models of other papers.

pub(crate) mod branch;
mod fixed_point_map;
pub(crate) mod life_stages;
pub(crate) mod persistence;
pub(crate) mod prediction;
pub(crate) mod press;
pub(crate) mod robustness;
pub(crate) mod survey;
