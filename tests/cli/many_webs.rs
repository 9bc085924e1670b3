//! Many webs side by side, a web against chance, and the measures of a whole web.

use serde_json::{Value, json};

use crate::enrichment::with_small_webs;
use crate::support::*;

const SHARE: &str = "--mortality-share 0.3";

fn column(result: &Value, key: &str) -> Value {
    list(&result["webs"]).iter().map(|row| row[key].clone()).collect()
}

#[test]
fn self_regulation_is_the_reference_value_or_zero_or_none() {
    let sandbox = with_small_webs();
    let of = |web: &str| sandbox.json(&format!("profile {web} -S 0:1:3 -F 0:2:4"))["self_regulation"].clone();
    assert_close(&of(&format!("omnivory.json {SHARE}")), &reference("findings")["self_regulation"][0]["value"], 1e-6);
    // The pair of Lotka and Volterra is neutral, and two prey of one predator are redundant at any M.
    assert_eq!(of("pair.json"), 0.0);
    sandbox.write("twins.csv", "prey,predator\na,c\nb,c\n");
    assert_eq!([of("twins.csv"), of("pair.json --mortality-share 0.1:0.9:3")], [Value::Null, Value::Null]);
}

#[test]
fn return_times_are_those_of_the_closed_form() {
    // At F = 1 and M = 1, the pair has the real part (S - 1) / 2 while it oscillates, and so the time 2 / (1 - S).
    let result = with_small_webs().json("profile pair.json -S 0:0.8:5 -F 1 -M 1");
    let times = ["low", "median", "high"].map(|key| result["return_time"][key].clone());
    assert_close(&json!(times), &json!([0.04, 0.4, 0.76].map(|production| 2.0 / (1.0 - production))), 0.05);
    assert!(Sandbox::new().json("profile ul:30,5,17 -S 0.5 -F 0.1 -M 1")["return_time"].is_null());
}

#[test]
fn each_of_many_webs_has_the_numbers_of_its_own_profile() {
    let sandbox = Sandbox::new();
    let webs = ["example:lake", "example:bay", "chain:4"];
    let printed =
        sandbox.ok(&format!("compare {} {SHARE} --label Lake --label <Bay> --label =chain --out o", webs.join(" ")));
    let result: Value = sandbox.read("o/result.json").parse().unwrap();
    assert_eq!(column(&result, "name"), json!(["Lake", "<Bay>", "=chain"]));
    assert_eq!([&result["webs"][2]["links"], &result["webs"][2]["connectance"]], [&json!(3), &json!(0.25)]);
    for (row, web) in list(&result["webs"]).iter().zip(webs) {
        let alone = sandbox.json(&format!("profile {web} {}", if web == "example:bay" { "" } else { SHARE }));
        assert_close(&row["stable_volume"], &alone["stable_volume"], 0.015);
        assert_eq!(row["self_regulation"], alone["self_regulation"]);
        let time = &alone["return_time"]["median"];
        assert_close(&row["return_time"]["median"], time, 0.02 * number(time));
    }
    let notes = result["notes"].to_string();
    assert!(
        notes.contains("turnover comes from different rules") && notes.contains("from measured flows in \\\"<Bay>\\\""),
        "{notes}"
    );
    assert!(printed.contains("self-regulation") && sandbox.read("o/webs.csv").contains("\n'=chain,4,3,"));
    assert!(["o/volumes", "o/profiles"].iter().all(|figure| sandbox.figure(figure).contains("<Bay>")));
    assert_eq!(sandbox.json("run o/result.json")["webs"], result["webs"]);
}

#[test]
fn all_webs_get_the_same_points_and_their_own_spread() {
    let sandbox = Sandbox::new();
    let command = "compare ul:6,1,2 chain:2 ul:6,1,2 --volume-error 0.0005 --weight-spread 0.3 --draws 4 --out o";
    let result = sandbox.json(command);
    assert_eq!(column(&result, "name"), json!(["ul:6,1,2", "chain:2", "ul:6,1,2 (2)"]));
    assert!(list(&column(&result, "stable_volume_error")).iter().all(|error| number(error) <= 0.0005));
    let [first, chain, last] = [0, 1, 2].map(|web| &result["webs"][web]);
    assert_eq!([&first["stable_volume"], &first["spread"]], [&last["stable_volume"], &last["spread"]]);
    assert!(
        first["spread"][0]["low"] != first["spread"][0]["high"]
            && chain["spread"][0]["low"] == chain["spread"][0]["high"]
    );
    assert!(!result["notes"].to_string().contains("different rules"));
}

#[test]
fn each_web_can_have_its_own_options() {
    let sandbox = Sandbox::with_data("findings");
    sandbox.write("up.csv", "prey,predator\na,b\nb,c\na,c\nc,d\n").write("down.csv", "from,to\nb,a\nc,b\nc,a\nd,c\n");
    let line = "compare diet.csv pond.csv up.csv --ecopath groups.csv --ecopath none --ecopath none --species none \
                --species pond-masses.csv --species none";
    assert_eq!(column(&sandbox.json(line), "turnover_rule"), json!(["flows", "mass", "level"]));
    let study = json!({"command": "compare", "webs": ["up.csv", {"web": "down.csv", "label": 1984, "flip": true}]});
    let result = sandbox.write("study.json", study.to_string()).json("run study.json");
    assert_eq!(column(&result, "name"), json!(["up", "1984"]));
    assert_eq!(result["webs"][0]["stable_volume"], result["webs"][1]["stable_volume"]);
    assert!(result["notes"].to_string().contains("in \\\"1984\\\": "));

    let misspelt = json!({"command": "compare", "webs": ["up.csv", {"web": "down.csv", "flipp": true}]});
    sandbox.write("misspelt.json", misspelt.to_string()).write("empty.csv", "");
    for (line, words) in [
        ("run misspelt.json", "did you mean \"flip\""),
        ("compare up.csv down.csv empty.csv --out o", "web \"empty\": "),
        ("compare up.csv down.csv up.csv --label a --label b", "3 webs and 2 labels"),
        ("compare up.csv down.csv up.csv --species x --species y", "--species is given 2 times for 3 webs"),
        ("compare up.csv down.csv --network all", "names no webs"),
        ("compare up.csv down.csv --shard 0/2", "has no shards"),
        ("compare up.csv down.csv --null", "--null takes one web"),
        ("compare up.csv --nulls 9", "--nulls goes with --null"),
        ("compare up.csv --null --weight-spread 0.3", "--null takes no spread"),
        ("compare up.csv --null --nulls 1", "must lie from 2"),
    ] {
        sandbox.refuses(line, words);
    }
    assert!(!sandbox.path("o").exists());
}

#[test]
fn one_file_gives_all_its_webs_or_the_chosen_ones() {
    let sandbox = Sandbox::new();
    let rows = "bog,a,b\nlake,a,b\nlake,b,c\nsea,a,b\nsea,b,c\nsea,c,d\n";
    sandbox.write("sites.csv", format!("foodweb.name,res.taxonomy,con.taxonomy\n{rows}"));
    for flags in ["", "--network all"] {
        let result = sandbox.json(&format!("compare sites.csv {flags}"));
        assert_eq!(
            [column(&result, "name"), column(&result, "links")],
            [json!(["bog", "lake", "sea"]), json!([1, 2, 3])]
        );
    }
    let chosen = sandbox.json("compare sites.csv --network sea --network bog --network lake");
    assert_eq!(column(&chosen, "species"), json!([4, 2, 3]));
    assert_eq!(sandbox.json("links sites.csv --network bog --network lake")["links_added"], 1);
}

#[test]
fn z_and_p_follow_from_the_rows_and_any_null_web_can_be_written_out() {
    let sandbox = Sandbox::new();
    let result = sandbox.json(&format!("compare example:lake {SHARE} --null all --nulls 40 --out o"));
    let real = number(&result["stable_volume"]);
    let table = sandbox.read("o/null_webs.csv");
    let rows: Vec<Vec<&str>> = table.lines().skip(1).map(|row| row.split(',').collect()).collect();
    for (kind, found) in ["ordered", "free", "niche"].into_iter().zip(list(&result["nulls"])) {
        let volumes: Vec<f64> = rows.iter().filter(|row| row[2] == kind).map(|row| row[5].parse().unwrap()).collect();
        let mean = volumes.iter().sum::<f64>() / 40.0;
        let sd = (volumes.iter().map(|volume| (volume - mean).powi(2)).sum::<f64>() / 39.0).sqrt();
        let p = (1 + volumes.iter().filter(|&&volume| volume >= real).count()) as f64 / 41.0;
        assert_close(
            &json!(["mean", "sd", "z", "p"].map(|key| &found[key])),
            &json!([mean, sd, (real - mean) / sd, p]),
            1e-9,
        );
    }
    sandbox.ok("redraw o/result.json 7 null.json");
    let alone = sandbox.json(&format!("profile null.json {SHARE}"));
    assert_close(&alone["stable_volume"], &rows[7][5].parse::<f64>().unwrap().into(), 0.02);
    assert_eq!(
        sandbox.json(&format!("compare example:lake {SHARE} --null free --nulls 40"))["nulls"][0],
        result["nulls"][1]
    );
}

#[test]
fn a_web_without_another_arrangement_has_no_z_and_a_measured_one_goes_by_its_links() {
    let sandbox = Sandbox::new();
    let chain = sandbox.json("compare chain:4 --null ordered --nulls 40 --out o");
    assert!(
        chain["nulls"][0]["z"].is_null()
            && chain["nulls"][0]["p"] == 1.0
            && chain["notes"].to_string().contains("can move")
    );
    sandbox.ok("compare example:bay --null free --nulls 40 --out m");
    let measured: Value = sandbox.read("m/result.json").parse().unwrap();
    assert!(measured["notes"].to_string().contains("by its links") && number(&measured["stable_volume"]) > 0.0);
    assert!(sandbox.figure("m/nulls").contains("alone"));
    assert_eq!(sandbox.json("run m/result.json")["nulls"], measured["nulls"]);
}

#[test]
fn sharded_comparisons_equal_a_plain_run() {
    for (command, table) in [("example:lake chain:3 ul:9,2,4", "webs"), ("example:lake --null --nulls 5", "nulls")] {
        let sandbox = Sandbox::new();
        let plain = sandbox.json(&format!("compare {command} {SHARE} --out plain"));
        for shard in 0..2 {
            sandbox.json(&format!("compare {command} {SHARE} --shard {shard}/2 --out {shard}"));
        }
        assert_eq!(sandbox.json("merge 1 0 --out merged")[table], plain[table]);
        assert!(sandbox.ok(&format!("compare {command} {SHARE} --out plain")).contains("are done already"));
    }
}

#[test]
fn between_two_seasons_each_changed_diet_is_a_step() {
    let sandbox = Sandbox::with_data("findings");
    let season = |weights: [f64; 5]| {
        let links = ["alga,flea", "alga,snail", "flea,fish", "snail,fish", "flea,midge"].iter().zip(weights);
        format!(
            "prey,predator,weight\n{}",
            links.map(|(link, weight)| format!("{link},{weight}\n")).collect::<String>()
        )
    };
    sandbox
        .write("spring.csv", season([5.0, 5.0, 9.0, 1.0, 2.0]))
        .write("autumn.csv", season([5.0, 5.0, 1.0, 4.0, 6.0]));
    sandbox.write("grams.csv", season([5e3, 5e3, 9e3, 1e3, 2e3]));
    let other = sandbox.read("diet.csv").replace("0.7", "0.#").replace("0.3", "0.7").replace("0.#", "0.3");
    assert_ne!(other, sandbox.read("diet.csv"));
    sandbox.write("other.csv", other);
    for (pair, predators) in [
        (format!("spring.csv autumn.csv --weights {SHARE}"), json!(["midge", "fish"])),
        ("diet.csv other.csv --ecopath groups.csv".into(), json!(["roach"])),
    ] {
        sandbox.ok(&format!("links {pair} -S 0:1:9 -F 0:2:20 -M 1:2:4 --order all --out o"));
        let linked: Value = sandbox.read("o/result.json").parse().unwrap();
        let steps = list(&linked["steps"]);
        assert!(
            steps.iter().all(|step| step["action"] == "diet") && sandbox.figure("o/attribution").contains("diet of")
        );
        assert_eq!(steps.iter().map(|step| step["predator"].clone()).collect::<Value>(), predators);
        let compared = sandbox.json(&format!("compare {pair} -S 0:1:9 -F 0:2:20 -M 1:2:4 --same-turnover"));
        assert_ne!(compared["stable_a"], compared["stable_b"]);
        assert_eq!(
            [&linked["stable_at_start"], &steps[steps.len() - 1]["stable"]],
            [&compared["stable_a"], &compared["stable_b"]]
        );
    }
    assert_eq!(sandbox.json("links spring.csv grams.csv --weights")["steps"], json!([]));
}

#[test]
fn an_ensemble_gives_each_webs_volume_on_request() {
    for (pool, sizes) in [("niche:12,0.15 --webs 3", ""), ("omnivory", "--sizes 4")] {
        let sandbox = Sandbox::new();
        let result = sandbox.json(&format!("ensemble {pool} {sizes} {SHARE} --volume --out o"));
        let table = sandbox.read("o/webs.csv");
        assert!(table.lines().next().unwrap().ends_with(",stable_volume,stable_volume_error"));
        let volumes: Vec<f64> =
            table.lines().skip(1).map(|row| row.rsplit(',').nth(1).unwrap().parse().unwrap()).collect();
        assert_close(
            &result["mean_stable_volume"],
            &(volumes.iter().sum::<f64>() / volumes.len() as f64).into(),
            1e-12,
        );
        sandbox.ok("redraw o/result.json 1 web.json");
        assert_eq!(sandbox.json(&format!("profile web.json {SHARE} -M 1.5"))["stable_volume"], volumes[1]);
    }
    Sandbox::new().refuses("ensemble niche --random 10 --volume", "--volume goes with a grid");
}
