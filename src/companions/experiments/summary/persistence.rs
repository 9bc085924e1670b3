//! How many species persist under the bioenergetic model, and how many a perturbation then takes.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::companions::experiments::community::Community;
use crate::companions::experiments::persistence::{Aftermath, BiomassShape, Disturbance, RichnessShape, Role, Setup};
use crate::error::{Result, invalid};
use crate::statistics::{ByLevel, Moments};
use crate::web::Web;

/// Persistence is followed over this many equal stretches of time.
const TIME_STEPS: usize = 100;

/// One web, left alone until it has settled.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct SettledRow {
    richness_shape: RichnessShape,
    biomass_shape: BiomassShape,
    persistence: f64,
    /// This and the consumers' shares at the end are absent if no species is left.
    connectance: Option<f64>,
    consumer_species_start: Option<f64>,
    consumer_biomass_start: Option<f64>,
    consumer_species: Option<f64>,
    consumer_biomass: Option<f64>,
    extinct: Vec<usize>,
    extinction_times: Vec<f64>,
}

impl SettledRow {
    pub fn of(setup: &Setup, settled: &Community, richness_shape: RichnessShape, biomass_shape: BiomassShape) -> Self {
        let survivors = settled.alive().len() as f64;
        let is_alive = |species: usize| settled.biomass[species] > 0.0;
        let links = setup.model.links.iter().filter(|&&(consumer, prey, _)| is_alive(consumer) && is_alive(prey));
        let presence = |biomass: f64| f64::from(biomass > 0.0);
        Self {
            richness_shape,
            biomass_shape,
            persistence: survivors / setup.start.len() as f64,
            connectance: (survivors > 0.0).then(|| links.count() as f64 / (survivors * survivors)),
            consumer_species_start: setup.consumer_share(&setup.start, presence),
            consumer_biomass_start: setup.consumer_share(&setup.start, |biomass| biomass),
            consumer_species: setup.consumer_share(&settled.biomass, presence),
            consumer_biomass: setup.consumer_share(&settled.biomass, |biomass| biomass),
            extinct: settled.extinctions.iter().map(|extinction| extinction.species).collect(),
            extinction_times: settled.extinctions.iter().map(|extinction| extinction.time).collect(),
        }
    }
}

/// The webs of one shape of richness.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct ShapeSummary {
    connectance: Moments,
    pub consumer_biomass: Moments,
    pub consumer_biomass_start: Moments,
    pub consumer_species: Moments,
    pub consumer_species_start: Moments,
    pub persistence: Moments,
    /// Persistence at each of [`PersistenceSummary::times`].
    #[serde(skip)]
    pub over_time: Vec<Moments>,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct SpeciesSurvival {
    name: String,
    species: usize,
    survival: Option<f64>,
    standard_error: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct PersistenceSummary {
    webs: u64,
    by_richness_shape: BTreeMap<&'static str, ShapeSummary>,
    by_biomass_shape: BTreeMap<&'static str, Moments>,
    #[serde(skip)]
    shapes: &'static [RichnessShape],
    #[serde(skip)]
    pub times: Vec<f64>,
    /// By species: 1 for each run that it outlasts.
    #[serde(skip)]
    survival: Vec<Moments>,
}

impl PersistenceSummary {
    pub fn new(shapes: &'static [RichnessShape], species: usize, duration: f64) -> Self {
        let empty = ShapeSummary { over_time: vec![Moments::default(); TIME_STEPS + 1], ..ShapeSummary::default() };
        Self {
            webs: 0,
            by_richness_shape: shapes.iter().map(|shape| (shape.name(), empty.clone())).collect(),
            by_biomass_shape: BiomassShape::ALL.map(|shape| (shape.name(), Moments::default())).into(),
            shapes,
            times: (0..=TIME_STEPS).map(|step| duration * step as f64 / TIME_STEPS as f64).collect(),
            survival: vec![Moments::default(); species],
        }
    }

    pub fn add(&mut self, row: &SettledRow) -> Result<()> {
        let name = row.richness_shape.name();
        let shape = self.by_richness_shape.get_mut(name).ok_or_else(|| invalid!("the study has no {name} webs"))?;
        shape.persistence.add(row.persistence);
        shape.connectance.extend(row.connectance);
        shape.consumer_species_start.extend(row.consumer_species_start);
        shape.consumer_species.extend(row.consumer_species);
        shape.consumer_biomass_start.extend(row.consumer_biomass_start);
        shape.consumer_biomass.extend(row.consumer_biomass);
        for (sample, &time) in shape.over_time.iter_mut().zip(&self.times) {
            let lost = row.extinction_times.iter().filter(|&&extinction| extinction <= time).count();
            sample.add(1.0 - lost as f64 / self.survival.len() as f64);
        }
        self.by_biomass_shape.entry(row.biomass_shape.name()).or_default().add(row.persistence);
        for (species, sample) in self.survival.iter_mut().enumerate() {
            sample.add(f64::from(!row.extinct.contains(&species)));
        }
        self.webs += 1;
        Ok(())
    }

    /// In the order of the study's shapes.
    pub fn shapes(&self) -> impl Iterator<Item = (&'static str, &ShapeSummary)> {
        self.shapes.iter().map(|shape| (shape.name(), &self.by_richness_shape[shape.name()]))
    }

    pub fn persistence_with(&self, shape: BiomassShape) -> Moments {
        self.by_biomass_shape[shape.name()]
    }

    /// For runs that all had this web.
    pub fn by_species(&self, web: &Web) -> Vec<SpeciesSurvival> {
        let summary = |(species, sample): (usize, &Moments)| SpeciesSurvival {
            name: web.name(species).to_owned(),
            species,
            survival: sample.mean(),
            standard_error: sample.standard_error(),
        };
        self.survival.iter().enumerate().map(summary).collect()
    }
}

/// One disturbance of one species of a settled web.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct PerturbationRow {
    species: usize,
    target: Role,
    schedule: Disturbance,
    lost: usize,
    first_extinction: Option<f64>,
    second_extinction: Option<f64>,
    biomass_change: Option<f64>,
}

impl PerturbationRow {
    pub fn of(species: usize, target: Role, schedule: Disturbance, aftermath: &Aftermath) -> Self {
        let times = &aftermath.extinction_times;
        Self {
            species,
            target,
            schedule,
            lost: times.len(),
            first_extinction: times.first().copied(),
            second_extinction: times.get(1).copied(),
            biomass_change: Some(aftermath.biomass_change),
        }
    }
}

/// The species that one schedule takes.
#[derive(Debug, Clone, Default)]
struct Losses {
    by_shape: BTreeMap<RichnessShape, Moments>,
    by_target: BTreeMap<Role, Moments>,
    /// By its time, rounded.
    first_extinction: ByLevel,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct ScheduleSummary {
    schedule: Disturbance,
    lost: Option<f64>,
    lost_error: Option<f64>,
    first_extinction: Option<f64>,
    first_extinction_error: Option<f64>,
    median_first_extinction: Option<f64>,
}

/// The change of total biomass in percent, by the role of the target.
#[derive(Debug, Clone, Default, Serialize)]
struct BiomassChange {
    consumer: Moments,
    resource: Moments,
}

#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct PerturbationSummary {
    pub species_lost: Moments,
    species_lost_by_richness_shape: BTreeMap<&'static str, Moments>,
    share_losing_any: Moments,
    second_extinction: Moments,
    biomass_change: BiomassChange,
    /// In the order of [`Disturbance::ALL`].
    #[serde(skip)]
    losses: [Losses; 3],
}

impl PerturbationSummary {
    pub fn add(&mut self, shape: RichnessShape, row: &PerturbationRow) {
        let lost = row.lost as f64;
        self.species_lost.add(lost);
        self.species_lost_by_richness_shape.entry(shape.name()).or_default().add(lost);
        self.share_losing_any.add(f64::from(row.lost > 0));
        self.second_extinction.extend(row.second_extinction);
        match row.target {
            Role::Resource => self.biomass_change.resource.extend(row.biomass_change),
            Role::Consumer => self.biomass_change.consumer.extend(row.biomass_change),
        }
        let losses = &mut self.losses[row.schedule as usize];
        losses.by_shape.entry(shape).or_default().add(lost);
        losses.by_target.entry(row.target).or_default().add(lost);
        if let Some(time) = row.first_extinction {
            losses.first_extinction.add(time.round(), time);
        }
    }

    pub fn lost_in(&self, schedule: Disturbance, shape: RichnessShape) -> Moments {
        self.losses[schedule as usize].by_shape.get(&shape).copied().unwrap_or_default()
    }

    pub fn lost_through(&self, schedule: Disturbance, target: Role) -> Moments {
        self.losses[schedule as usize].by_target.get(&target).copied().unwrap_or_default()
    }

    pub fn schedules(&self) -> [ScheduleSummary; 3] {
        Disturbance::ALL.map(|schedule| {
            let mut lost = self.lost_through(schedule, Role::Resource);
            lost.merge(&self.lost_through(schedule, Role::Consumer));
            let first = &self.losses[schedule as usize].first_extinction;
            ScheduleSummary {
                schedule,
                lost: lost.mean(),
                lost_error: lost.standard_error(),
                first_extinction: first.total().mean(),
                first_extinction_error: first.total().standard_error(),
                median_first_extinction: first.median_level(),
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn persistence_falls_at_the_times_of_the_extinctions() {
        // Four species for 100 units of time. One run loses species 3 and 1, and the other species 3.
        let mut summary = PersistenceSummary::new(&[RichnessShape::Given], 4, 100.0);
        for (extinct, extinction_times) in [(vec![3, 1], vec![10.0, 50.0]), (vec![3], vec![30.0])] {
            let row = SettledRow {
                richness_shape: RichnessShape::Given,
                persistence: 1.0 - extinct.len() as f64 / 4.0,
                extinct,
                extinction_times,
                ..SettledRow::default()
            };
            summary.add(&row).unwrap();
        }
        let (_, shape) = summary.shapes().next().unwrap();
        assert_eq!([9, 10, 30, 100].map(|time| shape.over_time[time].mean().unwrap()), [1.0, 0.875, 0.75, 0.625]);
        assert_eq!(shape.persistence.mean(), Some(0.625));
        let survival: Vec<_> = summary.by_species(&Web::chain(4).unwrap()).iter().map(|one| one.survival).collect();
        assert_eq!(survival, [1.0, 0.5, 1.0, 0.0].map(Some));
    }

    #[test]
    fn a_perturbation_that_kills_nothing_counts_as_a_loss_of_zero_but_has_no_time() {
        let mut summary = PerturbationSummary::default();
        let runs = [
            (Role::Resource, vec![2.0, 9.0, 11.0]),
            (Role::Resource, vec![]),
            (Role::Consumer, vec![4.0]),
            (Role::Consumer, vec![30.0, 31.0]),
        ];
        for (target, extinction_times) in runs {
            let aftermath = Aftermath { extinction_times, biomass_change: -10.0 };
            summary.add(RichnessShape::Given, &PerturbationRow::of(0, target, Disturbance::Press, &aftermath));
        }
        let [pulse, press, _] = summary.schedules();
        assert_eq!((pulse.lost, press.lost), (None, Some(1.5)));
        assert_eq!((press.first_extinction, press.median_first_extinction), (Some(12.0), Some(4.0)));
        assert_eq!(summary.second_extinction.mean(), Some(20.0));
        assert!((summary.share_losing_any.mean().unwrap() - 0.75).abs() < 1e-15);
    }
}
