//! Webs on which a shortcut, a tolerance or a coarse search could give a wrong answer.

use serde_json::{Value, json};

use crate::support::*;

fn run(line: &str) -> Value {
    Sandbox::with_data("numbers").json(line)
}

fn special_points(slice: &Value, kind: &str) -> Vec<[f64; 2]> {
    let points = list(&slice["special_points"]).iter().filter(|point| point["kind"] == kind);
    points.map(|point| [number(&point["S"]), number(&point["F"])]).collect()
}

#[test]
fn a_chain_listed_from_the_top_is_as_stable_as_from_the_bottom() {
    for web in ["reversed-chain.json", "chain:18"] {
        assert_eq!(
            run(&format!("profile {web} -S 0:1:20 -F 0.01 -M 2 --mortality-share 0.5"))["proportion_stable"],
            1.0,
            "{web}"
        );
    }
}

#[test]
fn turnover_near_the_tolerance_is_warned_of_by_name() {
    let notes = run("profile chain-23.csv -S 0:1:20 -F 0:2:40 -M 1:2:3")["notes"].to_string();
    assert!(notes.contains("too slow to tell from zero") && notes.contains("s22"), "{notes}");
    assert!(!run("profile chain:23 -S 0:1:3 -F 0:2:3 -M 1:2:2")["notes"].to_string().contains("too slow"));
}

#[test]
fn a_slow_web_is_not_called_singular() {
    let notes = run("slice chain-24.csv -M 1.5 -S 0:1:11 -F 0:2:21")["notes"].to_string();
    assert!(notes.contains("too slow") && !notes.contains("pulls them back"), "{notes}");
}

#[test]
fn levels_that_loops_inflate_get_advice_that_helps() {
    let sandbox = Sandbox::with_data("numbers");
    let profile = "profile loop-levels.csv --mortality-share 0.3 -S 0:1:5 -F 0:2:9 -M 1:2:2";
    let notes = sandbox.json(profile)["notes"].to_string();
    assert!(notes.contains("loops") && notes.contains("51") && notes.contains("--species"), "{notes}");
    assert!(!notes.contains("--size-span"), "{notes}");
    let species = sandbox.json("describe loop-levels.csv")["by_species"].clone();
    let masses: String = list(&species).iter().map(|one| format!("{},2\n", text(&one["name"]))).collect();
    sandbox.write("masses.csv", format!("name,mass\n{masses}"));
    assert!(!sandbox.json(&format!("{profile} --species masses.csv"))["notes"].to_string().contains("too slow"));
}

#[test]
fn a_stable_stretch_far_narrower_than_the_steps_is_found() {
    let path = run("path ul:30,6,9 -M 2 --from 0.8528,2 --to 0.8528,0");
    let ends: Vec<f64> = list(&path["stable_stretches"]).iter().flat_map(list).map(|t| 2.0 - 2.0 * number(t)).collect();
    assert_close(&json!(ends), &json!([0.99999, 0.99969]), 1e-5);
}

#[test]
fn two_copies_of_a_web_have_the_curves_of_one() {
    for web in ["two-copies.json", "ul:4,1,2"] {
        let slice = run(&format!("slice {web} -M 2"));
        assert_eq!(list(&slice["curves"]).iter().filter(|curve| curve["kind"] == "zero").count(), 1, "{web}");
        assert_close(&json!(special_points(&slice, "takens_bogdanov")), &json!([[0.8688096, 0.5689205]]), 1e-7);
    }
}

#[test]
fn a_hopf_curve_that_meets_a_zero_curve_has_its_special_point() {
    for (web, expected) in [("wide-masses.json", [0.991261, 1.153701]), ("ul:12,2,4", [0.330273, 0.078744])] {
        let found = special_points(&run(&format!("slice {web} -M 1.5")), "gavrilov_guckenheimer");
        let is_it = |point: &&[f64; 2]| (point[0] - expected[0]).abs().max((point[1] - expected[1]).abs()) < 1e-6;
        assert_eq!(found.iter().filter(is_it).count(), 1, "{web}: {found:?}");
    }
}
