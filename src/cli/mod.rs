//! The command line: arguments become a study, which runs with its messages on the terminal.

mod commands;
mod ensemble_flags;
mod equation_commands;
mod experiment_commands;
mod figure;
mod flags;
mod forecast;
mod help;
mod interrupt;
mod terminal;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{CommandFactory, FromArgMatches};

use commands::{Cli, Command};
use flags::with_edits_at_the_top;
use terminal::Terminal;

use crate::error::{Error, Result, require};
use crate::formats::json;
use crate::study::common::without_blanks;
use crate::study::options::Errand;
use crate::study::reproduce::gallery;
use crate::study::runner::merge::merge;
use crate::study::runner::slurm::{Jobs, Request, Submission};
use crate::study::{Observer, Report, RunOptions, Study};

/// Runs the `webstab` command. The exit status is 0 when done, 2 for bad usage or input, 130 after Ctrl-C, and 1 for
/// anything else.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(&std::env::args_os().collect::<Vec<_>>(), None))
}

/// The same in a process of another language. `program` is the script that started it, which Slurm's jobs then run.
pub fn main_with(arguments: &[OsString], program: Option<&Path>) -> u8 {
    let Err(error) = run(parse(arguments), program) else { return 0 };
    terminal::complain(&error);
    if matches!(error, Error::Input(_)) { 2 } else { 1 }
}

/// Ends the process after showing help, or a fault of usage.
fn parse(arguments: &[OsString]) -> Cli {
    let parsed = with_dashed_names(Cli::command()).try_get_matches_from(arguments);
    parsed.and_then(|matches| Cli::from_arg_matches(&matches)).unwrap_or_else(|error| match error.kind() {
        ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => {
            help::tailored().try_get_matches_from(arguments).err().unwrap_or(error).exit()
        }
        _ => error.exit(),
    })
}

/// The name of a species, a column or a sheet may start with a dash.
fn with_dashed_names(command: clap::Command) -> clap::Command {
    let takes_name = |flag: &clap::Arg| {
        let first = flag.get_value_names().and_then(|names| names.first());
        first.is_some_and(|name| ["NAME", "COLUMN", "PREY", "OUT=IN"].contains(&name.as_str()))
    };
    command
        .mut_args(|flag| if takes_name(&flag) { flag.allow_hyphen_values(true) } else { flag })
        .mut_subcommands(with_dashed_names)
}

fn run(Cli { command, common }: Cli, program: Option<&Path>) -> Result<()> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(common.threads.map_or(0, usize::from));
    threads.build_global().map_err(|error| Error::System(format!("cannot start threads: {error}")))?;
    let mut options = common.run_options()?;
    let terminal = Terminal::new(common.json)?;
    require!(
        common.index.is_none() || matches!(command, Command::Study(_)),
        "--index goes with a generated web; in a study file, set \"index\""
    );
    interrupt::handle(&options, command.serves())?;
    let report = match command {
        Command::Study(command) => {
            // The arguments are named as the keys of a study file, so both take the same road from here.
            let mut keys = with_edits_at_the_top(json::to_value(&command)?);
            keys["index"] = common.index.into();
            Study::from_value(&without_blanks(keys))?.run(&options, &terminal)?
        }
        Command::Run { study } => {
            options.out = Some(options.out_or(default_folder(&study)));
            Study::from_file(study)?.run(&options, &terminal)?
        }
        Command::Redraw { study, row, file } => Study::from_file(study)?
            .run(&RunOptions { errand: Errand::Draw { index: row, file }, ..options }, &terminal)?,
        Command::Figure { results, to, columns } => {
            figure::run(&results, &to, columns.map(usize::from), &options, &terminal)?
        }
        Command::Reproduce { list: true, .. } => gallery::list(&terminal)?,
        Command::Reproduce { name, full, .. } => gallery::run(name.as_deref(), full, &options, &terminal)?,
        #[cfg(feature = "explorer")]
        Command::Explore { web, port, token, read } => {
            let keys = serde_json::json!({"web": json::to_value(&web)?, "read": json::to_value(&read)?});
            let keys = with_edits_at_the_top(keys);
            let start =
                crate::study::opened::Start::of_keys(&without_blanks(keys), options.seed, common.index, &terminal)?;
            return crate::explorer::serve(start, port.unwrap_or(0), token, &|address| {
                terminal::announce(address, common.json)
            });
        }
        Command::Completions { shell } => {
            let mut script: Vec<u8> = Vec::new();
            clap_complete::generate(shell, &mut <Cli as clap::CommandFactory>::command(), "webstab", &mut script);
            return terminal::print_all(&script);
        }
        Command::Merge { folders } => merge(&folders, &options, &terminal)?,
        Command::Submit { study, shards, throttle, dry_run, sbatch } => {
            options.out.get_or_insert_with(|| default_folder(&study));
            let request = Request { shards, throttle, threads: common.threads, sbatch: &sbatch, program };
            submit(
                &Submission::new(&Study::from_file(study)?, &request, &options)?,
                dry_run,
                options.restart,
                &terminal,
            )?
        }
    };
    terminal.close(&report)
}

fn submit(submission: &Submission, dry_run: bool, restart: bool, terminal: &Terminal) -> Result<Report> {
    let mut jobs: Vec<String> = Vec::new();
    if dry_run {
        terminal.say(submission.script.trim_end());
        if restart {
            terminal.note("--restart discards partial work when submit itself runs, and is no part of this script");
        }
    } else {
        let Jobs { array, merge } = submission.submit(restart)?;
        let folder = submission.folder().display();
        terminal.say(&format!("submitted array job {array} and merge job {merge}; the results go to {folder}"));
        jobs = vec![array, merge];
    }
    let result = serde_json::json!({"jobs": jobs, "script": submission.script});
    Ok(Report { json: json::readable(&result), files: Vec::new() })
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
