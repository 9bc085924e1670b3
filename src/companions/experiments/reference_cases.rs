//! The exact cases of `tests/reference/companions.json`.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::assembly::{Assembled, Resident};
use super::bioenergetic::{self, Bioenergetic};
use super::community::{Community, Equations};
use super::deletion::{Order, Target};
use super::life_stages::generate::{Outline, body_masses};
use super::life_stages::{self, Kind, Lake};
use super::{lotka_volterra, press};
use crate::Link;
use crate::numerics::{Matrix, Random, Spectrum};

fn cases(study: &str) -> Vec<Value> {
    get(&serde_json::from_str::<Value>(include_str!("../../../tests/reference/companions.json")).unwrap()[study])
}

fn get<T: DeserializeOwned>(value: &Value) -> T {
    serde_json::from_value(value.clone()).unwrap()
}

/// To the file's stated 1e-6 relative, or 1e-9 near zero.
#[track_caller]
fn assert_close(actual: impl serde::Serialize, expected: &Value) {
    let actual = json!(actual);
    match (actual.as_array(), expected.as_f64()) {
        (Some(items), _) => {
            assert_eq!(items.len(), expected.as_array().unwrap().len());
            items.iter().enumerate().for_each(|(index, item)| assert_close(item.clone(), &expected[index]));
        }
        (_, Some(wanted)) => assert!(
            (actual.as_f64().unwrap() - wanted).abs() <= 1e-6 * wanted.abs() + 1e-9,
            "{actual} against {wanted}"
        ),
        _ => assert_eq!(&actual, expected),
    }
}

fn derivative(equations: &dyn Equations, biomass: &[f64]) -> Vec<f64> {
    let mut rates = vec![0.0; biomass.len()];
    equations.among(&(0..biomass.len()).collect::<Vec<_>>())(
        &biomass.iter().map(|value| value.ln()).collect::<Vec<_>>(),
        &mut rates,
    );
    rates.iter().zip(biomass).map(|(rate, biomass)| rate * biomass).collect()
}

fn links(case: &Value) -> Vec<Link> {
    get::<Vec<[usize; 2]>>(&case["links"]).into_iter().map(|[predator, prey]| Link::new(prey, predator)).collect()
}

#[test]
fn presses_match() {
    let constants = press::Constants::default();
    for case in cases("press") {
        let (rows, expected): (Vec<Vec<f64>>, _) = (get(&case["A"]), &case["expected"]);
        let matrix = Matrix::from_row_slice(rows.len(), rows.len(), &rows.concat());
        assert_close(Spectrum::of(&matrix, 0.0).unwrap().largest_real_part(), &expected["max_real_eigenvalue"]);
        let web = press::Interactions::new(matrix).unwrap().unwrap();
        assert_close(&web.growth, &expected["r"]);
        assert_close(web.trophic_levels(), &expected["trophic_level"]);
        assert_close(web.resistance(&constants), &expected["web_resistance"]);
        for (focal, wanted) in get::<Vec<Value>>(&expected["per_species"]).iter().enumerate() {
            let found = web.press(focal, &constants).unwrap();
            let values = json!([
                found.resistance,
                found.steps,
                found.victim,
                found.outcome.name(),
                web.recovers(focal, &found, &constants).unwrap()
            ]);
            assert_close(
                values,
                &json!(["resistance", "steps", "victim", "outcome", "regains_stability"].map(|key| &wanted[key])),
            );
        }
    }
}

#[test]
fn equilibria_and_deletion_sequences_match() {
    for case in cases("assembly") {
        let (masses, preferences): (Vec<f64>, Vec<Option<f64>>) =
            (get(&case["log10_mass"]), get(&case["log10_preferred_prey_mass"]));
        let mut residents: Vec<Resident> = masses
            .iter()
            .zip(preferences)
            .map(|(&log_mass, preference)| Resident { log_mass, preference, competition: vec![[0.0; 2]; masses.len()] })
            .collect();
        for (on, of, effect) in get::<Vec<(usize, usize, f64)>>(&case["competition"]) {
            residents[on.max(of)].competition[on.min(of)][usize::from(of > on)] = effect;
        }
        let (found, expected) =
            (Assembled::of(&residents, &lotka_volterra::Constants::default()).unwrap().unwrap(), &case["expected"]);
        let total = |predator: usize| {
            found
                .web
                .links()
                .iter()
                .filter(|link| link.predator == predator)
                .filter_map(|link| link.weight)
                .sum::<f64>()
        };
        assert_close(
            found
                .web
                .links()
                .iter()
                .map(|link| (link.predator, link.prey, link.weight.unwrap() / total(link.predator)))
                .collect::<Vec<_>>(),
            &expected["preferences"],
        );
        assert_close(&found.abundances, &expected["equilibrium_N"]);
        assert_close(found.system.stable_equilibrium().unwrap().unwrap().1, &expected["max_real_eigenvalue"]);
        for wanted in get::<Vec<Value>>(&expected["deletions"]) {
            let by = get::<String>(&wanted["trait"])
                .replace("vulnerability", "predators")
                .replace("generality", "prey")
                .replace('_', " ");
            let order = Order::all()
                .find(|order| order.name() == format!("{} {by}", get::<String>(&wanted["first"])))
                .expect(&by);
            for (key, dynamics) in [("topological", None), ("dynamical", Some((&found.system, &found.abundances[..])))]
            {
                let sequence = Target { web: &found.web, dynamics }
                    .delete(order, get(&wanted["producers_protected"]), &mut Random::new(0, 0))
                    .unwrap();
                assert_eq!(sequence.is_none(), wanted[key].is_null());
                if let Some(sequence) = sequence {
                    assert_close(sequence.robustness, &wanted[key]["R50"]);
                    assert_eq!(
                        sequence
                            .steps
                            .iter()
                            .map(|step| json!({"deleted": step.deleted, "secondary": step.taken_along}))
                            .collect::<Value>(),
                        wanted[key]["steps"]
                    );
                }
            }
        }
    }
}

#[test]
fn bioenergetic_trajectories_match() {
    for case in cases("shape") {
        let (masses, resources, start): (Vec<f64>, Vec<usize>, Vec<f64>) =
            (get(&case["mass"]), get(&case["resources"]), get(&case["X0"]));
        let mut links: Vec<(usize, usize, f64)> = get(&case["links_with_strength"]);
        links.sort_by_key(|link| link.0);
        let constants = bioenergetic::Constants { half_saturation: get(&case["beta0"]), ..Default::default() };
        let is_resource = (0..masses.len()).map(|species| resources.contains(&species)).collect();
        let model =
            Bioenergetic { is_resource, masses, links, extra_mortality: get(&case["extra_mortality"]), constants };
        assert_close(derivative(&model, &start), &case["expected"]["derivative_at_0"]);
        let mut community = Community::new(start, constants.threshold, 1e-11);
        for wanted in get::<Vec<Value>>(&case["expected"]["biomass"]) {
            community.run(&model, get(&wanted["t"])).unwrap();
            assert_close(&community.biomass, &wanted["X"]);
        }
    }
}

#[test]
fn life_stages_match() {
    let constants = life_stages::Constants { years: 0, recorded_years: 2, tolerance: 1e-12, ..Default::default() };
    let [masses, case] = &cases("life_stages")[..] else { panic!("two cases were expected") };
    assert_close(body_masses(&links(masses), &get::<Vec<f64>>(&masses["Z"])), &masses["expected"]["mass"]);
    assert_close(
        [0.0, 1.0, 2.0, 3.0].map(|stage| constants.stage_share(stage)),
        &masses["expected"]["stage_mass_fractions"],
    );
    let kind = |name: &Value| {
        [Kind::Producer, Kind::Invertebrate, Kind::Fish].into_iter().find(|kind| json!(kind) == *name).unwrap()
    };
    let drawn: Vec<(usize, usize, f64)> = get(&case["invertebrate_interference"]);
    let interference: Vec<f64> = links(case)
        .iter()
        .map(|link| drawn.iter().find(|one| (one.0, one.1) == (link.predator, link.prey)).map_or(f64::NAN, |one| one.2))
        .collect();
    let kinds = get::<Vec<Value>>(&case["kind"]).iter().map(kind).collect();
    let outline = Outline {
        kinds,
        masses: get(&case["mass"]),
        links: links(case),
        fish: vec![get(&case["stages_young_to_adult"])],
        mass_ratios: Vec::new(),
    };
    let (lake, expected) = (
        Lake::new(outline, get(&case["r"]), &interference, get(&case["initial_biomass"]), &constants),
        &case["expected"],
    );
    assert_close(&lake.metabolism, &expected["metabolic_rate"]);
    for wanted in get::<Vec<Value>>(&expected["link_halfsat_interference"]) {
        let link = lake.links.iter().find(|link| wanted[0] == link.predator && wanted[1] == link.prey).unwrap();
        assert_close((link.predator, link.prey, link.half_saturation, link.interference), &wanted);
    }
    assert_close(derivative(&lake, &lake.start), &expected["derivative_at_0_all_stages_present"]);
    for variant in 0..3 {
        assert_close(
            lake.run(super::life_stages::Staging::ALL[variant]).unwrap(),
            &expected["biomass_at_end_of_years_1_and_2_before_ageing"][format!("model_{}", variant + 1)],
        );
    }
}
