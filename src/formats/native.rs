//! The native JSON web.

use serde_json::{Value, json};

use super::{Draft, Format, MassUnit, attributes};
use crate::error::{Result, invalid, require};
use crate::json::{FORMAT_VERSION, Object, check_keys, check_version};
use crate::model::Parameter;
use crate::model::overrides::{LinkOverrides, SpeciesOverrides, link_keys};
use crate::text::{nearest, quoted, some_of};
use crate::web::{FlowSource, Species, Web};

const MASS_UNIT: &str = "mass_unit";
const FLOWS: &str = "flows";
const RESPIRATION: &str = "respiration";
pub(crate) const TIME_UNIT: &str = "time_unit";
const BALANCE: &str = "balance";
/// In a web that a study holds: what was noted when its file was read.
pub(crate) const NOTES: &str = "notes";

pub(crate) fn read(value: &Value) -> Result<Draft> {
    let file = value.as_object().ok_or_else(|| invalid!("a web is a JSON object with \"species\" and \"links\""))?;
    check_version(file)?;
    require!(!file.contains_key("command"), "this is a study or a result, not a web; use `webstab run` for it");
    require!(
        !super::custom_model::recognises(value),
        "this is a custom model, not a web; eigen, profile, slice, path and simulate take those"
    );
    require!(
        ["species", "links"].iter().any(|key| file.contains_key(*key)),
        "this is no food web: the JSON has no \"species\" and \"links\", but {}",
        some_of(file.keys())
    );
    check_keys(
        file,
        &["format", "name", "description", NOTES, MASS_UNIT, FLOWS, RESPIRATION, TIME_UNIT, "species", "links"],
    )?;
    let mut draft = Draft::default();
    draft.format = Some(Format::Json);
    let species_keys = [vec!["name"], attributes::all_species_keys(), vec![BALANCE]].concat();
    each_object(file, "species", &species_keys, |object| read_species(object, &mut draft))?;
    let respiration = optional(file, RESPIRATION)?;
    let time_unit = optional(file, TIME_UNIT)?;
    draft.flow_source = optional(file, FLOWS)?.map(|flows| FlowSource { flows, respiration, time_unit });
    let lacks_share = |species: &&Species| !species.overrides.contains_key(Parameter::MortalityShare.key());
    let lacking = some_of(draft.species.iter().filter(lacks_share).map(|species| &species.name));
    match draft.flow_source {
        Some(_) => {
            require!(lacking.is_empty(), "in a web with \"{FLOWS}\", {lacking} must have a \"mortality_share\" too")
        }
        None => require!(
            respiration.is_none()
                && time_unit.is_none()
                && draft.species.iter().all(|species| species.balance.is_none()),
            "\"{TIME_UNIT}\", \"{RESPIRATION}\" and \"{BALANCE}\" go with \"{FLOWS}\""
        ),
    }
    if let Some(unit) = optional::<MassUnit>(file, MASS_UNIT)? {
        draft.species.iter_mut().for_each(|species| _ = unit.assume_for(species));
    }
    let link_keys = [vec!["prey", "predator", "weight"], link_keys()].concat();
    each_object(file, "links", &link_keys, |object| read_link(object, &mut draft))?;
    Ok(draft)
}

fn optional<T: serde::de::DeserializeOwned>(object: &Object, key: &str) -> Result<Option<T>> {
    object.get(key).map_or(Ok(None), crate::json::typed).map_err(|error| error.at(key))
}

fn each_object(file: &Object, list: &str, keys: &[&str], mut read: impl FnMut(&Object) -> Result<()>) -> Result<()> {
    let items = file.get(list).and_then(Value::as_array).ok_or_else(|| invalid!("the web needs a list \"{list}\""))?;
    items.iter().enumerate().try_for_each(|(index, item)| {
        let object = item.as_object().ok_or_else(|| invalid!("expected an object with \"{}\"", keys[0]));
        let done = object.and_then(|object| check_keys(object, keys).and_then(|()| read(object)));
        done.map_err(|error| error.at(format!("{list}[{index}]")))
    })
}

fn name<'a>(object: &'a Object, key: &str) -> Result<&'a str> {
    let value = object.get(key).ok_or_else(|| invalid!("\"{key}\" is missing"))?;
    value.as_str().ok_or_else(|| invalid!("\"{key}\" must be a species' name, in quotes"))
}

fn number(object: &Object, key: &str) -> Result<Option<f64>> {
    let given = object.get(key).filter(|value| !value.is_null());
    given.map(|value| value.as_f64().ok_or_else(|| invalid!("\"{key}\" must be a number"))).transpose()
}

fn read_species(object: &Object, draft: &mut Draft) -> Result<()> {
    let name = name(object, "name")?;
    require!(draft.find(name).is_none(), "two species are named {}", quoted(name));
    let index = draft.species_named(name)?;
    draft.species[index].balance = optional(object, BALANCE)?;
    for key in object.keys().filter(|key| *key != "name" && *key != BALANCE) {
        number(object, key)?.into_iter().for_each(|value| attributes::set(&mut draft.species[index], key, value));
    }
    SpeciesOverrides::read(&draft.species[index].overrides).map(drop).map_err(|error| error.at(quoted(name)))
}

fn read_link(object: &Object, draft: &mut Draft) -> Result<()> {
    let end = |key: &str| -> Result<usize> {
        let name = name(object, key)?;
        draft.find(name).ok_or_else(|| {
            let near = nearest(name, draft.species.iter().map(|species| species.name.as_str())).unwrap_or_default();
            invalid!("the {key} {} is an unknown species; the nearest name is {}", quoted(name), quoted(near))
        })
    };
    let (prey, predator, weight) = (end("prey")?, end("predator")?, number(object, "weight")?);
    require!(
        weight.is_none_or(|weight| weight >= 0.0),
        "the weight of {} is negative",
        draft.name_link(prey, predator)
    );
    if let Some(link) = draft.listed_link(prey, predator, weight)? {
        for key in link_keys() {
            link.overrides.extend(number(object, key)?.map(|value| (key.to_owned(), value)));
        }
        LinkOverrides::read(link)?;
    }
    Ok(())
}

/// A native web that stands inside another JSON document.
pub(crate) fn from_json(value: &Value) -> Result<Web> {
    let draft = read(value)?;
    Ok(Web::new(draft.species, draft.links)?.with_flow_source(draft.flow_source))
}

pub(crate) fn to_json(web: &Web) -> Value {
    let keys = attributes::used_species_keys(web.species());
    let species = web.species().iter().map(|species| {
        let numbers = keys.iter().filter_map(|&key| Some((key.to_owned(), json!(attributes::get(species, key)?))));
        let balance = species.balance.map(|balance| (BALANCE.to_owned(), json!(balance)));
        Value::Object([("name".to_owned(), json!(species.name))].into_iter().chain(numbers).chain(balance).collect())
    });
    let links = web.links().iter().map(|link| {
        let ends = [("prey", link.prey), ("predator", link.predator)].map(|(key, end)| (key, json!(web.name(end))));
        let weight = link.weight.map(|weight| ("weight", json!(weight)));
        let overrides = link.overrides.iter().map(|(key, value)| (key.as_str(), json!(value)));
        Value::Object(
            ends.into_iter().chain(weight).chain(overrides).map(|(key, value)| (key.to_owned(), value)).collect(),
        )
    });
    let source = web.flow_source();
    let mut file = json!({
        "format": FORMAT_VERSION,
        MASS_UNIT: web.has_masses_in_grams().then_some(MassUnit::Gram),
        FLOWS: web.flows(),
        RESPIRATION: source.and_then(|source| source.respiration),
        TIME_UNIT: source.and_then(|source| source.time_unit),
        "species": species.collect::<Value>(),
        "links": links.collect::<Value>(),
    });
    file.as_object_mut().into_iter().for_each(|file| file.retain(|_, value| !value.is_null()));
    file
}
