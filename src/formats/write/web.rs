//! Writes a web in a format that reads back as the same web.

use std::io::{self, Write};
use std::path::Path;

use quick_xml::escape::escape;

use super::{Cell, headings, number_text, write_csv};
use crate::disk::write_through;
use crate::error::{Result, invalid, require};
use crate::formats::attributes::{self, heading, heading_for, used_link_keys, used_species_keys};
use crate::formats::{Format, native};
use crate::json;
use crate::text::quoted;
use crate::web::{Link, Web};

/// Writes a web as [`Format::Json`], [`Format::Edges`], [`Format::Matrix`] or [`Format::Graphml`].
///
/// Reading it back gives the same web, with `weights` set in the options if it has any. A web that the format cannot
/// hold is refused. Of a web with flows, formats other than JSON keep only the turnover and the shares.
/// A symbolic link, pipe or device is written through.
pub fn write_web(web: &Web, path: impl AsRef<Path>, format: Format) -> Result<()> {
    let odd = |name: &&str| name.trim() != *name || name.contains(char::is_control);
    if let Some(name) = web.species().iter().map(|species| species.name.as_str()).find(odd) {
        require!(format == Format::Json, "only JSON keeps the control characters or outer spaces of {}", quoted(name));
    }
    require!(
        format == Format::Json || web.flows().is_none() || !web.links().iter().any(Link::is_self_link),
        "only JSON keeps the flows along self-links; write a .json file"
    );
    let write: fn(&Web, &mut dyn Write) -> io::Result<()> = match format {
        Format::Json => |web, out| out.write_all(json::readable(&native::to_json(web)).as_bytes()),
        Format::Edges => edge_list,
        Format::Matrix if used_link_keys(web.links()).is_empty() => matrix,
        Format::Matrix => {
            return Err(invalid!("a matrix cannot hold the overrides of links; write JSON, an edge list or GraphML"));
        }
        Format::Graphml => graphml,
        other => {
            return Err(invalid!(
                "{} is only read; webs are written as json, edges, matrix or graphml",
                other.describe()
            ));
        }
    };
    write_through(path.as_ref(), &|out| write(web, out))
}

/// The numbers of a link, with their headings. Beside stated weights, an unstated one is written as the 1 it means.
fn link_columns(web: &Web) -> (Vec<String>, impl Fn(&Link) -> Vec<Option<f64>> + use<>) {
    let weighted = web.links().iter().any(|link| link.weight.is_some());
    let keys = used_link_keys(web.links());
    let titles = weighted.then(|| "weight".to_owned()).into_iter().chain(keys.iter().map(|key| heading(key))).collect();
    let values = move |link: &Link| {
        let overrides = keys.iter().map(|key| link.overrides.get(*key).copied());
        weighted.then_some(link.weight.or(Some(1.0))).into_iter().chain(overrides).collect()
    };
    (titles, values)
}

fn edge_list(web: &Web, out: &mut dyn Write) -> io::Result<()> {
    let keys = used_species_keys(web.species());
    let (link_titles, link_values) = link_columns(web);
    let of_ends = ["prey", "predator"]
        .into_iter()
        .flat_map(|end| keys.iter().map(move |key| format!("{end}_{}", heading_for(key, web.species()))));
    let header =
        headings(["prey".to_owned(), "predator".to_owned()].into_iter().chain(link_titles.clone()).chain(of_ends));
    let row = |ends: [Option<usize>; 2], values: Vec<Option<f64>>| -> Vec<Cell> {
        let names = ends.map(|end| Cell::from(end.map(|species| web.name(species))));
        let numbers =
            ends.into_iter().flat_map(|end| keys.iter().map(move |key| attributes::get(&web.species()[end?], key)));
        names.into_iter().chain(values.into_iter().chain(numbers).map(Cell::from)).collect()
    };
    let mut linked = vec![false; web.len()];
    web.links().iter().for_each(|link| (linked[link.prey], linked[link.predator]) = (true, true));
    let links = web.links().iter().map(|link| row([Some(link.prey), Some(link.predator)], link_values(link)));
    let lone = (0..web.len())
        .filter(|&species| !linked[species])
        .map(|species| row([Some(species), None], vec![None; link_titles.len()]));
    write_csv(out, [header].into_iter().chain(links).chain(lone))
}

fn matrix(web: &Web, out: &mut dyn Write) -> io::Result<()> {
    let keys = used_species_keys(web.species());
    let extras = keys.iter().map(|key| format!("[{}]", heading_for(key, web.species())));
    let header = headings(["prey \\ predator".to_owned()].into_iter().chain(web.names()).chain(extras));
    let rows = web.species().iter().enumerate().map(|(prey, species)| {
        let amount = |predator: usize| {
            web.link_between(prey, predator).map_or(0.0, |link| web.links()[link].weight.unwrap_or(1.0))
        };
        let numbers = (0..web.len())
            .map(|predator| Some(amount(predator)))
            .chain(keys.iter().map(|key| attributes::get(species, key)));
        [Cell::from(species.name.as_str())].into_iter().chain(numbers.map(Cell::from)).collect()
    });
    write_csv(out, [header].into_iter().chain(rows))
}

fn graphml(web: &Web, out: &mut dyn Write) -> io::Result<()> {
    let keys = used_species_keys(web.species());
    let species_titles: Vec<String> = keys.iter().map(|key| heading_for(key, web.species())).collect();
    let (link_titles, link_values) = link_columns(web);
    let data = |kind: &str, titles: &[String], values: Vec<Option<f64>>| -> String {
        let given = titles.iter().zip(values).filter_map(|(title, value)| Some((title, number_text(value?))));
        given.map(|(title, value)| format!(r#"<data key="{kind}_{title}">{value}</data>"#)).collect()
    };
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    writeln!(out, r#" <key id="node_name" for="node" attr.name="name" attr.type="string"/>"#)?;
    for (kind, titles) in [("node", &species_titles), ("edge", &link_titles)] {
        for title in titles {
            writeln!(out, r#" <key id="{kind}_{title}" for="{kind}" attr.name="{title}" attr.type="double"/>"#)?;
        }
    }
    writeln!(out, r#" <graph edgedefault="directed">"#)?;
    for (index, species) in web.species().iter().enumerate() {
        let numbers = data("node", &species_titles, keys.iter().map(|key| attributes::get(species, key)).collect());
        let name = escape(&species.name);
        writeln!(out, r#"  <node id="n{index}"><data key="node_name">{name}</data>{numbers}</node>"#)?;
    }
    for link in web.links() {
        let numbers = data("edge", &link_titles, link_values(link));
        writeln!(out, r#"  <edge source="n{}" target="n{}">{numbers}</edge>"#, link.prey, link.predator)?;
    }
    writeln!(out, " </graph>\n</graphml>")
}
