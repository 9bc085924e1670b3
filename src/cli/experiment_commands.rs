//! The commands for what follows more than a small kick.

use std::path::PathBuf;

use clap::{Args, Subcommand};
use serde::Serialize;
use serde_json::Value;

use super::flags::{AxisFlags, ReadFlags, WEB, as_object, pair};
use crate::Axis;

fn constant(text: &str) -> Result<(String, Value), String> {
    let (name, value) = pair(text)?;
    let parsed = serde_json::from_str(&value).or_else(|_| serde_json::from_str(&format!("[{value}]")));
    Ok((name, parsed.map_err(|_| format!("{value} is neither a number nor a list of numbers"))?))
}

#[derive(Debug, Args, Serialize)]
pub(super) struct ExperimentFlags {
    /// The number of webs, for each cell or treatment if there are several [default: the published number]
    #[arg(long, value_name = "N")]
    webs: Option<u64>,
    /// Set a constant; may be repeated. result.json lists them all
    #[arg(long = "constant", value_name = "NAME=VALUE", value_parser = constant)]
    #[serde(serialize_with = "as_object")]
    constants: Vec<(String, Value)>,
}

#[derive(Debug, Args, Serialize)]
pub(super) struct OwnWebFlags {
    #[arg(help = format!("Use this web instead of the study's own. {WEB}"))]
    web: Option<PathBuf>,
    #[command(flatten)]
    #[serde(flatten)]
    experiment: ExperimentFlags,
    #[command(flatten)]
    read: ReadFlags,
}

#[derive(Debug, Subcommand, Serialize)]
#[serde(tag = "command", rename_all = "kebab-case")]
pub(super) enum ExperimentCommand {
    /// Lower each species' growth rate until something dies
    #[command(after_help = "Example:\n  webstab press --sizes 10:30:4 --webs 20")]
    Press {
        /// The numbers of species of the niche webs [default: 10:50:2]
        #[arg(long, value_name = "LO:HI:STEP")]
        sizes: Option<String>,
        /// Their connectance [default: 0.05:0.4:8]
        #[arg(long, value_name = "AXIS")]
        connectance: Option<Axis>,
        #[command(flatten)]
        #[serde(flatten)]
        flags: OwnWebFlags,
    },
    /// Assemble webs one species at a time, and measure their structure
    #[command(after_help = "Example:\n  webstab assemble --webs 10 --constant species=40")]
    Assemble(ExperimentFlags),
    /// Delete species in every order, and find how many it takes to lose half
    #[command(after_help = "Example:\n  webstab robustness beaufort:30")]
    Robustness(OwnWebFlags),
    /// Run the bioenergetic model, then perturb it by pulse, press and periodic mortality
    #[command(after_help = "Example:\n  webstab persistence --preset fitted --webs 5")]
    Persistence {
        /// The constants as the source states them, or fitted to its results [default: stated]
        #[arg(long, value_parser = ["stated", "fitted"])]
        preset: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        flags: OwnWebFlags,
    },
    /// Run the allometric model with fish life stages, in its three variants
    #[command(after_help = "Example:\n  webstab life-stages --webs 4")]
    LifeStages {
        /// The mass ratios of the thesis, or of the 2019 paper [default: thesis]
        #[arg(long, value_parser = ["thesis", "paper"])]
        preset: Option<String>,
        #[command(flatten)]
        #[serde(flatten)]
        flags: ExperimentFlags,
    },
    /// Hold P against press resistance, R50 and persistence on the same niche webs
    #[command(after_help = "Example:\n  webstab predict --webs 50 --species 15")]
    Predict {
        /// The number of webs [default: 500]
        #[arg(long, value_name = "N")]
        webs: Option<u64>,
        /// The number of species [default: 20]
        #[arg(long, value_name = "N")]
        species: Option<usize>,
        /// The connectance [default: 0.15]
        #[arg(long, value_name = "C", value_parser = super::flags::finite)]
        connectance: Option<f64>,
        #[command(flatten)]
        #[serde(flatten)]
        axes: AxisFlags,
    },
}
