//! From a draft to a web: settles weights, units and direction, and applies the user's edits.

use super::draft::Settled;
use super::notes::{Notes, Risk};
use super::{Draft, Format, ReadOptions, Reading, flows, species_table, suspects};
use crate::error::{Result, require};
use crate::text::{counted, some_of};
use crate::web::{Graph, Web};

const NO_FLOW: &str = "because they have no flow at all";

pub(super) fn finish(mut draft: Draft, options: &ReadOptions) -> Result<Reading> {
    if let Some(path) = &options.species {
        species_table::apply(path, options, &mut draft).map_err(|error| error.at(path.display()))?;
    }
    let offer = draft.review_flows(options)?;
    let from_file = draft.format.is_some();
    if from_file && draft.format != Some(Format::Json) {
        require!(!draft.links.is_empty(), "no link was found in the file");
        settle_weights(&mut draft, options.uses_weights())?;
    }
    settle_units(&mut draft, options)?;
    let remedy = settle_direction(&mut draft, options.flip);
    if from_file {
        let idle: Vec<&str> = options.given().filter(|option| !draft.honoured.contains(option)).collect();
        if !idle.is_empty() {
            draft.notes.add(Risk::Doubt, format!("this file has no use for {}", idle.join(", ")));
        }
    }
    let mut notes = std::mem::take(&mut draft.notes);
    let mut web =
        Web::new(draft.species.clone(), std::mem::take(&mut draft.links))?.with_flow_source(draft.flow_source);
    let mut idle: Vec<usize> = Vec::new();
    if let Some(budget) = draft.budget.take() {
        (web, idle) = flows::settle(budget, &web, &mut notes)?;
        idle.retain(|species| !draft.outside.contains(species));
    }
    // It is no fault to drop what is no species in any case.
    let is_gone = |name: &String| {
        draft.find(name).map_or(draft.labels.contains(name), |at| draft.outside.contains(&at) || idle.contains(&at))
    };
    let options =
        &ReadOptions { drop: options.drop.iter().filter(|name| !is_gone(name)).cloned().collect(), ..options.clone() };
    let idle: Vec<String> = idle.into_iter().map(|species| web.name(species).to_owned()).collect();
    let mut web = edited(web, draft.outside, &idle, options, &mut notes)?;
    if options.models_flows() && web.flows().is_none() {
        let budget = flows::metabolic_budget(&web, &draft.traits, options, &mut notes)?;
        let (settled, idle) = flows::settle(budget, &web, &mut notes)?;
        web = settled;
        leave_out(&mut web, idle, NO_FLOW, &mut notes)?;
    }
    let graph = Graph::of(&web);
    if from_file {
        suspects::report(&web, &graph, &mut notes);
    }
    let direction = draft.ends.filter(|_| !options.measures_flows()).map(|[prey, predators]| {
        let producers = Some(web.list(graph.producers())).filter(|list| !list.is_empty()).unwrap_or("none".into());
        let reason = draft.settled.map(|settled| format!(", {}", settled.reason)).unwrap_or_default();
        format!(
            "prey {prey}, predators {predators}{reason}. Producers: {producers}. If these are top predators, {remedy}"
        )
    });
    let (risks, notes) = notes.into_lines();
    let offer = offer.map(flows::Offer::sentence);
    Ok(Reading { web, format: draft.format, direction, title: draft.title, risks, notes, offer })
}

/// Returns what to do if the direction is wrong.
fn settle_direction(draft: &mut Draft, flip: bool) -> String {
    match draft.settled {
        // A flip is against the format's usual direction, so a file that turns itself is not turned back.
        Some(Settled { remedy, .. }) if flip => {
            draft.notes.add(Risk::Rule, "the file says the same as --flip, so the links are turned round only once");
            format!("put {remedy} in the place of --flip")
        }
        Some(Settled { remedy, .. }) => format!("add {remedy}"),
        None if flip => {
            draft.turn_round();
            "leave out --flip".into()
        }
        None => {
            draft.direction_doubt.take().into_iter().for_each(|doubt| draft.notes.add(Risk::Doubt, doubt));
            "add --flip".into()
        }
    }
}

fn settle_weights(draft: &mut Draft, wanted: bool) -> Result<()> {
    let stated = || draft.links.iter().filter_map(|link| link.weight);
    let smallest = stated().fold(f64::INFINITY, f64::min);
    let (count, vary) = (stated().count(), stated().any(|weight| weight != smallest));
    if !wanted {
        if vary && draft.budget.is_none() {
            let amounts = draft.amounts.as_deref().unwrap_or("the file's amounts");
            let text = format!("{amounts} are not used as weights, so shares are even; --weights uses them");
            draft.notes.add(Risk::Rule, text);
        }
        draft.links.iter_mut().for_each(|link| link.weight = None);
        return Ok(());
    }
    require!(
        count > 0,
        "--weights was given, but the file holds no amounts; in an edge list, name them with --weight-column"
    );
    if count < draft.links.len() {
        let links = counted(draft.links.len() - count, "link");
        let text = format!("the file's smallest amount, {smallest}, is the weight of {links} of unstated strength");
        draft.notes.add(Risk::Rule, text);
        draft.links.iter_mut().for_each(|link| _ = link.weight.get_or_insert(smallest));
    }
    Ok(())
}

fn settle_units(draft: &mut Draft, options: &ReadOptions) -> Result<()> {
    if let Some(unit) = options.mass_unit
        && draft.species.iter_mut().map(|species| usize::from(unit.assume_for(species))).sum::<usize>() > 0
    {
        draft.honour("--mass-unit");
    }
    let weighed = || draft.species.iter().filter(|species| species.mass.is_some());
    let bare = || weighed().filter(|species| !species.mass_in_grams).map(|species| &species.name);
    require!(
        [0, weighed().count()].contains(&bare().count()),
        "the masses of {} have no unit, but others have one; give theirs with --mass-unit",
        some_of(bare())
    );
    Ok(())
}

fn edited(
    mut web: Web,
    mut outside: Vec<usize>,
    idle: &[String],
    options: &ReadOptions,
    notes: &mut Notes,
) -> Result<Web> {
    let find_all =
        |web: &Web, names: &[String]| names.iter().map(|name| web.find(name)).collect::<Result<Vec<usize>>>();
    let kept = find_all(&web, &options.keep)?;
    outside.retain(|species| !kept.contains(species) || web.flows().is_some());
    leave_out(&mut web, outside, "as no species", notes)?;
    let idle = find_all(&web, idle)?;
    leave_out(&mut web, idle, NO_FLOW, notes)?;
    let named = find_all(&web, &options.drop)?;
    leave_out(&mut web, named, "by --drop", notes)?;
    if options.drop_unreachable {
        let unreachable = Graph::of(&web).unreachable();
        leave_out(&mut web, unreachable, "by --drop-unreachable", notes)?;
    }
    if options.largest_component {
        let smaller = Graph::of(&web).components()[1..].concat();
        leave_out(&mut web, smaller, "by --largest-component", notes)?;
    }
    Ok(web)
}

fn leave_out(web: &mut Web, species: Vec<usize>, why: &str, notes: &mut Notes) -> Result<()> {
    if !species.is_empty() {
        notes.add(Risk::Rule, format!("left out {why}: {}", web.list(species.iter().copied())));
        let links = web.links().len();
        *web = web.with_outside(&species)?;
        if web.flows().is_some() && web.links().len() < links {
            notes.add(
                Risk::Rule,
                "what is eaten of a species that is left out counts as an import, and what it eats as mortality",
            );
        }
    }
    Ok(())
}
