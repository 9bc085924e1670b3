//! An [`Ensemble`] as a long run, with a row for each web.

use serde::{Deserialize, Serialize};

use super::volumes::WebTable;
use crate::analysis::ensemble::{Ensemble, EnsembleTest, Member};
use crate::error::{Result, invalid};
use crate::json::Object;
use crate::model::{Parameter, Parameters};
use crate::numerics::{Engine, Random};
use crate::study::runner::rows::{Heading, Output, Table};
use crate::study::runner::units::Experiment;
use crate::web::{Graph, Web};

pub(super) const WEBS: Table<WebRow> = Table::new("webs.csv");

/// The first rounds of an ensemble, so that a run with more webs starts with the rows of a smaller one.
pub(super) struct Drawn<'a> {
    pub ensemble: Ensemble<'a>,
    /// For each group and size.
    pub webs: u64,
    pub engine: Engine,
    pub table: WebTable,
}

/// Where no connected web turned up, only the model and the size are filled.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct WebRow {
    model: String,
    pub species: usize,
    links: Option<usize>,
    pub connectance: Option<f64>,
    basal: Option<usize>,
    top: Option<usize>,
    pub intermediate_to_top: Option<f64>,
    stable: Option<usize>,
    pub proportion_stable: Option<f64>,
    /// With random parameters, a column for each.
    #[serde(flatten)]
    correlations: Object,
}

fn correlation_column(parameter: Parameter) -> String {
    format!("correlation_{}", parameter.key())
}

fn correlation_columns(values: Parameters<Option<f64>>) -> Object {
    values.iter().map(|(parameter, value)| (correlation_column(parameter), value.into())).collect()
}

impl WebRow {
    pub fn correlation(&self, parameter: Parameter) -> Option<f64> {
        self.correlations.get(&correlation_column(parameter))?.as_f64()
    }

    fn fill(&mut self, &Member { ref web, stable, proportion_stable, correlations }: &Member) {
        let graph = Graph::of(web);
        self.links = Some(web.feeding_links().count());
        self.connectance = Some(web.connectance());
        self.basal = Some(graph.producers().count());
        self.top = Some(graph.top().count());
        self.intermediate_to_top = graph.intermediate_to_top();
        self.stable = Some(stable);
        self.proportion_stable = Some(proportion_stable);
        self.correlations = correlations.map(correlation_columns).unwrap_or_default();
    }
}

impl Drawn<'_> {
    fn blank_row(&self) -> WebRow {
        match self.ensemble.test {
            EnsembleTest::Grid(_) => WebRow::default(),
            EnsembleTest::Random(..) => {
                WebRow { correlations: correlation_columns(Parameters::from_fn(|_| None)), ..WebRow::default() }
            }
        }
    }
}

impl Experiment for Drawn<'_> {
    fn units(&self) -> u64 {
        self.webs.saturating_mul(self.ensemble.round())
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![self.table.heading(self.blank_row())?])
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        let ensemble = &self.ensemble;
        let model = ensemble.groups[ensemble.group_of(index)].label.clone();
        let mut row = WebRow { model, species: ensemble.size_of(index), ..self.blank_row() };
        let member = ensemble.member(index, self.engine)?;
        member.iter().for_each(|member| row.fill(member));
        self.table.write(row, member.as_ref().map(|member| &member.web), output)
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        self.ensemble.web(index)?.ok_or_else(|| invalid!("row {index} has no web: no connected one turned up"))
    }
}
