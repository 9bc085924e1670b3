//! The forms in which callers write a value: one name for a list of names, a number for a name, text for a number.
//!
//! No option lists its forms. A value that the option's type does not take is tried in each other form in turn.

use serde_json::{Value, json};

use crate::error::{Result, invalid};
use crate::json::{self, Object};

/// Python puts a list or an array of numbers under this key, to tell it from a tuple.
const LISTED: &str = "values";

/// Tries a value on an option.
type Accepts<'a> = &'a dyn Fn(&Value) -> Result<()>;

/// The value in the first form that the option takes. If there is none, the error is that of the value as it was given.
pub(super) fn respelled(value: &Value, accepts: Accepts) -> Result<Value> {
    let Err(error) = accepts(value) else { return Ok(value.clone()) };
    // An axis knows its own forms, and three of its values must not be taken for its ends and count.
    if accepts(&json!({LISTED: [0, 0.5, 1]})).is_ok() && accepts(&json!("0:1:3")).is_ok() {
        return Err(error);
    }
    if let Some(form) = other_forms(value).into_iter().find(|form| accepts(form).is_ok()) {
        return Ok(form);
    }
    let takes_numbers = [json!([0, 0]), json!([[0, 0]])].iter().any(|numbers| accepts(numbers).is_ok());
    let mut texts = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter();
    if let Some(text) = texts.find(|item| takes_numbers && as_numbers(item).is_string()) {
        return Err(invalid!("{text} must be finite numbers with commas between"));
    }
    let Some(entries) = value.as_object().filter(|_| accepts(&json!({})).is_ok()) else { return Err(error) };
    let entry =
        |(key, value): (&String, &Value)| Ok((key.clone(), respelled(value, &|form| accepts(&json!({key: form})))?));
    entries.iter().map(entry).collect::<Result<Object>>().map(Value::Object)
}

fn other_forms(value: &Value) -> Vec<Value> {
    let listed = value.as_object().filter(|object| object.len() == 1).and_then(|object| object.get(LISTED));
    let plain = without_marks(value);
    let mut forms: Vec<Value> = [as_texts(&plain), as_numbers(&plain)].into();
    forms.insert(0, plain.clone());
    forms.extend(forms.clone().into_iter().map(|form| json!([form])));
    match &plain {
        Value::String(text) => forms.push(text.split(',').map(str::trim).collect()),
        Value::Object(entries) => forms.push(entries.iter().map(|(key, value)| json!([key, value])).collect()),
        Value::Array(items) => {
            let is_range = listed.is_none() && items.iter().all(Value::is_number);
            let texts: Option<Vec<String>> =
                items.iter().map(|item| Some(as_texts(item).as_str()?.to_owned())).collect();
            forms.extend(texts.map(|texts| texts.join(if is_range { ":" } else { "," }).into()));
        }
        _ => {}
    }
    forms
}

fn without_marks(value: &Value) -> Value {
    match value {
        Value::Object(object) if object.len() == 1 && object.contains_key(LISTED) => without_marks(&object[LISTED]),
        Value::Array(items) => items.iter().map(without_marks).collect(),
        other => other.clone(),
    }
}

fn as_texts(value: &Value) -> Value {
    match value {
        Value::Number(number) => number.to_string().into(),
        Value::Array(items) => items.iter().map(as_texts).collect(),
        other => other.clone(),
    }
}

/// Text such as `0.5`, `0,2` or `1:2.5` becomes a number, or a list of them.
fn as_numbers(value: &Value) -> Value {
    let number = |text: &str| {
        let finite = text.trim().parse::<f64>().ok().filter(|number| number.is_finite());
        json::parse(text).ok().or(text.trim().parse::<u64>().ok().map(Value::from)).or(finite.map(Value::from))
    };
    match value {
        Value::String(text) => {
            number(text).or_else(|| text.split([',', ':']).map(number).collect()).unwrap_or_else(|| value.clone())
        }
        Value::Array(items) => items.iter().map(as_numbers).collect(),
        other => other.clone(),
    }
}

#[cfg(test)]
mod tests {
    use serde::de::DeserializeOwned;

    use super::*;
    use crate::numerics::Axis;

    fn read<T: DeserializeOwned>(value: Value) -> Result<T> {
        json::typed(&respelled(&value, &|form| json::typed::<T>(form).map(drop))?)
    }

    #[test]
    fn one_item_stands_for_a_list_and_a_number_for_a_name() {
        assert_eq!(read::<Vec<String>>(json!("cod, juvenile")).unwrap(), ["cod, juvenile"]);
        assert_eq!(read::<Vec<String>>(json!({"values": [3, 4]})).unwrap(), ["3", "4"]);
        assert_eq!(read::<Vec<[String; 2]>>(json!([0, "pike"])).unwrap(), [["0", "pike"]]);
        assert_eq!(read::<Vec<Vec<f64>>>(json!(["0,2", ".5,1"])).unwrap(), [[0.0, 2.0], [0.5, 1.0]]);
        assert_eq!(read::<Vec<Vec<f64>>>(json!([0, 2])).unwrap(), [[0.0, 2.0]]);
        assert!(read::<f64>(json!("inf")).is_err() && read::<u64>(json!("1.5")).is_err());
    }

    #[test]
    fn three_values_are_never_taken_for_the_ends_and_count_of_an_axis() {
        assert_eq!(read::<Axis>(json!([1, 2, 3])).unwrap().to_string(), "1:2:3");
        assert_eq!(read::<Axis>(json!({"values": [1, 2, 3]})).unwrap().to_string(), "1:3:3");
        assert!(read::<Axis>(json!({"values": [1, 2, 5]})).is_err() && read::<Axis>(json!("1,2,5")).is_err());
    }
}
