//! The command as a user runs it.

mod artefacts;
mod bad_input;
mod conserved_flows;
mod custom_models;
mod describe;
mod edits;
mod eigen;
mod enrichment;
mod ensembles;
mod experiments;
mod explorer;
mod figures;
mod flows;
mod hard_numbers;
mod impact;
mod links;
mod long_runs;
mod manual;
mod many_webs;
mod mechanisms;
mod ordinary_files;
mod page;
mod paths;
mod profile;
mod real_webs;
mod search;
mod simulate;
mod slices;
mod specific;
mod spread;
mod stored;
mod studies;
#[cfg(unix)]
mod submit;
mod support;
mod users_files;
