//! What the headings of a table of Ecopath groups stand for.

use crate::formats::attributes::words;
use crate::formats::table::Row;
use crate::formats::vocabulary::{UNITS, is_among};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Kind,
    Biomass,
    Production,
    Consumption,
    Efficiency,
    Conversion,
    Accumulation,
    Unassimilated,
    Input,
    Area,
    BiomassInHabitat,
    Mortality,
    Catch,
    Landings,
    Discards,
}

/// Rpath's columns after the names.
pub(super) const RPATH: [Field; 9] = {
    use Field::*;
    [Kind, Biomass, Production, Consumption, Efficiency, Conversion, Accumulation, Unassimilated, Input]
};

/// A heading without its unit, spaces and punctuation. One with a star is known by its start.
const HEADINGS: [(Field, &str); 15] = [
    (Field::Kind, "type"),
    (Field::Biomass, "b biomasa biomass biomassa biomasse totalbiomass"),
    (Field::Production, "pb productionbiomass*"),
    (Field::Consumption, "cb consumptionbiomass* kb qb"),
    (Field::Efficiency, "ecotrophic* ee efficacitéécotroph* eficienciaecotr* eficiênciaecotr* ökotroph*"),
    (Field::Conversion, "ge pc pk pq prodcons productionconsumption*"),
    (Field::Accumulation, "ba bioacc biomassaccumulation"),
    (Field::Unassimilated, "gs uc unassim* uq"),
    (Field::Input, "detinput detritusimport*"),
    (Field::Area, "hab*"),
    (Field::BiomassInHabitat, "biomassinhab*"),
    (Field::Mortality, "totalmortality* z"),
    (Field::Catch, "captura capturas capture captures catch catches totalcatch y yield"),
    (Field::Landings, "landings"),
    (Field::Discards, "discards"),
];

impl Field {
    pub fn of(heading: &str) -> Option<Self> {
        let name = heading.split(['(', '[']).next().unwrap_or_default();
        let mut words = words(name);
        while words.len() > 1 && words.last().is_some_and(|last| is_among(UNITS, last) || is_among("2 g t", last)) {
            words.pop();
        }
        // In any language, "Producción / biomasa" has the initials of P/B.
        let is_ratio = name.contains('/') && words.len() == 2;
        let initials: String = words.iter().filter(|_| is_ratio).filter_map(|word| word.chars().next()).collect();
        let field = |text: String| {
            let is_it = |known: &str| known.strip_suffix('*').map_or(text == known, |start| text.starts_with(start));
            HEADINGS.into_iter().find(|(_, list)| list.split(' ').any(is_it)).map(|(field, _)| field)
        };
        field(words.concat()).or_else(|| field(initials))
    }

    pub fn column_in(self, header: &Row) -> Option<usize> {
        header.filled().find(|&column| Self::of(header.cell(column)) == Some(self))
    }
}

pub(super) fn heads_groups(header: &Row) -> bool {
    let has = |field: Field| field.column_in(header).is_some();
    (has(Field::Production) && has(Field::Consumption)) || Field::Kind.column_in(header).is_some_and(|at| at < 3)
}
