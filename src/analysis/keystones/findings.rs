//! What the edits found, for measuring again.

use super::{Edit, EditOutcome, Keystones};
use crate::analysis::findings::{Finding, Findings, Formula, Found};
use crate::error::Result;
use crate::sorting::Arrange;
use crate::text::shortened;

/// The ranking shows this many changes of each kind.
pub(crate) const RANKED: usize = 15;

impl Keystones {
    /// Such as "perch → pike" or "pike". Names are cut to this many letters.
    pub(crate) fn name_of(&self, edit: Edit, letters: usize) -> String {
        let name = |species: usize| shortened(self.web().name(species), letters);
        match edit {
            Edit::RemoveLink { prey, predator } | Edit::AddLink { prey, predator } => {
                format!("{} → {}", name(prey), name(predator))
            }
            Edit::RemoveSpecies(species) => name(species),
        }
    }

    /// The intact web's volume, and the clear changes: the headlines, the rest of the ranking, and then the others.
    pub(crate) fn remeasurable(&self) -> Result<Findings<'_>> {
        let headlines: Vec<Edit> = self.headlines().iter().map(|outcome| outcome.edit).collect();
        let mut seen = [0; 3];
        let mut changes: Vec<(&EditOutcome, bool)> = Vec::new();
        for outcome in self.findings().into_iter().filter(|outcome| !outcome.is_collapse()) {
            seen[outcome.edit.kind()] += 1;
            changes.push((outcome, seen[outcome.edit.kind()] <= RANKED || headlines.contains(&outcome.edit)));
        }
        changes.arrange_by_key(|&(outcome, is_needed)| (!headlines.contains(&outcome.edit), !is_needed));
        let mut formulas = vec![Formula::volume(0, "intact".into(), self.intact_volume, true)];
        for (web, &(&EditOutcome { edit, volume_change, .. }, _)) in (1..).zip(&changes) {
            let Some(given) = volume_change else { continue };
            let word = if matches!(edit, Edit::AddLink { .. }) { "with" } else { "without" };
            let name = format!("{word} {}", self.name_of(edit, 60));
            let found = Found { finding: Finding::Edit(edit), name, given, is_headline: headlines.contains(&edit) };
            formulas.push(Formula::change(found, [0, web]));
        }
        let grid = self.plan.grid;
        Ok(Findings {
            formulas,
            needed: 1 + changes.iter().filter(|&&(_, is_needed)| is_needed).count(),
            models: Box::new(move |web| self.plan.model(web.checked_sub(1).map(|place| changes[place].0.edit))),
            axes: grid.axes,
            engine: grid.engine,
            species: self.web().len(),
            cost: self.cost,
        })
    }
}
