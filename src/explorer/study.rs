//! The state of the page as a study. What the page shows, its command lines and its download all follow from this.

use serde_json::{Value, json};

use super::view::{Loaded, View, Webs};
use crate::analysis::enrichment::offer::can_start;
use crate::analysis::slice::{Slice, SliceOptions};
use crate::analysis::{EnrichOptions, EnrichmentPath, Profile, Route, USUAL_SPREAD};
use crate::error::Result;
use crate::json::{self, Object};
use crate::model::{Axes, Parameter};
use crate::{Axis, Engine, Progress, Search};

pub(super) struct Study<'a> {
    pub view: &'a View,
    pub webs: &'a Webs,
    /// Whether a finer grid is to follow.
    pub coarse: bool,
    pub search: Search,
    pub axes: Axes,
    pub baseline: Option<(&'a Loaded, Axes)>,
    /// The plane behind a path.
    backdrop: Axes,
    slicing: Option<(Axes, SliceOptions)>,
}

/// One command of the study.
pub(super) struct Part<'a> {
    pub name: &'static str,
    pub command: &'static str,
    /// Each under its key.
    pub webs: Vec<(&'static str, &'a Loaded)>,
    /// All its other keys.
    pub keys: Object,
}

/// All that the figure of the profile needs.
pub(super) struct Computed {
    pub profile: Profile,
    pub baseline: Option<Profile>,
    pub path: Option<EnrichmentPath>,
    pub slice: Option<Slice>,
}

impl<'a> Study<'a> {
    pub fn of(view: &'a View, webs: &'a Webs, fine: bool) -> Result<Self> {
        let (grid, coarse) = webs.grid(fine);
        Ok(Self {
            view,
            webs,
            coarse,
            search: if coarse { Search::All } else { webs.search(&grid)? },
            axes: webs.shown.axes(&grid)?,
            baseline: webs.baseline.as_ref().map(|own| own.axes(&grid).map(|axes| (own, axes))).transpose()?,
            backdrop: webs.shown.axes(&grid.with(Parameter::Mortality, Axis::known(1.0)))?,
            slicing: (view.curves && !coarse).then(|| webs.slicing()).transpose()?,
        })
    }

    /// The baseline, if only the webs differ.
    pub fn compared(&self) -> Option<&'a Loaded> {
        let shown = &self.webs.shown;
        let is_alike = |own: &&Loaded| own.values == shown.values && own.keep_self_links == shown.keep_self_links;
        self.webs.baseline.as_ref().filter(is_alike)
    }

    pub fn can_enrich(&self) -> Result<bool> {
        let shown = &self.webs.shown;
        can_start(&shown.model, &shown.point(self.view.point), &EnrichOptions::default())
    }

    pub fn parts(&self) -> Result<Vec<Part<'a>>> {
        let Self { view, search, axes, .. } = self;
        let shown = &self.webs.shown;
        let mut parts: Vec<Part> = Vec::new();
        let mut add = |name, command, webs: &[(&'static str, &'a Loaded)], axes: &Axes, further: Value| -> Result<()> {
            let mut keys = json::to_object(axes)?;
            keys.extend(json::to_object(&further)?.into_iter().filter(|(_, value)| !value.is_null()));
            // A study of a web with flows names no mortality share.
            if webs.iter().any(|(_, loaded)| loaded.web.flows().is_some()) {
                keys.shift_remove(Parameter::MortalityShare.key());
            }
            parts.push(Part { name, command, webs: webs.to_vec(), keys });
            Ok(())
        };
        let own = [("web", shown)];
        add("profile", "profile", &own, axes, json!({"search": search}))?;
        if let Some((baseline, its_axes)) = &self.baseline {
            add("baseline", "profile", &[("web", baseline)], its_axes, json!({"search": search}))?;
        }
        if let Some(baseline) = self.compared() {
            let further = json!({"search": search, "weight_spread": view.always_draws.then_some(USUAL_SPREAD)});
            add("compare", "compare", &[("a", baseline), ("b", shown)], axes, further)?;
        }
        add("eigen", "eigen", &own, &Axes::at(&shown.point(view.point))?, json!({}))?;
        if view.enrich && self.can_enrich()? {
            add("enrich", "enrich", &own, &Axes::at(&shown.point(view.point))?, json!({}))?;
        }
        if let Some([from, to]) = view.path {
            add("path", "path", &own, &self.backdrop, json!({"from": from, "to": to, "search": search}))?;
        }
        if let Some((axes, options)) = &self.slicing {
            add("slice", "slice", &own, axes, json!({"curves": options.curves, "search": options.search}))?;
        }
        if let Some(chosen) = &view.chosen {
            add("impact", "impact", &own, &shown.impact_axes()?, json!({"press": chosen}))?;
        }
        Ok(parts)
    }

    pub fn compute(&self, progress: &dyn Progress) -> Result<Computed> {
        let profile = |Loaded { model, .. }: &Loaded, axes: &Axes| match self.search {
            Search::All => Profile::compute(model, axes, Engine::Fast, progress),
            // The volume's points guide the search, as they do in the command.
            search => {
                Ok(Profile::with_volume(model, axes, search, &self.view.volume_options(), Engine::Fast, progress)?.0)
            }
        };
        let shown = &self.webs.shown;
        let along = |ends: [[f64; 2]; 2]| {
            let route = Route::through(&ends.map(|end| shown.point(end)))?;
            EnrichmentPath::compute(&shown.model, &route, Engine::Fast, progress)
        };
        let slice = |(axes, options): &(Axes, SliceOptions)| {
            Slice::compute(&shown.model, axes, options, Engine::Fast, progress)
        };
        Ok(Computed {
            profile: profile(shown, &self.axes)?,
            baseline: self.baseline.as_ref().map(|(baseline, axes)| profile(baseline, axes)).transpose()?,
            path: self.view.path.filter(|_| !self.coarse).map(along).transpose()?,
            slice: self.slicing.as_ref().map(slice).transpose()?,
        })
    }
}
