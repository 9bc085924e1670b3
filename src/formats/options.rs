//! What the user may settle about reading a web.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::MassUnit;
use super::attributes::{MASS, TURNOVER};
use crate::disk::HeldFiles;
use crate::web::{Flows, Respiration};

/// A kind of web file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// This program's own JSON file.
    #[serde(alias = "native")]
    #[cfg_attr(feature = "cli", value(alias = "native"))]
    Json,
    /// A table of prey by predators, with or without labels.
    Matrix,
    /// A table with one link to a row.
    #[serde(alias = "edge-list", alias = "edgelist")]
    #[cfg_attr(feature = "cli", value(alias = "edge-list", alias = "edgelist"))]
    Edges,
    /// An Ecopath or Rpath diet matrix.
    Ecopath,
    /// A folder written by the R package cheddar.
    Cheddar,
    /// Nodes and interactions from the Mangal database.
    Mangal,
    /// A Pajek network or project.
    Pajek,
    /// A flow network in SCOR format.
    Scor,
    /// GraphML.
    Graphml,
    /// Graph Modelling Language.
    Gml,
    /// JSON with lists of nodes and edges, as NetworkX, D3 and Cytoscape write it.
    NodeLink,
    /// A Matrix Market file.
    #[serde(alias = "mtx")]
    #[cfg_attr(feature = "cli", value(alias = "mtx"))]
    MatrixMarket,
}

impl Format {
    pub(crate) fn describe(self) -> &'static str {
        match self {
            Self::Json => "native JSON",
            Self::Matrix => "matrix",
            Self::Edges => "edge list",
            Self::Ecopath => "Ecopath diet",
            Self::Cheddar => "cheddar folder",
            Self::Mangal => "Mangal JSON",
            Self::Pajek => "Pajek",
            Self::Scor => "SCOR",
            Self::Graphml => "GraphML",
            Self::Gml => "GML",
            Self::NodeLink => "node-link JSON",
            Self::MatrixMarket => "Matrix Market",
        }
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How the columns of a matrix are paired with its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum ColumnMatch {
    /// A column with no row of its name is a species of its own.
    Name,
    /// Column `k` is the species of row `k`.
    Position,
}

/// A side of a matrix.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub enum Side {
    /// Its rows.
    Rows,
    /// Its columns.
    Columns,
}

impl Side {
    pub(super) fn other(self) -> Self {
        if self == Self::Rows { Self::Columns } else { Self::Rows }
    }
}

/// Options for [`read_web`](crate::read_web). The default detects all it can and changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Reading a web"))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrules the detected format.
    pub format: Option<Format>,
    /// The text encoding, such as windows-1252, where the file does not mark its own.
    #[cfg_attr(feature = "cli", arg(help_heading = "Reading a table"))]
    pub encoding: Option<String>,
    /// The character between cells, or tab or space.
    #[cfg_attr(feature = "cli", arg(value_name = "CHARACTER", help_heading = "Reading a table"))]
    pub delimiter: Option<String>,
    /// The decimal mark.
    #[cfg_attr(feature = "cli", arg(help_heading = "Reading a table"))]
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook, by name or by number from 1.
    #[cfg_attr(feature = "cli", arg(help_heading = "Reading a table"))]
    pub sheet: Option<String>,
    /// The web to take from a file that holds several. `compare` takes them all with the word all.
    pub network: Option<String>,
    /// An edge list's prey column, by heading or by number from 1.
    pub prey_column: Option<String>,
    /// An edge list's predator column.
    pub predator_column: Option<String>,
    /// An edge list's column of amounts, which then are the weights; or none, if it has no such column.
    pub weight_column: Option<String>,
    /// How the columns of a matrix are paired with its rows.
    pub match_columns: Option<ColumnMatch>,
    /// Uses the file's amounts as link weights. A native file's weights are always used.
    pub weights: bool,
    /// Swaps prey and predator in every link, unless the file itself says that they are the other way round.
    #[cfg_attr(feature = "cli", arg(help_heading = "Most used"))]
    pub flip: bool,
    /// A table of species with their masses, biomasses or turnover rates.
    #[cfg_attr(feature = "cli", arg(help_heading = "Most used"))]
    pub species: Option<PathBuf>,
    /// A species to leave out.
    pub drop: Vec<String>,
    /// Leaves out the species with no path from a producer.
    pub drop_unreachable: bool,
    /// Keeps only the largest connected part.
    pub largest_component: bool,
    /// Where a matrix has its prey, whatever its labels say.
    pub prey_in: Option<Side>,
    /// A type of interaction that is a link. Without any, those that are known as feeding are.
    pub relation: Vec<String>,
    /// A row or column of a matrix that is a species, though it looks like a trait or a remark.
    pub keep: Vec<String>,
    /// Makes each life stage in an edge list a species.
    pub split_stages: bool,
    /// The unit of the masses that state none.
    pub mass_unit: Option<MassUnit>,
    /// The column of names in the table of species or, without one, in a pool or among the file's own nodes.
    #[cfg_attr(feature = "cli", arg(help_heading = "Reading a table"))]
    pub name_column: Option<String>,
    /// The column of masses, likewise.
    #[cfg_attr(feature = "cli", arg(help_heading = "Reading a table"))]
    pub mass_column: Option<String>,
    /// The column of turnover rates in the table of species, or among the file's own nodes.
    pub turnover_column: Option<String>,
    /// The column of biomasses in the table of species, for metabolic flows.
    pub biomass_column: Option<String>,
    /// The sheet of the table of species, by name or by number from 1.
    pub species_sheet: Option<String>,
    /// Takes the turnover and all shares from flows: those of a SCOR or Pajek file, or ones modelled from biomasses.
    pub flows: Option<Flows>,
    /// How the respiration of a SCOR or Pajek file is read. By default it is a share of intake.
    pub respiration: Option<Respiration>,
    /// The basic input or estimates of the Ecopath or Rpath model whose diets are the web. Its flows are then used.
    #[cfg_attr(feature = "cli", arg(help_heading = "Most used"))]
    pub ecopath: Option<PathBuf>,
    /// That model's catch, if it is from Ecopath with Ecosim.
    pub catch: Option<PathBuf>,
    /// Lets metabolic flows run along self-links, which are otherwise left out of the web.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub keep_self_links: bool,
    #[cfg_attr(feature = "cli", arg(skip))]
    #[serde(skip)]
    pub(crate) held: HeldFiles,
}

impl ReadOptions {
    pub(super) const NO_COLUMN: &str = "none";
    /// Stands for the first web of a file, whatever its name.
    pub(super) const ANY_NETWORK: &str = "\0";

    /// The paths of the files beside the web's own.
    pub(crate) fn named_files(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        [&mut self.species, &mut self.ecopath, &mut self.catch].into_iter().flatten()
    }

    pub(super) fn uses_weights(&self) -> bool {
        self.weights || self.weight_column.as_ref().is_some_and(|column| column != Self::NO_COLUMN)
    }

    /// Each key whose column is named, with the option and the name.
    pub(super) fn chosen_fields(&self) -> Vec<(&'static str, &'static str, &str)> {
        let all = [(MASS, "--mass-column", &self.mass_column), (TURNOVER, "--turnover-column", &self.turnover_column)];
        all.into_iter().filter_map(|(key, option, wanted)| Some((key, option, wanted.as_deref()?))).collect()
    }

    pub(super) fn without_species_columns(&self) -> Self {
        Self { name_column: None, mass_column: None, turnover_column: None, ..self.clone() }
    }

    /// The options for the web's own file: those on columns of species go to the table, if there is one.
    pub(super) fn for_web(&self) -> Self {
        if self.species.is_some() { self.without_species_columns() } else { self.clone() }
    }

    /// Those that were given, of the options that only some files have a use for.
    pub(super) fn given(&self) -> impl Iterator<Item = &'static str> {
        let all = [
            ("--network", self.network.is_some()),
            ("--prey-column", self.prey_column.is_some()),
            ("--predator-column", self.predator_column.is_some()),
            ("--weight-column", self.weight_column.is_some()),
            ("--match-columns", self.match_columns.is_some()),
            ("--prey-in", self.prey_in.is_some()),
            ("--relation", !self.relation.is_empty()),
            ("--split-stages", self.split_stages),
            ("--mass-unit", self.mass_unit.is_some()),
            ("--name-column", self.name_column.is_some()),
            ("--mass-column", self.mass_column.is_some()),
            ("--turnover-column", self.turnover_column.is_some()),
            ("--biomass-column", self.biomass_column.is_some()),
            ("--species-sheet", self.species_sheet.is_some()),
        ];
        all.into_iter().filter(|&(_, is_given)| is_given).map(|(option, _)| option)
    }
}
