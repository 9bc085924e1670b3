use serde_json::{Value, json};

use crate::support::*;

#[test]
fn metrics_are_those_of_the_reference_file() {
    let case = &reference("companions")["structure"][0];
    let species: Vec<Value> = (0..7).map(|index| json!({"name": index.to_string()})).collect();
    let link = |link: &Value| json!({"predator": link[0].to_string(), "prey": link[1].to_string()});
    let web = json!({"species": species, "links": list(&case["links"]).iter().map(link).collect::<Vec<_>>()});
    let result = Sandbox::new().write("web.json", web.to_string()).json("describe web.json");
    let ours = "links_per_species directed_connectance top_share intermediate_share basal_share generality_sd vulnerability_sd \
                max_similarity chain_mean chain_sd chain_log omnivory level_max level_mean path_length";
    let theirs = "links_per_species connectance top intermediate basal GenSD VulSD MaxSim ChainMean ChainSD ChainLog omnivory TLmax TLmean Path";
    for (ours, theirs) in ours.split(' ').zip(theirs.split(' ')) {
        assert_close(&result["metrics"][ours], &case["expected"][theirs], 1e-8);
    }
    for key in ["shortest_level", "prey_averaged_level"] {
        assert_close(
            &list(&result["by_species"]).iter().map(|one| one[key].clone()).collect(),
            &case["expected"][key],
            1e-8,
        );
    }
    assert_eq!((number(&result["connectance"]), number(&result["intermediate_to_top"])), (10.0 / 42.0, 4.0));
}

#[test]
fn a_loop_with_no_producer_is_described_and_can_be_dropped() {
    let sandbox = Sandbox::new();
    sandbox
        .write("web.csv", "prey,predator\nalga,snail\nx,y\ny,x\nx,fish\nsnail,fish\n")
        .ok("describe web.csv --out o");
    assert!(sandbox.figure("o/web").contains("snail"));
    assert!(sandbox.read("o/species.csv").contains("\nx,1,2,,,,\n"));
    sandbox.refuses("profile web.csv", r#"to "x", "y"; leave them out with --drop-unreachable"#);
    assert_eq!(sandbox.json("profile web.csv --drop-unreachable")["species"], 3);
    assert_eq!(sandbox.json("profile web.csv --drop x --drop y")["species"], 3);
}

#[test]
fn counting_chains_is_capped_and_large_webs_are_drawn() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("describe ul:80,1,79")["metrics"]["chains_capped"], true);
    for layout in ["level", "rank"] {
        sandbox.ok(&format!("describe ul:300,2,200 --layout {layout} --dpi 30 --out o"));
        assert!(sandbox.figure("o/web").contains("sample of the links"));
    }
}

#[test]
fn a_converted_web_has_the_same_profile() {
    let sandbox = Sandbox::new();
    let stable = |web: &str| sandbox.json(&format!("profile {web} -S 0:1:9 -F 0:2:30 -M 1:2:2"))["stable"].clone();
    for target in ["w.json", "w.csv", "w.graphml", "m.csv --to matrix"] {
        sandbox.ok(&format!("convert ul:12,3,6 {target}"));
        assert_eq!(stable(target.split(' ').next().unwrap()), stable("ul:12,3,6"), "{target}");
    }
    sandbox.refuses("convert chain:3 w.doc", "--to");
}

#[test]
fn a_mean_of_chains_that_were_not_all_counted_is_withheld() {
    let sandbox = Sandbox::new();
    let metrics = &sandbox.json("describe ul:60,2,50")["metrics"];
    assert!(metrics["chains_capped"] == true && metrics["chain_mean"].is_null(), "{metrics}");
    assert!(sandbox.ok("describe ul:60,2,50 --no-figures").contains("chain mean: withheld"));
}

#[test]
fn the_two_highest_levels_say_which_is_which() {
    // The fox's shortest level is 2, and its prey-averaged level 2.5.
    let sandbox = Sandbox::new();
    let account = sandbox.write("web.csv", "prey,predator\nberry,vole\nberry,fox\nvole,fox\n").ok("describe web.csv");
    assert!(account.contains("level max (short-weighted): 2.25\n"), "{account}");
    assert!(account.contains("level max (prey-averaged, as in the figure): 2.5\n"), "{account}");
}
