//! Published files, which cannot be shipped. `WEBSTAB_REAL_WEBS` names a folder whose README.md has a table of them:
//! path and options, format, species, links and self-links.

use std::path::PathBuf;

use serde_json::Value;

use crate::flows::POINT;
use crate::support::*;

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn every_row_of_the_table_holds_and_has_a_profile() {
    let folder = PathBuf::from(std::env::var_os("WEBSTAB_REAL_WEBS").unwrap()).canonicalize().unwrap();
    let table = std::fs::read_to_string(folder.join("README.md")).unwrap();
    let rows: Vec<&str> = table.lines().filter(|line| line.starts_with("| `")).collect();
    assert!(!rows.is_empty());
    for row in rows {
        let cells: Vec<&str> = row.split('|').map(str::trim).collect();
        let mut quoted = cells[1].split('`').skip(1).step_by(2);
        let path = folder.join(quoted.next().unwrap()).display().to_string().replace(' ', "␣");
        let web = format!("{path} {}", quoted.next().unwrap_or_default());
        let sandbox = Sandbox::new();
        let result = sandbox.json(&format!("describe {web}"));
        for (key, cell) in ["species", "links", "self_links"].into_iter().zip(&cells[3..]) {
            cell.parse::<u64>().into_iter().for_each(|count| assert_eq!(result[key], count, "{key} of {web}"));
        }
        let mend = if result["notes"].to_string().contains("--drop-unreachable") { "--drop-unreachable" } else { "" };
        let profile = format!("profile {web} --mortality-share 0.3 -S 0:1:3 -F 0:2:6 -M 1:2:2 --out o");
        if !mend.is_empty() {
            sandbox.refuses(&profile, mend);
        }
        sandbox.ok(&format!("{profile} {mend}"));
        assert!(sandbox.figure("o/profile").contains("stable volume"));
        sandbox.json(&format!("{profile}-reference {mend} --engine reference --volume-error 0.5"));
        assert!(sandbox.read("o/profile.csv") == sandbox.read("o-reference/profile.csv"), "{web}");
    }
}

/// A published model lies among the webs, or in the folder `flows` beside them.
fn home_of(name: &str) -> PathBuf {
    let folder = PathBuf::from(std::env::var_os("WEBSTAB_REAL_WEBS").unwrap()).canonicalize().unwrap();
    [folder.join(name), folder.with_file_name("flows").join(name)].into_iter().find(|home| home.exists()).unwrap()
}

/// The arguments that read it.
fn arguments_of(name: &str) -> String {
    let path = |file: &str| home_of(name).join(file).display().to_string().replace(' ', "␣");
    match list(&reference("measured")["webs"][name]["files"]).iter().map(|file| path(text(file))).collect::<Vec<_>>()[..]
    {
        [] => format!("{} --flows metabolic", path("")),
        [ref network] => format!("{network} --flows measured"),
        [ref basic, ref diet] => format!("{diet} --ecopath {basic}"),
        [ref basic, ref diet, ref catch, ..] => format!("{diet} --ecopath {basic} --catch {catch}"),
    }
}

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn the_keystones_of_published_flows_give_the_reference_changes() {
    let sandbox = Sandbox::new();
    for case in list(&reference("findings")["edits"]) {
        let only = case.get("remove_species").unwrap_or(&case["remove_link"][1]);
        let result = sandbox.json(&format!(
            "keystones {} --only {}",
            arguments_of(text(&case["web"])),
            text(only).replace(' ', "␣")
        ));
        let is_the_link = |row: &&Value| row["prey"] == case["remove_link"][0] && row["predator"] == *only;
        let row = list(&result["links"]).iter().find(is_the_link).unwrap_or(&result["species"][0]);
        assert_eq!(row["overdrawn"], case["overdrawn"], "{case}");
        assert_close(&row["stable_volume_change"], &case["stable_volume_change"], number(&case["within"]));
    }
    let alaska = arguments_of("rpath_alaska");
    sandbox.refuses(&format!("profile {alaska} --remove-species Primary␣production"), "no living producer is left");
    let described = sandbox.json(&format!("describe {alaska}"));
    let pollock = list(&described["by_species"]).iter().find(|row| row["name"] == "Walleye pollock").unwrap();
    assert_close(&pollock["weighted_level"], &3.69.into(), 0.005);
    assert!(number(&sandbox.json(&format!("simulate {alaska} -S 0.3 -F 0.7 -M 1.5"))["time"]) > 100.0);
}

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn published_webs_give_the_reference_spreads() {
    let sandbox = Sandbox::new();
    let cases = reference("findings");
    let case = list(&cases["spread"]).iter().find(|case| case["web"] == "rpath_alaska").unwrap();
    crate::spread::assert_reference_mean(&sandbox, &arguments_of("rpath_alaska"), case);
    let benguela = home_of("globalweb_benguela").join("WEB357.csv").display().to_string().replace(' ', "␣");
    let first = &sandbox.json(&format!("keystones {benguela} --mortality-share 0.3"))["links"][0];
    assert_close(&first["stable_volume_change"], &(-0.362).into(), 0.015);
    assert!(first["spread"][0]["holds"] == true && first["mechanism"]["points"] != 0, "{first}");
}

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn published_webs_give_the_reference_enrichment_and_are_followed_from_all_starts() {
    let sandbox = Sandbox::new();
    let cases = reference("findings");
    let case = list(&cases["enrichment"]).iter().find(|case| case["web"] == "rpath_alaska").unwrap();
    crate::enrichment::assert_reference_event(&sandbox, &arguments_of("rpath_alaska"), case);
    // It has many twins, whose branch is crossed by others.
    let lake = home_of("gateway_tuesday").join("Tuesday_Lake_1984.csv").display().to_string().replace(' ', "␣");
    let outcomes = &sandbox.json(&format!("enrich {lake} --mortality-share 0.3"))["outcomes"];
    assert!(outcomes["failed"] == 0.0 && number(&outcomes["zero"]) > 0.0, "{outcomes}");
}

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn published_webs_give_the_reference_self_regulation_and_null_webs() {
    let sandbox = Sandbox::new();
    let cases = reference("findings");
    for case in list(&cases["self_regulation"]).iter().filter(|case| case["web"] != "omnivory") {
        let result = sandbox.json(&format!("profile {} -S 0:1:3 -F 0:2:4", arguments_of(text(&case["web"]))));
        assert_close(&result["self_regulation"], &case["value"], 1e-6);
        assert_eq!(result["return_time"]["unit"], "year");
    }
    let benguela = home_of("globalweb_benguela").join("WEB357.csv").display().to_string().replace(' ', "␣");
    let result = sandbox.json(&format!("compare {benguela} --mortality-share 0.3 --null"));
    for (found, case) in list(&result["nulls"]).iter().zip(list(&cases["nulls"])) {
        assert_eq!(found["kind"], case["null"]);
        assert_close(&result["stable_volume"], &case["stable_volume"], number(&case["within"]));
        ["mean", "sd"].iter().for_each(|key| assert_close(&found[key], &case[key], number(&case["within"])));
    }
}

#[test]
#[ignore = "needs the folder that WEBSTAB_REAL_WEBS names"]
fn published_flows_give_the_reference_values() {
    let sandbox = Sandbox::new();
    let nodes = home_of("cheddar_tuesday84").join("nodes.csv").display().to_string().replace(' ', "␣");
    sandbox.refuses(&format!("describe {nodes}"), "no food web");
    for (name, expected) in reference("measured")["webs"].as_object().unwrap() {
        let web = arguments_of(name);
        let described = sandbox.json(&format!("describe {web}"));
        for (key, own) in [("N", "species"), ("pools", "pools"), ("turnover_rule", "turnover_rule")] {
            assert_eq!(described[own], expected[key], "{key} of {name}");
        }
        let row = |species: &str| list(&described["by_species"]).iter().find(|row| row["name"] == species).unwrap();
        let assert_near =
            |actual: &Value, expected: &Value| assert_close(actual, expected, 1e-9 * number(expected).abs().max(1.0));
        for (species, values) in expected["species"].as_object().unwrap() {
            for (key, symbol) in [("turnover", "alpha"), ("production_share", "sigma"), ("mortality_share", "mu")] {
                assert_near(&row(species)[key], &values[symbol]);
            }
        }
        for (species, biomass) in expected["solved_biomass"].as_object().into_iter().flatten() {
            assert_near(&row(species)["biomass"], biomass);
        }
        assert_near(&sandbox.json(&format!("eigen {web} {POINT}"))["largest_real_part"], &expected["lead_at_point"]);
        let stable = ["1", "1.5", "2"]
            .map(|value| sandbox.json(&format!("profile {web} -S 0:1:10 -F 0:2:20 -M {value}"))["stable"].clone());
        assert_eq!(stable[..], *list(&expected["stable_by_M"]), "{name}");
        if name == "ewe_north_sea" {
            check_own_estimates(
                &described,
                &std::fs::read_to_string(home_of(name).join("North_Sea-Basic_estimates.csv")).unwrap(),
            );
        }
    }
}

/// Names may hold commas, so the columns are counted from the end.
fn check_own_estimates(described: &Value, estimates: &str) {
    let groups = estimates.lines().skip(1).filter(|line| !line.starts_with(','));
    let living = groups.zip(list(&described["by_species"])).filter(|(_, row)| row["pool"] == false);
    assert_eq!(living.clone().count(), 65);
    for (line, row) in living {
        let cells: Vec<&str> = line.rsplit(',').collect();
        for (key, place) in [("ecotrophic_efficiency", 4), ("biomass", 8)] {
            let published: f64 = cells[place].parse().unwrap();
            assert_close(&row[key], &published.into(), 1e-6 * published);
        }
    }
}
