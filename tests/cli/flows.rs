//! Webs whose turnover and shares come from biomasses and flows.

use serde_json::{Value, json};

use crate::support::*;

pub const GRID: &str = "-S 0:1:10 -F 0:2:20 -M 1:2:3";
pub const POINT: &str = "-S 0.5 -F 1.2 -M 1.5";
const RPATH: &str = "diet.csv --ecopath basic.csv";
const EWE: &str = "ewe-diet.csv --ecopath ewe-basic.csv --catch ewe-catch.csv";
const MEADOW: &str = "prey,predator\ngrass,vole\nlitter,vole\nvole,owl\nowl,owl\n";
const MEADOW_SPECIES: &str = "name,mass,biomass (g/m2)\ngrass,0.0001,100\nlitter,,\nvole,1,10\nowl,16,2\n";

pub fn with_files() -> Sandbox {
    let sandbox = Sandbox::with_data("flows");
    sandbox.write("tiny.scor", text(&reference("measured")["tiny"]["scor"]));
    sandbox.write("meadow.csv", MEADOW).write("species.csv", MEADOW_SPECIES);
    sandbox
}

/// The files, with texts replaced in one of them.
#[track_caller]
fn changed(file: &str, changes: &[[&str; 2]]) -> Sandbox {
    let sandbox = with_files();
    for [old, new] in changes {
        assert!(sandbox.read(file).contains(old), "{old}");
        sandbox.write(file, sandbox.read(file).replace(old, new));
    }
    sandbox
}

pub fn column(description: &Value, key: &str) -> Value {
    list(&description["by_species"]).iter().map(|row| row[key].clone()).collect()
}

#[track_caller]
fn assert_noted(result: &Value, words: &str) {
    assert!(list(&result["notes"]).iter().any(|note| text(note).contains(words)), "{words}: {:#}", result["notes"]);
}

fn jacobian(sandbox: &Sandbox, web: &str) -> Value {
    sandbox.json(&format!("eigen {web} {POINT}"))["jacobian"].clone()
}

#[test]
fn a_flow_network_gives_the_reference_values_from_either_format() {
    let (sandbox, tiny) = (with_files(), &reference("measured")["tiny"]);
    for file in ["tiny.scor", "tiny.paj"] {
        let web = format!("{file} --flows measured");
        let described = sandbox.json(&format!("describe {web}"));
        assert_eq!([&column(&described, "name"), &column(&described, "pool")], [&tiny["names"], &tiny["pool"]]);
        for (key, symbol) in [("turnover", "alpha"), ("production_share", "sigma"), ("mortality_share", "mu")] {
            assert_close(&column(&described, key), &tiny[symbol], 1e-9);
        }
        for link in list(&described["by_link"]) {
            let [prey, predator] = ["prey", "predator"]
                .map(|end| list(&tiny["names"]).iter().position(|name| *name == link[end]).unwrap());
            assert_close(&link["diet_share"], &tiny["gamma"][predator][prey], 1e-9);
            assert_close(&link["loss_share"], &tiny["beta"][prey][predator], 1e-9);
        }
        assert_noted(&described, "respiration is assumed to be a fixed share of intake");
        assert_close(&jacobian(&sandbox, &web), &tiny["jacobian"], 1e-8);
        let profile = sandbox.json(&format!("profile {web} {GRID}"));
        assert_eq!([&profile["stable"], &profile["turnover_rule"]], [&tiny["over_grid"]["stable"], &json!("flows")]);

        let as_loss = &tiny["respiration_as_loss"];
        let described = sandbox.json(&format!("describe {web} --respiration loss"));
        assert_close(&column(&described, "turnover"), &as_loss["alpha"], 1e-9);
        assert_close(&column(&described, "mortality_share"), &as_loss["mu"], 1e-9);
        assert_eq!(sandbox.json(&format!("profile {web} --respiration loss {GRID}"))["stable"], as_loss["stable"]);
    }
}

#[test]
fn gaps_in_a_network_get_their_rules_and_are_named() {
    let describe = |changes: &[[&str; 2]]| changed("tiny.scor", changes).json("describe tiny.scor --flows measured");
    // The algae then lose 1000 of 1250, and keep 1050.
    let surplus = describe(&[["1 1000.", "1 1250."]]);
    assert_noted(&surplus, "\"algae\" (surplus of 20%)");
    assert_eq!(surplus["unbalanced"], json!(["algae"]));
    assert_close(&surplus["by_species"][0]["mortality_share"], &json!(1.0 - 500.0 / 1050.0), 1e-12);
    let deficit = describe(&[["1 1000.", "1 500."]]);
    assert_noted(&deficit, "\"algae\" (deficit of 50%)");
    assert_close(&deficit["by_species"][0]["turnover"], &json!(80), 1e-12);

    // The other rates are 80, 15, 1.6 and 1.3.
    let unweighed = describe(&[["  3 40.\n  4 50.", "  3 0.\n  4 50."]]);
    assert_noted(&unweighed, "the median of the others: \"worm\"");
    assert_close(&unweighed["by_species"][2]["turnover"], &json!(8.3), 1e-12);
    for (biomasses, words) in [("  1 1.\n  2 1.\n  3 1.\n", "placeholders"), ("  1 10.\n  2 20.\n", "under half")] {
        let result = describe(&[["  1 10.\n  2 20.\n  3 40.\n  4 50.\n  5 500.\n", biomasses]]);
        assert_noted(&result, words);
        assert_eq!(result["turnover_rule"], "level");
        assert_close(&result["by_species"][0]["mortality_share"], &json!(0.375), 1e-12);
    }

    let idle = describe(&[["  3 240.\n", ""], ["  3  4 40.\n  3  5 100.\n", ""], ["  5  3 400.\n", "  5  5 9.\n"]]);
    assert_noted(&idle, "no flow at all: \"worm\"");
    assert_noted(&idle, "flow to itself is ignored: \"detritus\"");
    assert_eq!(idle["species"], 4);
    let breathless = describe(&[["  3 240.", "  3 400."], ["  3  4 40.\n  3  5 100.\n", ""]]);
    assert_noted(&breathless, "respiration is the whole loss, it counts as mortality: \"worm\"");
    assert_close(&breathless["by_species"][2]["turnover"], &json!(10), 1e-12);
}

#[test]
fn faults_in_a_network_name_their_place_and_leave_the_plain_reading_alone() {
    for (file, change, words) in [
        ("tiny.scor", ["  2  4 120.", "  2  4 -120."], "from \"grazer\" to \"fish\" is negative"),
        ("tiny.scor", ["  3 240.", "  3 -240."], "respiration of \"worm\" is negative"),
        ("tiny.scor", ["  3 240.", "  3 lots"], "line 23: \"3 lots\""),
        ("tiny.scor", ["  3 240.", "  9 240."], "outside 1..5"),
        ("tiny.scor", ["  3 240.", "  2 240."], "twice"),
        ("tiny.paj", ["2 4 120", "2 4"], "from \"grazer\" to \"fish\" has no amount"),
        ("tiny.paj", ["4 7 30", "7 4 30"], "out of the output"),
        ("tiny.paj", ["500 0 0 0", "500"], "5 entries for 8 vertices"),
        ("tiny.paj", ["ECO types", "colours"], "partition of ECO types"),
    ] {
        let sandbox = changed(file, &[change]);
        sandbox.refuses(&format!("describe {file} --flows measured"), words);
        sandbox.json(&format!("describe {file}"));
    }
}

#[test]
fn an_ecopath_model_gives_the_values_worked_on_paper_in_either_layout() {
    // Cod eats 2.6 of sprat and the nets take 0.6, so sprat has 3.2 / (2 × 0.8) = 2, and eats 20 of copepods. Detritus
    // gets 10 from outside, 0.05 of discards, 280.55 of dead matter and 104.8 of faeces.
    let sandbox = with_files();
    for web in [RPATH, EWE] {
        let described = sandbox.json(&format!("describe {web}"));
        assert_eq!(
            [&described["flows"], &described["pools"], &described["unbalanced"]],
            [&json!("measured"), &json!(1), &json!([])]
        );
        assert_close(&column(&described, "biomass"), &json!([1, 2, 5, 10, 100]), 1e-12);
        assert_close(&column(&described, "turnover"), &json!([0.5, 2, 20, 50, 3.954]), 1e-12);
        assert_close(&column(&described, "production_share"), &json!([0.2, 0, 0, 1, 1]), 1e-12);
        assert_close(
            &column(&described, "mortality_share"),
            &json!([0.6, 0.35, 0.796, 0.4, 1.0 - 100.0 / 395.4]),
            1e-12,
        );
        assert_close(
            &list(&column(&described, "ecotrophic_efficiency"))[..4].into(),
            &json!([0.7, 0.8, 0.204, 0.6]),
            1e-12,
        );
        assert_noted(&described, "solved from the ecotrophic efficiency: \"sprat\"");
        // Cod is its own only predator, and yet 0.6 of its loss is mortality:
        // 0.5 (0.2 S + 0.8 - 0.6 M - 0.4 + 0.8 F / 16 - 0.4 - 0.4 (F - 1) / 16).
        assert_close(&jacobian(&sandbox, web)[0][0], &json!(-0.3725), 1e-12);
    }
}

#[test]
fn the_same_model_in_other_spellings_gives_the_same_jacobian() {
    let expected = jacobian(&with_files(), RPATH);
    let reordered = "Group,copepods,cod,sprat\nImport,,0.2,\nDetritus,0.25,,\nalgae,0.75,,\ncopepods,,0.1,1\nsprat,,0.65,\ncod,,0.05,\n";
    assert_close(&jacobian(with_files().write("diet.csv", reordered), RPATH), &expected, 1e-12);
    let renamed = changed("diet.csv", &[["Group,cod,sprat", "DIETS,X1.cod,Sprat."]]);
    assert_close(&jacobian(&renamed, RPATH), &expected, 1e-12);
    assert_noted(&renamed.json(&format!("describe {RPATH}")), "by its position: \"X1.cod\" as \"cod\"");

    let sandbox = with_files();
    for file in ["basic.csv", "diet.csv"] {
        let numbered = sandbox
            .read(file)
            .lines()
            .enumerate()
            .map(|(row, line)| format!("\"{}\",{line}\n", if row == 0 { String::new() } else { row.to_string() }))
            .collect::<String>();
        sandbox.write(file, numbered);
    }
    assert_close(&jacobian(&sandbox, RPATH), &expected, 1e-12);
    let through_pandas = changed("ewe-basic.csv", &[["\n1,", "\n1.0,"], ["\n2,", "\n2.0,"]]);
    assert_close(&jacobian(&through_pandas, EWE), &expected, 1e-12);
    for file in ["ewe-basic.csv", "ewe-diet.csv", "ewe-catch.csv"] {
        sandbox.write(file, sandbox.read(file).replace(',', ";").replace('.', ","));
    }
    assert_close(&jacobian(&sandbox, EWE), &expected, 1e-12);
}

#[test]
fn gaps_in_an_ecopath_model_get_their_rules_and_are_named() {
    let describe = |file: &str, change: [&str; 2]| changed(file, &[change]).json(&format!("describe {RPATH}"));
    let overeaten = describe("basic.csv", ["algae,1,10,50", "algae,1,4,50"]);
    assert_noted(&overeaten, "EE is above 1: \"algae\" (1.5)");
    assert_close(&overeaten["by_species"][3]["turnover"], &json!(75), 1e-12);
    let declining = describe("basic.csv", ["algae,1,10,50,0,NA,NA,0", "algae,1,10,50,0,NA,NA,-100"]);
    assert_close(&declining["by_species"][3]["turnover"], &json!(60), 1e-12);
    assert_noted(&describe("diet.csv", ["sprat,0.65", "sprat,0.55"]), "does not add up to 1: \"cod\" (0.9)");
    let mixotroph = describe("basic.csv", ["copepods,0,", "copepods,0.25,"]);
    assert_close(&mixotroph["by_species"][2]["production_share"], &json!(0.25), 1e-12);
    assert_close(&mixotroph["by_species"][3]["mortality_share"], &json!(0.55), 1e-12);
    for (pool, turnover) in [("2,NA,NA,NA,NA", 0.5), ("2,NA,3,NA,NA", 3.0), ("2,100,NA,NA,0.5", 2.0)] {
        assert_close(
            &describe("basic.csv", ["2,100,NA,NA,NA", pool])["by_species"][4]["turnover"],
            &json!(turnover),
            1e-12,
        );
    }
    let unfished = with_files().json("describe ewe-diet.csv --ecopath ewe-basic.csv");
    assert!(
        text(&unfished["notes"][0]).starts_with("WITHOUT --catch")
            && text(&unfished["notes"][0]).ends_with("\"sprat\" (1.625)")
    );
}

#[test]
fn faults_in_an_ecopath_model_name_their_groups() {
    for (file, change, words) in [
        ("basic.csv", ["NA,2,NA,0.8", "NA,2,NA,NA"], "both are missing for: \"sprat\""),
        ("basic.csv", ["NA,2,NA,0.8", "NA,2,NA,0"], "EE above 0, which is not given for: \"sprat\""),
        (
            "basic.csv",
            ["algae,1,10,50", "algae,1,10,NA"],
            "(P/B) is missing or 0, and no biomass and EE give it, for: \"algae\"",
        ),
        ("basic.csv", ["5,20,80", "5,20,NA"], "(Q/B) is missing or 0 for: \"copepods\""),
        ("basic.csv", ["cod,0,1,", "cod,0,-1,"], "negative for: \"cod\""),
        (
            "basic.csv",
            ["cod,0,1,0.5,4,NA", "cod,0,NA,0.5,4,0.3"],
            "not positive, as given or as solved from what is eaten and caught, for: \"cod\"",
        ),
        ("basic.csv", ["cod,0,", "cod,7,"], "the type of \"cod\""),
        ("basic.csv", ["Nets,3,NA,NA,NA,NA,NA,NA,NA,NA,1,NA,NA\n", ""], "needs 1 columns after DetInput"),
        ("diet.csv", ["cod,0.05", "cod,-0.05"], "negative for: \"cod\""),
        ("diet.csv", ["Detritus,0,0,0.25,0\nImport,0.2,0,0,0\n", ""], "no row for \"Detritus\""),
        ("diet.csv", ["cod,0.05", "cod,some"], "diet.csv: line 2, column 2"),
        ("ewe-diet.csv", ["2,sprat", "2,herring"], "group 2 is \"herring\" here, but \"sprat\""),
        ("ewe-catch.csv", ["4,algae,0,0,\n", ""], "no row for \"algae\""),
        ("ewe-basic.csv", ["Ecotrophic", "Other"], "both are missing for: \"sprat\""),
    ] {
        changed(file, &[change])
            .refuses(&format!("describe {}", if file.starts_with("ewe") { EWE } else { RPATH }), words);
    }
}

#[test]
fn metabolic_flows_are_those_worked_on_paper() {
    let sandbox = with_files();
    let web = "meadow.csv --species species.csv --flows metabolic";
    let described = sandbox.json(&format!("describe {web}"));
    // The litter counts as much as the grass in the vole's intake, and the owl's metabolism costs 0.355 × 2.
    let eaten_of_vole = 0.71 / 0.906;
    let through_vole = 7.1 + eaten_of_vole;
    let through_grass = 710.0 + 0.5 * through_vole / (0.5 * 0.545 + 0.5 * 0.158);
    let rates = [through_grass / 100.0, through_vole / 10.0, through_vole / 10.0, 0.355];
    assert_eq!(column(&described, "name"), json!(["grass", "vole", "litter", "owl"]));
    assert_close(&column(&described, "turnover"), &json!(rates), 1e-12);
    assert_close(
        &column(&described, "mortality_share"),
        &json!([710.0 / through_grass, 7.1 / through_vole, 0, 1]),
        1e-12,
    );
    assert_close(&described["by_link"][0]["diet_share"], &json!(0.545 / 0.703), 1e-12);
    for words in [
        "modelled, not measured",
        "taken for a pool: \"litter\"",
        "--keep-self-links keeps them as cannibalism: \"owl\"",
    ] {
        assert_noted(&described, words);
    }
    // A sixth of the owl's intake is then owls.
    let kept = sandbox.json(&format!("describe {web} --keep-self-links"));
    assert_close(&kept["by_species"][3]["mortality_share"], &json!(1.0 - 1.0 / 6.0 / 0.906), 1e-12);
    sandbox.ok(&format!("convert {web} --keep-self-links kept.json"));
    assert_eq!(jacobian(&sandbox, "kept.json"), jacobian(&sandbox, &format!("{web} --keep-self-links")));

    sandbox.write("lake/trophic.links.csv", MEADOW.replace("prey,predator", "resource,consumer"));
    sandbox.write("lake/nodes.csv", "node,M,N\ngrass,0.1,1000\nvole,1000,0.01\nlitter,NA,NA\nowl,16000,0.000125\n");
    sandbox.write("lake/properties.csv", "title,M.units\nlake,g\n");
    assert_close(&jacobian(&sandbox, "lake --flows metabolic"), &jacobian(&sandbox, web), 1e-12);
    sandbox.write(
        "species.csv",
        "name,biomass,metabolic_loss,assimilation\ngrass,4,1,0.5\nlitter,4,,0.5\nvole,2,1,1\nowl,1,2,\n",
    );
    assert_close(&column(&sandbox.json(&format!("describe {web}")), "turnover"), &json!([2, 2, 1, 2]), 1e-12);
}

#[test]
fn metabolic_flows_that_cannot_be_name_their_species() {
    let command = "describe meadow.csv --species species.csv --flows metabolic";
    changed("species.csv", &[["vole,1,10", "vole,1,"]]).refuses(command, "a body mass and a biomass for \"vole\"");
    changed("species.csv", &[["owl,16,2", "owl,16,"]]).ok(&format!("{command} --drop owl"));
    changed("species.csv", &[["vole,1,10", "vole,1,-10"]]).refuses(command, "\"vole\": line 4, column 3");
    let circular = changed("species.csv", &[["owl,16,2", "owl,16,1e6"]]);
    circular.write("meadow.csv", format!("{MEADOW}owl,vole\n")).refuses(command, "no flows can feed \"vole\", \"owl\"");
    with_files().refuses("describe meadow.csv --flows metabolic", "needs biomasses");
}

#[test]
fn a_converted_web_and_a_stored_result_keep_their_flows() {
    for web in
        ["tiny.scor --flows measured --respiration loss", EWE, "meadow.csv --species species.csv --flows metabolic"]
    {
        let sandbox = with_files();
        sandbox.ok(&format!("convert {web} web.json"));
        assert_eq!(jacobian(&sandbox, "web.json"), jacobian(&sandbox, web));
        assert_eq!(
            sandbox.json("describe web.json")["by_species"],
            sandbox.json(&format!("describe {web}"))["by_species"]
        );
        sandbox.refuses("profile web.json --mortality-share 0.3", "leave out --mortality-share");
        let first = sandbox.json(&format!("profile {web} {GRID} --out first"));
        let again = sandbox.json("run first/result.json");
        assert!(first["study"] == again["study"] && first["stable"] == again["stable"]);
    }
    with_files().refuses(&format!("convert {RPATH} web.csv"), "only JSON keeps the flows along self-links");
}

#[test]
fn every_command_takes_flows_and_refuses_a_mortality_share() {
    let sandbox = with_files();
    sandbox.write(
        "other.csv",
        sandbox.read("diet.csv").replace("copepods,0.1,1", "copepods,0,1").replace("Import,0.2", "Import,0.3"),
    );
    let pair = format!("{RPATH} other.csv {GRID}");
    let commands =
        ["eigen", "slice -S 0:1:9 -F 0:2:9", "path", "simulate", "profile -S 0.5", "keystones -S 0.5", "impact -S 0.5"];
    for line in commands
        .map(|command| format!("{command} {RPATH}"))
        .into_iter()
        .chain(["compare", "links"].map(|command| format!("{command} {pair}")))
    {
        let printed = sandbox.ok(&format!("{line} --no-figures --out o"));
        assert!(printed.contains("shares: from measured flows") && !printed.contains("--mortality-share"), "{printed}");
        sandbox.json("run o/result.json --out again");
        sandbox.refuses(&format!("{line} --mortality-share 0"), "leave out --mortality-share");
    }
    sandbox.json(&format!("random {RPATH} --draws 100 --out o"));
    sandbox.json("run o/result.json --out again");
    sandbox.refuses(&format!("random {RPATH} --range mortality_share=0:1"), "leave out its --range");
    sandbox.refuses(&format!("profile {RPATH} --draw F,mortality-share -S 0.5"), "leave out --mortality-share");
    assert_eq!(
        list(&sandbox.json(&format!("keystones {RPATH} {GRID}"))["links"]).len(),
        6,
        "the cannibal's link counts"
    );

    sandbox.write(
        "studies/study.json",
        r#"{"command": "describe", "web": "../diet.csv", "read": {"ecopath": "../basic.csv"}}"#,
    );
    assert_eq!(sandbox.json("run studies/study.json")["flows"], "measured");
    sandbox.refuses(&format!("convert {RPATH} basic.csv"), "is an input of this run");
}

#[test]
fn options_that_do_not_go_together_are_refused() {
    let sandbox = with_files();
    for (arguments, words) in [
        ("diet.csv --flows measured", "--ecopath BASIC.csv"),
        ("chain:3 --flows measured", "needs a SCOR file"),
        ("diet.csv --catch ewe-catch.csv", "--catch goes with --ecopath"),
        ("diet.csv --ecopath basic.csv --catch ewe-catch.csv", "holds the catch already"),
        ("diet.csv --ecopath basic.csv --respiration loss", "--respiration goes with"),
        ("diet.csv --ecopath basic.csv --flows metabolic", "leave out --flows metabolic"),
        ("basic.csv --ecopath diet.csv", "no table of an Ecopath model's groups"),
        ("tiny.scor --respiration loss", "--respiration goes with"),
        ("tiny.scor --flows measured --flip", "leave out --flip"),
    ] {
        sandbox.refuses(&format!("describe {arguments}"), words);
    }
}

#[test]
fn a_dropped_species_leaves_the_steady_state_of_the_others() {
    // The grazer's 100 of detritus among 600, and all of the worm's food, then come from outside.
    let described = with_files().json("describe tiny.scor --flows measured --drop detritus --drop fish");
    assert_close(&column(&described, "turnover"), &json!([80, 15, 4]), 1e-12);
    assert_close(&column(&described, "production_share"), &json!([1, 1.0 / 6.0, 1]), 1e-12);
    assert_close(&column(&described, "mortality_share"), &json!([0.375, 1, 1]), 1e-12);
}

#[test]
fn unused_flows_are_offered_in_a_note_and_first_where_p_is_0() {
    let sandbox = with_files();
    for (web, option) in [
        ("tiny.scor", "--flows measured"),
        ("tiny.paj", "--flows measured"),
        ("diet.csv", "--ecopath BASIC.csv"),
        ("ewe-diet.csv", "--ecopath BASIC.csv"),
        ("meadow.csv --species species.csv", "--flows metabolic"),
    ] {
        let result = sandbox.json(&format!("profile {web} -S 1 -F 0.01 -M 1"));
        assert_noted(&result, option);
        let explanation = text(&result["explanation"]);
        assert!(explanation.split("--").nth(1).is_some_and(|first| first.starts_with(&option[2..])), "{explanation}");
        assert!(result.get("flows").is_none());
    }
    let measured = sandbox.json("profile tiny.scor --flows measured -S 9 -F 0.01 -M 1");
    assert!(!text(&measured["explanation"]).contains("--mortality-share"));
}
