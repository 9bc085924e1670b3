//! `links`: from one web to another, one link at a time.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::Job;
use super::pair::{Pair, report_differences};
use super::sweeps::grid_line;
use super::task::Command;
use crate::analysis::links::{Order, Overlay, Sequence, with_fixed_turnover};
use crate::error::{Result, require};
use crate::figure::{self, links::step_name};
use crate::model::Axes;
use crate::text::{counted, rounded};

/// Larger webs and longer sequences get one drawing rather than one for each step.
const MAX_DRAWN: usize = 10;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a sequence is the path of an edge list, or a list of [prey, predator] names")]
enum Given {
    File(PathBuf),
    Links(Vec<[String; 2]>),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct LinksStudy {
    order: Option<Order>,
    sequence: Option<Given>,
    #[serde(flatten)]
    pair: Pair,
}

impl LinksStudy {
    fn arrange(&mut self, overlay: &mut Overlay, job: &Job) -> Result<()> {
        let order = *self.order.get_or_insert(if self.sequence.is_some() { Order::Given } else { Order::TopDown });
        require!((order == Order::Given) == self.sequence.is_some(), "--order given and --sequence FILE go together");
        let given = match &self.sequence {
            Some(Given::File(path)) => crate::formats::read_link_sequence(&job.folder.join(path))?,
            Some(Given::Links(links)) => links.clone(),
            None => Vec::new(),
        };
        overlay.arrange(order, &given, job.common.seed)?;
        self.sequence = self.sequence.as_ref().map(|_| Given::Links(given));
        Ok(())
    }
}

impl Command for LinksStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let [a, b] = self.pair.load(job)?;
        let options = self.pair.modelling.options();
        self.pair.modelling.model(&a, job)?;
        // B needs rates of its own only for the species that A lacks.
        let all_in_a = b.web.species().iter().all(|one| a.web.species().iter().any(|other| other.name == one.name));
        let second = if all_in_a { b.web.clone() } else { with_fixed_turnover(&b.web, &options)? };
        let mut overlay = Overlay::of([&with_fixed_turnover(&a.web, &options)?, &second], options.keep_self_links)?;
        require!(
            !overlay.species_in([true, true]).is_empty(),
            "the webs have no species in common (species are matched by name), so no links lead from one to the other"
        );
        report_differences(&overlay, job);
        if overlay.reweighted > 0 {
            job.note(format!(
                "the weights or overrides of {} differ too; A's are used throughout",
                counted(overlay.reweighted, "common link")
            ));
        }
        self.arrange(&mut overlay, job)?;
        let (axes, drawn) = self.pair.sweeps.fill_plane(&mut self.pair.draw, &Axes::for_survey(overlay.union.len()))?;
        job.say(grid_line(&axes.space())?);
        job.prepare()?;
        let sequence = Sequence::compute(overlay, &job.survey(&axes, options), drawn)?;
        report(&sequence, job)?;
        let (title, overlay) = (format!("From {} to {}, link by link", a.name, b.name), &sequence.overlay);
        let caption = figure::caption(&["turnover as in the first web", &figure::settings(&axes, &drawn)]);
        job.figure("links", &title, || Ok(figure::links::profiles(&sequence).captioned(&caption)))?;
        job.figure("steps", &title, || Ok(figure::links::steps(&sequence).captioned(&caption)))?;
        let last = overlay.changes.len();
        let stages: Vec<usize> =
            if last.max(overlay.union.len()) < MAX_DRAWN { (0..=last).collect() } else { vec![last] };
        job.figure("webs", &title, || figure::links::drawings(overlay, &stages))
    }

    fn topic(&self) -> String {
        self.pair.topic()
    }
}

fn report(sequence: &Sequence, job: &mut Job) -> Result<()> {
    let (overlay, critical) = (&sequence.overlay, sequence.critical());
    let names = |stage: usize| overlay.ends(overlay.changes[stage - 1]).map(|species| overlay.union.name(species));
    let last = overlay.changes.len();
    job.say(format!(
        "P goes from {} to {} in {}",
        rounded(sequence.proportion(0)),
        rounded(sequence.proportion(last)),
        counted(last, "step")
    ));
    for &stage in critical.iter().take(10) {
        let [before, after] = [stage - 1, stage].map(|stage| rounded(sequence.proportion(stage)));
        job.say(format!(
            "critical link: {} (prey → predator) at step {stage} takes P from {before} to {after}",
            step_name(overlay, stage, 60)
        ));
    }
    if critical.is_empty() {
        job.say("no single link is critical");
    }
    let starved: Vec<&str> =
        (1..=last).filter(|&stage| sequence.stages[stage].without_prey).map(|stage| names(stage)[1]).collect();
    if !starved.is_empty() {
        job.note(format!("a consumer left without prey counts as a producer: {}", crate::text::some_of(starved)));
    }
    job.put("points", sequence.points);
    job.put("stable_at_start", sequence.stages[0].stable);
    job.put(
        "critical_links",
        critical
            .iter()
            .map(|&stage| json!({"step": stage, "prey": names(stage)[0], "predator": names(stage)[1]}))
            .collect::<Vec<_>>(),
    );
    let row = |stage: usize| {
        let (one, action) = (&sequence.stages[stage], if overlay.changes[stage - 1].1 { "add" } else { "remove" });
        let (proportion, [prey, predator]) = (sequence.proportion(stage), names(stage));
        record![
            stage,
            action,
            prey,
            predator,
            one.stable,
            proportion,
            proportion - sequence.proportion(stage - 1),
            critical.contains(&stage),
            one.without_prey
        ]
    };
    let header =
        ["step", "action", "prey", "predator", "stable", "proportion_stable", "change", "critical", "without_prey"];
    job.records("links.csv", "steps", &header, (1..=last).map(row).collect())
}
