//! The headings of an edge list's two ends.

use crate::formats::attributes::words;
use crate::formats::roles::{FEEDING, Roles, after_role};
use crate::formats::table::Row;
use crate::formats::vocabulary::NAME_WORDS;

/// Pairs that say nothing of feeding. Links are taken to point the way energy flows.
const NEUTRAL: [Roles; 11] = [
    ["from", "to"],
    ["source", "target"],
    ["subject", "object"],
    ["v1", "v2"],
    ["var1", "var2"],
    ["row", "col column"],
    ["x1", "x2"],
    ["node1", "node2"],
    ["species1", "species2"],
    ["sp1", "sp2"],
    ["tail", "head"],
];

/// The kind of name that an ending such as "speciesid" stands for, and its rank.
fn name_rank(ending: &str) -> Option<(usize, usize)> {
    if ending.is_empty() {
        return Some((0, 0));
    }
    let known = (0..).zip(NAME_WORDS).flat_map(|(kind, list)| (1..).zip(list.split(' ')).map(move |word| (kind, word)));
    let readings = known.filter_map(|(kind, (rank, word))| {
        let (later_kind, later_rank) = name_rank(ending.strip_prefix(word)?)?;
        Some((later_kind.max(kind), later_rank + rank))
    });
    readings.min()
}

/// The columns that may hold an end's names, each after its kind and rank.
fn name_columns(header: &Row, roles: &str) -> Vec<(usize, usize, usize)> {
    let ranked = |column: usize| {
        let (kind, rank) = name_rank(&after_role(header.cell(column), roles)?.concat())?;
        Some((kind, rank, column))
    };
    let mut columns: Vec<(usize, usize, usize)> = header.filled().filter_map(ranked).collect();
    columns.sort_unstable();
    columns.truncate(20);
    columns
}

pub(super) fn name_column(header: &Row, roles: &str) -> Option<usize> {
    name_columns(header, roles).first().map(|&(.., column)| column)
}

/// One end's names must not be paired with the other's ids.
fn pair(header: &Row, roles: Roles) -> Option<[usize; 2]> {
    let [prey, predators] = roles.map(|roles| name_columns(header, roles));
    let pairs = prey.iter().flat_map(|prey| predators.iter().map(move |predator| (prey, predator)));
    let best = pairs.filter(|(a, b)| a.2 != b.2).min_by_key(|(a, b)| (a.0 != b.0, a.0 + b.0, a.1 + b.1));
    best.map(|(prey, predator)| [prey.2, predator.2])
}

/// What the headings of the two ends say.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Feeding,
    /// `node_from` eats `node_to`.
    Mangal,
    Neutral(Roles),
}

/// The prey and predator columns under their usual names.
pub(super) fn known_ends(header: &Row) -> Option<([usize; 2], Kind)> {
    // Most rows that are tried are numbers.
    let header = &header.rewritten(&|_, cell| cell.contains(char::is_alphabetic).then(|| cell.to_owned()));
    // R's V1, V2, V3 and so on head a matrix if they go on.
    let is_counting = header.filled_cells().any(|cell| ["V4", "X4"].iter().any(|name| name.eq_ignore_ascii_case(cell)));
    let headed = |heading: &str| header.filled().find(|&column| words(header.cell(column)).concat() == heading);
    let mangal = || Some(([headed("nodeto")?, headed("nodefrom")?], Kind::Mangal));
    let neutral = || NEUTRAL.into_iter().find_map(|roles| Some((pair(header, roles)?, Kind::Neutral(roles))));
    let feeding = pair(header, FEEDING).map(|ends| (ends, Kind::Feeding));
    feeding.or_else(mangal).or_else(|| neutral().filter(|_| !is_counting))
}
