//! Five forms of production, `P(x) = D x g(x)` (Awender 2023, chapter 3).

use crate::error::{Result, invalid};
use crate::text::quoted;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Logistic,
    ExpEq,
    BellowsEq,
    ExpMap,
    BellowsMap,
}

impl Form {
    pub const ALL: [Self; 5] = [Self::Logistic, Self::ExpEq, Self::BellowsEq, Self::ExpMap, Self::BellowsMap];

    pub fn name(self) -> &'static str {
        ["logistic", "exp_eq", "bellows_eq", "exp_map", "bellows_map"][self as usize]
    }

    /// The key of the steepness, if the form has one.
    pub fn steepness_key(self) -> Option<&'static str> {
        [None, Some("R"), Some("b"), Some("R"), Some("b")][self as usize]
    }

    /// Whether production falls to zero at K.
    fn is_bounded(self) -> bool {
        matches!(self, Self::Logistic | Self::ExpEq | Self::BellowsEq)
    }
}

/// The presets of Fig. 3.1.
pub(crate) const PRESETS: [&str; 7] =
    ["logistic", "exp_eq", "bellows_eq:6", "bellows_eq:10", "exp_map", "bellows_map:2", "bellows_map:10"];

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Production {
    pub form: Form,
    /// K.
    pub capacity: f64,
    /// R or b.
    pub steepness: f64,
    /// D. Without it, `P(1) = 1`.
    pub factor: Option<f64>,
}

/// The producer at one biomass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Producer {
    pub biomass: f64,
    /// P.
    pub production: f64,
    /// S.
    pub elasticity: f64,
}

impl Production {
    /// A form's name, with its steepness after a colon if that is not the preset's.
    pub fn preset(text: &str) -> Result<Self> {
        let (name, steepness) = text.split_once(':').map_or((text, None), |(name, steepness)| (name, Some(steepness)));
        let form = Form::ALL.into_iter().find(|form| form.name() == name.replace('-', "_"));
        let form = form.ok_or_else(|| {
            invalid!("{} is no form of production; those are {}", quoted(text), Form::ALL.map(Form::name).join(", "))
        })?;
        let given = steepness
            .map(|value| value.parse().ok().filter(|value| (1e-9..=1e3).contains(value) && form != Form::Logistic));
        let steepness = given.unwrap_or(Some(if form == Form::BellowsEq { 6.0 } else { 2.0 }));
        let steepness = steepness
            .ok_or_else(|| invalid!("{}: after the colon comes the form's R or b, a positive number", quoted(text)))?;
        Ok(Self { form, capacity: if form.is_bounded() { 3.0 } else { 1.0 }, steepness, factor: None })
    }

    /// g and S. `gap` is `K - x`, given apart because fixed points can lie nearer to K than rounding can tell.
    fn shape(&self, biomass: f64, gap: f64) -> (f64, f64) {
        let steep = self.steepness;
        match self.form {
            Form::Logistic => (gap, 1.0 - biomass / gap),
            Form::ExpEq => ((steep * gap).exp_m1(), 1.0 + steep * biomass / (-steep * gap).exp_m1()),
            Form::BellowsEq => {
                let depth = steep * (gap / biomass).ln_1p();
                ((depth / 2.0).tanh(), 1.0 - steep / depth.sinh())
            }
            Form::ExpMap => ((steep * gap).exp(), 1.0 - steep * biomass),
            Form::BellowsMap => {
                let ratio = (self.capacity / biomass).powf(steep);
                (1.0 / (self.capacity.powf(steep) + biomass.powf(steep)), 1.0 - steep / (1.0 + ratio))
            }
        }
    }

    pub fn factor(&self) -> f64 {
        self.factor.unwrap_or_else(|| self.shape(1.0, self.capacity - 1.0).0.recip())
    }

    fn producer(&self, biomass: f64, gap: f64) -> Producer {
        let (shape, elasticity) = self.shape(biomass, gap);
        Producer { biomass, production: self.factor() * biomass * shape, elasticity }
    }

    pub fn at_biomass(&self, biomass: f64) -> Producer {
        self.producer(biomass, self.capacity - biomass)
    }

    /// The producer at a coordinate that spreads out the ends of its range: the logit of `x / K`, or `ln x`.
    pub fn at(&self, coordinate: f64) -> Producer {
        match self.form.is_bounded() {
            true => {
                self.producer(self.capacity / (1.0 + (-coordinate).exp()), self.capacity / (1.0 + coordinate.exp()))
            }
            false => self.at_biomass(coordinate.exp()),
        }
    }

    pub fn coordinate_range(&self) -> (f64, f64) {
        match self.form {
            Form::ExpMap => (1e-12f64.ln(), (100.0 / self.steepness).ln()),
            Form::BellowsMap => (1e-12f64.ln(), 1e12f64.ln()),
            _ => (-30.0, 30.0),
        }
    }
}
