//! Reading webs, one file for each format, and writing webs and tables.

mod attributes;
mod cell;
mod cheddar;
pub(crate) mod custom_model;
mod decode;
mod detect;
mod draft;
pub(crate) mod ecopath;
mod edge_list;
mod flows;
mod foreign;
mod gml;
mod graph;
mod graphml;
mod items;
mod link_fields;
mod mangal;
mod mass;
mod matrix;
mod matrix_market;
mod metabolic_fields;
pub(crate) mod native;
mod node_link;
mod notes;
mod options;
mod pajek;
mod pool;
mod review;
mod roles;
mod scor;
mod species_fields;
mod species_table;
mod suspects;
mod table;
mod traits;
mod vocabulary;
mod workbook;
pub(crate) mod write;
mod xml;

use std::path::Path;

pub(crate) use decode::read_text;
pub(crate) use detect::files_behind;
pub(crate) use draft::Draft;
pub use mass::MassUnit;
pub(crate) use notes::{Note, Risk};
pub use options::{ColumnMatch, Decimal, Format, ReadOptions, Side};
pub use pool::{PoolReading, read_pool};

use crate::error::{Result, require};
use crate::json;
use crate::model::System;
use crate::web::Web;

/// A web, with what was assumed and noticed while reading it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The web, self-links included.
    pub web: Web,
    /// The format that was detected or demanded. Absent for a generated web.
    pub format: Option<Format>,
    /// Which end of a link was taken for the prey, and the first producers that follow from it.
    pub direction: Option<String>,
    /// Everything that was left out, merged or looks suspect, for the user to read. The riskiest comes first.
    pub notes: Vec<String>,
    /// What the files of a folder call their web.
    pub(crate) title: Option<String>,
    /// That of each note.
    pub(crate) risks: Vec<Risk>,
    /// Among them, the one on data from which flows could be taken.
    pub(crate) offer: Option<&'static str>,
}

impl Reading {
    /// The direction that was assumed, and then the notes.
    pub(crate) fn all_notes(&self) -> Vec<Note> {
        let direction = self.direction.iter().map(|direction| Note::new(Risk::Doubt, format!("assumed {direction}")));
        direction.chain(self.risks.iter().zip(&self.notes).map(|(&risk, text)| Note::new(risk, text))).collect()
    }
}

/// Reads a web from a file or folder of any [`Format`].
pub fn read_web(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Reading> {
    let path = path.as_ref();
    options.check_flows()?;
    if let Some(basic) = &options.ecopath {
        let draft = ecopath::read(path, basic, &options.for_web())?;
        return review::finish(draft, options).map_err(|error| error.at(path.display()));
    }
    let draft = detect::read_path(path, &options.for_web());
    draft.and_then(|draft| review::finish(draft, options)).map_err(|error| error.at(path.display()))
}

/// How the option `network` names each of the webs in a file. Most files name none.
pub(crate) fn networks_in(path: &Path, options: &ReadOptions) -> Result<Vec<String>> {
    let options = ReadOptions { network: Some(ReadOptions::ANY_NETWORK.into()), ..options.for_web() };
    detect::read_path(path, &options).map(|draft| draft.networks).map_err(|error| error.at(path.display()))
}

/// Reads a custom model, which need not be a food web, from its JSON file.
pub fn read_model(path: impl AsRef<Path>) -> Result<System> {
    let path = path.as_ref();
    let model = read_text(path).and_then(|text| custom_model::read(&json::parse(&text)?));
    model.map(System::custom).map_err(|error| error.at(path.display()))
}

/// Reads a web from the contents of a single file. No other file is opened unless `options` names one.
#[cfg(any(feature = "explorer", test))]
pub(crate) fn read_contents(bytes: &[u8], options: &ReadOptions) -> Result<Reading> {
    options.check_flows()?;
    review::finish(detect::read_contents(bytes, None, &options.for_web())?, options)
}

/// The names of prey and predator in each row of an edge list, in the file's order.
pub(crate) fn read_link_sequence(path: &Path) -> Result<Vec<[String; 2]>> {
    // Its other columns may count steps or hold results, and are no amounts.
    let weight_column = Some(ReadOptions::NO_COLUMN.into());
    let options = ReadOptions { format: Some(Format::Edges), weight_column, ..ReadOptions::default() };
    let draft = detect::read_path(path, &options).map_err(|error| error.at(path.display()))?;
    Ok(draft.links.iter().map(|link| [link.prey, link.predator].map(|end| draft.species[end].name.clone())).collect())
}

/// Applies the options that edit a web to one that came from no file.
pub(crate) fn adopt(web: &Web, options: &ReadOptions) -> Result<Reading> {
    options.check_flows()?;
    require!(options.ecopath.is_none(), "--ecopath goes with the file of the model's diets");
    review::finish(Draft::of(web), options)
}

#[cfg(test)]
mod tests;
