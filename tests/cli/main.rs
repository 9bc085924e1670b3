//! The command as a user runs it.

mod bad_input;
mod describe;
mod eigen;
mod ensembles;
mod links;
mod long_runs;
mod paths;
mod profile;
mod real_webs;
mod slices;
mod studies;
mod support;
