use crate::support::*;

#[test]
fn with_no_arguments_it_writes_all_files_of_the_built_in_web() {
    let sandbox = Sandbox::new();
    let output = sandbox.run("profile");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(printed.contains("P = 0.19") && printed.contains("-F 0:2:200") && printed.contains("profile.png"));
    assert!(output.stderr.is_empty(), "there is no progress bar without a terminal");
    assert!(sandbox.figure("output/profile-ul-30-5-18/profile").contains("feeding nonlinearity"));
    assert_eq!(sandbox.read("output/profile-ul-30-5-18/profile.csv").lines().count(), 200_001);
    assert_eq!(std::fs::read_dir(sandbox.path("output/profile-ul-30-5-18")).unwrap().count(), 4);
}

#[test]
fn stable_counts_are_those_of_the_reference_file_on_every_engine() {
    let sandbox = Sandbox::new();
    for case in list(&reference("generalized")["profiles"]["cases"]) {
        let (web, span) = (text(&case["web"]), &case["size_span"]);
        let slow = [Some("reference"), cfg!(feature = "lapack").then_some("lapack")];
        for engine in slow.into_iter().flatten().filter(|_| number(&case["links"]) < 100.0).chain(["fast"]) {
            let result = sandbox
                .json(&format!("profile {web} -S 0:1:20 -F 0:2:40 -M 1:2:3 --size-span {span} --engine {engine}"));
            assert_eq!(result["links"], case["links"]);
            assert_close(&result["stable"], &case["stable"], number(&case["near"]));
        }
    }
}

#[test]
fn each_row_of_the_table_has_the_verdict_of_its_own_point() {
    let sandbox = Sandbox::new();
    sandbox.ok("profile chain:2 -S -1:1:30 -F 0.05:2:14 -M 1 --out o");
    let table = sandbox.read("o/profile.csv");
    assert_eq!(table.lines().next(), Some("S,F,M,stable"));
    assert_eq!(table.lines().count(), 1 + 30 * 14);
    for row in table.lines().skip(1) {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        assert_eq!(cells[3] == 1.0, cells[1] > cells[0], "{row}");
    }
}

#[test]
fn any_two_parameters_can_be_drawn_and_every_view_gives_a_figure() {
    let sandbox = Sandbox::new();
    sandbox.ok("profile ul:8,2,4 -S 0.5 -M 1.5 -F 0:2:9 --switching 1:2:3 --draw mortality-share,switching --out two");
    assert!(sandbox.figure("two/profile").contains("prey switching"));
    assert!(sandbox.read("two/profile.csv").starts_with("S,F,M,switching,mortality_share,stable\n0.5,0,1.5,1,0,"));
    for (flags, words) in
        [("--view volume", "stable volume"), ("--view fixed", "not stable"), ("-S 0.2 -F 1.5 -M 2", "M = 2")]
    {
        sandbox.ok(&format!("profile ul:8,2,4 {flags} --out view"));
        assert!(sandbox.figure("view/profile").contains(words), "{flags}");
    }
}

#[test]
fn a_singular_web_names_its_redundant_species_and_a_remedy_that_works() {
    let sandbox = Sandbox::new();
    sandbox.write("twins.csv", "prey,predator\ngrass,vole\ngrass,mouse\nvole,owl\nmouse,owl\n");
    let printed = sandbox.ok("profile twins.csv --no-figures");
    assert!(
        printed.contains("nothing pulls them back")
            && printed.contains(r#"concerns "vole", "mouse". Try --mortality-share 0.3"#),
        "{printed}"
    );
    assert!(number(&sandbox.json("profile twins.csv --mortality-share 0.3")["stable"]) > 0.0);
}

#[test]
fn other_reasons_for_no_stable_point_are_told_apart() {
    let sandbox = Sandbox::new();
    for (arguments, reason) in [
        ("ul:30,5,17", "unstable"),
        ("chain:3 --size-span 7 -F 1.5:2:9", "slow"),
        ("chain:2 -S 1 -F 1 -M 1", "marginal"),
    ] {
        let diagnosis = &sandbox.json(&format!("profile {arguments}"))["diagnosis"];
        assert_eq!(diagnosis["reason"], reason);
        assert!(!list(&diagnosis["species"]).is_empty());
    }
}

#[test]
fn hostile_names_stay_text() {
    let sandbox = Sandbox::new();
    let web = r#"{"species": [{"name": "=1+1"}, {"name": "<b>&\u0001;@x"}], "links": [{"prey": "=1+1", "predator": "<b>&\u0001;@x"}]}"#;
    sandbox.write("web.json", web).ok("eigen web.json --out e");
    sandbox.ok("describe web.json --out o");
    assert!(sandbox.figure("o/web").contains("<b>& ;@x"));
    assert!(sandbox.read("e/jacobian.csv").contains("\n'=1+1,-0.7,-1\n\"<b>"));
}
