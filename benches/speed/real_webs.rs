//! Whole commands on published webs, which lie in the folder that `WEBSTAB_REAL_WEBS` names.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use tempfile::TempDir;
use webstab::{
    Axes, Engine, EnrichOptions, Enrichment, FirstEvents, Model, ModelOptions, Parameter, Profile, Result, RunOptions,
    Search, Study, Web,
};

use crate::time;

const MORTALITY_SHARE: f64 = 0.3;

/// A name, a path and the options for reading it.
type Published = (&'static str, &'static str, &'static str);

const TIMED: [Published; 6] = [
    ("Tuesday Lake", "gateway_tuesday/Tuesday_Lake_1984.csv", "{}"),
    ("Ythan", "ythan_rtable/ythan.txt", "{}"),
    ("Chile", "chile_kefi/Kefi2015_chilean_TI.txt", "{}"),
    ("Little Rock", "littlerock_ids/Little_Rock_Lake.txt", r#"{"drop": ["0"]}"#),
    ("Caribbean", "wol_caribbean/FW_008.csv", "{}"),
    ("Weddell edge list", "weddell_edges/WeddellSea_FW.csv", "{}"),
];

const OTHERS: [Published; 11] = [
    ("Benguela", "globalweb_benguela/WEB357.csv", "{}"),
    ("salt marsh", "globalweb_saltmarsh/WEB3.csv", "{}"),
    ("Cádiz", "wol_cadiz_nolabels/FW_005.csv", "{}"),
    ("Bering", "rpath_bering/Ecosense_EBS_diet.csv", "{}"),
    ("stream", "cheddar_stream12", "{}"),
    ("Antarctic", "mangal_antarctic", "{}"),
    ("Chesapeake", "chesapeake_pajek/Chesapeake.paj", "{}"),
    ("St Marks", "stmarks_scor/StMarks.scor", "{}"),
    ("Potter Cove", "pottercove_masses/Potter_iD_PC.txt", "{}"),
    ("Barents", "barents_xlsx/Boreal and Arctic food webs of the Barents Sea.xlsx", "{}"),
    ("Weddell GATEWAy", "gateway_weddell/Weddell_Sea.csv", r#"{"drop_unreachable": true}"#),
];

/// A 3/4 block, a 50/50 block, two tongues, a cantilever and a web that is nowhere stable.
const SHAPES: [[usize; 3]; 6] = [[2, 1, 1], [5, 1, 2], [30, 4, 9], [30, 5, 18], [30, 6, 9], [30, 5, 17]];

/// With `WEBSTAB_ONLY`, those whose name holds its text.
fn chosen(webs: &[Published]) -> Vec<(&'static str, PathBuf, Value)> {
    let Some(folder) = std::env::var_os("WEBSTAB_REAL_WEBS").map(PathBuf::from) else {
        println!("WEBSTAB_REAL_WEBS is not set, so no published web is measured");
        return Vec::new();
    };
    let wanted = std::env::var("WEBSTAB_ONLY").unwrap_or_default();
    let found =
        |&(name, path, read): &Published| (name, folder.join(path), read.parse().expect("the options are JSON"));
    webs.iter().filter(|(name, ..)| name.contains(&wanted)).map(found).collect()
}

fn model(path: &Path, read: &Value) -> Result<Model> {
    let options = serde_json::from_value(read.clone()).expect("the options are valid");
    Model::new(&webstab::read_web(path, &options)?.web, &ModelOptions::default())
}

fn with_share(axes: Axes, share: f64) -> Result<Axes> {
    Ok(axes.with(Parameter::MortalityShare, webstab::Axis::fixed(share)?))
}

/// Seconds for dgeev at one point. A loop over the whole grid would take hours, so this is the mean of a sample.
fn lapack_seconds(model: &Model) -> Result<f64> {
    lapack_seconds_at(model, MORTALITY_SHARE)
}

fn lapack_seconds_at(model: &Model, share: f64) -> Result<f64> {
    let axes = with_share(Axes::new("0.1:0.9:3".parse()?, "0.1:1.9:5".parse()?, "1:2:10".parse()?), share)?;
    let (seconds, profile) = time(1, || Profile::compute(model, &axes, Engine::Lapack, &()))?;
    Ok(seconds / profile.stable().len() as f64)
}

/// Seconds from reading the file to writing the figures on one thread, the result, and its folder.
fn whole_command(keys: &Value) -> Result<(f64, Value, TempDir)> {
    let study = Study::from_json(&keys.to_string())?;
    let folder = tempfile::tempdir().expect("a temporary folder can be made");
    let mut options = RunOptions::default();
    options.out = Some(folder.path().into());
    options.restart = true;
    let (seconds, report) = time(1, || study.run(&options, &()))?;
    Ok((seconds, report.json.parse().expect("a result is JSON"), folder))
}

fn commands(search: Option<Search>) -> Result<()> {
    for (name, path, read) in chosen(&TIMED) {
        let keys = json!({"command": "profile", "web": path, "read": read, "mortality_share": MORTALITY_SHARE, "search": search});
        let model = model(&path, &read)?;
        let peer_before = lapack_seconds(&model)?;
        let (seconds, result, folder) = whole_command(&keys)?;
        // The machine may change its pace during a long run.
        let peer = peer_before.min(lapack_seconds(&model)?);
        let points = result["points"].as_f64().expect("a profile has points");
        println!(
            "{name}: search {}, {} of {points} points tested in {seconds:.2} s; dgeev {:.2} ms a point; ratio {:.1}",
            result["search"],
            result["tested"],
            1e3 * peer,
            peer * points / seconds
        );
        if search == Some(Search::All) {
            let table = std::fs::read_to_string(folder.path().join("profile.csv")).expect("the table was written");
            let all: Vec<bool> = table.lines().skip(1).map(|row| row.ends_with('1')).collect();
            count_misses(name, &model, MORTALITY_SHARE, &all)?;
        }
    }
    Ok(())
}

pub fn by_default() -> Result<()> {
    commands(None)
}

pub fn at_every_point() -> Result<()> {
    commands(Some(Search::All))
}

/// How many verdicts the boundary search gets wrong.
fn count_misses(name: &str, model: &Model, share: f64, all: &[bool]) -> Result<()> {
    let axes = with_share(Axes::full_for(model.names().len()), share)?;
    let searched = Profile::search(model, &axes, Search::Boundary, Engine::Fast, &())?;
    let wrong = all.iter().zip(searched.stable()).filter(|(a, b)| a != b).count();
    println!("{name}: the boundary search tests {} of {} points; {wrong} differ", searched.tested_count(), all.len());
    Ok(())
}

/// The same for the webs that are not timed.
pub fn missed() -> Result<()> {
    let mut models: Vec<(String, Model, f64)> = Vec::new();
    for [count, upper, lower] in SHAPES {
        let model = Model::new(&Web::ul(count, upper, lower)?, &ModelOptions::default())?;
        models.push((format!("ul:{count},{upper},{lower}"), model, 0.0));
    }
    for (name, path, read) in chosen(&OTHERS) {
        models.push((name.to_owned(), model(&path, &read)?, MORTALITY_SHARE));
    }
    for (name, model, share) in models {
        let axes = with_share(Axes::full_for(model.names().len()), share)?;
        count_misses(&name, &model, share, Profile::compute(&model, &axes, Engine::Fast, &())?.stable())?;
    }
    Ok(())
}

/// The whole `compare` with 32 draws, in calls of dgeev. The second web lacks one link of the first.
pub fn spread() -> Result<()> {
    let mut webs = vec![("ul:30,5,18", json!("ul:30,5,18"), Web::ul(30, 5, 18)?)];
    for (name, path, _) in chosen(&TIMED[1..2]) {
        webs.push((name, json!(path), webstab::read_web(&path, &Default::default())?.web));
    }
    for (name, source, web) in webs {
        let link = web.links().last().expect("a web has links");
        let ends = [link.prey, link.predator].map(|end| &web.species()[end].name);
        let keys = json!({
            "command": "compare", "a": source, "remove_link": ends, "mortality_share": MORTALITY_SHARE, "weight_spread": 0.3,
        });
        let peer = lapack_seconds(&Model::new(&web, &ModelOptions::default())?)?;
        let (seconds, ..) = whole_command(&keys)?;
        println!("compare of {name} with 32 draws: {seconds:.2} s, or {:.0} calls of dgeev", seconds / peer);
    }
    Ok(())
}

/// The whole `compare` with 200 null webs of one kind, in calls of dgeev.
pub fn nulls() -> Result<()> {
    for (name, path, read) in chosen(&TIMED[1..2]) {
        let peer = lapack_seconds(&model(&path, &read)?)?;
        let keys = json!({"command": "compare", "a": path, "mortality_share": MORTALITY_SHARE, "null": "ordered"});
        let (seconds, ..) = whole_command(&keys)?;
        println!("200 null webs of {name}: {seconds:.1} s, or {:.0} calls of dgeev", seconds / peer);
    }
    Ok(())
}

/// One start up to a capacity of 100, from 16 stable points in turn, in calls of dgeev.
pub fn enrich() -> Result<()> {
    const ALASKA: Published = ("Gulf of Alaska", "../flows/rpath_alaska/Ecosense_GOA_diet.csv", "{}");
    for (name, path, mut read) in chosen(&[ALASKA, TIMED[1], TIMED[4]]) {
        let share = if name == ALASKA.0 { 0.0 } else { MORTALITY_SHARE };
        if name == ALASKA.0 {
            read["ecopath"] = json!(path.with_file_name("Ecosense_GOA_base.csv"));
        }
        let (model, options) = (model(&path, &read)?, EnrichOptions::default());
        let first = FirstEvents::compute(
            &model,
            &with_share(FirstEvents::usual_ranges(&options), share)?,
            &options,
            16,
            1,
            &(),
        )?;
        let peer = lapack_seconds_at(&model, share)?;
        let mut calls: Vec<f64> = Vec::new();
        for start in first.starts() {
            calls.push(time(1, || Enrichment::compute(&model, &start.point, &options, Engine::Fast, &()))?.0 / peer);
        }
        calls.sort_by(f64::total_cmp);
        println!("enrichment of {name}: a median of {:.0} calls of dgeev, and at most {:.0}", calls[8], calls[15]);
    }
    Ok(())
}

/// The whole command, in calls of dgeev.
pub fn keystones() -> Result<()> {
    removals(&TIMED[1], &json!({}))
}

pub fn keystones_of_the_reef() -> Result<()> {
    removals(&TIMED[4], &json!({}))?;
    removals(&TIMED[4], &json!({"removals": "links", "volume_error": 0.001}))
}

fn removals(web: &Published, options: &Value) -> Result<()> {
    for (name, path, read) in chosen(&[*web]) {
        let mut keys = options.clone();
        (keys["command"], keys["web"], keys["mortality_share"]) =
            (json!("keystones"), json!(path), json!(MORTALITY_SHARE));
        let model = model(&path, &read)?;
        let peer_before = lapack_seconds(&model)?;
        let (seconds, result, _) = whole_command(&keys)?;
        let peer = peer_before.min(lapack_seconds(&model)?);
        let rows = ["links", "species"].into_iter().filter_map(|key| result[key].as_array()).flatten();
        let errors: Vec<f64> = rows.map(|row| row["stable_volume_change_error"].as_f64().unwrap_or(0.0)).collect();
        println!(
            "keystones of {name} with {options}: {} removals in {seconds:.1} s, or {:.0} calls of dgeev; the largest error is {:.4}",
            errors.len(),
            seconds / peer,
            errors.iter().copied().fold(0.0, f64::max)
        );
    }
    Ok(())
}
