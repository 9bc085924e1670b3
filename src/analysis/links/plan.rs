//! Two webs with their turnover fixed, and the changes between them: a sequence that is yet to be computed.

use super::{LinkOptions, LinkOrder};
use crate::analysis::edits::{Collapse, Edits, FLOWS_CONSERVED, Remains, Starved, Unedited};
use crate::analysis::overlay::{Change, LinkAction, Overlay};
use crate::error::{Result, invalid, require};
use crate::model::{Model, Reweighted, slowness};
use crate::numerics::Random;
use crate::sorting::Arrange;
use crate::text::{counted, quoted};
use crate::web::{Graph, Web};

#[derive(Debug, Clone)]
pub(crate) struct LinkPlan {
    pub overlay: Overlay,
    pub(super) options: LinkOptions,
    /// A species of the first web is a consumer by its links there, and any other by those in the second.
    unedited: Unedited,
    /// Where the webs differ in no link, and the steps are diets.
    reweighted: Option<Reweighted>,
    pub(super) notes: Vec<String>,
}

impl LinkPlan {
    pub fn new(first: &Web, second: &Web, options: &LinkOptions) -> Result<Self> {
        require!(
            first.flows().is_some() == second.flows().is_some(),
            "only one of the webs has flows, so more than links differs between them; `webstab compare` takes such a pair"
        );
        // The second web needs rates of its own only for the species that the first lacks.
        let all_in_first = second.species().iter().all(|species| first.find(&species.name).is_ok());
        let second = if all_in_first { second.clone() } else { second.with_fixed_turnover(&options.model)? };
        let overlay = Overlay::of(&first.with_fixed_turnover(&options.model)?, &second, options.model.keep_self_links)?;
        require!(
            overlay.differences().common_species > 0,
            "the webs have no species in common (species are matched by name), so no links lead from one to the other"
        );
        let mut notes = overlay.differences().notes();
        if overlay.changes.is_empty() {
            let reweighted = Reweighted::new(&overlay.union, &second, options.model.keep_self_links)?;
            if !reweighted.changed_diets().is_empty() {
                return Self::of_diets(first, overlay, reweighted, options, notes);
            }
        } else if overlay.reweighted > 0 {
            let links = counted(overlay.reweighted, "common link");
            notes.push(format!("the weights or overrides of {links} differ too; A's are used throughout"));
        }
        let mut plan = Self::over(first, overlay, options, notes)?;
        let diets = plan.unedited.diets.take();
        plan.unedited.diets = diets.map(|diets| diets.joined(&second, &plan.overlay.union)).transpose()?;
        Ok(plan)
    }

    fn of_diets(
        first: &Web,
        mut overlay: Overlay,
        reweighted: Reweighted,
        options: &LinkOptions,
        mut notes: Vec<String>,
    ) -> Result<Self> {
        let change = |[prey, predator]: [usize; 2]| {
            Some(Change { link: overlay.union.link_between(prey, predator)?, prey, predator, action: LinkAction::Diet })
        };
        overlay.changes = reweighted.changed_diets().into_iter().filter_map(change).collect();
        notes.push(
            "the webs have the same links, so each step gives one predator its diet in B, and its share of each prey's losses \
             there, which may differ though its diet does not. Turnover stays as in A"
                .into(),
        );
        Ok(Self { reweighted: Some(reweighted), ..Self::over(first, overlay, options, notes)? })
    }

    /// Each link that the edits add or remove is a step, and so is each link of a species that they remove.
    pub fn of_edits(web: &Web, edits: &Edits, options: &LinkOptions) -> Result<Self> {
        let overlay =
            Overlay::of_edits(&web.with_fixed_turnover(&options.model)?, edits, options.model.keep_self_links)?;
        Self::over(web, overlay, &LinkOptions { starved: edits.starved, ..options.clone() }, Vec::new())
    }

    fn over(first: &Web, mut overlay: Overlay, options: &LinkOptions, mut notes: Vec<String>) -> Result<Self> {
        let Overlay { union, changes, .. } = &mut overlay;
        let rates: Vec<f64> = union.species().iter().filter_map(|species| species.turnover).collect();
        notes.extend(slowness::warning(&union.names(), &rates, Model::new(first, &options.model)?.narrowing_advice()));
        let edits_links = changes.iter().any(|change| change.action != LinkAction::Diet);
        notes.extend(union.flows().filter(|_| edits_links).map(|_| FLOWS_CONSERVED.to_owned()));
        let (ranks, _) = union.ranks();
        changes.arrange_by_key(|change| (ranks[change.predator], ranks[change.prey]));
        match &options.order {
            LinkOrder::BottomUp => {}
            LinkOrder::TopDown | LinkOrder::All { .. } => changes.reverse(),
            LinkOrder::Random(seed) => Random::new(*seed, 0).choose(changes, usize::MAX),
            LinkOrder::Given(names) => *changes = in_given_order(union, std::mem::take(changes), names)?,
        }
        let is_first =
            |prey: usize, predator: usize| prey < first.len() && first.link_between(prey, predator).is_some();
        let graph =
            Graph::of(&union.unlinked(|link| link.predator < first.len() && !is_first(link.prey, link.predator))?);
        let unedited = Unedited { graph, ..Unedited::of(first, options.starved)? };
        Ok(Self { overlay, options: options.clone(), unedited, reweighted: None, notes })
    }

    /// What is still to be said of the webs, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Which changes are made after this many steps.
    pub(super) fn first_changes(&self, steps: usize) -> Vec<bool> {
        (0..self.overlay.changes.len()).map(|step| step < steps).collect()
    }

    /// The web with these changes made.
    pub(super) fn remains(&self, made: &[bool]) -> Result<Remains> {
        if let Some(reweighted) = &self.reweighted {
            let changed = self.overlay.changes.iter().zip(made).filter(|&(_, &is_made)| is_made);
            let (web, overdrawn) =
                reweighted.with_diets_of(&changed.map(|(change, _)| change.predator).collect::<Vec<_>>())?;
            let absent = self.overlay.absent_from(&web, made);
            let web = Some(web.without(&absent)?);
            return Ok(Remains { web, collapse: None, starved: Vec::new(), overdrawn, has_guesses: false });
        }
        let relinked = self.overlay.links_with(made)?;
        let absent = self.overlay.absent_from(&relinked, made);
        let remains = self.unedited.remains(relinked.clone(), &absent)?;
        // Between two webs, species without links wait where too few others would be left.
        let waits = self.options.starved == Starved::Produce && remains.collapse == Some(Collapse::NoWeb);
        Ok(if waits { Remains { web: Some(relinked), collapse: None, ..remains } } else { remains })
    }
}

fn in_given_order(union: &Web, mut left: Vec<Change>, names: &[[String; 2]]) -> Result<Vec<Change>> {
    let mut ordered: Vec<Change> = Vec::new();
    for [prey, predator] in names {
        let ends = [union.find(prey)?, union.find(predator)?];
        // Any of a predator's links stands for its diet.
        let is_named = |change: &Change| {
            change.predator == ends[1] && (change.prey == ends[0] || change.action == LinkAction::Diet)
        };
        let place = left.iter().position(is_named).ok_or_else(|| {
            invalid!(
                "the sequence has the link from {} to {} twice, or the webs do not differ in it",
                quoted(prey),
                quoted(predator)
            )
        })?;
        ordered.push(left.remove(place));
    }
    if let Some(change) = left.first() {
        let example = union.describe_link(&union.links()[change.link]);
        return Err(invalid!("the sequence lacks {} of the differing links, such as {example}", left.len()));
    }
    Ok(ordered)
}
