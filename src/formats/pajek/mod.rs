//! Pajek networks (.net) and projects (.paj). An arc runs from the donor to the recipient.

mod flows;

use std::collections::HashMap;

use super::cell::Numbers;
use super::draft::Compartment;
use super::flows::Offer;
use super::graph::choose;
use super::link_fields::{Relations, Wording};
use super::notes::Risk;
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::quoted;
use crate::web::{check_link_count, check_species_count};

/// A line that starts with `*`, and the numbered lines under it.
struct Section<'a> {
    keyword: String,
    argument: &'a str,
    line: usize,
    lines: Vec<(usize, &'a str)>,
}

fn content(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(str::trim)).filter(|(_, line)| !line.is_empty() && !line.starts_with('%'))
}

pub(super) fn recognises(text: &str) -> bool {
    let start: String = content(text).take(1).flat_map(|(_, line)| line.chars().take(10)).collect();
    ["*network", "*vertices", "*partition", "*vector"].iter().any(|keyword| start.to_lowercase().starts_with(keyword))
}

/// The sections, grouped into objects: a network, a partition or a vector, each with its title first.
fn objects(text: &str) -> Result<Vec<Vec<Section<'_>>>> {
    let mut objects: Vec<Vec<Section>> = Vec::new();
    for (number, line) in content(text) {
        let Some(heading) = line.strip_prefix('*') else {
            let section = objects.last_mut().and_then(|object| object.last_mut());
            section
                .ok_or_else(|| invalid!("line {number}: a Pajek file starts with *Vertices"))?
                .lines
                .push((number, line));
            continue;
        };
        let (keyword, argument) = heading.split_once(char::is_whitespace).unwrap_or((heading, ""));
        let section =
            Section { keyword: keyword.to_lowercase(), argument: argument.trim(), line: number, lines: Vec::new() };
        let is_title = ["network", "partition", "vector", "permutation", "cluster", "hierarchy"]
            .contains(&section.keyword.as_str());
        match objects.last_mut() {
            Some(object) if !is_title => object.push(section),
            _ => objects.push(vec![section]),
        }
    }
    Ok(objects)
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let objects = objects(text)?;
    let is_network = |object: &&Vec<Section>| ["network", "vertices"].contains(&object[0].keyword.as_str());
    let networks: Vec<&Vec<Section>> = objects.iter().filter(is_network).collect();
    let mut draft = Draft::new(Format::Pajek, "at the start of an arc", "at its end");
    let names: Vec<&str> = networks.iter().map(|network| network[0].argument).collect();
    let chosen = choose(&names, options, &mut draft)?;
    draft.honour("--network");
    let mut arcs: Vec<Arc> = Vec::new();
    // A two-mode network counts the vertices of its first mode too, as in `*Vertices 5 2`.
    let vertices = networks[chosen].iter().find(|section| section.keyword == "vertices");
    let first_mode = vertices.and_then(|section| section.argument.split_whitespace().nth(1)?.parse().ok());
    for section in networks[chosen] {
        read_section(section, first_mode, &mut arcs, &mut draft)?;
    }
    let arcs = add_links(&arcs, networks[chosen], options, &mut draft)?;
    // The food-web collection marks its compartments in a partition of "ECO types", one for each network.
    let is_types = |object: &&Vec<Section>| {
        object[0].keyword == "partition"
            && object[0].argument.to_lowercase().replace(char::is_whitespace, "").contains("ecotype")
    };
    let mut biomasses: Option<&Vec<Section>> = None;
    if let Some(partition) = objects.iter().filter(is_types).nth(chosen) {
        let codes = values_of(partition, draft.species.len())?;
        if options.measures_flows() {
            biomasses = flows::vector_of_biomasses(&objects, chosen, networks.len())?;
            let amounts = biomasses.map(|vector| values_of(vector, codes.len())).transpose()?;
            draft.take_network(&flows::network(&codes, amounts.as_deref(), &arcs, &draft.names())?, options)?;
        } else if arcs.iter().all(|arc| arc.weight.is_some()) {
            draft.offer = Some(Offer::Network);
        }
        draft.keep_feeding_flows(&codes.into_iter().map(Compartment::from_code).collect::<Vec<_>>());
    }
    if draft.budget.is_none() {
        draft.mark_imports();
    }
    let is_biomass = |object: &Vec<Section>| biomasses.is_some_and(|vector| std::ptr::eq(vector, object));
    let others = objects.iter().filter(|object| !is_network(object) && !is_types(object) && !is_biomass(object));
    let titles = others.map(|object| format!("*{} {}", object[0].keyword, object[0].argument));
    draft.notes.name(Risk::Routine, "passed over", titles);
    Ok(draft)
}

/// The number that a partition or a vector gives each of `count` vertices.
fn values_of(object: &[Section], count: usize) -> Result<Vec<f64>> {
    let Section { keyword, line, .. } = &object[0];
    let words = object.iter().flat_map(|section| &section.lines).flat_map(|(_, line)| line.split_whitespace());
    let values: Vec<f64> =
        words.map(number).collect::<Result<_>>().map_err(|error| error.at(format!("the {keyword} on line {line}")))?;
    require!(values.len() == count, "line {line}: the {keyword} has {} entries for {count} vertices", values.len());
    Ok(values)
}

/// An arc, and the number of its relation in a network that has several.
#[derive(Clone, Copy)]
struct Arc<'a> {
    ends: [usize; 2],
    weight: Option<f64>,
    relation: &'a str,
    is_directed: bool,
}

impl<'a> Section<'a> {
    /// The number and name in a heading such as `*Arcs :2 "competition"`.
    fn relation(&self) -> Option<(&'a str, &'a str)> {
        let rest = self.argument.strip_prefix(':')?.trim_start();
        let (number, name) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        let name = name
            .trim_start()
            .strip_prefix('"')
            .map_or(name.trim(), |inside| inside.split('"').next().unwrap_or(inside));
        Some((number, if name.is_empty() { number } else { name }))
    }
}

/// Returns the arcs that are feeding, each from the prey to the predator.
fn add_links<'a>(
    arcs: &[Arc<'a>],
    sections: &[Section],
    options: &ReadOptions,
    draft: &mut Draft,
) -> Result<Vec<Arc<'a>>> {
    // A relation may be named in one heading, and go by its number in the others.
    let names: HashMap<&str, &str> =
        sections.iter().filter_map(Section::relation).filter(|(number, name)| number != name).collect();
    let name = |number: &str| names.get(number).map_or(number.to_owned(), |&name| name.to_owned());
    let kinds: Vec<String> = arcs.iter().map(|arc| name(arc.relation)).collect();
    let options =
        &ReadOptions { relation: options.relation.iter().map(|wanted| name(wanted)).collect(), ..options.clone() };
    let has_kinds = kinds.iter().any(|kind| !kind.is_empty());
    let judge = || Relations::judge(&mut kinds.iter().map(String::as_str), Wording::NEUTRAL, options, draft);
    let relations = has_kinds.then(judge).transpose()?;
    let mut feeding: Vec<Arc> = Vec::new();
    for (arc, kind) in arcs.iter().zip(&kinds) {
        if relations.as_ref().is_none_or(|relations| relations.is_feeding(kind)) {
            let [prey, predator] = relations.as_ref().map_or(arc.ends, |relations| relations.oriented(kind, arc.ends));
            draft.listed_link(prey, predator, arc.weight)?;
            feeding.push(Arc { ends: [prey, predator], ..*arc });
            if !arc.is_directed {
                draft.report_link(
                    Risk::Doubt,
                    "*Edges have no direction, so the first vertex is taken for the prey",
                    prey,
                    predator,
                );
            }
        }
    }
    Ok(feeding)
}

fn number(word: &str) -> Result<f64> {
    Numbers::LOOSE.read(word)?.ok_or_else(|| invalid!("{} is not a number", quoted(word)))
}

fn vertex(word: Option<&str>, count: usize) -> Result<usize> {
    let word = word.ok_or_else(|| invalid!("an arc needs two vertices; is the file cut short?"))?;
    let found = word.parse::<usize>().ok().filter(|number| (1..=count).contains(number));
    Ok(found.ok_or_else(|| invalid!("{} is not one of the {count} vertices", quoted(word)))? - 1)
}

fn read_section<'a>(
    section: &Section<'a>,
    first_mode: Option<usize>,
    arcs: &mut Vec<Arc<'a>>,
    draft: &mut Draft,
) -> Result<()> {
    let (count, relation) = (draft.species.len(), section.relation().unwrap_or_default().0);
    let at_heading = |error: crate::Error| error.at(format!("line {}", section.line));
    match section.keyword.as_str() {
        "network" => return Ok(()),
        "vertices" if count == 0 => return read_vertices(section, draft).map_err(at_heading),
        "matrix" => return read_matrix(section, count, first_mode, arcs).map_err(at_heading),
        "arcs" | "arcslist" | "edges" | "edgeslist" => {}
        other => return Err(at_heading(invalid!("the section {} is not expected here", quoted(other)))),
    }
    let is_directed = section.keyword.starts_with("arcs");
    for &(line, text) in &section.lines {
        // A line may start with the number of its own relation, as in `2: 1 3`.
        let own = text.split_once(':').filter(|(number, _)| number.trim().parse::<u32>().is_ok());
        let (relation, text) = own.map_or((relation, text), |(number, rest)| (number.trim(), rest));
        let mut words = text.split_whitespace();
        let mut read_line = || -> Result<()> {
            let prey = vertex(words.next(), count)?;
            if section.keyword.ends_with("list") {
                return words.try_for_each(|word| {
                    push(arcs, Arc { ends: [prey, vertex(Some(word), count)?], weight: None, relation, is_directed })
                });
            }
            let predator = vertex(words.next(), count)?;
            // Drawing options may follow, and start with a letter.
            let weight = words.next().filter(|word| !word.starts_with(char::is_alphabetic)).map(number).transpose()?;
            push(arcs, Arc { ends: [prey, predator], weight, relation, is_directed })
        };
        read_line().map_err(|error| error.at(format!("line {line}")))?;
    }
    Ok(())
}

fn read_vertices(section: &Section, draft: &mut Draft) -> Result<()> {
    let count = section.argument.split_whitespace().next().and_then(|count| count.parse::<usize>().ok());
    let count = count.ok_or_else(|| invalid!("*Vertices needs the number of vertices"))?;
    check_species_count(count)?;
    let mut names: Vec<Option<&str>> = vec![None; count];
    for &(line, text) in &section.lines {
        let (id, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let name = match rest.trim_start().strip_prefix('"') {
            Some(inside) => {
                inside.split_once('"').ok_or_else(|| invalid!("the quote on line {line} never closes"))?.0.trim()
            }
            None => rest.split_whitespace().next().unwrap_or_default(),
        };
        require!(names[vertex(Some(id), count)?].replace(name).is_none(), "vertex {id} is listed again on line {line}");
    }
    for (id, name) in (1..).zip(names) {
        draft.new_species(&name.filter(|name| !name.is_empty()).map_or(format!("{id}"), str::to_owned))?;
    }
    Ok(())
}

fn push<'a>(arcs: &mut Vec<Arc<'a>>, arc: Arc<'a>) -> Result<()> {
    arcs.push(arc);
    check_link_count(arcs.len())
}

/// That of a two-mode network has the first mode in its rows, and the second in its columns.
fn read_matrix<'a>(
    section: &Section<'a>,
    count: usize,
    first_mode: Option<usize>,
    arcs: &mut Vec<Arc<'a>>,
) -> Result<()> {
    let relation = section.relation().unwrap_or_default().0;
    let cells = || section.lines.iter().flat_map(|(_, line)| line.split_whitespace());
    let skipped = first_mode.filter(|&rows| rows < count && cells().count() != count * count).unwrap_or(0);
    let (rows, columns) = if skipped > 0 { (skipped, count - skipped) } else { (count, count) };
    require!(cells().count() == rows * columns, "*Matrix has {} entries, not {rows} by {columns}", cells().count());
    for (index, cell) in cells().enumerate() {
        if let value = number(cell)?
            && value != 0.0
        {
            push(
                arcs,
                Arc {
                    ends: [index / columns, skipped + index % columns],
                    weight: Some(value),
                    relation,
                    is_directed: true,
                },
            )?;
        }
    }
    Ok(())
}
