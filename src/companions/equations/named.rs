//! The models with explicit equations, by their names.

use super::examples::{Competition, Outbreak, PredatorPrey};
use super::explicit::Explicit;
use super::four_species::FourSpecies;
use super::production::{Form, Production};
use crate::error::{Result, invalid};
use crate::text::quoted;

pub(crate) fn model_names() -> Vec<&'static str> {
    Form::ALL.map(Form::name).into_iter().chain(["outbreak", "predator-prey", "competition"]).collect()
}

/// The model of this name, at its default values.
pub(crate) fn named(name: &str) -> Result<Box<dyn Explicit>> {
    match name {
        "outbreak" => Ok(Box::new(Outbreak::default())),
        "predator-prey" => Ok(Box::new(PredatorPrey::default())),
        "competition" => Ok(Box::new(Competition::default())),
        _ if is_named(name) => Ok(Box::new(FourSpecies::new(Production::preset(name)?))),
        _ => Err(invalid!(
            "{} is no model with explicit equations; those are {}",
            quoted(name),
            model_names().join(", ")
        )),
    }
}

pub(crate) fn is_named(name: &str) -> bool {
    let stem = name.split(':').next().unwrap_or(name);
    model_names().iter().any(|known| known.replace('-', "_") == stem.replace('-', "_"))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dynamics::portrait::{BASIN_POINTS, Place, Portrait};
    use crate::numerics::Verdict;
    use crate::numerics::{Matrix, Random, Spectrum};

    #[test]
    fn every_spectrum_is_that_of_the_derivative_of_the_equations() {
        let (mut random, mut points) = (Random::new(1, 0), 0);
        for round in 0..320 {
            let mut model = named(model_names()[round % 8]).unwrap();
            for (key, value) in model.parameters() {
                model.assign(
                    key,
                    if key == "c" { random.between(-0.4, 0.7).max(0.0) } else { value * random.between(0.7, 1.4) },
                );
            }
            for point in model
                .fixed_points()
                .unwrap()
                .into_iter()
                .filter(|point| point.generalized.is_none_or(|own| own.production > -20.0))
            {
                let size = point.state.len();
                let growth = |column: usize, step: f64| {
                    let (mut state, mut out) = (point.state.clone(), vec![0.0; size]);
                    state[column] *= step.exp();
                    model.growth(&state, &mut out);
                    out
                };
                assert!(growth(0, 0.0).iter().all(|rate| rate.abs() < 1e-10));
                let derivative = Matrix::from_fn(size, size, |row, column| {
                    (growth(column, 1e-6)[row] - growth(column, -1e-6)[row]) / 2e-6
                });
                let expected = Spectrum::of(&derivative, 0.0).unwrap();
                assert!(
                    point.spectrum.values().iter().all(|&value| (expected.nearest(value) - value).l1_norm() < 1e-6),
                    "{:?}",
                    model.parameters()
                );
                points += 1;
            }
        }
        assert!(points > 250);
    }

    fn competitors(a1: f64, a2: f64) -> Portrait {
        let mut model = named("competition").unwrap();
        model.set("a1", a1).unwrap();
        model.set("a2", a2).unwrap();
        model.portrait(&model.fixed_points().unwrap(), &()).unwrap()
    }

    fn stable(portrait: &Portrait) -> Vec<Place> {
        let stable = portrait.rests.iter().filter(|rest| rest.verdict == Verdict::Stable);
        stable.map(|rest| rest.at.map(|value| (1e6 * value).round() / 1e6)).collect()
    }

    #[test]
    fn competitors_coexist_or_exclude_each_other_as_their_nullclines_say() {
        assert_eq!(stable(&competitors(0.25, 0.25)), [[0.8, 0.8]]);
        assert_eq!(stable(&competitors(0.5, 1.5)), [[1.0, 0.0]]);
        assert_eq!(stable(&competitors(1.5, 0.5)), [[0.0, 1.0]]);
        let neutral = competitors(1.0, 1.0);
        assert!(stable(&neutral).is_empty() && neutral.basins.is_empty() && neutral.stalled == 0);
        assert!(neutral.trajectories.iter().all(|way| (way[way.len() - 1].iter().sum::<f64>() - 1.0).abs() < 1e-5));
        let [first, _] = competitors(0.25, 0.5).nullclines;
        assert!(first.len() > 100 && first.as_flattened().iter().all(|[x1, x2]| (x1 + 0.25 * x2 - 1.0).abs() < 1e-9));
    }

    #[test]
    fn between_equal_rivals_the_diagonal_parts_the_basins() {
        let portrait = competitors(2.0, 2.0);
        assert_eq!(stable(&portrait), [[1.0, 0.0], [0.0, 1.0]]);
        for (index, end) in portrait.basins.iter().enumerate() {
            let [column, row] = [index % BASIN_POINTS, index / BASIN_POINTS];
            assert!(column == row || (portrait.rests[end.unwrap()].at[0] > 0.5) == (column > row), "{column}, {row}");
        }
    }
}
