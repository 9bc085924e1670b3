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
//! [`read_web`] reads the files that ecologists have. Everything that the command line does is a [`Study`]:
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
#[doc(hidden)]
pub mod cli;
mod dynamics;
mod error;
mod explorer;
mod figure;
mod formats;
mod model;
mod numerics;
mod statistics;
mod study;
mod text;
mod web;

pub use analysis::{Eigen, Participant, Profile};
pub use error::{Error, Result};
pub use formats::write::write_web;
pub use formats::{ColumnMatch, Decimal, Format, ReadOptions, Reading, read_web};
pub use model::{Axes, Model, ModelOptions, Parameter, Parameters, Point, TurnoverRule};
pub use numerics::{Axis, Class, Engine, Methods, Progress, Spectrum, Verdict};
pub use study::{Observer, Report, RunOptions, Study};
pub use web::{Link, Species, Web};
