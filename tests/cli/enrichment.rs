//! What enrichment does to a web's own steady state.

use serde_json::{Value, json};

use crate::support::*;

/// The webs of the reference file.
pub fn with_small_webs() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, links) in
        [("pair", &[[0, 1]][..]), ("chain", &[[0, 1], [1, 2]]), ("omnivory", &[[0, 1], [0, 2], [1, 2]])]
    {
        let species = (0..=links[links.len() - 1][1])
            .map(|rank| json!({"name": rank.to_string(), "turnover": 0.3f64.powi(rank)}));
        let links =
            links.iter().map(|[prey, predator]| json!({"prey": prey.to_string(), "predator": predator.to_string()}));
        let web = json!({"species": species.collect::<Vec<_>>(), "links": links.collect::<Vec<_>>()});
        sandbox.write(&format!("{name}.json"), web.to_string());
    }
    sandbox
}

#[track_caller]
fn assert_digits(actual: &Value, expected: &Value) {
    assert_close(actual, expected, 1e-6 * number(expected));
}

pub fn assert_reference_event(sandbox: &Sandbox, web: &str, case: &Value) {
    let [production, feeding, mortality] = [0, 1, 2].map(|k| &case["point"][k]);
    let mut line = format!("enrich {web} -S {production} -F {feeding} -M {mortality}");
    let flags = ["mortality-share", "holling", "production", "capacity", "predator-exponent", "switching"];
    for (key, flag) in ["mortality_share", "holling", "production", "capacity", "psi", "c"].into_iter().zip(flags) {
        case.get(key).into_iter().for_each(|value| line += &format!(" --{flag} {value}").replace('"', ""));
    }
    let (result, expected) = (sandbox.json(&line), &case["first"]);
    let at_the_end = json!({"kind": "none", "capacity": result["reached"], "biomass": result["biomass"]});
    let first = result["events"].get(0).unwrap_or(&at_the_end);
    assert_eq!(first["kind"], expected["kind"], "{line}");
    for key in ["capacity", "frequency"] {
        expected.get(key).into_iter().for_each(|value| assert_digits(&first[key], value));
    }
    for (species, biomass) in expected["biomass"].as_array().into_iter().flatten().enumerate() {
        assert_digits(&first["biomass"][species], biomass);
    }
    expected
        .get("species")
        .into_iter()
        .for_each(|name| assert_eq!(first["species"], name.to_string().replace('"', "")));
}

#[test]
fn first_events_are_those_of_the_reference_file() {
    let sandbox = with_small_webs();
    for case in list(&reference("findings")["enrichment"]).iter().filter(|case| case["web"] != "rpath_alaska") {
        let web = text(&case["web"]);
        assert_reference_event(&sandbox, &if web.contains(':') { web.into() } else { format!("{web}.json") }, case);
    }
}

#[test]
fn just_past_a_hopf_point_a_cycle_has_the_predicted_period_and_before_it_none() {
    let sandbox = with_small_webs();
    let start = "chain.json -S 0.2 -F 0.8 -M 1.2 --mortality-share 0.3";
    let hopf = &sandbox.json(&format!("enrich {start}"))["events"][0];
    let late_course = |factor: f64| -> Vec<f64> {
        let capacity = factor * number(&hopf["capacity"]);
        sandbox
            .json(&format!("simulate {start} --capacity {capacity} --kick 0.01 --time 40000 --samples 40001 --out o"));
        let rows = sandbox.read("o/simulation.csv");
        rows.lines().skip(36_000).map(|row| row.split(',').nth(1).unwrap().parse().unwrap()).collect()
    };
    let swing = |values: &[f64]| values.iter().fold(0.0, |most, value| (value - values[0]).abs().max(most));
    assert!(swing(&late_course(0.99)) < 1e-5);
    let cycling = late_course(1.002);
    let is_peak = |&time: &usize| cycling[time] > cycling[time - 1] && cycling[time] >= cycling[time + 1];
    let peaks: Vec<usize> = (1..cycling.len() - 1).filter(is_peak).collect();
    let period = (peaks[peaks.len() - 1] - peaks[0]) as f64 / (peaks.len() - 1) as f64;
    assert!(swing(&cycling) > 0.01);
    assert_close(&period.into(), &hopf["period"], 0.03 * period);
}

#[test]
fn at_the_present_capacity_the_equations_have_the_generalized_eigenvalue() {
    let sandbox = Sandbox::new();
    for web in ["example:bay", "example:lake --mortality-share 0.3 --switching 1.4 --predator-exponent 0.8"] {
        let point = format!("{web} -S 0.4 -F 0.7 -M 1.6");
        let own = sandbox.json(&format!("simulate {point} --holling 2 --production saturating --time 1"));
        assert_close(&own["largest_real_part"], &sandbox.json(&format!("eigen {point}"))["largest_real_part"], 1e-11);
    }
}

#[test]
fn each_of_many_starts_has_the_first_event_that_it_has_alone() {
    let sandbox = Sandbox::new();
    let printed = sandbox.ok("enrich example:bay --starts 64 --out o");
    let result: Value = sandbox.read("o/result.json").parse().unwrap();
    let outcomes = result["outcomes"].as_object().unwrap();
    assert_eq!(outcomes.values().map(number).sum::<f64>(), 1.0);
    assert!(printed.contains("of 64 stable starts") && printed.contains(text(&result["lost_first"][0]["name"])));
    assert!(sandbox.figure("o/enrichment").contains("the steady state ends in a fold"));
    assert_eq!(sandbox.json("run o/result.json --threads 1")["median_capacity"], result["median_capacity"]);
    let table = sandbox.read("o/starts.csv");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split(',').collect()).collect();
    for kind in ["hopf", "loss", "fold", "none"] {
        let of_kind: Vec<&Vec<&str>> = rows.iter().filter(|row| row[3] == kind).collect();
        assert_eq!(of_kind.len() as f64 / 64.0, outcomes[kind]);
        let start = format!("example:bay -S {} -F {} -M {}", of_kind[0][0], of_kind[0][1], of_kind[0][2]);
        let alone = sandbox.json(&format!("enrich {start}"));
        let Some(first) = alone["events"].get(0) else { continue };
        assert_eq!(first["kind"], kind);
        assert_digits(&first["capacity"], &of_kind[0][4].parse::<f64>().unwrap().into());
        // Just before a Hopf point or a fold, the web hardly recovers. A loss has no such warning.
        let rate_at = |capacity: f64| {
            number(&sandbox.json(&format!("simulate {start} --capacity {capacity} --time 1"))["largest_real_part"])
        };
        let slowing = rate_at((1.0 - 1e-9) * number(&first["capacity"])) / rate_at(1.0);
        assert!(slowing > 0.0 && (slowing < 2e-3) == (kind != "loss"), "{kind}: {slowing}");
    }
}

#[test]
fn twins_are_lost_together_and_their_branch_is_followed_through_its_crossings() {
    let sandbox = Sandbox::new();
    let algae: String = (0..9).map(|alga| format!("alga {alga},flea\nalga {alga},rotifer\n")).collect();
    let others = "moss,flea\nmoss,snail\nweed,snail\nweed,rotifer\nflea,fish\nsnail,fish\nrotifer,midge\nflea,midge\nmidge,fish\n";
    sandbox.write("twins.csv", format!("prey,predator\n{algae}{others}"));
    let mut lost_algae = 0;
    for options in ["--holling 2", "--holling 3", "--producer moss", "--capacity 0.001"] {
        let result = sandbox.json(&format!("enrich twins.csv --mortality-share 0.3 --starts 128 {options}"));
        assert_eq!(result["outcomes"]["failed"], 0.0, "{options}");
        let algae: Vec<&Value> =
            list(&result["lost_first"]).iter().filter(|row| text(&row["name"]).starts_with("alga")).collect();
        assert!(algae.is_empty() || (algae.len() == 9 && algae.iter().all(|row| row["share"] == algae[0]["share"])));
        lost_algae += algae.len();
    }
    assert!(lost_algae > 0);
}

#[test]
fn a_course_that_ends_early_says_where_and_why_and_keeps_its_events() {
    let sandbox = Sandbox::new();
    let starving = "enrich chain:3 -S 0.2 -F 0.3 -M 2 --holling 2 --mortality-share 0.6 --capacity 0.001";
    let result = sandbox.json(starving);
    let told: Vec<Value> =
        list(&result["events"]).iter().map(|event| json!([event["species"], event["follows_loss"]])).collect();
    assert_eq!(told, [json!(["1", false]), json!(["2", true]), json!(["0", false])]);
    // Alone, the producer has 1.8 - 0.8 x / k = 0.6 x.
    assert_digits(&result["reached"], &(0.008 / 1.794).into());
    assert!(sandbox.ok(&format!("{starving} --out a")).contains("where no species is left"));
    assert!(sandbox.figure("a/enrichment").contains("Nutrient loss in"));

    // The sated grazer takes 4 at most, and the producer makes up to k / 0.9.
    let soaring = sandbox.json("enrich chain:2 -S 0.1 -F 0.5 -M 2 --holling 2 --production saturating");
    assert_eq!([&soaring["events"][0]["kind"], &soaring["events"][0]["species"]], ["unbounded", "0"]);
    assert_digits(&soaring["reached"], &3.6.into());

    let stranded = sandbox.json("enrich ul:30,5,18 -S 0.208468 -F 1.499555 -M 1.798195 --capacity 0.01");
    assert!(
        stranded["ending"] == "no_steady_state" && text(&stranded["stop"]).contains("would grow more than tenfold")
    );
    assert!(
        text(&stranded["summary"]).contains("nothing is known beyond 0.023") && list(&stranded["events"]).len() > 1
    );
}

#[test]
fn only_the_named_producers_are_enriched_and_edits_apply() {
    let sandbox = Sandbox::new();
    sandbox.write("two.csv", "prey,predator\ngrass,vole\nmoss,snail\nvole,owl\n");
    let result =
        sandbox.json("enrich two.csv -S 0.2 -F 1.2 -M 2 --producer moss --remove-species owl --capacity 2 --out o");
    assert_eq!([&result["names"], &result["enriched"]], [&json!(["grass", "vole", "moss", "snail"]), &json!(["moss"])]);
    assert_close(&json!(list(&result["biomass"])[..2]), &json!([1, 1]), 1e-12);
    assert!(number(&result["biomass"][3]) > 1.1 && sandbox.read("o/enrichment.csv").contains("\n1,1,4,0."));
}

#[test]
fn a_start_that_cannot_be_enriched_is_refused_with_one_that_can() {
    let sandbox = Sandbox::new();
    for (point, options, fault) in [
        ("-S 0.9 -F 0.3 -M 2", "", "the web is unstable at this point"),
        ("-S 0.43 -F 1.14 -M 2", "--holling 2", "This point works with --holling 3"),
        ("-S 0.4 -F 2.5 -M 2", "", "an F above 0 and up to 2"),
        ("-S 1 -F 1 -M 2", "", "an S below 1"),
        ("-S -0.2 -F 1.1 -M 2", "--production saturating", "an S of 0 or more"),
    ] {
        let error = String::from_utf8(sandbox.run(&format!("enrich ul:30,4,9 {point} {options}")).stderr).unwrap();
        assert!(error.contains(fault), "{error}");
        let offer: Vec<&str> = error[error.rfind("-S ").unwrap()..].split_whitespace().take(6).collect();
        sandbox.json(&format!("enrich ul:30,4,9 {} {options} --capacity 2", offer.join(" ")));
    }
    for (line, words) in [
        ("enrich chain:3 --capacity 1", "is the present one"),
        ("enrich chain:3 --capacity 0", "must lie from 1e-6 to 1e6"),
        ("enrich chain:3 --holling 1", "--holling 2 with -F 1"),
        ("enrich chain:3 --holling 2 -F 0:2:5", "up to 1"),
        ("enrich chain:3 --starts 0", "--starts is 0"),
        ("enrich chain:3 -S 0.2 -F 1 -M 2 --starts 9", "give one start"),
        ("enrich chain:3 --producer 2", "no living producer"),
        ("enrich example:lake --producer diatom", "\"diatoms\""),
        ("enrich ul:6,1,4 -F 0.001:0.002:2 -M 1", "points in the ranges is stable"),
        ("simulate outbreak --capacity 2", "need a food web"),
    ] {
        sandbox.refuses(line, words);
    }
}

#[test]
fn a_path_says_that_it_is_hypothetical() {
    assert!(
        Sandbox::new()
            .ok("path chain:3 --no-figures")
            .contains("hypothetical, with frozen biomasses; `webstab enrich`")
    );
}
