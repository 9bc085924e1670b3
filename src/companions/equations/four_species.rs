//! The four-species chain and omnivorous web of Awender (2023), chapter 3. With `T = c x2 + (1 - c) x3`:
//!
//! ```text
//! x1' = P(x1) - A x1 x2 / (H + x1)
//! x2' = r A (x1 x2 / (H + x1) - (1 - c) x2 x3 / (H + x2) - c x2 x4 / (H + T))
//! x3' = r^2 A (1 - c) (x2 x3 / (H + x2) - x3 x4 / (H + T))
//! x4' = r^3 (A T x4 / (H + T) - x4^p)
//! ```

use super::explicit::{Explicit, check_positive};
use super::production::{PRESETS, Producer, Production};
use crate::analysis::slice::{Curves, Slice, SliceOptions};
use crate::dynamics::fixed_point::{FixedPoint, Generalized};
use crate::error::{Result, require};
use crate::model::{Axes, Model, ModelOptions, Parameter, Point};
use crate::numerics::{Affine, Axis, Engine, Spectrum};
use crate::web::{Link, Species, Web};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FourSpecies {
    pub production: Production,
    /// A. Without it, A = H + 1, which makes (1, 1, 1, 1) a fixed point.
    pub attack: Option<f64>,
    /// H.
    pub half_saturation: f64,
    /// c: the top predator's preference for species 2.
    pub omnivory: f64,
    /// r: each species' speed over that of the one below.
    pub speed_ratio: f64,
    /// p: the exponent of the top predator's mortality.
    pub closure: f64,
}

impl Generalized {
    /// The food web that has these shares and turnover rates.
    pub fn web(&self) -> Result<Web> {
        let species = (1..).zip(self.turnover).map(|(number, rate): (u8, f64)| Species {
            turnover: Some(rate.clamp(1e-60, 1e60)),
            ..Species::new(number.to_string())
        });
        let links = [(0, 1, 1.0), (1, 2, 1.0 - self.omnivory), (2, 3, 1.0 - self.omnivory), (1, 3, self.omnivory)];
        let links = links
            .into_iter()
            .filter(|link| link.2 > 1e-60)
            .map(|(prey, predator, weight)| Link { weight: Some(weight), ..Link::new(prey, predator) });
        Web::new(species.collect(), links.collect())
    }

    /// From the same Jacobian as any other web's.
    pub fn spectrum(&self, closure: f64) -> Result<Spectrum> {
        let shared = Point::new(self.production, 1.0, closure);
        let value = |species: usize, parameter: Parameter| match parameter {
            Parameter::Feeding if species > 0 => self.feeding[species - 1],
            _ => shared[parameter],
        };
        let family = Model::new(&self.web()?, &ModelOptions::default())?
            .family_of(|species, parameter| Affine::constant(value(species, parameter)));
        Spectrum::of(&family.at(&[]), family.tolerance())
    }
}

impl FourSpecies {
    pub fn new(production: Production) -> Self {
        Self { production, attack: None, half_saturation: 1.0, omnivory: 0.0, speed_ratio: 0.3, closure: 2.0 }
    }

    pub fn attack(&self) -> f64 {
        self.attack.unwrap_or(self.half_saturation + 1.0)
    }

    /// `x4^(p-1)` at a fixed point, where `x4^p = P`.
    pub fn top_mortality(&self, producer: &Producer) -> f64 {
        producer.production.powf(1.0 - 1.0 / self.closure)
    }

    /// T at a fixed point.
    #[inline]
    fn mixture(&self, biomass: f64, production: f64) -> f64 {
        self.half_saturation * biomass / (self.half_saturation + biomass) + production / self.attack()
    }

    /// The top predator's mortality less its intake, both for each head.
    #[inline]
    pub fn imbalance(&self, biomass: f64, production: f64, top_mortality: f64) -> f64 {
        let mixture = self.mixture(biomass, production);
        top_mortality - self.attack() * mixture / (self.half_saturation + mixture)
    }

    pub fn state_of(&self, &Producer { biomass, production, .. }: &Producer) -> [f64; 4] {
        let grazer = production * (self.half_saturation + biomass) / (self.attack() * biomass);
        [
            biomass,
            grazer,
            (self.mixture(biomass, production) - self.omnivory * grazer) / (1.0 - self.omnivory),
            production.powf(self.closure.recip()),
        ]
    }

    pub fn generalized(&self, producer: &Producer) -> Generalized {
        let [first, second, ..] = self.state_of(producer);
        let foods = [first, second, self.mixture(first, producer.production)];
        let (ratio, intake) =
            (self.speed_ratio, foods.map(|food| self.attack() * food / (self.half_saturation + food)));
        Generalized {
            production: producer.elasticity,
            feeding: foods.map(|food| self.half_saturation / (self.half_saturation + food)),
            turnover: [
                producer.production / first,
                ratio * intake[0],
                ratio.powi(2) * (1.0 - self.omnivory) * intake[1],
                ratio.powi(3) * intake[2],
            ],
            omnivory: self.omnivory * second / foods[2],
        }
    }

    /// The A that makes this producer's biomass that of a fixed point.
    pub fn attack_for(&self, producer: &Producer) -> f64 {
        let (half, production, mortality) = (self.half_saturation, producer.production, self.top_mortality(producer));
        let saturation = producer.biomass / (half + producer.biomass);
        let (a, b, c) = (half * saturation, production - mortality * half * (1.0 + saturation), mortality * production);
        let root = (b * b + 4.0 * a * c).sqrt();
        if b > 0.0 { 2.0 * c / (b + root) } else { (root - b) / (2.0 * a) }
    }
}

/// The generalized slice, over F and S, at the unit point of a four-species model.
pub(crate) fn unit_slice(model: &dyn Explicit, engine: Engine) -> Result<Slice> {
    const POINTS: usize = 121;
    let mut unit = FourSpecies::new(Production::preset(PRESETS[0])?);
    for (key, value) in model.parameters().into_iter().filter(|(key, _)| ["c", "r", "p"].contains(key)) {
        unit.assign(key, value);
    }
    let web = unit.generalized(&unit.production.at_biomass(1.0)).web()?;
    let axes = Axes::new(
        Axis::known_range((-1.0, 1.0), POINTS),
        Axis::known_range((0.0, 1.0), POINTS),
        Axis::known(unit.closure),
    );
    let options = SliceOptions { curves: Some(Curves::Boundary), ..SliceOptions::default() };
    Slice::compute(&Model::new(&web, &ModelOptions::default())?, &axes, &options, engine, &())
}

impl Explicit for FourSpecies {
    fn boxed(&self) -> Box<dyn Explicit> {
        Box::new(*self)
    }

    fn variables(&self) -> &'static [&'static str] {
        &["x1", "x2", "x3", "x4"]
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        let own = self.production;
        let steepness = own.form.steepness_key().map(|key| (key, own.steepness));
        let others = [
            ("D", own.factor()),
            ("A", self.attack()),
            ("H", self.half_saturation),
            ("c", self.omnivory),
            ("r", self.speed_ratio),
            ("p", self.closure),
        ];
        [("K", own.capacity)].into_iter().chain(steepness).chain(others).collect()
    }

    fn assign(&mut self, key: &str, value: f64) {
        *match key {
            "K" => &mut self.production.capacity,
            "D" => self.production.factor.insert(value),
            "A" => self.attack.insert(value),
            "H" => &mut self.half_saturation,
            "c" => &mut self.omnivory,
            "r" => &mut self.speed_ratio,
            "p" => &mut self.closure,
            _ => &mut self.production.steepness,
        } = value;
    }

    fn check(&self) -> Result<()> {
        require!((0.0..1.0).contains(&self.omnivory), "c is {}, but must be at least 0 and below 1", self.omnivory);
        require!(self.closure >= 1.0, "p is {}, but must be at least 1", self.closure);
        // A may follow H, and should not take the blame for it.
        check_positive([("H", self.half_saturation)])?;
        check_positive(self.parameters().into_iter().filter(|parameter| !["c", "D"].contains(&parameter.0)))?;
        let factor = self.production.factor();
        require!(
            self.production.factor.is_some() || (factor > 0.0 && factor.is_finite()),
            "no D gives P(1) = 1 at K = {}; set D, or keep K above 1",
            self.production.capacity
        );
        check_positive([("D", factor)])
    }

    fn usual_range(&self) -> (&'static str, [f64; 2]) {
        ("K", [1.1, 6.0])
    }

    fn coordinate_range(&self) -> (f64, f64) {
        self.production.coordinate_range()
    }

    fn residual(&self, coordinate: f64) -> f64 {
        let producer = self.production.at(coordinate);
        self.imbalance(producer.biomass, producer.production, self.top_mortality(&producer))
    }

    fn state(&self, coordinate: f64) -> Vec<f64> {
        self.state_of(&self.production.at(coordinate)).into()
    }

    fn fixed_point(&self, coordinate: f64) -> Result<FixedPoint> {
        let generalized = self.generalized(&self.production.at(coordinate));
        Ok(FixedPoint {
            state: self.state(coordinate),
            spectrum: generalized.spectrum(self.closure)?,
            generalized: Some(generalized),
        })
    }

    fn growth(&self, state: &[f64], out: &mut [f64]) {
        let (attack, half, omnivory, ratio) = (self.attack(), self.half_saturation, self.omnivory, self.speed_ratio);
        let [x1, x2, x3, x4] = [0, 1, 2, 3].map(|index| state[index]);
        let mixture = omnivory * x2 + (1.0 - omnivory) * x3;
        out[0] = self.production.at_biomass(x1).production / x1 - attack * x2 / (half + x1);
        out[1] = ratio
            * attack
            * (x1 / (half + x1) - (1.0 - omnivory) * x3 / (half + x2) - omnivory * x4 / (half + mixture));
        out[2] = ratio.powi(2) * attack * (1.0 - omnivory) * (x2 / (half + x2) - x4 / (half + mixture));
        out[3] = ratio.powi(3) * (attack * mixture / (half + mixture) - x4.powf(self.closure - 1.0));
    }
}
