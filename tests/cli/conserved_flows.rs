//! Edits of a measured web, which conserve its flows.

use serde_json::{Value, json};

use crate::support::*;

const LAKE: &str = "diet.csv --ecopath groups.csv";
const GRID: &str = "-S 0:1:4 -F 0:2:8 -M 1.5";

fn lake() -> Sandbox {
    Sandbox::with_data("findings")
}

fn column(rows: &Value, key: &str) -> Value {
    list(rows).iter().map(|row| row[key].clone()).collect()
}

fn species<'a>(described: &'a Value, name: &str) -> &'a Value {
    list(&described["by_species"]).iter().find(|row| row["name"] == name).unwrap()
}

fn link<'a>(rows: &'a Value, prey: &str, predator: &str) -> &'a Value {
    list(rows).iter().find(|row| row["prey"] == prey && row["predator"] == predator).unwrap()
}

/// A native web in which each species has its production share and its mortality share, and each link its diet share.
fn measured(species: &[(&str, f64, f64)], links: &[(&str, &str, f64)]) -> String {
    let species = species.iter().map(|(name, production, mortality)| {
        json!({"name": name, "turnover": 1, "production_share": production, "mortality_share": mortality})
    });
    let links =
        links.iter().map(|(prey, predator, share)| json!({"prey": prey, "predator": predator, "diet_weight": share}));
    json!({"format": 1, "flows": "measured", "species": species.collect::<Value>(), "links": links.collect::<Value>()})
        .to_string()
}

#[test]
fn a_removed_link_gives_the_reference_shares_and_jacobian() {
    for case in list(&reference("findings")["edited_shares"]) {
        let edit = format!("{LAKE} --remove-link {} {}", text(&case["remove_link"][0]), text(&case["remove_link"][1]));
        let described = lake().json(&format!("describe {edit}"));
        assert_eq!(column(&described["by_species"], "name"), case["names"]);
        for key in ["turnover", "mortality_share"] {
            assert_close(&column(&described["by_species"], key), &case[key], 1e-7);
        }
        let eigen = lake().json(&format!("eigen {edit} -S 0.5 -F 1.2 -M 1.5"));
        assert_close(&eigen["jacobian"], &case["jacobian_at_0.5_1.2_1.5"], 1e-7);
    }
}

#[test]
fn an_added_link_takes_its_share_of_the_intake_from_the_new_prey() {
    // The pike eats 1.5 a year. Half of that now comes from the snails' 20, and the roach's 3 lose only the other half.
    let described = lake().json(&format!("describe {LAKE} --add-link snail pike"));
    assert_close(&link(&described["by_link"], "snail", "pike")["diet_share"], &json!(0.5), 1e-12);
    assert_close(&species(&described, "snail")["mortality_share"], &json!(0.37 - 0.75 / 20.0), 1e-12);
    assert_close(&species(&described, "roach")["mortality_share"], &json!(0.75), 1e-12);
    // A diet can change at once, and nobody starves.
    let swapped = lake().json(&format!("describe {LAKE} --add-link snail pike --remove-link roach pike"));
    assert_close(&species(&swapped, "snail")["mortality_share"], &json!(0.37 - 1.5 / 20.0), 1e-12);
    assert_eq!(swapped["starved"], json!([]));
}

#[test]
fn a_prey_without_a_biomass_gives_the_same_share_and_an_older_file_says_that_it_guesses() {
    let sandbox = lake();
    let edit = "--add-link Detritus pike";
    let known = sandbox.json(&format!("describe {LAKE} {edit}"));
    sandbox.write("groups.csv", sandbox.read("groups.csv").replace("Detritus,2,50", "Detritus,2,"));
    sandbox.ok(&format!("convert {LAKE} lake.json"));
    let unknown = sandbox.json(&format!("describe lake.json {edit}"));
    assert_close(
        &species(&unknown, "Detritus")["mortality_share"],
        &species(&known, "Detritus")["mortality_share"],
        1e-12,
    );
    let mut older: Value = sandbox.read("lake.json").parse().unwrap();
    older["species"][4]["balance"].as_object_mut().unwrap().remove("throughflow").unwrap();
    let guessed = sandbox.write("lake.json", older.to_string()).json(&format!("describe lake.json {edit}"));
    assert!(
        guessed["notes"].to_string().contains("is assumed to take")
            && !unknown["notes"].to_string().contains("is assumed to take")
    );
}

#[test]
fn an_overdrawn_species_turns_over_faster_and_is_named_in_results_and_figures() {
    let sandbox = Sandbox::new();
    let species_shares = [("alga", 1.0, 0.9), ("moss", 1.0, 0.4), ("flea", 0.0, 0.5), ("fish", 0.0, 1.0)];
    sandbox.write(
        "web.json",
        measured(&species_shares, &[("alga", "flea", 0.75), ("moss", "flea", 0.25), ("flea", "fish", 1.0)]),
    );
    // The flea takes four times its 0.6 of the moss.
    let edit = "web.json --remove-link alga flea";
    let described = sandbox.json(&format!("describe {edit}"));
    assert_close(&species(&described, "moss")["turnover"], &json!(2.4), 1e-12);
    assert_eq!(
        [&species(&described, "moss")["mortality_share"], &described["overdrawn"]],
        [&json!(0.0), &json!(["moss"])]
    );
    for (command, figure, words) in [
        ("profile", "profile", "overdrawn: \"moss\""),
        ("compare", "compare", "overdrawn: \"moss\""),
        ("links", "steps", "a species is overdrawn"),
    ] {
        sandbox.ok(&format!("{command} {edit} {GRID} --out {command}"));
        assert!(sandbox.figure(&format!("{command}/{figure}")).contains(words), "{command}");
    }
    sandbox.ok("keystones web.json --out k");
    let result: Value = sandbox.read("k/result.json").parse().unwrap();
    let row = link(&result["links"], "alga", "flea");
    assert_eq!(
        [&row["overdrawn"], &link(&result["links"], "moss", "flea")["overdrawn"]],
        [&json!(["moss"]), &json!([])]
    );
    assert_close(
        &json!([row["diet_share"], row["loss_share"], row["total_loss_share"]]),
        &json!([0.75, 1.0, 0.1]),
        1e-12,
    );
    assert!(sandbox.read("k/links.csv").contains(",moss,,1,0.75,1,"));
    assert!(["k/keystones", "k/web"].iter().all(|figure| sandbox.figure(figure).contains("a species is overdrawn")));
}

#[test]
fn a_consumer_starves_under_a_tenth_of_its_gain_but_can_live_on_imports() {
    let sandbox = Sandbox::new();
    let species_shares =
        [("alga", 1.0, 0.9), ("moss", 1.0, 0.9), ("flea", 0.0, 0.9), ("snail", 0.0, 1.0), ("gull", 0.5, 1.0)];
    let links = [("alga", "flea", 0.95), ("moss", "flea", 0.05), ("moss", "snail", 1.0), ("flea", "gull", 1.0)];
    sandbox.write("web.json", measured(&species_shares, &links));
    let described = sandbox.json("describe web.json --remove-link alga flea");
    assert_eq!(
        [&described["starved"], &species(&described, "gull")["production_share"]],
        [&json!(["flea"]), &json!(1.0)]
    );
    let producing = sandbox.json("describe web.json --remove-link alga flea --starved produce");
    assert_close(&species(&producing, "flea")["production_share"], &json!(0.95), 1e-12);
}

#[test]
fn a_fish_cannot_feed_on_itself_for_free() {
    let sandbox = Sandbox::new();
    // It eats 0.6 of its own production for 0.3 of its gain. On the moss alone that would be 0.6 for 0.5.
    let links = [("alga", "fish", 0.5), ("moss", "fish", 0.2), ("fish", "fish", 0.3)];
    sandbox.write("web.json", measured(&[("alga", 1.0, 0.9), ("moss", 1.0, 0.9), ("fish", 0.0, 0.4)], &links));
    sandbox.refuses("profile web.json --remove-link alga fish", "a loop through \"fish\" would feed on itself");
    let row = link(&sandbox.json(&format!("keystones web.json {GRID}"))["links"], "alga", "fish").clone();
    assert!(row["collapsed"] == true && row["change"].is_null());
    // With 0.8 of its gain left, T = 1 suffices.
    let described = sandbox.json("describe web.json --remove-link moss fish");
    assert_close(&species(&described, "fish")["mortality_share"], &json!(0.25), 1e-12);
}

#[test]
fn a_web_does_not_live_on_detritus_without_its_only_producer() {
    let sandbox = lake();
    sandbox.refuses(&format!("profile {LAKE} --remove-species weed"), "no living producer is left");
    let compared = sandbox.json(&format!("compare {LAKE} --remove-species weed"));
    assert!(compared["collapsed"] == true && compared["stable_volume_change"].is_null());
    let printed = sandbox.ok(&format!("keystones {LAKE} --no-figures"));
    assert!(printed.contains("the web collapses without \"weed\": no living producer"), "{printed}");
}

#[test]
fn keystones_links_and_compare_make_the_same_edit() {
    let sandbox = lake();
    let keystones = sandbox.json(&format!("keystones {LAKE} {GRID} --additions"));
    for (table, flag, prey, predator) in [("links", "remove", "weed", "roach"), ("additions", "add", "snail", "pike")] {
        let edit = format!("{LAKE} {GRID} --{flag}-link {prey} {predator}");
        let stable = &link(&keystones[table], prey, predator)["stable"];
        assert_eq!(&sandbox.json(&format!("compare {edit}"))["stable_b"], stable);
        assert_eq!(&sandbox.json(&format!("links {edit}"))["steps"][0]["stable"], stable);
    }
}

#[test]
fn a_link_of_the_second_web_comes_with_the_share_that_it_has_there() {
    let sandbox = lake();
    let diets = sandbox.read("diet.csv");
    sandbox.write("later.csv", diets.replace("roach,1,", "roach,0.98,").replace("snail,,", "snail,0.02,"));
    let grid = "-S 0:1:40 -F 0:2:80 -M 1.2";
    let linked = sandbox.json(&format!("links diet.csv later.csv --ecopath groups.csv {grid}"));
    assert_eq!(
        linked["steps"][0]["stable"],
        sandbox.json(&format!("profile later.csv --ecopath groups.csv {grid}"))["stable"]
    );
    assert_ne!(
        linked["steps"][0]["stable"],
        sandbox.json(&format!("profile {LAKE} --add-link snail pike {grid}"))["stable"]
    );
}

#[test]
fn rows_that_were_saved_before_flows_were_conserved_are_computed_again() {
    let sandbox = lake();
    for file in ["checkpoint.json", "edits.csv"] {
        sandbox.write(
            &format!("old/{file}"),
            std::fs::read(project("tests/format-1/keystones-of-flows").join(file)).unwrap(),
        );
    }
    let saved = sandbox.read("old/edits.csv");
    let again = sandbox.run(&format!("keystones {LAKE} {GRID} --no-figures --out old"));
    assert!(String::from_utf8_lossy(&again.stderr).contains("so they are computed again"), "{again:?}");
    sandbox.json(&format!("keystones {LAKE} {GRID} --out new"));
    assert!(sandbox.read("old/edits.csv") == sandbox.read("new/edits.csv") && sandbox.read("old/edits.csv") != saved);
    assert!(sandbox.ok(&format!("keystones {LAKE} {GRID} --no-figures --out old")).contains("done already"));
}

#[test]
fn the_levels_of_a_measured_web_weigh_its_diets() {
    let sandbox = lake();
    sandbox.ok(&format!("describe {LAKE} --out o"));
    let described: Value = sandbox.read("o/result.json").parse().unwrap();
    assert_close(&column(&described["by_species"], "weighted_level"), &json!([3.7, 2.7, 2, 1, 1]), 1e-12);
    assert_close(&described["prey_averaged_level_max"], &json!(3.5), 1e-12);
    assert!(sandbox.figure("o/web").contains("weighted by diet"));
}
