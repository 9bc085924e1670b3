use crate::support::*;

#[test]
fn a_result_repeats_even_after_its_web_file_is_gone() {
    let sandbox = Sandbox::new();
    sandbox.write("web.csv", "prey,predator,weight\na,b,2\na,c,1\nb,c,5\nc,z,1\n");
    sandbox.ok("profile web.csv --weights --drop z -F 0:2:30 --mortality-share 0.1 --out first");
    std::fs::remove_file(sandbox.path("web.csv")).unwrap();
    sandbox.ok("run first/result.json --out second --threads 1");
    for file in ["profile.csv", "profile.svg"] {
        assert_eq!(sandbox.read(&format!("first/{file}")), sandbox.read(&format!("second/{file}")));
    }
    let result = sandbox.json("run second/result.json");
    assert_eq!(
        (&result["format"], &result["study"]["seed"], text(&result["study"]["S"])),
        (&1.into(), &1.into(), "0:1:100")
    );
}

#[test]
fn paths_in_a_study_start_at_its_file() {
    let sandbox = Sandbox::new();
    sandbox
        .write("work/web.csv", "prey,predator\na,b\n")
        .write("work/s.json", r#"{"command": "describe", "web": "web.csv"}"#);
    assert_eq!(sandbox.json("run work/s.json")["species"], 2);
}

#[test]
fn a_study_may_spell_its_keys_as_the_packages_do() {
    let sandbox = Sandbox::new();
    let loose = r#"{"command": "profile", "web": "web.csv", "flip": true, "S": [0, 1, 4], "F": {"values": [0, 1, 2]},
        "remove_species": 3, "add_link": [2, 0], "mortality_share": "0.3"}"#;
    sandbox.write("web.csv", "prey,predator\n0,1\n1,2\n2,3\n3,4\n2,4\n").write("s.json", loose);
    let flags = "--flip -S 0:1:4 -F 0:2:3 --remove-species 3 --add-link 2 0 --mortality-share 0.3";
    assert_eq!(sandbox.json("run s.json")["study"], sandbox.json(&format!("profile web.csv {flags}"))["study"]);
}

#[test]
fn faults_in_a_study_name_the_key() {
    for (study, words) in [
        (r#"{"command": "profile", "mortality_shar": 0.3}"#, r#"did you mean "mortality_share"?"#),
        (r#"{"command": "profile", "weight": true}"#, r#"did you mean "weights"?"#),
        (r#"{"comand": "profile"}"#, r#"did you mean "command"?"#),
        (r#"{"command": "profil"}"#, r#"did you mean "profile"?"#),
        (r#"{"command": "profile", "read": {"flipp": true}}"#, r#"did you mean "flip"?"#),
        (r#"{"command": "profile", "engine": "fats"}"#, r#"did you mean "fast"?"#),
        (r#"{"command": "profile", "F": "2:0:9"}"#, "F: the axis 2:0:9 is reversed"),
        (r#"{"command": "profile", "size_span": "wide"}"#, "size_span: invalid type"),
        (r#"{"command": "profile", "M": 1, "M": 2}"#, r#""M" is given twice"#),
        (r#"{"command": "profile", "format": 2}"#, "update webstab"),
        (r#"{"command": "eigen"}"#, r#"needs a "web""#),
        (r#"{"command": "batch", "parts": {"../up": {"command": "profile"}}}"#, "its folder"),
    ] {
        Sandbox::new().write("s.json", study).refuses("run s.json", words);
    }
}

#[test]
fn every_shipped_study_can_be_read() {
    let files: Vec<_> = std::fs::read_dir(project("profiles")).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!files.is_empty());
    for file in files {
        webstab::Study::from_file(&file).unwrap();
    }
}
