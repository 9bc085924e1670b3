//! Answers that would mislead, though each verdict behind them is right.

use serde_json::Value;

use crate::support::*;

const POND: &str = "pond.csv --species pond-masses.csv --mortality-share 0.3";
const GRID: &str = "-S 0:1:50 -F 0:2:100 -M 1:2:5";

fn cases() -> Sandbox {
    Sandbox::with_data("findings")
}

#[test]
fn both_measures_are_told_with_the_reason_where_their_signs_differ() {
    for grid in ["", GRID] {
        let printed = cases().ok(&format!("keystones {POND} {grid} --no-figures"));
        let told = printed.lines().skip_while(|line| !line.ends_with("without \"perch\"")).nth(1).unwrap();
        assert!(
            told.contains("P by -0.065") && told.contains("volume by +0.06") && told.contains("plane M = 1,"),
            "{told}"
        );
    }
    let compared = cases().json(&format!("compare {POND} {GRID} --remove-species perch"));
    assert!(compared["notes"].to_string().contains("plane M = 1,"));
    assert!(cases().ok(&format!("links {POND} --remove-species perch --no-figures")).contains("plane M = 1,"));
    assert!(
        !cases().json(&format!("compare {POND} {GRID} --remove-species snail"))["notes"]
            .to_string()
            .contains("opposite")
    );
}

#[test]
fn the_measure_leads_and_p_names_its_grid() {
    let printed = cases().ok(&format!("keystones {POND} --no-figures"));
    let first = printed.lines().find(|line| line.contains("when intact")).unwrap();
    assert!(
        first.starts_with("stable volume = 0.7") && first.contains("on the grid of 50 × 100 × 5 points"),
        "{first}"
    );
}

#[test]
fn a_collapse_has_no_change_by_either_measure() {
    let keystones = cases().json("keystones two-chains.csv --measure grid");
    let grass = list(&keystones["species"]).iter().find(|row| row["name"] == "grass").unwrap();
    assert!(grass["collapsed"] == true && grass["change"].is_null() && grass["stable_volume_change"].is_null());
    for webs in ["two-chains.csv", "two-chains.csv two-chains.csv"] {
        let compared = cases().json(&format!("compare {webs} --remove-species grass"));
        assert!(
            compared["collapsed"] == true && compared["stable_volume_change"].is_null() && compared["gained"].is_null()
        );
    }
    let step = &cases().json("links two-chains.csv --remove-species grass")["steps"][0];
    assert!(step["collapsed"] == true && step["stable"] == 0);
}

#[test]
fn a_boundary_search_finds_the_thin_strip_that_the_volume_has_hit() {
    for (web, stable) in [("ul:32,4,8 -M 1.5", 54), ("ul:41,2,6 -M 2", 45), ("ul:18,2,8 -M 1.5", 47)] {
        let searched = Sandbox::new().json(&format!("profile {web} --search boundary"));
        assert_eq!(searched["stable"], stable, "{web}");
        assert!(number(&searched["tested"]) < 2000.0 && searched["notes"].to_string().contains("thin strip"));
    }
    assert_eq!(Sandbox::new().json("compare ul:32,4,8 ul:32,4,9 -M 1.5 --search boundary")["stable_a"], 54);
}

#[test]
fn a_web_with_a_stable_volume_is_never_called_unstable() {
    let result = Sandbox::new().json("profile ul:32,4,8 -M 1.5 -S 0:1:6 -F 0:2:6");
    assert!(result["stable"] == 0 && number(&result["stable_volume"]) > 0.0);
    assert_eq!(result["diagnosis"]["reason"], "coarse");
}

#[test]
fn only_a_path_of_enrichment_is_called_one_and_a_crossing_names_all_that_moves() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("path example:bay --from 1,1,1 --to 1,1,2 --out o");
    assert!(printed.lines().any(|line| line.starts_with("t = ") && line.contains(", M = 1.")), "{printed}");
    assert!(!printed.contains("Enrichment") && !sandbox.figure("o/path").contains("Enrichment"));
    let summary = |ends: &str| text(&sandbox.json(&format!("path example:bay {ends}"))["summary"]).to_owned();
    assert!(
        summary("--from 0,2 --to 1,0").starts_with("Enrichment")
            && summary("--from 1,0 --to 0,2").starts_with("This path")
    );
}

#[test]
fn a_name_may_start_with_a_dash() {
    let sandbox = cases();
    assert_eq!(sandbox.json("eigen dash-names.csv --remove-link algae -x")["starved"][0], "-x");
    for (command, species) in [("describe --remove-species", 3), ("describe --drop", 3), ("simulate --kicked", 4)] {
        assert_eq!(sandbox.json(&format!("{command} -x dash-names.csv"))["species"], species);
    }
    assert_eq!(sandbox.json("keystones dash-names.csv --only -x")["species"][0]["name"], "-x");
}

#[test]
fn no_option_is_ignored() {
    for (line, words) in [
        ("simulate logistic --species nofile.csv --flip", "do not apply"),
        ("simulate logistic --size-span 2", "do not apply"),
        ("simulate chain:2 --start 1,2 --kicked 0", "leave out --kick"),
        ("pool beaufort --sheet 2", "is no file"),
        ("ensemble niche --delimiter tab", "is no file"),
    ] {
        Sandbox::new().refuses(line, words);
    }
}

#[test]
fn impact_ranks_by_its_own_matrix() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("impact example:bay -S 0:1:5 -F 0:2:10 -M 1.5 --no-figures --out o");
    let result: Value = sandbox.read("o/result.json").parse().unwrap();
    let rows = list(&result["impact"]);
    let size = |row: usize, column: usize| number(&rows[row][column]).abs();
    let all = || 0..rows.len();
    let of: Vec<f64> = all().map(|own| all().map(|other| size(other, own)).sum()).collect();
    assert_close(&result["total_impact"], &of.clone().into(), 1e-9);
    assert_close(
        &result["total_response"],
        &all().map(|own| all().map(|other| size(own, other)).sum::<f64>()).collect(),
        1e-9,
    );
    let first = &result["names"][all().max_by(|&a, &b| of[a].total_cmp(&of[b])).unwrap()];
    assert!(printed.lines().any(|line| line.starts_with("most influential") && line.contains(&format!(": {first}"))));
}

#[test]
fn random_parameters_say_how_they_differ_from_a_profile_and_when_they_are_too_few() {
    let sandbox = Sandbox::new();
    sandbox.ok("random example:bay --draws 100 --out few");
    let notes = sandbox.read("few/result.json");
    assert!(notes.contains("--range predator-exponent=1 holds it") && notes.contains("too few to rank single species"));
    assert!(sandbox.figure("few/correlations").contains("too few to rank"));
    let held = sandbox.json("random example:bay --draws 5000 --range predator-exponent=1");
    assert!(list(&held["notes"]).is_empty(), "{}", held["notes"]);
}

#[test]
fn a_simulation_kicks_the_species_that_takes_most_part_in_the_leading_mode() {
    // By NumPy, the participation is 0.09, 0.12 and 0.79 at the first point, and 0.48, 0.46 and 0.06 at the second.
    let sandbox = Sandbox::new();
    sandbox
        .write("web.csv", "prey,predator\na,b\na,c\nb,c\n")
        .write("rates.csv", "name,turnover\na,1\nb,0.3\nc,0.09\n");
    for (point, kicked) in [("-S 0.6 -F 0.4", "c"), ("-S 0.95 -F 0.3", "a")] {
        let result =
            sandbox.json(&format!("simulate web.csv --species rates.csv --mortality-share 0.3 -M 1.2 {point}"));
        assert_eq!(result["study"]["kicked"], kicked);
    }
}

#[test]
fn a_run_is_kept_out_of_a_folder_in_which_another_is_at_work() {
    let sandbox = Sandbox::new();
    sandbox.ok("profile chain:3 --no-figures --out o");
    let before = sandbox.read("o/result.json");
    let lock = std::fs::File::create(sandbox.path("o/.lock")).unwrap();
    lock.lock().unwrap();
    for command in
        ["profile chain:4", "eigen chain:4", "describe chain:4", "ensemble niche:6,0.2", "reproduce fig-2-02"]
    {
        sandbox.refuses(&format!("{command} --out o"), "another run is at work");
    }
    assert_eq!(sandbox.read("o/result.json"), before);
    drop(lock);
    sandbox.ok("profile chain:4 --no-figures --out o");
}

#[test]
fn a_merged_or_repeated_run_keeps_the_notes_on_reading_its_web() {
    let sandbox = cases();
    let command = "keystones pond.csv --mortality-share 0.3 -S 0:1:4 -F 0:2:8 -M 2";
    let plain = sandbox.json(&format!("{command} --out plain"));
    assert!(text(&plain["notes"][0]).starts_with("assumed prey in"));
    (0..2).for_each(|shard| _ = sandbox.json(&format!("{command} --shard {shard}/2 --out {shard}")));
    assert_eq!(sandbox.json("merge 0 1 --out merged")["notes"], plain["notes"]);
    assert_eq!(sandbox.json("run plain/result.json")["notes"], plain["notes"]);
}

#[cfg(target_os = "linux")]
#[test]
fn the_cost_of_a_huge_web_comes_first_and_too_little_memory_is_a_plain_error() {
    let sandbox = Sandbox::new();
    let mut shell = std::process::Command::new("sh");
    shell
        .current_dir(sandbox.path(""))
        .args(["-c", "ulimit -v 1500000; exec \"$0\" profile ul:5000,20,60 --threads 2"]);
    let output = shell.arg(env!("CARGO_BIN_EXE_webstab")).output().unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        message.starts_with("note: a web of 5000 species is costly") && message.contains("too little memory"),
        "{message}"
    );
    assert_eq!(output.status.code(), Some(1));
}

#[test]
fn a_huge_table_is_announced_before_the_work() {
    let sandbox = Sandbox::new();
    // A file in the folder's place stops the run just before that.
    sandbox.write("o", "");
    let told = |grid: &str| String::from_utf8(sandbox.run(&format!("profile chain:3 {grid} --out o")).stderr).unwrap();
    assert!(told("-S 0:1:2000 -F 0:2:4000").contains("profile.csv will take about 4."));
    assert!(!told("-S 0:1:200 -F 0:2:400").contains("will take"));
}
