//! Who dies under a press, how soon, and whether the rest recover.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::companions::experiments::press::{Constants, Interactions, Outcome};
use crate::error::{Result, invalid, require};
use crate::sorting::Arrange;
use crate::statistics::{ByLevel, Moments, quantile};
use crate::web::Web;

/// One species of one stable web, pressed until something dies.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct PressRow {
    #[serde(rename = "S")]
    pub(super) size: usize,
    #[serde(rename = "C")]
    pub(super) connectance: f64,
    pub(super) web: u64,
    species: usize,
    pub(super) degree: usize,
    pub(super) trophic_level: Option<f64>,
    #[serde(rename = "r")]
    growth: f64,
    pub(super) resistance: Option<f64>,
    steps: Option<f64>,
    victim: Option<usize>,
    pub(super) outcome: Outcome,
    recovery: Option<bool>,
}

impl PressRow {
    /// A row for each species of the cell's next web.
    pub fn all_of(found: &Interactions, cell: &CellRow, constants: &Constants) -> Result<Vec<Self>> {
        let levels = found.trophic_levels();
        let row = |species: usize| {
            let extinction = found.press(species, constants);
            let recovery = extinction.map(|extinction| found.recovers(species, &extinction, constants)).transpose()?;
            Ok(Self {
                size: cell.size,
                connectance: cell.connectance,
                web: cell.webs,
                species,
                degree: found.degree(species),
                trophic_level: levels.as_ref().map(|levels| levels[species]),
                growth: found.growth[species],
                resistance: extinction.map(|extinction| extinction.resistance),
                steps: extinction.map(|extinction| extinction.steps),
                victim: extinction.map(|extinction| extinction.victim),
                outcome: extinction.map_or(Outcome::Nobody, |extinction| extinction.outcome),
                recovery: recovery.flatten(),
            })
        };
        (0..found.growth.len()).map(row).collect()
    }
}

/// The webs of one size and connectance.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub(crate) struct CellRow {
    #[serde(rename = "S")]
    pub size: usize,
    #[serde(rename = "C")]
    pub connectance: f64,
    pub attempts: u64,
    /// The attempts that were stable.
    pub webs: u64,
    pub median_resistance: Option<f64>,
}

/// A value for each kind of victim.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct ByVictim<T> {
    focal: T,
    indirect: T,
    predator: T,
    prey: T,
}

impl<T> ByVictim<T> {
    /// Nearest to the pressed species first.
    pub fn each(&self) -> [(Outcome, &T); 4] {
        let Self { focal, indirect, predator, prey } = self;
        [(Outcome::Focal, focal), (Outcome::Predator, predator), (Outcome::Prey, prey), (Outcome::Indirect, indirect)]
    }

    /// Gives each kind a 1 if it is what happened, and otherwise a 0.
    fn count(&mut self, happened: Outcome, add: impl Fn(&mut T, f64)) {
        add(&mut self.focal, f64::from(happened == Outcome::Focal));
        add(&mut self.indirect, f64::from(happened == Outcome::Indirect));
        add(&mut self.predator, f64::from(happened == Outcome::Predator));
        add(&mut self.prey, f64::from(happened == Outcome::Prey));
    }
}

#[derive(Debug, Clone)]
struct CellTally {
    row: CellRow,
    focal: Moments,
    recovery: Moments,
}

/// One cell of the maps over size and connectance.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct CellSummary {
    #[serde(rename = "S")]
    size: f64,
    #[serde(rename = "C")]
    connectance: f64,
    webs: f64,
    pub median_resistance: Option<f64>,
    /// The share of presses that kill the pressed species.
    pub focal: Option<f64>,
    pub recovery: Option<f64>,
    pub stable_fraction: f64,
}

#[derive(Debug, Clone, Serialize)]
pub(crate) struct PressSummary {
    pub webs: u64,
    pub presses: u64,
    pub outcomes: ByVictim<Moments>,
    outcomes_with_positive_r: ByVictim<Moments>,
    /// 1 where stability returns after another species' extinction.
    pub recovery: Moments,
    #[serde(skip)]
    pub by_degree: ByVictim<ByLevel>,
    /// In steps of half a trophic level.
    #[serde(skip)]
    pub by_level: ByVictim<ByLevel>,
    #[serde(skip)]
    cells: Vec<CellTally>,
}

impl PressSummary {
    /// Fails if no cell has a stable web.
    pub fn new(cells: Vec<CellRow>) -> Result<Self> {
        let webs = cells.iter().map(|cell| cell.webs).sum();
        require!(
            webs > 0,
            "none of the {} draws of effects gave a stable equilibrium; try weaker effects, as with --constant \
             effect_sd=0.2",
            cells.iter().map(|cell| cell.attempts).sum::<u64>()
        );
        let tally = |row: CellRow| CellTally { row, focal: Moments::default(), recovery: Moments::default() };
        Ok(Self {
            webs,
            presses: 0,
            outcomes: ByVictim::default(),
            outcomes_with_positive_r: ByVictim::default(),
            recovery: Moments::default(),
            by_degree: ByVictim::default(),
            by_level: ByVictim::default(),
            cells: cells.into_iter().map(tally).collect(),
        })
    }

    pub fn add(&mut self, cell: usize, row: &PressRow) -> Result<()> {
        let cell = self.cells.get_mut(cell).ok_or_else(|| invalid!("the study has no cell {cell}"))?;
        cell.focal.add(f64::from(row.outcome == Outcome::Focal));
        cell.recovery.extend(row.recovery.map(f64::from));
        self.recovery.extend(row.recovery.map(f64::from));
        self.presses += 1;
        self.outcomes.count(row.outcome, Moments::add);
        if row.growth > 0.0 {
            self.outcomes_with_positive_r.count(row.outcome, Moments::add);
        }
        self.by_degree.count(row.outcome, |levels, happened| levels.add(row.degree as f64, happened));
        if let Some(level) = row.trophic_level {
            self.by_level.count(row.outcome, |levels, happened| levels.add((2.0 * level).round() / 2.0, happened));
        }
        Ok(())
    }

    pub fn cells(&self) -> Vec<CellSummary> {
        let summary = |CellTally { row, focal, recovery }: &CellTally| CellSummary {
            size: row.size as f64,
            connectance: row.connectance,
            webs: row.webs as f64,
            median_resistance: row.median_resistance,
            focal: focal.mean(),
            recovery: recovery.mean(),
            stable_fraction: row.webs as f64 / row.attempts as f64,
        };
        self.cells.iter().map(summary).collect()
    }
}

/// One species of a given web, over the draws of effects.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
pub(crate) struct SpeciesResistance {
    pub name: String,
    species: usize,
    /// The median.
    pub resistance: f64,
    /// The commonest victim, with its relation to this species and its share of the draws.
    victim: String,
    outcome: Outcome,
    share_of_draws: f64,
}

#[derive(Debug, Clone, Default)]
struct SpeciesTally {
    resistances: Vec<f64>,
    victims: BTreeMap<(usize, Outcome), usize>,
}

/// The presses of one given web, by species.
#[derive(Debug, Clone)]
pub(crate) struct WebResistance<'a> {
    web: &'a Web,
    species: Vec<SpeciesTally>,
}

impl<'a> WebResistance<'a> {
    pub fn new(web: &'a Web) -> Self {
        Self { web, species: vec![SpeciesTally::default(); web.len()] }
    }

    pub fn add(&mut self, row: &PressRow) -> Result<()> {
        let (Some(resistance), Some(victim)) = (row.resistance, row.victim) else { return Ok(()) };
        let last = row.species.max(victim);
        require!(last < self.web.len(), "the web has no species {last}");
        let tally = &mut self.species[row.species];
        tally.resistances.push(resistance);
        *tally.victims.entry((victim, row.outcome)).or_default() += 1;
        Ok(())
    }

    /// Least resistant first. A species whose press never killed anything is left out.
    pub fn ranked(&self) -> Vec<SpeciesResistance> {
        let summary = |(species, tally): (usize, &SpeciesTally)| {
            let (&(victim, outcome), &draws) = tally.victims.iter().max_by_key(|&(_, &draws)| draws)?;
            Some(SpeciesResistance {
                name: self.web.name(species).to_owned(),
                species,
                resistance: quantile(tally.resistances.iter().copied(), 0.5)?,
                victim: self.web.name(victim).to_owned(),
                outcome,
                share_of_draws: draws as f64 / tally.resistances.len() as f64,
            })
        };
        let mut ranked: Vec<SpeciesResistance> = self.species.iter().enumerate().filter_map(summary).collect();
        ranked.arrange_by(|a, b| a.resistance.total_cmp(&b.resistance));
        ranked
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two draws of a chain of two. The producer's press kills its predator both times; the predator's kills itself
    /// once.
    fn rows() -> [PressRow; 4] {
        let kill = |species, resistance, outcome, recovery| PressRow {
            species,
            growth: if species == 0 { 1.0 } else { -1.0 },
            resistance: Some(resistance),
            victim: Some(1),
            outcome,
            recovery,
            ..PressRow::default()
        };
        [
            kill(0, 0.5, Outcome::Predator, Some(true)),
            kill(1, 0.25, Outcome::Focal, None),
            kill(0, 1.5, Outcome::Predator, Some(false)),
            PressRow { species: 1, ..PressRow::default() },
        ]
    }

    #[test]
    fn shares_count_every_press_and_recovery_only_those_that_killed_another() {
        let mut summary = PressSummary::new(vec![CellRow { attempts: 8, webs: 2, ..CellRow::default() }]).unwrap();
        rows().iter().for_each(|row| summary.add(0, row).unwrap());
        let percent =
            |shares: &ByVictim<Moments>| shares.each().map(|(_, share)| (100.0 * share.mean().unwrap()).round());
        assert_eq!(percent(&summary.outcomes), [25.0, 50.0, 0.0, 0.0]);
        assert_eq!(percent(&summary.outcomes_with_positive_r), [0.0, 100.0, 0.0, 0.0]);
        assert_eq!((summary.presses, summary.recovery.count(), summary.recovery.mean()), (4, 2, Some(0.5)));
        assert_eq!(summary.cells()[0].stable_fraction, 0.25);
    }

    #[test]
    fn species_are_ranked_by_their_median_resistance() {
        let web = Web::chain(2).unwrap();
        let mut resistance = WebResistance::new(&web);
        rows().iter().for_each(|row| resistance.add(row).unwrap());
        let ranked: Vec<_> = resistance.ranked().iter().map(|one| (one.species, one.resistance, one.outcome)).collect();
        assert_eq!(ranked, [(1, 0.25, Outcome::Focal), (0, 1.0, Outcome::Predator)]);
    }
}
