//! `compare`: where the verdicts of two webs differ.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use super::Job;
use super::pair::{Pair, report_differences};
use super::sweeps::{grid_line, write_grid};
use super::task::Command;
use crate::analysis::Comparison;
use crate::analysis::links::Overlay;
use crate::error::Result;
use crate::figure;
use crate::formats::write::number_text;
use crate::model::{Axes, Model};
use crate::text::rounded;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct CompareStudy {
    /// Gives the species of B the turnover that they have in A.
    same_turnover: bool,
    #[serde(flatten)]
    pair: Pair,
}

impl Command for CompareStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let [a, b] = self.pair.load(job)?;
        let modelling = &self.pair.modelling;
        let (first, mut second) = (modelling.model(&a, job)?, modelling.model(&b, job)?);
        let overlay = Overlay::of([&a.web, &b.web], modelling.options().keep_self_links)?;
        report_differences(&overlay, job);
        let rate_in_a = |species: usize| {
            first.names().iter().position(|name| name == b.web.name(species)).map(|place| first.turnover()[place])
        };
        if overlay.species_in([true, true]).is_empty() {
            job.note("the webs have no species in common; their profiles are compared all the same");
        } else if self.same_turnover {
            second = Model::new(
                &b.web.with_turnover(|species| rate_in_a(species).or(Some(second.turnover()[species])))?,
                &modelling.options(),
            )?;
        } else if (0..second.len()).any(|species| {
            rate_in_a(species).is_some_and(|rate| (rate / second.turnover()[species] - 1.0).abs() > 1e-9)
        }) {
            job.note("turnover differs between the webs as well; --same-turnover gives B the rates of A");
        }
        let (axes, drawn) =
            self.pair.sweeps.fill_plane(&mut self.pair.draw, &Axes::default_for(first.len().max(second.len())))?;
        job.say(grid_line(&axes.space())?);
        job.prepare()?;
        let comparison = Comparison::compute([&first, &second], &axes, job.common.engine, job.observer)?;
        let flips = report(&comparison, job)?;
        let caption = figure::caption(&[&flips, &figure::settings(&axes, &drawn)]);
        let title = format!("From {} to {}", a.name, b.name);
        job.figure("compare", &title, || {
            Ok(figure::comparison::figure(&comparison, drawn, [&a.name, &b.name])?.captioned(caption))
        })?;
        job.figure("webs", title, || figure::links::drawings(&overlay, &[overlay.changes.len()]))
    }

    fn topic(&self) -> String {
        self.pair.topic()
    }
}

/// Returns the flips in words.
fn report(comparison: &Comparison, job: &mut Job) -> Result<String> {
    let [first, second] = &comparison.profiles;
    let (points, gained, lost) =
        (first.stable().len(), first.count_against(second, [false, true]), first.count_against(second, [true, false]));
    let flips = format!("{gained} points gained and {lost} lost, of {points}");
    job.say(format!(
        "P = {} in A and {} in B: {flips}",
        rounded(first.proportion_stable()),
        rounded(second.proportion_stable())
    ));
    job.put("points", points);
    job.put("gained", gained);
    job.put("lost", lost);
    for (key, profile) in [("a", first), ("b", second)] {
        job.put(&format!("stable_{key}"), profile.stable_count());
        job.put(&format!("proportion_stable_{key}"), profile.proportion_stable());
    }
    let verdicts = |point: usize, row: &mut String| {
        comparison
            .verdicts(point)
            .iter()
            .zip([",", ""])
            .for_each(|(&stable, comma)| row.extend([if stable { "1" } else { "0" }, comma]))
    };
    job.file("compare.csv", |out| write_grid(out, &first.swept.space, "stable_a,stable_b", verdicts))?;
    let real_parts = |point: usize, row: &mut String| {
        let [a, b] = comparison.largest_real_parts[point];
        _ = write!(row, "{}", [a, b, b - a].map(number_text).join(","));
    };
    job.file("real_parts.csv", |out| {
        write_grid(out, &comparison.coarse.space(), "largest_real_part_a,largest_real_part_b,change", real_parts)
    })?;
    Ok(flips)
}
