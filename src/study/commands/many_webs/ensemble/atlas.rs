//! All U/L webs of some sizes: the atlas (1 < U <= N/2 and U < L < N), and the family with U = 1.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::report::report_mean;
use super::settings::{EnsembleStudy, SMALL_GRID};
use super::volumes::WebTable;
use crate::analysis::Profile;
use crate::analysis::atlas::{AtlasRow, AtlasSummary, GroupSummary, MeanProfiles, StructureSummary, run_lengths};
use crate::error::{Result, require};
use crate::figure::atlas as figure;
use crate::model::{Axes, Model, ModelOptions};
use crate::numerics::{Engine, Random};
use crate::study::answer::Answer;
use crate::study::job::Job;
use crate::study::keys::sizes::Sizes;
use crate::study::runner::rows::{Heading, Output, Rows, Table};
use crate::study::runner::units::{Experiment, gather};
use crate::web::Web;

const WEBS: Table<AtlasRow> = Table::new("webs.csv");
const PROFILES: Table<ProfileRow> = Table::new("profiles.csv");
/// The number of webs grows with the square of their size.
const MAX_SIZE: usize = 200;

#[derive(Default, Serialize, Deserialize)]
struct ProfileRow {
    /// As [`run_lengths`] gives them.
    runs: Vec<usize>,
}

#[derive(Serialize)]
struct AtlasResult {
    groups: Vec<GroupSummary>,
    /// Of the family with U = 1: N and P of each chain.
    #[serde(skip_serializing_if = "Option::is_none")]
    chains: Option<Vec<[f64; 2]>>,
    #[serde(flatten)]
    structure: Option<StructureSummary>,
}

struct Atlas {
    /// N, U and L.
    webs: Vec<[usize; 3]>,
    axes: Axes,
    options: ModelOptions,
    engine: Engine,
    table: WebTable,
}

pub(super) fn run(study: &mut EnsembleStudy, is_atlas: bool, job: &mut Job) -> Result<Answer> {
    let sizes = Sizes::filled(&mut study.sizes, if is_atlas { "2:20,25:60:5" } else { "2:60" })?;
    require!(sizes.iter().all(|&size| size <= MAX_SIZE), "an atlas is limited to webs of {MAX_SIZE} species");
    let of_size = |count: usize| {
        let uppers = if is_atlas { 2..=count / 2 } else { 1..=1 };
        uppers.flat_map(move |upper| (upper + usize::from(is_atlas)..count).map(move |lower| [count, upper, lower]))
    };
    let axes = study.fill_axes(SMALL_GRID, job)?;
    let atlas = Atlas {
        webs: sizes.into_iter().flat_map(of_size).collect(),
        axes,
        table: study.web_table(Some(axes), job)?,
        options: study.modelling.options(),
        engine: job.common.engine,
    };
    study.modelling.note_span(job);
    atlas.engine.check()?;
    Model::new(&Web::chain(2)?, &atlas.options)?;
    let wants_figures = job.wants_figures();
    gather(&atlas, study, job, |rows, answer| {
        report(&atlas, rows, is_atlas, wants_figures, answer)?;
        atlas.table.report(rows, answer)
    })
}

impl Atlas {
    fn shape(&self, index: u64) -> Result<[usize; 3]> {
        require!(index < self.units(), "the atlas has no web {index}");
        Ok(self.webs[index as usize])
    }
}

impl Experiment for Atlas {
    fn units(&self) -> u64 {
        self.webs.len() as u64
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![self.table.heading(AtlasRow::default())?, PROFILES.heading()?])
    }

    fn run(&self, index: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let web = self.web(index, random)?;
        let profile = Profile::compute(&Model::new(&web, &self.options)?, &self.axes, self.engine, &())?;
        self.table.write(AtlasRow::of(self.shape(index)?, &web, &profile), Some(&web), output)?;
        output.row(&PROFILES, &ProfileRow { runs: run_lengths(profile.stable()) })
    }

    fn web(&self, index: u64, _: &mut Random) -> Result<Web> {
        let [count, upper, lower] = self.shape(index)?;
        Web::ul(count, upper, lower)
    }
}

fn report(atlas: &Atlas, rows: &Rows, is_atlas: bool, wants_figures: bool, answer: &mut Answer) -> Result<()> {
    let mut summary = AtlasSummary::new(atlas.units());
    rows.each(&WEBS, |index, row| {
        summary.add(index, row);
        Ok(())
    })?;
    report_mean(&summary.all, answer)?;
    let result = AtlasResult {
        groups: summary.by_group(),
        chains: (!is_atlas).then(|| summary.chains()),
        structure: is_atlas.then(|| summary.structure()),
    };
    answer.put(&result)?;
    answer.table("groups.csv", &result.groups)?;
    if !wants_figures {
        return Ok(());
    }
    let mut profiles = MeanProfiles::new(&atlas.axes)?;
    rows.each(&PROFILES, |index, row| {
        profiles.add(atlas.shape(index)?, &row.runs);
        Ok(())
    })?;
    let found = Arc::new((summary, figure::Lettering::new(is_atlas, &atlas.axes)));
    answer.figure("profiles", &found, move |(summary, lettering)| {
        Ok(figure::mean_profiles(summary, &profiles, lettering))
    });
    if is_atlas {
        answer.figure("complexity", &found, |(summary, lettering)| Ok(figure::by_complexity(summary, lettering)));
        answer.figure("ratio", &found, |(summary, lettering)| Ok(figure::by_ratio(summary, lettering)));
        answer.figure("level", &found, |(summary, lettering)| Ok(figure::by_level(summary, lettering)));
    } else {
        answer.figure("sizes", &found, |(summary, lettering)| Ok(figure::omnivory(summary, lettering)));
    }
    Ok(())
}
