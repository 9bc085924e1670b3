//! Finds the header of an edge list, and what each of its columns holds.

use crate::error::{Result, invalid, require};
use crate::formats::ReadOptions;
use crate::formats::attributes::{is_weight, link_key, species_key, words};
use crate::formats::cell::{is_amount, is_number};
use crate::formats::table::{HEADER_ROWS, Row, Table, used_columns};
use crate::text::{quoted, some_of};

/// Words for the prey's end, then for the predator's.
const ROLES: [&[&str]; 2] = [
    &["prey", "preys", "resource", "resources", "res", "food", "victim", "eaten", "donor", "host", "r"],
    &["predator", "predators", "pred", "consumer", "consumers", "con", "eater", "recipient", "parasite", "c"],
];
/// Pairs that say nothing of feeding. Links are taken to point the way energy flows.
const NEUTRAL: [[&str; 2]; 8] = [
    ["from", "to"],
    ["source", "target"],
    ["v1", "v2"],
    ["x1", "x2"],
    ["node1", "node2"],
    ["species1", "species2"],
    ["sp1", "sp2"],
    ["tail", "head"],
];
/// What may follow a role in the heading of a column of names, best first.
const NAME_ENDINGS: [&str; 19] = [
    "",
    "taxonomy",
    "name",
    "names",
    "species",
    "speciesname",
    "scientificname",
    "taxon",
    "taxonname",
    "taxa",
    "sp",
    "item",
    "group",
    "label",
    "commonname",
    "common",
    "code",
    "node",
    "id",
];

/// A heading's words without the role at their start or end.
fn after_role(heading: &str, roles: &[&str]) -> Option<Vec<String>> {
    let mut words = words(heading);
    if let Some(place) = words.iter().position(|word| roles.contains(&word.as_str())) {
        // A single letter is a role only as a prefix, as in `c_bodymass`.
        let role = words.remove(place);
        return (role.len() > 1 || (place == 0 && !words.is_empty())).then_some(words);
    }
    // Upper case hides the humps of `PreyName`.
    let joined = words.concat();
    roles.iter().filter(|role| role.len() > 3).find_map(|role| Some(vec![joined.strip_prefix(role)?.to_owned()]))
}

fn name_column(header: &Row, roles: &[&str]) -> Option<usize> {
    let rank = |column: usize| {
        let ending = after_role(header.cell(column), roles)?.concat();
        Some((NAME_ENDINGS.iter().position(|known| *known == ending)?, column))
    };
    header.filled().filter_map(rank).min().map(|(_, column)| column)
}

/// The prey and predator columns under their usual names.
fn known_ends(header: &Row) -> Option<[usize; 2]> {
    let both = |prey: &[&str], predator: &[&str]| Some([name_column(header, prey)?, name_column(header, predator)?]);
    let neutral = || NEUTRAL.iter().filter(|_| !is_counting(header)).find_map(|[from, to]| both(&[from], &[to]));
    both(ROLES[0], ROLES[1]).or_else(neutral)
}

/// R's V1, V2, V3 and so on head a matrix if they go on.
fn is_counting(header: &Row) -> bool {
    header.cells().any(|cell| ["V4", "X4"].iter().any(|name| name.eq_ignore_ascii_case(cell)))
}

fn candidates(table: &Table) -> impl Iterator<Item = (&Row, &[Row])> {
    let rows = table.rows.iter().enumerate().take(HEADER_ROWS).map(|(index, row)| (row, &table.rows[index + 1..]));
    table.comment.iter().map(|comment| (comment, &table.rows[..])).chain(rows)
}

pub(in crate::formats) fn has_known_header(table: &Table) -> bool {
    // The species of a matrix may be called "prey" and "predator" too, but then amounts stand under those names.
    let is_matrix_cell =
        |cell: &str| cell.is_empty() || (is_number(cell) && cell.parse::<u32>().map_or(true, |id| id < 2));
    candidates(table).any(|(header, body)| {
        let all_amounts =
            |ends: [usize; 2]| body.iter().all(|row| ends.iter().all(|&end| is_matrix_cell(row.cell(end))));
        // With one end missing, such headings as `prey_mass` still show an edge list, and its reader names the fault.
        let of_an_end = |cell: &str| {
            ROLES.iter().any(|roles| after_role(cell, roles).is_some_and(|rest| species_key(&rest).is_some()))
        };
        known_ends(header)
            .map_or_else(|| header.cells().take(100).any(of_an_end), |ends| body.len() < 2 || !all_amounts(ends))
    })
}

/// The meaning of an edge list's columns.
#[derive(Default)]
pub(super) struct Columns<'a> {
    pub header: Option<Row>,
    pub body: &'a [Row],
    /// The prey's column, then the predator's.
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    /// The type of interaction.
    pub kind: Option<usize>,
    /// The name of the web that a row belongs to.
    pub network: Option<usize>,
    /// Column, end (0 for the prey) and key.
    pub attributes: Vec<(usize, usize, &'static str)>,
    pub overrides: Vec<(usize, &'static str)>,
}

/// A column by its heading, or by its number from 1.
fn chosen_column(header: Option<&Row>, wanted: &str) -> Option<usize> {
    let by_name = header.and_then(|header| {
        header.filled().find(|&column| header.cell(column).to_lowercase() == wanted.trim().to_lowercase())
    });
    by_name.or(wanted.parse::<usize>().ok().and_then(|number| number.checked_sub(1)))
}

impl<'a> Columns<'a> {
    pub fn find(table: &'a Table, options: &ReadOptions) -> Result<Self> {
        let chosen = [options.prey_column.as_deref(), options.predator_column.as_deref()];
        let ends_in = |header: &Row| {
            let end = |end: usize| {
                chosen[end].map_or_else(|| name_column(header, ROLES[end]), |name| chosen_column(Some(header), name))
            };
            let by_number_only = chosen.iter().all(|name| name.is_some_and(is_number));
            match chosen {
                [None, None] => known_ends(header),
                _ if by_number_only && known_ends(header).is_none() => None,
                _ => Some([end(0)?, end(1)?]),
            }
        };
        let found = candidates(table).find_map(|(header, body)| {
            // R writes no heading above its row names.
            let shifted = body.first().is_some_and(|row| row.extent() == header.extent() + 1) && has_row_names(body);
            let header = if shifted { header.shifted() } else { header.clone() };
            Some(Self { ends: ends_in(&header)?, header: Some(header), body, ..Self::default() })
        });
        let mut columns = found.map_or_else(|| Self::without_known_header(table, chosen), Ok)?;
        require!(columns.ends[0] != columns.ends[1], "the prey and predator columns are the same");
        columns.read_headings();
        if let Some(wanted) = &options.weight_column {
            let found = chosen_column(columns.header.as_ref(), wanted);
            columns.weight =
                Some(found.ok_or_else(|| invalid!("--weight-column {} is no column of the file", quoted(wanted)))?);
        }
        Ok(columns)
    }

    fn without_known_header(table: &'a Table, chosen: [Option<&str>; 2]) -> Result<Self> {
        let rows = table.untitled();
        let (first, rest) = rows.split_first().ok_or_else(|| {
            invalid!(
                "no line holds more than one cell, so this is no web in a known format; see --format and --delimiter"
            )
        })?;
        let used = used_columns(rows);
        let numeric_below = |column: usize| !rest.is_empty() && rest.iter().all(|row| is_number(row.cell(column)));
        let has_header = first.filled().any(|column| !is_number(first.cell(column)) && numeric_below(column));
        let advice = format!(
            "line {} holds {}; name the columns with --prey-column and --predator-column, by heading or by number",
            first.line,
            some_of(first.cells())
        );
        let ends = match chosen.map(|name| name.map(|name| chosen_column(None, name).ok_or(name))) {
            [Some(Ok(prey)), Some(Ok(predator))] => [prey, predator],
            [Some(Err(name)), _] | [_, Some(Err(name))] => {
                return Err(invalid!("no column is headed {}: {advice}", quoted(name)));
            }
            [None, None] => {
                let weighted = used.len() == 3 && rows.iter().all(|row| is_amount(row.cell(used[2])));
                // Two names that never come again are more likely headings than a pair cut off from the web.
                let recurs = |name: &str| rest.iter().any(|row| row.cells().any(|cell| cell == name));
                let is_link = rest.len() < 2
                    || first.filled().take(2).any(|column| recurs(first.cell(column)) || is_number(first.cell(column)));
                require!(
                    !has_header && is_link && (used.len() == 2 || weighted),
                    "the prey and predator columns were not recognised: {advice}"
                );
                [used[0], used[1]]
            }
            _ => return Err(invalid!("only one of the two columns is known: {advice}")),
        };
        let (header, body) = if has_header { (Some(first.clone()), rest) } else { (None, rows) };
        let weight = used
            .iter()
            .copied()
            .find(|column| !ends.contains(column))
            .filter(|&column| used.len() == 3 && !has_header && body.iter().all(|row| is_amount(row.cell(column))));
        Ok(Self { header, body, ends, weight, ..Self::default() })
    }

    fn read_headings(&mut self) {
        let Some(header) = &self.header else { return };
        for column in header.filled().filter(|column| !self.ends.contains(column)) {
            let words = words(header.cell(column));
            let attribute =
                (0..2).find_map(|end| Some((end, species_key(&after_role(header.cell(column), ROLES[end])?)?)));
            if let Some((end, key)) = attribute.filter(|new| !self.attributes.iter().any(|old| (old.1, old.2) == *new))
            {
                self.attributes.push((column, end, key));
            }
            self.overrides.extend(link_key(&words).map(|key| (column, key)));
            let role = match words.concat().as_str() {
                "type" | "interaction" | "interactiontype" | "interactiontypename" | "linktype" => &mut self.kind,
                "foodwebname" | "foodweb" | "network" | "networkname" | "web" | "webname" => &mut self.network,
                _ if is_weight(&words) && self.body.iter().any(|row| is_number(row.cell(column))) => &mut self.weight,
                _ => continue,
            };
            role.get_or_insert(column);
        }
    }
}

/// R's row names are unique, and are numbers unless set.
fn has_row_names(body: &[Row]) -> bool {
    let mut seen = std::collections::HashSet::new();
    body.iter().all(|row| row.cell(0).parse::<u64>().is_ok_and(|number| seen.insert(number)))
}
