//! The keys that several commands share.

pub(super) mod edits;
pub(super) mod enriching;
pub(super) mod equations;
pub(super) mod member;
pub(super) mod pair;
pub(super) mod point;
pub(super) mod pool;
pub(super) mod ranges;
pub(super) mod search;
pub(super) mod sizes;
pub(super) mod source;
pub(super) mod spread;
pub(super) mod subject;
pub(super) mod sweeps;
pub(super) mod system;
