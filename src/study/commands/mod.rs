//! The registry of commands. Each has its options as fields, calls the library, and returns an answer.
//!
//! The first four folders are of the generalized model. `companions` has the models of other papers.

mod main_uses {
    pub(super) mod compare;
    pub(super) mod enrich;
    pub(super) mod links;
    pub(super) mod path;
    pub(super) mod profile;
}

mod one_web {
    pub(super) mod describe;
    pub(super) mod eigen;
    pub(super) mod holling;
    pub(super) mod impact;
    pub(super) mod keystones;
    pub(super) mod simulate;
    pub(super) mod slice;
}

mod many_webs {
    pub(super) mod ensemble;
    pub(super) mod pool;
    pub(super) mod random;
    pub(super) mod sheet;
}

mod files {
    pub(super) mod batch;
    pub(super) mod convert;
}

mod companions {
    pub(super) mod assemble;
    pub(super) mod branch;
    mod equations_file;
    mod failures;
    pub(super) mod fixed_points;
    pub(super) mod life_stages;
    pub(super) mod persistence;
    pub(super) mod predict;
    pub(super) mod press;
    pub(super) mod productions;
    pub(super) mod robustness;
    pub(super) mod survey;
}

use serde_json::Value;

use super::command::{Entry, entry};
use crate::error::{Result, invalid};
use crate::json::Object;
use crate::text::{nearest, quoted, unknown_key};

/// Within its group, help lists a command in this order.
pub(crate) const COMMANDS: &[Entry] = &[
    entry::<main_uses::profile::ProfileStudy>(),
    entry::<main_uses::compare::CompareStudy>(),
    entry::<main_uses::links::LinksStudy>(),
    entry::<main_uses::enrich::EnrichStudy>(),
    entry::<main_uses::path::PathStudy>(),
    entry::<one_web::describe::DescribeStudy>(),
    entry::<one_web::eigen::EigenStudy>(),
    entry::<one_web::slice::SliceStudy>(),
    entry::<one_web::keystones::KeystonesStudy>(),
    entry::<one_web::impact::ImpactStudy>(),
    entry::<one_web::simulate::SimulateStudy>(),
    entry::<one_web::holling::HollingStudy>(),
    entry::<many_webs::ensemble::EnsembleStudy>(),
    entry::<many_webs::sheet::SheetStudy>(),
    entry::<many_webs::random::RandomStudy>(),
    entry::<many_webs::pool::PoolStudy>(),
    entry::<files::convert::ConvertStudy>(),
    entry::<files::batch::BatchStudy>(),
    entry::<companions::fixed_points::FixedPointStudy>(),
    entry::<companions::branch::BranchStudy>(),
    entry::<companions::survey::SurveyStudy>(),
    entry::<companions::productions::ProductionStudy>(),
    entry::<companions::press::PressStudy>(),
    entry::<companions::assemble::AssembleStudy>(),
    entry::<companions::robustness::RobustnessStudy>(),
    entry::<companions::persistence::PersistenceStudy>(),
    entry::<companions::life_stages::LifeStageStudy>(),
    entry::<companions::predict::PredictStudy>(),
];

/// The command that a study names.
pub(crate) fn named_in(study: &Object) -> Result<&'static Entry> {
    let given = study.get("command").and_then(Value::as_str);
    if let Some(entry) = COMMANDS.iter().find(|entry| Some(entry.about.name) == given) {
        return Ok(entry);
    }
    let names: Vec<&str> = COMMANDS.iter().map(|entry| entry.about.name).collect();
    let choices = names.join(", ");
    let misspelt =
        study.keys().find(|key| (1..=2).contains(&strsim::damerau_levenshtein(&key.to_lowercase(), "command")));
    Err(match (given, misspelt) {
        (Some(given), _) => {
            let near = nearest(given, names).unwrap_or_default();
            invalid!("unknown command {}; did you mean \"{near}\"? The commands are {choices}", quoted(given))
        }
        (None, Some(key)) => invalid!("{}", unknown_key(key, ["command"])),
        (None, None) if study.contains_key("links") => {
            invalid!("this is a web, not a study; give it to `webstab profile`")
        }
        (None, None) => invalid!("a study needs a \"command\", one of {choices}"),
    })
}
