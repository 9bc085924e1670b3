//! Life stages of one species, which may eat and be eaten quite differently.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use super::columns::Columns;
use crate::formats::cell::is_missing;
use crate::formats::notes::Risk;
use crate::formats::roles::after_role;
use crate::formats::table::Row;
use crate::formats::vocabulary::{STAGE_HEADINGS, is_among};
use crate::formats::{Draft, ReadOptions};
use crate::text::some_of;

#[derive(Default)]
pub(super) struct Stages<'a> {
    /// For the prey, and for the predator.
    pub columns: [Option<usize>; 2],
    /// The species that are split.
    split: BTreeSet<&'a str>,
}

fn stage(row: &Row, column: Option<usize>) -> Option<String> {
    column.map(|column| row.cell(column)).filter(|cell| !is_missing(cell) && *cell != "-999").map(str::to_lowercase)
}

impl<'a> Stages<'a> {
    pub fn find(header: &Row, columns: &Columns, rows: &[&'a Row], options: &ReadOptions, draft: &mut Draft) -> Self {
        let headed = |roles: &str, list: &str| {
            header
                .filled()
                .find(|&at| after_role(header.cell(at), roles).is_some_and(|rest| is_among(list, &rest.concat())))
        };
        let stage_columns = columns.roles.map(|roles| STAGE_HEADINGS.into_iter().find_map(|list| headed(roles, list)));
        let mut stages: BTreeMap<&str, BTreeSet<String>> = BTreeMap::new();
        for (row, end) in rows.iter().flat_map(|&row| [(row, 0), (row, 1)]) {
            if let Some(stage) = stage(row, stage_columns[end]) {
                stages.entry(row.name(columns.ends[end])).or_default().insert(stage);
            }
        }
        let several: BTreeSet<&str> =
            stages.into_iter().filter(|(_, own)| own.len() > 1).map(|(name, _)| name).collect();
        if several.is_empty() {
            return Self::default();
        }
        if options.split_stages {
            draft.honour("--split-stages");
            return Self { columns: stage_columns, split: several };
        }
        let text = format!("the life stages of {} are joined; --split-stages makes each a species", some_of(several));
        draft.notes.add(Risk::Doubt, text);
        Self { columns: stage_columns, split: BTreeSet::new() }
    }

    /// The name of the species at this end of the row.
    pub fn name<'b>(&self, name: &'b str, row: &Row, end: usize, draft: &mut Draft) -> Cow<'b, str> {
        if !self.split.contains(name) {
            return name.into();
        }
        let Some(stage) = stage(row, self.columns[end]) else {
            let rule = "where a species with several stages is named without one, it is a species beside them";
            draft.notes.report(Risk::Doubt, rule, || format!("{} on {}", crate::text::quoted(name), row.whereabouts()));
            return name.into();
        };
        format!("{name} ({stage})").into()
    }
}
