//! Many webs side by side, with a row for each.

use std::sync::Arc;

use serde::Serialize;

use super::settings::CompareStudy;
use crate::analysis::side_by_side::{Entrant, Measures, SideBySide, Standing};
use crate::analysis::{Finding, Resilience, Spread};
use crate::error::Result;
use crate::figure::{self, Label};
use crate::model::{Model, Parameter, TurnoverRule};
use crate::numerics::{Progress, Random};
use crate::study::answer::Answer;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::source::Named;
use crate::study::retried::Retried;
use crate::study::runner::aside::Aside;
use crate::study::runner::rows::{Heading, Output, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::study::tables::Columns;
use crate::text::{quoted, roughly, rounded, shortened};
use crate::web::{Flows, TimeUnit, Web};

const MEASURES: Table<Measures> = Table::new("measures.csv");

pub(super) fn outputs() -> Outputs {
    Outputs::new(&["measures.csv", "webs.csv"], &["volumes", "profiles"])
}

struct Measuring<'a> {
    webs: &'a SideBySide,
    progress: &'a dyn Progress,
}

impl Experiment for Measuring<'_> {
    fn units(&self) -> u64 {
        self.webs.entrants.len() as u64
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![MEASURES.heading()?])
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        output.row(&MEASURES, &self.webs.measure(index as usize, self.progress)?)
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        Ok(self.webs.entrants[index as usize].web.clone())
    }
}

#[derive(Serialize)]
struct WebRow {
    name: String,
    species: usize,
    links: usize,
    connectance: f64,
    stable_volume: f64,
    stable_volume_error: f64,
    proportion_stable: f64,
    #[serde(flatten)]
    resilience: Resilience,
    turnover_rule: TurnoverRule,
    flows: Option<Flows>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    spread: Vec<Spread>,
}

/// Reads all webs and makes their models, so that any fault shows before the work.
fn entrants(study: &mut CompareStudy, job: &mut Job) -> Result<Vec<Entrant>> {
    let all = study.pair.load_all(&mut study.webs, job)?;
    let mut entrants: Vec<Entrant> = Vec::new();
    for Named { name, web, caveat, collapse, .. } in all {
        job.subject = Some(name.clone());
        job.announce_size(web.len());
        let model = Model::new(&web, &study.pair.modelling.options());
        let mut model = model.map_err(|error| error.at(format!("web {}", quoted(&name))))?.ignoring_mortality_share();
        job.note_all(model.notes());
        if let Some(first) = entrants.first().filter(|_| study.same_turnover) {
            model = model.with_turnover_of(&first.model);
        }
        // A figure must not pass what is left of a web for the web.
        let mark = if collapse.is_some() {
            " (collapsed)"
        } else if caveat.is_empty() {
            ""
        } else {
            " (overdrawn)"
        };
        entrants.push(Entrant { name: name + mark, web, model });
    }
    job.subject = None;
    if entrants.iter().all(|one| one.model.has_flows()) {
        study.pair.sweeps.check_against(&entrants[0].web)?;
    } else if entrants.iter().any(|one| one.model.has_flows()) {
        job.note("the mortality share applies only to the webs without flows; the others have their own");
    }
    Ok(entrants)
}

pub(super) fn run(study: &mut CompareStudy, job: &mut Job) -> Result<Answer> {
    let volume = study.measuring.options(job)?;
    let wanted = study.trying.settle(volume)?;
    let entrants = entrants(study, job)?;
    let largest = entrants.iter().map(|one| one.model.len()).fold(0, usize::max);
    let (axes, drawn) = study.pair.sweeps.fill_plane(&mut study.pair.drawing, &SideBySide::usual_axes(largest))?;
    job.announce(study.pair.sweeps.grid_line(&axes.space())?);
    let webs = SideBySide::new(entrants, &axes, drawn, study.searching.search, volume, job.common.engine)?;
    job.note_all(&webs.warnings());
    let progress = job.observer;
    let mut found: Option<Vec<Measures>> = None;
    let measuring = Measuring { webs: &webs, progress };
    let mut answer = gather(&measuring, study, job, |rows, _| rows.all(&MEASURES).map(|rows| found = Some(rows)))?;
    // A shard has no summary.
    let Some(measured) = found else { return Ok(answer) };
    let standings = webs.standings(&measured, &mut Aside::of(study, job)?, progress)?;
    let retried = Retried::of(webs.remeasurable(&standings), wanted, study, job)?;
    let rows = rows(&webs, &standings, &retried);
    tell(&rows, &retried, &mut answer);
    answer.note_all(standings.iter().find_map(|one| volume.shortfall(&one.volume)).as_slice());
    let is_bare = |row: &WebRow| row.stable_volume == 0.0 && row.flows.is_none();
    if axes[Parameter::MortalityShare].high() == 0.0 && rows.iter().any(is_bare) {
        answer.note("most real webs are stable nowhere unless eaten species also die of other causes; try --mortality-share 0.3");
    }
    answer.put(&serde_json::json!({"webs": rows}))?;
    add_table(&Arc::new(rows), &mut answer);
    let mixed = if webs.warnings().is_empty() { "" } else { "turnover or shares come from different rules" };
    let settings = figure::caption(&[&axes.space().describe_ranges(), mixed]);
    let label = Label { name: format!("{} webs", standings.len()), about: mixed.into() };
    let standings = Arc::new(standings);
    let draws = retried.draws.clone();
    answer.figure("volumes", &standings, move |all| Ok(figure::many_webs::volumes(all, draws.as_deref(), &settings)));
    let settings = figure::caption(&[&axes.space().describe(&drawn), mixed]);
    answer.figure("profiles", &standings, move |all| Ok(figure::many_webs::profiles(all, &settings)));
    retried.report_all_but_spread(&label, &mut answer)?;
    Ok(answer)
}

fn rows(webs: &SideBySide, standings: &[Standing], retried: &Retried) -> Vec<WebRow> {
    let row = |(place, (Entrant { web, model, .. }, standing)): (usize, (&Entrant, &Standing))| WebRow {
        name: standing.name.clone(),
        species: web.len(),
        links: web.feeding_links().count(),
        connectance: web.connectance(),
        stable_volume: standing.volume.share,
        stable_volume_error: standing.volume.error,
        proportion_stable: standing.proportion_stable,
        resilience: standing.resilience,
        turnover_rule: model.turnover_rule(),
        flows: web.flows(),
        spread: retried.spread(Finding::Volume(place)).unwrap_or_default().to_vec(),
    };
    webs.entrants.iter().zip(standings).enumerate().map(row).collect()
}

/// As a table, in columns that line up.
fn tell(rows: &[WebRow], retried: &Retried, answer: &mut Answer) {
    let headings =
        ["web", "species", "links", "connectance", "stable volume", "sampling error", "self-regulation", "return time"];
    let mut lines: Vec<Vec<String>> = vec![headings.map(String::from).into()];
    lines[0].extend(retried.draws.as_ref().map(|draws| format!("90% of the draws at {}", draws.options.in_brief())));
    for row in rows {
        let Resilience { self_regulation, return_time } = row.resilience;
        let cells = [
            shortened(&row.name, 40),
            row.species.to_string(),
            row.links.to_string(),
            format!("{:.3}", row.connectance),
            format!("{:.3}", row.stable_volume),
            format!("{:.3}", row.stable_volume_error),
            self_regulation.map_or("none".into(), rounded),
            return_time.map_or("none".into(), |time| TimeUnit::after(roughly(time.median), time.unit)),
        ];
        lines.push(
            cells
                .into_iter()
                .chain(row.spread.last().map(|one| format!("{:.3} to {:.3}", one.low, one.high)))
                .collect(),
        );
    }
    let width = |column: usize| lines.iter().map(|line| line[column].chars().count()).fold(0, usize::max);
    let widths: Vec<usize> = (0..lines[0].len()).map(width).collect();
    for line in &lines {
        let cells: Vec<String> = line.iter().zip(&widths).map(|(cell, width)| format!("{cell:width$}")).collect();
        answer.say(cells.join("  ").trim_end());
    }
}

fn add_table(rows: &Arc<Vec<WebRow>>, answer: &mut Answer) {
    answer.csv("webs.csv", rows, |rows, out| {
        let time = |row: &&WebRow| row.resilience.return_time;
        let mut columns = Columns::new()
            .with("name", |row: &&WebRow| row.name.as_str().into())
            .with("species", |row| row.species.into())
            .with("links", |row| row.links.into())
            .with("connectance", |row| row.connectance.into())
            .with("stable_volume", |row| row.stable_volume.into())
            .with("stable_volume_error", |row| row.stable_volume_error.into())
            .with("proportion_stable", |row| row.proportion_stable.into())
            .with("self_regulation", |row| row.resilience.self_regulation.into())
            .with("return_time", |row| time(row).map(|time| time.median).into())
            .with("return_time_low", |row| time(row).map(|time| time.low).into())
            .with("return_time_high", |row| time(row).map(|time| time.high).into())
            .with("time_unit", |row| time(row).and_then(|time| time.unit).map_or("", TimeUnit::name).into());
        if rows.iter().any(|row| !row.spread.is_empty()) {
            columns = columns
                .with("spread_low", |row| row.spread.last().map(|spread| spread.low).into())
                .with("spread_high", |row| row.spread.last().map(|spread| spread.high).into());
        }
        columns.write(out, rows)
    });
}
