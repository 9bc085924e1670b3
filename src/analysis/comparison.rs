//! Two models on one grid.

use super::findings::{Finding, Findings, Formula, Found};
use super::{Mechanism, Profile, Sweep};
use crate::error::Result;
use crate::model::{Axes, Model, Space};
use crate::numerics::{Engine, Grid, Progress, Search, StableVolume, Stage, VolumeOptions};

/// Real parts cost far more than verdicts. A grid beyond this many points, for 30 species, is thinned.
const SPECTRA_AT_30_SPECIES: f64 = 8000.0;
const FEWEST_SPECTRA: f64 = 200.0;
const MOST_SPECTRA: f64 = 200_000.0;
/// Two rates that differ by a smaller share are the same but for rounding.
const SAME_RATE: f64 = 1e-9;

/// The choices of a [`Comparison`].
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct ComparisonOptions {
    /// Gives the second model's species the turnover that they have in the first, so that only the topology differs.
    pub same_turnover: bool,
    /// Which points of the profiles are tested. The default is all.
    pub search: Search,
    /// For the stable volumes.
    pub volume: VolumeOptions,
}

impl ComparisonOptions {
    pub(crate) fn second_as_compared(&self, first: &Model, second: &Model) -> Model {
        if self.same_turnover { second.with_turnover_of(first) } else { second.clone() }
    }

    /// What limits the comparison of these models.
    pub(crate) fn notes(&self, first: &Model, second: &Model) -> Vec<String> {
        let ratio = |(name, rate): (&String, &f64)| Some(first.turnover_of(name)? / rate);
        let ratios: Vec<f64> = second.names().iter().zip(second.turnover()).filter_map(ratio).collect();
        if ratios.is_empty() {
            vec!["the webs have no species in common; their profiles are compared all the same".into()]
        } else if !self.same_turnover && ratios.iter().any(|ratio| (ratio - 1.0).abs() > SAME_RATE) {
            vec!["turnover differs between the webs as well; --same-turnover gives B the rates of A".into()]
        } else {
            Vec::new()
        }
    }
}

/// How many points change their verdict from one profile to another on the same grid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Flips {
    pub gained: usize,
    pub lost: usize,
    pub points: usize,
}

impl Flips {
    pub fn between(first: &Profile, second: &Profile) -> Self {
        Self::among(first, second, &|_| true)
    }

    /// At the points with the numbers that `counts` picks.
    pub fn among(first: &Profile, second: &Profile, counts: &dyn Fn(usize) -> bool) -> Self {
        let points = (0..first.stable().len()).filter(|&point| counts(point));
        let verdicts = points.map(|point| [first, second].map(|profile| profile.stable()[point]));
        Self {
            gained: verdicts.clone().filter(|&pair| pair == [false, true]).count(),
            lost: verdicts.clone().filter(|&pair| pair == [true, false]).count(),
            points: verdicts.count(),
        }
    }
}

impl std::fmt::Display for Flips {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{} points gained and {} lost, of {}", self.gained, self.lost, self.points)
    }
}

/// Where the verdicts of two models differ.
#[derive(Debug, Clone)]
pub struct Comparison {
    profiles: [Profile; 2],
    pub(crate) flips: Flips,
    volumes: [StableVolume; 2],
    volume_change: StableVolume,
    /// The grid of `largest_real_parts`.
    pub(crate) coarse: Space,
    pub(crate) coarse_grid: Grid,
    /// Of the first model and of the second.
    pub(crate) largest_real_parts: Vec<[f64; 2]>,
    notes: Vec<String>,
    mechanism: Option<Mechanism>,
    /// As they were compared.
    models: [Model; 2],
    engine: Engine,
    cost: f64,
}

impl Comparison {
    /// The change, and both volumes.
    pub(crate) fn remeasurable(&self) -> Findings<'_> {
        let change =
            Found { finding: Finding::Change, name: "B minus A".into(), given: self.volume_change, is_headline: true };
        let volume = |web: usize, name: &str| Formula::volume(web, name.into(), self.volumes[web], true);
        Findings {
            formulas: vec![Formula::change(change, [0, 1]), volume(0, "A"), volume(1, "B")],
            needed: usize::MAX,
            models: Box::new(|web| Ok(Some(self.models[web].clone()))),
            axes: *self.profiles[0].axes(),
            engine: self.engine,
            species: self.models[0].len().max(self.models[1].len()),
            cost: self.cost,
        }
    }
    /// B's largest real part less A's, over two parameters.
    pub(crate) fn real_part_change(&self, drawn: [usize; 2]) -> super::Plane {
        let parts = &self.largest_real_parts;
        super::Plane::mean(&self.coarse, &self.coarse_grid, drawn, |point| parts[point][1] - parts[point][0])
    }

    /// Computes both profiles and volumes, on the current rayon pool. Species are matched by name.
    pub fn compute(
        first: &Model,
        second: &Model,
        axes: &Axes,
        options: &ComparisonOptions,
        engine: Engine,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let notes = options.notes(first, second);
        let second = &options.second_as_compared(first, second);
        let grid = axes.grid()?;
        let coarse = thinned_for_spectra(axes, grid.points(), first.len().max(second.len()));
        let coarse_grid = coarse.grid()?;
        let families = [first.family(axes)?, second.family(axes)?];
        let sweep = Sweep::new(families.each_ref(), &axes.space(), options.search, options.volume, engine)?;
        let searches = sweep.search_costs;
        let parts = sweep.tests.each_ref().map(|test| test.costs().largest_real_part * coarse_grid.points() as f64);
        let costs = [sweep.volume_cost(), searches[0], searches[1], parts[0], parts[1]];
        progress.expect(costs.iter().sum());
        let [sampling, first_search, second_search, first_parts, second_parts] = Stage::split(progress, costs);
        let sampled = sweep.volumes(&sampling)?;
        let profile = |web: usize, stage: &Stage| Profile::of(sweep.map(web, &sampled[web], stage)?);
        let real_parts = |web: usize, stage: &Stage| {
            stage.begin(coarse_grid.points() as u64);
            sweep.tests[web].largest_real_parts((&coarse_grid).into(), stage)
        };
        let profiles = [profile(0, &first_search)?, profile(1, &second_search)?];
        let pairs = real_parts(0, &first_parts)?.into_iter().zip(real_parts(1, &second_parts)?);
        let [before, after] = sampled.map(|one| one.estimate);
        let volume_change = after.change_from(&before);
        Ok(Self {
            mechanism: Mechanism::of_change(
                [first, second],
                &volume_change,
                axes,
                options.volume.seed,
                engine,
                progress,
            )?,
            models: [first.clone(), second.clone()],
            engine,
            cost: costs.iter().sum(),
            flips: Flips::between(&profiles[0], &profiles[1]),
            profiles,
            volumes: [before.volume(), after.volume()],
            volume_change,
            coarse: coarse.space(),
            coarse_grid,
            largest_real_parts: pairs.map(Into::into).collect(),
            notes,
        })
    }

    /// The profiles of the first model and of the second.
    pub fn profiles(&self) -> &[Profile; 2] {
        &self.profiles
    }

    /// The stable volumes of the first model and of the second.
    pub fn volumes(&self) -> &[StableVolume; 2] {
        &self.volumes
    }

    /// The second volume less the first. Both come from the same points, so its error can be smaller than theirs.
    pub fn volume_change(&self) -> &StableVolume {
        &self.volume_change
    }

    /// The instability that the change removes or brings. `None` if the change is not clear.
    pub fn mechanism(&self) -> Option<&Mechanism> {
        self.mechanism.as_ref()
    }

    /// The number of points that are stable only in the second model.
    pub fn gained(&self) -> usize {
        self.flips.gained
    }

    /// The number of points that are stable only in the first model.
    pub fn lost(&self) -> usize {
        self.flips.lost
    }

    /// What differs besides the topology, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

fn thinned_for_spectra(axes: &Axes, points: usize, species: usize) -> Axes {
    let budget = (SPECTRA_AT_30_SPECIES * (30.0 / species as f64).powi(2)).clamp(FEWEST_SPECTRA, MOST_SPECTRA);
    let shrink = (budget / points as f64).powf(1.0 / axes.swept().len().max(1) as f64);
    Axes::from_fn(|parameter| axes[parameter].thinned((axes[parameter].count() as f64 * shrink).ceil() as usize))
}
