use serde_json::{Value, json};

use crate::support::*;

/// Within `relative` of the value, as the reference file asks.
#[track_caller]
fn assert_relative(actual: &Value, expected: &Value, relative: f64) {
    match expected.as_array() {
        Some(items) => {
            assert_eq!(list(actual).len(), items.len(), "{actual} against {expected}");
            list(actual).iter().zip(items).for_each(|(own, wanted)| assert_relative(own, wanted, relative));
        }
        None => assert_close(actual, expected, relative * number(expected).abs() + 1e-11),
    }
}

/// Eigenvalues whose real parts tie may come in either order.
#[track_caller]
fn assert_spectrum(actual: &Value, expected: &Value, tolerance: f64) {
    let sorted = |values: &Value| {
        let mut values = list(values).to_vec();
        let key = |value: &Value| number(&value[0]) + 7.0 * number(&value[1]);
        values.sort_by(|a, b| key(a).total_cmp(&key(b)));
        Value::from(values)
    };
    assert_close(&sorted(actual), &sorted(expected), tolerance);
}

fn settings(values: &Value, keys: &[&str]) -> String {
    keys.iter().filter_map(|key| Some(format!(" --set {key}={}", values.get(key)?))).collect()
}

#[test]
fn every_fixed_point_and_rejected_root_of_the_reference_file_is_found() {
    for case in list(&reference("specific")["cases"]) {
        let (name, production) = (text(&case["name"]), &case["production"]);
        let values = settings(production, &["K", "R", "b", "D"]) + &settings(case, &["A", "H", "c", "r", "p"]);
        let result = Sandbox::new().json(&format!("fixed-points {}{values}", text(&production["form"])));
        let relative = if name.ends_with("p_near_1") || name.ends_with("five_points") { 1e-6 } else { 1e-9 };
        assert_eq!(list(&result["fixed_points"]).len(), list(&case["fixed_points"]).len(), "{name}");
        for (own, wanted) in list(&result["fixed_points"]).iter().zip(list(&case["fixed_points"])) {
            for key in ["x", "S", "F", "w", "eigenvalues"] {
                assert_relative(&own[key], &wanted[key], relative);
            }
            assert_relative(&own["turnover"], &wanted["alpha"], relative);
            assert_eq!(own["pattern"], wanted["pattern"], "{name}");
            assert_eq!(wanted["stable"], own["verdict"] == "stable", "{name}");
        }
        assert_relative(&result["rejected_roots"], &case["rejected_roots_x3_negative"], relative);
    }
}

#[test]
fn the_unit_point_has_the_reference_spectra_and_special_points() {
    let (sandbox, reference) = (Sandbox::new(), reference("specific"));
    let study: Value =
        serde_json::from_str(&std::fs::read_to_string(project("profiles/fig-3-04.json")).unwrap()).unwrap();
    for point in list(&reference["unit_point_fig_3_4"]["points"]) {
        let (kind, omnivory) = (text(&point["kind"]), number(&point["c"]));
        sandbox
            .write("web.json", study["parts"][if omnivory == 0.0 { "chain" } else { "omnivory" }]["web"].to_string());
        let result = sandbox.json(&format!("eigen web.json -M 2 -S {} -F {}", point["S"], point["F"]));
        assert_spectrum(
            &result["eigenvalues"],
            &point["eigenvalues"],
            if kind == "takens_bogdanov" { 1e-5 } else { 1e-9 },
        );
        if kind == "F_min" {
            let vertex = &sandbox.json(&format!("survey --type 1 --productions logistic -c {omnivory} --grid 2,2"))["vertices"]
                [0];
            assert_close(&vertex["F_min"], &point["F"], 1e-6);
            assert_close(&vertex["S"], &point["S"], 1e-3);
        } else if kind != "hopf" {
            let slice = sandbox.json("slice web.json -M 2 -S -0.15:0.3:61 -F 0.15:0.45:61");
            let is_near =
                |own: &&Value| ["S", "F"].iter().all(|key| (number(&own[key]) - number(&point[key])).abs() < 1e-6);
            assert_eq!(list(&slice["special_points"]).iter().find(is_near).unwrap()["kind"], kind);
        }
    }
}

#[test]
fn enrichment_passes_the_reference_folds_and_hopf_points() {
    let (sandbox, reference) = (Sandbox::new(), reference("specific"));
    for contour in list(&reference["enrichment_fig_3_6"]["contours"]) {
        let line = format!("branch logistic --vary K=0.5:6 --set A=1 --set D=0.5 --set c=0.5 --set H={}", contour["H"]);
        let result = sandbox.json(&line);
        assert_eq!(list(&result["events"]).len(), list(&contour["events"]).len(), "{line}");
        for (own, wanted) in list(&result["events"]).iter().zip(list(&contour["events"])) {
            assert_eq!(text(&own["kind"]), text(&wanted["kind"]).replace("x3_reaches_zero", "extinction"));
            let found = json!([own["K"], own["x"][0], own["x"][3], own["S"], own["F_avg"]]);
            assert_relative(&found, &["K", "x1", "x4", "S", "F_avg"].map(|key| wanted[key].clone()).into(), 1e-9);
            wanted.get("eigenvalues").inspect(|values| assert_spectrum(&own["eigenvalues"], values, 1e-9));
        }
    }
    sandbox.ok("branch logistic --each H=0.5,1 --out b");
    assert!(sandbox.figure("b/branch").contains("Hopf point"));
}

#[test]
fn the_unit_point_is_found_and_followed_where_another_branch_crosses_it() {
    let sandbox = Sandbox::new();
    // F = 1/2 and S = (K - 2) / (K - 1) lie on the zero line at K = 3.
    let points = &sandbox.json("fixed-points logistic --set K=3 --set H=1")["fixed_points"];
    assert_eq!(list(points).len(), 2);
    assert_close(&points[1]["x"], &[1.0; 4].into(), 1e-9);
    for range in ["1.1:6", "2:4", "2.9:3.1"] {
        let result = sandbox.json(&format!("branch logistic --vary K={range}"));
        let crossings: Vec<&Value> =
            list(&result["events"]).iter().filter(|event| event["kind"] == "crossing").collect();
        assert_eq!(crossings.len(), 2, "{range}");
        crossings.iter().for_each(|event| assert_close(&event["K"], &3.into(), 1e-6));
    }
    assert!(number(&sandbox.json("branch logistic --vary K=3:4")["branches"]) >= 2.0);
}

#[test]
fn patterns_near_unlimited_production_change_where_the_reference_says() {
    let (sandbox, reference) = (Sandbox::new(), reference("specific"));
    let biomass = 1.0f64 / 7.0;
    let production = 0.5 * biomass * (3.0 - biomass);
    for transition in list(&reference["pattern_sequence_fig_3_5"]["transitions"]) {
        for (side, factor) in [("before", 0.9999), ("after", 1.0001)] {
            // The attack rate that keeps x1 where it is, from a quadratic.
            let half = number(&transition["H"]) * factor;
            let (saturation, root) = (biomass / (half + biomass), production.sqrt());
            let [a, b, c] = [half * saturation, production - root * half * (1.0 + saturation), -root * production];
            let attack = ((b * b - 4.0 * a * c).sqrt() - b) / (2.0 * a);
            let result = sandbox.json(&format!("fixed-points logistic --set H={half} --set A={attack}"));
            let point =
                list(&result["fixed_points"]).iter().find(|point| (number(&point["S"]) - 0.95).abs() < 1e-9).unwrap();
            assert_eq!(point["pattern"], transition[side]);
            assert_close(&point["F_avg"], &transition["F_avg"], 1e-4);
        }
    }
}

#[test]
fn every_preset_has_the_reference_vertex() {
    let (result, reference) = (Sandbox::new().json("survey --grid 4,4"), reference("specific"));
    let own = list(&result["vertices"]).iter().filter(|vertex| vertex["production"] != "unit point");
    assert_eq!(own.clone().count(), 14);
    for (own, wanted) in own.zip(list(&reference["vertices_fig_3_8"]["points"])) {
        assert_eq!(text(&own["production"]), text(&wanted["production"]).replace(" b=", ":"));
        assert_close(&own["F_min"], &wanted["F_min"], 1e-3);
        assert_close(&own["S"], &wanted["S"], 0.02);
    }
}

#[test]
fn a_survey_counts_what_its_table_holds_and_draws_every_figure() {
    let sandbox = Sandbox::new();
    sandbox.ok("survey --type 1 --productions bellows_eq -c 0.5 --grid 30,30 --points --out s");
    let result: Value = serde_json::from_str(&sandbox.read("s/result.json")).unwrap();
    assert_eq!(result["fixed_points"], sandbox.read("s/points.csv").lines().count() - 1);
    for figure in ["patterns", "coexistence", "feeding", "boundaries", "vertices", "shares"] {
        assert!(sandbox.figure(&format!("s/{figure}")).contains("type 1"));
    }
}

#[test]
fn the_examples_of_chapter_one_bifurcate_where_the_reference_says() {
    let (sandbox, reference) = (Sandbox::new(), &reference("specific")["chapter_1"]);
    let (result, wanted) =
        (sandbox.json("branch predator-prey --vary h=0.2:0.4 --cycles"), &reference["predator_prey_hopf"]);
    let hopf = &result["events"][0];
    let found = json!([hopf["h"], hopf["x"][0], hopf["x"][1], hopf["frequency"]]);
    assert_relative(&found, &["h", "x", "y", "omega"].map(|key| wanted[key].clone()).into(), 1e-9);
    assert!(list(&result["cycles"]).len() > 10);
    assert!(list(&result["cycles"]).iter().all(|cycle| number(&cycle[0]) < number(&hopf["h"])));

    let folds = &sandbox.json("branch outbreak")["events"];
    let found = json!([folds[1]["r"], folds[1]["x"][0], folds[0]["r"], folds[0]["x"][0]]);
    let wanted = ["r1", "x_at_r1", "r2", "x_at_r2"].map(|key| reference["outbreak_folds"][key].clone());
    assert_relative(&found, &wanted.into(), 1e-9);

    for case in list(&reference["competition"]) {
        let result = sandbox.json(&format!("eigen model:competition{}", settings(case, &["p1", "p2", "l", "alpha"])));
        assert_relative(&result["eigenvalues"], &case["eigenvalues"], 1e-9);
    }
}

#[test]
fn impossible_settings_get_a_plain_message() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("fixed-points logistic --set A=5 --set H=2 --set c=0.5").contains("no fixed point"));
    for (line, words) in [
        ("simulate logistic --set A=5 --set H=2 --set c=0.5", "no fixed point"),
        ("fixed-points logistc", "logistic"),
        ("fixed-points logistic --set H=-1", "H"),
        ("fixed-points outbreak --set K=1", "\"K\""),
        ("branch outbreak --vary r=2:1", "reversed"),
        ("survey --grid 100000,100000", "limited"),
        ("simulate outbreak --start 1,2", "2 values for 1"),
    ] {
        sandbox.refuses(line, words);
    }
}
