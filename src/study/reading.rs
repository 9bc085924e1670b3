//! From the keys that a caller gave to those that a command has. A file, a command line, Python and R all come this way.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::keys::spread::TRIES_HEADLINES;
use super::spelling::respelled;
use crate::error::{Result, require};
use crate::formats::ReadOptions;
use crate::json::{self, Object};
use crate::model::Parameter;
use crate::numerics::Axis;
use crate::text::counted;

pub(super) const READ: &str = "read";
pub(super) const WEB: &str = "web";
pub(super) const LABEL: &str = "label";
/// The keys for reading that a command about several webs takes once for all, or once for each.
pub(crate) const FOR_EACH_WEB: [&str; 4] = ["network", "species", "ecopath", "catch"];
/// Among such values, this one is for a web that has no such file.
const NO_VALUE: &str = "none";

pub(crate) fn keys_of<T: Default + Serialize>() -> Result<Vec<String>> {
    Ok(json::keys(json::to_object(&T::default())?))
}

/// Reads the keys that `T` has, however they are spelt, and passes over the others.
pub(super) fn read_keys<T: DeserializeOwned>(object: &Object) -> Result<T> {
    let read = |object: &Object| json::typed::<T>(&Value::Object(object.clone()));
    read(object).or_else(|_| read(&in_accepted_forms(object, &|alone| read(alone).map(drop))?))
}

/// Serde loses the place of a fault inside a flattened struct, so each key is tried alone.
fn in_accepted_forms(object: &Object, read: &dyn Fn(&Object) -> Result<()>) -> Result<Object> {
    let mut accepted = Object::new();
    for (key, value) in object {
        let alone = |value: &Value| read(&Object::from_iter([(key.clone(), value.clone())]));
        let placed =
            |error: crate::Error| if error.to_string().starts_with(key.as_str()) { error } else { error.at(key) };
        accepted.insert(key.clone(), respelled(value, &alone).map_err(placed)?);
    }
    Ok(accepted)
}

/// The same, but that a key which `T` lacks is refused.
pub(crate) fn read_exactly<T: Default + Serialize + DeserializeOwned>(object: &Object) -> Result<T> {
    read_keys(&arranged(object, &keys_of::<T>()?, &[])?)
}

/// Refuses a key that is neither the command's `own` nor `shared` by all, and leaves out those that are null. The keys
/// for reading a web may stand among the others, as flags do, and are put under `read`.
pub(super) fn arranged(object: &Object, own: &[String], shared: &[String]) -> Result<Object> {
    let reading = if own.iter().any(|key| key == READ) { keys_of::<ReadOptions>()? } else { Vec::new() };
    let known: Vec<&str> = shared.iter().chain(own).chain(&reading).map(String::as_str).collect();
    json::check_keys(object, &known)?;
    // As a number, `format` is the version of the study.
    let is_for_reading = |(key, value): &(String, Value)| {
        reading.contains(key) && !own.contains(key) && (key != "format" || value.is_string())
    };
    let given = object.iter().filter(|(_, value)| !value.is_null()).map(|(key, value)| (key.clone(), value.clone()));
    let (mut read, mut keys): (Object, Object) = given.partition(is_for_reading);
    if let Some(nested) = keys.shift_remove(READ) {
        read.extend(json::typed::<Object>(&nested).map_err(|error| error.at(READ))?);
    }
    keys.extend((!read.is_empty()).then(|| (READ.to_owned(), read.into())));
    Ok(keys)
}

/// In a command about several webs, gives each web its own part of the keys for reading that are lists. One file with
/// several names of networks becomes so many webs.
pub(super) fn share_out_among_webs(keys: &mut Object, own: &[String]) -> Result<()> {
    let Some(read) = keys.get_mut(READ).and_then(Value::as_object_mut).filter(|_| own.iter().any(|key| key == "b"))
    else {
        return Ok(());
    };
    let mut lists: Vec<(&str, Vec<Value>)> = Vec::new();
    for key in FOR_EACH_WEB {
        match read.get(key).and_then(Value::as_array).cloned() {
            Some(mut values) if values.len() == 1 => _ = read.insert(key.into(), values.remove(0)),
            Some(values) => lists.extend(read.shift_remove(key).map(|_| (key, values))),
            None => {}
        }
    }
    if lists.is_empty() {
        return Ok(());
    }
    let listed: Vec<Value> = keys.shift_remove("webs").map(|webs| json::typed(&webs)).transpose()?.unwrap_or_default();
    let is_list = !listed.is_empty();
    let as_object = |web: Value| if web.get(WEB).is_some() { web } else { serde_json::json!({WEB: web}) };
    let mut webs: Vec<Value> =
        ["a", "b"].iter().filter_map(|key| keys.shift_remove(*key)).chain(listed).map(as_object).collect();
    for (key, values) in lists {
        if let ("network", [only]) = (key, &webs[..]) {
            webs = vec![only.clone(); values.len()];
            webs.iter_mut().zip(&values).for_each(|(web, network)| web[LABEL] = network.clone());
        }
        require!(
            values.len() == webs.len(),
            "--{key} is given {} times for {}; give it once for all, or once for each, with {NO_VALUE} for a web that has none",
            values.len(),
            counted(webs.len(), "web")
        );
        webs.iter_mut().zip(values).filter(|(_, value)| value != NO_VALUE).for_each(|(web, value)| web[key] = value);
    }
    if is_list || webs.len() > 2 {
        require!(own.iter().any(|key| key == "webs"), "this takes two webs, not {}", webs.len());
        keys.insert("webs".into(), webs.into());
    } else {
        keys.extend(["a", "b"].map(String::from).into_iter().zip(webs));
    }
    Ok(())
}

/// Studies from before there were searches and volumes gave a grid, tested all of it, and went by P. A study that gives
/// a grid and says no more still means that.
pub(super) fn fill_in_what_a_grid_implies(keys: &mut Object, own: &[String]) {
    let parameters = keys.iter().filter(|(key, _)| Parameter::ALL.iter().any(|parameter| parameter.key() == *key));
    let axes: Vec<(&String, &Value)> =
        parameters.chain(keys.get("set").and_then(Value::as_object).into_iter().flatten()).collect();
    let gives_plane = axes.iter().any(|(key, _)| key.eq_ignore_ascii_case("S") || key.eq_ignore_ascii_case("F"));
    let gives_range = axes.iter().any(|(_, value)| json::typed::<Axis>(value).is_ok_and(|axis| axis.is_swept()));
    for (key, implied, holds) in [("search", "all", gives_plane), ("measure", "grid", gives_range)] {
        if holds && own.iter().any(|known| known == key) {
            keys.entry(key).or_insert(implied.into());
        }
    }
}

/// A new call tries its headlines in draws. A stored study that does not say so is from before there were any.
pub(super) fn fill_in_what_a_new_call_implies(keys: &mut Object, own: &[String]) {
    if own.iter().any(|key| key == TRIES_HEADLINES) {
        keys.entry(TRIES_HEADLINES).or_insert(true.into());
    }
}
