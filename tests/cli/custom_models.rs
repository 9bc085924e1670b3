use crate::support::*;

#[test]
fn the_shipped_predator_and_prey_sit_on_a_hopf_point_whatever_the_turnover() {
    for turnover in [0.01, 0.3, 1.0, 50.0] {
        let result = Sandbox::new().json(&format!("eigen model:predator-prey --set alpha={turnover}"));
        // The trace is 0 and the determinant is alpha / 3.
        assert_close(&result["eigenvalues"][0], &[0.0, (turnover / 3.0f64).sqrt()].into(), 1e-12);
        assert_eq!(result["verdict"], "marginal");
    }
}

#[test]
fn competition_is_stable_exactly_below_its_surface_with_either_engine() {
    let axis = |step: i32| -1.99 + 3.9 * f64::from(step) / 39.0;
    let stable = |pair: &i32| axis(pair / 40) < 1.0 && axis(pair % 40) < 0.5 + 1.0 / (axis(pair / 40) - 1.0);
    for engine in ["fast", "reference"] {
        let line = format!("profile model:competition --set p1=-1.99:1.91:40 --set p2=-1.99:1.91:40 --engine {engine}");
        assert_eq!(Sandbox::new().json(&line)["stable"], (0..1600).filter(stable).count());
    }
}

#[test]
fn a_path_and_a_slice_find_the_bifurcations_of_a_custom_model() {
    let sandbox = Sandbox::new();
    let crossing =
        &sandbox.json("path model:predator-prey --along feeding,alpha --from 0.9,0.2 --to 0.1,1")["crossings"][0];
    assert_eq!(crossing["kind"], "hopf");
    assert_close(&crossing["feeding"], &0.5.into(), 1e-9);
    sandbox.ok("slice model:competition --out s");
    assert!(sandbox.figure("s/slice").contains("production exponent of x"));
}

#[test]
fn a_result_carries_its_model_along() {
    let sandbox = Sandbox::new();
    sandbox.write("m.json", std::fs::read(project("models/competition.json")).unwrap());
    let first = sandbox.json("profile m.json --out first");
    std::fs::remove_file(sandbox.path("m.json")).unwrap();
    assert_eq!(sandbox.json("run first/result.json")["stable"], first["stable"]);
}

#[test]
fn faults_in_a_model_name_their_place() {
    let model = std::fs::read_to_string(project("models/predator-prey.json")).unwrap();
    for (old, new, words) in [
        ("\"1 - share\"", "0.5", "sum to"),
        ("\"prey\": 2", "\"pray\": 2", "\"pray\""),
        ("\"turnover\": \"alpha\"", "\"turnover\": \"alhpa\"", "\"alhpa\""),
        ("\"turnover\": \"alpha\"", "\"turnover\": -1", "turnover"),
        ("\"gains\"", "\"gain\"", "\"gains\""),
        ("\"format\": 1", "\"format\": 2", "update webstab"),
    ] {
        Sandbox::new().write("m.json", model.replacen(old, new, 1)).refuses("eigen m.json", words);
    }
    Sandbox::new().refuses("eigen model:predator-prey --set share=1.5", "share");
}
