//! The verdicts of edited webs from one decomposition, against each edited web's own reference spectrum.
//! `AGREEMENT_ROUNDS` multiplies the number of webs.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::*;
use crate::analysis::agreement::{axis, random_web, rounds, shuffled, web_with_twins};
use crate::model::{Difference, Parameter, Point};
use crate::numerics::updates::{self, Update};
use crate::numerics::{InstructionSet, Spectrum};

#[derive(Debug, Default)]
struct Counts {
    stable: usize,
    unstable: usize,
    doubtful: usize,
    /// Verdicts other than the intact web's.
    flipped: usize,
}

/// Every parameter is swept, so that a family takes any point.
fn all_axes(web: &Web) -> Axes {
    let mut axes = Axes::at(&Point::default()).unwrap();
    for parameter in Parameter::ALL {
        if parameter != Parameter::MortalityShare || web.flows().is_none() {
            axes[parameter] = axis("0:1:2");
        }
    }
    axes
}

fn largest_real_part(model: &Model, axes: &Axes, point: &[f64]) -> (f64, f64) {
    let family = model.family(axes).unwrap();
    (Spectrum::of(&family.at(point), family.tolerance()).unwrap().largest_real_part(), family.tolerance())
}

fn random_point(random: &mut ChaCha8Rng, web: &Web) -> Vec<f64> {
    let is_usual = random.random_bool(0.5);
    let value = |parameter: Parameter| match parameter {
        Parameter::Production => random.random_range(0.0..1.0),
        Parameter::Feeding => random.random_range(0.3..2.0),
        Parameter::Mortality => random.random_range(1.0..2.0),
        Parameter::MortalityShare if web.flows().is_some() => Point::default()[parameter],
        Parameter::MortalityShare => [0.0, 0.05, 0.3, 0.3, 0.8][random.random_range(0..5)],
        _ if is_usual => 1.0,
        _ => random.random_range(0.5..1.5),
    };
    Parameter::ALL.map(value).to_vec()
}

/// Moves F towards a place where the verdict of this model changes, if there is one.
fn close_in(model: &Model, axes: &Axes, point: &mut [f64], halvings: usize) {
    let mut is_stable = |feeding: f64| {
        point[Parameter::Feeding as usize] = feeding;
        let (real, tolerance) = largest_real_part(model, axes, point);
        real < -tolerance
    };
    let mut ends = [0.01, 1.5];
    let at_low_end = is_stable(ends[0]);
    for _ in 0..halvings {
        let middle = (ends[0] + ends[1]) / 2.0;
        ends[usize::from(is_stable(middle) != at_low_end)] = middle;
    }
}

/// At an ordinary point, at one beside a boundary of the intact web, and at one beside that of an edited web.
fn check(web: &Web, options: &KeystoneOptions, random: &mut ChaCha8Rng, case: &str) -> Counts {
    let axes = all_axes(web);
    let plan = KeystonePlan::new(web, &axes, options, Engine::Fast).unwrap();
    let with_difference = |&edit: &Edit| {
        let model = plan.model(Some(edit)).unwrap()?;
        Some((edit, Difference::between(&plan.intact, &model)?, model))
    };
    let edits: Vec<_> = plan.edits.iter().step_by(plan.edits.len().div_ceil(80)).filter_map(with_difference).collect();
    let family = plan.intact.family(&axes).unwrap();
    let mut counts = Counts::default();
    let edited = edits.get(random.random_range(0..edits.len().max(1))).map(|(.., model)| model);
    for beside in [None, Some(&plan.intact), edited] {
        let mut point = random_point(random, web);
        beside.into_iter().for_each(|model| close_in(model, &axes, &mut point, random.random_range(4..30)));
        let (matrix, model) = (family.at(&point), plan.intact.at_point(&point));
        let write = |edit: usize, update: &mut Update| model.write(&edits[edit].1, update);
        for (place, (edit, _, edited)) in edits.iter().enumerate().filter(|(_, (.., one))| one.len() == web.len()) {
            let mut update = Update::default();
            write(place, &mut update);
            let (change, own) = (update.dense(&model.vectors()), edited.family(&axes).unwrap().at(&point));
            for (row, column) in (0..web.len()).flat_map(|row| (0..web.len()).map(move |column| (row, column))) {
                let gap = matrix[(row, column)] + change[(row, column)] - own[(row, column)];
                let rate = plan.intact.turnover()[row].max(edited.turnover()[row]);
                assert!(gap.abs() <= 1e-12 * rate, "{case}: {edit:?} is off by {gap:e}");
            }
        }
        let truths: Vec<(f64, f64)> = edits.iter().map(|(.., model)| largest_real_part(model, &axes, &point)).collect();
        let (real, tolerance) = largest_real_part(&plan.intact, &axes, &point);
        let was_stable = real < -tolerance;
        for set in InstructionSet::available() {
            let verdicts = updates::verdicts(&matrix, tolerance, &model.vectors(), edits.len(), &write, set);
            for ((verdict, &(real, tolerance)), (edit, ..)) in verdicts.into_iter().zip(&truths).zip(&edits) {
                let near = (tolerance / 100.0..=tolerance * 100.0).contains(&real.abs());
                let agrees = verdict.is_none_or(|stable| near || stable == (real < -tolerance));
                assert!(agrees, "{case}, {}: {edit:?} has {real:e} at {point:?}", set.name);
                counts.stable += usize::from(verdict == Some(true));
                counts.unstable += usize::from(verdict == Some(false));
                counts.doubtful += usize::from(verdict.is_none());
                counts.flipped += usize::from(verdict == Some(!was_stable));
            }
        }
    }
    counts
}

/// Starved consumers die or become producers, cannibals are kept or not, and links are added too.
fn property(webs: u64, web_of: impl Fn(&mut ChaCha8Rng) -> Web + Sync) -> Counts {
    let case = |seed: u64| {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let web = web_of(random);
        let web = if seed.is_multiple_of(3) && web.flows().is_none() { shuffled(&web, random) } else { web };
        let options = KeystoneOptions {
            model: ModelOptions { keep_self_links: random.random(), ..Default::default() },
            additions: random.random_bool(0.3),
            starved: if random.random() { Starved::Die } else { Starved::Produce },
            ..Default::default()
        };
        check(&web, &options, random, &format!("seed {seed}"))
    };
    let sum = |a: Counts, b: Counts| Counts {
        stable: a.stable + b.stable,
        unstable: a.unstable + b.unstable,
        doubtful: a.doubtful + b.doubtful,
        flipped: a.flipped + b.flipped,
    };
    let counts = (0..webs * rounds()).into_par_iter().map(case).reduce(Counts::default, sum);
    println!("{counts:?}");
    assert!(counts.stable > 0 && counts.unstable > 0 && counts.flipped > 0, "{counts:?}");
    counts
}

#[test]
fn edits_of_random_webs_agree_and_most_are_settled() {
    let counts = property(40, |random| {
        let size = random.random_range(4..=36);
        random_web(random, size, 1 + size / 5, 0.0)
    });
    assert!(counts.stable + counts.unstable > counts.doubtful, "{counts:?}");
}

#[test]
fn edits_of_webs_with_twins_agree() {
    property(30, |random| {
        let size = random.random_range(4..=22);
        web_with_twins(random, size)
    });
}

#[test]
fn edits_agree_with_turnover_over_many_decades() {
    property(30, |random| {
        let (size, decades) = (random.random_range(4..=30), [3.0, 6.0, 9.0, 12.0][random.random_range(0..4)]);
        random_web(random, size, 1 + size / 6, decades)
    });
}

#[test]
fn edits_of_chains_and_ul_webs_agree() {
    property(40, |random| {
        let size = random.random_range(4..=30);
        let upper = random.random_range(1..=size / 2);
        if random.random() { Web::chain(size) } else { Web::ul(size, upper, random.random_range(upper..size)) }.unwrap()
    });
}

#[test]
fn edits_of_a_measured_web_agree() {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("data/examples/bay.json");
    let web = crate::read_web(&path, &Default::default()).unwrap().web;
    assert!(web.flows().is_some());
    property(30, |_| web.clone());
}

#[test]
fn screening_changes_no_number() {
    let web = random_web(&mut ChaCha8Rng::seed_from_u64(5), 70, 12, 2.0);
    let axes = Axes::new(axis("0:1:3"), axis("0:2:5"), axis("1:2:2")).with(Parameter::MortalityShare, axis("0.3"));
    let volume = VolumeOptions { error: Some(0.02), ..Default::default() };
    let plan = KeystonePlan::new(&web, &axes, &KeystoneOptions { volume, ..Default::default() }, Engine::Fast).unwrap();
    let edits: Vec<usize> = (0..plan.edits.len()).collect();
    let known = plan.foreknow(&edits, &mut Unsaved { progress: &() }, &()).unwrap();
    assert_eq!(known.stages(), [true; 2]);
    let measured = |known: &Foreknown| -> Vec<Measured> {
        edits.par_iter().step_by(edits.len() / 25).map(|&edit| plan.measure(edit, known, &()).unwrap()).collect()
    };
    let screened = measured(&known);
    assert!(screened.iter().any(|one| one.volume_change.is_some_and(|change| change != 0.0)));
    assert_eq!(screened, measured(&Foreknown::default()));
}
