//! The commands and their own arguments.

use std::path::PathBuf;

use clap::{Parser, Subcommand};
use serde::Serialize;

use super::flags::{CommonFlags, ReadFlags, WebFlags};

const WEB: &str = "ul:N,U,L, chain:N, or a file or folder";

/// Stability of food webs by generalized modeling
#[derive(Debug, Parser)]
#[command(name = "webstab", version, max_term_width = 120)]
#[command(after_help = "Example:\n  webstab profile my-web.csv --mortality-share 0.3")]
pub(super) struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: CommonFlags,
}

#[derive(Debug, Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub(super) enum Command {
    /// Find the stable points of a grid, and their share P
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
        flags: WebFlags,
    },
    /// Give the Jacobian, spectrum and verdict at one point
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
        read: ReadFlags,
    },
    /// Write a web as native JSON, an edge list, a matrix or GraphML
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
        read: ReadFlags,
    },
    /// Run a study file, or repeat a result.json
    #[command(after_help = "Example:\n  webstab run profiles/fig-2-03.json")]
    Run {
        /// The study's JSON file
        study: PathBuf,
    },
}
