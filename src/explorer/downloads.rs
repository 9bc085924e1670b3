//! The files that the page offers: the figure, the edited web, and a study that repeats the view.

use serde_json::{Value, json};

use super::http::Reply;
use super::study::{Part, Study};
use super::view::{Loaded, View};
use crate::error::{Result, invalid};
use crate::figure::{Drawing, interactive};
use crate::formats::native;
use crate::json::{self, Object};

/// The parts of the study that are results to keep, and not a look at one point or species.
const SAVED: [&str; 5] = ["profile", "baseline", "compare", "path", "enrich"];

fn named(loaded: &Loaded) -> Value {
    let mut web = native::to_json(&loaded.web);
    web["name"] = loaded.name.as_str().into();
    web
}

/// The study that gives this view's profile; with a baseline or a path, a batch that gives those too.
fn study_file(study: &Study) -> Result<Value> {
    let saved = |Part { name, command, webs, mut keys }: Part| {
        keys.insert("format".into(), json::FORMAT_VERSION.into());
        keys.insert("command".into(), command.into());
        keys.insert("keep_self_links".into(), webs.iter().any(|(_, loaded)| loaded.keep_self_links).into());
        keys.extend(webs.iter().map(|&(key, loaded)| (key.to_owned(), named(loaded))));
        (name.to_owned(), keys.into())
    };
    let parts: Object = study.parts()?.into_iter().filter(|part| SAVED.contains(&part.name)).map(saved).collect();
    Ok(match parts.len() {
        1 => parts["profile"].clone(),
        _ => json!({"format": json::FORMAT_VERSION, "command": "batch", "parts": parts}),
    })
}

/// In a style, the figure is meant for print, and so lacks the chosen point.
fn drawing(study: &Study) -> Result<Drawing> {
    let Study { view, webs, .. } = study;
    let style = view.style.clone().unwrap_or_default();
    style.check()?;
    let computed = study.compute(&())?;
    let figure = super::answers::figure(view, webs, &computed, view.style.is_none());
    let [sampled] = super::answers::sampled(study, [&webs.shown], &study.axes, &())?;
    interactive::for_download(figure, &computed.profile, sampled.estimate.volume(), &webs.shown.name).styled(&style)
}

pub(super) fn file(view: &View, name: &str) -> Result<Reply> {
    let webs = view.webs()?;
    let study = Study::of(view, &webs, true)?;
    let readable = |value: Value| Reply { kind: "application/json", body: json::readable(&value).into() };
    match name {
        "profile.svg" => Ok(Reply { kind: "image/svg+xml", body: drawing(&study)?.svg().into() }),
        "profile.png" => Ok(Reply { kind: "image/png", body: drawing(&study)?.png()? }),
        "profile.pdf" => Ok(Reply { kind: "application/pdf", body: drawing(&study)?.pdf()? }),
        "web.json" => Ok(readable(native::to_json(&webs.shown.web))),
        "study.json" => study_file(&study).map(readable),
        _ => Err(invalid!("the downloads are profile.svg, profile.png, profile.pdf, web.json and study.json")),
    }
}
