//! What the user may settle about reading a web.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

/// A kind of web file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Format {
    /// This program's own JSON file.
    #[serde(alias = "native")]
    Json,
    /// A table of prey by predators, with or without labels.
    Matrix,
    /// A table with one link to a row.
    #[serde(alias = "edge-list", alias = "edgelist")]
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
        }
    }
}

/// The mark between a number's whole part and its fraction.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Decimal {
    /// `1,234.5`
    Point,
    /// `1.234,5`
    Comma,
}

/// How the columns of a matrix are paired with its rows.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum ColumnMatch {
    /// A column with no row of its name is a species of its own.
    Name,
    /// Column `k` is the species of row `k`.
    Position,
}

/// Options for [`read_web`](crate::read_web). The default detects all it can and changes nothing.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Overrules the detected format.
    pub format: Option<Format>,
    /// The text encoding, such as `windows-1252`, where the file does not mark its own.
    pub encoding: Option<String>,
    /// The character between cells, or `tab` or `space`.
    pub delimiter: Option<String>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The sheet of a workbook, by name or by number from 1.
    pub sheet: Option<String>,
    /// The web to take from a file that holds several, by name.
    pub network: Option<String>,
    /// An edge list's prey column, by name or by number from 1.
    pub prey_column: Option<String>,
    /// An edge list's predator column.
    pub predator_column: Option<String>,
    /// An edge list's weight column. Naming it turns `weights` on.
    pub weight_column: Option<String>,
    /// How the columns of a matrix are paired with its rows.
    pub match_columns: Option<ColumnMatch>,
    /// Uses the file's amounts as link weights. A native file's weights are always used.
    pub weights: bool,
    /// Swaps prey and predator in every link.
    pub flip: bool,
    /// A table of species with their masses or turnover rates.
    pub species: Option<PathBuf>,
    /// Species to leave out, by name.
    pub drop: Vec<String>,
    /// Leaves out the species with no path from a producer.
    pub drop_unreachable: bool,
    /// Keeps only the largest connected part.
    pub largest_component: bool,
}

impl ReadOptions {
    pub(super) fn uses_weights(&self) -> bool {
        self.weights || self.weight_column.is_some()
    }
}
