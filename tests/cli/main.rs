//! The command as a user runs it.

mod bad_input;
mod describe;
mod eigen;
mod profile;
mod real_webs;
mod studies;
mod support;
