//! Which of many changes are findings.
//!
//! Among hundreds of edits, some always seem to matter by chance. So the largest changes are measured again at more
//! points, and at new ones, since luck may have put them at the top. Of each kind, the findings are then chosen so that
//! about 5% of them at most are false (Benjamini and Hochberg 1995).

use super::findings::RANKED;
use super::plan::KeystonePlan;
use super::{Edit, EditOutcome};
use crate::analysis::batches::Batches;
use crate::analysis::shared_grid::Silent;
use crate::error::{Result, require};
use crate::numerics::{Estimate, Progress, Sample, Sampler, StableVolume};
use crate::sorting::Arrange;
use crate::statistics::discoveries;

pub(crate) const FALSE_SHARE: f64 = 0.05;
/// A change of this many of its errors needs no second look.
const RESOLVED: f64 = 8.0;
/// The second look has from this many points to that many, and more than the first.
const POINTS: [usize; 2] = [2048, 16_384];
/// It may cost this much, or this share of the first look.
const AFFORDABLE: f64 = 2.0;
const AFFORDABLE_SHARE: f64 = 0.2;
/// Turns the seed into that of the new points.
const OTHER_POINTS: u64 = 0x9e37_79b9_7f4a_7c15;

impl KeystonePlan {
    /// Replaces the changes near the top by closer ones. The outcomes are in the order of the edits. `cost` is that of the first look.
    pub(super) fn look_closer(
        &self,
        outcomes: &mut [EditOutcome],
        cost: f64,
        batches: &mut dyn Batches,
        progress: &dyn Progress,
    ) -> Result<()> {
        let mut wanted = near_the_top(outcomes);
        let verdicts = AFFORDABLE.max(AFFORDABLE_SHARE * cost) / crate::Engine::Fast.verdict_cost(self.intact.len());
        let points = 1 << (verdicts as usize / (wanted.len() + 1)).clamp(POINTS[0], POINTS[1]).ilog2();
        wanted.retain(|&place| outcomes[place].volume_change.is_some_and(|change| change.points < points));
        wanted.truncate((verdicts as usize / points).saturating_sub(1));
        if wanted.is_empty() {
            return Ok(());
        }
        let sampler = Sampler::unlimited(&self.grid.axes.grid()?, self.options.volume.seed ^ OTHER_POINTS);
        let each = sampler.each_for(points);
        let mut proxies: Vec<usize> = wanted.iter().map(|&place| self.proxies[place]).collect();
        proxies.sort_unstable();
        proxies.dedup();
        let webs: Vec<Option<Edit>> =
            [None].into_iter().chain(proxies.iter().map(|&edit| Some(self.edits[edit]))).collect();
        let shares_of = |web: usize| {
            let mut sample = Sample::default();
            let web = self.web_after(webs[web])?;
            self.grid.ask(web.as_ref(), |test| sampler.extend(&mut sample, test, each, &Silent { whole: progress }))?;
            Ok(sample.estimate().shares)
        };
        let cost = (webs.len() * points) as f64 * self.grid.engine.verdict_cost(self.intact.len());
        let shares = batches.run("second-look", webs.len(), cost, &shares_of)?;
        require!(
            shares.iter().all(|own| own.len() == sampler.scramblings()),
            "the saved work is damaged; --restart makes it anew"
        );
        let estimates: Vec<Estimate> = shares.into_iter().map(|shares| Estimate::of(shares, each)).collect();
        for place in wanted {
            let after = &estimates[1 + proxies.partition_point(|&edit| edit < self.proxies[place])];
            let change = after.change_from(&estimates[0]);
            // By chance, the error of more points can be the larger one. It must still be as small as was asked.
            let allowed =
                outcomes[place].volume_change.map_or(0.0, |first| first.error).max(self.options.volume.wanted_error());
            if change.error <= allowed {
                outcomes[place].volume_change = Some(change);
            }
        }
        Ok(())
    }
}

/// The places of the largest changes of each kind that are not yet resolved. The kinds take turns.
fn near_the_top(outcomes: &[EditOutcome]) -> Vec<usize> {
    let mut changes: Vec<(usize, StableVolume)> =
        outcomes.iter().enumerate().filter_map(|(place, outcome)| Some((place, outcome.volume_change?))).collect();
    changes.retain(|(_, change)| change.share != 0.0);
    changes.arrange_by(|(_, a), (_, b)| b.share.abs().total_cmp(&a.share.abs()));
    let mut seen = [0; 3];
    let mut ranked: Vec<(usize, usize)> = Vec::new();
    for (place, change) in changes {
        let rank = &mut seen[outcomes[place].edit.kind()];
        *rank += 1;
        ranked.extend((*rank <= RANKED && change.share.abs() < RESOLVED * change.error).then_some((*rank, place)));
    }
    ranked.sort_unstable();
    ranked.into_iter().map(|(_, place)| place).collect()
}

/// Marks the changes of the stable volume that are findings.
pub(super) fn mark_findings(outcomes: &mut [EditOutcome]) {
    for kind in 0..3 {
        let mut tested: Vec<&mut EditOutcome> = outcomes
            .iter_mut()
            .filter(|outcome| outcome.edit.kind() == kind && outcome.volume_change.is_some())
            .collect();
        let chances: Vec<f64> = tested.iter().filter_map(|outcome| Some(outcome.volume_change?.chance())).collect();
        tested
            .iter_mut()
            .zip(discoveries(&chances, FALSE_SHARE))
            .for_each(|(outcome, is_found)| outcome.is_finding = is_found);
    }
}
