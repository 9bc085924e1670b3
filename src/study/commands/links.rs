//! `links`: from one web to another, one link at a time.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::analysis::{Attribution, LinkOptions, LinkOrder, LinkPlan, LinkSequence, LinkStep, Measure, Starved};
use crate::error::{Result, invalid, require};
use crate::figure;
use crate::formats::read_link_sequence;
use crate::model::Axes;
use crate::numerics::Grid;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pair::{Pair, Second, report_differences};
use crate::study::keys::search::{Measuring, Ranking};
use crate::text::{counted, rounded, some_of};

const CRITICAL_PRINTED: usize = 10;

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
enum Order {
    TopDown,
    BottomUp,
    Random,
    Given,
    All,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a sequence is the path of an edge list, or a list of [prey, predator] names")]
enum Given {
    File(PathBuf),
    Links(Vec<[String; 2]>),
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct LinksStudy {
    order: Option<Order>,
    sequence: Option<Given>,
    /// How many are sampled, where all orders are too many.
    orders: Option<usize>,
    #[serde(flatten)]
    ranking: Ranking,
    #[serde(flatten)]
    measuring: Measuring,
    #[serde(flatten)]
    pair: Pair,
}

#[derive(Serialize)]
struct LinksResult<'a> {
    points: usize,
    stable_at_start: usize,
    stable_volume_at_start: f64,
    stable_volume_change: f64,
    stable_volume_change_error: f64,
    critical_links: Vec<CriticalLink<'a>>,
    steps: &'a [LinkStep],
    /// Between two webs, at any step. An edited web tells its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    overdrawn: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<&'a [Attribution]>,
}

#[derive(Serialize)]
struct CriticalLink<'a> {
    step: usize,
    prey: &'a str,
    predator: &'a str,
}

impl LinksStudy {
    /// A sequence from a file is then held inline.
    fn fill_order(&mut self, job: &Job) -> Result<LinkOrder> {
        let order = *self.order.get_or_insert(if self.sequence.is_some() { Order::Given } else { Order::TopDown });
        require!(self.orders.is_none() || matches!(order, Order::All), "--orders goes with --order all");
        match (order, &self.sequence) {
            (Order::All, None) => Ok(LinkOrder::All { sampled: self.orders }),
            (Order::TopDown, None) => Ok(LinkOrder::TopDown),
            (Order::BottomUp, None) => Ok(LinkOrder::BottomUp),
            (Order::Random, None) => Ok(LinkOrder::Random(job.common.seed)),
            (Order::Given, Some(Given::Links(links))) => Ok(LinkOrder::Given(links.clone())),
            (Order::Given, Some(Given::File(path))) => {
                let links = read_link_sequence(&job.folder.join(path))?;
                self.sequence = Some(Given::Links(links.clone()));
                Ok(LinkOrder::Given(links))
            }
            _ => Err(invalid!("--order given and --sequence FILE go together")),
        }
    }
}

impl Command for LinksStudy {
    fn outputs(&self) -> Outputs {
        let is_all = matches!(self.order, Some(Order::All));
        let outputs = Outputs::new(&["links.csv"], &["links", "steps", "webs"]);
        outputs.and_if(is_all, &["attribution.csv"], &["attribution"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let (a, b) = self.pair.load(job)?;
        self.pair.modelling.model(&a, job)?;
        let options = LinkOptions {
            model: self.pair.modelling.options(),
            order: self.fill_order(job)?,
            starved: self.pair.editing.starved.unwrap_or(Starved::Produce),
            measure: self.ranking.settle(&self.pair.sweeps),
            volume: self.measuring.options(job)?,
        };
        let plan = match &b {
            Second::Web(b) => LinkPlan::new(&a.web, &b.web, &options)?,
            Second::Edited(edits, ..) => LinkPlan::of_edits(&a.web, edits, &options)?,
        };
        report_differences(&plan.overlay.differences(), job)?;
        job.note_all(plan.notes());
        let defaults = Axes::default_for_many(plan.overlay.union.len());
        let (axes, drawn) = self.pair.sweeps.fill_plane(&mut self.pair.draw, &defaults)?;
        job.say(self.pair.sweeps.grid_line(&axes.space())?);
        job.prepare()?;
        let sequence = plan.compute(&axes, drawn, job.common.engine, job.observer)?;
        let is_all = matches!(options.order, LinkOrder::All { .. });
        tell(&sequence, &axes.grid()?, is_all, job);
        report(&sequence, is_all, self.pair.editing.is_empty(), job)?;
        let names = [a.name.as_str(), b.name()];
        if is_all {
            job.figure("attribution", &|| Ok(figure::links::attribution(&sequence, names)))?;
        }
        job.figure("links", &|| Ok(figure::links::profiles(&sequence, names)))?;
        job.figure("steps", &|| Ok(figure::links::steps(&sequence, names)))?;
        job.figure("webs", &|| figure::links::webs(&sequence, names))
    }

    fn topic(&self) -> String {
        self.pair.topic()
    }
}

fn tell(sequence: &LinkSequence, grid: &Grid, is_all: bool, job: &Job) {
    let last = sequence.steps().len();
    if let Some(reason) = &sequence.stages[last].collapse {
        job.say(format!("the web collapses, as {reason}, and then counts as stable nowhere"));
    }
    let [first, end] = [0, last].map(|steps| rounded(sequence.proportion_after(steps)));
    let mut totals = [
        format!(
            "the stable volume changes by {} in {}",
            sequence.volume_change(0, last).as_change(),
            counted(last, "step")
        ),
        format!("P goes from {first} to {end} on the grid of {}", grid.size_in_words()),
    ];
    if sequence.measure == Measure::Grid {
        totals.reverse();
    }
    totals.iter().chain(&sequence.disagreements).for_each(|line| job.say(line));
    let critical = sequence.critical();
    for &&LinkStep { step, collapsed, ref overdrawn, .. } in critical.iter().take(CRITICAL_PRINTED) {
        let measure = sequence.measure.name();
        let value = |steps: usize| rounded(sequence.value(steps).share);
        let effect = match sequence.measure {
            _ if is_all => format!("changes {measure} by {} on average", sequence.weight(step).as_change()),
            _ if collapsed => format!("at step {step} makes the web collapse"),
            Measure::Grid => format!("at step {step} takes P from {} to {}", value(step - 1), value(step)),
            _ => format!("at step {step} changes the {measure} by {}", sequence.weight(step).as_change()),
        };
        let link = figure::links::step_name(&sequence.overlay, step, 60);
        let caveat = if overdrawn.is_empty() { String::new() } else { format!(" (overdrawn: {})", some_of(overdrawn)) };
        job.say(format!("critical link: {link} (prey → predator) {effect}{caveat}"));
    }
    if critical.is_empty() {
        job.say("no single link is critical");
        let size = |step: usize| sequence.weight(step).share.abs();
        let clear = (1..=last).filter(|&step| is_all && sequence.weight(step).is_clear());
        if let Some(step) = clear.max_by(|&a, &b| size(a).total_cmp(&size(b))) {
            let link = figure::links::step_name(&sequence.overlay, step, 60);
            job.say(format!("the largest mean change is that of {link}: {}", sequence.weight(step).as_change()));
        }
    }
    match sequence.sampled_orders {
        Some(orders) => job.say(format!("the means are over {orders} sampled orders; --orders N takes more")),
        None if is_all => job.say("the means are over all orders"),
        None if last > 1 => {
            job.say("the order of the changes can matter; --order all gives each link's mean over all orders")
        }
        None => {}
    }
}

fn report(sequence: &LinkSequence, is_all: bool, is_unedited: bool, job: &mut Job) -> Result<()> {
    let mut overdrawn: Vec<&str> =
        sequence.steps().iter().flat_map(|step| &step.overdrawn).map(String::as_str).collect();
    overdrawn.sort_unstable();
    overdrawn.dedup();
    job.note_all(sequence.notes());
    let critical = sequence.critical();
    let change = sequence.volume_change(0, sequence.steps().len());
    job.put(&LinksResult {
        points: sequence.points,
        stable_at_start: sequence.stages[0].stable,
        stable_volume_at_start: sequence.stages[0].volume().volume().share,
        stable_volume_change: change.share,
        stable_volume_change_error: change.error,
        critical_links: critical
            .iter()
            .map(|one| CriticalLink { step: one.step, prey: &one.prey, predator: &one.predator })
            .collect(),
        steps: sequence.steps(),
        overdrawn: is_unedited.then_some(overdrawn),
        attribution: is_all.then_some(sequence.attribution()),
    })?;
    if is_all {
        job.table("attribution.csv", sequence.attribution())?;
    }
    job.table("links.csv", sequence.steps())
}
