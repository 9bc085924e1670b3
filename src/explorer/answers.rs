//! What the page shows: the web's layout, the profile with its point and path, stable volumes and why they change,
//! enrichment, and impacts.

use serde_json::{Value, json};

use super::study::{Computed, Study};
use super::tickets::Latest;
use super::view::{Loaded, View, Webs, check_size};
use crate::analysis::{
    Comparison, ComparisonOptions, Diagnosis, Eigen, EnrichOptions, Enrichment, EnrichmentPath, Finding, Flips, Impact,
    PathCrossing, Profile, SpreadOptions, Sweep, Trial, USUAL_SPREAD,
};
use crate::error::{Result, invalid};
use crate::figure::{Figure, interactive};
use crate::formats::native;
use crate::json::Object;
use crate::model::{Axes, Parameter};
use crate::numerics::Sampled;
use crate::study::flags::wording::Advice;
use crate::{Axis, Engine, Progress, StableVolume};

/// For each species: its level, and where the drawing has it.
pub(super) fn layout(web: &Value) -> Result<Value> {
    check_size(web)?;
    let web = native::from_json(web)?;
    let (levels, label) = web.heights();
    Ok(json!({"levels": levels, "label": label, "places": interactive::places(&web)}))
}

pub(super) fn figure(view: &View, webs: &Webs, computed: &Computed, with_point: bool) -> Figure {
    let [production, feeding] = view.point;
    interactive::profile(&interactive::Plane {
        profile: &computed.profile,
        baseline: computed.baseline.as_ref().filter(|_| !view.plain),
        mortality: webs.shown.values[Parameter::Mortality],
        chosen: with_point.then_some([feeding, production]),
        path: computed.path.as_ref(),
        slice: computed.slice.as_ref(),
    })
}

fn of_path(path: &EnrichmentPath) -> Value {
    let place = |crossing: &PathCrossing| {
        let point = path.route().point(crossing.t);
        [point[Parameter::Production], point[Parameter::Feeding]]
    };
    json!({
        "svg": interactive::path(path).svg(),
        "sentence": path.summary(),
        "crossings": path.crossings(),
        "places": path.crossings().iter().map(place).collect::<Vec<_>>(),
    })
}

pub(super) fn view(view: &View, latest: &Latest) -> Result<Value> {
    let ticket = latest.enter(view.ticket);
    let webs = view.webs()?;
    let study = Study::of(view, &webs, view.fine)?;
    let computed = study.compute(&ticket)?;
    let Computed { profile, baseline, path, slice } = &computed;
    let coarse = study.coarse;
    let model = &webs.shown.model;
    let eigen = Eigen::compute(model, &webs.shown.point(view.point), Engine::Reference)?;
    let explains = profile.stable_count() == 0 && !coarse;
    let diagnosis = explains.then(|| Diagnosis::compute(model, profile, &ticket)).transpose()?;
    let flips = baseline.as_ref().map(|baseline| Flips::between(baseline, profile));
    let step = interactive::drawn_step(profile, webs.shown.values[Parameter::Mortality]);
    let is_drawn = |point: usize| profile.grid().position(point, Parameter::Mortality as usize) == step;
    let drawn_flips =
        baseline.as_ref().filter(|_| view.overlay).map(|baseline| Flips::among(baseline, profile, &is_drawn));
    let names = webs.shown.web.names().into_iter();
    let levels: Object = names.zip(webs.shown.web.heights().0).map(|(name, level)| (name, level.into())).collect();
    let (svg, frame) = figure(view, &webs, &computed, true).on_screen(view.size);
    let class = eigen.spectrum.class();
    let notes =
        [&webs.edit_notes[..], model.notes(), &slice.as_ref().map(|slice| slice.notes()).unwrap_or_default()].concat();
    let explanation = diagnosis.as_ref().map(Diagnosis::explanation);
    let inference = profile.map.inference();
    Ok(json!({
        "coarse": coarse,
        "name": webs.shown.name,
        "size": webs.shown.web.size_in_words(),
        "time_unit": model.time_unit(),
        "levels": levels,
        "baseline_name": webs.baseline.as_ref().map(|baseline| &baseline.name),
        "starved": webs.starved,
        "overdrawn": webs.overdrawn,
        "collapse": webs.collapse,
        "notes": notes,
        "advice": notes.iter().map(|note| Advice::of_text(note)).collect::<Vec<_>>(),
        "web": view.size.is_none().then(|| interactive::web(&webs.shown.web).svg()),
        "profile": {
            "svg": svg, "frame": frame, "P": profile.proportion_stable(), "points": profile.stable().len(),
            "explanation": explanation, "explanation_advice": explanation.as_deref().map(Advice::of_text),
            "inference": inference, "inference_advice": inference.as_deref().map(Advice::of_text),
            "remedy": diagnosis.and_then(|diagnosis| diagnosis.remedy),
            "search": profile.map.verdicts.search(), "tested": profile.tested_count(),
            "baseline": baseline.as_ref().map(Profile::proportion_stable),
            "gained": flips.map(|flips| flips.gained), "lost": flips.map(|flips| flips.lost),
            "drawn_flips": drawn_flips, "drawn_M": profile.axes()[Parameter::Mortality].value(step),
        },
        "point": {
            "svg": interactive::spectrum(&eigen.spectrum).svg(), "verdict": eigen.spectrum.verdict(), "class": class.name(),
            "pattern": class.pattern(), "largest_real_part": eigen.spectrum.largest_real_part(), "period": eigen.period,
            "species": eigen.leading_species, "can_enrich": study.can_enrich()?,
        },
        "path": path.as_ref().map(of_path),
    }))
}

/// Those of these webs, from the same points.
pub(super) fn sampled<const COUNT: usize>(
    study: &Study,
    webs: [&Loaded; COUNT],
    axes: &Axes,
    progress: &dyn Progress,
) -> Result<[Sampled; COUNT]> {
    let families = webs.iter().map(|loaded| loaded.model.family(axes)).collect::<Result<Vec<_>>>()?;
    let families = std::array::from_fn(|place| &families[place]);
    Sweep::new(families, &axes.space(), study.search, study.view.volume_options(), Engine::Fast)?.volumes(progress)
}

/// The stable volume and, with a baseline, its change: as `profile` and `compare` give them.
pub(super) fn volume(view: &View, latest: &Latest) -> Result<Value> {
    let ticket = latest.enter(view.ticket);
    let webs = view.webs()?;
    let study = Study::of(view, &webs, true)?;
    let alone =
        |loaded: &Loaded, axes: &Axes| sampled(&study, [loaded], axes, &ticket).map(|[own]| own.estimate.volume());
    let (volume, before_and_change) = match &study.baseline {
        None => (alone(&webs.shown, &study.axes)?, None),
        Some((baseline, _)) if baseline.values == webs.shown.values => {
            let [before, after] =
                sampled(&study, [baseline, &webs.shown], &study.axes, &ticket)?.map(|own| own.estimate);
            (after.volume(), Some([before.volume(), after.change_from(&before)]))
        }
        Some((baseline, axes)) => {
            let before = alone(baseline, axes)?;
            let after = alone(&webs.shown, &study.axes)?;
            (after, Some([before, after.less_independent(&before)]))
        }
    };
    let told = |volume: StableVolume, text: String| json!({"share": volume.share, "error": volume.error, "text": text});
    Ok(json!({
        "volume": told(volume, crate::text::with_error_named(&volume.to_string())),
        "baseline": before_and_change.map(|[before, _]| told(before, before.to_string())),
        "change": before_and_change.map(|[_, change]| told(change, change.as_change())),
    }))
}

/// Why the volume changes, and whether that holds in draws of the link weights: as `compare` says it.
pub(super) fn finding(view: &View, latest: &Latest) -> Result<Value> {
    let ticket = latest.enter(view.ticket);
    let webs = view.webs()?;
    let study = Study::of(view, &webs, true)?;
    let Some(baseline) = study.compared() else { return Ok(json!({"is_compared": false})) };
    let volume = view.volume_options();
    let options = ComparisonOptions { search: study.search, volume, ..ComparisonOptions::default() };
    let comparison =
        Comparison::compute(&baseline.model, &webs.shown.model, &study.axes, &options, Engine::Fast, &ticket)?;
    let spread = SpreadOptions { weight: Axis::known(USUAL_SPREAD), volume, ..SpreadOptions::default() };
    let trial = match view.always_draws {
        true => Some(Trial::new(comparison.remeasurable(), &spread)?),
        false => Trial::unasked(comparison.remeasurable(), &spread)?,
    };
    let draws = trial.map(|trial| trial.run(&ticket)).transpose()?;
    Ok(json!({
        "is_compared": true,
        "mechanism": comparison.mechanism().map(|mechanism| mechanism.explanation(comparison.volume_change())),
        "holding": draws.as_ref().and_then(|draws| draws.summary(Finding::Change)),
        "spread": draws.as_ref().and_then(|draws| draws.spread(Finding::Change)),
    }))
}

/// What more nutrients do to the steady state at the chosen point.
pub(super) fn enrichment(view: &View, latest: &Latest) -> Result<Value> {
    let ticket = latest.enter(view.ticket);
    let Webs { shown, .. } = view.webs()?;
    let options = EnrichOptions::default();
    let enrichment = Enrichment::compute(&shown.model, &shown.point(view.point), &options, Engine::Fast, &ticket)?;
    Ok(json!({
        "summary": enrichment.summary(),
        "stop": enrichment.stop(),
        "equations": options.describe_terms(),
        "events": enrichment.events(),
        "svg": interactive::enrichment(&enrichment).svg(),
    }))
}

/// What a push on the chosen species does to the others, the largest effect first.
pub(super) fn impact(view: &View, latest: &Latest) -> Result<Value> {
    let ticket = latest.enter(view.ticket);
    let chosen = view.chosen.as_deref().ok_or_else(|| invalid!("no species is chosen"))?;
    let Webs { shown, .. } = view.webs()?;
    shown.web.find(chosen)?;
    let profile = Profile::compute(&shown.model, &shown.impact_axes()?, Engine::Fast, &ticket)?;
    let impact = Impact::compute(&shown.model, &profile, &ticket)?;
    let row = |(species, effect): (usize, crate::Effect)| json!({"name": impact.names()[species], "impact": effect.impact, "is_certain": effect.is_certain()});
    Ok(
        json!({"points": impact.used_count(), "effects": impact.effects_of(chosen)?.into_iter().map(row).collect::<Vec<_>>()}),
    )
}
