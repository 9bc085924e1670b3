//! Progress of long work.

/// Hears how far long work has come. Calls arrive from several threads. `&()` ignores them.
pub trait Progress: Sync {
    /// A stage of `total` units of work begins.
    fn begin(&self, _total: u64) {}

    /// Another `units` of the current stage are done.
    fn advance(&self, _units: u64) {}
}

impl Progress for () {}
