//! `describe`: the structure of a web.

mod flows;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::figure;
use crate::figure::web::Layout;
use crate::formats::MassUnit;
use crate::json;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::subject::Subject;
use crate::text::rounded;
use crate::web::{Graph, Level, Structure, Web};

/// Count, measure and draw a web.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct DescribeStudy {
    /// Draws the species at their trophic level, or in a column by rank.
    layout: Layout,
    /// Lets metabolic flows run along self-links instead of leaving those out.
    #[cfg_attr(feature = "cli", arg(requires = "flows", help_heading = "Reading a web"))]
    keep_self_links: Option<bool>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    subject: Subject,
}

#[derive(Serialize)]
struct Description<'a> {
    self_links: usize,
    basal: usize,
    intermediate: usize,
    top: usize,
    isolated: usize,
    components: usize,
    connectance: f64,
    intermediate_to_top: Option<f64>,
    producers: Vec<&'a str>,
    metrics: Structure,
    prey_averaged_level_max: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mass_unit: Option<MassUnit>,
    by_species: Vec<SpeciesRow<'a>>,
}

#[derive(Default, Serialize)]
struct SpeciesRow<'a> {
    name: &'a str,
    prey: usize,
    predators: usize,
    shortest_level: Option<f64>,
    prey_averaged_level: Option<f64>,
    short_weighted_level: Option<f64>,
    mass: Option<f64>,
    #[serde(flatten)]
    shares: Option<flows::Shares>,
}

/// The table can then be given as `--species`, and keeps its unit.
#[derive(Default, Serialize)]
struct WeighedRow<'a> {
    #[serde(flatten)]
    species: SpeciesRow<'a>,
    mass_unit: Option<MassUnit>,
}

impl<'a> Description<'a> {
    fn of(web: &'a Web) -> Self {
        let graph = Graph::of(web);
        let basal = graph.producers().count();
        let top = graph.top().count();
        let [shortest, averaged, weighted] =
            [Level::Shortest, Level::PreyAveraged, Level::ShortWeighted].map(|kind| web.levels(kind));
        let row = |species: usize| SpeciesRow {
            name: web.name(species),
            prey: graph.prey[species].len(),
            predators: graph.predators[species].len(),
            shortest_level: shortest[species],
            prey_averaged_level: averaged[species],
            short_weighted_level: weighted[species],
            mass: web.species()[species].mass,
            shares: None,
        };
        Self {
            self_links: web.links().len() - web.feeding_links().count(),
            basal,
            intermediate: web.len() - basal - top,
            top,
            isolated: graph.isolated().count(),
            components: graph.components().len(),
            connectance: web.connectance(),
            intermediate_to_top: graph.intermediate_to_top(),
            producers: graph.producers().map(|species| web.name(species)).collect(),
            metrics: Structure::of(web),
            prey_averaged_level_max: averaged.iter().try_fold(1.0, |most, &level| Some(level?.max(most))),
            mass_unit: web.has_masses_in_grams().then_some(MassUnit::Gram),
            by_species: (0..web.len()).map(row).collect(),
        }
    }

    fn tell(&self, has_flows: bool, answer: &mut Answer) -> Result<()> {
        let Self { self_links, basal, intermediate, top, isolated, components, .. } = self;
        answer.say(format!(
            "self-links: {self_links}, basal: {basal}, intermediate: {intermediate}, top: {top}, isolated: {isolated}, \
             components: {components}"
        ));
        answer.say(format!("connectance: {}", rounded(self.connectance)));
        answer.say(format!("intermediate to top: {}", self.intermediate_to_top.map_or("none".into(), rounded)));
        for (key, value) in json::to_object(&self.metrics)?.into_iter().filter(|(_, value)| !value.is_boolean()) {
            let kind = if key.starts_with("level") { " (short-weighted)" } else { "" };
            let absent = if key.starts_with("chain") && self.metrics.chains_capped { "withheld" } else { "none" };
            answer.say(format!("{}{kind}: {}", key.replace('_', " "), value.as_f64().map_or(absent.into(), rounded)));
        }
        answer.say(match self.prey_averaged_level_max {
            Some(level) if has_flows => format!("level max (prey-averaged, whatever the diets): {}", rounded(level)),
            Some(level) => format!("level max (prey-averaged, as in the figure): {}", rounded(level)),
            None => "level max (prey-averaged): none, so the figure has shortest levels".into(),
        });
        Ok(())
    }
}

impl Command for DescribeStudy {
    const ABOUT: About = About::new("describe", Group::OneWeb, &["ul:10,3,5 --layout rank"], &[Use::Seed]);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["species.csv", "link_shares.csv"], &["web"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let named = self.subject.load_keeping(self.keep_self_links.take() == Some(true), job)?;
        job.claim_folder()?;
        let named = Arc::new(named);
        let mut answer = Answer::default();
        let mut description = Description::of(&named.web);
        description.tell(named.web.flows().is_some(), &mut answer)?;
        if named.web.flows().is_some() {
            let shares = flows::report(&named.web, &mut answer)?;
            description.by_species.iter_mut().zip(shares).for_each(|(row, shares)| row.shares = Some(shares));
        }
        if description.metrics.chains_capped {
            answer.note("the web has too many chains to count, so their mean, spread and number are withheld");
        }
        answer.note_all(named.web.inflation_by_loops().as_slice());
        answer.put(&description)?;
        let layout = self.layout;
        answer.figure("web", &named, move |named| Ok(figure::web::described(&named.web, layout, &named.name)));
        match description.mass_unit {
            None => answer.table("species.csv", &description.by_species)?,
            mass_unit => {
                let rows = description.by_species.into_iter().map(|species| WeighedRow { species, mass_unit });
                answer.table("species.csv", &rows.collect::<Vec<_>>())?
            }
        }
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}
