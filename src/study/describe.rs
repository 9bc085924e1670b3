//! `describe`: the structure of a web.

use serde::{Deserialize, Serialize};

use super::Job;
use super::subject::Subject;
use super::task::{Command, to_object};
use crate::error::Result;
use crate::figure;
use crate::figure::web::Layout;
use crate::text::rounded;
use crate::web::{Graph, Structure, Web};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct DescribeStudy {
    layout: Layout,
    #[serde(flatten)]
    subject: Subject,
}

impl Command for DescribeStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let named = self.subject.load(job)?;
        let (web, graph) = (&named.web, Graph::of(&named.web));
        job.prepare()?;
        report_counts(web, &graph, job);
        let structure = Structure::of(web);
        let metrics = to_object(&structure).into_iter().filter(|(_, value)| !value.is_boolean());
        metrics.for_each(|(key, value)| {
            job.say(format!("{}: {}", key.replace('_', " "), value.as_f64().map_or("none".into(), rounded)))
        });
        if structure.chains_capped {
            job.note("counting chains stopped at its cap, so the chain figures cover only part of them");
        }
        job.put("metrics", structure);
        job.figure("web", format!("Food web of {}", named.name), || {
            Ok(figure::web::figure(web, self.layout, &named.size()))
        })?;
        report_species(web, &graph, job)
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

fn report_counts(web: &Web, graph: &Graph, job: &mut Job) {
    let (basal, top) = (graph.producers().count(), graph.top().count());
    let counts = [
        ("self_links", web.links().len() - web.feeding_links().count()),
        ("basal", basal),
        ("intermediate", web.len() - basal - top),
        ("top", top),
        ("isolated", graph.isolated().count()),
        ("components", graph.components().len()),
    ];
    job.say(counts.map(|(key, count)| format!("{}: {count}", key.replace('_', "-"))).join(", "));
    counts.into_iter().for_each(|(key, count)| job.put(key, count));
    job.say(format!("connectance: {}", rounded(web.connectance())));
    job.say(format!("intermediate to top: {}", graph.intermediate_to_top().map_or("none".into(), rounded)));
    job.put("connectance", web.connectance());
    job.put("intermediate_to_top", graph.intermediate_to_top());
    job.put("producers", graph.producers().map(|species| web.name(species)).collect::<Vec<_>>());
}

fn report_species(web: &Web, graph: &Graph, job: &mut Job) -> Result<()> {
    let levels = [graph.shortest_levels(), graph.prey_averaged_levels(), graph.short_weighted_levels()];
    let header = ["name", "prey", "predators", "shortest_level", "prey_averaged_level", "short_weighted_level", "mass"];
    let record = |species: usize| {
        let [shortest, averaged, weighted] = levels.each_ref().map(|levels| levels[species]);
        record![
            web.name(species),
            graph.prey[species].len(),
            graph.predators[species].len(),
            shortest,
            averaged,
            weighted,
            web.species()[species].mass
        ]
    };
    job.records("species.csv", "by_species", &header, (0..web.len()).map(record).collect())
}
