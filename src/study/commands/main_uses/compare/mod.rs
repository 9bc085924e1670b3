//! `compare`: where the verdicts of two webs differ. With more webs or with null webs, it compares their volumes.

mod many;
mod nulls;
mod settings;

use std::sync::Arc;

use serde::Serialize;

pub(in crate::study) use settings::CompareStudy;

use crate::analysis::{Comparison, ComparisonOptions, Finding, Mechanism, Overlay, disagreement};
use crate::error::Result;
use crate::figure::{self, Label};
use crate::model::{Axes, Model};
use crate::numerics::Search;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::grid_tables::{GridValues, grid_bytes, verdict_bytes, write_grid, write_verdicts};
use crate::study::job::Job;
use crate::study::keys::edits::caveat;
use crate::study::keys::pair::{Second, report_differences};
use crate::study::keys::search::SearchResult;
use crate::study::keys::subject::Turnover;
use crate::study::retried::{Retried, with_outputs};
use crate::text::rounded;

#[derive(Serialize)]
struct CompareResult<'a> {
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
    mechanism: Option<&'a Mechanism>,
    /// For each value of the parameter drawn upward: that value, and the mean change in the largest real part.
    real_part_change: Vec<[f64; 2]>,
    /// `tested` is the fewer of the two webs'.
    #[serde(flatten)]
    search: SearchResult,
}

impl Command for CompareStudy {
    const ABOUT: About = About::new(
        "compare",
        Group::MainUses,
        &[
            "ul:4,1,1 ul:4,1,2 -M 2 -F 0:1:100",
            "pond.csv --remove-species pike",
            "1984.csv 1985.csv 1986.csv",
            "pond.csv --null",
        ],
        &[Use::Units, Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF],
    )
    .with_axes(|| Ok(Axes::full_for(2)));

    fn outputs(&self) -> Outputs {
        if self.against_chance.is_asked() {
            return nulls::outputs();
        }
        let of_two = || Outputs::new(&["compare.csv", "real_parts.csv"], &["compare", "webs"]);
        let outputs = if self.is_of_many() { many::outputs() } else { of_two() };
        with_outputs(outputs, &self.trying.spreading, self.pair.sweeps.sweeps_share(&self.pair.drawing))
    }

    fn has_units(&self) -> bool {
        self.against_chance.is_asked() || self.is_of_many()
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        self.against_chance.check()?;
        match (self.against_chance.is_asked(), self.is_of_many()) {
            (true, _) => nulls::run(self, job),
            (false, true) => many::run(self, job),
            (false, false) => self.run_two(job),
        }
    }

    fn topic(&self) -> String {
        format!("{} {}", self.pair.topic(&self.webs), if self.against_chance.is_asked() { "nulls" } else { "" })
    }
}

impl CompareStudy {
    fn is_of_many(&self) -> bool {
        !self.webs.is_empty() || self.pair.is_of_one_file()
    }

    fn run_two(&mut self, job: &mut Job) -> Result<Answer> {
        let volume = self.measuring.options(job)?;
        let wanted = self.trying.settle(volume)?;
        let (a, b) = self.pair.load(job)?;
        let modelling = self.pair.modelling.options();
        let first = self.pair.modelling.other_model(&a, job)?;
        let mut turnover = Turnover::of(&first);
        let names = [a.name.clone(), b.name().to_owned()];
        let (second, overlay, caveat) = match &b {
            Second::Web(b) => {
                let overlay = Overlay::of(&a.web, &b.web, modelling.keep_self_links)?;
                if let Some(collapse) = a.collapse.as_ref().or(b.collapse.as_ref()) {
                    return collapsed(collapse, overlay, names, &turnover);
                }
                job.note_all(&overlay.differences().notes());
                let second = self.pair.modelling.other_model(b, job)?;
                turnover = Turnover::beside(&second, &first);
                (second, overlay, figure::caption(&[&a.caveat, &b.caveat]))
            }
            Second::Edited(edits, _, edited) => match (&edited.web, edited.collapse_in_words()) {
                (Some(web), None) => {
                    (Model::new(web, &modelling)?, Overlay::of(&a.web, web, modelling.keep_self_links)?, caveat(edited))
                }
                (_, collapse) => {
                    let overlay = Overlay::of_edits(&a.web, edits, modelling.keep_self_links)?;
                    return collapsed(&collapse.unwrap_or_default(), overlay, names, &turnover);
                }
            },
        };
        job.describe(&turnover)?;
        report_differences(&overlay.differences(), job)?;
        let mut options = ComparisonOptions { same_turnover: self.same_turnover, search: Search::All, volume };
        job.note_all(&options.notes(&first, &second));
        let defaults = self.searching.default_axes(&self.pair.sweeps, first.len().max(second.len()));
        let (axes, drawn) = self.pair.sweeps.fill_plane(&mut self.pair.drawing, &defaults)?;
        let compared = [first.clone().into(), options.second_as_compared(&first, &second).into()];
        options.search = self.searching.settle(&compared.each_ref(), &axes.space())?;
        job.announce(self.pair.sweeps.grid_line(&axes.space())?);
        job.announce_table("compare.csv", grid_bytes(&axes.space(), 2.0 * verdict_bytes(options.search)));
        job.claim_folder()?;
        let comparison = Comparison::compute(&first, &second, &axes, &options, job.common.engine, job.observer)?;
        let mut answer = Answer::default();
        for (web, (profile, measured)) in ["A", "B"].iter().zip(comparison.profiles().iter().zip(comparison.volumes()))
        {
            answer.note_all(profile.map.inference().map(|inference| format!("in {web}, {inference}")).as_slice());
            answer.note_all(volume.shortfall(measured).as_slice());
        }
        let retried = Retried::of(comparison.remeasurable(), wanted, self, job)?;
        let comparison = Arc::new(comparison);
        report(&comparison, drawn, &retried, &mut answer)?;
        let label = Label { name: format!("{} (A) and {} (B)", names[0], names[1]), about: caveat.clone() };
        let caveat = figure::caption(&[&retried.summary(Finding::Change).unwrap_or_default(), &caveat]);
        let [first, second] = names.clone();
        answer.figure("compare", &comparison, move |comparison| {
            Ok(figure::comparison::figure(comparison, drawn, [&first, &second], &caveat))
        });
        answer.figure("webs", &Arc::new(overlay), move |overlay| {
            figure::links::differences(overlay, [&names[0], &names[1]])
        });
        retried.report(&label, &mut answer)?;
        Ok(answer)
    }
}

/// A collapse has no change to its name, however stable its remainder is.
fn collapsed(collapse: &str, overlay: Overlay, [first, second]: [String; 2], turnover: &Turnover) -> Result<Answer> {
    let mut answer = Answer::default();
    answer.say(format!("{collapse}, so there is no stability to compare"));
    answer.put(turnover)?;
    answer.put(&serde_json::json!({"stable_volume_change": null, "stable_volume_change_error": null}))?;
    let caption = collapse.to_owned();
    answer.figure("webs", &Arc::new(overlay), move |overlay| {
        Ok(figure::links::differences(overlay, [&first, &second])?.captioned(caption))
    });
    Ok(answer)
}

fn report(comparison: &Arc<Comparison>, drawn: [usize; 2], retried: &Retried, answer: &mut Answer) -> Result<()> {
    let [first, second] = comparison.profiles();
    let [before, after] = [first, second].map(|profile| rounded(profile.proportion_stable()));
    let [volume_a, volume_b] = comparison.volumes();
    let change = comparison.volume_change();
    answer.say(format!("stable volume = {volume_a} in A and {volume_b} in B: a change of {}", change.as_change()));
    retried.explain(Finding::Change, comparison.mechanism().zip(Some(change)), answer);
    let grid = first.grid().size_in_words();
    answer.say(format!("P = {before} in A and {after} in B, on the grid of {grid}: {}", comparison.flips));
    answer.note_all(disagreement([first, second], change).as_slice());
    let tested = first.tested_count().min(second.tested_count());
    answer.put(&CompareResult {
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
        mechanism: comparison.mechanism(),
        real_part_change: comparison.real_part_change(drawn).row_means(),
        search: SearchResult { search: first.map.verdicts.search(), tested },
    })?;
    answer.csv("compare.csv", comparison, |comparison, out| {
        let [first, second] = comparison.profiles().each_ref().map(|profile| &profile.map);
        write_verdicts(out, &first.space, &[("_a", &first.verdicts), ("_b", &second.verdicts)])
    });
    answer.csv("real_parts.csv", comparison, |comparison, out| {
        let column =
            |value: fn(&[f64; 2]) -> f64| comparison.largest_real_parts.iter().map(value).collect::<Vec<f64>>();
        let columns = [
            ("largest_real_part_a", column(|[a, _]| *a)),
            ("largest_real_part_b", column(|[_, b]| *b)),
            ("change", column(|[a, b]| b - a)),
        ];
        let columns = columns.each_ref().map(|(heading, values)| ((*heading).to_owned(), GridValues::Numbers(values)));
        write_grid(out, &comparison.coarse, &columns)
    });
    Ok(())
}
