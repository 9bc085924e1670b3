//! What the page shows: the web's layout, the profile with its point and path, stable volumes, and impacts.

use serde_json::{Value, json};

use super::study::{Computed, Study};
use super::tickets::Latest;
use super::view::{Loaded, View, Webs, check_size};
use crate::analysis::{Diagnosis, Eigen, Flips, Impact, Profile, Sweep};
use crate::error::{Result, invalid};
use crate::figure::{Figure, interactive};
use crate::formats::native;
use crate::model::{Axes, Parameter};
use crate::numerics::Sampled;
use crate::study::flags::wording::Advice;
use crate::{Engine, Progress, StableVolume};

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
        },
        "point": {
            "svg": interactive::spectrum(&eigen.spectrum).svg(), "verdict": eigen.spectrum.verdict(), "class": class.name(),
            "pattern": class.pattern(), "largest_real_part": eigen.spectrum.largest_real_part(), "period": eigen.period,
            "species": eigen.leading_species,
        },
        "path": path.as_ref().map(|path| json!({"svg": interactive::path(path).svg(), "sentence": path.summary(), "crossings": path.crossings()})),
    }))
}

/// Those of these webs, from the same points.
fn sampled<const COUNT: usize>(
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
