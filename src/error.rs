//! The one error type.

/// Why something could not be done. The text is a full message for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An argument, file or folder that the user gave is at fault.
    #[error("{0}")]
    Input(String),
    /// A numerical method did not converge.
    #[error("{0}")]
    Numerical(String),
    /// The machine is at fault, as with a full disk.
    #[error("{0}")]
    System(String),
    /// The work was stopped through [`Progress::is_cancelled`](crate::Progress::is_cancelled).
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    /// Puts the place of the fault, such as a file name, before the message.
    pub(crate) fn at(mut self, place: impl std::fmt::Display) -> Self {
        if let Self::Input(message) | Self::Numerical(message) | Self::System(message) = &mut self {
            *message = format!("{place}: {message}");
        }
        self
    }
}

/// A result with this crate's [`Error`].
pub type Result<T> = std::result::Result<T, Error>;

/// An [`Error::Input`] from format arguments.
macro_rules! invalid {
    ($($message:tt)*) => { $crate::error::Error::Input(format!($($message)*)) };
}

/// Returns an [`Error::Input`] unless the condition holds.
macro_rules! require {
    ($condition:expr, $($message:tt)*) => {
        if $condition {} else { return Err($crate::error::invalid!($($message)*)); }
    };
}

pub(crate) use {invalid, require};

/// Runs another crate's parser, some of which panic on a damaged file. Returns `None` for a panic, and prints nothing.
pub(crate) fn without_panic<T>(work: impl FnOnce() -> T + std::panic::UnwindSafe) -> Option<T> {
    thread_local!(static QUIET: std::cell::Cell<bool> = const { std::cell::Cell::new(false) });
    static HOOK: std::sync::Once = std::sync::Once::new();
    HOOK.call_once(|| {
        let earlier = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if !QUIET.get() {
                earlier(panic);
            }
        }));
    });
    QUIET.set(true);
    let outcome = std::panic::catch_unwind(work).ok();
    QUIET.set(false);
    outcome
}
