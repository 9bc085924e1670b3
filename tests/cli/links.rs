use serde_json::{Value, json};

use crate::support::*;

const GRID: &str = "-S 0:1:10 -F 0:2:40 -M 1:2:2";

fn column(records: &Value, key: &str) -> Value {
    list(records).iter().map(|record| record[key].clone()).collect()
}

#[test]
fn link_sequences_are_those_of_the_reference_file() {
    for case in list(&reference("generalized")["link_sequences"]["cases"]) {
        let result = Sandbox::new().json(&format!(
            "links {} {} --order {} {GRID}",
            text(&case["from"]),
            text(&case["to"]),
            text(&case["order"])
        ));
        assert_eq!(column(&result["steps"], "stable"), case["stable_after_each_link"]);
    }
}

#[test]
fn removal_retraces_addition_and_the_critical_link_is_named() {
    let sandbox = Sandbox::new();
    let result = sandbox.json(&format!("links ul:30,5,18 ul:30,5,17 --order bottom-up {GRID}"));
    assert_eq!(column(&result["steps"], "stable"), json!([6, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]));
    let critical = ["step", "prey", "predator"].map(|key| column(&result["critical_links"], key));
    assert_eq!(critical, [json!([1]), json!(["0"]), json!(["18"])]);
    sandbox.ok("links ul:4,1,1 ul:4,1,2 --out o");
    for (figure, words) in [("links", "step 2: 2 now eating 0"), ("steps", "stable volume"), ("webs", "added")] {
        assert!(sandbox.figure(&format!("o/{figure}")).contains(words), "{figure}");
    }
}

#[test]
fn the_order_can_be_given_or_seeded() {
    let sandbox = Sandbox::new();
    let order =
        |flags: &str| column(&sandbox.json(&format!("links ul:9,1,1 ul:9,1,2 {GRID} {flags}"))["steps"], "prey");
    assert_eq!(order("--order random --seed 4"), order("--order random --seed 4"));
    assert_ne!(order("--order random --seed 4"), order("--order random --seed 5"));
    sandbox.write("order.csv", "prey,predator\n3,5\n0,2\n6,8\n1,3\n2,4\n5,7\n4,6\n");
    assert_eq!(order("--sequence order.csv"), json!(["3", "0", "6", "1", "2", "5", "4"]));
    sandbox
        .write("order.csv", "prey,predator\n3,5\n")
        .refuses("links ul:9,1,1 ul:9,1,2 --sequence order.csv", "lacks 6");
}

#[test]
fn species_are_matched_by_name_and_turnover_stays_that_of_the_first_web() {
    let sandbox = Sandbox::new();
    sandbox
        .write("a.csv", "prey,predator\nx,y\ny,z\n")
        .write("b.csv", "prey,predator\ny,z\nx,z\nx,y\n")
        .write("c.csv", "prey,predator\np,q\n");
    sandbox.write("rates.csv", "name,turnover\nx,1\ny,0.3\nz,0.09\n");
    let stable = |web: &str| sandbox.json(&format!("profile {web} {GRID}"))["stable"].clone();
    assert_eq!(
        column(&sandbox.json(&format!("links a.csv b.csv {GRID}"))["steps"], "stable"),
        json!([stable("b.csv --species rates.csv")])
    );
    assert_eq!(
        sandbox.json(&format!("compare a.csv b.csv --same-turnover {GRID}"))["stable_b"],
        stable("b.csv --species rates.csv")
    );
    sandbox.refuses("links a.csv c.csv", "no species in common");
    assert!(sandbox.json("compare a.csv c.csv -M 1")["notes"].to_string().contains("no species in common"));
    assert_eq!(column(&sandbox.json(&format!("links chain:2 chain:3 {GRID}"))["steps"], "predator"), json!(["2"]));
}

#[test]
fn flips_add_up_to_the_difference_of_the_profiles() {
    let sandbox = Sandbox::new();
    let result = sandbox.json("compare ul:4,1,1 ul:4,1,2 -S 0:1:20 -F 0:2:40 -M 1:2:3");
    assert_eq!(number(&result["gained"]) - number(&result["lost"]), 1279.0 - 1455.0);
    assert!(number(&result["gained"]) > 0.0);
    sandbox.ok(&format!("compare ul:4,1,1 ul:4,1,2 {GRID} --out o"));
    assert!(sandbox.figure("o/compare").contains("gained"));
    let largest = |web: &str| number(&sandbox.json(&format!("eigen {web} -S 1 -F 2 -M 2"))["largest_real_part"]);
    let change: f64 = sandbox.read("o/real_parts.csv").trim_end().rsplit(',').next().unwrap().parse().unwrap();
    assert!((change - (largest("ul:4,1,2") - largest("ul:4,1,1"))).abs() < 1e-12);
}

#[test]
fn keystones_are_ranked_and_agree_with_profiles_of_the_edited_webs() {
    let sandbox = Sandbox::new();
    let result = sandbox.json(&format!("keystones ul:3,1,1 --additions --starved produce {GRID}"));
    let stable = |web: &str| sandbox.json(&format!("profile {web} {GRID}"))["stable"].clone();
    let find = |table: &str, matches: &dyn Fn(&Value) -> bool| {
        list(&result[table]).iter().find(|row| matches(row)).unwrap().clone()
    };
    assert_eq!(["links", "species", "additions"].map(|key| list(&result[key]).len()), [2, 3, 4]);
    assert_eq!(find("additions", &|row| row["prey"] == "0" && row["predator"] == "2")["stable"], stable("ul:3,1,2"));
    assert_eq!(find("species", &|row| row["name"] == "2")["stable"], stable("ul:3,1,1 --drop 2"));
    assert_eq!(find("species", &|row| row["name"] == "0")["starved"], "1");
    assert!(list(&result["additions"]).is_sorted_by(|a, b| number(&a["change"]).abs() >= number(&b["change"]).abs()));
    let dying = sandbox.json(&format!("keystones ul:3,1,1 {GRID}"));
    assert_eq!(column(&dying["links"], "stable"), json!([stable("ul:3,1,1 --drop 2"), null]));
}

#[test]
fn the_press_response_is_minus_the_inverse_jacobian() {
    let sandbox = Sandbox::new();
    let result = sandbox.json("keystones chain:2 --at 0.5,0.8,1.5");
    assert_close(
        &result["press"]["response"],
        &json!([[0.004, -1.0], [0.0064, 0.3]].map(|row| row.map(|entry| entry / 0.0076))),
        1e-10,
    );
    sandbox.refuses("keystones chain:2 --at 1,0.1,1", "needs a stable point");
    sandbox.ok(&format!("keystones ul:8,2,4 {GRID} --out o"));
    for (figure, words) in [("keystones", "removing a link"), ("web", "change in P"), ("press", "species pressed")] {
        assert!(sandbox.figure(&format!("o/{figure}")).contains(words), "{figure}");
    }
}

#[test]
fn the_published_examples_get_their_shapes() {
    let sandbox = Sandbox::new();
    for (web, shape) in [
        ("ul:2,1,1", "3/4 block"),
        ("ul:5,1,2", "50/50 block"),
        ("ul:30,6,9 -M 2", "cantilever"),
        ("ul:30,4,9", "tongue"),
        ("ul:30,5,17", "completely unstable"),
    ] {
        assert_eq!(sandbox.json(&format!("profile {web} -S 0:1:25"))["shape"], shape);
    }
    assert_eq!(column(&sandbox.json("sheet ul:6,2")["webs"], "L"), json!([2, 3, 4, 5]));
    sandbox.ok("sheet ul:5,1 --out o");
    assert!(sandbox.figure("o/sheet").contains("50/50 block"));
}
