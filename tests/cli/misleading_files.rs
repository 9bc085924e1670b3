//! Files that look like another web than they hold, in tests/data/cases.

use serde_json::{Value, json};

use crate::flows::column;
use crate::support::*;

const CLEAN: &str = "diet.csv --ecopath groups.csv";

fn cases() -> Sandbox {
    Sandbox::with_data("cases")
}

fn notes(result: &Value) -> String {
    list(&result["notes"]).iter().map(text).collect::<Vec<_>>().join("\n")
}

fn of_species(result: &Value, name: &str, key: &str) -> Value {
    list(&result["by_species"]).iter().find(|species| species["name"] == name).unwrap()[key].clone()
}

#[test]
fn each_file_gives_its_web_and_names_what_it_leaves_out() {
    let sandbox = cases();
    sandbox
        .write("two-words.edgelist", "pond weed\tsnail\t{}\nsnail\troach\t{'weight': np.float64(2.0), 'by': 'A, B'}\n");
    for (file, size, producers, noted) in [
        ("count-row.csv", [4, 5], &["weed"][..], "\"full\"; --keep"),
        ("count-row.csv --keep full", [5, 8], &["weed", "full"], ""),
        ("quality-row.csv", [4, 5], &["weed"], "\"pedigree\"; --keep"),
        ("foreign-total.csv", [4, 5], &["alga"], "--keep NAME makes it a species (1 time): \"Suma\""),
        ("margins.csv", [4, 5], &["weed"], "\"All\""),
        ("ewe-consumption.csv", [5, 5], &["weed", "Detritus"], "not feeding"),
        ("params-dump.csv", [3, 3], &["weed"], "\"model.Biomass\""),
        ("link-types.csv", [5, 4], &["weed", "fluke larva"], ""),
        ("numbered-labels.csv", [5, 5], &["1", "2"], ""),
        ("web.sif", [3, 3], &["weed"], ""),
        ("nx.edgelist --weights", [3, 3], &["weed"], ""),
        ("two-words.edgelist", [3, 2], &["pond weed"], "\"by\""),
        ("two-mode.net", [5, 4], &["oak", "ash"], ""),
        ("id-row.xlsx", [4, 3], &["weed"], ""),
        ("chain.csv --species fluxweb-masses.csv --flows metabolic", [3, 2], &["weed"], "\"meanB\" gives the biomass"),
    ] {
        let result = sandbox.json(&format!("describe {file}"));
        assert_eq!(
            json!([[result["species"], result["links"]], result["producers"]]),
            json!([size, producers]),
            "{file}"
        );
        assert!(notes(&result).contains(noted) && !notes(&result).contains("--ecopath"), "{file}: {}", notes(&result));
    }
    sandbox.ok("convert nx.edgelist --weights web.csv");
    assert_eq!(sandbox.read("web.csv"), "prey,predator,weight\nweed,snail,2\nweed,roach,3\nsnail,roach,1\n");
}

#[test]
fn masses_go_by_the_ids_and_a_tie_is_asked_about() {
    let sandbox = cases();
    let result = sandbox.json("describe ids-links.csv --species ids-rownumbers.csv");
    assert_eq!(["1", "4"].map(|id| number(&of_species(&result, id, "mass"))), [0.001, 2000.0]);
    let result = sandbox.json("describe ids-stage-links.csv --species ids-stage.csv");
    assert_eq!(column(&result, "mass"), json!([0.01, 1.0, 50.0, 200.0]));
    sandbox.write("tie.csv", sandbox.read("ids-rownumbers.csv").replace("node_id", "Knoten"));
    sandbox.refuses("describe ids-links.csv --species tie.csv", "--name-column");
    let result = sandbox.json("describe ids-links.csv --species tie.csv --name-column Knoten");
    assert_eq!(of_species(&result, "4", "mass"), 2000.0);
}

#[test]
fn an_ecopath_model_is_the_same_however_it_is_written() {
    let sandbox = cases();
    let clean = column(&sandbox.json(&format!("describe {CLEAN}")), "turnover");
    assert_close(&clean, &json!([0.4, 1, 2, 5, 3.351]), 1e-12);
    let groups = sandbox.read("groups.csv");
    sandbox.write("surplus.csv", groups.replace('\n', ",2.5\n").replacen("2.5", "TL", 1));
    sandbox.write("summed.csv", sandbox.read("diet.csv") + "Somme,1,1,1\n");
    sandbox.write(
        "spanish.csv",
        "Nº;Grupo;Consumo/biomasa;Capturas;Biomasa (t/km²);Producción/biomasa;EE\n1;pike;3;0,05;0,5;0,4;(0,25)\n\
         2;roach;6;-;(3);1;0,5\n3;snail;10;-;10;2;0,63*\n4;weed;-;-;40;5;\n5;Detritus;-;-;50;-;\n",
    );
    for (files, noted) in [
        ("percent-diet.csv --ecopath groups.csv", "per cent"),
        ("diet.csv --ecopath pb-from-ee.csv", "P/B is solved"),
        ("diet-remarks.csv --ecopath groups.csv", "\"Remarks\""),
        ("diet.csv --ecopath groups-remarks.csv", "\"Source\""),
        ("diet.csv --ecopath surplus.csv", "\"TL\""),
        ("summed.csv --ecopath groups.csv", "\"Somme\""),
        ("diet.csv --ecopath spanish.csv", ""),
    ] {
        let result = sandbox.json(&format!("describe {files}"));
        assert_close(&column(&result, "turnover"), &clean, 1e-12);
        assert!(notes(&result).contains(noted), "{files}: {}", notes(&result));
    }
    // This table rounds the pool's EE to 0.24, and what is eaten of the pool is 40.
    let table = sandbox.read("paper-table.csv");
    for (shift, is_reversed) in (0..6).flat_map(|shift| [(shift, false), (shift, true)]) {
        let rearranged = |line: &str| {
            let mut cells: Vec<&str> = line.split(',').collect();
            cells.rotate_left(shift);
            if is_reversed {
                cells.reverse();
            }
            cells.join(",") + "\n"
        };
        sandbox.write("printed.csv", table.lines().map(rearranged).collect::<String>());
        let printed = sandbox.json("describe diet.csv --ecopath printed.csv");
        assert_eq!(column(&printed, "name")[0], "pike");
        assert_close(&column(&printed, "turnover"), &json!([0.4, 1, 2, 5, 40.0 / 0.24 / 50.0]), 1e-12);
    }
}

#[test]
fn a_pool_passes_on_its_surplus_and_a_stanza_does_not_accumulate() {
    let sandbox = cases();
    let result = sandbox.json("describe pool-diet.csv --ecopath pool-to-pool.csv");
    assert_close(&of_species(&result, "Mud", "turnover"), &3.351.into(), 1e-12);
    assert_close(&of_species(&result, "Mud", "mortality_share"), &(1.0 - 40.0 / 167.55).into(), 1e-12);
    sandbox.write("circle.csv", sandbox.read("pool-to-pool.csv").replace("50,,,,,0,0,0,0", "50,,,,,0,0,0,1"));
    sandbox.refuses("describe pool-diet.csv --ecopath circle.csv", "to each other for ever");
    let result = sandbox.json("describe stanza-diet.csv --ecopath stanza-estimates.csv");
    assert_close(&of_species(&result, "roach adult", "ecotrophic_efficiency"), &0.9.into(), 1e-12);
    assert!(!notes(&result).contains("replaces"), "{}", notes(&result));
    sandbox.refuses("describe diet.csv --ecopath stanza-blanks.csv", "rpath.stanzas");
    sandbox.write(
        "amounts.csv",
        "Group,pike,roach,snail\npike,,,\nroach,1.5,,\nsnail,,12.6,\nweed,,5.4,60\nDetritus,,,40\n",
    );
    sandbox.refuses("describe amounts.csv --ecopath groups.csv", "neither 1 nor 100");
}

#[test]
fn another_layout_is_named_and_its_advice_gives_the_web() {
    let sandbox = cases();
    sandbox.write("econet.txt", "* -> weed c=10\nweed -> snail c=0.1\nsnail -> * c=0.2\nweed = 100\n");
    sandbox.write("pond.lim", "## FLOWS\nweed -> snail\nsnail -> CO2\n## END FLOWS\n");
    sandbox.write("diets.csv", "predator,prey1,prey2,prey3\npike,roach,snail,weed\nroach,snail,weed\nsnail,weed\n");
    for (file, words) in
        [("nea.csv", "NEA"), ("econet.txt", "EcoNet"), ("pond.lim", ".lim"), ("diets.csv", "several partners")]
    {
        sandbox.refuses(&format!("describe {file}"), words);
        let message = String::from_utf8(sandbox.run(&format!("describe {file}")).stderr).unwrap();
        assert!(!message.contains("--match-columns") && !message.contains("--prey-column"), "{message}");
    }
    sandbox
        .write("block.csv", "0,0,0\n20,0,0\n0,6,0\n")
        .ok("convert block.csv --format matrix --prey-in columns web.csv");
    assert_eq!(sandbox.read("web.csv"), "prey,predator\n1,2\n2,3\n");
    sandbox.write("masses.csv", "Art,Bestand,Gewicht\nweed,500,0.01\nsnail,40,1\nroach,5,80\n");
    let line = "describe chain.csv --species masses.csv --flows metabolic";
    sandbox.refuses(&format!("{line} --mass-column Gewicht"), "\"Bestand\", name it with --biomass-column");
    sandbox.refuses(&format!("{line} --biomass-column Bestand"), "\"Gewicht\", name it with --mass-column");
    assert_eq!(
        column(&sandbox.json(&format!("{line} --mass-column Gewicht --biomass-column Bestand")), "turnover"),
        column(&sandbox.json("describe chain.csv --species fluxweb-masses.csv --flows metabolic"), "turnover")
    );
}

#[test]
fn a_file_that_is_no_food_web_is_told_so() {
    let sandbox = cases();
    sandbox.ok("impact example:bay --press cod --no-figures --out bay");
    sandbox.ok("profile ul:3,1,2 -S 0:1:4 -F 0:2:4 -M 1.5 --no-figures --out plain");
    sandbox.write("package.json", r#"{"name": "left-pad", "version": "1.3.0"}"#).write("page.html", "<html></html>");
    sandbox.write(
        "nodes.csv",
        "node,category,M,N,kingdom,genus\nAlga a,producer,7.9e-13,2e6,Plantae,Alga\nAlga b,producer,1.5e-12,4e7,Plantae,Alga\n\
         Flea,invertebrate,1.1e-8,5e3,Animalia,Flea\nBass,vert.ecto,0.2,0.5,Animalia,Bass\n",
    );
    sandbox.write(
        "weather.csv",
        "day,rain,wind\n2020-01-01,0.5,3.2\n2020-01-02,1.5,4.4\n2020-01-03,2.1,0.7\n2020-01-04,7.5,1.1\n",
    );
    sandbox.ok("impact example:lake --press pike -S 0:1:4 -F 0:2:4 --no-figures --out lake");
    let taxa =
        (1..12).map(|row| format!("Alga {row},producer,{row}.5e-12,{row}000,Plantae,Chlorophyta,Alga,Species\n"));
    let untyped = "Flagellates,producer,3e-13,1e9,,,,\n";
    sandbox
        .write("taxa.csv", format!("node,category,M,N,kingdom,phylum,genus,to\n{}{untyped}", taxa.collect::<String>()));
    let results = ["bay/press.csv", "lake/press.csv", "lake/impact.csv", "plain/profile.csv"];
    let others = ["package.json", "page.html", "nodes.csv", "taxa.csv", "weather.csv", "groups.csv"];
    for file in results.into_iter().chain(others) {
        sandbox.refuses(&format!("describe {file}"), "no food web");
    }
}
