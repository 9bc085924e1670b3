//! Means, tables and figures from the rows of random webs.

use serde_json::Value;

use super::drawn::{Drawn, Origin, Test, correlation_column};
use crate::analysis::tally::Tally;
use crate::error::Result;
use crate::figure;
use crate::model::Parameters;
use crate::statistics::Moments;
use crate::study::Job;
use crate::study::random::parameter_name;
use crate::study::runner::Rows;

pub(super) fn put_mean(all: &Moments, job: &mut Job) {
    job.say(format!("mean P = {} over {}", all.describe(), crate::text::counted(all.count() as usize, "web")));
    job.put("webs", all.count());
    job.put("mean_stability", all.mean());
    job.put("standard_error", all.standard_error());
}

pub(super) fn report(experiment: &Drawn, rows: &Rows, subject: &str, job: &mut Job) -> Result<()> {
    let mut tallies: Vec<Tally> =
        experiment.origins.iter().map(|origin| Tally { name: origin.0.clone(), ..Tally::default() }).collect();
    let (mut all, mut missing) = (Moments::default(), 0u64);
    let mut correlations = Parameters::from_fn(|_| Moments::default());
    rows.each(0, |row| {
        let proportion = row.number("proportion_stable");
        if proportion.is_nan() {
            missing += 1;
            return;
        }
        all.add(proportion);
        tallies[experiment.cell(row.index()).0].add(
            row.number("species"),
            row.number("connectance"),
            row.number("intermediate_to_top"),
            proportion,
        );
        for parameter in crate::Parameter::ALL.into_iter().filter(|_| matches!(experiment.test, Test::Random(..))) {
            correlations[parameter].add_present(row.number(&correlation_column(parameter)));
        }
    })?;
    put_mean(&all, job);
    job.put("missing_webs", missing);
    if missing > 0 {
        job.note(format!("for {missing} rows no connected web turned up at so low a connectance; they are blank"));
    }
    tables(&tallies, job)?;
    let test = match &experiment.test {
        Test::Grid(axes) => figure::settings(axes, &[]),
        Test::Random(ranges, draws) => format!("{draws} draws a web; {}", crate::study::random::describe(ranges)),
    };
    let caption = format!("{} webs of each size and kind; bars are one standard error; {test}", experiment.webs);
    let title = format!("Webs of {subject}");
    let connectances: Vec<f64> = experiment
        .origins
        .iter()
        .filter_map(|origin| if let Origin::Random(_, value) = origin.1 { Some(value) } else { None })
        .collect();
    if !connectances.is_empty() {
        let sizes: Vec<f64> = experiment.sizes.iter().map(|&size| size as f64).collect();
        let mean = |x: usize, y: usize| {
            tallies[y]
                .by_size
                .levels()
                .find(|level| level.0 == sizes[x])
                .and_then(|level| level.1.mean())
                .unwrap_or(f64::NAN)
        };
        job.figure(
            "map",
            &title,
            || Ok(figure::ensemble::stability_map(&sizes, &connectances, mean).captioned(&test)),
        )?;
    }
    job.figure("sizes", &title, || Ok(figure::ensemble::by_size(&tallies).captioned(&caption)))?;
    job.figure("structure", &title, || Ok(figure::ensemble::by_structure(&tallies).captioned(&caption)))?;
    job.figure("histograms", &title, || Ok(figure::ensemble::distributions(&tallies).captioned(&test)))?;
    if matches!(experiment.test, Test::Random(..)) {
        let mut ranked: Vec<_> =
            correlations.iter().filter_map(|(parameter, sample)| Some((parameter, sample.mean()?, sample))).collect();
        ranked.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
        ranked
            .iter()
            .for_each(|one| job.say(format!("correlation with {}: {}", parameter_name(one.0), one.2.describe())));
        let bars = ranked.iter().map(|one| (parameter_name(one.0), one.1, one.2.standard_error())).collect();
        job.figure("correlations", &title, || {
            Ok(figure::ensemble::correlations(&[("mean over the webs".into(), bars)]).captioned(&caption))
        })?;
        let rows = ranked.iter().map(|one| record![one.0, one.2.count(), one.1, one.2.standard_error()]);
        job.records(
            "correlations.csv",
            "correlations",
            &["parameter", "webs", "correlation", "standard_error"],
            rows.collect(),
        )?;
    }
    Ok(())
}

/// Changes are in percent of the first variant.
fn tables(tallies: &[Tally], job: &mut Job) -> Result<()> {
    let first = tallies[0].by_size.total().mean();
    let mut rows: Vec<Vec<Value>> = Vec::new();
    for tally in tallies {
        let (total, never, [size, connectance, ratio]) =
            (tally.by_size.total(), tally.never_stable, tally.area_changes(&tallies[0]));
        if tallies.len() > 1 {
            job.say(format!(
                "{}: mean P = {}; share with P = 0: {}",
                crate::text::shortened(&tally.name, 60),
                total.describe(),
                never.describe()
            ));
        }
        let change = total.mean().zip(first).map(|(own, first)| 100.0 * (own / first - 1.0));
        rows.push(record![
            tally.name,
            total.count(),
            total.mean(),
            total.standard_error(),
            never.mean(),
            never.standard_error(),
            change,
            size,
            connectance,
            ratio
        ]);
    }
    let header = "model webs mean_stability standard_error never_stable never_stable_error change_percent area_size_percent area_connectance_percent area_ratio_percent";
    job.records("models.csv", "models", &header.split(' ').collect::<Vec<_>>(), rows)?;
    let by_size = tallies.iter().flat_map(|tally| {
        tally.by_size.levels().map(|(size, sample)| {
            record![tally.name, size as u64, sample.count(), sample.mean(), sample.standard_error()]
        })
    });
    job.records(
        "sizes.csv",
        "sizes",
        &["model", "species", "webs", "mean_stability", "standard_error"],
        by_size.collect(),
    )
}
