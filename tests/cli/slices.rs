use serde_json::{Value, json};

use crate::support::*;

/// The four-species web at its unit point, where `omnivory` is the weight of the link from 2 to 4.
fn unit_point_slice(omnivory: f64, axes: &str) -> Value {
    let rates = [1.0, 0.3, 0.09 * (1.0 - omnivory), 0.027];
    let species: Vec<Value> =
        (0..4).map(|index| json!({"name": (index + 1).to_string(), "turnover": rates[index]})).collect();
    let links = [("1", "2", 1.0), ("2", "3", 1.0 - omnivory), ("3", "4", 1.0 - omnivory), ("2", "4", omnivory)];
    let links = links.map(|(prey, predator, weight)| json!({"prey": prey, "predator": predator, "weight": weight}));
    Sandbox::new()
        .write("web.json", json!({"species": species, "links": links}).to_string())
        .json(&format!("slice web.json -M 2 {axes}"))
}

fn points_of(slice: &Value, kind: &str) -> Vec<(f64, f64)> {
    let curves = list(&slice["curves"]).iter().filter(|curve| curve["kind"] == kind);
    curves.flat_map(|curve| list(&curve["points"])).map(|point| (number(&point["S"]), number(&point["F"]))).collect()
}

fn special_points(slice: &Value, kind: &str) -> Value {
    assert!(list(&slice["special_points"]).iter().all(|point| point["kind"] == kind), "{}", slice["special_points"]);
    list(&slice["special_points"]).iter().map(|point| json!([point["S"], point["F"]])).collect()
}

#[test]
fn the_hopf_line_of_two_species_is_s_equals_f() {
    let sandbox = Sandbox::new();
    let slice = sandbox.json("slice ul:2,1,1 -M 1");
    assert_eq!((list(&slice["curves"]).len(), list(&slice["special_points"]).len()), (1, 0));
    assert!(
        points_of(&slice, "hopf").len() > 200 && points_of(&slice, "hopf").iter().all(|(s, f)| (s - f).abs() < 1e-10)
    );
    sandbox.ok("slice ul:2,1,1 -M 1 --colour real-part --out o");
    assert!(sandbox.figure("o/slice").contains("largest real part"));
    assert!(sandbox.read("o/curves.csv").starts_with("curve,kind,S,F,M,frequency,boundary\n0,hopf,"));
}

#[test]
fn the_unit_point_has_its_special_points_on_any_grid() {
    for axes in ["", "-S -2:1:201 -F 0:1:201", "-S -0.15:0.3:60 -F 0.15:0.45:60", "-S -2:1:41 -F 0:1:41"] {
        let (chain, omnivory) = (unit_point_slice(0.0, axes), unit_point_slice(0.5, axes));
        assert_close(&special_points(&chain, "takens_bogdanov"), &json!([[0.147399, 0.343324]]), 1e-6);
        assert_close(
            &special_points(&omnivory, "gavrilov_guckenheimer"),
            &json!([[0.035256, 0.225523], [0.278074, 0.415096]]),
            1e-6,
        );
        for (s, f) in points_of(&chain, "zero").into_iter().chain(points_of(&omnivory, "zero")) {
            assert!((s - 2.0 * f.powi(3) / (2.0 * f * f - 2.0 * f + 1.0)).abs() < 1e-8, "{axes}: {s}, {f}");
        }
    }
}

#[test]
fn hopf_curves_inside_the_unstable_region_are_traced_and_neutral_saddles_are_not() {
    for (omnivory, expected) in [(0.0, vec![0.582623, 0.626346]), (0.5, vec![0.594283])] {
        let slice = unit_point_slice(omnivory, "-S -2:1:151 -F 0:1:201");
        assert_eq!(list(&slice["curves"]).len(), expected.len() + 1);
        let mut found: Vec<f64> = Vec::new();
        for pair in points_of(&slice, "hopf")
            .windows(2)
            .filter(|pair| (pair[0].0 - 0.5) * (pair[1].0 - 0.5) < 0.0 && (pair[0].0 - pair[1].0).abs() < 0.03)
        {
            found.push(pair[0].1 + (pair[1].1 - pair[0].1) * (0.5 - pair[0].0) / (pair[1].0 - pair[0].0));
        }
        found.sort_by(f64::total_cmp);
        assert_close(&json!(found), &json!(expected), 1e-6);
    }
}

#[test]
fn a_large_web_gets_its_boundary_and_its_corners_are_true_double_hopf_points() {
    let sandbox = Sandbox::new();
    let slice = sandbox.json("slice ul:30,5,18 -S 0:1:31 -F 0:2:41");
    assert!(
        list(&slice["curves"]).iter().flat_map(|curve| list(&curve["points"])).all(|point| point["boundary"] == true)
    );
    let corners = special_points(&slice, "double_hopf");
    assert_eq!(list(&corners).len(), 3);
    for corner in list(&corners) {
        let eigen = sandbox.json(&format!("eigen ul:30,5,18 -S {} -F {}", corner[0], corner[1]));
        assert_eq!(eigen["counts"]["imaginary"], 4);
    }
}

#[test]
fn any_two_parameters_can_be_sliced_and_a_singular_web_is_said_to_be() {
    let sandbox = Sandbox::new();
    sandbox.ok("slice chain:3 -S 0.8 --mortality-share 0:1:30 --out o");
    assert!(sandbox.figure("o/slice").contains("mortality share"));
    sandbox.write("twins.csv", "prey,predator\ngrass,vole\ngrass,mouse\nvole,owl\nmouse,owl\n");
    let slice = sandbox.json("slice twins.csv -S 0:1:30 -F 0:2:30");
    assert!(slice["notes"].to_string().contains("singular") && (1..6).contains(&list(&slice["curves"]).len()));
    sandbox.refuses("slice chain:3 -S 0:1:9 -F 0:2:9 -M 1:2:9", "exactly two");
}
