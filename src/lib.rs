//! Stability of food webs by generalized modeling.
//!
//! A [`Web`] says who eats whom. A [`Model`] adds shares and turnover rates, and then gives the Jacobian at any
//! [`Point`] of six parameters, without the web's equations being known. A [`Profile`] tests a whole grid of points,
//! and [`Eigen`] looks closely at one.
//!
//! ```
//! use webstab::{Axes, Eigen, Engine, Model, ModelOptions, Point, Profile, Verdict, Web};
//!
//! let model = Model::new(&Web::ul(30, 5, 18)?, &ModelOptions::default())?;
//! let axes = Axes::new("0:1:20".parse()?, "0:2:40".parse()?, "1:2:3".parse()?);
//! let profile = Profile::compute(&model, &axes, Engine::Fast, &())?;
//! assert_eq!(profile.stable_count(), 417);
//!
//! let eigen = Eigen::compute(&model, &Point::new(0.2, 1.3, 1.6), Engine::Reference)?;
//! assert_eq!(eigen.spectrum.verdict(), Verdict::Stable);
//! # Ok::<(), webstab::Error>(())
//! ```
//!
//! | question | answer | figure |
//! |---|---|---|
//! | Where is the web stable? | [`Profile`] | [`figure::profile()`] |
//! | How much of the ranges is that? | [`StableVolume`] | |
//! | How much self-regulation does it need, and how fast does it recover? | [`Resilience`] | |
//! | Why nowhere? | [`Diagnosis`] | |
//! | What does enrichment do? | [`Enrichment`]; from many starts, [`FirstEvents`] | [`figure::enrichment()`], [`figure::first_events`] |
//! | Where does a path through the parameters lose stability? | [`EnrichmentPath`] along a [`Route`] | [`figure::path()`] |
//! | Where do two webs differ? | [`Comparison`] | [`figure::comparison()`] |
//! | Which link makes the difference? | [`LinkSequence`] | [`figure::links()`], [`figure::link_steps`] |
//! | Which links and species matter? | [`Keystones`] | [`figure::keystones()`] |
//! | Who affects whom? | [`Impact`] | [`figure::impact()`], [`figure::sensitivity`], [`figure::press`] |
//! | Does a finding hold if the data are uncertain? | [`Draws`] | [`figure::spread()`] |
//! | Why is it so? | [`Mechanism`] | |
//! | Where are the bifurcations? | [`Slice`] | [`figure::slice()`] |
//! | What is in the web? | [`Structure`], [`Web::levels`] | |
//! | What if each species has its own parameters? | [`RandomParameters`] | |
//! | How stable are random webs? | [`Ensemble`] | |
//! | Where is a model stable that is no food web? | [`StabilityMap`] of a [`System`] | [`figure::stability_map`] |
//!
//! None of these writes a file, and each takes a [`Progress`] that can cancel it. Webs come from [`read_web`], from
//! generators such as [`Web::ul`], [`Web::niche`] and [`Pool::draw`], and from [`Edits`].
//!
//! The default features `cli` and `explorer` serve only the `webstab` command; a program can leave them out. All that
//! the command computes is a [`Study`], which writes its files too:
//!
//! ```
//! use webstab::{RunOptions, Study};
//!
//! let study = Study::from_json(r#"{"command": "profile", "web": "chain:4", "M": 2}"#)?;
//! let mut options = RunOptions::default();
//! # let folder = tempfile::tempdir().unwrap();
//! options.out = Some(folder.path().join("chain"));
//! let report = study.run(&options, &())?;
//! assert!(report.files.iter().any(|file| file.ends_with("profile.png")));
//! # Ok::<(), webstab::Error>(())
//! ```

mod analysis;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
mod companions;
mod disk;
mod dynamics;
#[doc(hidden)]
pub mod embed;
mod error;
#[cfg(feature = "explorer")]
mod explorer;
pub mod figure;
mod formats;
mod json;
mod model;
mod numerics;
mod sorting;
mod statistics;
mod study;
mod text;
mod web;

pub use analysis::ensemble::{Ensemble, EnsembleTest, Member, WebGroup};
pub use analysis::sampling::{ParameterInfluence, RandomParameters, Range, Ranges};
pub use analysis::slice::{Colouring, Curve, Curves, Slice, SliceOptions, SpecialKind, SpecialPoint, Stretch, Vertex};
pub use analysis::{
    Attribution, Comparison, ComparisonOptions, Diagnosis, Draws, Edit, EditOutcome, Edited, Edits, Effect, Eigen,
    EnrichOptions, Enrichment, EnrichmentPath, Event, EventKind, Finding, FirstEvents, Holling, Impact,
    KeystoneOptions, Keystones, LinkAction, LinkOptions, LinkOrder, LinkSequence, LinkStep, Measure, Mechanism,
    Participant, PathCrossing, PathEffect, Profile, Reason, Remedy, Removals, Resilience, ReturnTime, Route, Spread,
    SpreadOptions, StabilityMap, Start, Starved,
};
pub use error::{Error, Result};
pub use figure::Figure;
pub use formats::write::write_web;
pub use formats::{
    ColumnMatch, Decimal, Format, MassUnit, PoolReading, ReadOptions, Reading, Side, read_model, read_pool, read_web,
};
pub use model::{
    Axes, Model, ModelOptions, Parameter, Parameters, Point, ProductionCurve, Space, SpreadLevel, System, TurnoverRule,
};
pub use numerics::{
    Axis, Bifurcation, Class, Engine, Methods, Progress, Search, Spectrum, StableVolume, Verdict, VolumeOptions,
};
pub use study::{Observer, Report, RunOptions, Study};
pub use web::pool::{Pool, PoolModel};
pub use web::{Flows, Level, Link, Respiration, Species, Structure, Web};
