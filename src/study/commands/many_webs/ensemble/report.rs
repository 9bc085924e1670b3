//! Means, tables and figures from the rows of random webs.

use std::sync::Arc;

use serde::Serialize;

use super::drawn::{Drawn, WEBS, WebRow};
use crate::analysis::ensemble::{Ensemble, EnsembleTest, Origin, WebGroup};
use crate::analysis::tally::{MeanCorrelation, ModelSummary, SizeSummary, Tally};
use crate::error::Result;
use crate::figure::{self, ensemble::Lettering};
use crate::model::{Parameter, Parameters};
use crate::statistics::Moments;
use crate::study::answer::Answer;
use crate::study::runner::rows::Rows;
use crate::text::{counted, shortened};

#[derive(Serialize)]
struct MeanResult {
    webs: u64,
    mean_stability: Option<f64>,
    standard_error: Option<f64>,
}

#[derive(Serialize)]
struct DrawnResult<'a> {
    missing_webs: u64,
    models: Vec<ModelSummary<'a>>,
    sizes: Vec<SizeSummary<'a>>,
}

#[derive(Serialize)]
struct CorrelationsResult {
    correlations: Vec<MeanCorrelation>,
}

pub(super) fn report_mean(all: &Moments, answer: &mut Answer) -> Result<()> {
    answer.say(format!("mean P = {} over {}", all.describe(), counted(all.count() as usize, "web")));
    answer.put(&MeanResult { webs: all.count(), mean_stability: all.mean(), standard_error: all.standard_error() })
}

struct Totals {
    /// One for each group.
    tallies: Vec<Tally>,
    all: Moments,
    missing: u64,
    correlations: Parameters<Moments>,
}

impl Totals {
    fn add(&mut self, group: usize, row: &WebRow) {
        let (Some(proportion), Some(connectance)) = (row.proportion_stable, row.connectance) else {
            self.missing += 1;
            return;
        };
        self.all.add(proportion);
        self.tallies[group].add(row.species, connectance, row.intermediate_to_top, proportion);
        for parameter in Parameter::ALL {
            self.correlations[parameter].extend(row.correlation(parameter));
        }
    }
}

pub(super) fn report(experiment: &Drawn, rows: &Rows, subject: &str, answer: &mut Answer) -> Result<()> {
    let ensemble = &experiment.ensemble;
    let mut totals = Totals {
        tallies: ensemble.groups.iter().map(|group| Tally { name: group.label.clone(), ..Tally::default() }).collect(),
        all: Moments::default(),
        missing: 0,
        correlations: Parameters::from_fn(|_| Moments::default()),
    };
    rows.each(&WEBS, |index, row| {
        totals.add(ensemble.group_of(index), &row);
        Ok(())
    })?;
    report_mean(&totals.all, answer)?;
    experiment.table.report(rows, answer)?;
    report_tables(&totals, answer)?;
    let test = match &ensemble.test {
        EnsembleTest::Grid(axes) => figure::settings(axes, &[]),
        EnsembleTest::Random(ranges, draws) => format!("{draws} draws a web; {}", ranges.describe()),
    };
    let found = Arc::new((totals.tallies, Lettering { subject: subject.into(), test, webs: experiment.webs }));
    draw(ensemble, &found, answer);
    if matches!(ensemble.test, EnsembleTest::Grid(_)) {
        return Ok(());
    }
    let correlations = MeanCorrelation::ranked(&totals.correlations);
    for MeanCorrelation { parameter, .. } in &correlations {
        answer.say(format!("correlation with {}: {}", parameter.in_full(), totals.correlations[*parameter].describe()));
    }
    answer.figure("correlations", &found, move |(_, lettering)| {
        Ok(figure::ensemble::mean_correlations(&MeanCorrelation::ranked(&totals.correlations), lettering))
    });
    answer.table("correlations.csv", &correlations)?;
    answer.put(&CorrelationsResult { correlations })
}

fn report_tables(Totals { tallies, missing, .. }: &Totals, answer: &mut Answer) -> Result<()> {
    if *missing > 0 {
        answer.note(&format!("for {missing} rows no connected web turned up at so low a connectance; they are blank"));
    }
    for tally in tallies.iter().filter(|_| tallies.len() > 1) {
        let [mean, never] = [tally.by_size.total(), tally.never_stable].map(|sample| sample.describe());
        answer.say(format!("{}: mean P = {mean}; share with P = 0: {never}", shortened(&tally.name, 60)));
    }
    let result = DrawnResult {
        missing_webs: *missing,
        models: tallies.iter().map(|tally| tally.summary(&tallies[0])).collect(),
        sizes: tallies.iter().flat_map(Tally::sizes).collect(),
    };
    answer.put(&result)?;
    answer.table("models.csv", &result.models)?;
    answer.table("sizes.csv", &result.sizes)
}

fn draw(ensemble: &Ensemble, found: &Arc<(Vec<Tally>, Lettering)>, answer: &mut Answer) {
    let connectance = |group: &WebGroup| match group.origin {
        Origin::Random { connectance, .. } => Some(connectance),
        Origin::Pool(_) => None,
    };
    let connectances: Vec<f64> = ensemble.groups.iter().filter_map(connectance).collect();
    let sizes = ensemble.sizes.clone();
    if !connectances.is_empty() {
        answer.figure("map", found, move |(tallies, lettering)| {
            Ok(figure::ensemble::stability_map(&sizes, &connectances, tallies, lettering))
        });
    }
    answer.figure("sizes", found, |(tallies, lettering)| Ok(figure::ensemble::by_size(tallies, lettering)));
    answer.figure("structure", found, |(tallies, lettering)| Ok(figure::ensemble::by_structure(tallies, lettering)));
    answer.figure("histograms", found, |(tallies, lettering)| Ok(figure::ensemble::distributions(tallies, lettering)));
}
