//! `enrich`: what happens to a web's steady state as its producers' carrying capacity is multiplied.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::analysis::enrichment::{LostFirst, Station, USUAL_STARTS};
use crate::analysis::{EnrichOptions, Enrichment, Event, EventKind, FirstEvents, Region, StabilityMap, Start};
use crate::error::{Result, require};
use crate::figure::{self, Label};
use crate::json::Object;
use crate::model::{Axes, Model, Point};
use crate::numerics::Search;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::enriching::Enriching;
use crate::study::keys::subject::Modelled;
use crate::study::runner::aside::Aside;
use crate::study::tables::Columns;
use crate::text::{counted, rounded, some_of};

/// The table has them all.
const EVENTS_PRINTED: usize = 12;
const ASSUMED: &str = "the equations are assumed. They have the generalized model's Jacobian at the start, but so do others, \
    which may answer enrichment differently; --holling and --production try some";

/// Enrich the producers, and find what happens first: cycles, a lost species or a jump.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct EnrichStudy {
    /// How far to multiply the carrying capacity. Below 1 it is nutrient loss.
    #[cfg_attr(feature = "cli", arg(value_name = "K"))]
    capacity: f64,
    /// The number of stable points to start from, unless -S, -F and -M give one. By default it is 256.
    starts: Option<usize>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    enriching: Enriching,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
}

impl Default for EnrichStudy {
    fn default() -> Self {
        let capacity = EnrichOptions::default().capacity;
        Self { capacity, starts: None, enriching: Enriching::default(), target: Modelled::default() }
    }
}

#[derive(Serialize)]
struct OneStartResult<'a> {
    summary: String,
    names: &'a [String],
    enriched: Vec<&'a str>,
    events: &'a [Event],
    reached: f64,
    ending: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<String>,
    /// At the capacity that was reached.
    stable: bool,
    biomass: Vec<f64>,
}

#[derive(Default, Serialize)]
struct EventRow<'a> {
    kind: &'a str,
    capacity: f64,
    species: Option<&'a str>,
    period: Option<f64>,
    stable: bool,
    follows_loss: bool,
}

#[derive(Serialize)]
struct ManyStartsResult<'a> {
    summary: String,
    enriched: Vec<&'a str>,
    starts: usize,
    outcomes: Object,
    median_capacity: Object,
    /// Where half the starts have had their first event.
    half_intact_at: Option<f64>,
    lost_first: &'a [LostFirst],
}

#[derive(Default, Serialize)]
struct OutcomeRow {
    first: &'static str,
    share: f64,
    median_capacity: Option<f64>,
}

impl Command for EnrichStudy {
    const ABOUT: About = About::new(
        "enrich",
        Group::MainUses,
        &["example:lake --mortality-share 0.3", "ul:30,4,9 -S 0.43 -F 1.14 -M 2"],
        &[Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF],
    )
    .with_axes(|| Ok(FirstEvents::usual_ranges(&EnrichOptions::default())));

    fn outputs(&self) -> Outputs {
        let tables = ["events.csv", "enrichment.csv", "biomass.csv", "outcomes.csv", "starts.csv", "lost_first.csv"];
        Outputs::new(&tables, &["enrichment"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let (named, model) = self.target.load(job)?;
        let options = self.enriching.options(self.capacity)?;
        let axes = self.target.sweeps.fill(&FirstEvents::usual_ranges(&options))?;
        let enriched = some_of(names_of(model.names(), &options.form(&model)?.enriched));
        job.announce(format!("equations: {}; enriched: {enriched}", options.describe_terms()));
        let label = self.target.modelling.label(&named);
        job.claim_folder()?;
        let mut answer = if axes.swept().is_empty() {
            require!(self.starts.is_none(), "-S, -F and -M give one start, so leave out --starts, or one of those");
            let point = Point::from_slice(&axes.space().corner());
            from_one_start(&model, &point, &options, label, job)?
        } else {
            let starts = *self.starts.get_or_insert(USUAL_STARTS);
            job.announce(format!("starts: stable points with {}", axes.space().describe_ranges()));
            let region = Region {
                model: &model,
                axes: &axes,
                seed: job.common.seed,
                engine: job.common.engine,
                progress: job.observer,
            };
            from_many_starts(FirstEvents::of(&region, &options, starts, &mut Aside::of(self, job)?)?, label)?
        };
        answer.note(ASSUMED);
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn names_of<'a>(names: &'a [String], species: &[usize]) -> Vec<&'a str> {
    species.iter().map(|&species| names[species].as_str()).collect()
}

fn tell(enrichment: &Enrichment, answer: &mut Answer) {
    answer.say(enrichment.summary());
    let events = enrichment.events();
    for event in events.iter().take(EVENTS_PRINTED) {
        let carriers = event.mechanism.as_ref().map(|mode| format!(", {}", mode.carriers())).unwrap_or_default();
        let cause = if event.follows_loss { " (at once, by that loss)" } else { "" };
        answer.say(format!("  at {}: {}{cause}{carriers}", rounded(event.capacity), enrichment.in_words(event)));
    }
    if events.len() > EVENTS_PRINTED {
        answer.say(format!("  and {}, in the table of events", counted(events.len() - EVENTS_PRINTED, "more event")));
    }
    enrichment.stop().into_iter().for_each(|stop| answer.say(stop));
    if events.iter().any(|event| event.kind == EventKind::Loss) {
        answer.note("a species counts as lost at 1% of its first biomass, and the others then go on without it");
    }
    if events.iter().rev().skip(1).any(|event| !event.stable) {
        answer.note(
            "where the steady state is not stable, the web does not rest in it, and later events may never come about; \
             `webstab simulate` with --capacity shows what it does instead",
        );
    }
}

fn from_one_start(model: &Model, point: &Point, options: &EnrichOptions, label: Label, job: &Job) -> Result<Answer> {
    let engine = job.common.engine;
    let enrichment = Arc::new(Enrichment::compute(model, point, options, engine, job.observer)?);
    let mut answer = Answer::default();
    tell(&enrichment, &mut answer);
    let last = &enrichment.stations[enrichment.stations.len() - 1];
    answer.put(&OneStartResult {
        summary: enrichment.summary(),
        names: &enrichment.names,
        enriched: names_of(&enrichment.names, &enrichment.enriched),
        events: enrichment.events(),
        reached: enrichment.reached(),
        ending: enrichment.ending.key(),
        stop: enrichment.stop(),
        stable: last.is_stable,
        biomass: last.state.biomass(),
    })?;
    let rows = enrichment.events().iter().map(|event @ &Event { capacity, period, stable, follows_loss, .. }| {
        EventRow { kind: event.kind.key(), capacity, species: event.species.as_deref(), period, stable, follows_loss }
    });
    answer.table("events.csv", &rows.collect::<Vec<_>>())?;
    answer.csv("enrichment.csv", &enrichment, |enrichment, out| {
        Columns::new()
            .with("capacity", |station: &&Station| station.capacity().into())
            .with("stable", |station| station.is_stable.into())
            .with("species_left", |station| station.state.present().len().into())
            .with("mean_S", |station| station.means()[0].into())
            .with("mean_F", |station| station.means()[1].into())
            .write(out, &enrichment.stations)
    });
    answer.csv("biomass.csv", &enrichment, |Enrichment { stations, names, .. }, out| {
        Columns::new()
            .with("capacity", |(station, _): &(&Station, usize)| station.capacity().into())
            .with("stable", |(station, _)| station.is_stable.into())
            .with("name", |&(_, species)| names[species].as_str().into())
            .with("biomass", |&(station, species)| station.state.logs[species].exp().into())
            .with("S", |&(station, species)| station.exponents[species][0].into())
            .with("F", |&(station, species)| station.exponents[species][1].into())
            .write(out, stations.iter().flat_map(|station| (0..names.len()).map(move |species| (station, species))))
    });
    if job.wants_figures() {
        let axes = enrichment.backdrop_axes()?;
        let search = Search::default_for(model, &axes)?;
        let backdrop = StabilityMap::of(&model.family(&axes)?, &axes.space(), search, engine, job.observer)?;
        answer.figure("enrichment", &enrichment, move |enrichment| {
            Ok(figure::enrichment::figure(enrichment, &backdrop, &label))
        });
    }
    Ok(answer)
}

fn from_many_starts(first: FirstEvents, label: Label) -> Result<Answer> {
    let mut answer = Answer::default();
    let lines = first.summary();
    lines.iter().for_each(|line| answer.say(line));
    answer.note_all(first.notes());
    let of_event = |kind: EventKind| OutcomeRow {
        first: kind.key(),
        share: first.share(Some(kind)),
        median_capacity: first.median_capacity(kind),
    };
    let without_event =
        |outcome: &'static str| OutcomeRow { first: outcome, share: first.share_of(outcome), median_capacity: None };
    let events = EventKind::ALL.map(of_event);
    let median_capacity = events.iter().map(|row| (row.first.to_owned(), Value::from(row.median_capacity))).collect();
    let outcomes: Vec<OutcomeRow> = events.into_iter().chain(["none", "failed"].map(without_event)).collect();
    let lost_first = first.lost_first();
    answer.put(&ManyStartsResult {
        summary: lines.join("\n"),
        enriched: names_of(&first.names, &first.enriched),
        starts: first.starts().len(),
        outcomes: outcomes.iter().map(|row| (row.first.to_owned(), row.share.into())).collect(),
        median_capacity,
        half_intact_at: first.capacity_for(0.5),
        lost_first: &lost_first,
    })?;
    let first = Arc::new(first);
    answer.csv("starts.csv", &first, |first, out| {
        Columns::new()
            .with_point(&Axes::space(&first.axes), |start: &&Start| start.point.as_slice().to_vec())
            .with("first", |start| start.outcome().into())
            .with("capacity", |start| start.capacity.into())
            .with("species", |start| names_of(&first.names, &start.lost).join("; ").as_str().into())
            .with("period", |start| start.period.into())
            .write(out, first.starts())
    });
    answer.table("outcomes.csv", &outcomes)?;
    answer.table("lost_first.csv", &lost_first)?;
    answer.figure("enrichment", &first, move |first| Ok(figure::enrichment::first_events(first, &label)));
    Ok(answer)
}
