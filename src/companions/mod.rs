//! Models of other papers, which the generalized model is held against. The three main uses need nothing here.

pub(crate) mod equations;
pub(crate) mod experiments;
