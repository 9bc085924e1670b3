//! Nodes and edges with named properties: what GraphML, GML, node-link JSON and Mangal have in common.

use std::collections::HashMap;

use super::cell::Numbers;
use super::draft::Compartment;
use super::items::{Item, tabulate};
use super::link_fields::{LinkFields, List, Wording};
use super::notes::Risk;
use super::species_fields::SpeciesFields;
use super::table::note_unused;
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::{quoted, some_of};
use crate::web::{check_link_count, check_species_count};

/// The properties that may hold a node's name, best first.
const NAME_KEYS: [&str; 5] = ["name", "label", "species", "taxon", "id"];

/// Its edges run from prey to predator.
#[derive(Debug, Default)]
pub(super) struct Graph {
    pub name: String,
    pub undirected: bool,
    /// Whether this program wrote it, so that every node is a species.
    pub is_ours: bool,
    nodes: Vec<Item>,
    edges: Vec<Item>,
}

/// The network that the user named, or else the first, with a note if there are more.
pub(super) fn choose(names: &[&str], options: &ReadOptions, draft: &mut Draft) -> Result<usize> {
    require!(!names.is_empty(), "the file holds no network");
    let has_name = |name: &&str| !name.is_empty() && names.iter().filter(|other| *other == name).count() == 1;
    let by_names = names.iter().all(has_name);
    draft.networks =
        (1..).zip(names).map(|(number, name)| if by_names { (*name).into() } else { format!("{number}") }).collect();
    let Some(wanted) = options.network.as_deref().filter(|&wanted| wanted != ReadOptions::ANY_NETWORK) else {
        if names.len() > 1 {
            let text = format!("the first of {} networks was read; --network chooses by name or number", names.len());
            draft.notes.name(Risk::Doubt, &text, names);
        }
        return Ok(0);
    };
    let by_number =
        wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number)).map(|number| number - 1);
    let found = names.iter().position(|name| *name == wanted).or(by_number);
    found.ok_or_else(|| invalid!("the file has no network {}; it has {}", quoted(wanted), some_of(names)))
}

/// The draft of the chosen graph.
pub(super) fn draft_of(graphs: &[Graph], format: Format, options: &ReadOptions) -> Result<Draft> {
    let mut draft = Draft::new(format, "at the source of an edge", "at its target");
    let names: Vec<&str> = graphs.iter().map(|graph| graph.name.as_str()).collect();
    let graph = &graphs[choose(&names, options, &mut draft)?];
    graph.fill(Wording::NEUTRAL, options, &mut draft)?;
    Ok(draft)
}

impl Graph {
    pub fn add_node(&mut self, node: Item) -> Result<()> {
        self.nodes.push(node);
        check_species_count(self.nodes.len().max(2))
    }

    pub fn add_edge(&mut self, edge: Item) -> Result<()> {
        self.edges.push(edge);
        check_link_count(self.edges.len())
    }

    pub fn fill(&self, wording: Wording, options: &ReadOptions, draft: &mut Draft) -> Result<()> {
        draft.honour("--network");
        if self.undirected {
            let text = "the graph is not marked as directed, so the order of an edge's ends may mean nothing";
            draft.notes.add(Risk::Doubt, text);
        }
        let by_id = self.add_species(options, draft)?;
        self.add_links(&by_id, wording, options, draft)?;
        let kind = |node: &Item| node.get("ECO").and_then(|code| code.parse().ok()).map(Compartment::from_code);
        draft.keep_feeding_flows(
            &self.nodes.iter().map(|node| kind(node).unwrap_or(Compartment::Living)).collect::<Vec<_>>(),
        );
        if !self.is_ours {
            draft.mark_imports();
        }
        Ok(())
    }

    fn add_species(&self, options: &ReadOptions, draft: &mut Draft) -> Result<HashMap<&str, usize>> {
        let (header, rows) = tabulate(&self.nodes, "node")?;
        let fields = SpeciesFields::find(&header, &rows, options, super::attributes::species_key)?;
        SpeciesFields::check_chosen(&[&fields], &header, options, draft)?;
        let mut name_keys: Vec<&str> = NAME_KEYS.into();
        if let Some(wanted) = &options.name_column {
            let missing = || invalid!("--name-column {} is not among {}", quoted(wanted), some_of(header.cells()));
            name_keys =
                vec![header.cell(header.find(wanted).filter(|&at| at < header.len()).ok_or_else(missing)?), "id"];
            draft.honour("--name-column");
        }
        let mut used_keys: Vec<&str> = vec!["id", "ECO"];
        let mut by_id: HashMap<&str, usize> = HashMap::new();
        for (node, row) in self.nodes.iter().zip(&rows) {
            let id = node.get("id").ok_or_else(|| invalid!("{} has no id", row.whereabouts()))?;
            let (key, name) = name_keys.iter().find_map(|&key| Some((key, node.get(key)?))).unwrap_or(("id", id));
            used_keys.extend(Some(key).filter(|key| !used_keys.contains(key)));
            let species = draft.new_species(name)?;
            require!(by_id.insert(id, species).is_none(), "two nodes have the id {}", quoted(id));
            fields.copy(row, Numbers::LOOSE, species, draft)?;
        }
        let is_used = |column: usize| used_keys.iter().any(|key| key.eq_ignore_ascii_case(header.cell(column)));
        let unused: Vec<usize> = header.filled().filter(|&column| !fields.uses(column) && !is_used(column)).collect();
        note_unused("properties of nodes", &header, &unused, &mut draft.notes);
        Ok(by_id)
    }

    fn add_links(
        &self,
        by_id: &HashMap<&str, usize>,
        wording: Wording,
        options: &ReadOptions,
        draft: &mut Draft,
    ) -> Result<()> {
        let (header, rows) = tabulate(&self.edges, "edge")?;
        let is_any =
            |keys: &[&str], column: usize| keys.iter().any(|key| key.eq_ignore_ascii_case(header.cell(column)));
        let (ends, mut free): (Vec<usize>, Vec<usize>) =
            header.filled().partition(|&at| is_any(&["source", "target"], at));
        free.retain(|&column| !is_any(&["id"], column));
        let list = List { header: &header, rows: &rows.iter().collect::<Vec<_>>(), ends: &ends };
        let fields = LinkFields::find(list, &mut free, wording, options, draft)?;
        note_unused("properties of edges", &header, &free, &mut draft.notes);
        for (edge, row) in self.edges.iter().zip(&rows) {
            let end = |key: &str| -> Result<usize> {
                let id = edge.get(key).ok_or_else(|| invalid!("{}: it has no {key}", row.whereabouts()))?;
                let unknown = || invalid!("{}: {} is an unknown node", row.whereabouts(), quoted(id));
                by_id.get(id).copied().ok_or_else(unknown)
            };
            let ends = [end("source")?, end("target")?];
            if fields.is_feeding(row) {
                fields.add_link(row, ends, draft)?;
            }
        }
        Ok(())
    }
}
