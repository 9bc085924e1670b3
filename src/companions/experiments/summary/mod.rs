//! The rows that each experiment saves, and the summary that those rows add up to.
//!
//! A summary sees nothing but saved rows, so a plain, a resumed and a merged run all give the same one.

pub(crate) mod assembly;
pub(crate) mod life_stages;
pub(crate) mod persistence;
pub(crate) mod prediction;
pub(crate) mod press;
pub(crate) mod press_trends;
pub(crate) mod robustness;
