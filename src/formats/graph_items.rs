//! Nodes and edges with named properties: what GraphML, GML and Mangal have in common.

use std::collections::HashMap;

use super::attributes::{is_not_feeding, is_weight, link_key, species_key, words};
use super::cell::Numbers;
use super::draft::Compartment;
use super::{Draft, Format};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};
use crate::web::{check_link_count, check_species_count};

/// A node or an edge. Its id, or its source and target, are properties too.
#[derive(Debug, Clone, Default)]
pub(super) struct Item {
    pub properties: Vec<(String, String)>,
}

impl Item {
    pub fn set(&mut self, key: &str, value: &str) {
        self.properties.push((key.to_owned(), value.trim().to_owned()));
    }

    /// The first value of a key.
    pub fn get(&self, key: &str) -> Option<&str> {
        let found = self.properties.iter().find(|(own, value)| own.eq_ignore_ascii_case(key) && !value.is_empty());
        found.map(|(_, value)| value.as_str())
    }
}

#[derive(Debug, Default)]
pub(super) struct Items {
    pub name: String,
    pub undirected: bool,
    nodes: Vec<Item>,
    edges: Vec<Item>,
}

/// The network that the user named, or else the first, with a note if there are more.
pub(super) fn choose(names: &[&str], wanted: Option<&str>, notes: &mut Vec<String>) -> Result<usize> {
    require!(!names.is_empty(), "the file holds no network");
    let Some(wanted) = wanted else {
        if names.len() > 1 {
            notes.push(format!(
                "the first of {} networks was read; --network chooses by name or number: {}",
                names.len(),
                some_of(names)
            ));
        }
        return Ok(0);
    };
    let by_number =
        wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number)).map(|number| number - 1);
    let found = names.iter().position(|name| *name == wanted).or(by_number);
    found.ok_or_else(|| invalid!("the file has no network {}; it has {}", quoted(wanted), some_of(names)))
}

/// The draft of the chosen graph, whose edges run from prey to predator.
pub(super) fn draft_of(graphs: &[Items], format: Format, wanted: Option<&str>) -> Result<Draft> {
    let mut draft = Draft::new(format, "at the source of an edge", "at its target");
    let names: Vec<&str> = graphs.iter().map(|graph| graph.name.as_str()).collect();
    graphs[choose(&names, wanted, &mut draft.notes)?].fill(&mut draft)?;
    Ok(draft)
}

impl Items {
    pub fn add_node(&mut self, node: Item) -> Result<()> {
        self.nodes.push(node);
        check_species_count(self.nodes.len().max(2))
    }

    pub fn add_edge(&mut self, edge: Item) -> Result<()> {
        self.edges.push(edge);
        check_link_count(self.edges.len())
    }

    pub fn fill(&self, draft: &mut Draft) -> Result<()> {
        if self.undirected {
            draft
                .notes
                .push("the graph is not marked as directed, so the order of an edge's ends may mean nothing".into());
        }
        let mut by_id: HashMap<&str, usize> = HashMap::new();
        let mut kinds: Vec<Compartment> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let id = node.get("id").ok_or_else(|| invalid!("node {} has no id", index + 1))?;
            let name = ["name", "label", "species", "taxon"].into_iter().find_map(|key| node.get(key)).unwrap_or(id);
            let species = draft.new_species(name)?;
            require!(by_id.insert(id, species).is_none(), "two nodes have the id {}", quoted(id));
            for (heading, text) in node.properties.iter().rev() {
                let Some(key) = species_key(&words(heading)) else { continue };
                draft
                    .read_attribute(species, key, text, Numbers::LOOSE)
                    .map_err(|error| error.at(format!("node {}", quoted(name))))?;
            }
            kinds.push(
                node.get("ECO").and_then(|code| code.parse().ok()).map_or(Compartment::Living, Compartment::from_code),
            );
        }
        for (index, edge) in self.edges.iter().enumerate() {
            add_edge(edge, &by_id, draft).map_err(|error| error.at(format!("edge {}", index + 1)))?;
        }
        draft.keep_feeding_flows(&kinds);
        Ok(())
    }
}

fn add_edge(edge: &Item, by_id: &HashMap<&str, usize>, draft: &mut Draft) -> Result<()> {
    let end = |key: &str| -> Result<usize> {
        let id = edge.get(key).ok_or_else(|| invalid!("it has no {key}"))?;
        by_id.get(id).copied().ok_or_else(|| invalid!("{} is an unknown node", quoted(id)))
    };
    let (prey, predator) = (end("source")?, end("target")?);
    if let Some(kind) = edge.get("type").or(edge.get("interaction")).filter(|kind| is_not_feeding(kind)) {
        let place = format!("{} of {}", quoted(kind), draft.name_link(prey, predator));
        draft.report("an interaction that is not feeding is left out", || place);
        return Ok(());
    }
    let weight = edge.properties.iter().find(|(key, _)| is_weight(&words(key)));
    let weight = weight.map(|(_, text)| Numbers::LOOSE.optional(text)).transpose()?.flatten();
    if let Some(link) = draft.listed_link(prey, predator, weight)? {
        for (heading, text) in edge.properties.iter().rev() {
            if let Some(key) = link_key(&words(heading)) {
                link.overrides.extend(Numbers::LOOSE.optional(text)?.map(|value| (key.to_owned(), value)));
            }
        }
    }
    Ok(())
}
