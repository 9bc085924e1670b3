//! Files that hold a web in a format that is not read: what they are, and what to export instead.

use std::path::Path;

use super::attributes::words;
use super::cell::Numbers;
use super::table::{HEADER_ROWS, Row, Table};
use crate::error::{Error, Result, invalid, require};
use crate::text::shortened;

const R_DATA: &str = "R data (.rda, .RData or .rds); load it in R, and give the object to webstab's R package, \
    or export the matrix or the list of links as CSV with write.csv, or a cheddar community with SaveCommunity";
const MATLAB: &str =
    "MATLAB data (.mat); load it in MATLAB, and export the matrix as CSV with writematrix or writetable";
const ECOPATH_DATABASE: &str = "an Access database, as Ecopath with Ecosim keeps its models in (.EwEmdb, .eweaccdb); \
    open the model there, and export its Diet composition as CSV";
const ECOPATH_XML: &str =
    "an Ecopath with Ecosim model (.eiixml); open it in that program, and export its Diet composition as CSV";
const ECOBASE: &str = "an EcoBase model; import it into Ecopath with Ecosim, and export its Diet composition as CSV";
const GEXF: &str = "a GEXF graph; open it in Gephi, and export it as GraphML";
const PACKED: &str = "compressed, as R's .rda and .rds files are; give R's data to webstab's R package or export it as \
    CSV with write.csv, or unpack any other file";

/// What a file starts with, and what it then is.
const SIGNATURES: [(&[u8], &str); 17] = [
    (b"RDX2\n", R_DATA),
    (b"RDX3\n", R_DATA),
    (b"RDA2\n", R_DATA),
    (b"RDA3\n", R_DATA),
    (b"X\n\0\0\0", R_DATA),
    (b"MATLAB 5.0 MAT", MATLAB),
    (b"MATLAB 7.3 MAT", MATLAB),
    (b"\0\x01\0\0Standard Jet DB", ECOPATH_DATABASE),
    (b"\0\x01\0\0Standard ACE DB", ECOPATH_DATABASE),
    (b"\x1f\x8b", PACKED),
    (b"BZh91AY", PACKED),
    (b"\xfd7zXZ\0", PACKED),
    (b"SQLite format 3\0", "an SQLite database; export its diet table or its list of links as CSV"),
    (b"\x93NUMPY", "a NumPy array (.npy); export it as CSV with numpy.savetxt"),
    (b"\x89HDF\r\n", "HDF5 or NetCDF data; export the matrix as CSV"),
    (b"PAR1\x15", "a Parquet table; export it as CSV"),
    (b"%PDF-", "a PDF; copy its table into a spreadsheet, and give that"),
];

fn refusal(what: &str) -> Error {
    invalid!("the file is {what}")
}

pub(super) fn check_signature(bytes: &[u8]) -> Result<()> {
    SIGNATURES.iter().find(|(start, _)| bytes.starts_with(start)).map_or(Ok(()), |(_, what)| Err(refusal(what)))
}

/// A better reason, for a file that could not be read.
pub(super) fn by_ending(path: &Path, bytes: &[u8]) -> Option<Error> {
    Some(refusal(match path.extension()?.to_str()?.to_lowercase().as_str() {
        "rda" | "rdata" | "rds" => R_DATA,
        // Pajek's matrices have this ending too, and are text.
        "mat" if bytes.contains(&0) || bytes.starts_with(b"MATLAB") => MATLAB,
        "ewemdb" | "eweaccdb" | "mdb" | "accdb" => ECOPATH_DATABASE,
        _ => return None,
    }))
}

/// For XML with this outermost element.
pub(super) fn other_xml(root: &str) -> Error {
    match root.to_lowercase().as_str() {
        "ecobasemodel" => refusal(ECOBASE),
        "ewemodel" => refusal(ECOPATH_XML),
        "gexf" => refusal(GEXF),
        "workbook" => refusal("a spreadsheet in Excel's old XML; save it as xlsx or CSV"),
        _ => invalid!("this is no food web: the file is XML or HTML (<{}>), but not GraphML", shortened(root, 40)),
    }
}

pub(super) fn check_table(table: &Table) -> Result<()> {
    let counts_compartments = |cell: &str| {
        let words = words(cell);
        words.len() <= 4 && ["of", "compartments"].iter().all(|wanted| words.iter().any(|word| word == wanted))
    };
    let counts = table.rows.iter().take(HEADER_ROWS).filter(|row| counts_compartments(row.cell(0))).count();
    require!(
        counts < 2,
        "the file is an ENAM table of flows, as enaR reads it; export the model as SCOR, or save its block of flows \
         alone as CSV, with the names along both sides"
    );
    Ok(())
}

/// Models that are written as lines with arrows.
pub(super) fn check_text(text: &str) -> Result<()> {
    let has = |test: &dyn Fn(&str) -> bool| text.lines().map(str::trim).any(test);
    let has_arrow_and =
        |marks: &[&str]| has(&|line| line.contains("->") && marks.iter().any(|mark| line.contains(mark)));
    let what = match () {
        _ if !text.contains("->") => return Ok(()),
        _ if has(&|line| line.starts_with("digraph")) => "a Graphviz drawing",
        _ if has(&|line| line.starts_with(['#', '!']) && line.to_uppercase().contains("END ")) => {
            "a linear inverse model (.lim)"
        }
        _ if has_arrow_and(&["* ->", "*->", "-> *", "->*", "c=", "r=", "v="]) => "an EcoNet model",
        _ => return Ok(()),
    };
    Err(invalid!("the file is {what}; list its feeding links as CSV, under the headings prey and predator"))
}

/// Fath and Borrett's NEA has columns of inputs and stocks after its flows, and a row of outputs under them.
pub(super) fn check_bare_matrix(rows: &[Row], columns: &[usize]) -> Result<()> {
    let size = columns.len().saturating_sub(2);
    let number = |row: &Row, place: usize| Numbers::LOOSE.read(row.cell(columns[place])).ok().flatten().unwrap_or(0.0);
    let has_stocks = || rows[..size].iter().all(|row| number(row, size + 1) > 0.0);
    let has_no_corner = || rows[size..].iter().all(|row| number(row, size) + number(row, size + 1) == 0.0);
    require!(
        size < 2 || !(size..size + 2).contains(&rows.len()) || !has_stocks() || !has_no_corner(),
        "the file is laid out for NEA: flows from column to row, and then inputs, stocks and outputs. Save its first \
         {size} rows and columns alone, and read those with --format matrix --prey-in columns"
    );
    Ok(())
}
