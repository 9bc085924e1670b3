//! A command's findings measured again, in draws of uncertain data and at each mortality share, and how that is reported.

use std::sync::Arc;

use serde::Serialize;

use super::answer::Answer;
use super::folder::Outputs;
use super::job::Job;
use super::keys::spread::{Spreading, Wanted};
use super::runner::aside::Aside;
use super::runner::rows::{Heading, Output, Table};
use super::runner::units::Experiment;
use super::tables::Columns;
use crate::analysis::{ByShare, DrawRow, Draws, Finding, Findings, Mechanism, Spread, Trial, Tried, USUAL_SPREAD};
use crate::error::Result;
use crate::figure::{self, Label};
use crate::model::SpreadLevel;
use crate::numerics::{Progress, Random, StableVolume};
use crate::text::{counted, roughly, rounded};

const SAVED_DRAWS: Table<DrawRow> = Table::new("rows.csv");
/// The text gives a finding at up to this many mortality shares.
const SHARES_PRINTED: usize = 7;

/// Adds the files that come of a spread, and of a swept mortality share.
pub(super) fn with_outputs(outputs: Outputs, spreading: &Spreading, sweeps_share: bool) -> Outputs {
    let outputs = outputs.and_if(spreading.is_asked(), &["spread.csv", "draws.csv"], &["spread"]);
    outputs.and_if(sweeps_share, &["mortality_share.csv"], &["mortality_share"])
}

struct Drawing<'a> {
    trial: &'a Trial<'a>,
    progress: &'a dyn Progress,
}

impl Experiment for Drawing<'_> {
    fn units(&self) -> u64 {
        self.trial.units()
    }

    fn tables(&self) -> Result<Vec<Heading>> {
        Ok(vec![SAVED_DRAWS.heading()?])
    }

    fn run(&self, index: u64, _: &mut Random, output: &mut Output) -> Result<()> {
        output.row(&SAVED_DRAWS, &self.trial.measure(index, self.progress)?)
    }
}

/// A finding in a result, with all that is known of it besides.
#[derive(Serialize)]
pub(super) struct Explained<'a, Row> {
    #[serde(flatten)]
    pub row: Row,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub spread: Option<&'a [Spread]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mechanism: Option<&'a Mechanism>,
}

#[derive(Default)]
pub(super) struct Retried {
    pub draws: Option<Arc<Draws>>,
    pub by_share: Option<Arc<ByShare>>,
    /// Whether only the headlines were wanted.
    is_unasked: bool,
}

impl Retried {
    /// `settings` must be complete, for they tell this study's saved draws from another's.
    pub fn of(findings: Findings, wanted: Wanted, settings: &impl Serialize, job: &mut Job) -> Result<Self> {
        let by_share = findings.by_mortality_share(job.common.seed, job.observer)?.map(Arc::new);
        let retried = match wanted {
            Wanted::Nothing => Self::default(),
            Wanted::All(options) => Self::of_trial(&Trial::new(findings, &options)?, settings, job)?,
            Wanted::Headlines(options) => {
                let draws = Trial::unasked(findings, &options)?.map(|trial| trial.run(job.observer)).transpose()?;
                Self { draws: draws.map(Arc::new), by_share: None, is_unasked: true }
            }
        };
        Ok(Self { by_share, ..retried })
    }

    /// In a run with a folder, the draws are saved there as they come, so that it can be resumed.
    pub fn of_trial(trial: &Trial, settings: &impl Serialize, job: &mut Job) -> Result<Self> {
        let progress = job.observer;
        let draws = if job.writer.is_some() {
            progress.expect(trial.cost());
            // Rows with the numbers for a figure are never mixed with those of a run without one.
            let revision = u64::from(trial.has_further());
            let redone = "the saved draws are of a run that drew other figures, so they are computed again";
            let rows =
                Aside::for_draws(settings, job)?.gather("draws", &Drawing { trial, progress }, revision, redone)?;
            trial.sum_up(|add| rows.each(&SAVED_DRAWS, add))?
        } else {
            trial.run(progress)?
        };
        Ok(Self { draws: Some(Arc::new(draws)), ..Self::default() })
    }

    pub fn spread(&self, finding: Finding) -> Option<&[Spread]> {
        self.draws.as_ref()?.spread(finding)
    }

    pub fn summary(&self, finding: Finding) -> Option<String> {
        self.draws.as_ref()?.summary(finding)
    }

    /// Says under a finding why it is so, and whether it holds.
    pub fn explain(&self, finding: Finding, why: Option<(&Mechanism, &StableVolume)>, answer: &mut Answer) {
        let reason = why.map(|(mechanism, change)| mechanism.explanation(change));
        reason.into_iter().chain(self.summary(finding)).for_each(|line| answer.say(format!("  {line}")));
    }

    /// Adds the result's `spread`, which is that of the main finding, and all else.
    pub fn report(&self, label: &Label, answer: &mut Answer) -> Result<()> {
        if let Some(draws) = &self.draws {
            answer.put(&serde_json::json!({"spread": draws.tried[0].spread}))?;
        }
        self.report_all_but_spread(label, answer)
    }

    pub fn report_all_but_spread(&self, label: &Label, answer: &mut Answer) -> Result<()> {
        if let Some(by_share) = &self.by_share {
            report_by_share(by_share, label, answer)?;
        }
        let option = format!("--weight-spread {USUAL_SPREAD}");
        match (self.draws.as_ref().map(|draws| draws.left_out), self.is_unasked) {
            (None, true) => answer.say(format!(
                "it is not known whether this holds if the link weights are uncertain; {option} tries that"
            )),
            (Some(count @ 1..), true) => {
                answer.say(format!("{option} also tries the {} of which this says nothing", counted(count, "finding")))
            }
            (Some(count @ 1..), false) => answer.note(&format!(
                "to keep the cost down, the draws leave out the {} that the ranking does not show; --only NAME tries \
                 those of one species",
                counted(count, "finding")
            )),
            _ => {}
        }
        let Some(draws) = &self.draws else { return Ok(()) };
        answer.note_all(&draws.notes());
        if !self.is_unasked {
            add_tables(draws, answer);
            let label = label.clone();
            answer.figure("spread", draws, move |draws| Ok(figure::spread::figure(draws, &label)));
        }
        if draws.options.swept().is_some() {
            answer.lead_with("spread");
        }
        Ok(())
    }
}

/// One finding at one level.
type AtLevel<'a> = (&'a Tried, usize);

fn with_level<'a, Row>(at: impl Fn(&Row) -> AtLevel<'a> + Copy + 'a) -> Columns<'a, Row> {
    let spreads = move |row: &Row, kind: usize| {
        let (tried, level) = at(row);
        let SpreadLevel { weight, turnover, exponent } = tried.spread[level].level;
        [weight, turnover, exponent][kind]
    };
    Columns::new()
        .with("quantity", move |row| at(row).0.found.finding.quantity().into())
        .with("name", move |row| at(row).0.found.name.as_str().into())
        .with_each(&["weight_spread", "turnover_spread", "exponent_spread"], spreads)
}

fn all_levels(draws: &Draws) -> impl Iterator<Item = AtLevel<'_>> {
    draws.tried.iter().flat_map(|tried| (0..tried.spread.len()).map(move |level| (tried, level)))
}

fn add_tables(draws: &Arc<Draws>, answer: &mut Answer) {
    answer.csv("spread.csv", draws, |draws, out| {
        let of = |&(tried, level): &AtLevel| tried.spread[level];
        with_level(|&row: &AtLevel| row)
            .with("given", |(tried, _)| tried.found.given.share.into())
            .with("draws", |row| of(row).draws.into())
            .with_each(&["mean", "error", "low", "high"], |row, place| {
                let Spread { mean, error, low, high, .. } = of(row);
                [mean, error, low, high][place]
            })
            .with("same_sign", |row| of(row).same_sign.into())
            .with("holds", |row| of(row).holds.into())
            .with("collapsed_draws", |row| of(row).collapsed.into())
            .write(out, all_levels(draws))
    });
    answer.csv("draws.csv", draws, |draws, out| {
        with_level(|&(at, _): &(AtLevel, usize)| at)
            .with("draw", |&(_, draw)| draw.into())
            .with("value", |&((tried, level), draw)| tried.values[level][draw].into())
            .write(out, all_levels(draws).flat_map(|at| (0..draws.options.draws).map(move |draw| (at, draw))))
    });
}

#[derive(Default, Serialize)]
struct ShareRow<'a> {
    name: &'a str,
    mortality_share: f64,
    stable_volume: Option<f64>,
    stable_volume_error: Option<f64>,
    stable_volume_change: Option<f64>,
    stable_volume_change_error: Option<f64>,
}

fn report_by_share(by_share: &Arc<ByShare>, label: &Label, answer: &mut Answer) -> Result<()> {
    let ByShare { shares, curves } = &**by_share;
    let mut rows: Vec<ShareRow> = Vec::new();
    let error = curves.iter().flat_map(|(_, values)| values).map(|value| value.error).fold(0.0, f64::max);
    answer.say(format!(
        "the numbers above pool all mortality shares. At each share, with a sampling error of at most {}:",
        roughly(error)
    ));
    for (found, values) in curves {
        let is_change = found.finding.has_sign();
        let printed = shares.len().min(SHARES_PRINTED);
        let at = |nth: usize| {
            let place = nth * (shares.len() - 1) / (printed - 1);
            let value = values[place].share;
            format!(
                "{} at {}",
                if is_change { format!("{value:+.3}") } else { format!("{value:.3}") },
                rounded(shares[place])
            )
        };
        answer.say(format!("  {}: {}", found.name, (0..printed).map(at).collect::<Vec<_>>().join(", ")));
        rows.extend(shares.iter().zip(values).map(|(&mortality_share, value)| ShareRow {
            name: &found.name,
            mortality_share,
            stable_volume: (!is_change).then_some(value.share),
            stable_volume_error: (!is_change).then_some(value.error),
            stable_volume_change: is_change.then_some(value.share),
            stable_volume_change_error: is_change.then_some(value.error),
        }));
    }
    answer.put(&serde_json::json!({"by_mortality_share": rows}))?;
    answer.table("mortality_share.csv", &rows)?;
    let label = label.clone();
    answer.figure("mortality_share", by_share, move |by_share| Ok(figure::mortality_share::figure(by_share, &label)));
    Ok(())
}
