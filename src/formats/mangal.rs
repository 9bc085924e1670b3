//! JSON from the Mangal database's API. There, `node_from` eats `node_to`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::Value;

use super::graph::Graph;
use super::items::Item;
use super::link_fields::Wording;
use super::notes::{Notes, Risk};
use super::{Draft, Format, ReadOptions, edge_list, read_text};
use crate::error::{Result, invalid};
use crate::json;

pub(super) const NODES: &str = "nodes.json";
pub(super) const INTERACTIONS: &str = "interactions.json";
/// The API sends this many at a time, unless asked for more.
const PAGE: usize = 100;
const NETWORK: &str = "network_id";

pub(super) fn is_folder(folder: &Path) -> bool {
    folder.join(NODES).exists() || folder.join(INTERACTIONS).exists()
}

pub(super) fn recognises(value: &Value) -> bool {
    let first = value.get(0).unwrap_or(value);
    first["interactions"].is_array() || ["node_from", "original_name"].into_iter().any(|key| first.get(key).is_some())
}

pub(super) fn read_folder(folder: &Path, options: &ReadOptions) -> Result<Draft> {
    let mut draft = draft(&load(folder, NODES)?, &load(folder, INTERACTIONS)?, options)?;
    // The web needs no title, so a file of one that cannot be read is no fault.
    let about = load(folder, "network.json").ok();
    draft.title = about.and_then(|about| Some(about.get(0).unwrap_or(&about)["name"].as_str()?.to_owned()));
    Ok(draft)
}

fn load(folder: &Path, file: &str) -> Result<Value> {
    read_text(&folder.join(file)).and_then(|text| json::parse(&text)).map_err(|error| error.at(file))
}

/// One document with both lists, or one list with the other in the same folder.
pub(super) fn read(value: &Value, folder: Option<&Path>, options: &ReadOptions) -> Result<Draft> {
    let network = match value.as_array().map(Vec::as_slice) {
        Some([only]) if only.get("interactions").is_some() => only,
        Some([first, ..]) if first.get("interactions").is_some() => {
            return Err(invalid!("the file holds several Mangal networks; save the one that you want by itself"));
        }
        _ => value,
    };
    match (network.get("interactions"), folder) {
        (Some(interactions), _) => draft(&network["nodes"], interactions, options),
        (None, Some(folder)) if network[0].get("node_from").is_some() => draft(&load(folder, NODES)?, network, options),
        (None, Some(folder)) => draft(network, &load(folder, INTERACTIONS)?, options),
        (None, None) => Err(invalid!("a Mangal web needs both its nodes and its interactions")),
    }
}

fn page_warning(count: usize, things: &str) -> Option<String> {
    (count > 0 && count.is_multiple_of(PAGE)).then(|| {
        format!(
            "the {count} {things} may be one page of several, as Mangal sends {PAGE} at a time; check for a next page"
        )
    })
}

pub(super) fn note_page(interactions: usize, notes: &mut Notes) {
    page_warning(interactions, "interactions").into_iter().for_each(|warning| notes.add(Risk::Doubt, warning));
}

fn draft(nodes: &Value, interactions: &Value, options: &ReadOptions) -> Result<Draft> {
    let (listed, interactions) = (Item::all_in(nodes, "node")?, Item::all_in(interactions, "interaction")?);
    let mut draft = Draft::new(Format::Mangal, "in \"node_to\"", "in \"node_from\"");
    note_page(interactions.len(), &mut draft.notes);
    let few_nodes = page_warning(listed.len(), "nodes");
    let networks: BTreeSet<&str> = interactions.iter().filter_map(|item| item.get(NETWORK)).collect();
    let network = edge_list::one_network(networks, options, &mut draft)?.map(str::to_owned);
    let belongs = |item: &Item| item.get(NETWORK).zip(network.as_deref()).is_none_or(|(own, wanted)| own == wanted);
    let mut graph = Graph::default();
    for (index, mut node) in listed.into_iter().enumerate().filter(|(_, node)| belongs(node)) {
        node.rename("node_id", "id");
        node.rename("name", "label");
        node.rename("original_name", "name");
        node.set("name", nodes[index]["taxonomy"]["name"].as_str().unwrap_or_default());
        graph.add_node(node)?;
    }
    for mut interaction in interactions.into_iter().filter(belongs) {
        interaction.rename("node_to", "source");
        interaction.rename("node_from", "target");
        graph.add_edge(interaction)?;
    }
    match (graph.fill(Wording::BY_ROLE, options, &mut draft), few_nodes) {
        (Err(error), Some(warning)) => Err(invalid!("{error}; {warning}")),
        (filled, _) => filled.map(|()| draft),
    }
}
