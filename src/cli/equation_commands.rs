//! The commands for models with explicit equations.

use std::path::PathBuf;

use clap::Subcommand;
use serde::Serialize;

use super::flags::{Numbers, SetFlags, WEB, WebFlags, as_object, finite, named_numbers};

const MODEL: &str =
    "logistic, exp_eq, bellows_eq, exp_map or bellows_map (four species), outbreak, predator-prey or competition";

#[derive(Debug, Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub(super) enum EquationCommand {
    /// Find every positive fixed point of a model with explicit equations
    #[command(after_help = "Example:\n  webstab fixed-points logistic --set H=0.25 --set c=0.5")]
    FixedPoints {
        #[arg(help = MODEL)]
        model: String,
        #[command(flatten)]
        #[serde(flatten)]
        set: SetFlags,
    },
    /// Follow fixed points through folds as a parameter changes
    #[command(
        after_help = "Example:\n  webstab branch logistic --vary K=1:2.5 --set A=1 --set D=0.5 --set c=0.5 --set H=0.449"
    )]
    Branch {
        #[arg(help = MODEL)]
        model: String,
        /// The parameter that changes [default: K, r or h]
        #[arg(long, value_name = "NAME=LO:HI", value_parser = named_numbers)]
        #[serde(serialize_with = "as_object")]
        vary: Vec<(String, Numbers)>,
        /// Draw one contour for each of these values of another parameter
        #[arg(long, value_name = "NAME=A,B,...", value_parser = named_numbers)]
        #[serde(serialize_with = "as_object")]
        each: Vec<(String, Numbers)>,
        /// Simulate the cycles around unstable points, and draw their extremes
        #[arg(long)]
        cycles: bool,
        /// Draw the eigenvalues along the branches in the complex plane
        #[arg(long, num_args = 0, default_missing_value = "true")]
        eigenvalues: Option<bool>,
        /// Follow the folds as this second parameter changes too, and find their cusps
        #[arg(long, value_name = "NAME=LO:HI", value_parser = named_numbers)]
        #[serde(serialize_with = "as_object")]
        folds: Vec<(String, Numbers)>,
        #[command(flatten)]
        #[serde(flatten)]
        set: SetFlags,
    },
    /// Survey the fixed points of the four-species models
    #[command(after_help = "Example:\n  webstab survey --type 2 --productions logistic,bellows_eq:6 -c 0,0.5")]
    Survey {
        /// 1: A = H + 1 and the production varies; 2: A varies [default: 2]
        #[arg(long = "type", value_name = "1|2")]
        #[serde(rename = "type")]
        kind: Option<u8>,
        /// Forms of production, each with its R or b after a colon if need be [default: all presets]
        #[arg(long, value_name = "FORM,...", value_delimiter = ',')]
        productions: Vec<String>,
        /// The top predator's preference for species 2 [default: 0,0.5]
        #[arg(short = 'c', value_name = "C,...")]
        #[serde(rename = "c")]
        omnivory: Option<Numbers>,
        /// In type 2, list the patterns met along each of these values of S
        #[arg(long, value_name = "S,...", allow_hyphen_values = true)]
        along: Option<Numbers>,
        /// In type 1, vary p instead of the production
        #[arg(long)]
        vary_p: bool,
        /// The numbers of values of H and of the other parameter [default: 200,300]
        #[arg(long, value_name = "N,N", value_delimiter = ',')]
        grid: Option<Vec<usize>>,
        /// Write every fixed point to points.csv
        #[arg(long)]
        points: bool,
    },
    /// Watch a kick die out or grow, in any web or model
    #[command(after_help = "Example:\n  webstab simulate ul:4,1,2 -S 0.6 -F 0.65 -M 2")]
    Simulate {
        #[arg(help = format!("{WEB}; or {MODEL}"))]
        web: PathBuf,
        /// How long to run [default: from the leading eigenvalue]
        #[arg(long, value_name = "T", value_parser = finite, allow_hyphen_values = true)]
        time: Option<f64>,
        /// The number of times to record [default: 2001, or more in a run that is lengthened]
        #[arg(long, value_name = "N")]
        samples: Option<usize>,
        /// The relative change that one species starts with [default: 0.1]
        #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
        kick: Option<f64>,
        /// The species that is kicked [default: the one that takes most part in the leading mode; in a named model, the first]
        #[arg(long, value_name = "NAME")]
        kicked: Option<String>,
        /// All starting values, in place of a kick
        #[arg(long, value_name = "A,B,...", allow_hyphen_values = true)]
        start: Option<Numbers>,
        #[command(flatten)]
        #[serde(flatten)]
        flags: Box<WebFlags>,
    },
}
