//! From a draft to a web: applies the user's edits, and reports what an ecologist should look at.

use std::collections::BTreeMap;

use super::{Draft, Format, ReadOptions, Reading, attributes, species_table};
use crate::error::{Result, require};
use crate::text::{counted, some_of};
use crate::web::{Graph, Web};

/// Names of bookkeeping nodes, in lower case without spaces.
const PSEUDO_SPECIES: [&str; 14] = [
    "import",
    "imports",
    "input",
    "inputs",
    "output",
    "export",
    "exports",
    "respiration",
    "environment",
    "outside",
    "sun",
    "root",
    "total",
    "sum",
];

pub(super) fn finish(mut draft: Draft, options: &ReadOptions) -> Result<Reading> {
    if let Some(path) = &options.species {
        species_table::apply(path, options, &mut draft).map_err(|error| error.at(path.display()))?;
    }
    let from_file = draft.format.is_some();
    if from_file && draft.format != Some(Format::Json) {
        require!(!draft.links.is_empty(), "no link was found in the file");
        settle_weights(&mut draft, options.uses_weights())?;
    }
    if options.flip {
        draft.links.iter_mut().for_each(|link| (link.prey, link.predator) = (link.predator, link.prey));
    }
    let mut notes = draft.take_notes();
    let mut web = Web::new(draft.species, draft.links)?;
    leave_out(&mut web, draft.outside, "as no species", &mut notes)?;
    let named: Vec<usize> = options.drop.iter().map(|name| web.find(name)).collect::<Result<_>>()?;
    leave_out(&mut web, named, "by --drop", &mut notes)?;
    if options.drop_unreachable {
        let unreachable = Graph::of(&web).unreachable();
        leave_out(&mut web, unreachable, "by --drop-unreachable", &mut notes)?;
    }
    if options.largest_component {
        let smaller = Graph::of(&web).components()[1..].concat();
        leave_out(&mut web, smaller, "by --largest-component", &mut notes)?;
    }
    let graph = Graph::of(&web);
    if from_file {
        notes.extend(suspect_names(&web, &graph).into_iter().chain(suspect_structure(&web, &graph)));
    }
    let direction = draft.ends.map(|mut ends| {
        ends.rotate_left(usize::from(options.flip));
        let producers = Some(web.list(graph.producers())).filter(|list| !list.is_empty()).unwrap_or("none".into());
        let remedy = if options.flip { "leave out --flip" } else { "add --flip" };
        format!("prey {}, predators {}. Producers: {producers}. If these are top predators, {remedy}", ends[0], ends[1])
    });
    Ok(Reading { web, format: draft.format, direction, notes })
}

fn settle_weights(draft: &mut Draft, wanted: bool) -> Result<()> {
    let stated = || draft.links.iter().filter_map(|link| link.weight);
    let smallest = stated().fold(f64::INFINITY, f64::min);
    let (count, vary) = (stated().count(), stated().any(|weight| weight != smallest));
    if !wanted {
        if vary {
            draft.notes.push("the file's amounts are not used, so shares are even; --weights uses them".into());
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
        draft
            .notes
            .push(format!("the file's smallest amount, {smallest}, is the weight of {links} of unstated strength"));
        draft.links.iter_mut().for_each(|link| _ = link.weight.get_or_insert(smallest));
    }
    Ok(())
}

fn leave_out(web: &mut Web, species: Vec<usize>, why: &str, notes: &mut Vec<String>) -> Result<()> {
    if !species.is_empty() {
        notes.push(format!("left out {why}: {}", web.list(species.iter().copied())));
        *web = web.without(&species)?;
    }
    Ok(())
}

fn suspect_names(web: &Web, graph: &Graph) -> Vec<String> {
    let mut by_spelling: BTreeMap<String, Vec<&str>> = BTreeMap::new();
    for species in web.species() {
        let folded = species.name.to_lowercase().replace(|letter: char| letter.is_whitespace() || letter == '_', "");
        by_spelling.entry(folded).or_default().push(&species.name);
    }
    let mut notes: Vec<String> = (by_spelling.values().filter(|names| names.len() > 1))
        .map(|names| format!("{} differ only in case or spacing, and are kept as separate species", some_of(names)))
        .collect();
    // Numbered webs often have a node 0 for the environment, which feeds all the true producers.
    let is_environment = |index: usize| {
        let fed_only_by_it = graph.predators[index].iter().filter(|&&fed| graph.prey[fed].len() == 1).count();
        web.name(index) == "0" && graph.producers().count() == 1 && graph.prey[index].is_empty() && fed_only_by_it > 2
    };
    let pseudo: Vec<usize> = (0..web.len())
        .filter(|&index| {
            PSEUDO_SPECIES.contains(&attributes::words(web.name(index)).concat().as_str()) || is_environment(index)
        })
        .collect();
    if !pseudo.is_empty() {
        notes.push(format!("{} may be bookkeeping rather than species; --drop NAME leaves one out", web.list(pseudo)));
    }
    notes
}

fn suspect_structure(web: &Web, graph: &Graph) -> Vec<String> {
    let components = graph.components();
    let cannibals = graph.producers().filter(|&species| web.link_between(species, species).is_some());
    let parts = format!("the web has {} separate components; --largest-component leaves out", components.len());
    let findings: [(&str, Vec<usize>); 4] = [
        (
            "isolated, with no link to another species (--largest-component or --drop NAME leaves them out)",
            graph.isolated().collect(),
        ),
        (&parts, components[1..].iter().filter(|component| component.len() > 1).flatten().copied().collect()),
        ("pure cannibals, which eat only themselves and so count as producers", cannibals.collect()),
        ("fed only by a loop with no producer (--drop-unreachable leaves them out)", graph.unreachable()),
    ];
    let found = findings.into_iter().filter(|(_, species)| !species.is_empty());
    found.map(|(finding, species)| format!("{finding}: {}", web.list(species))).collect()
}
