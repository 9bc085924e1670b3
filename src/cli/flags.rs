//! Groups of flags that several commands share. Each serialises to the keys of a study file.

use std::path::PathBuf;

use clap::Args;
use clap::builder::PossibleValue;
use serde::Serialize;
use serde_json::Value;

use crate::Axis;
use crate::error::Result;
use crate::figure::Style;
use crate::study::RunOptions;
use crate::study::runner::shard::Shard;

pub(super) const WEB: &str =
    "A file or folder, or one of example:lake, ul:N,U,L, chain:N, niche:N,C, cascade:N,C and beaufort:N[,MODEL]";

/// Numbers with commas between them.
#[derive(Debug, Clone, Serialize)]
pub(super) struct Numbers(Vec<f64>);

impl std::str::FromStr for Numbers {
    type Err = String;

    fn from_str(text: &str) -> std::result::Result<Self, String> {
        text.split(',').map(finite).collect::<std::result::Result<_, _>>().map(Self)
    }
}

/// `NAME=VALUE`.
pub(super) fn pair(text: &str) -> std::result::Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("write two parts with = between them")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

/// `NAME=A,B,...` or `NAME=LO:HI`.
pub(super) fn named_numbers(text: &str) -> std::result::Result<(String, Numbers), String> {
    pair(text).and_then(|(name, values)| Ok((name, values.replace(':', ",").parse()?)))
}

pub(super) fn as_object<S: serde::Serializer>(
    pairs: &[(String, impl Serialize)],
    out: S,
) -> std::result::Result<S::Ok, S::Error> {
    if let Some((_, (name, _))) =
        pairs.iter().enumerate().find(|(index, pair)| pairs[..*index].iter().any(|other| other.0 == pair.0))
    {
        return Err(serde::ser::Error::custom(format!("{name} is given twice")));
    }
    out.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

pub(super) fn finite(text: &str) -> std::result::Result<f64, String> {
    text.trim()
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("{text} is not a finite number"))
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Running")]
pub(super) struct CommonFlags {
    /// Folder for the results [default: a folder in output/]
    #[arg(long, global = true, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write no figures
    #[arg(long, global = true)]
    no_figures: bool,
    /// Print the result as JSON, and nothing else, on standard output
    #[arg(long, global = true)]
    pub json: bool,
    /// How verdicts are reached [default: fast]
    #[arg(long, global = true, value_parser = ["fast", "reference", "lapack"])]
    engine: Option<String>,
    /// Seed of all random choices [default: 1]
    #[arg(long, global = true, value_name = "N")]
    seed: Option<u64>,
    /// Which of the seed's random webs to take, as in an ensemble's rows [default: 0]
    #[arg(long, global = true, value_name = "I")]
    pub index: Option<u64>,
    /// Run only share I, from 0, of N equal shares of the work
    #[arg(long, global = true, value_name = "I/N")]
    shard: Option<Shard>,
    /// Discard partial work in the folder
    #[arg(long, global = true)]
    restart: bool,
    /// Threads to use [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    figures: FigureFlags,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Figures")]
struct FigureFlags {
    /// Width in millimetres; panels and keys are arranged to fit it
    #[arg(long, global = true, value_name = "MM", value_parser = finite, allow_negative_numbers = true)]
    width: Option<f64>,
    /// Height in millimetres [default: as much as is needed]
    #[arg(long, global = true, value_name = "MM", value_parser = finite, allow_negative_numbers = true)]
    height: Option<f64>,
    /// Size of the axis labels in points; no text is under 6 [default: 8 with a size, else 9.75]
    #[arg(long, global = true, value_name = "PT", value_parser = finite, allow_negative_numbers = true)]
    font_size: Option<f64>,
    /// Dots to the inch of a PNG [default: 300 with a size, else 288]
    #[arg(long, global = true, value_name = "N")]
    dpi: Option<u32>,
    /// Title of the main figure
    #[arg(long, global = true, value_name = "TEXT")]
    title: Option<String>,
    /// Leave out titles, and the lines under them
    #[arg(long, global = true, conflicts_with = "title")]
    no_title: bool,
    /// Write each figure as PDF too
    #[arg(long, global = true)]
    pdf: bool,
    /// The colours [default: blue]
    #[arg(long, global = true, value_parser = palettes())]
    palette: Option<String>,
    /// Let F rise to the right
    #[arg(long, global = true)]
    rising_f: bool,
}

fn palettes() -> [PossibleValue; 4] {
    ["blue".into(), "green".into(), "purple".into(), PossibleValue::new("grey").alias("gray")]
}

impl CommonFlags {
    pub fn run_options(&self) -> Result<RunOptions> {
        let engine = crate::formats::json::typed(&self.engine.clone().into())?;
        let FigureFlags { width, height, font_size, dpi, ref title, no_title, pdf, ref palette, rising_f } =
            self.figures;
        let palette = crate::formats::json::typed(&palette.clone().into())?;
        Ok(RunOptions {
            style: Style { width, height, font_size, dpi, no_title, palette, rising_f },
            title: title.clone(),
            pdf,
            out: self.out.clone(),
            no_figures: self.no_figures,
            engine,
            seed: self.seed,
            restart: self.restart,
            shard: self.shard,
            ..RunOptions::default()
        })
    }
}

#[derive(Debug, Args, Serialize)]
#[command(next_help_heading = "Parameters (AXIS is a value, or N values from LO to HI as LO:HI:N)")]
pub(super) struct AxisFlags {
    /// How production grows with biomass: 0 nutrient-limited, 1 unlimited
    #[arg(short = 'S', value_name = "AXIS", allow_hyphen_values = true)]
    #[serde(rename = "S")]
    production: Option<Axis>,
    /// How feeding grows with prey: Holling I is 1, II spans 0..1, III spans 0..2
    #[arg(short = 'F', value_name = "AXIS", allow_hyphen_values = true)]
    #[serde(rename = "F")]
    feeding: Option<Axis>,
    /// How mortality grows with biomass: 1 linear, 2 quadratic
    #[arg(short = 'M', value_name = "AXIS", allow_hyphen_values = true)]
    #[serde(rename = "M")]
    mortality: Option<Axis>,
    /// Feeding against the predator's own biomass; below 1 is interference [default: 1]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    predator_exponent: Option<Axis>,
    /// Prey switching: 1 passive, 2 active [default: 1]
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    switching: Option<Axis>,
    /// Share of an eaten species' loss that is not due to predators
    #[arg(long, value_name = "AXIS", allow_hyphen_values = true)]
    mortality_share: Option<Axis>,
    #[command(flatten)]
    #[serde(flatten)]
    set: SetFlags,
}

#[derive(Debug, Args, Serialize)]
pub(super) struct SetFlags {
    /// A parameter of a custom or explicit model; may be repeated
    #[arg(long, value_name = "NAME=AXIS", value_parser = pair)]
    #[serde(serialize_with = "as_object")]
    set: Vec<(String, String)>,
}

#[derive(Debug, Args, Serialize)]
pub(super) struct SearchFlags {
    /// Test every point, or follow the boundaries and infer the rest [default: all where that is cheap or -S or -F is
    /// given, else boundary]
    #[arg(long, value_parser = ["all", "boundary"])]
    search: Option<String>,
}

/// For a command that makes no model.
#[derive(Debug, Args, Serialize)]
pub(super) struct SelfLinkFlags {
    /// Let metabolic flows run along self-links instead of leaving those out
    #[arg(long, requires = "flows")]
    keep_self_links: bool,
}

#[derive(Debug, Args, Serialize)]
pub(super) struct VolumeFlags {
    /// The standard error that the stable volume must reach [default: 0.005, where that is affordable]
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    volume_error: Option<f64>,
}

#[derive(Debug, Args, Serialize)]
#[command(next_help_heading = "Model")]
pub(super) struct ModelFlags {
    /// Stretch the size range, and so the turnover, of U/L and niche webs [default: 1]
    #[arg(long, value_name = "X", value_parser = finite, allow_hyphen_values = true)]
    size_span: Option<f64>,
    /// Treat self-links as cannibalism instead of leaving them out
    #[arg(long)]
    keep_self_links: bool,
}

#[derive(Debug, Args, Serialize)]
#[command(next_help_heading = "Reading a web")]
pub(super) struct ReadFlags {
    /// Swap prey and predator in every link, unless the file itself says so already
    #[arg(long)]
    flip: bool,
    /// Use the file's amounts as link weights
    #[arg(long)]
    weights: bool,
    /// Take the turnover and all shares from the flows of a SCOR or Pajek file, or model those from biomasses
    #[arg(long, value_name = "KIND", value_parser = ["measured", "metabolic"])]
    flows: Option<String>,
    /// Read such a file's respiration as a fixed share of intake, or as a loss of biomass [default: intake]
    #[arg(long, value_name = "AS", value_parser = ["intake", "loss"])]
    respiration: Option<String>,
    /// The basic input of the Ecopath or Rpath model whose diets are the web; its flows are then used
    #[arg(long, value_name = "BASIC")]
    ecopath: Option<PathBuf>,
    /// That model's catch, as Ecopath with Ecosim saves it
    #[arg(long, value_name = "TABLE")]
    catch: Option<PathBuf>,
    /// Take masses, biomasses or turnover rates from this table
    #[arg(long, value_name = "TABLE")]
    species: Option<PathBuf>,
    /// That table's sheet, by name or number
    #[arg(long, value_name = "NAME")]
    species_sheet: Option<String>,
    /// Its column of turnover rates, by heading or number
    #[arg(long, value_name = "COLUMN")]
    turnover_column: Option<String>,
    /// The unit of the masses that state none
    #[arg(long, value_name = "UNIT", value_parser = ["pg", "ng", "ug", "µg", "mg", "g", "kg", "t", "oz", "lb"])]
    mass_unit: Option<String>,
    /// Make each life stage in an edge list a species
    #[arg(long)]
    split_stages: bool,
    /// Take only this type of interaction for a link; may be repeated
    #[arg(long, value_name = "NAME")]
    relation: Vec<String>,
    /// Keep a row or column as a species, though it looks like a trait; may be repeated
    #[arg(long, value_name = "NAME")]
    keep: Vec<String>,
    /// Leave out a species; may be repeated
    #[arg(long, value_name = "NAME")]
    drop: Vec<String>,
    /// Leave out the species with no path from a producer
    #[arg(long)]
    drop_unreachable: bool,
    /// Keep only the largest connected part
    #[arg(long)]
    largest_component: bool,
    /// Overrule the detected format: json, matrix, edges, ecopath, cheddar, mangal, pajek, scor, graphml, gml,
    /// node-link or matrix-market
    #[arg(long)]
    format: Option<String>,
    /// The web to take from a file that holds several
    #[arg(long, value_name = "NAME")]
    network: Option<String>,
    /// An edge list's prey column, by heading or number
    #[arg(long, value_name = "COLUMN")]
    prey_column: Option<String>,
    /// An edge list's predator column
    #[arg(long, value_name = "COLUMN")]
    predator_column: Option<String>,
    /// An edge list's column of amounts, which implies --weights; or none
    #[arg(long, value_name = "COLUMN")]
    weight_column: Option<String>,
    /// How a matrix's columns are paired with its rows
    #[arg(long, value_name = "HOW", value_parser = ["name", "position"])]
    match_columns: Option<String>,
    /// Where a matrix has its prey, whatever its labels say
    #[arg(long, value_name = "SIDE", value_parser = ["rows", "columns"])]
    prey_in: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    table: TableFlags,
    #[command(flatten)]
    edits: EditFlags,
}

#[derive(Debug, Args, Serialize)]
#[command(next_help_heading = "Editing a web (each may be repeated)")]
pub(super) struct EditFlags {
    /// Add a link. Turnover stays as in the unedited web
    #[arg(long, num_args = 2, value_names = ["PREY", "PREDATOR"])]
    #[serde(serialize_with = "in_pairs")]
    add_link: Vec<String>,
    /// Remove a link
    #[arg(long, num_args = 2, value_names = ["PREY", "PREDATOR"])]
    #[serde(serialize_with = "in_pairs")]
    remove_link: Vec<String>,
    /// Remove a species
    #[arg(long, value_name = "NAME")]
    remove_species: Vec<String>,
    /// What a consumer does that is left without prey [default: die; between two webs, produce]
    #[arg(long, value_parser = ["die", "produce"])]
    starved: Option<String>,
}

fn in_pairs<S: serde::Serializer>(names: &[String], out: S) -> std::result::Result<S::Ok, S::Error> {
    out.collect_seq(names.chunks(2))
}

/// Every command that reads a web can edit it, so the flags go together. In a study, the edits stand at the top.
pub(super) fn with_edits_at_the_top(mut keys: Value) -> Value {
    let edits = keys.get_mut("read").and_then(Value::as_object_mut).and_then(|read| read.shift_remove("edits"));
    if let (Some(Value::Object(edits)), Some(top)) = (edits, keys.as_object_mut()) {
        top.extend(edits);
    }
    keys
}

#[derive(Debug, Args, Serialize)]
pub(super) struct RankFlags {
    /// Rank and draw by the stable volume, or by P on the grid [default: grid if one is given, else volume]
    #[arg(long, value_parser = ["volume", "grid"])]
    measure: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    volume: VolumeFlags,
}

#[derive(Debug, Args, Serialize)]
#[command(next_help_heading = "Reading a table")]
pub(super) struct TableFlags {
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The column of names in a table of species, by heading or number
    #[arg(long, value_name = "COLUMN")]
    name_column: Option<String>,
    /// Its column of masses
    #[arg(long, value_name = "COLUMN")]
    mass_column: Option<String>,
    /// The character between cells, or tab or space
    #[arg(long, value_name = "CHARACTER")]
    delimiter: Option<String>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal: Option<String>,
    /// The text encoding, such as windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

/// The flags of every command that models a web.
#[derive(Debug, Args, Serialize)]
pub(super) struct WebFlags {
    #[command(flatten)]
    #[serde(flatten)]
    axes: AxisFlags,
    #[command(flatten)]
    #[serde(flatten)]
    model: ModelFlags,
    #[command(flatten)]
    read: ReadFlags,
}

/// The arguments of a command about two webs. The flags for reading and editing apply to both.
#[derive(Debug, Args, Serialize)]
pub(super) struct PairFlags {
    #[arg(help = format!("The first web. {WEB}"))]
    a: PathBuf,
    /// The second web [default: the first, after the edits]
    b: Option<PathBuf>,
    /// The parameters across and up [default: F,S]
    #[arg(long, value_name = "X,Y", value_delimiter = ',')]
    draw: Vec<String>,
    #[command(flatten)]
    #[serde(flatten)]
    flags: WebFlags,
}
