//! Progress of long work.

/// Hears how far long work has come. Calls arrive from several threads. `&()` ignores them.
pub trait Progress: Sync {
    /// A stage of `total` units of work begins.
    fn begin(&self, _total: u64) {}

    /// Another `units` of the current stage are done.
    fn advance(&self, _units: u64) {}

    /// Whether the result is no longer wanted. A sweep then stops soon, with [`Error::Cancelled`](crate::Error::Cancelled).
    fn is_cancelled(&self) -> bool {
        false
    }
}

impl Progress for () {}

pub(crate) fn check_wanted(progress: &dyn Progress) -> crate::Result<()> {
    if progress.is_cancelled() { Err(crate::Error::Cancelled) } else { Ok(()) }
}
