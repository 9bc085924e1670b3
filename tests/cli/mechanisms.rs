//! Why a web is unstable, and why a change matters.

use serde_json::{Value, json};

use crate::support::*;

fn with_omnivory() -> Sandbox {
    let species = [("0", 1.0), ("1", 0.3), ("2", 0.09)].map(|(name, rate)| json!({"name": name, "turnover": rate}));
    let links =
        [["0", "1"], ["0", "2"], ["1", "2"]].map(|[prey, predator]| json!({"prey": prey, "predator": predator}));
    let sandbox = Sandbox::new();
    sandbox.write("omnivory.json", json!({"species": species, "links": links}).to_string());
    sandbox
}

#[test]
fn participation_and_slopes_are_those_of_the_reference_file() {
    for case in list(&reference("findings")["leading_mode"]) {
        let [production, feeding, mortality] = [0, 1, 2].map(|k| &case["point"][k]);
        let point =
            format!("-S {production} -F {feeding} -M {mortality} --mortality-share {}", case["mortality_share"]);
        let result = with_omnivory().json(&format!("eigen omnivory.json {point}"));
        assert_close(&result["participation"], &case["participation"], 1e-7);
        assert_close(&json!(["S", "F", "M"].map(|key| &result["slopes"][key])), &case["real_part_by_S_F_M"], 1e-7);
    }
}

#[test]
fn the_slopes_of_a_web_with_a_wide_turnover_are_its_finite_differences() {
    let sandbox = Sandbox::new();
    let at = |feeding: f64| sandbox.json(&format!("eigen ul:40,3,9 --size-span 2 --mortality-share 0.3 -F {feeding}"));
    let difference = (number(&at(0.900001)["largest_real_part"]) - number(&at(0.899999)["largest_real_part"])) / 2e-6;
    assert_close(&at(0.9)["slopes"]["F"], &json!(difference), 1e-5 * difference.abs());
}

#[test]
fn a_repeated_leading_eigenvalue_has_no_participation() {
    let sandbox = Sandbox::new();
    sandbox.write("twice.csv", "prey,predator\na,b\nc,d\n");
    let result = sandbox.json("eigen twice.csv");
    assert_eq!([&result["participation"], &result["slopes"]], [&Value::Null; 2]);
    assert!(sandbox.ok("eigen twice.csv").contains("withheld, because the leading eigenvalue is repeated"));
    assert!(sandbox.ok("path twice.csv --holling 2").contains("no species can be named"));
}

#[test]
fn both_species_of_a_pair_drive_its_cycle_alike_and_a_bystander_not_at_all() {
    let sandbox = Sandbox::new();
    let species =
        [("hare", 1.0), ("lynx", 0.1), ("moss", 5.0)].map(|(name, rate)| json!({"name": name, "turnover": rate}));
    let mut web = json!({"species": species, "links": [{"prey": "hare", "predator": "lynx"}]});
    web["species"][2]["S"] = json!(0);
    sandbox.write("pair.json", web.to_string());
    let crossing = &sandbox.json("path pair.json --holling 2 -M 1.2")["crossings"][0];
    let slice = sandbox.json("slice pair.json -M 1.2 -S 0:1:30 -F 0:2:30");
    let stretch = list(&slice["stretches"]).iter().find(|stretch| stretch["kind"] == "hopf").unwrap();
    for mode in [crossing, stretch] {
        let shares: Value = list(&mode["species"]).iter().map(|one| one["share"].clone()).collect();
        assert_close(&shares, &json!([0.5, 0.5]), 1e-6);
        assert!(mode["kind"] == "hopf" && number(&mode["period"]) > 0.0 && !mode.to_string().contains("moss"));
    }
    // On the Hopf line, S = F + 0.1 (M - 1).
    ["from", "to"]
        .iter()
        .for_each(|end| assert_close(&stretch[end]["S"], &json!(number(&stretch[end]["F"]) + 0.02), 1e-6));
}

#[test]
fn a_mechanism_is_read_in_the_unstable_web_and_promises_no_culprit() {
    let sandbox = Sandbox::new();
    let grid = "-S 0:1:5 -F 0:2:10 --weight-spread 0";
    let [gain, loss] =
        ["ul:30,5,17 ul:30,5,18", "ul:30,5,18 ul:30,5,17"].map(|pair| sandbox.json(&format!("compare {pair} {grid}")));
    assert!(gain["mechanism"] == loss["mechanism"] && gain["mechanism"]["points"] == 128);
    let told = sandbox.ok("links ul:30,5,17 ul:30,5,18 --weight-spread 0 --out o --no-figures");
    let mechanism =
        &serde_json::from_str::<Value>(&sandbox.read("o/result.json")).unwrap()["critical_links"][0]["mechanism"];
    assert!(
        number(&mechanism["oscillating"]) > 0.75 && number(&mechanism["species"][0]["share"]) < 0.13,
        "{mechanism}"
    );
    assert!(told.contains("this removes") && told.contains("spread over many species"), "{told}");
    assert_eq!(sandbox.json("compare chain:3 chain:3")["mechanism"], Value::Null);
}

#[test]
fn times_have_the_unit_of_the_data_and_keep_it_in_a_stored_study() {
    let sandbox = Sandbox::with_data("findings");
    let told = sandbox.ok("eigen diet.csv --ecopath groups.csv --out o");
    let line = |start: &str| told.lines().find(|line| line.starts_with(start)).unwrap();
    assert!(line("return time").ends_with(" years") && line("reactivity").ends_with("in relative biomass"), "{told}");
    assert_eq!(sandbox.json("run o/result.json")["time_unit"], "year");
    assert!(sandbox.json("eigen diet.csv").get("time_unit").is_none());
    let network = "\n  2  2\nalga\nflea\n1 2\n2 1\n-1\n1 10\n-1\n1 5\n2 5\n-1\n-1\n1 2 5\n-1\n";
    for (title, unit) in
        [("Bay; mgC/m2 day", json!("day")), ("A year in the bay", Value::Null), ("g/day or g/yr", Value::Null)]
    {
        sandbox.write("bay.scor", format!("{title}{network}"));
        assert_eq!(sandbox.json("eigen bay.scor --flows measured")["time_unit"], unit, "{title}");
    }
}
