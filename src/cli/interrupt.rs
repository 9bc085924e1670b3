//! Ctrl-C: leave no temporary file, and say how to go on.

use std::path::Path;

use crate::disk::abandon_all;
use crate::error::{Error, Result};
use crate::study::runner::checkpoint::Checkpoint;

/// The shell's status for a process that SIGINT ended.
const INTERRUPTED: i32 = 130;

/// Saved work is sound at every moment, so the process can end at once. `serves` is for the explorer, which has no
/// other end.
pub(super) fn handle(restarts: bool, serves: bool) -> Result<()> {
    let stop = move || {
        abandon_all();
        let saving = crate::study::runner::lock::release_all();
        if !serves {
            super::terminal::interrupted(&prospect(saving.as_deref(), restarts));
        }
        std::process::exit(INTERRUPTED);
    };
    ctrlc::set_handler(stop).map_err(|error| Error::System(format!("cannot handle Ctrl-C: {error}")))
}

fn prospect(saving: Option<&Path>, restarts: bool) -> String {
    let Some(folder) = saving else {
        return "this work has no checkpoint, so it cannot be resumed; the same command starts it anew".into();
    };
    let command = if restarts { "the same command without --restart" } else { "the same command" };
    match Checkpoint::progress_in(folder) {
        Ok(saved) => format!("{saved} are saved in {}; to resume, run {command} again", folder.display()),
        Err(error) => format!("the run may not resume: {error}"),
    }
}
