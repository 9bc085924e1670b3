//! The columns of a species table that metabolic flows rest on. They are read only when those are asked for.

use super::attributes::words;
use super::cell::{Amount, Numbers, is_missing};
use super::table::Row;
use super::vocabulary::is_among;
use super::{MassUnit, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::model::budget::metabolic::Traits;
use crate::text::{quoted, some_of};
use crate::web::check_positive;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Field {
    Biomass,
    Abundance,
    MetabolicLoss,
    Assimilation,
    Pool,
}

impl Field {
    fn of(heading: &str) -> Option<Self> {
        // What follows a bracket or a slash is a unit.
        let words = words(heading.split(['(', '[', '/']).next().unwrap_or_default());
        let before_unit = words.iter().take_while(|word| MassUnit::of_word(word).is_none() && *word != "per");
        let core: String =
            before_unit.filter(|word| !is_among("dry mean total wet", word)).map(String::as_str).collect();
        Some(match core.as_str() {
            "b" | "biomasa" | "biomass" | "biomassa" | "biomasse" | "biomasses" | "biomassdensity" => Self::Biomass,
            "n" | "abundance" | "density" => Self::Abundance,
            "losses" | "metabolicloss" | "metabolism" => Self::MetabolicLoss,
            "assimilation" | "assimilationefficiency" | "efficiencies" | "efficiency" => Self::Assimilation,
            "pool" => Self::Pool,
            // A lone x is also a coordinate, which a y beside it shows.
            "x" => Self::MetabolicLoss,
            "e" => Self::Assimilation,
            _ => return None,
        })
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct MetabolicFields {
    fields: Vec<(usize, Field)>,
}

impl MetabolicFields {
    pub fn find(header: &Row, options: &ReadOptions) -> Self {
        let has_y = header.filled_cells().any(|cell| cell.eq_ignore_ascii_case("y"));
        // R heads a column of row numbers with a capital X.
        let is_no_rate = |cell: &str| cell == "X" || (cell == "x" && has_y);
        let columns = header.filled().filter(|&column| !is_no_rate(header.cell(column)));
        let mut fields: Vec<(usize, Field)> =
            columns.filter_map(|column| Some((column, Field::of(header.cell(column))?))).collect();
        if let Some(wanted) = &options.biomass_column {
            let chosen = header.find(wanted);
            fields.retain(|&(column, field)| {
                !matches!(field, Field::Biomass | Field::Abundance) && Some(column) != chosen
            });
            fields.extend(chosen.map(|column| (column, Field::Biomass)));
        }
        if fields.iter().any(|&(_, field)| field == Field::Biomass) {
            fields.retain(|&(_, field)| field != Field::Abundance);
        }
        Self { fields }
    }

    pub fn gives_biomass(&self) -> bool {
        self.fields.iter().any(|(_, field)| matches!(field, Field::Biomass | Field::Abundance))
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.fields.iter().map(|&(column, _)| column)
    }

    /// Says what each column is taken for. Fails if two give the same thing.
    pub fn describe(&self, header: &Row) -> Result<String> {
        let mut parts: Vec<String> = Vec::new();
        for &(column, field) in &self.fields {
            let meaning = [
                "the biomass",
                "the abundance, and so with the body mass the biomass",
                "the metabolic loss per biomass",
                "the share that is assimilated of a prey",
                "whether it is a pool",
            ][field as usize];
            let rivals = self.fields.iter().filter(|(_, other)| *other == field).map(|&(at, _)| header.cell(at));
            require!(rivals.clone().count() == 1, "{} all give {meaning}; keep one of them", some_of(rivals));
            parts.push(format!("{} gives {meaning}", header.title(column)));
        }
        Ok(parts.join("; "))
    }

    /// Adds what the row gives.
    pub fn read(&self, row: &Row, numbers: Numbers, traits: &mut Traits) -> Result<()> {
        self.fields.iter().try_for_each(|&(column, field)| {
            read_cell(row.cell(column), field, numbers, traits).map_err(|error| error.at(row.place(column)))
        })
    }
}

fn read_cell(cell: &str, field: Field, numbers: Numbers, traits: &mut Traits) -> Result<()> {
    if field == Field::Pool {
        let (amount, _) = numbers.amount(cell).map_err(|_| invalid!("{} is neither TRUE nor FALSE", quoted(cell)))?;
        traits.is_pool = (!is_missing(cell)).then_some(amount != Amount::NoLink).or(traits.is_pool);
        return Ok(());
    }
    let Some(value) = numbers.optional(cell)? else { return Ok(()) };
    check_positive("the number", Some(value).filter(|&value| value != 0.0))?;
    match field {
        Field::Biomass => traits.biomass = Some(value),
        Field::Abundance => traits.abundance = Some(value),
        Field::MetabolicLoss => traits.metabolic_loss = Some(value),
        _ => {
            require!(
                value > 0.0 && value <= 1.0,
                "the share assimilated is {value}, but must be above 0 and at most 1"
            );
            traits.assimilation = Some(value);
        }
    }
    Ok(())
}
