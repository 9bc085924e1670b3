//! Time series and phase portraits of any generalized model. They step the logarithm of biomass, which therefore never
//! goes negative.

pub(crate) mod fixed_point;
pub(crate) mod portrait;
pub(crate) mod power_law;
pub(crate) mod simulation;
