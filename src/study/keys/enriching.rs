//! The keys of the explicit equations that enrichment acts on.

use serde::{Deserialize, Serialize};

use crate::analysis::{EnrichOptions, Holling};
use crate::error::Result;
use crate::model::ProductionCurve;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Enrichment"))]
#[serde(default)]
pub(in crate::study) struct Enriching {
    /// The consumers' functional response: Holling II or, by default, III.
    #[cfg_attr(feature = "cli", arg(value_name = "2|3"))]
    holling: Option<u8>,
    /// How production falls near the capacity. By default it is logistic.
    production: Option<ProductionCurve>,
    /// A producer to enrich. By default all are.
    #[cfg_attr(feature = "cli", arg(value_name = "NAME"))]
    producer: Vec<String>,
}

impl Enriching {
    /// Fills in the defaults.
    pub fn options(&mut self, capacity: f64) -> Result<EnrichOptions> {
        let holling = match *self.holling.get_or_insert(3) {
            1 => Holling::I,
            2 => Holling::II,
            3 => Holling::III,
            other => return Err(crate::error::invalid!("there is no Holling type {other}; choose 2 or 3")),
        };
        let production = *self.production.get_or_insert_default();
        Ok(EnrichOptions { capacity, holling, production, producers: self.producer.clone() })
    }
}
