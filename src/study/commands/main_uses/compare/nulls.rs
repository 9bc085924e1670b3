//! One web against null webs.

use std::sync::Arc;

use serde::Serialize;

use super::settings::CompareStudy;
use crate::analysis::SharedGrid;
use crate::analysis::nulls::{AgainstNulls, NullRow, NullTally, NullTest, USUAL_NULLS, typical_mortality_share};
use crate::error::{Result, require};
use crate::figure::{self, Label};
use crate::model::{Axes, Parameter};
use crate::numerics::{Axis, Progress, Random, StableVolume};
use crate::study::answer::Answer;
use crate::study::folder::Outputs;
use crate::study::job::Job;
use crate::study::keys::source::Named;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::text::{percent, roughly};
use crate::web::Web;

const NULL_WEBS: Table<NullRow> = Table::new("null_webs.csv");
/// A web counts as more or less stable than chance where that has this p on one side.
const ONE_SIDED_LEVEL: f64 = 0.025;
/// Null webs that moved a smaller share of the links are hardly other webs.
const FEW_MOVED: f64 = 0.1;

pub(super) fn outputs() -> Outputs {
    Outputs::new(&["null_webs.csv", "nulls.csv"], &["nulls"])
}

struct Drawing<'a> {
    test: &'a NullTest,
    progress: &'a dyn Progress,
}

impl Experiment for Drawing<'_> {
    fn units(&self) -> u64 {
        self.test.units()
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![NULL_WEBS.heading()?])
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        output.row(&NULL_WEBS, &self.test.measure(index, self.progress)?)
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        self.test.web(index)
    }
}

#[derive(Serialize)]
struct NullsResult<'a> {
    stable_volume: f64,
    stable_volume_error: f64,
    nulls: &'a [AgainstNulls],
}

pub(super) fn run(study: &mut CompareStudy, job: &mut Job) -> Result<Answer> {
    require!(study.webs.is_empty(), "--null takes one web");
    require!(!study.trying.spreading.is_asked(), "--null takes no spread; `webstab profile` gives the web's own range");
    let volume = study.measuring.options(job)?;
    let named = study.pair.load_one(job)?;
    let model = study.pair.modelling.model(&named, job)?;
    let mut web = named.web.with_turnover(model.turnover())?;
    let mut caveat = named.caveat.clone();
    if model.has_flows() {
        web = web.links_alone()?;
        let typical = Axis::known(typical_mortality_share(&model));
        let share = *study.pair.sweeps.slot(Parameter::MortalityShare.key()).get_or_insert(typical);
        job.note(&format!(
            "swaps would break the web's budget of flows, so it is compared by its links and its turnover alone, and its volume \
             is not that of its profile. Its mortality shares become {share} for all; their median is {typical}"
        ));
        caveat = figure::caption(&[&caveat, "by its links alone, without its flows"]);
    }
    job.describe(&serde_json::json!({"species": web.len(), "links": web.feeding_links().count()}))?;
    let axes = study.pair.sweeps.fill(&Axes::default_for_many(web.len()))?;
    let label = study.pair.modelling.label(&Named { web: web.clone(), caveat, ..named });
    let label = Label { about: figure::caption(&[&label.about, &axes.space().describe_ranges()]), ..label };
    let grid = SharedGrid { axes, options: study.pair.modelling.options(), engine: job.common.engine };
    let count = *study.against_chance.nulls.get_or_insert(USUAL_NULLS);
    let progress = job.observer;
    let test = NullTest::new(web, study.against_chance.kinds(), count, grid, volume, progress)?;
    progress.expect(test.cost() / job.request.shard.map_or(1, |shard| shard.count) as f64);
    let lacks_share = axes[Parameter::MortalityShare].high() == 0.0;
    gather(&Drawing { test: &test, progress }, study, job, |rows, answer| {
        report(&test, rows, lacks_share, label, answer)
    })
}

fn sentence(against: &AgainstNulls, real: &StableVolume) -> String {
    let AgainstNulls { kind, webs, mean, sd, z, p, p_less, .. } = *against;
    let verdict = match () {
        _ if z.is_none() && mean == Some(real.share) => "just as stable as",
        _ if p <= ONE_SIDED_LEVEL => "more stable than",
        _ if p_less <= ONE_SIDED_LEVEL => "less stable than",
        _ => "not clearly different from",
    };
    let [mean, sd] = [mean, sd].map(Option::unwrap_or_default);
    let score = z.map(|z| format!("z = {z:.2}, ")).unwrap_or_default();
    format!(
        "{verdict} {webs} {kind} null webs, which have a mean of {mean:.3} and a standard deviation of {sd:.3}: {score}p = {} \
         that one is at least as stable",
        roughly(p)
    )
}

fn report(test: &NullTest, rows: &Rows, lacks_share: bool, label: Label, answer: &mut Answer) -> Result<()> {
    let real = test.volume;
    let mut tallies: Vec<NullTally> = test.kinds.iter().map(|&kind| NullTally::new(kind)).collect();
    rows.each(&NULL_WEBS, |index, row| {
        tallies[test.place_of_kind(index)].add(&row, &real);
        Ok(())
    })?;
    let nulls: Vec<AgainstNulls> = tallies.iter().map(|tally| tally.against(&real)).collect();
    answer.say(format!("stable volume = {real}, which is"));
    for against @ &AgainstNulls { kind, moved, webs, .. } in &nulls {
        answer.say(format!("  {}", sentence(against, &real)));
        if let Some(moved) = moved.filter(|&moved| moved < FEW_MOVED) {
            answer.note(&format!(
                "only {} of the links can move in the {kind} null webs, so those are much like the web",
                percent(moved)
            ));
        }
        if (webs as f64 + 1.0).recip() > ONE_SIDED_LEVEL {
            answer.note("so few null webs cannot show a clear difference; --nulls 39 is the least that can");
        }
    }
    if lacks_share && real.share == 0.0 {
        answer.note("most real webs are stable nowhere unless eaten species also die of other causes; try --mortality-share 0.3");
    }
    answer.put(&NullsResult { stable_volume: real.share, stable_volume_error: real.error, nulls: &nulls })?;
    answer.table("nulls.csv", &nulls)?;
    answer.figure("nulls", &Arc::new(tallies), move |tallies| Ok(figure::many_webs::nulls(tallies, &real, &label)));
    Ok(())
}
