//! The command line: arguments become a study, which runs with its messages on the terminal.

mod figure;
mod forecast;
mod help;
mod interrupt;
mod r_calls;
mod terminal;
mod tools;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::error::ErrorKind;
use clap::{ArgMatches, Args, Command, FromArgMatches, Subcommand};

use terminal::Terminal;
use tools::Tool;

use crate::error::{Error, Result, invalid, require};
use crate::json;
use crate::study::command::Group;
use crate::study::commands::COMMANDS;
use crate::study::flags::words::keys_from;
use crate::study::flags::{self, RunFlags};
use crate::study::options::{Goal, Request};
use crate::study::reproduce::gallery;
use crate::study::runner::merge::merge;
use crate::study::runner::slurm::{Allocation, Jobs, Submission};
use crate::study::{Observer, Report, Study};

/// Runs the `webstab` command. The exit status is 0 when done, 2 for bad usage or input, 130 after Ctrl-C, and 1 for
/// anything else.
pub fn main() -> ExitCode {
    ExitCode::from(main_with(&std::env::args_os().collect::<Vec<_>>(), None))
}

/// The same in a process of another language. `program` is the script that started it, which Slurm's jobs then run.
pub fn main_with(arguments: &[OsString], program: Option<&Path>) -> u8 {
    let outcome = match arguments {
        [_, word, call] if word == r_calls::WORD => r_calls::answer(Path::new(call)),
        _ => parse(arguments).and_then(|matches| run(&matches, program)),
    };
    let Err(error) = outcome else { return 0 };
    terminal::complain(&error);
    if matches!(error, Error::Input(_)) { 2 } else { 1 }
}

fn command_line() -> Result<Command> {
    let shared = flags::declared(RunFlags::augment_args).into_iter().map(|flag| flag.global(true));
    let mut all = Command::new("webstab").bin_name("webstab").version(env!("CARGO_PKG_VERSION")).max_term_width(120);
    for entry in COMMANDS.iter().filter(|entry| entry.about.group != Group::Unlisted) {
        let derived = (entry.add_options)(Command::new(entry.about.name));
        let summary = derived.get_about().cloned().unwrap_or_default();
        let description = derived.get_long_about().unwrap_or(&summary).clone();
        let command = Command::new(entry.about.name).about(summary).long_about(description);
        all = all.subcommand(command.args(flags::of_command(entry)));
    }
    let all = Tool::augment_subcommands(all).args(shared).subcommand_required(true).arg_required_else_help(true);
    let explores = all.find_subcommand("explore").is_some();
    Ok(if explores { all.mut_subcommand("explore", |explore| explore.args(flags::of_web())) } else { all })
}

/// Ends the process after showing help, or a fault of usage.
fn parse(arguments: &[OsString]) -> Result<ArgMatches> {
    let error = match command_line()?.try_get_matches_from(arguments) {
        Ok(matches) => return Ok(matches),
        Err(error) => error,
    };
    if matches!(error.kind(), ErrorKind::DisplayHelp | ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand) {
        help::tailored(command_line()?)?.try_get_matches_from(arguments).err().unwrap_or(error).exit()
    }
    error.exit()
}

fn start_threads(count: Option<u16>) -> Result<()> {
    let threads = rayon::ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from));
    threads.build_global().map_err(|error| Error::System(format!("cannot start threads: {error}")))
}

fn run(matches: &ArgMatches, program: Option<&Path>) -> Result<()> {
    let shared = RunFlags::from_arg_matches(matches).map_err(|error| invalid!("{error}"))?;
    let (name, own) = matches.subcommand().ok_or_else(|| invalid!("a command is needed"))?;
    start_threads(shared.threads)?;
    let mut request = shared.request()?;
    let terminal = Terminal::new(shared.json)?;
    interrupt::handle(shared.options.restart, name == "explore")?;
    if let Some(entry) = COMMANDS.iter().find(|entry| entry.about.name == name) {
        // The arguments become the keys of a study file, so both take the same road from here.
        let mut keys = keys_from(&flags::of_command(entry), own)?;
        keys.extend([("command".to_owned(), name.into()), ("index".to_owned(), shared.index.into())]);
        let report = Study::from_value(&keys.into())?.perform(&request, &terminal)?.into_report();
        return terminal.close(&report);
    }
    require!(shared.index.is_none(), "--index goes with a generated web; in a study file, set \"index\"");
    let report = match Tool::from_arg_matches(matches).map_err(|error| invalid!("{error}"))? {
        Tool::Run { study } => {
            request.options.out = Some(request.out_or(default_folder(&study)));
            Study::from_file(study)?.perform(&request, &terminal)?.into_report()
        }
        Tool::Redraw { study, row, file } => {
            let request = Request { goal: Goal::WebOfUnit { index: row, file }, ..request };
            Study::from_file(study)?.perform(&request, &terminal)?.into_report()
        }
        Tool::Figure { results, to, columns, label } => {
            figure::run(&results, &to, columns.map(usize::from), &label, &request, &terminal)?
        }
        Tool::Reproduce { list: true, .. } => gallery::list(&terminal)?,
        Tool::Reproduce { name, full, .. } => gallery::run(name.as_deref(), full, &request, &terminal)?,
        #[cfg(feature = "explorer")]
        Tool::Explore { port, token } => {
            let keys = keys_from(&flags::of_web(), own)?;
            let start = crate::study::opened::Start::of_keys(&keys, shared.options.seed, shared.index, &terminal)?;
            let announce = |address: &str| terminal::announce(address, shared.json);
            return crate::explorer::serve(start, port.unwrap_or(0), token, &announce);
        }
        Tool::Completions { shell } => {
            let mut script: Vec<u8> = Vec::new();
            clap_complete::generate(shell, &mut command_line()?, "webstab", &mut script);
            return terminal::print_all(&script);
        }
        Tool::Merge { folders } => merge(&folders, &request, &terminal)?,
        Tool::Submit { study, shards, throttle, dry_run, sbatch } => {
            request.options.out.get_or_insert_with(|| default_folder(&study));
            let allocation = Allocation { shards, throttle, threads: shared.threads, sbatch: &sbatch, program };
            let submission = Submission::new(&Study::from_file(study)?, &allocation, &request)?;
            submit(&submission, dry_run, shared.options.restart, &terminal)?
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
