//! The fast engine against the reference spectrum, on seeded random webs and on every instruction set present.
//! `AGREEMENT_ROUNDS` multiplies the number of webs.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::numerics::{InstructionSet, StabilityTest};
use crate::*;

pub(super) fn axis(text: &str) -> Axis {
    text.parse().unwrap()
}

/// F = 0 and F = 1 lie exactly on this grid, as do S = 1 and M = 1.
fn axes(production: usize, feeding: usize) -> Axes {
    Axes::new(axis(&format!("0:1:{production}")), axis(&format!("0:2:{feeding}")), axis("1:2:2"))
}

fn check(web: &Web, options: ModelOptions, axes: &Axes, case: &str) -> Methods {
    let family = Model::new(web, &options).unwrap().family(axes).unwrap();
    let (grid, tolerance) = (axes.grid().unwrap(), family.tolerance());
    let largest = |point| Spectrum::of(&family.at(&grid.coordinates(point)), tolerance).unwrap().largest_real_part();
    let largest: Vec<f64> = (0..grid.points()).into_par_iter().map(largest).collect();
    let mut methods = Methods::default();
    for set in InstructionSet::available() {
        let test = StabilityTest::with_instructions(&family, Some(&grid), Engine::Fast, set).unwrap();
        let fast = test.verdicts((&grid).into(), &()).unwrap();
        for (point, (&stable, &real)) in fast.stable.iter().zip(&largest).enumerate() {
            let near = (tolerance / 100.0..=tolerance * 100.0).contains(&real.abs());
            let at = || grid.coordinates(point);
            assert!(near || stable == (real < -tolerance), "{case}, {}: {real:e} at {:?}", set.name, at());
        }
        methods = fast.methods;
        let Methods { singular, interpolated, polynomial, squaring, spectrum, .. } = methods;
        assert_eq!(singular + interpolated + polynomial + squaring + spectrum, grid.points() as u64);
    }
    methods
}

pub(super) fn rounds() -> u64 {
    std::env::var("AGREEMENT_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

/// Checks `webs` cases, each from its own seed, and sums the methods used.
fn property(webs: u64, case: impl Fn(&mut ChaCha8Rng) -> (Web, ModelOptions, Axes)) -> Methods {
    let mut total = Methods::default();
    for seed in 0..webs * rounds() {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let (web, options, axes) = case(random);
        // Generators list prey before their predators, and users' files need not.
        let web = match seed % 3 {
            0 => web,
            1 => relisted(&web, (0..web.len()).rev().collect()),
            _ => shuffled(&web, random),
        };
        total += check(&web, options, &axes, &format!("seed {seed}"));
    }
    println!("{total:?}");
    total
}

/// The same web, with species `order[k]` in place `k`.
fn relisted(web: &Web, order: Vec<usize>) -> Web {
    let place = |species: usize| order.iter().position(|&listed| listed == species).unwrap();
    let moved = |link: &Link| Link { prey: place(link.prey), predator: place(link.predator), ..link.clone() };
    let species = order.iter().map(|&species| web.species()[species].clone()).collect();
    Web::new(species, web.links().iter().map(moved).collect()).unwrap()
}

pub(super) fn shuffled(web: &Web, random: &mut ChaCha8Rng) -> Web {
    let mut order: Vec<usize> = (0..web.len()).collect();
    order.shuffle(random);
    relisted(web, order)
}

/// Each consumer has a prey below it, so that levels exist; a few links run the other way or to the species itself.
pub(super) fn random_web(random: &mut ChaCha8Rng, size: usize, producers: usize, decades: f64) -> Web {
    let (density, weighted) = (random.random_range(0.0..0.3), random.random_bool(0.5));
    let mut species: Vec<Species> = (0..size).map(|index| Species::new(index.to_string())).collect();
    let ranked = random.random_bool(0.5);
    for (index, one) in species.iter_mut().enumerate().filter(|_| decades > 0.0) {
        let place =
            if ranked || index == 0 || index == size - 1 { index as f64 / (size - 1) as f64 } else { random.random() };
        one.turnover = Some(10f64.powf(-decades * place));
    }
    let mut links = Vec::new();
    for predator in producers..size {
        let sure = random.random_range(0..predator);
        for prey in 0..size {
            if prey == sure || random.random_bool(if prey < predator { density } else { density / 15.0 }) {
                let weight = weighted.then(|| 10f64.powf(random.random_range(-4.0..0.0)));
                links.push(Link { weight, ..Link::new(prey, predator) });
            }
        }
    }
    Web::new(species, links).unwrap()
}

fn with_share(axes: Axes, random: &mut ChaCha8Rng) -> Axes {
    axes.with(
        Parameter::MortalityShare,
        Axis::fixed([0.0, 0.0, 1e-6, 0.01, 0.3, 1.0][random.random_range(0..6)]).unwrap(),
    )
}

#[test]
fn ul_webs_agree() {
    let methods = property(30, |random| {
        let size = random.random_range(2..=45);
        let upper = random.random_range(1..=size / 2);
        let web = Web::ul(size, upper, random.random_range(upper..size)).unwrap();
        (web, ModelOptions { size_span: random.random_range(0.0..3.0), ..Default::default() }, axes(24, 9))
    });
    assert!(methods.interpolated > 10 * methods.doubtful && methods.doubtful > 0);
}

#[test]
fn webs_with_many_producers_agree() {
    let methods = property(6, |random| {
        let size = random.random_range(30..=70);
        let producers = random.random_range(size / 3..2 * size / 3);
        (random_web(random, size, producers, 0.0), ModelOptions::default(), with_share(axes(50, 7), random))
    });
    assert!(methods.interpolated > 0 && methods.polynomial > 0);
}

#[test]
fn turnover_over_many_decades_agrees() {
    property(40, |random| {
        let (size, decades) = (random.random_range(3..=40), [4.0, 6.0, 8.0, 9.0, 12.0][random.random_range(0..5)]);
        (random_web(random, size, 1 + size / 6, decades), ModelOptions::default(), with_share(axes(20, 7), random))
    });
}

#[test]
fn small_webs_agree_and_many_are_singular() {
    let methods = property(300, |random| {
        let size = random.random_range(3..=14);
        let options = ModelOptions { keep_self_links: random.random(), ..Default::default() };
        (random_web(random, size, 1 + size / 5, 0.0), options, with_share(axes(13, 9), random))
    });
    assert!(methods.singular > 0);
}

#[test]
fn any_axes_and_overrides_agree() {
    property(60, |random| {
        let size = random.random_range(3..=24);
        let web = random_web(random, size, 1 + size / 4, 3.0);
        let mut species = web.species().to_vec();
        for one in &mut species {
            let parameter = Parameter::ALL[random.random_range(0..6)];
            one.overrides.extend(random.random_bool(0.3).then(|| (parameter.key().to_owned(), random.random())));
        }
        let mut axes = Axes::at(&Point::default()).unwrap();
        for count in [3, 5, 30] {
            let parameter = Parameter::ALL[random.random_range(0..6)];
            let (low, high) = match [parameter.usual_range(), (-20.0, 30.0), (0.999999, 1.0)][random.random_range(0..3)]
            {
                (-20.0, _) if parameter == Parameter::MortalityShare => (0.0, 1e-3),
                range => range,
            };
            axes[parameter] = Axis::range(low, high, count).unwrap();
        }
        (Web::new(species, web.links().to_vec()).unwrap(), ModelOptions::default(), axes)
    });
}

/// A point at which each link of a chain pulls far harder one way than the other, with one parameter swept.
fn lopsided_line(random: &mut ChaCha8Rng) -> Axes {
    let mut pick = |values: &[&str]| axis(values[random.random_range(0..values.len())]);
    let mut axes = Axes::new(pick(&["0.1", "0.9"]), pick(&["0.001", "0.01", "0.1", "2"]), pick(&["1", "1.01", "2"]))
        .with(Parameter::MortalityShare, pick(&["0", "0.5", "0.99"]));
    let swept = Parameter::ALL[random.random_range(0..6)];
    let (low, high) = swept.usual_range();
    axes[swept] = Axis::range(low, high, 20).unwrap();
    axes
}

#[test]
fn strongly_non_normal_chains_agree_along_one_axis() {
    property(150, |random| {
        let options = ModelOptions { size_span: random.random_range(0.0..2.0), ..Default::default() };
        (Web::chain(random.random_range(4..=40)).unwrap(), options, lopsided_line(random))
    });
}

#[test]
fn a_lopsided_chain_agrees_in_any_order_along_each_axis() {
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    for (size, feeding) in [(12, "0.001"), (18, "0.01"), (30, "0.01"), (30, "20")] {
        let chain = Web::chain(size).unwrap();
        for web in [relisted(&chain, (0..size).rev().collect()), shuffled(&chain, random), chain.clone()] {
            for swept in Parameter::ALL {
                let (low, high) = swept.usual_range();
                let point =
                    Axes::new(axis("0.5"), axis(feeding), axis("2")).with(Parameter::MortalityShare, axis("0.5"));
                let line = point.with(swept, Axis::range(low, high, 20).unwrap());
                check(&web, ModelOptions::default(), &line, &format!("{size} species from {}", web.name(0)));
            }
        }
    }
}

#[test]
fn any_web_agrees_along_one_axis() {
    property(150, |random| {
        let size = random.random_range(3..=30);
        (random_web(random, size, 1 + size / 6, 2.0), ModelOptions::default(), lopsided_line(random))
    });
}

#[test]
fn the_order_of_the_species_changes_no_verdict() {
    for seed in 0..60 {
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let size = random.random_range(4..=24);
        let (web, axes) = match seed % 3 {
            0 => (Web::chain(size).unwrap(), lopsided_line(random)),
            1 => (Web::ul(size, 1 + size / 6, size / 2).unwrap(), axes(12, 9)),
            _ => (random_web(random, size, 1 + size / 6, 0.0), with_share(axes(12, 9), random)),
        };
        let verdicts = |web: &Web| {
            let model = Model::new(web, &ModelOptions::default()).unwrap();
            Profile::compute(&model, &axes, Engine::Fast, &()).unwrap().stable().to_vec()
        };
        for other in [relisted(&web, (0..size).rev().collect()), shuffled(&web, random)] {
            assert!(verdicts(&other) == verdicts(&web), "seed {seed}");
        }
    }
}

/// Turnover comes from trophic levels, and each of some species is copied with all its links.
pub(super) fn web_with_twins(random: &mut ChaCha8Rng, size: usize) -> Web {
    let web = random_web(random, size, 1 + size / 4, 0.0);
    let copies = (0..size / 2).map(|_| random.random_range(0..size));
    let originals: Vec<usize> = (0..size).chain(copies).collect();
    let places = 0..originals.len();
    let pairs = places.clone().flat_map(|prey| places.clone().map(move |predator| (prey, predator)));
    let links = pairs.filter_map(|(prey, predator)| {
        Some(Link { prey, predator, ..web.links()[web.link_between(originals[prey], originals[predator])?].clone() })
    });
    Web::new(places.clone().map(|index| Species::new(index.to_string())).collect(), links.collect()).unwrap()
}

#[test]
fn webs_with_twins_agree() {
    let methods = property(40, |random| {
        let size = random.random_range(3..=30);
        let options = ModelOptions { keep_self_links: random.random(), ..Default::default() };
        (web_with_twins(random, size), options, with_share(axes(9, 9), random))
    });
    assert!(methods.singular > 0 && methods.interpolated + methods.polynomial > 0);
}

#[test]
fn lumping_keeps_every_eigenvalue_and_spares_a_near_twin() {
    let axes = axes(3, 3).with(Parameter::MortalityShare, axis("0.3"));
    let grid = axes.grid().unwrap();
    let lumped_cost = |web: &Web| {
        let family = Model::new(web, &ModelOptions::default()).unwrap().family(&axes).unwrap();
        let [fast, slow] =
            [Engine::Fast, Engine::Reference].map(|engine| StabilityTest::new(&family, &grid, engine).unwrap());
        let [lumped, whole] = [&fast, &slow].map(|test| test.spectrum(&grid.generic_point(5)).unwrap());
        assert_eq!(lumped.values().len(), web.len());
        let gaps = lumped.values().iter().zip(whole.values()).map(|(a, b)| (a.re - b.re).abs());
        assert!(gaps.fold(0.0, f64::max) < 1e-12);
        fast.costs().spectrum
    };
    for seed in 0..20 {
        let web = web_with_twins(&mut ChaCha8Rng::seed_from_u64(seed), 12);
        let mut species = web.species().to_vec();
        species[17].overrides.insert("predator_exponent".into(), 1.0 + 1e-9);
        species[17].overrides.insert("M".into(), 1.5);
        assert!(lumped_cost(&web) < lumped_cost(&Web::new(species, web.links().to_vec()).unwrap()), "seed {seed}");
    }
}

#[test]
fn wide_numbers_settle_webs_of_a_hundred_species() {
    let methods = property(4, |random| {
        let (size, decades) = (random.random_range(65..=128), [0.0, 3.0, 6.0][random.random_range(0..3)]);
        (random_web(random, size, 4, decades), ModelOptions::default(), with_share(axes(24, 4), random))
    });
    assert!(methods.interpolated > 20 * (methods.squaring + methods.spectrum), "{methods:?}");
}

/// Where a line of F changes its verdict, the points close in on that place, so that the leading real part falls
/// through all sizes down to the tolerance.
#[test]
fn points_ever_nearer_to_a_boundary_agree() {
    let methods = property(8, |random| {
        let size = random.random_range(60..=170);
        let web = match random.random_range(0..4) {
            0 => Web::chain(size).unwrap(),
            kind => random_web(random, size, size / 8, [0.0, 2.0, 5.0][kind - 1]),
        };
        let line =
            |feeding: Axis| Axes::new(axis("0.9"), feeding, axis("1.1")).with(Parameter::MortalityShare, axis("0.3"));
        let model = Model::new(&web, &ModelOptions::default()).unwrap();
        let mut feeding = axis("0.01:2:9");
        for _ in 0..random.random_range(1..8) {
            let profile = Profile::compute(&model, &line(feeding), Engine::Fast, &()).unwrap();
            let change = profile.stable().windows(2).position(|pair| pair[0] != pair[1]);
            feeding = change.map_or(feeding, |at| Axis::range(feeding.value(at), feeding.value(at + 1), 9).unwrap());
        }
        (web, ModelOptions::default(), line(feeding))
    });
    assert!(methods.squaring > 0 && methods.polynomial > 0);
}

#[test]
fn long_lopsided_chains_agree() {
    property(6, |random| {
        let options = ModelOptions { size_span: random.random_range(0.0..2.0), ..Default::default() };
        (Web::chain(random.random_range(65..=160)).unwrap(), options, lopsided_line(random))
    });
}

#[test]
fn large_webs_agree() {
    let methods = property(5, |random| {
        let (size, decades) = (random.random_range(110..=180), [0.0, 3.0, 7.0][random.random_range(0..3)]);
        (random_web(random, size, size / 8, decades), ModelOptions::default(), with_share(axes(3, 5), random))
    });
    assert!(methods.squaring > 0);
}

#[test]
fn webs_of_500_species_agree() {
    let few = Axes::new(axis("0.3"), axis("0:2:5"), axis("1.7"));
    let random = &mut ChaCha8Rng::seed_from_u64(0);
    let webs = [
        (Web::chain(500).unwrap(), "0"),
        (random_web(random, 500, 60, 0.0), "0.3"),
        (random_web(random, 500, 250, 12.0), "0.3"),
    ];
    for (web, share) in webs {
        check(&web, ModelOptions::default(), &few.with(Parameter::MortalityShare, axis(share)), "500 species");
    }
}

#[test]
fn a_line_longer_than_one_task_agrees() {
    let methods = check(
        &Web::ul(5, 1, 2).unwrap(),
        ModelOptions::default(),
        &Axes::new(axis("0.4"), axis("0:2:5001"), axis("1.5")),
        "line",
    );
    assert!(methods.interpolated > 4990);
}

#[test]
fn random_parameters_agree() {
    let ranges = Parameters::from_fn(|parameter| {
        let (low, high) = if parameter == Parameter::Feeding { (0.8, 1.6) } else { parameter.usual_range() };
        super::sampling::Range { low, high }
    });
    for seed in 0..12 {
        let model = Model::new(
            &random_web(&mut ChaCha8Rng::seed_from_u64(seed), 20, 4, 3.0),
            &ModelOptions { keep_self_links: true, ..Default::default() },
        )
        .unwrap();
        let sample = |engine| {
            super::sampling::RandomParameters::drawn(
                &model,
                &ranges,
                300,
                false,
                &mut numerics::Random::new(seed, 0),
                engine,
                &(),
            )
            .unwrap()
        };
        let (fast, reference) = (sample(Engine::Fast), sample(Engine::Reference));
        assert_eq!(fast.stable, reference.stable);
        assert_eq!(fast.overall[Parameter::Feeding].coefficient(), reference.overall[Parameter::Feeding].coefficient());
    }
}

/// With wide ranges most draws have a real mode that grows, and the signs of determinants come first.
#[test]
fn many_mostly_unstable_draws_agree() {
    let ranges = Parameters::from_fn(|parameter| {
        let (low, high) = parameter.usual_range();
        super::sampling::Range { low, high }
    });
    let stable: Vec<_> = (0..8 * rounds())
        .map(|seed| {
            let random = &mut ChaCha8Rng::seed_from_u64(seed);
            let size = random.random_range(5..=31);
            let web = if seed % 4 == 0 {
                Web::chain(size).unwrap()
            } else {
                random_web(random, size, 2, 2.0 * (seed % 4) as f64)
            };
            let model = Model::new(&shuffled(&web, random), &ModelOptions::default()).unwrap();
            let [fast, reference] = [Engine::Fast, Engine::Reference].map(|engine| {
                let random = &mut numerics::Random::new(seed, 0);
                super::sampling::RandomParameters::drawn(&model, &ranges, 2000, false, random, engine, &())
                    .unwrap()
                    .stable
            });
            assert_eq!(fast, reference, "seed {seed}");
            fast
        })
        .collect();
    assert!(stable.iter().any(|verdicts| verdicts.mean() > Some(0.0)));
}

/// A boundary that runs along S is followed by one decomposition for each line.
#[test]
fn the_points_that_a_search_tests_by_lines_agree() {
    let mut by_lines = 0;
    for seed in 0..2 * rounds() {
        let web = random_web(&mut ChaCha8Rng::seed_from_u64(seed), 210, 2, 2.0);
        let model = Model::new(&web, &ModelOptions::default()).unwrap();
        let axes =
            Axes::new(axis("0:1:100"), axis("0:1.5:6"), axis("1.5")).with(Parameter::MortalityShare, axis("0.6"));
        let (grid, family) = (axes.grid().unwrap(), model.family(&axes).unwrap());
        let [fast, reference] =
            [Engine::Fast, Engine::Reference].map(|engine| StabilityTest::new(&family, &grid, engine).unwrap());
        let mut lines = numerics::updates::ByLines::new(&fast, &grid);
        lines.verdicts(&[0], &()).unwrap();
        let found = lines.verdicts(&Vec::from_iter(0..grid.points()), &()).unwrap();
        by_lines += found.methods.spectrum;
        let points: Vec<usize> = (0..grid.points()).step_by(23).collect();
        let truth = reference.verdicts(numerics::Points::Chosen { grid: &grid, points: &points }, &()).unwrap();
        assert_eq!(points.iter().map(|&point| found.stable[point]).collect::<Vec<_>>(), truth.stable, "seed {seed}");
        assert!(truth.stable.contains(&true) && truth.stable.contains(&false), "seed {seed}");
    }
    assert!(by_lines > 600, "{by_lines}");
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let model = Model::new(&Web::ul(50, 10, 16).unwrap(), &ModelOptions::default()).unwrap();
    let on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| Profile::compute(&model, &axes(40, 41), Engine::Fast, &()).unwrap())
    };
    assert!(on(1).methods().doubtful > 0);
    assert_eq!(on(1), on(5));
}
