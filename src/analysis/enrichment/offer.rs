//! Refuses a start that cannot be enriched, and looks for the nearest one that can.

use crate::analysis::shared_grid::Silent;
use crate::error::{Result, invalid};
use crate::model::{Axes, Equations, Form, Model, Parameter, Point};
use crate::numerics::{Axis, Engine, Points, Progress, StabilityTest, Verdict};
use crate::sorting::Arrange;

/// Candidates are tested this many at a time, the nearest first.
const AT_ONCE: usize = 64;
/// In the unit of the tests' costs.
const AFFORDABLE: f64 = 10.0;

fn verdict(model: &Model, point: &Point, engine: Engine) -> Result<Verdict> {
    let family = model.family(&Axes::at(point)?)?;
    Ok(engine.spectrum(&family.at(point.as_slice()), family.tolerance())?.verdict())
}

/// Whether [`equations_from`] would take this start.
#[cfg(feature = "explorer")]
pub(crate) fn can_start(model: &Model, point: &Point, options: &super::EnrichOptions) -> Result<bool> {
    let suits = options.form(model).is_ok_and(|form| Equations::of_form(model, point, &form).is_ok());
    Ok(suits && verdict(model, point, Engine::Fast)? == Verdict::Stable)
}

/// The equations through a start that is stable and suits them.
pub(super) fn equations_from<'a>(
    model: &'a Model,
    point: &Point,
    form: &Form,
    engine: Engine,
    progress: &dyn Progress,
) -> Result<Equations<'a>> {
    let verdict = verdict(model, point, engine)?;
    let fault = match Equations::of_form(model, point, form) {
        Ok(equations) if verdict == Verdict::Stable => return Ok(equations),
        Ok(_) => format!("the web is {verdict} at this point, so it has no lasting steady state to enrich"),
        Err(error) => error.to_string(),
    };
    let sigmoid = Form { hill_exponent: 2.0, ..form.clone() };
    let other_type = verdict == Verdict::Stable && Equations::of_form(model, point, &sigmoid).is_ok();
    // What a species has of its own, no other point can mend.
    let is_mendable =
        Equations::of_form(model, &point.with(Parameter::Production, 0.5).with(Parameter::Feeding, 0.5), form).is_ok();
    let nearest = is_mendable.then(|| nearest_start(model, point, form, engine, progress)).transpose()?.flatten();
    let flags = |start: Point| {
        let [production, feeding, mortality] =
            [Parameter::Production, Parameter::Feeding, Parameter::Mortality].map(|key| start[key]);
        format!("-S {production} -F {feeding} -M {mortality}")
    };
    Err(match (nearest.map(flags), other_type) {
        (Some(flags), true) => invalid!("{fault}. This point works with --holling 3, and {flags} works with this type"),
        (Some(flags), false) => invalid!("{fault}. The nearest round point that works is {flags}"),
        (None, true) => invalid!("{fault}. This point works with --holling 3"),
        (None, false) if is_mendable => {
            invalid!("{fault}. No round point near it works either; `webstab profile` says why")
        }
        (None, false) => invalid!("{fault}; change that value in the web"),
    })
}

/// Among round values of S, F and M, and the point's own.
fn nearest_start(
    model: &Model,
    point: &Point,
    form: &Form,
    engine: Engine,
    progress: &dyn Progress,
) -> Result<Option<Point>> {
    use Parameter::{Feeding, Mortality, Production};
    let values = |parameter: Parameter, twentieths: std::ops::RangeInclusive<usize>, step: usize| {
        twentieths.step_by(step).map(|count| count as f64 / 20.0).chain([point[parameter]])
    };
    let mut candidates: Vec<Point> = Vec::new();
    for production in values(Production, 0..=18, 2) {
        for feeding in values(Feeding, 1..=20 * form.hill_exponent as usize, 1) {
            let at = point.with(Production, production).with(Feeding, feeding);
            if Equations::of_form(model, &at, form).is_ok() {
                candidates.extend(values(Mortality, 20..=40, 2).map(|mortality| at.with(Mortality, mortality)));
            }
        }
    }
    let distance =
        |other: &Point| -> f64 { point.iter().map(|(parameter, value)| (other[parameter] - value).powi(2)).sum() };
    candidates.arrange_by(|a, b| distance(a).total_cmp(&distance(b)));
    let affordable = (AFFORDABLE / Engine::Fast.verdict_cost(model.len())) as usize;
    let thinning = candidates.len().div_ceil(affordable.max(AT_ONCE)).max(1);
    let candidates: Vec<Point> = candidates.into_iter().step_by(thinning).collect();
    let swept = [Production, Feeding, Mortality].into_iter();
    let axes = swept
        .fold(Axes::at(point)?, |axes, parameter| axes.with(parameter, Axis::known_range(parameter.usual_range(), 2)));
    let (family, grid) = (model.family(&axes)?, axes.grid()?);
    let test = StabilityTest::new(&family, &grid, engine)?;
    for some in candidates.chunks(AT_ONCE) {
        let values: Vec<f64> = some.iter().flat_map(Point::as_slice).copied().collect();
        let points = Points::Listed { values: &values, dimension: Parameter::ALL.len() };
        for (start, is_stable) in some.iter().zip(test.verdicts(points, &Silent { whole: progress })?.stable) {
            if is_stable && verdict(model, start, engine)? == Verdict::Stable {
                return Ok(Some(*start));
            }
        }
    }
    Ok(None)
}
