//! `keystones`: the stability after removing each link and each species.

use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use crate::analysis::batches::Batches;
use crate::analysis::{
    Edit, EditOutcome, FALSE_SHARE, Finding, Foreknown, KeystoneOptions, KeystonePlan, Keystones, Measure, Measured,
    PressResponse, Removals,
};
use crate::error::Result;
use crate::figure::{self, Label};
use crate::model::{Axes, LinkShares, Parameter, Point};
use crate::numerics::{Progress, Random};
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::point::placed;
use crate::study::keys::search::{Measuring, Ranking};
use crate::study::keys::spread::Trying;
use crate::study::keys::subject::Modelled;
use crate::study::keys::sweeps::Drawing;
use crate::study::retried::{Explained, Retried, with_outputs};
use crate::study::runner::aside::Aside;
use crate::study::runner::rows::{Heading, Output, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::study::tables::write_square;
use crate::text::{percent, quoted, roughly, rounded};
use crate::web::Web;

const EDITS: Table<Measured> = Table::new("edits.csv");
/// A link matters if its removal changes the stable volume by this share of the intact web's.
const MATTERING_SHARE: f64 = 0.05;

/// Rank links and species by what their removal does to stability.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct KeystonesStudy {
    /// Removes only the links, or only the species. By default it removes both in turn.
    removals: Option<Removals>,
    /// Also adds each absent link.
    additions: bool,
    /// Tries only this species and its links.
    only: Option<String>,
    /// The stable point of the press response. By default it is the steadiest of a sample.
    #[cfg_attr(feature = "cli", arg(value_name = "S,F,M", action = clap::ArgAction::Set, value_parser = clap::value_parser!(String)))]
    at: Option<Vec<f64>>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    ranking: Ranking,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    measuring: Measuring,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    trying: Trying,
}

#[derive(Default, Serialize)]
struct KeystonesResult<'a> {
    points: usize,
    stable: usize,
    proportion_stable: f64,
    stable_volume: f64,
    stable_volume_error: f64,
    links: Vec<Explained<'a, LinkRow<'a>>>,
    species: Vec<Explained<'a, SpeciesRow<'a>>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    additions: Vec<Explained<'a, LinkRow<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    press: Option<&'a PressResponse>,
}

#[derive(Default, Serialize)]
struct LinkRow<'a> {
    prey: &'a str,
    predator: &'a str,
    #[serde(flatten)]
    after: After,
    #[serde(flatten)]
    shares: Option<LinkShares>,
}

#[derive(Default, Serialize)]
struct SpeciesRow<'a> {
    name: &'a str,
    #[serde(flatten)]
    after: After,
}

#[derive(Default, Serialize)]
struct After {
    stable: Option<usize>,
    proportion_stable: Option<f64>,
    change: Option<f64>,
    starved: String,
    collapsed: bool,
    stable_volume_change: Option<f64>,
    stable_volume_change_error: Option<f64>,
    overdrawn: Vec<String>,
    /// Where P and the volume change in opposite directions.
    disagreement: Option<String>,
    finding: bool,
}

struct Editing<'a> {
    plan: &'a KeystonePlan,
    known: OnceLock<Foreknown>,
    progress: &'a dyn Progress,
}

impl Experiment for Editing<'_> {
    fn units(&self) -> u64 {
        self.plan.edits.len() as u64
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![EDITS.heading()?])
    }

    fn prepare(&self, indices: &mut dyn Iterator<Item = u64>, batches: &mut dyn Batches) -> Result<()> {
        let edits: Vec<usize> = indices.map(|index| index as usize).collect();
        let known = self.plan.foreknow(&edits, batches, self.progress)?;
        self.known.get_or_init(|| known);
        Ok(())
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        let known = self.known.get_or_init(Foreknown::default);
        output.row(&EDITS, &self.plan.measure(index as usize, known, self.progress)?)
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        let remains = self.plan.remains(self.plan.edits[index as usize])?;
        remains.web.ok_or_else(|| crate::error::invalid!("edit {index} leaves no web"))
    }
}

/// S, F and perhaps M, with the other parameters in the middle of their axes.
fn point_at(values: &[f64], axes: &Axes) -> Result<Point> {
    let middle = Point::from_fn(|parameter| axes[parameter].at_share(0.5));
    let named = [Parameter::Production, Parameter::Feeding, Parameter::Mortality].map(|parameter| parameter as usize);
    Ok(Point::from_slice(&placed(middle.as_slice(), &named, values)?))
}

impl Command for KeystonesStudy {
    const ABOUT: About = About::new(
        "keystones",
        Group::OneWeb,
        &["ul:10,3,5 --additions"],
        &[Use::Units, Use::Engine, Use::Seed, Use::Threads],
    )
    .with_axes(|| Ok(Axes::default_for_many(2)));

    fn outputs(&self) -> Outputs {
        let outputs =
            Outputs::new(&["edits.csv", "links.csv", "species.csv", "press.csv"], &["keystones", "web", "press"]);
        let outputs = outputs.and_if(self.additions, &["additions.csv"], &[]);
        with_outputs(outputs, &self.trying.spreading, self.target.sweeps.sweeps_share(&Drawing::default()))
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let (named, model) = self.target.load(job)?;
        job.leave_out(&["species", "links"]);
        let options = KeystoneOptions {
            model: self.target.modelling.options(),
            removals: self.removals.unwrap_or_default(),
            additions: self.additions,
            starved: *self.target.subject.editing.starved.get_or_insert_default(),
            only: self.only.clone(),
            measure: self.ranking.measure,
            volume: self.measuring.options(job)?,
        };
        let wanted = self.trying.settle(options.volume)?;
        let axes = self.target.sweeps.fill(&Axes::default_for_many(model.len()))?;
        // A point that is not stable is refused before the long work.
        let chosen = self.at.as_ref().map(|values| PressResponse::at(&model, &point_at(values, &axes)?)).transpose()?;
        job.announce(self.target.sweeps.grid_line(&axes.space())?);
        job.edits_flows |= model.has_flows();
        let progress = job.observer;
        let plan = KeystonePlan::new(&named.web, &axes, &options, job.common.engine)?;
        let mut found: Option<Vec<Measured>> = None;
        let editing = Editing { plan: &plan, known: OnceLock::new(), progress };
        let mut answer = gather(&editing, self, job, |rows, _| rows.all(&EDITS).map(|rows| found = Some(rows)))?;
        drop(editing);
        // A shard has no summary.
        let Some(measured) = found else { return Ok(answer) };
        let keystones = Keystones::of(&plan, &measured, &mut Aside::of(self, job)?, progress)?;
        let retried = Retried::of(keystones.remeasurable()?, wanted, self, job)?;
        tell(&keystones, &retried, &mut answer);
        answer.note_all(keystones.notes());
        let press = match chosen {
            None => PressResponse::at_steadiest(&model, keystones.intact())?,
            given => given,
        };
        report(keystones, &retried, press, self.target.modelling.label(&named), &mut answer)?;
        Ok(answer)
    }

    fn topic(&self) -> String {
        let removed = match self.removals {
            Some(Removals::Links) => "links",
            Some(Removals::Species) => "species",
            _ => "",
        };
        format!("{} {} {removed}", self.target.subject.topic(), self.only.as_deref().unwrap_or_default())
    }
}

impl<'a> KeystonesResult<'a> {
    fn of(keystones: &'a Keystones, retried: &'a Retried) -> Self {
        let name = |species: usize| keystones.web().name(species);
        let intact = keystones.intact();
        let mut result = Self {
            points: intact.stable().len(),
            stable: intact.stable_count(),
            proportion_stable: intact.proportion_stable(),
            stable_volume: keystones.intact_volume().share,
            stable_volume_error: keystones.intact_volume().error,
            ..Self::default()
        };
        for outcome in keystones.outcomes() {
            let after = After {
                stable: outcome.stable,
                proportion_stable: outcome.proportion_stable,
                change: outcome.change,
                starved: outcome.starved.iter().map(|&species| name(species)).collect::<Vec<_>>().join("; "),
                collapsed: outcome.is_collapse(),
                stable_volume_change: outcome.volume_change.map(|change| change.share),
                stable_volume_change_error: outcome.volume_change.map(|change| change.error),
                overdrawn: outcome.overdrawn.iter().map(|&species| name(species).to_owned()).collect(),
                disagreement: outcome.disagreement.clone(),
                finding: outcome.is_finding,
            };
            let shares = outcome.shares;
            let spread = retried.spread(Finding::Edit(outcome.edit));
            let mechanism = outcome.mechanism.as_ref();
            match outcome.edit {
                Edit::RemoveLink { prey, predator } | Edit::AddLink { prey, predator } => {
                    let is_added = matches!(outcome.edit, Edit::AddLink { .. });
                    let rows = if is_added { &mut result.additions } else { &mut result.links };
                    let row = LinkRow { prey: name(prey), predator: name(predator), after, shares };
                    rows.push(Explained { row, spread, mechanism });
                }
                Edit::RemoveSpecies(species) => {
                    result.species.push(Explained { row: SpeciesRow { name: name(species), after }, spread, mechanism })
                }
            }
        }
        result
    }
}

/// Prints the first findings of each kind.
fn tell(keystones: &Keystones, retried: &Retried, answer: &mut Answer) {
    let intact = keystones.intact();
    let volume = format!("stable volume = {}", keystones.intact_volume());
    let proportion = format!("P = {}", rounded(intact.proportion_stable()));
    let grid = format!("the grid of {}", intact.grid().size_in_words());
    answer.say(match keystones.measure {
        Measure::Volume => format!("{volume} when intact; {proportion} on {grid}, and another grid gives another"),
        Measure::Grid => format!("{proportion} when intact, on {grid}; {volume}"),
    });
    retried.explain(Finding::Volume(0), None, answer);
    for outcome in keystones.headlines() {
        answer.say(sentence(keystones, outcome));
        outcome.disagreement.iter().for_each(|told| answer.say(format!("  but {told}")));
        retried.explain(
            Finding::Edit(outcome.edit),
            outcome.mechanism.as_ref().zip(outcome.volume_change.as_ref()),
            answer,
        );
    }
    let all = keystones.outcomes().len();
    let others = all - keystones.findings().len();
    match keystones.measure {
        Measure::Volume => {
            no_link_matters(keystones).into_iter().for_each(|line| answer.say(line));
            answer.say(format!(
                "{others} of {all} edits change the stable volume no more than chance could; up to {} of the other changes may be chance too",
                percent(FALSE_SHARE)
            ));
        }
        Measure::Grid => answer.say(format!("edits that leave P as it is: {others} of {all}")),
    }
}

/// If links were removed, and none of them has a finding of any size.
fn no_link_matters(keystones: &Keystones) -> Option<String> {
    let links = || keystones.outcomes().iter().filter(|outcome| matches!(outcome.edit, Edit::RemoveLink { .. }));
    let changes = links().map(|outcome| outcome.volume_change).collect::<Option<Vec<_>>>()?;
    let bound = changes.iter().map(|change| change.share.abs() + 2.0 * change.error).reduce(f64::max)?;
    let intact = keystones.intact_volume().share;
    let largest = links().filter(|outcome| outcome.is_finding).filter_map(|outcome| outcome.volume_change);
    let largest = largest.map(|change| change.share.abs()).reduce(f64::max);
    let bound = roughly(bound);
    match largest {
        None if changes.iter().all(|change| change.share == 0.0) => {
            Some("no single link matters: without any one of them, as many of the points tried are stable".into())
        }
        None => Some(format!(
            "no single link matters at this precision: no change stands out from chance, and none is above {bound}; \
             a smaller --volume-error looks closer"
        )),
        Some(largest) if largest < MATTERING_SHARE * intact => Some(format!(
            "no single link matters much: the largest finding is {} of the intact web's stable volume, and no change is \
             above {bound}",
            percent(largest / intact)
        )),
        Some(_) => None,
    }
}

fn sentence(keystones: &Keystones, outcome: &EditOutcome) -> String {
    let name = |species: usize| quoted(keystones.web().name(species));
    let edit = match outcome.edit {
        Edit::RemoveLink { prey, predator } => format!("without {} → {}", name(prey), name(predator)),
        Edit::AddLink { prey, predator } => format!("with {} → {}", name(prey), name(predator)),
        Edit::RemoveSpecies(species) => format!("without {}", name(species)),
    };
    let listed = |heading: &str, species: &[usize]| {
        (!species.is_empty()).then(|| format!("{heading}: {}", keystones.web().list(species.iter().copied())))
    };
    let shares = outcome.shares.map(|LinkShares { diet_share, total_loss_share, .. }| {
        let [diet, losses] = [diet_share, total_loss_share].map(percent);
        format!("{diet} of the predator's diet, and {losses} of all the prey's losses")
    });
    let remarks =
        [shares, listed(keystones.fate_of_the_starved(), &outcome.starved), listed("overdrawn", &outcome.overdrawn)];
    let remarks = match remarks.into_iter().flatten().collect::<Vec<String>>().join("; ") {
        none if none.is_empty() => none,
        remarks => format!(" ({remarks})"),
    };
    match (outcome.proportion_stable.zip(outcome.volume_change), keystones.measure) {
        (Some((_, change)), Measure::Volume) => format!("stable volume {} {edit}{remarks}", change.as_change()),
        (Some((proportion, _)), Measure::Grid) => format!("P = {} {edit}{remarks}", rounded(proportion)),
        (None, _) => {
            let reason = outcome.collapse.as_ref().map(|reason| format!(": {reason}"));
            format!("the web collapses {edit}{remarks}{}", reason.unwrap_or_default())
        }
    }
}

fn report(
    keystones: Keystones,
    retried: &Retried,
    press: Option<PressResponse>,
    label: Label,
    answer: &mut Answer,
) -> Result<()> {
    fn plain<Row>(rows: Vec<Explained<Row>>) -> Vec<Row> {
        rows.into_iter().map(|explained| explained.row).collect()
    }
    let result = KeystonesResult { press: press.as_ref(), ..KeystonesResult::of(&keystones, retried) };
    answer.put(&result)?;
    answer.table("links.csv", &plain(result.links))?;
    answer.table("species.csv", &plain(result.species))?;
    if !result.additions.is_empty() {
        answer.table("additions.csv", &plain(result.additions))?;
    }
    let found = Arc::new((keystones, label.clone()));
    let draws = retried.draws.clone();
    answer.figure("keystones", &found, move |(keystones, label)| {
        Ok(figure::keystones::ranked(keystones, draws.as_deref(), label))
    });
    answer.figure("web", &found, |(keystones, label)| Ok(figure::keystones::coloured_web(keystones, label)));
    retried.report(&label, answer)?;
    let Some(press) = press.map(Arc::new) else {
        answer.note("no point of the grid is stable, so there is no press response; `webstab profile` says why");
        return Ok(());
    };
    answer.say(format!("press response at {}", figure::settings(&Axes::at(&press.point)?, &[])));
    answer.figure("press", &press, move |press| figure::keystones::press(press, &label));
    answer.csv("press.csv", &press, |press, out| write_square(out, "response of \\ to", &press.names, &press.response));
    Ok(())
}
