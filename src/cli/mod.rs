//! The command line: arguments become a study, which runs with its messages on the terminal.

mod commands;
mod flags;
mod terminal;

use std::path::Path;
use std::process::ExitCode;

use clap::Parser;

use commands::{Cli, Command};
use terminal::Terminal;

use crate::error::{Error, Result, invalid};
use crate::study::{RunOptions, Study, without_blanks};

/// Runs the `webstab` command. The exit status is 0 when done, 2 for bad usage or input, and 1 for anything else.
pub fn main() -> ExitCode {
    let Err(error) = run(Cli::parse()) else { return ExitCode::SUCCESS };
    terminal::complain(&error);
    ExitCode::from(if matches!(error, Error::Input(_)) { 2 } else { 1 })
}

fn run(Cli { command, common }: Cli) -> Result<()> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from));
    threads.build_global().map_err(|error| Error::System(format!("cannot start threads: {error}")))?;
    let mut options = common.run_options()?;
    let study = match &command {
        Command::Run { study } => {
            options.out.get_or_insert_with(|| default_folder(study));
            Study::from_file(study)?
        }
        // The arguments are named as the keys of a study file, so both take the same road from here.
        other => Study::from_value(&without_blanks(serde_json::to_value(other).map_err(|error| invalid!("{error}"))?))?,
    };
    execute(&study, &options, common.json)
}

fn execute(study: &Study, options: &RunOptions, json: bool) -> Result<()> {
    let terminal = Terminal::new(json);
    let report = study.run(options, &terminal)?;
    terminal.close(&report)
}

/// A repeated result goes beside the first, not over it.
fn default_folder(study: &Path) -> std::path::PathBuf {
    let name = match study.file_stem().unwrap_or_default().to_string_lossy() {
        stem if stem == "result" => {
            format!("{}-again", study.parent().and_then(Path::file_name).unwrap_or("result".as_ref()).display())
        }
        stem => stem.into_owned(),
    };
    Path::new("output").join(name)
}
