//! Which points are tested, and the stable volume.

use serde_json::{Value, json};

use crate::support::*;

/// Too large for a test at every point to be cheap, and with no twins.
const LARGE: &str = "ul:84,42,56 --mortality-share 0.3";

fn rows(sandbox: &Sandbox, file: &str) -> Vec<Vec<String>> {
    sandbox.read(file).lines().map(|row| row.split(',').map(str::to_owned).collect()).collect()
}

#[test]
fn a_boundary_search_marks_what_it_infers_and_all_but_equals_a_full_one() {
    let sandbox = Sandbox::new();
    for web in ["ul:2,1,1", "ul:5,1,2", "ul:30,4,9", "ul:30,5,18", "ul:30,6,9"] {
        let all = sandbox.json(&format!("profile {web} --out all"));
        let searched = sandbox.json(&format!("profile {web} --search boundary --out few"));
        assert_eq!(
            [&all["search"], &all["tested"], &searched["search"]],
            [&json!("all"), &json!(200_000), &json!("boundary")]
        );
        assert_eq!(all["stable_volume"], searched["stable_volume"]);
        let [all, few] = ["all", "few"].map(|folder| rows(&sandbox, &format!("{folder}/profile.csv")));
        assert_eq!(few[0], ["S", "F", "M", "stable", "inferred"]);
        let tested = few.iter().filter(|row| row[4] == "0").count();
        assert!(searched["tested"] == tested && tested < 12_000, "{web}: {tested}");
        let wrong: Vec<_> = all.iter().zip(&few).filter(|(all, few)| all[..] != few[..4]).collect();
        assert!(wrong.len() <= 100 && wrong.iter().all(|(_, few)| few[4] == "1"), "{web}: {}", wrong.len());
    }
}

#[test]
fn a_large_web_gets_the_full_grid_says_what_could_be_missed_and_repeats_on_any_threads() {
    let sandbox = Sandbox::new();
    let output = sandbox.run(&format!("profile {LARGE} --out first"));
    let notes = String::from_utf8(output.stderr).unwrap();
    assert!(
        notes.contains("the rest inferred")
            && notes.contains("9 × 9 steps in 4 neighbouring planes can be missed, and so can a thin strip, however long; --search all"),
        "{notes}"
    );
    assert!(sandbox.figure("first/profile").contains("the rest inferred"));
    let first: Value = sandbox.read("first/result.json").parse().unwrap();
    assert_eq!([&first["points"], &first["search"]], [&json!(200_000), &json!("boundary")]);
    let again = sandbox.json("run first/result.json --threads 3 --out again");
    assert!(["stable", "tested", "stable_volume"].iter().all(|&key| first[key] == again[key]));
    assert!(sandbox.read("first/profile.csv") == sandbox.read("again/profile.csv"));
}

#[test]
fn a_given_axis_is_tested_at_every_point_on_the_grid_it_always_had() {
    let result = Sandbox::new().json(&format!("profile {LARGE} -S 0:1:2 -M 2"));
    assert_eq!([&result["search"], &result["points"], &result["tested"]], [&json!("all"), &json!(200), &json!(200)]);
}

#[test]
fn the_volume_of_a_known_region_is_within_its_error_on_any_grid() {
    // A chain of two is stable where F > S, which is three quarters of the box.
    let sandbox = Sandbox::new();
    let volume = |flags: &str| {
        let result = sandbox.json(&format!("profile chain:2 -M 1 {flags}"));
        ["stable_volume", "stable_volume_error"].map(|key| number(&result[key]))
    };
    assert_eq!(volume("-S 0:1:2 -F 0:2:3"), volume("-S 0:1:50 -F 0:2:70"));
    let squares = (1..=40).map(|seed| volume(&format!("-S 0:1:2 -F 0:2:3 --seed {seed}")));
    let mean_square = squares.map(|[share, error]| ((share - 0.75) / error).powi(2)).sum::<f64>() / 40.0;
    assert!((0.5..2.0).contains(&mean_square), "{mean_square}");
    let [share, error] = volume("-S 0:1:2 -F 0:2:3 --volume-error 0.0001");
    assert!(error <= 0.0001 && (share - 0.75).abs() < 0.0004);
    assert_eq!(volume("-S 0.2 -F 1"), [1.0, 0.0]);
    sandbox.refuses("profile chain:2 --volume-error 0", "must lie in 0.0001..0.5");
}

#[test]
fn p_moves_with_the_values_of_m_and_the_volume_does_not() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.csv", "prey,predator\ngrass,vole\ngrass,mouse\nvole,owl\nmouse,owl\n");
    let [few, many] =
        [2, 10].map(|count| sandbox.json(&format!("profile twins.csv --mortality-share 0.3 -M 1:2:{count}")));
    assert!(number(&many["proportion_stable"]) - number(&few["proportion_stable"]) > 0.2);
    assert!(few["stable_volume"] == many["stable_volume"] && number(&few["stable_volume_error"]) <= 0.005);
    assert!(sandbox.ok("profile twins.csv --no-figures").contains("stable volume = 0 exactly"));
}

#[test]
fn a_comparison_gives_both_volumes_and_marks_inference_for_each_web() {
    let sandbox = Sandbox::new();
    let result = sandbox.json("compare ul:12,2,5 ul:12,2,6 --search boundary --out c");
    assert_eq!(rows(&sandbox, "c/compare.csv")[0][3..], ["stable_a", "stable_b", "inferred_a", "inferred_b"]);
    for (side, web) in [("a", "ul:12,2,5"), ("b", "ul:12,2,6")] {
        let alone = sandbox.json(&format!("profile {web} --search boundary"));
        assert_eq!(result[format!("stable_{side}")], alone["stable"]);
        assert_eq!(result[format!("stable_volume_{side}")], alone["stable_volume"]);
    }
    let change = number(&result["stable_volume_b"]) - number(&result["stable_volume_a"]);
    assert!(change != 0.0 && number(&result["stable_volume_change"]) == change);
}

#[test]
fn the_real_parts_of_a_comparison_are_those_of_the_reference() {
    let sandbox = Sandbox::new();
    for engine in ["fast", "reference"] {
        sandbox
            .json(&format!("compare ul:30,5,17 chain:24 -S 0:1:5 -F 0:2:9 -M 1:2:3 --engine {engine} --out {engine}"));
    }
    let [fast, reference] = ["fast", "reference"].map(|folder| rows(&sandbox, &format!("{folder}/real_parts.csv")));
    assert_eq!(fast.len(), 136);
    for (fast, reference) in fast.concat().iter().zip(reference.concat()).skip(6) {
        let [fast, reference] = [fast, &reference].map(|cell| cell.parse::<f64>().unwrap());
        assert!((fast - reference).abs() < 1e-11, "{fast} against {reference}");
    }
}

#[test]
fn a_slice_finds_the_same_boundary_by_either_search() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.csv", "prey,predator\ngrass,vole\ngrass,mouse\nvole,owl\nmouse,owl\n");
    // The twins are singular, so their curves are those of the other eigenvalues.
    for web in ["ul:10,2,4", "twins.csv"] {
        let [all, few] = ["all", "boundary"].map(|search| {
            sandbox.json(&format!("slice {web} -S 0:1:81 -F 0:2:81 --curves boundary --search {search} --out {search}"))
        });
        assert!(!list(&all["curves"]).is_empty() && all["curves"] == few["curves"], "{web}");
        assert!(number(&few["tested"]) < number(&all["tested"]) / 3.0);
        let [all, few] = ["all", "boundary"].map(|folder| rows(&sandbox, &format!("{folder}/slice.csv")));
        for (all, few) in all.iter().zip(&few) {
            let has_no_spectrum = few[3..6].iter().all(String::is_empty);
            assert!(all[6] == few[6] && (has_no_spectrum || (all[..] == few[..7] && few[7] != "1")), "{few:?}");
        }
    }
    sandbox.refuses("slice ul:10,2,4 --search boundary --curves all", "need --search all");
}

#[test]
fn the_slice_and_the_backdrop_of_a_large_web_are_fine_and_say_what_is_inferred() {
    let sandbox = Sandbox::new();
    for (command, words) in [("slice", "of 10201 points tested"), ("path --search boundary", "of 20000 points tested")]
    {
        sandbox.ok(&format!("{command} {LARGE} --out o"));
        let result: Value = sandbox.read("o/result.json").parse().unwrap();
        let figure = sandbox.figure(&format!("o/{}", text(&result["study"]["command"])));
        assert!(figure.contains(&format!("{} {words}", result["tested"])), "{figure}");
        assert!(result["search"] == "boundary" && result["notes"].to_string().contains("can be missed"));
    }
}
