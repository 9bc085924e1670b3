//! How much one link of a web with flows means to each of its ends.

use serde::Serialize;

use super::Parameter;
use super::overrides::LinkOverrides;
use crate::error::Result;
use crate::web::{Link, Web};

#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize)]
pub(crate) struct LinkShares {
    /// gamma: of all that the predator gains from prey.
    pub diet_share: f64,
    /// beta: of all that the prey loses to predators.
    pub loss_share: f64,
    /// Of all that the prey loses, to predators or not.
    pub total_loss_share: f64,
}

impl LinkShares {
    /// `None` if the web lacks the link.
    pub fn of(web: &Web, prey: usize, predator: usize) -> Result<Option<Self>> {
        let Some(place) = web.link_between(prey, predator) else { return Ok(None) };
        let total = |is_rival: &dyn Fn(&&Link) -> bool, weight: fn(LinkOverrides) -> f64| -> Result<f64> {
            web.links().iter().filter(is_rival).map(|link| LinkOverrides::read(link).map(weight)).sum()
        };
        let own = LinkOverrides::read(&web.links()[place])?;
        let loss_share = own.loss_weight / total(&|link| link.prey == prey, |link| link.loss_weight)?;
        let mortality_share = web.species()[prey].overrides.get(Parameter::MortalityShare.key()).copied();
        Ok(Some(Self {
            diet_share: own.diet_weight / total(&|link| link.predator == predator, |link| link.diet_weight)?,
            loss_share,
            total_loss_share: loss_share * (1.0 - mortality_share.unwrap_or(0.0)),
        }))
    }
}
