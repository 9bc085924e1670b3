//! `compare`: where the verdicts of two webs differ.

use serde::{Deserialize, Serialize};

use crate::analysis::{Comparison, ComparisonOptions, Overlay, disagreement};
use crate::error::Result;
use crate::figure;
use crate::model::Model;
use crate::numerics::Search;
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::grid_tables::{GridValues, grid_bytes, verdict_bytes, write_grid, write_verdicts};
use crate::study::job::Job;
use crate::study::keys::edits::caveat;
use crate::study::keys::pair::{Pair, Second, report_differences};
use crate::study::keys::search::{Measuring, SearchResult, Searching};
use crate::text::rounded;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct CompareStudy {
    /// Gives the species of B the turnover that they have in A.
    same_turnover: bool,
    #[serde(flatten)]
    pair: Pair,
    #[serde(flatten)]
    searching: Searching,
    #[serde(flatten)]
    measuring: Measuring,
}

#[derive(Serialize)]
struct CompareResult {
    points: usize,
    gained: usize,
    lost: usize,
    stable_a: usize,
    proportion_stable_a: f64,
    stable_b: usize,
    proportion_stable_b: f64,
    stable_volume_a: f64,
    stable_volume_error_a: f64,
    stable_volume_b: f64,
    stable_volume_error_b: f64,
    stable_volume_change: f64,
    stable_volume_change_error: f64,
    /// For each value of the parameter drawn upward: that value, and the mean change in the largest real part.
    real_part_change: Vec<[f64; 2]>,
    /// `tested` is the fewer of the two webs'.
    #[serde(flatten)]
    search: SearchResult,
}

impl Command for CompareStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["compare.csv", "real_parts.csv"], &["compare", "webs"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let (a, b) = self.pair.load(job)?;
        let modelling = self.pair.modelling.options();
        let first = self.pair.modelling.model(&a, job)?;
        let (second, overlay, caveat) = match &b {
            Second::Web(b) => {
                let overlay = Overlay::of(&a.web, &b.web, modelling.keep_self_links)?;
                if let Some(collapse) = a.collapse.as_ref().or(b.collapse.as_ref()) {
                    return report_collapse(collapse, &overlay, [&a.name, &b.name], job);
                }
                job.note_all(&overlay.differences().notes());
                (self.pair.modelling.model(b, job)?, overlay, figure::caption(&[&a.caveat, &b.caveat]))
            }
            Second::Edited(edits, name, edited) => match (&edited.web, edited.collapse_in_words()) {
                (Some(web), None) => {
                    (Model::new(web, &modelling)?, Overlay::of(&a.web, web, modelling.keep_self_links)?, caveat(edited))
                }
                (_, collapse) => {
                    let overlay = Overlay::of_edits(&a.web, edits, modelling.keep_self_links)?;
                    return report_collapse(&collapse.unwrap_or_default(), &overlay, [&a.name, name], job);
                }
            },
        };
        report_differences(&overlay.differences(), job)?;
        let volume = self.measuring.options(job)?;
        let mut options = ComparisonOptions { same_turnover: self.same_turnover, search: Search::All, volume };
        job.note_all(&options.notes(&first, &second));
        let defaults = self.searching.default_axes(&self.pair.sweeps, first.len().max(second.len()));
        let (axes, drawn) = self.pair.sweeps.fill_plane(&mut self.pair.draw, &defaults)?;
        let compared = [first.family(&axes)?, options.second_as_compared(&first, &second).family(&axes)?];
        options.search = self.searching.settle(&compared.each_ref(), &axes.space())?;
        drop(compared);
        job.say(self.pair.sweeps.grid_line(&axes.space())?);
        job.announce_table("compare.csv", grid_bytes(&axes.space(), 2.0 * verdict_bytes(options.search)));
        job.prepare()?;
        let comparison = Comparison::compute(&first, &second, &axes, &options, job.common.engine, job.observer)?;
        for (web, (profile, measured)) in ["A", "B"].iter().zip(comparison.profiles().iter().zip(comparison.volumes()))
        {
            job.note_all(profile.swept.inference().map(|inference| format!("in {web}, {inference}")).as_slice());
            job.note_all(volume.shortfall(measured).as_slice());
        }
        report(&comparison, drawn, job)?;
        let names = [a.name.as_str(), b.name()];
        let [first, second] = names.map(str::to_owned);
        let draw = move || Ok(figure::comparison::figure(&comparison, drawn, [&first, &second], &caveat));
        job.figure_when_wanted("compare", Box::new(draw))?;
        let [first, second] = names.map(str::to_owned);
        job.figure_when_wanted("webs", Box::new(move || figure::links::differences(&overlay, [&first, &second])))
    }

    fn topic(&self) -> String {
        self.pair.topic()
    }
}

/// A collapse has no change to its name, however stable its remainder is.
fn report_collapse(collapse: &str, overlay: &Overlay, names: [&str; 2], job: &mut Job) -> Result<()> {
    job.say(format!("{collapse}, so there is no stability to compare"));
    job.put(&serde_json::json!({"stable_volume_change": null, "stable_volume_change_error": null}))?;
    job.figure("webs", &|| Ok(figure::links::differences(overlay, names)?.captioned(collapse)))
}

fn report(comparison: &Comparison, drawn: [usize; 2], job: &mut Job) -> Result<()> {
    let [first, second] = comparison.profiles();
    let [before, after] = [first, second].map(|profile| rounded(profile.proportion_stable()));
    let [volume_a, volume_b] = comparison.volumes();
    let change = comparison.volume_change();
    job.say(format!("stable volume = {volume_a} in A and {volume_b} in B: a change of {}", change.as_change()));
    let grid = first.grid().size_in_words();
    job.say(format!("P = {before} in A and {after} in B, on the grid of {grid}: {}", comparison.flips));
    job.note_all(disagreement([first, second], change).as_slice());
    let tested = first.tested_count().min(second.tested_count());
    job.put(&CompareResult {
        points: comparison.flips.points,
        gained: comparison.gained(),
        lost: comparison.lost(),
        stable_a: first.stable_count(),
        proportion_stable_a: first.proportion_stable(),
        stable_b: second.stable_count(),
        proportion_stable_b: second.proportion_stable(),
        stable_volume_a: volume_a.share,
        stable_volume_error_a: volume_a.error,
        stable_volume_b: volume_b.share,
        stable_volume_error_b: volume_b.error,
        stable_volume_change: change.share,
        stable_volume_change_error: change.error,
        real_part_change: comparison.real_part_change(drawn).row_means(),
        search: SearchResult { search: first.swept.verdicts.search(), tested },
    })?;
    job.csv("compare.csv", &|out| {
        write_verdicts(out, &first.swept.space, &[("_a", &first.swept.verdicts), ("_b", &second.swept.verdicts)])
    })?;
    let column = |value: fn(&[f64; 2]) -> f64| comparison.largest_real_parts.iter().map(value).collect::<Vec<f64>>();
    let columns = [
        ("largest_real_part_a", column(|[a, _]| *a)),
        ("largest_real_part_b", column(|[_, b]| *b)),
        ("change", column(|[a, b]| b - a)),
    ];
    let columns = columns.each_ref().map(|(heading, values)| ((*heading).to_owned(), GridValues::Numbers(values)));
    job.csv("real_parts.csv", &|out| write_grid(out, &comparison.coarse, &columns))
}
