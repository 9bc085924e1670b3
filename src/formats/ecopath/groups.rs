//! The table of an Ecopath model's groups. Its columns go by their headings, in any order, as Ecopath with Ecosim and
//! papers have them. Rpath's headings vary, so its columns go by position: the basic numbers, a fate for each pool, the
//! landings of each fleet, and the discards of each fleet.

use super::headings::{Field, RPATH};
use super::{Parts, Sheet};
use crate::error::{Result, invalid, require};
use crate::formats::attributes::folded;
use crate::formats::matrix::is_total;
use crate::formats::notes::{Notes, Risk, all_of};
use crate::formats::table::{Row, note_unused, used_columns};
use crate::model::budget::ecopath::Group;
use crate::text::{counted, quoted};

const POOL: f64 = 2.0;
const FLEET: f64 = 3.0;

struct Columns<'a> {
    sheet: &'a Sheet<'a>,
    names: usize,
    fields: Vec<(Field, usize)>,
    /// The other columns of numbers.
    further: Vec<usize>,
    is_rpath: bool,
}

fn is_kind(code: f64) -> bool {
    (0.0..=1.0).contains(&code) || code == POOL || code == FLEET
}

impl<'a> Columns<'a> {
    fn of(sheet: &'a Sheet) -> Result<Self> {
        let field = |column: usize| Field::of(sheet.header.cell(column));
        let mut further = used_columns(sheet.body.iter().chain([&sheet.header]));
        let first = sheet.label_column()?;
        let later = further.iter().copied().find(|&column| field(column).is_none() && sheet.holds_text(column));
        let names = later.filter(|_| field(first).is_some() || sheet.has_fractions(first)).unwrap_or(first);
        let holds_amounts = |column: usize| (column > names || names != first) && !sheet.holds_text(column);
        further.retain(|&column| column != names && (field(column).is_some() || holds_amounts(column)));
        let holds_kinds = |&column: &usize| {
            sheet.body.iter().all(|row| sheet.number(row, column).is_ok_and(|code| code.is_some_and(is_kind)))
        };
        let is_in_place = |(&column, own): (&usize, Field)| field(column).is_none_or(|found| found == own);
        let is_rpath =
            further.len() >= RPATH.len() && holds_kinds(&further[0]) && further.iter().zip(RPATH).all(is_in_place);
        let mut fields: Vec<(Field, usize)> = Vec::new();
        if is_rpath {
            fields.extend(RPATH.into_iter().zip(further.drain(..RPATH.len())));
        }
        // A pool or a fleet may be called Discards.
        let is_group = |column: usize| sheet.body.iter().any(|row| row.cell(names) == sheet.header.cell(column));
        further.retain(|&column| {
            let is_new = |field: &Field| !is_rpath && fields.iter().all(|(known, _)| known != field);
            let found = field(column).filter(is_new).filter(|_| !is_group(column));
            fields.extend(found.map(|field| (field, column)));
            found.is_none()
        });
        let columns = Self { sheet, names, fields, further, is_rpath };
        require!(
            columns.has(&[Field::Production, Field::Mortality])
                && columns.has(&[Field::Consumption, Field::Conversion]),
            "this is no table of an Ecopath model's groups, which has columns headed Biomass, P/B, Q/B and EE; its \
             headings are {}",
            all_of(sheet.header.filled_cells())
        );
        Ok(columns)
    }

    fn is_unused(&self, column: usize) -> bool {
        !self.further.contains(&column) && self.fields.iter().all(|&(_, own)| own != column)
    }

    fn has(&self, any: &[Field]) -> bool {
        self.fields.iter().any(|(field, _)| any.contains(field))
    }

    fn value(&self, row: &Row, wanted: Field) -> Result<Option<f64>> {
        let found = self.fields.iter().find(|(field, _)| *field == wanted);
        found.map_or(Ok(None), |&(_, column)| self.sheet.number(row, column))
    }

    /// Without a column of types, every group counts as a consumer until the diets are read.
    fn kind(&self, row: &Row) -> Result<f64> {
        let kind = if self.has(&[Field::Kind]) { self.value(row, Field::Kind)? } else { Some(0.0) };
        kind.filter(|&kind| is_kind(kind)).ok_or_else(|| {
            invalid!(
                "{}: the type of {} must be 0 for a consumer, up to 1 for a producer, 2 for a pool or 3 for a fleet",
                row.whereabouts(),
                quoted(row.name(self.names))
            )
        })
    }

    /// Leaves the columns of fates, landings and discards. Among surplus ones, they are known by their headings.
    fn keep_fates_and_catches(&mut self, pools: &[&Row], fleets: &[&Row]) -> Result<()> {
        let needed = pools.len() + 2 * fleets.len();
        if !self.is_rpath || self.further.len() != needed {
            let names: Vec<String> = pools.iter().chain(fleets).map(|row| folded(row.cell(self.names))).collect();
            let is_named = |heading: &str| names.iter().any(|name| heading.contains(name));
            let numbers = self.further.len();
            let heading = |&column: &usize| folded(self.sheet.header.cell(column));
            let surplus: Vec<String> = self.further.iter().map(heading).filter(|own| !is_named(own)).collect();
            // The landings and the discards of a fleet that lacks its row.
            let has_pair = surplus.iter().any(|own| surplus.iter().filter(|other| other.contains(own)).count() > 1);
            self.further.retain(|column| is_named(&heading(column)) || (has_pair && self.is_rpath));
            let mut expected = self.further.iter().zip(names.iter().chain(&names[pools.len()..]));
            let is_in_order = expected.all(|(column, name)| heading(column).contains(name));
            require!(
                (self.further.len() == needed && is_in_order)
                    || (self.further.is_empty() && (!self.is_rpath || numbers < 2)),
                "with {} and {}, the table needs {needed} columns after DetInput: a fate for each pool, and then the \
                 landings and the discards of each fleet, each headed by its name; it has {numbers}",
                counted(pools.len(), "pool"),
                counted(fleets.len(), "fleet")
            );
        }
        Ok(())
    }

    /// The row's numbers in some of the further columns. A blank is none.
    fn amounts(&self, row: &Row, skipped: usize, count: usize) -> Result<Vec<f64>> {
        let columns = self.further.iter().skip(skipped).take(count);
        columns.map(|&column| Ok(self.sheet.number(row, column)?.unwrap_or(0.0))).collect()
    }

    fn group(&self, row: &Row, notes: &mut Notes) -> Result<Group> {
        let value = |field: Field| self.value(row, field);
        let name = row.name(self.names);
        require!(!name.is_empty(), "{} has no name", row.whereabouts());
        if value(Field::Area)?.is_none() && value(Field::BiomassInHabitat)?.is_some() {
            notes.report(Risk::Rule, "a missing habitat area is taken to be the whole area", || quoted(name));
        }
        let area = value(Field::Area)?.unwrap_or(1.0);
        require!(area > 0.0, "{}: the habitat area of {} is not positive", row.whereabouts(), quoted(name));
        let is_stanza = value(Field::Production)?.is_none() && value(Field::Mortality)?.is_some();
        let taken = value(Field::Landings)?.unwrap_or(0.0) + value(Field::Discards)?.unwrap_or(0.0);
        Ok(Group {
            name: name.to_owned(),
            is_pool: self.kind(row)? == POOL,
            autotrophy: self.kind(row)?.min(1.0),
            biomass: value(Field::BiomassInHabitat)?.map(|biomass| area * biomass).or(value(Field::Biomass)?),
            production_rate: value(Field::Production)?.or(value(Field::Mortality)?),
            consumption_rate: value(Field::Consumption)?,
            efficiency: value(Field::Efficiency)?,
            conversion: value(Field::Conversion)?,
            // Ecopath with Ecosim leaves a stanza's accumulation out of its balance.
            accumulation: value(Field::Accumulation)?.filter(|_| !is_stanza).unwrap_or(0.0),
            unassimilated: value(Field::Unassimilated)?,
            input: value(Field::Input)?.unwrap_or(0.0),
            catch: value(Field::Catch)?.unwrap_or(taken),
            ..Group::default()
        })
    }
}

pub(super) fn read(sheet: &Sheet, notes: &mut Notes) -> Result<Parts> {
    let mut columns = Columns::of(sheet)?;
    let names = columns.names;
    let has_kinds = columns.has(&[Field::Kind]);
    // A program's index of the rows starts at 0, and is no group's number.
    let counts = |at: usize| sheet.body[0].cell(at) != "0" && columns.is_unused(at) && !sheet.has_fractions(at);
    let is_numbered = !has_kinds && sheet.number_column(names).is_some_and(counts);
    let mut parts = Parts { has_kinds, is_numbered, ..Parts::default() };
    let [mut rows, mut pools, mut fleets, mut titles]: [Vec<&Row>; 4] = Default::default();
    for (count, row) in (1..).zip(sheet.body) {
        let number = if is_numbered { sheet.row_number(row, names)? } else { Some(count) };
        let holds_units = row.cell(names).is_empty() && row.filled().all(|column| sheet.number(row, column).is_err());
        match number.filter(|_| !holds_units && !is_total(row.cell(names))) {
            None => titles.push(row),
            Some(_) if columns.kind(row)? == FLEET => fleets.push(row),
            Some(number) => {
                require!(!parts.numbers.contains(&number), "{}: group {number} is listed twice", row.whereabouts());
                parts.numbers.push(number);
                pools.extend((columns.kind(row)? == POOL).then_some(row));
                rows.push(row);
            }
        }
    }
    columns.keep_fates_and_catches(&pools, &fleets)?;
    let mut discards = vec![0.0; fleets.len()];
    for row in rows {
        let mut group = columns.group(row, notes)?;
        let caught = columns.amounts(row, pools.len(), 2 * fleets.len())?;
        require!(caught.iter().all(|&amount| amount >= 0.0), "a catch of {} is negative", quoted(&group.name));
        discards.iter_mut().zip(caught.iter().skip(fleets.len())).for_each(|(sum, amount)| *sum += amount);
        group.catch += caught.iter().sum::<f64>();
        group.fates = columns.amounts(row, 0, pools.len())?;
        parts.model.groups.push(group);
    }
    for (row, discarded) in fleets.iter().zip(discards) {
        let receivers = parts.model.groups.iter_mut().filter(|group| group.is_pool);
        receivers.zip(columns.amounts(row, 0, pools.len())?).for_each(|(pool, fate)| pool.input += fate * discarded);
    }
    parts.fleets = fleets.iter().map(|row| row.name(names).to_owned()).collect();
    parts.model.has_fates = !columns.further.is_empty();
    parts.model.has_catch = parts.model.has_fates || columns.has(&[Field::Catch, Field::Landings]);
    parts.model.has_accumulation = columns.has(&[Field::Accumulation]);
    let titles = titles.iter().filter_map(|row| row.filled_cells().next());
    notes.name(Risk::Routine, "these rows are titles or totals, and each stanza is a species", titles);
    let unused: Vec<usize> = sheet.columns_after(names).into_iter().filter(|&at| columns.is_unused(at)).collect();
    note_unused("columns of the groups' table", &sheet.header, &unused, notes);
    Ok(parts)
}
