use serde_json::json;

use crate::support::*;

#[test]
fn jacobians_and_spectra_are_those_of_the_reference_file() {
    let (sandbox, reference) = (Sandbox::new(), reference("generalized"));
    for case in list(&reference["eigen"]) {
        let flags = ["S", "F", "M"].map(|key| format!("-{key} {}", case[key])).join(" ");
        let others = ["predator_exponent", "switching", "mortality_share"]
            .map(|key| format!("--{} {}", key.replace('_', "-"), case[key]));
        for engine in ["reference"].into_iter().chain(cfg!(feature = "lapack").then_some("lapack")) {
            let result =
                sandbox.json(&format!("eigen {} {flags} {} --engine {engine}", text(&case["web"]), others.join(" ")));
            assert_close(&result["eigenvalues"], &case["eigenvalues"], 1e-10);
            case.get("jacobian").into_iter().for_each(|jacobian| assert_close(&result["jacobian"], jacobian, 1e-11));
            assert_eq!(result["verdict"], "stable");
        }
    }
    assert_close(&sandbox.json("eigen ul:6,1,1")["turnover"], &reference["turnover"]["ul:6"], 1e-11);
}

#[test]
fn return_time_reactivity_and_mode_are_those_worked_by_hand() {
    let sandbox = Sandbox::new();
    // The Jacobian is [[-0.3, -1], [0.0064, -0.004]].
    let result = sandbox.json("eigen chain:2 -S 0.5 -F 0.8 -M 1.5");
    let leading = -0.152 + (0.148f64.powi(2) - 0.0064).sqrt();
    assert_close(&result["return_time"], &json!(-1.0 / leading), 1e-9);
    assert_close(&result["reactivity"], &json!(-0.152 + 0.148f64.hypot(0.4968)), 1e-12);
    assert_close(&result["leading_species"][0]["share"], &json!(1.0 / (1.0 + (0.3 + leading).powi(2))), 1e-9);
    assert_eq!((text(&result["class"]), text(&result["pattern"])), ("stable node", "- -"));
    sandbox.ok("eigen chain:2 -S 0.9 -F 0.85 -M 1 --out o");
    assert!(sandbox.figure("o/spectrum").contains("unstable focus"));
}

#[test]
fn the_first_turnover_rule_with_complete_data_applies() {
    let sandbox = Sandbox::new();
    let links = r#"[{"prey": "a", "predator": "b"}, {"prey": "a", "predator": "c"}, {"prey": "b", "predator": "c"}]"#;
    for (extra, last, rule, rates) in [
        (r#", "mass": 2, "turnover": 4"#, r#", "mass": 2, "turnover": 3"#, "given", [4.0, 4.0, 3.0]),
        (r#", "mass": 1, "turnover": 4"#, r#", "mass": 1e10"#, "mass", [1.0, 1.0, 1e-3]),
        (r#", "mass": 1"#, "", "level", [1.0, 0.3, 0.3f64.powf(1.5)]),
    ] {
        let web = format!(
            r#"{{"species": [{{"name": "a"{extra}}}, {{"name": "b"{extra}}}, {{"name": "c"{last}}}], "links": {links}}}"#
        );
        let result = sandbox.write("web.json", web).json("eigen web.json");
        assert_eq!(result["turnover_rule"], rule);
        assert_close(&result["turnover"], &json!(rates), 1e-14);
        assert_eq!(result["notes"].to_string().contains(r#"missing for \"c\""#), rule != "given");
    }
}
