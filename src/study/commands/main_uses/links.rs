//! `links`: from one web to another, one link at a time.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::{
    Attribution, CRITICAL_TOLD, Finding, LinkAction, LinkOptions, LinkOrder, LinkPlan, LinkSequence, LinkStep, Measure,
    Starved,
};
use crate::error::{Result, invalid, require};
use crate::figure::{self, Label};
use crate::formats::read_link_sequence;
use crate::model::Axes;
use crate::numerics::Grid;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::pair::{Pair, Second, report_differences};
use crate::study::keys::search::{Measuring, Ranking};
use crate::study::keys::spread::Trying;
use crate::study::retried::{Explained, Retried, with_outputs};
use crate::text::{counted, rounded, some_of};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
enum Order {
    /// The largest predator first.
    TopDown,
    /// The smallest predator first.
    BottomUp,
    /// Shuffled by the seed.
    Random,
    /// As in the sequence.
    Given,
    /// Every order, which gives each link's mean change.
    All,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(untagged, expecting = "a sequence is the path of an edge list, or a list of [prey, predator] names")]
enum Given {
    File(PathBuf),
    Links(Vec<[String; 2]>),
}

/// Turn one web into another link by link, and name the critical links.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct LinksStudy {
    /// The order of the changes. By default it is top-down, unless a sequence is given.
    order: Option<Order>,
    /// An edge list of the differing links, in the order to change them.
    #[cfg_attr(feature = "cli", arg(value_name = "FILE", value_parser = clap::value_parser!(String)))]
    sequence: Option<Given>,
    /// How many orders are sampled where all are too many, which is above 8 links. By default 16 to 128 are.
    orders: Option<usize>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    ranking: Ranking,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    measuring: Measuring,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pair: Pair,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    trying: Trying,
}

#[derive(Serialize)]
struct LinksResult<'a> {
    points: usize,
    stable_at_start: usize,
    stable_volume_at_start: f64,
    stable_volume_change: f64,
    stable_volume_change_error: f64,
    critical_links: Vec<Explained<'a, CriticalLink<'a>>>,
    steps: Vec<Explained<'a, &'a LinkStep>>,
    /// Between two webs, at any step. An edited web tells its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    overdrawn: Option<Vec<&'a str>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attribution: Option<Vec<Explained<'a, &'a Attribution>>>,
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
    const ABOUT: About = About::new(
        "links",
        Group::MainUses,
        &["ul:30,5,17 ul:30,5,18 --order bottom-up"],
        &[Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF],
    )
    .with_axes(|| Ok(Axes::default_for_many(2)));

    fn outputs(&self) -> Outputs {
        let is_all = matches!(self.order, Some(Order::All));
        let outputs = Outputs::new(&["links.csv"], &["links", "steps", "webs"]);
        let outputs = outputs.and_if(is_all, &["attribution.csv"], &["attribution"]);
        with_outputs(outputs, &self.trying.spreading, self.pair.sweeps.sweeps_share(&self.pair.drawing))
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let (a, b) = self.pair.load(job)?;
        self.pair.modelling.model(&a, job)?;
        let options = LinkOptions {
            model: self.pair.modelling.options(),
            order: self.fill_order(job)?,
            starved: self.pair.editing.starved.unwrap_or(Starved::Produce),
            measure: self.ranking.measure,
            volume: self.measuring.options(job)?,
        };
        let wanted = self.trying.settle(options.volume)?;
        let plan = match &b {
            Second::Web(b) => LinkPlan::new(&a.web, &b.web, &options)?,
            Second::Edited(edits, ..) => LinkPlan::of_edits(&a.web, edits, &options)?,
        };
        report_differences(&plan.overlay.differences(), job)?;
        job.note_all(plan.notes());
        let defaults = Axes::default_for_many(plan.overlay.union.len());
        let (axes, drawn) = self.pair.sweeps.fill_plane(&mut self.pair.drawing, &defaults)?;
        job.announce(self.pair.sweeps.grid_line(&axes.space())?);
        job.claim_folder()?;
        let sequence = plan.compute(&axes, drawn, job.common.engine, job.observer)?;
        let is_all = matches!(options.order, LinkOrder::All { .. });
        let retried = Retried::of(sequence.remeasurable()?, wanted, self, job)?;
        let mut answer = Answer::default();
        tell(&sequence, &retried, &axes.grid()?, is_all, &mut answer);
        report(&sequence, &retried, is_all, self.pair.editing.is_empty(), &mut answer)?;
        let about = if is_all { "each link's mean over the orders" } else { "" };
        let label = Label { name: format!("the links from {} to {}", a.name, b.name()), about: about.into() };
        let draws = retried.draws.clone();
        let found = Arc::new((sequence, a.name, b.name().to_owned()));
        if is_all {
            answer.figure("attribution", &found, |(sequence, a, b)| Ok(figure::links::attribution(sequence, [a, b])));
        }
        answer.figure("links", &found, |(sequence, a, b)| Ok(figure::links::profiles(sequence, [a, b])));
        answer.figure("steps", &found, move |(sequence, a, b)| {
            Ok(figure::links::steps(sequence, draws.as_deref(), [a, b]))
        });
        answer.figure("webs", &found, |(sequence, a, b)| figure::links::webs(sequence, [a, b]));
        retried.report(&label, &mut answer)?;
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.pair.topic(&[])
    }
}

fn tell(sequence: &LinkSequence, retried: &Retried, grid: &Grid, is_all: bool, answer: &mut Answer) {
    let last = sequence.steps().len();
    if let Some(reason) = &sequence.stages[last].collapse {
        answer.say(format!("the web collapses, as {reason}, and then counts as stable nowhere"));
    }
    let [first, end] = [0, last].map(|steps| rounded(sequence.proportion_after(steps)));
    let proportions = format!("P goes from {first} to {end} on the grid of {}", grid.size_in_words());
    if sequence.measure == Measure::Grid {
        answer.say(&proportions);
    }
    let change = sequence.volume_change(0, last).as_change();
    answer.say(format!("the stable volume changes by {change} in {}", counted(last, "step")));
    let critical = sequence.critical();
    // The only step's own sentence would say the same.
    if last > 1 || critical.is_empty() {
        retried.explain(Finding::Change, None, answer);
    }
    if sequence.measure != Measure::Grid {
        answer.say(proportions);
    }
    sequence.disagreements.iter().for_each(|line| answer.say(line));
    for &&LinkStep { step, action, collapsed, ref overdrawn, .. } in critical.iter().take(CRITICAL_TOLD) {
        let measure = sequence.measure.name();
        let value = |steps: usize| rounded(sequence.value(steps).share);
        let effect = match sequence.measure {
            _ if is_all => format!("changes {measure} by {} on average", sequence.weight(step).as_change()),
            _ if collapsed => format!("at step {step} makes the web collapse"),
            Measure::Grid => format!("at step {step} takes P from {} to {}", value(step - 1), value(step)),
            _ => format!("at step {step} changes the {measure} by {}", sequence.weight(step).as_change()),
        };
        let link = sequence.overlay.step_name(step, 60);
        let caveat = if overdrawn.is_empty() { String::new() } else { format!(" (overdrawn: {})", some_of(overdrawn)) };
        answer.say(match action {
            LinkAction::Diet => format!("critical: the {link} {effect}{caveat}"),
            _ => format!("critical link: {link} (prey → predator) {effect}{caveat}"),
        });
        retried.explain(Finding::Step(step), sequence.mechanism(step).zip(Some(&sequence.volume_weight(step))), answer);
    }
    if critical.is_empty() {
        let is_of_diets = sequence.steps().iter().any(|step| step.action == LinkAction::Diet);
        answer.say(format!("no single {} is critical", if is_of_diets { "diet" } else { "link" }));
        let size = |step: usize| sequence.weight(step).share.abs();
        let clear = (1..=last).filter(|&step| is_all && sequence.weight(step).is_clear());
        if let Some(step) = clear.max_by(|&a, &b| size(a).total_cmp(&size(b))) {
            let link = sequence.overlay.step_name(step, 60);
            answer.say(format!("the largest mean change is that of {link}: {}", sequence.weight(step).as_change()));
        }
    }
    match sequence.sampled_orders {
        Some(orders) => answer.say(format!("the means are over {orders} sampled orders; --orders N takes more")),
        None if is_all => answer.say("the means are over all orders"),
        None if last > 1 => {
            answer.say("the order of the changes can matter; --order all gives each link's mean over all orders")
        }
        None => {}
    }
}

fn report(
    sequence: &LinkSequence,
    retried: &Retried,
    is_all: bool,
    is_unedited: bool,
    answer: &mut Answer,
) -> Result<()> {
    let mut overdrawn: Vec<&str> =
        sequence.steps().iter().flat_map(|step| &step.overdrawn).map(String::as_str).collect();
    overdrawn.sort_unstable();
    overdrawn.dedup();
    answer.note_all(sequence.notes());
    let critical = sequence.critical();
    let change = sequence.volume_change(0, sequence.steps().len());
    let spread = |step: usize| retried.spread(Finding::Step(step));
    let critical_link = |&&LinkStep { step, ref prey, ref predator, .. }| Explained {
        row: CriticalLink { step, prey, predator },
        spread: spread(step),
        mechanism: sequence.mechanism(step),
    };
    // Over all orders, the draws are of each link's mean, and not of its step.
    let step =
        |row @ &LinkStep { step, .. }| Explained { row, spread: spread(step).filter(|_| !is_all), mechanism: None };
    let attribution = |(step, row)| Explained { row, spread: spread(step), mechanism: None };
    answer.put(&LinksResult {
        points: sequence.points,
        stable_at_start: sequence.stages[0].stable,
        stable_volume_at_start: sequence.stages[0].volume().volume().share,
        stable_volume_change: change.share,
        stable_volume_change_error: change.error,
        critical_links: critical.iter().map(critical_link).collect(),
        steps: sequence.steps().iter().map(step).collect(),
        overdrawn: is_unedited.then_some(overdrawn),
        attribution: is_all.then(|| (1..).zip(sequence.attribution()).map(attribution).collect()),
    })?;
    if is_all {
        answer.table("attribution.csv", sequence.attribution())?;
    }
    answer.table("links.csv", sequence.steps())
}
