//! Whether findings hold when the data are uncertain.

use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::*;

const PAIR: &str = "ul:30,5,17 ul:30,5,18";
const GRID: &str = "-S 0:1:5 -F 0:2:10 -M 1:2:3";
const LAKE: &str = "diet.csv --ecopath groups.csv";

pub fn assert_reference_mean(sandbox: &Sandbox, web: &str, case: &Value) {
    let kind = ["weight", "turnover", "exponent"].into_iter().find(|kind| case.get(format!("{kind}_spread")).is_some());
    let key = format!("{}_spread", kind.unwrap());
    let line = format!("profile {web} {GRID} --{} {} --draws 128", key.replace('_', "-"), case[&key]);
    let spread = &sandbox.json(&line)["spread"][0];
    assert!(spread[&key] == case[&key] && number(&spread["error"]) < 0.02, "{spread}");
    assert_close(&spread["mean"], &case["mean"], number(&case["within"]) + 3.0 * number(&spread["error"]));
}

#[test]
fn mean_volumes_are_those_of_the_reference_file() {
    let cases = reference("findings");
    let generated: Vec<&Value> =
        list(&cases["spread"]).iter().filter(|case| text(&case["web"]).starts_with("ul:")).collect();
    assert_eq!(generated.len(), 5);
    generated.into_iter().for_each(|case| assert_reference_mean(&Sandbox::new(), text(&case["web"]), case));
}

#[test]
fn the_critical_link_of_the_readme_is_said_not_to_hold_unless_that_is_turned_off() {
    let sandbox = Sandbox::new();
    let told = sandbox.ok(&format!("links {PAIR} --out o"));
    let after_link = told.split("critical link: + 0 → 18").nth(1).unwrap();
    assert!(
        after_link.contains("(sampling error)") && after_link.contains("this does not hold if link weights"),
        "{told}"
    );
    assert!(sandbox.figure("o/steps").contains("critical link that does not hold"));
    let result: Value = serde_json::from_str(&sandbox.read("o/result.json")).unwrap();
    let spread = &result["critical_links"][0]["spread"][0];
    assert!(number(&spread["low"]) < 0.0 && number(&spread["high"]) > 0.0 && number(&spread["mean"]).abs() < 0.05);
    assert_eq!(
        [&spread["weight_spread"], &spread["draws"], &spread["holds"]],
        [&json!(0.3), &json!(32), &json!(false)]
    );
    assert_eq!(sandbox.json("run o/result.json")["critical_links"], result["critical_links"]);
    let off = sandbox.json(&format!("links {PAIR} --weight-spread 0"));
    assert!(off.get("spread").is_none() && off["stable_volume_change"] == result["stable_volume_change"]);
}

#[test]
fn a_stored_study_is_not_tried_and_a_costly_trial_is_only_named() {
    let sandbox = Sandbox::new();
    let study = json!({"command": "compare", "a": "chain:3", "b": "ul:3,1,2"});
    sandbox.write("study.json", study.to_string());
    sandbox.write("batch.json", json!({"command": "batch", "parts": {"one": study}}).to_string());
    assert!(sandbox.json("run study.json").get("spread").is_none());
    assert!(sandbox.json("run batch.json")["parts"]["one"].get("spread").is_none());
    assert!(sandbox.json("compare chain:3 ul:3,1,2").get("spread").is_some());
    let told = sandbox.ok(&format!("compare {PAIR} {GRID} --draws 1000 --no-figures"));
    assert!(told.contains("--weight-spread 0.3 tries that") && !told.contains("of 1000 draws"), "{told}");
}

#[test]
fn webs_that_are_compared_get_the_same_draws_by_their_names() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", "prey,predator\nalga,flea\nalga,snail\nflea,fish\nsnail,fish\n");
    sandbox.write("b.csv", "prey,predator\nsnail,fish\nflea,fish\nalga,snail\nalga,flea\n");
    let spreads = "--mortality-share 0.3 --weight-spread 1 --turnover-spread 1 --exponent-spread 0.3";
    let same = &sandbox.json(&format!("compare a.csv b.csv {GRID} {spreads}"))["spread"][0];
    assert_eq!([number(&same["low"]), number(&same["high"])], [0.0, 0.0]);
    let alone = |more: &str| sandbox.json(&format!("profile a.csv {GRID} {spreads} {more}"))["spread"].clone();
    assert!(number(&alone("")[0]["high"]) > number(&alone("")[0]["low"]) + 0.05);
    assert!(alone("--threads 1") == alone("--threads 3") && alone("") != alone("--seed 2"));
}

#[test]
fn a_swept_spread_starts_at_the_finding_and_says_how_far_it_holds() {
    let sandbox = Sandbox::new();
    let told = sandbox.ok(&format!("compare {PAIR} {GRID} --weight-spread 0:0.3:7 --out o"));
    let result: Value = serde_json::from_str(&sandbox.read("o/result.json")).unwrap();
    let levels = list(&result["spread"]);
    ["mean", "low", "high"]
        .iter()
        .for_each(|key| assert_close(&levels[0][key], &result["stable_volume_change"], 1e-12));
    let last_held = levels.iter().take_while(|level| level["holds"] == true).last().unwrap();
    let last_held = number(&last_held["weight_spread"]);
    assert!(told.contains(&format!("holds up to weight spread {last_held:.2}, but not at")), "{told}");
    assert!(sandbox.figure("o/spread").contains("weight spread") && result["files"][0] == "spread.png");
    // The range is that of the values in the table.
    let table = sandbox.read("o/draws.csv");
    let rows = table.lines().filter(|row| row.contains("B minus A,0.3,"));
    let mut values: Vec<f64> = rows.map(|row| row.rsplit(',').next().unwrap().parse().unwrap()).collect();
    values.sort_by(f64::total_cmp);
    assert_close(&levels[6]["low"], &json!(0.45 * values[1] + 0.55 * values[2]), 1e-12);
    assert_eq!(levels[6]["same_sign"], values.iter().filter(|&&value| value > 0.0).count() as f64 / 32.0);
}

#[test]
fn the_steps_of_a_draw_add_up_to_the_whole_change_in_one_order_and_over_all() {
    for (order, key) in [("top-down", "steps"), ("all", "attribution")] {
        let line = format!(
            "links ul:6,1,1 ul:6,1,2 {GRID} --order {order} --weight-spread 0.5 --draws 4 --volume-error 0.001"
        );
        let result = Sandbox::new().json(&line);
        let sum: f64 = list(&result[key]).iter().map(|row| number(&row["spread"][0]["mean"])).sum();
        assert_close(&result["spread"][0]["mean"], &json!(sum), 1e-12);
        assert!((sum - number(&result["stable_volume_change"])).abs() > 1e-4);
    }
}

#[test]
fn a_keystone_has_the_draws_of_the_same_edit_in_compare() {
    let sandbox = Sandbox::with_data("findings");
    let spread = "--weight-spread 0.4 --draws 8";
    sandbox.ok(&format!("keystones {LAKE} {spread} --out o"));
    let result: Value = serde_json::from_str(&sandbox.read("o/result.json")).unwrap();
    let row = list(&result["links"]).iter().find(|row| row.get("spread").is_some()).unwrap();
    let compared = sandbox.json(&format!(
        "compare {LAKE} {spread} --remove-link {} {}",
        text(&row["prey"]),
        text(&row["predator"])
    ));
    assert_close(&row["spread"][0]["mean"], &compared["spread"][0]["mean"], 1e-12);
    assert!(sandbox.figure("o/keystones").contains("5% to 95% of the draws"));
    // Other draws need no new edits.
    assert!(sandbox.ok(&format!("keystones {LAKE} --weight-spread 0.1 --out o --no-figures")).contains("done already"));
    assert!(!sandbox.path("o/work.partial").exists());
}

#[test]
fn a_draw_without_a_balance_is_counted_as_stable_nowhere() {
    // The fish's own young are 80% of its loss and a tenth of its diet, so a little more cannibalism has no balance.
    let species = [("weed", 1.0, 0.5), ("fish", 0.0, 0.2)].map(
        |(name, own, other)| json!({"name": name, "turnover": 1, "production_share": own, "mortality_share": other}),
    );
    let links = [("weed", 0.9), ("fish", 0.1)]
        .map(|(prey, share)| json!({"prey": prey, "predator": "fish", "diet_weight": share}));
    let sandbox = Sandbox::new();
    sandbox.write("loop.json", json!({"flows": "measured", "species": species, "links": links}).to_string());
    let told = sandbox.ok(&format!("profile loop.json {GRID} --weight-spread 0.5 --out o"));
    let spread = &serde_json::from_str::<Value>(&sandbox.read("o/result.json")).unwrap()["spread"][0];
    let collapsed = number(&spread["collapsed"]) as usize;
    assert!((5..=20).contains(&collapsed) && spread["draws"] == 32 && spread["low"] == 0.0, "{spread}");
    assert_eq!(sandbox.read("o/draws.csv").lines().filter(|row| row.ends_with(",0")).count(), collapsed);
    assert!(told.contains(&format!("collapses in {collapsed} of the 32 draws")), "{told}");
    assert!(sandbox.figure("o/profile").contains("collapse"));
    let impact = sandbox.json(&format!("impact loop.json {GRID} --weight-spread 0.5 --press weed"));
    assert_eq!(impact["spread"][0]["without_stable_point"], collapsed);
    assert_eq!(impact["effects"][0]["spread"][0]["holds"], false);
}

#[test]
fn turnover_moves_no_impact_of_a_chain_and_weights_move_those_of_a_web() {
    let sandbox = Sandbox::new();
    let point = "-S 0.3 -F 1.1 -M 2 --mortality-share 0.3";
    let chain = sandbox.json(&format!("impact chain:2 {point} --turnover-spread 1 --press 0"));
    assert_close(&chain["spread"][0]["impact_same_sign"], &json!([[1, 1], [1, 1]]), 0.0);
    ["low", "high"]
        .iter()
        .for_each(|end| assert_close(&chain["effects"][0]["spread"][0][end], &chain["effects"][0]["impact"], 1e-9));
    let web = sandbox.json(&format!("impact ul:8,1,3 {point} --weight-spread 1"));
    let signs = list(&web["spread"][0]["impact_same_sign"]).iter().flat_map(list).map(number);
    assert!(signs.fold(1.0, f64::min) < 0.7);
}

#[test]
fn a_swept_mortality_share_gives_the_volume_at_each_value() {
    let sandbox = Sandbox::new();
    let told = sandbox.ok(&format!("profile ul:12,2,5 {GRID} --mortality-share 0.1:0.7:3 --out o"));
    let result: Value = serde_json::from_str(&sandbox.read("o/result.json")).unwrap();
    for (row, share) in list(&result["by_mortality_share"]).iter().zip([0.1, 0.4, 0.7]) {
        let alone = sandbox.json(&format!("profile ul:12,2,5 {GRID} --mortality-share {share}"));
        assert_close(&row["stable_volume"], &alone["stable_volume"], 1e-12);
        assert!(told.contains(&format!("{:.3} at {share}", number(&row["stable_volume"]))), "{told}");
    }
    assert!(
        result["files"][0] == "mortality_share.png" && sandbox.figure("o/mortality_share").contains("stable volume")
    );
    let compared = sandbox.json(&format!("compare ul:12,2,4 ul:12,2,5 {GRID} --mortality-share 0.1:0.7:3"));
    assert_eq!(compared["by_mortality_share"][8]["stable_volume"], result["by_mortality_share"][2]["stable_volume"]);
    assert!(sandbox.ok("profile ul:30,5,17 --no-figures").contains("--mortality-share 0.1:0.9:5"));
}

#[test]
fn a_spread_that_makes_no_sense_is_refused() {
    let sandbox = Sandbox::new();
    for (line, words) in [
        ("profile --weight-spread -0.1", "must lie in 0..3"),
        ("compare chain:3 chain:4 --turnover-spread 30", "--turnover-spread is 30"),
        ("links chain:3 chain:4 --weight-spread -1", "--weight-spread is -1"),
        ("keystones chain:3 --exponent-spread 0:5:3", "must lie in 0..2"),
        ("impact chain:3 --weight-spread 0.3 --draws 1", "--draws is 1"),
        ("profile --draws 8", "--draws goes with a spread"),
        ("profile --weight-spread 0:1:3 --turnover-spread 0:1:3", "only one of the spreads"),
        ("profile --weight-spread 0:1:5000", "may have 101 values"),
    ] {
        sandbox.refuses(line, words);
    }
    let model = project("models/predator-prey.json").display().to_string().replace(' ', "␣");
    sandbox.refuses(&format!("profile {model} --weight-spread 0.3"), "needs a food web");
}

#[test]
fn killed_draws_go_on_and_give_the_same_result() {
    let sandbox = Sandbox::new();
    let study = format!("profile ul:20,3,9 {GRID} --no-figures --threads 1 --weight-spread 0.3 --draws");
    let saved = "cut/work.partial/draws/checkpoint.json";
    let done = || {
        let text = std::fs::read_to_string(sandbox.path(saved)).unwrap_or("{}".into());
        serde_json::from_str::<Value>(&text).unwrap()["done"].as_u64().unwrap_or(0)
    };
    // Far too long to finish, so that it is always killed in mid-run.
    let mut child = sandbox.command(&format!("{study} 100000 --out cut")).stdout(Stdio::null()).spawn().unwrap();
    while done() == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    sandbox.refuses(&format!("{study} 5 --out cut"), "--restart");
    let first = done();
    let draws = first + 3;
    let checkpoint = sandbox.read(saved);
    sandbox.write(
        saved,
        ["draws", "units"]
            .iter()
            .fold(checkpoint, |text, key| text.replace(&format!("\"{key}\": 100000"), &format!("\"{key}\": {draws}"))),
    );
    assert!(
        sandbox
            .ok(&format!("{study} {draws} --out cut"))
            .contains(&format!("{first} of {draws} parts of the draws are done"))
    );
    sandbox.ok(&format!("{study} {draws} --out whole"));
    assert_eq!(sandbox.read("cut/result.json"), sandbox.read("whole/result.json"));
    assert_eq!(sandbox.files("cut"), sandbox.files("whole"));
}
