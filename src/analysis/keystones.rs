//! What each link and each species does for stability.

use serde::{Deserialize, Serialize};

use super::{Profile, Survey};
use crate::error::{Result, invalid, require};
use crate::model::{Axes, Model, Point};
use crate::numerics::{Spectrum, Verdict, modes};
use crate::web::{Graph, Link, Web};

/// What becomes of a consumer that a removal leaves without prey.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Starved {
    /// Like any species without prey, it counts as a producer.
    #[default]
    Produce,
    /// It is removed, as is every species that no longer has a path from a producer.
    Die,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Edit {
    /// Prey and predator.
    RemoveLink([usize; 2]),
    AddLink([usize; 2]),
    RemoveSpecies(usize),
}

#[derive(Debug, Clone)]
pub(crate) struct Outcome {
    pub edit: Edit,
    /// Absent if fewer than two species are left.
    pub stable: Option<usize>,
    /// The consumers that lost their food.
    pub starved: Vec<usize>,
}

#[derive(Debug, Clone)]
pub(crate) struct Keystones {
    pub baseline: Profile,
    /// Largest change of P first.
    pub outcomes: Vec<Outcome>,
}

impl Keystones {
    /// Every species must have its turnover, so that only the topology changes.
    pub fn compute(web: &Web, survey: &Survey, additions: bool, rule: Starved) -> Result<Self> {
        let counts = |[prey, predator]: &[usize; 2]| survey.options.keep_self_links || prey != predator;
        let present = web.links().iter().map(|link| [link.prey, link.predator]).filter(counts);
        let pairs =
            (0..if additions { web.len() * web.len() } else { 0 }).map(|index| [index % web.len(), index / web.len()]);
        let absent = pairs.filter(|&[prey, predator]| web.link_between(prey, predator).is_none()).filter(counts);
        let edits: Vec<Edit> = present
            .map(Edit::RemoveLink)
            .chain((0..web.len()).map(Edit::RemoveSpecies))
            .chain(absent.map(Edit::AddLink))
            .collect();
        let (baseline, graph) = (survey.profile(web)?, Graph::of(web));
        let mut outcomes = survey.each(&edits, |&edit| {
            let (edited, starved) = apply(web, &graph, edit, rule)?;
            Ok(Outcome {
                edit,
                stable: edited.map(|web| survey.profile(&web)).transpose()?.map(|profile| profile.stable_count()),
                starved,
            })
        })?;
        let before = baseline.stable_count();
        outcomes.sort_by_key(|outcome| std::cmp::Reverse(outcome.stable.map(|stable| stable.abs_diff(before))));
        Ok(Self { baseline, outcomes })
    }

    pub fn proportion(&self, outcome: &Outcome) -> Option<f64> {
        Some(outcome.stable? as f64 / self.baseline.stable().len() as f64)
    }

    /// Each edit that leaves a web, with P after it less P before it.
    pub fn changes(&self) -> impl Iterator<Item = (Edit, f64)> {
        let before = self.baseline.proportion_stable();
        self.outcomes.iter().filter_map(move |outcome| Some((outcome.edit, self.proportion(outcome)? - before)))
    }
}

fn apply(web: &Web, graph: &Graph, edit: Edit, rule: Starved) -> Result<(Option<Web>, Vec<usize>)> {
    let kept = web.links().iter().filter(|link| match edit {
        Edit::RemoveLink(ends) => [link.prey, link.predator] != ends,
        Edit::RemoveSpecies(species) => link.prey != species && link.predator != species,
        Edit::AddLink(_) => true,
    });
    let added = match edit {
        Edit::AddLink([prey, predator]) => {
            Some(Link { weight: usual_weight(web, predator), ..Link::new(prey, predator) })
        }
        _ => None,
    };
    let edited = web.with_links(kept.cloned().chain(added))?;
    let after = Graph::of(&edited);
    let (was_fed, is_fed) = (graph.steps_from_producers(), after.distances(graph.producers(), &[&after.predators]));
    let loses_food = |&species: &usize| match rule {
        _ if edit == Edit::RemoveSpecies(species) => false,
        Starved::Produce => after.prey[species].is_empty() && !graph.prey[species].is_empty(),
        Starved::Die => was_fed[species].is_some() && is_fed[species].is_none(),
    };
    let starved: Vec<usize> = (0..web.len()).filter(loses_food).collect();
    let mut gone = if rule == Starved::Die { starved.clone() } else { Vec::new() };
    if let Edit::RemoveSpecies(species) = edit {
        gone.push(species);
    }
    Ok(((web.len() - gone.len() >= 2).then(|| edited.without(&gone)).transpose()?, starved))
}

/// A new link weighs as much as the predator's other links do on average, or else as the web's.
fn usual_weight(web: &Web, predator: usize) -> Option<f64> {
    let mean = |all: bool| {
        let links = web.feeding_links().filter(|link| all || link.predator == predator);
        links.map(|link| link.weight.unwrap_or(1.0)).collect::<crate::statistics::Moments>().mean()
    };
    mean(false).or(mean(true))
}

/// Of some stable points spread over the profile, the one that recovers fastest.
pub(crate) fn steadiest_point(model: &Model, profile: &Profile) -> Result<Option<Point>> {
    let family = model.family(profile.axes());
    let stable = (0..profile.stable().len()).filter(|&point| profile.stable()[point]);
    let mut best: Option<(f64, Point)> = None;
    for point in stable.step_by(profile.stable_count() / 37 + 1).map(|point| profile.point(point)) {
        let spectrum = Spectrum::of(&family.at(point.as_slice()), family.tolerance())?;
        if spectrum.verdict() == Verdict::Stable && best.is_none_or(|best| spectrum.largest_real_part() < best.0) {
            best = Some((spectrum.largest_real_part(), point));
        }
    }
    Ok(best.map(|best| best.1))
}

/// Minus the inverse Jacobian: entry `[i][j]` is the lasting change in species `i` under a steady push on `j`.
pub(crate) fn press_response(model: &Model, point: &Point) -> Result<Vec<Vec<f64>>> {
    let family = model.family(&Axes::at(point)?);
    let matrix = family.at(point.as_slice());
    let verdict = Spectrum::of(&matrix, family.tolerance())?.verdict();
    require!(
        verdict == Verdict::Stable,
        "a press response needs a stable point, but the web is {verdict} at --at; leave it out to have one chosen"
    );
    let inverse = modes::inverse(&matrix).ok_or_else(|| invalid!("the Jacobian has no inverse at this point"))?;
    Ok(crate::numerics::rows_of(&-inverse))
}
