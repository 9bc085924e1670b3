//! The commands that are no study themselves.

use std::path::PathBuf;

use clap::Subcommand;

use crate::study::command::{About, Group, Use};

#[derive(Debug, Subcommand)]
pub(super) enum Tool {
    /// Edit a web in the browser, and watch its profile change
    #[cfg(feature = "explorer")]
    Explore {
        /// The port on 127.0.0.1. By default a free one is taken
        #[arg(long)]
        port: Option<u16>,
        /// Put a secret into the address, and demand it, so that other users of this machine cannot open the page
        #[arg(long)]
        token: bool,
    },
    /// Draw saved results again in another style; several become lettered panels
    Figure {
        /// A result.json or its folder, for the main figure; or another figure in it, such as DIR/steps.png
        #[arg(required = true, value_name = "RESULT")]
        results: Vec<PathBuf>,
        /// The file to write: PNG, SVG, PDF or TIFF, by its ending
        #[arg(long, value_name = "FILE")]
        to: PathBuf,
        /// Panels to a row. By default there are as many as suit the width
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        columns: Option<u16>,
        /// A short label for a panel, in place of its title. Give one for each, in their order
        #[arg(long, value_name = "TEXT")]
        label: Vec<String>,
    },
    /// Run a study file, or repeat a result.json
    Run {
        /// The study's JSON file
        study: PathBuf,
    },
    /// Redraw the published figures, and hold their values against the sources
    Reproduce {
        /// One study. By default all are run
        name: Option<String>,
        /// Use the published sizes. The same command resumes an interrupted run
        #[arg(long)]
        full: bool,
        /// List the studies, and run none
        #[arg(long)]
        list: bool,
    },
    /// Print a script that completes commands and flags in a shell
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the web of one row of an ensemble as native JSON
    Redraw {
        /// The ensemble's study or result.json
        study: PathBuf,
        /// The row's index in webs.csv
        row: u64,
        /// The file to write
        file: PathBuf,
    },
    /// Run an ensemble on Slurm, as a job array with a dependent merge
    Submit {
        /// The study's JSON file
        study: PathBuf,
        /// The number of jobs in the array
        #[arg(long, value_name = "N")]
        shards: u64,
        /// Let at most this many of them run at once
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
        throttle: Option<u64>,
        /// Print the script, and submit nothing
        #[arg(long)]
        dry_run: bool,
        /// Options for sbatch, after --
        #[arg(last = true, value_name = "SBATCH_OPTION")]
        sbatch: Vec<String>,
    },
    /// Join the shards of an ensemble
    Merge {
        /// The folders of all shards
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
    },
}

/// These run studies of any kind.
const OF_STUDIES: &[Use] = &[Use::Units, Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF];

pub(super) const ABOUT: [About; 8] = [
    About::new("explore", Group::OneWeb, &["my-web.csv --token"], &[Use::Seed, Use::Threads, Use::OwnFile])
        .with_default_web("example:lake"),
    About::new(
        "figure",
        Group::Files,
        &["output/profile-pond output/slice-pond --to figure-1.pdf --width 170"],
        &[Use::Threads, Use::AxisOfF, Use::OwnFile],
    ),
    About::new("run", Group::Files, &["profiles/fig-2-03.json"], OF_STUDIES),
    About::new("reproduce", Group::Files, &["fig-2-06"], OF_STUDIES),
    About::new(
        "completions",
        Group::Files,
        &["bash > ~/.local/share/bash-completion/completions/webstab"],
        &[Use::OwnFile],
    ),
    About::new("redraw", Group::ManyWebs, &["output/ensemble-beaufort/result.json 17 web.json"], &[Use::OwnFile]),
    About::new(
        "submit",
        Group::ManyWebs,
        &["profiles/table-4-3.json --shards 20 -- --time=30 --cpus-per-task=4"],
        OF_STUDIES,
    ),
    About::new("merge", Group::ManyWebs, &["shard-0 shard-1 shard-2 --out whole"], &[Use::Units, Use::Threads]),
];
