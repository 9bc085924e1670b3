//! Which of a file's types of interaction are feeding links, and which way they run.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::meaning::{Meaning, Subject, meaning};
use crate::error::{Result, require};
use crate::formats::attributes::words;
use crate::formats::cell::{is_missing, is_plain_amount};
use crate::formats::notes::{Risk, all_of, listed};
use crate::formats::roles::names_an_end;
use crate::formats::table::Row;
use crate::formats::vocabulary::{TYPE_HEADINGS, is_among};
use crate::formats::{Draft, ReadOptions};
use crate::text::quoted;

/// A column with more values than this, or with longer ones, holds remarks and not types.
const MAX_KINDS: usize = 100;
const MAX_WORDS: usize = 4;
const ADVICE: &str = "--relation NAME, which may be repeated, says which types are links";

/// What the headings of a list's two ends say.
#[derive(Debug, Clone, Copy)]
pub(in crate::formats) struct Wording {
    /// Whether the file or the user calls them prey and predator.
    has_roles: bool,
    /// The end that a verb speaks of: 0 for the one that is otherwise the prey.
    subject: Option<usize>,
    /// Without a known subject, a verb between these columns makes a sentence of them.
    columns: Option<[usize; 2]>,
}

impl Wording {
    pub const NEUTRAL: Self = Self { has_roles: false, subject: Some(0), columns: None };
    pub const BY_ROLE: Self = Self { has_roles: true, subject: None, columns: None };

    /// For columns that the user chose.
    pub fn chosen(columns: [usize; 2], subject: Option<usize>) -> Self {
        Self { has_roles: true, subject, columns: Some(columns) }
    }

    pub fn neutral(columns: [usize; 2]) -> Self {
        Self { columns: Some(columns), ..Self::NEUTRAL }
    }

    /// The end at the left of the column, if the other is at its right.
    fn end_before(self, column: usize) -> Option<usize> {
        let around = self.columns.filter(|&[prey, predator]| (prey < column) != (predator < column));
        around.map(|[prey, predator]| usize::from(predator < prey))
    }

    pub(super) fn with_verb_in(self, column: usize) -> Self {
        Self { subject: self.subject.or(self.end_before(column)), ..self }
    }
}

/// The column of types: by its heading, or by holding types that would change the web.
pub(super) fn column(header: &Row, rows: &[&Row], free: &[usize], wording: Wording) -> Option<usize> {
    let merit = |column: usize| {
        let heading = words(header.cell(column));
        let is_headed = is_among(TYPE_HEADINGS, &heading.concat());
        let is_between = wording.end_before(column).is_some();
        let mut kinds: HashSet<&str> = HashSet::new();
        for cell in rows.iter().map(|row| row.cell(column)).filter(|cell| !is_missing(cell)) {
            if kinds.insert(cell)
                && (kinds.len() > MAX_KINDS || (!is_headed && !is_between && words(cell).len() > MAX_WORDS))
            {
                return None;
            }
        }
        // Under "interaction", numbers say whether there is one.
        if kinds.is_empty() || (heading.concat() == "interaction" && kinds.iter().all(|kind| is_plain_amount(kind))) {
            return None;
        }
        let meanings: Vec<Meaning> = kinds.iter().map(|kind| meaning(kind)).collect();
        let known = meanings.iter().filter(|&&meaning| meaning != Meaning::Unknown).count();
        let has_verb = meanings.iter().any(|meaning| matches!(meaning, Meaning::Verb(_)));
        let is_mixed = meanings.contains(&Meaning::NotFeeding) && meanings.contains(&Meaning::Feeding);
        let holds_types = (has_verb && is_between) || ((has_verb || is_mixed) && 2 * known >= kinds.len());
        (is_headed || (holds_types && !names_an_end(header.cell(column)))).then_some((
            known > 0,
            is_headed,
            !heading.concat().ends_with("id"),
        ))
    };
    let merits = free.iter().rev().filter_map(|&column| Some((merit(column)?, column)));
    merits.max_by_key(|&(merit, _)| merit).map(|(_, column)| column)
}

/// For each type that is a link, whether its ends must be swapped.
pub(in crate::formats) struct Relations(HashMap<String, bool>);

impl Relations {
    /// `kinds` has each link's type.
    pub fn judge(
        kinds: &mut dyn Iterator<Item = &str>,
        wording: Wording,
        options: &ReadOptions,
        draft: &mut Draft,
    ) -> Result<Self> {
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        kinds.for_each(|kind| *counts.entry(kind).or_default() += 1);
        let meanings: Vec<(&str, Meaning)> = counts.keys().map(|&kind| (kind, meaning(kind))).collect();
        let has_verbs = meanings.iter().any(|(_, meaning)| matches!(meaning, Meaning::Verb(_) | Meaning::Perhaps(_)));
        let subject = wording.subject.filter(|_| has_verbs);
        let links = match &options.relation[..] {
            [] => usual_links(&meanings, subject.is_some(), wording.has_roles, draft)?,
            wanted => chosen_links(&meanings, wanted)?,
        };
        draft.honour("--relation");
        let left_out: Vec<_> = meanings.iter().filter(|entry| !links.contains(entry)).collect();
        if !left_out.is_empty() {
            let is_sure = !options.relation.is_empty() || left_out.iter().all(|entry| entry.1 == Meaning::NotFeeding);
            let names = listed(left_out.iter().map(|(kind, _)| format!("{} ({})", quoted(kind), counts[kind])));
            let text = format!("interactions left out as not feeding: {names}; {ADVICE}");
            draft.notes.add(if is_sure { Risk::Rule } else { Risk::Doubt }, text);
        }
        let part = |meaning: Meaning| match meaning {
            Meaning::Verb(part) | Meaning::Perhaps(part) => Some(part),
            _ => None,
        };
        if subject.is_some() && links.iter().any(|&(_, meaning)| part(meaning).is_some()) {
            draft.direct_by_verbs();
            let undirected = links.iter().filter(|&&(_, meaning)| part(meaning).is_none()).map(|(kind, _)| kind);
            draft.notes.name(
                Risk::Doubt,
                "these types give no direction, so their first end is taken for the prey",
                undirected,
            );
        }
        let swaps = |meaning: Meaning| {
            subject.zip(part(meaning)).is_some_and(|(end, part)| (part == Subject::Eats) == (end == 0))
        };
        Ok(Self(links.into_iter().map(|(kind, meaning)| (kind.to_owned(), swaps(meaning))).collect()))
    }

    pub fn is_feeding(&self, kind: &str) -> bool {
        self.0.contains_key(kind)
    }

    pub fn oriented(&self, kind: &str, [first, second]: [usize; 2]) -> [usize; 2] {
        if self.0.get(kind) == Some(&true) { [second, first] } else { [first, second] }
    }
}

type Kinds<'a> = Vec<(&'a str, Meaning)>;

fn chosen_links<'a>(meanings: &[(&'a str, Meaning)], wanted: &[String]) -> Result<Kinds<'a>> {
    let is_same = |kind: &str, name: &str| words(kind).concat() == words(name).concat();
    for name in wanted {
        let known = || all_of(meanings.iter().map(|(kind, _)| kind));
        let is_known = meanings.iter().any(|(kind, _)| is_same(kind, name));
        require!(is_known, "--relation {} is no type of the file; it has {}", quoted(name), known());
    }
    Ok(meanings.iter().copied().filter(|(kind, _)| wanted.iter().any(|name| is_same(kind, name))).collect())
}

/// In a list of sentences, only a verb of feeding makes a link. In another, all do but what is known not to be feeding.
fn usual_links<'a>(
    meanings: &[(&'a str, Meaning)],
    by_verbs: bool,
    has_roles: bool,
    draft: &mut Draft,
) -> Result<Kinds<'a>> {
    let is_link =
        |meaning: Meaning| if by_verbs { matches!(meaning, Meaning::Verb(_)) } else { meaning != Meaning::NotFeeding };
    let links: Kinds = meanings.iter().copied().filter(|&(_, meaning)| is_link(meaning)).collect();
    let stated = || links.iter().filter(|(kind, _)| !is_missing(kind));
    let unknown: Vec<&str> = stated().filter(|entry| entry.1 == Meaning::Unknown).map(|entry| entry.0).collect();
    let all = || all_of(meanings.iter().map(|(kind, _)| kind));
    require!(!links.is_empty(), "no type of interaction is known to be feeding; {ADVICE}: {}", all());
    require!(
        unknown.is_empty() || has_roles || stated().count() == 1,
        "it is not known whether {} is feeding; {ADVICE}: {}",
        all_of(&unknown),
        all()
    );
    let risk = if has_roles && unknown.len() == meanings.len() { Risk::Rule } else { Risk::Doubt };
    draft.notes.name(risk, &format!("types taken for feeding ({ADVICE})"), unknown);
    Ok(links)
}
