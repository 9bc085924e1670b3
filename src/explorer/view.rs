//! The state of the page as a request gives it, and the webs that follow from it.

use std::collections::HashMap;

use serde::Deserialize;
use serde_json::Value;

use crate::analysis::slice::{Curves, Slice, SliceOptions};
use crate::analysis::{Edited, Edits, Starved};
use crate::error::{Result, require};
use crate::figure::Style;
use crate::formats::native;
use crate::model::{Axes, Model, ModelOptions, Parameter, Point};
use crate::{Axis, Search, VolumeOptions, Web};

const MAX_SPECIES: usize = 600;
/// Above this many species, the first answer is on a coarse grid.
const COARSE_ABOVE: usize = 36;
/// Every point of the fine grid is tested where that takes about this many seconds on one core.
const CHEAP: f64 = 0.4;

pub(super) fn check_size(web: &Value) -> Result<()> {
    let count = web["species"].as_array().map_or(0, Vec::len);
    require!(
        count <= MAX_SPECIES,
        "the explorer is limited to {MAX_SPECIES} species, and this web has {count}; use `webstab profile`"
    );
    Ok(())
}

/// A web under some settings.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Scene {
    name: String,
    /// In the native format.
    web: Value,
    /// Of every parameter but S and F.
    values: HashMap<Parameter, f64>,
    /// The words that name the web on a command line.
    #[serde(default)]
    pub origin: Vec<String>,
    #[serde(default)]
    pub keep_self_links: bool,
    /// Of a pinned web. Those of the shown one are the view's.
    #[serde(default)]
    edits: Vec<Edit>,
    #[serde(default)]
    starved: Starved,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Edit {
    AddLink([String; 2]),
    RemoveLink([String; 2]),
    RemoveSpecies(String),
}

/// The state of the page. It names no grid, so no request can ask for a large one.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct View {
    /// The page's own number, and that of this request.
    pub ticket: [u64; 2],
    pub scene: Scene,
    /// Of the scene, which is then the baseline unless another is given.
    #[serde(default)]
    edits: Vec<Edit>,
    #[serde(default)]
    starved: Starved,
    pub baseline: Option<Scene>,
    /// Whether the profile overlays the values of M.
    pub overlay: bool,
    /// S and F.
    pub point: [f64; 2],
    pub path: Option<[[f64; 2]; 2]>,
    /// Whether this is the second, fine answer for a large web.
    #[serde(default)]
    pub fine: bool,
    /// Whether the figure is the profile itself even where there is a baseline.
    #[serde(default)]
    pub plain: bool,
    /// Whether bifurcation curves lie over it.
    #[serde(default)]
    pub curves: bool,
    /// Whether every point is tested, whatever that costs.
    #[serde(default)]
    search_all: bool,
    /// The room for the figure, in pixels. A page that gives it draws the web itself.
    pub size: Option<[f64; 2]>,
    /// Of a download.
    pub style: Option<Style>,
    /// The species whose impact is wanted.
    pub chosen: Option<String>,
    pub seed: Option<u64>,
    /// Whether the web is enriched from the point.
    #[serde(default)]
    pub enrich: bool,
    /// Whether the change is tried in draws, whatever that costs.
    #[serde(default)]
    pub always_draws: bool,
}

fn gathered(listed: &[Edit], starved: Starved) -> Edits {
    let mut edits = Edits { starved, ..Edits::default() };
    for edit in listed {
        match edit {
            Edit::AddLink(link) => edits.add_links.push(link.clone()),
            Edit::RemoveLink(link) => edits.remove_links.push(link.clone()),
            Edit::RemoveSpecies(name) => edits.remove_species.push(name.clone()),
        }
    }
    edits
}

/// A scene, ready to compute with.
pub(super) struct Loaded {
    pub name: String,
    pub web: Web,
    pub model: Model,
    /// S and F are not set.
    pub values: Point,
    pub keep_self_links: bool,
}

impl Loaded {
    fn new(name: String, web: Web, scene: &Scene) -> Result<Self> {
        let values = scene.values.iter().fold(Point::default(), |point, (&own, &value)| point.with(own, value));
        let model = Model::new(&web, &scene.options())?;
        Ok(Self { name, model, web, values, keep_self_links: scene.keep_self_links })
    }

    pub fn point(&self, [production, feeding]: [f64; 2]) -> Point {
        self.values.with(Parameter::Production, production).with(Parameter::Feeding, feeding)
    }

    /// The sweeps of `grid`, with this scene's values elsewhere.
    pub fn axes(&self, grid: &Axes) -> Result<Axes> {
        let fixed = Axes::at(&self.point([0.0; 2]))?;
        Ok(Axes::from_fn(|parameter| if grid[parameter].is_swept() { grid[parameter] } else { fixed[parameter] }))
    }

    /// The plane of S and F at its own M, with about this many values of S.
    fn plane(&self, production: usize, feeding: usize) -> Result<Axes> {
        let axis = |parameter: Parameter, count: usize| Axis::known_range(parameter.usual_range(), count);
        self.axes(&Axes::new(
            axis(Parameter::Production, production),
            axis(Parameter::Feeding, feeding),
            Axis::known(1.0),
        ))
    }

    /// The grid and the options of the bifurcation curves.
    fn slicing(&self, search_all: bool) -> Result<(Axes, SliceOptions)> {
        let species = self.web.len();
        let count = Slice::default_count(species).min(101);
        let (curves, search) =
            if species <= 12 { (Curves::All, Search::All) } else { (Curves::Boundary, Search::Boundary) };
        let search = if search_all { Search::All } else { search };
        Ok((self.plane(count, count)?, SliceOptions { curves: Some(curves), colouring: None, search }))
    }

    /// The grid over whose stable points an impact is taken. Each costs an inverse matrix.
    pub fn impact_axes(&self) -> Result<Axes> {
        let production = if self.web.len() <= 120 { 20 } else { 8 };
        self.plane(production, 2 * production)
    }
}

impl Scene {
    fn options(&self) -> ModelOptions {
        ModelOptions { keep_self_links: self.keep_self_links, ..ModelOptions::default() }
    }

    fn web(&self) -> Result<Web> {
        check_size(&self.web)?;
        native::from_json(&self.web)
    }

    pub fn edits(&self) -> Edits {
        gathered(&self.edits, self.starved)
    }

    /// What is left of the web after some edits, and all that they did.
    fn edited(&self, web: &Web, edits: &Edits) -> Result<(Loaded, Edited)> {
        let edited = edits.apply(web, &self.options())?;
        let name = format!("{} {}", self.name, edits.in_words());
        Ok((Loaded::new(name, edited.clone().into_web()?, self)?, edited))
    }

    /// After its own edits.
    fn load(&self) -> Result<Loaded> {
        match self.edits.is_empty() {
            true => Loaded::new(self.name.clone(), self.web()?, self),
            false => Ok(self.edited(&self.web()?, &self.edits())?.0),
        }
    }
}

/// The webs of a view.
pub(super) struct Webs {
    /// After the edits.
    pub shown: Loaded,
    pub baseline: Option<Loaded>,
    pub starved: Vec<String>,
    pub overdrawn: Vec<String>,
    /// The sentence that tells of one. What is left then has no baseline.
    pub collapse: Option<String>,
    pub edit_notes: Vec<String>,
    overlay: bool,
    search_all: bool,
}

impl Webs {
    pub fn slicing(&self) -> Result<(Axes, SliceOptions)> {
        self.shown.slicing(self.search_all)
    }

    /// The grid, and whether a finer one is to follow.
    pub fn grid(&self, fine: bool) -> (Axes, bool) {
        let species = self.shown.web.len().max(self.baseline.as_ref().map_or(0, |baseline| baseline.web.len()));
        let coarse = !fine && species > COARSE_ABOVE;
        let usual = if coarse { Axes::default_for(species) } else { Axes::full_for(species) };
        // An overlay has half the usual points on each axis, so that it keeps up with a click.
        let divisor = if coarse { 5 } else { 1 + usize::from(self.overlay) };
        let count = |parameter: Parameter| (usual[parameter].count() / divisor).max(2);
        let grid = Axes::from_fn(|parameter| usual[parameter].thinned(count(parameter)));
        (if self.overlay { grid } else { grid.with(Parameter::Mortality, Axis::known(1.0)) }, coarse)
    }

    /// The same for the baseline, so that only the webs differ.
    pub fn search(&self, grid: &Axes) -> Result<Search> {
        let may_infer = |loaded: &&Loaded| !self.search_all && loaded.web.len() > COARSE_ABOVE;
        for loaded in [&self.shown].into_iter().chain(&self.baseline).filter(may_infer) {
            let axes = loaded.axes(grid)?;
            if Search::within(CHEAP, &[&loaded.model.family(&axes)?], &axes.grid()?)? == Search::Boundary {
                return Ok(Search::Boundary);
            }
        }
        Ok(Search::All)
    }
}

impl View {
    pub fn edits(&self) -> Edits {
        gathered(&self.edits, self.starved)
    }

    pub fn volume_options(&self) -> VolumeOptions {
        let usual = VolumeOptions::default();
        VolumeOptions { seed: self.seed.unwrap_or(usual.seed), ..usual }
    }

    pub fn webs(&self) -> Result<Webs> {
        require!(self.scene.edits.is_empty(), "the edits of the scene belong to the view");
        let baseline = self.baseline.as_ref().map(Scene::load).transpose()?;
        let edits = self.edits();
        let mut webs = Webs {
            shown: self.scene.load()?,
            baseline,
            starved: Vec::new(),
            overdrawn: Vec::new(),
            collapse: None,
            edit_notes: Vec::new(),
            overlay: self.overlay,
            search_all: self.search_all,
        };
        if edits.is_empty() {
            return Ok(webs);
        }
        let (shown, edited) = self.scene.edited(&webs.shown.web, &edits)?;
        let collapse = edited.collapse_in_words();
        let unedited = std::mem::replace(&mut webs.shown, shown);
        Ok(Webs {
            baseline: webs.baseline.or(Some(unedited)).filter(|_| collapse.is_none()),
            collapse,
            overdrawn: edited.overdrawn,
            starved: edited.starved,
            edit_notes: edited.notes,
            ..webs
        })
    }
}
