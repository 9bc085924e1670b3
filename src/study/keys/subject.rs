//! The keys that say which web a command is about, and how it is modelled.

use serde::{Deserialize, Serialize, Serializer};

use super::edits::Editing;
use super::source::{Named, Source};
use super::sweeps::Sweeps;
use crate::error::{Result, invalid, require};
use crate::figure::{Label, caption};
use crate::formats::{MassUnit, ReadOptions};
use crate::model::{Model, ModelOptions, TurnoverRule, is_too_wide};
use crate::study::job::Job;
use crate::web::{Flows, Species, TimeUnit, Web};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Subject {
    /// A file or folder, or one of example:lake, ul:N,U,L, chain:N, niche:N,C, cascade:N,C and beaufort:N.
    #[cfg_attr(feature = "cli", arg(index = 1, value_name = "WEB", value_parser = clap::value_parser!(String)))]
    pub web: Option<Source>,
    /// What figures and messages call the web. By default that is the name of its file.
    pub label: Option<String>,
    #[serde(serialize_with = "unless_default")]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub read: ReadOptions,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub editing: Editing,
}

pub(in crate::study) fn unless_default<S: Serializer>(
    options: &ReadOptions,
    out: S,
) -> std::result::Result<S::Ok, S::Error> {
    Some(options).filter(|options| **options != ReadOptions::default()).serialize(out)
}

#[derive(Serialize)]
struct WebSize {
    species: usize,
    links: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    flows: Option<Flows>,
}

#[derive(Serialize)]
pub(in crate::study) struct Turnover {
    turnover_rule: TurnoverRule,
    /// That of periods and return times.
    #[serde(skip_serializing_if = "Option::is_none")]
    time_unit: Option<TimeUnit>,
}

impl Turnover {
    pub fn of(model: &Model) -> Self {
        Self { turnover_rule: model.turnover_rule(), time_unit: model.time_unit() }
    }

    /// For a result about this model and the one that it is held against.
    pub fn beside(model: &Model, other: &Model) -> Self {
        Self { time_unit: model.time_unit().filter(|&unit| Some(unit) == other.time_unit()), ..Self::of(model) }
    }
}

impl Subject {
    /// For a command that makes no model.
    pub fn load(&mut self, job: &mut Job) -> Result<Named> {
        self.load_for(&ModelOptions::default(), job)
    }

    pub fn load_for(&mut self, options: &ModelOptions, job: &mut Job) -> Result<Named> {
        self.read.keep_self_links |= options.keep_self_links && self.read.flows == Some(Flows::Metabolic);
        let source = self.web.as_mut().ok_or_else(|| invalid!("the study needs a \"web\""))?;
        let name = self.label.clone().unwrap_or_else(|| source.name());
        require!(self.label.is_none() || !name.trim().is_empty(), "the label is empty");
        let named = source.load(name, &std::mem::take(&mut self.read), job)?;
        let named = self.editing.apply(named, options, job)?;
        self.editing.describe(job)?;
        job.describe(&WebSize {
            species: named.web.len(),
            links: named.web.feeding_links().count(),
            flows: named.web.flows(),
        })?;
        Ok(named)
    }

    /// For a command that makes no model, but has `--keep-self-links`.
    pub fn load_keeping(&mut self, keep_self_links: bool, job: &mut Job) -> Result<Named> {
        self.load_for(&ModelOptions { keep_self_links, ..ModelOptions::default() }, job)
    }

    /// Whether no option for reading or editing a web is given.
    pub fn is_plain(&self) -> bool {
        self.read == ReadOptions::default() && self.editing.is_empty()
    }

    /// For a command with equations of its own, which has webs of its own to fall back on.
    pub fn load_if_given(&mut self, job: &mut Job) -> Result<Option<Named>> {
        require!(self.web.is_some() || self.is_plain(), "the options for reading or editing a web need a web");
        let named = self.web.is_some().then(|| self.load(job)).transpose()?;
        if named.as_ref().is_some_and(|named| named.web.flows().is_some()) {
            job.note("this command has equations of its own, which take the links but not the shares from the flows");
        }
        Ok(named)
    }

    /// The same, for a model that takes its masses in this unit. The web's masses are then in it.
    pub fn load_weighed(&mut self, unit: MassUnit, job: &mut Job) -> Result<Option<Named>> {
        let of_generator = self.web.as_ref().and_then(Source::mass_unit);
        // An edited web is stored inline, where only its own unit can speak for the generator's.
        if self.read != ReadOptions::default() {
            self.read.mass_unit = self.read.mass_unit.or(of_generator);
        }
        let Some(named) = self.load_if_given(job)? else { return Ok(None) };
        let web = &named.web;
        let known = web.has_masses_in_grams().then_some(MassUnit::Gram).or(of_generator);
        if known.is_none() && web.species().iter().any(|species| species.mass.is_some()) {
            job.note(&format!(
                "the masses state no unit, and are taken to be in {}; --mass-unit gives another",
                unit.plural()
            ));
        }
        let converted = |species: &Species| {
            let mass = species.mass.map(|mass| known.unwrap_or(unit).convert(mass, unit));
            Species { mass, mass_in_grams: false, ..species.clone() }
        };
        let web = Web::new(web.species().iter().map(converted).collect(), web.links().to_vec())?;
        Ok(Some(Named { web, ..named }))
    }

    pub fn topic(&self) -> String {
        self.editing.topic(self.web.as_ref().map(Source::name).unwrap_or_default())
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args), command(next_help_heading = "Model"))]
#[serde(default)]
pub(in crate::study) struct Modelling {
    /// Stretches the size range, and so the turnover, of U/L and niche webs.
    size_span: f64,
    /// Treats self-links as cannibalism instead of leaving them out.
    pub keep_self_links: bool,
}

impl Default for Modelling {
    fn default() -> Self {
        let ModelOptions { size_span, keep_self_links } = ModelOptions::default();
        Self { size_span, keep_self_links }
    }
}

impl Modelling {
    pub fn options(&self) -> ModelOptions {
        ModelOptions { size_span: self.size_span, keep_self_links: self.keep_self_links }
    }

    /// The model of the web that the result is about.
    pub fn model(&self, named: &Named, job: &mut Job) -> Result<Model> {
        let model = self.other_model(named, job)?;
        job.describe(&Turnover::of(&model))?;
        Ok(model)
    }

    /// That of a web which it is held against.
    pub fn other_model(&self, named: &Named, job: &mut Job) -> Result<Model> {
        job.announce_size(named.web.len());
        let model = Model::new(&named.web, &self.options())?;
        job.note_all(model.notes());
        if self.size_span != 1.0 && model.turnover_rule() != TurnoverRule::Size {
            job.note("--size-span has no effect, because this web's turnover does not come from size ranks");
        }
        job.announce(format!("turnover: {}", model.turnover_rule().describe()));
        Ok(model)
    }

    /// For a command that makes many size-ranked webs itself.
    pub fn note_span(&self, job: &mut Job) {
        if is_too_wide(self.size_span) {
            job.note(
                "at this --size-span the turnover of the largest species is too slow to tell from zero, so stable \
                 points may count as marginal and P may be too low",
            );
        }
    }

    pub fn label(&self, named: &Named) -> Label {
        let label = Label::of_web(&named.name, &named.web, &self.options());
        Label { about: caption(&[&named.caveat, &label.about]), ..label }
    }
}

/// The keys of a command that sweeps the model of one web.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct Modelled {
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub sweeps: Sweeps,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub modelling: Modelling,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    pub subject: Subject,
}

impl Modelled {
    /// Whether no option for reading, editing or modelling a web is given.
    pub fn is_plain(&self) -> bool {
        self.subject.is_plain() && self.modelling.options() == ModelOptions::default()
    }

    pub fn load(&mut self, job: &mut Job) -> Result<(Named, Model)> {
        let named = self.subject.load_for(&self.modelling.options(), job)?;
        self.sweeps.check_against(&named.web)?;
        let model = self.modelling.model(&named, job)?;
        Ok((named, model))
    }
}
