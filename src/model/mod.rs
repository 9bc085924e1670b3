//! The generalized model of a web (Gross and Feudel 2006; Awender 2023): parameters, turnover and the Jacobian.

pub(crate) mod budget;
pub(crate) mod custom;
mod difference;
mod draw;
mod equations;
mod jacobian;
mod link_shares;
pub(crate) mod overrides;
mod parameters;
mod reweighted;
pub(crate) mod slowness;
mod space;
pub(crate) mod system;
mod turnover;

pub(crate) use difference::Difference;
pub use draw::SpreadLevel;
pub(crate) use draw::{Draw, Drawn};
pub use equations::ProductionCurve;
pub(crate) use equations::{Equations, Form};
pub(crate) use jacobian::NO_MORTALITY_SHARE;
pub(crate) use link_shares::LinkShares;
use overrides::{LinkOverrides, SpeciesOverrides};
pub use parameters::{Axes, Parameter, Parameters, Point};
pub(crate) use reweighted::Reweighted;
pub(crate) use space::Dimension;
pub use space::Space;
pub use system::System;
pub use turnover::TurnoverRule;
pub(crate) use turnover::is_too_wide;

use crate::error::Result;
use crate::text::quoted;
use crate::web::{TimeUnit, Web};

/// Choices made in turning a web into a [`Model`].
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ModelOptions {
    /// Stretches the size range of U/L and niche webs. The default is 1.
    pub size_span: f64,
    /// Treats self-links as cannibalism. By default they are left out, unless the web has [flows](Web::flows).
    pub keep_self_links: bool,
}

impl Default for ModelOptions {
    fn default() -> Self {
        Self { size_span: 1.0, keep_self_links: false }
    }
}

/// A link as one of its ends sees it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flow {
    /// The species at the other end.
    pub partner: usize,
    /// Its share of this species' diet (gamma), or of this species' loss to predators (beta).
    pub share: f64,
    /// The link's own switching exponent. Without one, the predator's applies.
    pub switching: Option<f64>,
}

/// One species' part in the model.
#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub diet: Vec<Flow>,
    pub losses: Vec<Flow>,
    /// sigma.
    pub production_share: f64,
    /// Its own values. A species that nothing eats has a mortality share of 1 here.
    pub own: Parameters<Option<f64>>,
    /// What a draw adds to its parameters.
    shifts: Parameters<f64>,
    is_pool: bool,
    /// The factor by which edits have raised its throughflow.
    growth: f64,
}

impl Node {
    /// lambda, in a web with flows.
    fn eaten_share(&self) -> f64 {
        1.0 - self.own[Parameter::MortalityShare].unwrap_or(0.0)
    }

    /// Turns the weights of its links into shares.
    fn normalise(&mut self) {
        for flows in [&mut self.diet, &mut self.losses] {
            let total: f64 = flows.iter().map(|flow| flow.share).sum();
            flows.iter_mut().for_each(|flow| flow.share /= total);
        }
    }
}

/// A web with its shares and turnover rates: all that the Jacobian needs but a [`Point`].
#[derive(Debug, Clone)]
pub struct Model {
    names: Vec<String>,
    nodes: Vec<Node>,
    turnover: Vec<f64>,
    turnover_rule: TurnoverRule,
    has_flows: bool,
    /// Whether a mortality share is an error. Beside webs without flows, it is meant for those.
    refuses_share: bool,
    time_unit: Option<TimeUnit>,
    narrowing_advice: String,
    notes: Vec<String>,
}

impl Model {
    /// Fails where an override is out of range, or where turnover needs a trophic level that does not exist.
    pub fn new(web: &Web, options: &ModelOptions) -> Result<Self> {
        let mut notes: Vec<String> = Vec::new();
        let (turnover_rule, turnover) = turnover::turnover(web, options.size_span, &mut notes)?;
        let names = web.names();
        let inflation = (turnover_rule == TurnoverRule::Level).then(|| web.inflation_by_loops()).flatten();
        let advice = slowness::advice(turnover_rule);
        let narrowing_advice = match &inflation {
            Some(inflation) => format!("{inflation}, which slows turnover: {advice}"),
            None => advice.to_owned(),
        };
        let warning = slowness::warning(&names, &turnover, &narrowing_advice);
        notes.extend(warning.or(inflation.map(|_| narrowing_advice.clone())));
        let cannibals: Vec<usize> =
            web.links().iter().filter(|link| link.is_self_link()).map(|link| link.prey).collect();
        let keep_self_links = web.has_cannibalism(options.keep_self_links);
        if !keep_self_links && !cannibals.is_empty() {
            let names = web.list(cannibals);
            notes.push(format!("the self-links of {names} are left out; --keep-self-links keeps them as cannibalism"));
        }
        let nodes = nodes(web, keep_self_links, &mut notes)?;
        let has_flows = web.flows().is_some();
        let time_unit =
            web.flow_source().and_then(|source| source.time_unit).filter(|_| turnover_rule == TurnoverRule::Flows);
        Ok(Self {
            names,
            nodes,
            turnover,
            turnover_rule,
            has_flows,
            refuses_share: has_flows,
            time_unit,
            narrowing_advice,
            notes,
        })
    }

    /// The species' names, in the order of the Jacobian's rows.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each species' turnover rate (alpha).
    pub fn turnover(&self) -> &[f64] {
        &self.turnover
    }

    /// The rule that gave the rates.
    pub fn turnover_rule(&self) -> TurnoverRule {
        self.turnover_rule
    }

    /// What the web holds that the model does not use, and what makes its verdicts doubtful, for the user to read.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether flows fix its shares.
    pub(crate) fn has_flows(&self) -> bool {
        self.has_flows
    }

    /// The same model, for ranges that it shares with webs without flows.
    pub(crate) fn ignoring_mortality_share(self) -> Self {
        Self { refuses_share: false, ..self }
    }

    /// That of its periods and return times, where the data give one.
    pub(crate) fn time_unit(&self) -> Option<TimeUnit> {
        self.time_unit
    }

    /// What to do if the turnover spans too many decades.
    pub(crate) fn narrowing_advice(&self) -> &str {
        &self.narrowing_advice
    }

    pub(crate) fn turnover_of(&self, name: &str) -> Option<f64> {
        self.names.iter().position(|own| own == name).map(|species| self.turnover[species])
    }

    /// The same model, but that each species that `other` also has gets its turnover from there.
    pub(crate) fn with_turnover_of(&self, other: &Self) -> Self {
        let rate = |(name, &own): (&String, &f64)| other.turnover_of(name).unwrap_or(own);
        let turnover = self.names.iter().zip(&self.turnover).map(rate).collect();
        Self { turnover, time_unit: self.time_unit.filter(|_| self.time_unit == other.time_unit), ..self.clone() }
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }
}

impl Web {
    /// The same web with its model's turnover rates written into it, so that later edits leave them as they are.
    /// Without this, rates that come from trophic levels move with every link.
    pub fn with_fixed_turnover(&self, options: &ModelOptions) -> Result<Self> {
        self.with_turnover(Model::new(self, options)?.turnover())
    }
}

fn nodes(web: &Web, keep_self_links: bool, notes: &mut Vec<String>) -> Result<Vec<Node>> {
    let mut nodes: Vec<Node> = Vec::with_capacity(web.len());
    for species in web.species() {
        let own = SpeciesOverrides::read(&species.overrides)
            .map_err(|error| error.at(format!("species {}", quoted(&species.name))))?;
        let balance = species.balance.unwrap_or_default();
        nodes.push(Node {
            diet: Vec::new(),
            losses: Vec::new(),
            production_share: own.production_share.unwrap_or(0.0),
            own: own.parameters,
            shifts: Parameters::from_fn(|_| 0.0),
            is_pool: balance.pool,
            growth: balance.growth.unwrap_or(1.0),
        });
    }
    for link in web.links().iter().filter(|link| keep_self_links || !link.is_self_link()) {
        let own = LinkOverrides::read(link).map_err(|error| error.at(web.describe_link(link)))?;
        let switching = own.switching;
        nodes[link.predator].diet.push(Flow { partner: link.prey, share: own.diet_weight, switching });
        nodes[link.prey].losses.push(Flow { partner: link.predator, share: own.loss_weight, switching });
    }
    let mut overruled: Vec<usize> = Vec::new();
    for (index, node) in nodes.iter_mut().enumerate() {
        node.normalise();
        // Measured shares hold for a species that is its own only partner, unless it would have to live on itself.
        let is_measured = web.flows().is_some();
        let alone =
            |flows: &[Flow], counts_itself: bool| flows.iter().all(|flow| flow.partner == index && !counts_itself);
        if alone(&node.diet, is_measured && node.production_share > 0.0) {
            overruled.extend((node.production_share > 0.0 && node.production_share < 1.0).then_some(index));
            node.production_share = 1.0;
        }
        if alone(&node.losses, is_measured)
            && node.own[Parameter::MortalityShare].replace(1.0).is_some_and(|given| given < 1.0)
        {
            overruled.push(index);
        }
    }
    if !overruled.is_empty() {
        overruled.dedup();
        notes.push(format!(
            "a share given for {} is not used: without prey all gain is production, and without predators all loss \
             is mortality",
            web.list(overruled)
        ));
    }
    Ok(nodes)
}
