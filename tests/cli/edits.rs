//! What if a link or a species were gone?

use serde_json::{Value, json};

use crate::support::*;

const GRID: &str = "-S 0:1:8 -F 0:2:16 -M 1:2:3";
const POND: &str = "pond.csv --mortality-share 0.3";
const LINKS: &str =
    "algae,Daphnia\nalgae,snail\nDaphnia,roach\nDaphnia,perch\nsnail,roach\nroach,perch\nroach,pike\nperch,pike\n";

/// The rates are those that the pond's trophic levels give.
fn pond() -> Sandbox {
    let sandbox = Sandbox::new();
    let rates = [("algae", 0.0), ("Daphnia", 1.0), ("snail", 1.0), ("roach", 2.0), ("perch", 2.5), ("pike", 3.25)];
    let rates: String = rates.iter().map(|(name, level)| format!("{name},{}\n", 0.3f64.powf(*level))).collect();
    sandbox.write("pond.csv", format!("prey,predator\n{LINKS}")).write("rates.csv", format!("name,turnover\n{rates}"));
    sandbox
}

fn row<'a>(rows: &'a Value, key: &str, name: &str) -> &'a Value {
    list(rows).iter().find(|row| row[key] == name).unwrap()
}

fn sum(rows: &Value, key: &str) -> Value {
    list(rows).iter().map(|row| number(&row[key])).sum::<f64>().into()
}

#[test]
fn an_edited_web_is_the_one_written_out_with_the_turnover_it_had() {
    let sandbox = pond();
    let edits = "--remove-link Daphnia perch --add-link snail pike --add-link snail perch";
    sandbox.write(
        "by-hand.csv",
        format!("prey,predator\n{}snail,pike\nsnail,perch\n", LINKS.replace("Daphnia,perch\n", "")),
    );
    let edited = sandbox.json(&format!("eigen {POND} {edits} --out o"));
    assert_close(
        &edited["jacobian"],
        &sandbox.json("eigen by-hand.csv --species rates.csv --mortality-share 0.3")["jacobian"],
        1e-15,
    );
    assert_eq!(sandbox.json("run o/result.json")["jacobian"], edited["jacobian"]);
    sandbox.ok(&format!("convert pond.csv {edits} edited.json"));
    assert_eq!(sandbox.json("eigen edited.json --mortality-share 0.3")["jacobian"], edited["jacobian"]);
    for command in [
        "describe",
        "profile -S 0.5",
        "slice -S 0:1:5 -F 0:2:5",
        "path",
        "random --draws 10",
        "simulate",
        "impact -S 0.5",
        "keystones -S 0.5",
    ] {
        sandbox.json(&format!("{command} pond.csv --remove-species pike --out o"));
        assert!(
            sandbox.ok("run o/result.json --no-figures").contains("edited: pond without pike: 5 species, 6 links"),
            "{command}"
        );
    }
}

#[test]
fn a_wrong_edit_is_refused_with_the_nearest_name() {
    for (edits, words) in [
        ("--remove-species Pyke", "the nearest name is \"pike\""),
        ("--add-link snale pike", "the nearest name is \"snail\""),
        ("--remove-link pike perch", "lacks the link from \"pike\" to \"perch\""),
        ("--add-link perch pike", "already"),
        ("--add-link snail pike --remove-species pike", "one of its species is removed"),
        ("--add-link snail pike --remove-link snail pike", "both added and removed"),
        ("--remove-species algae", "the web collapses (starved: \"Daphnia\", \"snail\""),
    ] {
        pond().refuses(&format!("profile pond.csv {edits}"), words);
    }
    pond().refuses("compare pond.csv", "or one web and an edit");
    pond().refuses("profile model:competition --remove-species a", "do not apply to a custom model");
}

#[test]
fn a_consumer_dies_with_its_last_prey_unless_it_gets_another_or_is_told_to_produce() {
    let sandbox = pond();
    let describe = |edits: &str| sandbox.json(&format!("describe pond.csv {edits}"));
    let starving = describe("--remove-link algae snail");
    assert_eq!([&starving["starved"], &starving["producers"]], [&json!(["snail"]), &json!(["algae"])]);
    assert_eq!(describe("--remove-link algae snail --starved produce")["producers"], json!(["algae", "snail"]));
    assert_eq!(describe("--remove-link algae snail --add-link Daphnia snail")["species"], 6);
    // A loop cannot live on itself.
    let looped =
        describe("--add-link pike perch --remove-species Daphnia --remove-link roach perch --remove-link roach pike");
    assert_eq!(looped["starved"], json!(["perch", "pike"]));
    // Nor does a loop that never had a producer turn into plants.
    sandbox.write("pond.csv", format!("prey,predator\n{LINKS}a,b\nb,a\n"));
    assert_eq!(describe("--remove-species a")["starved"], json!(["b"]));
    assert_eq!(describe("--remove-species pike")["starved"], json!([]));
}

#[test]
fn one_web_and_its_edits_are_compared_before_and_after() {
    let sandbox = pond();
    let edits = "--remove-species pike --remove-link algae snail";
    let [before, after] = ["", edits].map(|edits| sandbox.json(&format!("profile {POND} {GRID} {edits}")));
    let compared = sandbox.json(&format!("compare {POND} {GRID} {edits} --out c"));
    assert_eq!([&compared["stable_a"], &compared["stable_b"]], [&before["stable"], &after["stable"]]);
    assert_eq!(compared["only_in_a"], json!(["snail", "pike"]));
    assert_eq!(sandbox.json("run c/result.json")["gained"], compared["gained"]);
    let linked = sandbox.json(&format!("links {POND} {GRID} {edits}"));
    assert_eq!(list(&linked["steps"]).len(), 3, "the snail's own link is no step");
    assert_eq!([&linked["stable_at_start"], &linked["steps"][2]["stable"]], [&before["stable"], &after["stable"]]);
    assert_close(&sum(&linked["steps"], "stable_volume_change"), &linked["stable_volume_change"], 1e-12);
    assert_close(&linked["stable_volume_change"], &compared["stable_volume_change"], 0.01);
}

#[test]
fn a_collapse_is_told_as_one_and_is_never_a_gain() {
    // With two producers, something is left that would be stable everywhere.
    let sandbox = Sandbox::new();
    sandbox.write("web.csv", "prey,predator\ngrass,vole\nmoss,vole\nvole,owl\n");
    let removal = "web.csv --remove-species vole";
    assert!(sandbox.ok(&format!("compare {removal} --out c")).contains("the web collapses (starved: \"owl\")"));
    let compared = sandbox.json(&format!("compare {removal}"));
    assert!(compared["collapsed"] == true && compared.get("gained").is_none());
    let linked = sandbox.json(&format!("links {removal}"));
    assert!(linked["steps"][2]["collapsed"] == true && number(&linked["stable_volume_change"]) < 0.0);

    assert!(
        sandbox
            .ok("keystones web.csv --mortality-share 0.3 --out k")
            .contains("the web collapses without \"vole\" (starved: \"owl\")")
    );
    let first = &sandbox.read("k/result.json").parse::<Value>().unwrap()["species"][0];
    assert!(
        first["name"] == "vole"
            && first["collapsed"] == true
            && first["change"].is_null()
            && first["stable_volume_change"].is_null()
    );
    let figure = sandbox.figure("k/keystones");
    assert!(figure.contains("the web collapses") && figure.contains("1 starved"), "{figure}");
    let producing = sandbox.json("keystones web.csv --mortality-share 0.3 --starved produce");
    assert!(number(&row(&producing["species"], "name", "vole")["change"]) > 0.0);
}

#[test]
fn losing_most_species_is_a_collapse_though_something_is_left() {
    let sandbox = Sandbox::new();
    let chain = sandbox.json("keystones chain:7");
    let after = |prey: &str| row(&chain["links"], "prey", prey).clone();
    assert!(
        after("2")["collapsed"] == true
            && after("2")["change"].is_null()
            && after("2")["stable_volume_change"].is_null()
    );
    assert!(after("3")["collapsed"] == false && after("3")["starved"] == "4; 5; 6" && after("3")["change"].is_number());
    let compared = sandbox.json("compare chain:7 --remove-link 2 3 -M 2");
    assert!(compared["collapsed"] == true && compared["stable_volume_change"].is_null());
    assert!(sandbox.json("profile chain:7 --remove-link 2 3 -M 2")["notes"].to_string().contains("is no gain"));
}

#[test]
fn each_links_attribution_is_its_mean_over_the_orders_taken_one_by_one() {
    let sandbox = Sandbox::new();
    let pair = format!("links ul:5,1,1 ul:5,1,2 {GRID}");
    let all = sandbox.json(&format!("{pair} --order all"));
    let mut changes: [Vec<f64>; 3] = Default::default();
    for order in [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]] {
        sandbox.write(
            "order.csv",
            format!("prey,predator\n{}", order.map(|prey| format!("{prey},{}\n", prey + 2)).concat()),
        );
        let steps = &sandbox.json(&format!("{pair} --sequence order.csv"))["steps"];
        order.into_iter().zip(list(steps)).for_each(|(prey, step)| changes[prey].push(number(&step["change"])));
    }
    for (prey, changes) in changes.iter().enumerate() {
        let part = row(&all["attribution"], "prey", &prey.to_string());
        assert_close(&part["mean_change"], &(changes.iter().sum::<f64>() / 6.0).into(), 1e-12);
        assert_close(&part["least_change"], &changes.iter().copied().fold(1.0, f64::min).into(), 1e-12);
        assert_eq!(part["error"], 0.0);
    }
    assert!(sandbox.ok(&format!("{pair} --no-figures")).contains("the order of the changes can matter"));
    assert!(!sandbox.ok(&format!("{pair} --order all --out o")).contains("can matter"));
    assert!(sandbox.figure("o/attribution").contains("range over the orders"));
}

#[test]
fn sampled_attributions_add_up_and_agree_within_their_errors() {
    let sandbox = Sandbox::new();
    let sample = |flags: &str| sandbox.json(&format!("links ul:11,1,1 ul:11,1,2 {GRID} --order all {flags}"));
    let [few, many] = ["--orders 16", "--orders 400 --seed 2"].map(sample);
    assert_eq!(list(&few["attribution"]).len(), 9);
    assert_close(&sum(&few["attribution"], "mean_change"), &sum(&few["steps"], "change"), 1e-12);
    assert_close(&sum(&few["attribution"], "mean_volume_change"), &few["stable_volume_change"], 1e-12);
    for (few, many) in list(&few["attribution"]).iter().zip(list(&many["attribution"])) {
        assert!(number(&many["error"]) > 0.0 && number(&many["error"]) < number(&few["error"]));
        assert_close(&few["mean_change"], &many["mean_change"], 4.0 * number(&few["error"]));
    }
}

#[test]
fn without_a_grid_keystones_rank_by_volume_and_tell_only_what_is_clear() {
    let sandbox = pond();
    let printed = sandbox.ok(&format!("keystones {POND} --out o"));
    let result: Value = sandbox.read("o/result.json").parse().unwrap();
    assert_eq!([&result["study"]["measure"], &result["species"][0]["name"]], ["volume", "algae"]);
    assert!(
        !printed.contains("within twice its error")
            && sandbox.figure("o/keystones").contains("change in stable volume")
    );
    assert!(list(&result["links"]).iter().all(|row| row["stable_volume_change_error"].as_f64() <= Some(0.005)));
    let findings = list(&result["links"]).iter().filter(|row| row["finding"] == true);
    assert!(findings.map(|row| -number(&row["stable_volume_change"]).abs()).is_sorted());
    let alone = sandbox.json(&format!("compare {POND} --remove-species pike --volume-error 0.0005"));
    let pike = row(&result["species"], "name", "pike");
    assert_close(
        &pike["stable_volume_change"],
        &alone["stable_volume_change"],
        4.0 * number(&pike["stable_volume_change_error"]),
    );
    assert_eq!(sandbox.json("run o/result.json")["links"], result["links"]);

    let only = sandbox.json(&format!("keystones {POND} --only pike"));
    assert!(list(&only["links"]).len() == 2 && list(&only["species"]).len() == 1);
    ["name", "stable", "stable_volume_change"].iter().for_each(|key| assert_eq!(only["species"][0][key], pike[key]));
    sandbox.refuses(&format!("keystones {POND} --only pyke"), "the nearest name is \"pike\"");
}

#[test]
fn sharded_and_resumed_keystones_equal_a_plain_run() {
    let sandbox = pond();
    let command = format!("keystones {POND} {GRID} --additions");
    sandbox.json(&format!("{command} --out plain"));
    for shard in 0..2 {
        sandbox.json(&format!("{command} --shard {shard}/2 --out {shard}"));
    }
    sandbox.json("merge 1 0 --out merged");
    // The state of a run that was stopped after three edits.
    let head: String = sandbox.read("plain/edits.csv").lines().take(4).map(|line| format!("{line}\n")).collect();
    let mut checkpoint: Value = sandbox.read("plain/checkpoint.json").parse().unwrap();
    (checkpoint["done"], checkpoint["tables"][0][1]) = (json!(3), json!(head.len()));
    sandbox
        .write("resumed/checkpoint.json", checkpoint.to_string())
        .write("resumed/edits.csv.partial", head + "3,1,12");
    assert!(sandbox.ok(&format!("{command} --no-figures --out resumed")).contains("3 of 36 webs are done already"));
    for folder in ["merged", "resumed"] {
        for table in ["edits", "links", "species", "additions", "press"] {
            assert_eq!(sandbox.read(&format!("{folder}/{table}.csv")), sandbox.read(&format!("plain/{table}.csv")));
        }
    }
}

#[test]
fn keystones_removes_only_the_links_or_only_the_species() {
    let sandbox = pond();
    let [all, links, species] = ["", "--removals links --out l", "--removals species --out s"]
        .map(|flags| sandbox.json(&format!("keystones {POND} {GRID} --weight-spread 0 {flags}")));
    assert_eq!([&links["links"], &species["species"]], [&all["links"], &all["species"]]);
    assert_eq!([&links["species"], &species["links"]], [&json!([]); 2]);
    assert_eq!(sandbox.json("run l/result.json")["species"], json!([]));
    sandbox.refuses("keystones chain:3 --removals all-links", "links, species");
}

/// Ten grazers share ten plants, with weights that differ a little.
fn meadow() -> Sandbox {
    let link = |pair: usize| format!("plant {},grazer {},{}\n", pair / 10, pair % 10, 100 + pair * pair % 37);
    let sandbox = Sandbox::new();
    sandbox.write("meadow.csv", format!("prey,predator,weight\n{}", (0..100).map(link).collect::<String>()));
    sandbox
}

#[test]
fn among_many_small_changes_few_are_findings_and_no_link_is_said_to_matter() {
    let sandbox = meadow();
    let command =
        "keystones meadow.csv --weights --mortality-share 0.3 --removals links --weight-spread 0 --no-figures";
    let printed = sandbox.ok(&format!("{command} --out o"));
    assert!(printed.contains("no single link matters"), "{printed}");
    assert!(!pond().ok(&format!("keystones {POND} --no-figures")).contains("no single link matters"));
}

#[test]
fn screened_keystones_shard_and_resume_with_the_same_bytes() {
    let sandbox = Sandbox::new();
    let command = "keystones ul:70,5,15 --mortality-share 0.3 --removals links --only 30 --volume-error 0.02 \
                   -S 0:1:3 -F 0:2:5 -M 1:2:2 --measure volume --weight-spread 0 --no-figures";
    sandbox.ok(&format!("{command} --out plain"));
    // So few edits are not worth screening.
    for shard in 0..8 {
        sandbox.ok(&format!("{command} --shard {shard}/8 --out {shard}"));
    }
    sandbox.ok("merge 0 1 2 3 4 5 6 7 --no-figures --out merged");
    assert_eq!(sandbox.read("merged/links.csv"), sandbox.read("plain/links.csv"));

    let command = "keystones ul:90,5,9 --mortality-share 0.3 --removals links --volume-error 0.01 -S 0:1:2 -F 0:2:3 -M 1.5 \
                   --threads 1 --weight-spread 0 --no-figures";
    let mut child =
        sandbox.command(&format!("{command} --out cut")).stdout(std::process::Stdio::null()).spawn().unwrap();
    let is_screened = || sandbox.path("cut/work.partial/screening-1/rows.csv").exists();
    while !is_screened() && child.try_wait().unwrap().is_none() {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child.kill().and_then(|()| child.wait()).unwrap();
    assert!(is_screened());
    assert!(sandbox.ok(&format!("{command} --out cut")).contains("done already"));
    sandbox.ok(&format!("{command} --out whole"));
    assert_eq!(sandbox.read("cut/result.json"), sandbox.read("whole/result.json"));
    assert_eq!(sandbox.files("cut"), sandbox.files("whole"));
}

#[test]
fn the_figures_of_links_skip_idle_steps_and_single_out_the_critical_link() {
    let sandbox = Sandbox::new();
    sandbox.ok("links ul:30,5,17 ul:30,5,18 -S 0:1:10 -F 0:2:40 -M 1:2:2 --out o");
    let sheet = sandbox.figure("o/links");
    assert!(sheet.contains("step 12: 18 now eating 0") && sheet.matches("now eating").count() < 4, "{sheet}");
    assert!(sandbox.figure("o/webs").contains("critical: 18 now eating 0"));
    sandbox.ok("compare ul:4,1,1 ul:4,1,2 -S 0:1:10 -F 0:2:20 --out c");
    assert_eq!(sandbox.figure("c/compare").matches("verdicts that flip at M = ").count(), 3);
}

#[test]
fn an_edit_of_measured_flows_says_how_the_shares_are_spread() {
    let result = crate::flows::with_files()
        .json("describe diet.csv --ecopath basic.csv --remove-link copepods cod --add-link cod algae");
    let notes = result["notes"].to_string();
    assert!(
        notes.contains("conserves the flows") && notes.contains("production share of 1, and so gains nothing"),
        "{notes}"
    );
    // Cod and sprat were 0.05 and 0.65 of the cod's diet.
    assert_close(&row(&result["by_link"], "prey", "sprat")["diet_share"], &json!(13.0 / 14.0), 1e-12);
}
