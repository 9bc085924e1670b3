//! The file of a custom generalized model.

use serde::Deserialize;
use serde_json::Value;

use crate::error::{Result, invalid, require};
use crate::json::{self, Object};
use crate::model::custom::{CustomModel, Process, Quantity, Variable};
use crate::model::{Dimension, Space};
use crate::numerics::Axis;
use crate::text::{quoted, some_of};

const MAX_VARIABLES: usize = 1000;
const MAX_PARAMETERS: usize = 200;

/// The examples that `model:NAME` stands for.
pub(crate) const BUILT_IN: [(&str, &str); 2] = [
    ("competition", include_str!("../../models/competition.json")),
    ("predator-prey", include_str!("../../models/predator-prey.json")),
];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenParameter {
    range: Option<(f64, f64)>,
    value: Option<f64>,
    meaning: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenVariable {
    name: String,
    turnover: Option<Value>,
    gains: Vec<WrittenProcess>,
    losses: Vec<WrittenProcess>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenProcess {
    #[serde(rename = "name")]
    _name: Option<String>,
    share: Option<Value>,
    #[serde(default)]
    exponents: Object,
}

pub(crate) fn recognises(value: &Value) -> bool {
    value.get("variables").is_some() || value.get("parameters").is_some()
}

pub(crate) fn read(value: &Value) -> Result<CustomModel> {
    let file = value.as_object().ok_or_else(|| invalid!("a model is a JSON object with \"variables\""))?;
    json::check_version(file)?;
    json::check_keys(file, &["format", "name", "description", "parameters", "variables"])?;
    let given: Object = file
        .get("parameters")
        .map(json::typed)
        .transpose()
        .map_err(|error| error.at("parameters"))?
        .unwrap_or_default();
    require!(given.len() <= MAX_PARAMETERS, "a model is limited to {MAX_PARAMETERS} parameters");
    let dimensions = given
        .iter()
        .map(|(key, value)| dimension(key, value).map_err(|error| error.at(format!("parameter {}", quoted(key)))));
    let parameters = Space { dimensions: dimensions.collect::<Result<_>>()? };
    let written: Vec<WrittenVariable> = json::typed(&value["variables"]).map_err(|error| error.at("variables"))?;
    require!(
        (1..=MAX_VARIABLES).contains(&written.len()),
        "a model has 1 to {MAX_VARIABLES} variables, but this one has {}",
        written.len()
    );
    let names: Vec<&str> = written.iter().map(|variable| variable.name.as_str()).collect();
    let variable = |(index, one): (usize, &WrittenVariable)| -> Result<Variable> {
        require!(
            !one.name.trim().is_empty() && !names[..index].contains(&names[index]),
            "its name is empty or used twice"
        );
        let processes = |list: &[WrittenProcess]| {
            list.iter().map(|one| process(one, &names, &parameters)).collect::<Result<Vec<_>>>()
        };
        Ok(Variable {
            name: one.name.clone(),
            turnover: quantity(one.turnover.as_ref(), &parameters)?,
            gains: processes(&one.gains)?,
            losses: processes(&one.losses)?,
        })
    };
    let variables = written
        .iter()
        .enumerate()
        .map(|entry| variable(entry).map_err(|error| error.at(format!("variable {}", quoted(&entry.1.name)))));
    let model = CustomModel { variables: variables.collect::<Result<_>>()?, parameters };
    model.family(&model.parameters).map(|_| model)
}

fn dimension(key: &str, value: &Value) -> Result<Dimension> {
    // Keys head CSV columns and stand on the command line.
    let is_word =
        key.starts_with(char::is_alphabetic) && key.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    require!(is_word && key.len() <= 40, "a parameter's name is a short word of letters, digits and _");
    const RESERVED: [&str; 8] = ["t", "kind", "stable", "frequency", "period", "stabilises", "boundary", "curve"];
    require!(!RESERVED.contains(&key), "results use this name for something else; choose another");
    let written: WrittenParameter = json::typed(value)?;
    let (low, high) = written
        .range
        .or(written.value.map(|value| (value, value)))
        .ok_or_else(|| invalid!("it needs a \"range\" or a \"value\""))?;
    Axis::range(low, high, if low == high { 1 } else { 2 })?;
    Ok(Dimension {
        key: key.into(),
        symbol: key.into(),
        meaning: written.meaning.unwrap_or_default(),
        axis: Axis::fixed(written.value.unwrap_or((low + high) / 2.0))?,
        usual_range: (low, high),
        neutral: None,
        falls: false,
        flag: format!("--set {key}="),
    })
}

/// 1 if absent.
fn quantity(value: Option<&Value>, parameters: &Space) -> Result<Quantity> {
    let text = match value {
        None => return Ok(Quantity::Number(1.0)),
        Some(Value::String(text)) => text.replace(' ', ""),
        Some(other) => other.to_string(),
    };
    let number = |text: &str| text.parse::<f64>().ok().filter(|_| !text.starts_with(char::is_alphabetic));
    let fraction = text.split_once('/').and_then(|(above, below)| Some(number(above)? / number(below)?));
    match (number(&text).or(fraction), text.strip_prefix("1-")) {
        (Some(number), _) => Ok(Quantity::Number(Axis::fixed(number)?.low())),
        (None, Some(key)) => parameters.find(key).map(Quantity::OneMinus),
        (None, None) => parameters.find(&text).map(Quantity::Parameter),
    }
}

fn process(written: &WrittenProcess, names: &[&str], parameters: &Space) -> Result<Process> {
    let exponent = |(name, value): (&String, &Value)| {
        let variable = names.iter().position(|known| known == name);
        let variable = variable
            .ok_or_else(|| invalid!("an exponent names {}, but the variables are {}", quoted(name), some_of(names)))?;
        Ok((variable, quantity(Some(value), parameters)?))
    };
    Ok(Process {
        share: quantity(written.share.as_ref(), parameters)?,
        exponents: written.exponents.iter().map(exponent).collect::<Result<_>>()?,
    })
}
