//! The commands and their own arguments.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use serde::Serialize;

use super::ensemble_flags::{EnsembleFlags, RangeFlags};
use super::equation_commands::EquationCommand;
use super::experiment_commands::ExperimentCommand;
use super::flags::{
    AxisFlags, CommonFlags, ModelFlags, Numbers, PairFlags, RankFlags, ReadFlags, SearchFlags, SelfLinkFlags,
    TableFlags, VolumeFlags, WEB, WebFlags,
};

/// Stability of food webs by generalized modeling
#[derive(Debug, Parser)]
#[command(name = "webstab", bin_name = "webstab", version, max_term_width = 120)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: CommonFlags,
}

#[derive(Debug, Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub(super) enum StudyCommand {
    /// Find where a web is stable, and draw that as a profile over S and F
    #[command(after_help = "Example:\n  webstab profile ul:30,4,9 -S 0:1:50 -F 0:2:100 -M 2")]
    Profile {
        #[arg(help = format!("{WEB} [default: ul:30,5,18]"))]
        web: Option<PathBuf>,
        /// Overlay the values of M as shades, show one fixed M, or draw the stable volume [default: overlay]
        #[arg(long, value_parser = ["overlay", "fixed", "volume"])]
        view: Option<String>,
        /// The parameters across and up, such as mortality-share,F [default: F,S]
        #[arg(long, value_name = "X,Y", value_delimiter = ',')]
        draw: Vec<String>,
        #[command(flatten)]
        #[serde(flatten)]
        search: SearchFlags,
        #[command(flatten)]
        #[serde(flatten)]
        volume: VolumeFlags,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// Give the Jacobian, its eigenvalues and the verdict at one point
    #[command(after_help = "Example:\n  webstab eigen ul:10,3,5 -S 0.4 -F 1.2 -M 1.5")]
    Eigen {
        #[arg(help = WEB)]
        web: PathBuf,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// Count, measure and draw a web
    #[command(after_help = "Example:\n  webstab describe ul:10,3,5 --layout rank")]
    Describe {
        #[arg(help = WEB)]
        web: PathBuf,
        /// Draw species at their trophic level, or in a column by rank [default: level]
        #[arg(long, value_parser = ["level", "rank"])]
        layout: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        self_links: SelfLinkFlags,
        #[command(flatten)]
        read: ReadFlags,
    },
    /// Write a web as JSON, an edge list, a matrix or GraphML
    #[command(after_help = "Example:\n  webstab convert ul:10,3,5 web.csv --to matrix")]
    Convert {
        #[arg(help = WEB)]
        web: PathBuf,
        /// The file to write
        file: PathBuf,
        /// The format to write [default: by the file's ending; .csv is an edge list]
        #[arg(long, value_name = "FORMAT", value_parser = ["json", "edges", "matrix", "graphml"])]
        to: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        self_links: SelfLinkFlags,
        #[command(flatten)]
        read: ReadFlags,
    },
    /// Draw bifurcation curves and special points in two parameters
    #[command(after_help = "Example:\n  webstab slice ul:4,1,2 -M 2")]
    Slice {
        #[arg(help = WEB)]
        web: PathBuf,
        /// The parameters across and up [default: those swept, else F,S]
        #[arg(long, value_name = "X,Y", value_delimiter = ',')]
        draw: Vec<String>,
        /// Which curves to trace [default: all up to 20 species, else boundary]
        #[arg(long, value_parser = ["all", "boundary"])]
        curves: Option<String>,
        /// Colour by the number of unstable eigenvalues, by the signs of all, or by the largest real part
        /// [default: class with all curves, else real-part]
        #[arg(long, alias = "color", value_parser = ["class", "pattern", "real-part"])]
        colour: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        search: SearchFlags,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// Follow an enrichment path, and find where stability is lost or gained
    #[command(after_help = "Example:\n  webstab path ul:30,6,9 -M 2 --from 0,2 --to 1,0")]
    Path {
        #[arg(help = WEB)]
        web: PathBuf,
        /// The standard path of this Holling type [default: 3]
        #[arg(long, value_name = "1|2|3")]
        holling: Option<u8>,
        /// The parameters that the points name [default: S,F,M, or a custom model's first three]
        #[arg(long, value_name = "X,Y", value_delimiter = ',')]
        along: Vec<String>,
        /// The start, as S,F or S,F,M
        #[arg(long, value_name = "S,F", allow_hyphen_values = true)]
        from: Option<Numbers>,
        /// A waypoint; may be repeated
        #[arg(long, value_name = "S,F", allow_hyphen_values = true)]
        via: Vec<Numbers>,
        /// The end
        #[arg(long, value_name = "S,F", allow_hyphen_values = true)]
        to: Option<Numbers>,
        #[command(flatten)]
        #[serde(flatten)]
        search: SearchFlags,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// Map where stability is gained and lost between two webs, or by editing one
    #[command(
        after_help = "Example:\n  webstab compare ul:4,1,1 ul:4,1,2 -M 2 -F 0:1:100\n  webstab compare pond.csv --remove-species pike"
    )]
    Compare {
        /// Give the species of B the turnover that they have in A
        #[arg(long)]
        same_turnover: bool,
        #[command(flatten)]
        #[serde(flatten)]
        search: SearchFlags,
        #[command(flatten)]
        #[serde(flatten)]
        volume: VolumeFlags,
        #[command(flatten)]
        #[serde(flatten)]
        pair: PairFlags,
    },
    /// Turn one web into another link by link, and name the critical links
    #[command(after_help = "Example:\n  webstab links ul:30,5,17 ul:30,5,18 --order bottom-up")]
    Links {
        /// The order of the changes; all gives each link's mean change over all orders [default: top-down]
        #[arg(long, value_parser = ["top-down", "bottom-up", "random", "given", "all"])]
        order: Option<String>,
        /// An edge list of the differing links, in the order to change them
        #[arg(long, value_name = "FILE")]
        sequence: Option<PathBuf>,
        /// The orders that --order all samples above 8 links [default: 16 to 128]
        #[arg(long, value_name = "N")]
        orders: Option<usize>,
        #[command(flatten)]
        #[serde(flatten)]
        rank: RankFlags,
        #[command(flatten)]
        #[serde(flatten)]
        pair: PairFlags,
    },
    /// Rank links and species by what their removal does to stability
    #[command(after_help = "Example:\n  webstab keystones ul:10,3,5 --additions")]
    Keystones {
        #[arg(help = WEB)]
        web: PathBuf,
        /// Also add each absent link
        #[arg(long)]
        additions: bool,
        /// Try only this species and its links
        #[arg(long, value_name = "NAME")]
        only: Option<String>,
        /// The stable point of the press response [default: the steadiest of a sample]
        #[arg(long, value_name = "S,F,M", allow_hyphen_values = true)]
        at: Option<Numbers>,
        #[command(flatten)]
        #[serde(flatten)]
        rank: RankFlags,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// If one species is fished, culled or boosted, what happens to the others?
    #[command(after_help = "Example:\n  webstab impact diet.csv --ecopath basic.csv --press cod")]
    Impact {
        #[arg(help = WEB)]
        web: PathBuf,
        /// Also rank the effects of boosting this species
        #[arg(long, value_name = "NAME")]
        press: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        flags: WebFlags,
    },
    /// Draw the profiles of every L for one N and U, named by shape
    #[command(after_help = "Example:\n  webstab sheet ul:20,3 ul:20,4")]
    Sheet {
        /// ul:N,U, or ul:N,U,L to stop at that L
        #[arg(required = true, value_name = "FAMILY")]
        families: Vec<String>,
        #[command(flatten)]
        #[serde(flatten)]
        axes: AxisFlags,
        #[command(flatten)]
        #[serde(flatten)]
        model: ModelFlags,
    },
    /// Test many webs: from a species pool, the niche or cascade model, or the U/L atlas
    #[command(after_help = "Example:\n  webstab ensemble beaufort --model all --sizes 3:30 --webs 100")]
    Ensemble(Box<EnsembleFlags>),
    /// Test a web with random parameters for each species
    #[command(after_help = "Example:\n  webstab random niche:20,0.15 --draws 100000 --range F=0.5:1.5")]
    Random {
        #[arg(help = WEB)]
        web: PathBuf,
        /// The number of draws [default: by the size of the web]
        #[arg(long, value_name = "N")]
        draws: Option<u64>,
        #[command(flatten)]
        #[serde(flatten)]
        ranges: RangeFlags,
        #[command(flatten)]
        #[serde(flatten)]
        model: ModelFlags,
        #[command(flatten)]
        read: ReadFlags,
    },
    /// Draw the link probabilities and frequencies of a species pool
    #[command(after_help = "Example:\n  webstab pool beaufort --model habitats")]
    Pool {
        /// beaufort, or a table of names and masses
        pool: PathBuf,
        /// base, traits, weights, habitats or full [default: full]
        #[arg(long, value_name = "NAME")]
        model: Option<String>,
        /// Other models to draw the frequencies of beside it
        #[arg(long, value_name = "NAME,...", value_delimiter = ',')]
        beside: Option<Vec<String>>,
        /// Webs to count links in [default: 100]
        #[arg(long, value_name = "N")]
        webs: Option<u64>,
        #[command(flatten)]
        read: TableFlags,
    },
    #[command(flatten)]
    #[serde(untagged)]
    Equations(EquationCommand),
    #[command(flatten)]
    #[serde(untagged)]
    Experiments(ExperimentCommand),
}

/// The commands that are no study themselves.
#[derive(Debug, Subcommand)]
pub(super) enum Command {
    #[command(flatten)]
    Study(Box<StudyCommand>),
    /// Run a study file, or repeat a result.json
    #[command(after_help = "Example:\n  webstab run profiles/fig-2-03.json")]
    Run {
        /// The study's JSON file
        study: PathBuf,
    },
    /// Draw saved results again in another style; several become lettered panels
    #[command(
        after_help = "Example:\n  webstab figure output/profile-pond output/slice-pond --to figure-1.pdf --width 170"
    )]
    Figure {
        /// A result.json or its folder, for the main figure; or another figure in it, such as DIR/steps.png
        #[arg(required = true, value_name = "RESULT")]
        results: Vec<PathBuf>,
        /// The file to write: PNG, SVG or PDF, by its ending
        #[arg(long, value_name = "FILE")]
        to: PathBuf,
        /// Panels to a row [default: as many as suit the width]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
        columns: Option<u16>,
    },
    /// Redraw the published figures, and hold their values against the sources
    #[command(after_help = "Example:\n  webstab reproduce fig-2-06")]
    Reproduce {
        /// One study [default: all]
        name: Option<String>,
        /// Use the published sizes. The same command resumes an interrupted run
        #[arg(long)]
        full: bool,
        /// List the studies, and run none
        #[arg(long)]
        list: bool,
    },
    /// Edit a web in the browser, and watch its profile change
    #[cfg(feature = "explorer")]
    #[command(after_help = "Example:\n  webstab explore my-web.csv --token")]
    Explore {
        #[arg(help = format!("{WEB} [default: example:lake]"))]
        web: Option<PathBuf>,
        /// The port on 127.0.0.1 [default: a free one]
        #[arg(long)]
        port: Option<u16>,
        /// Put a secret into the address, and demand it, so that other users of this machine cannot open the page
        #[arg(long)]
        token: bool,
        #[command(flatten)]
        read: Box<ReadFlags>,
    },
    /// Print a script that completes commands and flags in a shell
    #[command(after_help = "Example:\n  webstab completions bash > ~/.local/share/bash-completion/completions/webstab")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
    /// Write the web of one row of an ensemble as native JSON
    #[command(after_help = "Example:\n  webstab redraw output/ensemble-beaufort/result.json 17 web.json")]
    Redraw {
        /// The ensemble's study or result.json
        study: PathBuf,
        /// The row's index in webs.csv
        row: u64,
        /// The file to write
        file: PathBuf,
    },
    /// Join the shards of an ensemble
    #[command(after_help = "Example:\n  webstab merge shard-0 shard-1 shard-2 --out whole")]
    Merge {
        /// The folders of all shards
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
    },
    /// Run an ensemble on Slurm, as a job array with a dependent merge
    #[command(
        after_help = "Example:\n  webstab submit profiles/table-4-3.json --shards 20 -- --time=30 --cpus-per-task=4"
    )]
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
}

impl Command {
    /// Whether it runs until it is stopped.
    pub fn serves(&self) -> bool {
        match self {
            #[cfg(feature = "explorer")]
            Self::Explore { .. } => true,
            _ => false,
        }
    }
}
