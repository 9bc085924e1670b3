//! GraphML, as igraph, NetworkX, Gephi and yEd write it.

use std::collections::HashMap;

use quick_xml::XmlVersion;
use quick_xml::events::{BytesRef, BytesStart, Event};

use super::decode::line_at;
use super::graph_items::{Item, Items, draft_of};
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::text::quoted;

const MAX_DEPTH: usize = 64;

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut reader = quick_xml::Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut parser = Parser::default();
    loop {
        let step = match reader.read_event() {
            Ok(Event::Eof) => break,
            Ok(Event::Start(tag)) => parser.open(&tag),
            Ok(Event::End(_)) => parser.close(),
            Ok(Event::Text(piece)) => parser.append(&piece),
            Ok(Event::CData(piece)) => parser.append(&piece),
            Ok(Event::GeneralRef(reference)) => resolve(&reference).and_then(|piece| parser.append(&piece)),
            Ok(_) => Ok(()),
            Err(error) => Err(malformed(error)),
        };
        step.map_err(|error| error.at(format!("line {}", line_at(text, reader.buffer_position() as usize))))?;
    }
    require!(parser.open_elements.is_empty(), "the XML ends before its elements close; is the file cut short?");
    draft_of(&parser.graphs, Format::Graphml, options.network.as_deref())
}

fn malformed(cause: impl std::fmt::Display) -> crate::Error {
    invalid!("malformed XML: {}", crate::text::shortened(&cause.to_string(), 200))
}

/// Entities that a document defines for itself are never expanded.
fn resolve(reference: &BytesRef) -> Result<String> {
    match reference.resolve_char_ref().map_err(malformed)? {
        Some(letter) => Ok(letter.to_string()),
        None => quick_xml::escape::resolve_predefined_entity(reference)
            .map(str::to_owned)
            .ok_or_else(|| invalid!("the entity {} is not one of XML's own", quoted(reference))),
    }
}

fn attributes(tag: &BytesStart) -> Result<Item> {
    let mut item = Item::default();
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        item.set(attribute.key.as_ref(), &attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?);
    }
    Ok(item)
}

#[derive(Default)]
struct Parser {
    graphs: Vec<Items>,
    /// Each with its attributes, and with the data found inside it so far.
    open_elements: Vec<(String, Item)>,
    text: String,
    key_names: HashMap<String, String>,
    /// What the key is for, its name and its default.
    defaults: Vec<[String; 3]>,
}

impl Parser {
    fn open(&mut self, tag: &BytesStart) -> Result<()> {
        let (name, item) = (tag.local_name().as_ref().to_owned(), attributes(tag)?);
        require!(self.open_elements.len() < MAX_DEPTH, "the XML is nested more than {MAX_DEPTH} deep");
        require!(
            !self.open_elements.is_empty() || name == "graphml",
            "the file is XML or HTML (<{}>), but not GraphML",
            crate::text::shortened(&name, 40)
        );
        require!(name != "hyperedge", "a hyperedge is no feeding link");
        if name == "graph" {
            require!(self.open_elements.len() == 1, "a graph inside a node cannot be read as a food web; ungroup it");
            let mut graph = Items::default();
            graph.name = item.get("id").unwrap_or_default().to_owned();
            graph.undirected = item.get("edgedefault") == Some("undirected");
            self.graphs.push(graph);
        }
        self.text.clear();
        self.open_elements.push((name, item));
        Ok(())
    }

    fn append(&mut self, piece: &str) -> Result<()> {
        require!(!self.open_elements.is_empty() || piece.trim().is_empty(), "text stands outside <graphml>");
        self.text.push_str(piece);
        Ok(())
    }

    fn close(&mut self) -> Result<()> {
        let (name, mut item) = self.open_elements.pop().ok_or_else(|| malformed("an end tag has no start"))?;
        let text = std::mem::take(&mut self.text);
        let owner =
            self.open_elements.iter_mut().rev().find(|(name, _)| ["node", "edge", "key"].contains(&name.as_str()));
        match (name.as_str(), owner) {
            ("data", Some((_, owner))) => {
                let key = item.get("key").unwrap_or_default();
                owner.set(self.key_names.get(key).map_or(key, String::as_str), &text);
            }
            ("NodeLabel", Some((_, owner))) => owner.set("label", &text),
            ("default", Some((_, owner))) => owner.set("default", &text),
            ("key", _) => {
                let [id, title, kind, default] =
                    ["id", "attr.name", "for", "default"].map(|key| item.get(key).map(str::to_owned));
                require!(self.defaults.len() < 1000, "more than 1000 keys have defaults");
                self.defaults.extend(
                    title.clone().zip(default).map(|(title, default)| [kind.unwrap_or("all".into()), title, default]),
                );
                self.key_names.extend(id.zip(title));
            }
            ("node" | "edge", _) => {
                for [_, key, value] in self.defaults.iter().filter(|[kind, ..]| *kind == name || kind == "all") {
                    item.set(key, value);
                }
                let graph = self.graphs.last_mut().ok_or_else(|| invalid!("a {name} stands outside <graph>"))?;
                return if name == "node" { graph.add_node(item) } else { graph.add_edge(item) };
            }
            _ => {}
        }
        Ok(())
    }
}
