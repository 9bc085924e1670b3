use crate::support::*;

#[test]
fn bad_arguments_get_one_message_and_leave_no_files() {
    let sandbox = Sandbox::new();
    for (arguments, words) in [
        ("ul:10,5,3", "U (5) is greater than L (3)"),
        ("ul:10,0,3", "U is 0"),
        ("ul:10,3", "write ul:N,U,L"),
        ("niche:20,0.7", "between 0 and 0.5"),
        ("niche:60,0.002", "raise the connectance"),
        ("beaufort:31", "offers only 30"),
        ("chain:1", "at least 2 species"),
        ("chain:99999999999", "limit of 5000"),
        ("ul:5000,1,4000", "limit of 1000000"),
        ("tree:5", "no generator"),
        ("absent.csv", "absent.csv: cannot be read"),
        ("-S 1:0:5", "reversed"),
        ("-S 0:1:0", "empty"),
        ("-F NaN", "not a finite number"),
        ("-F 1e300", "limit"),
        ("--size-span nan", "not a finite number"),
        ("--size-span -1", "size span"),
        ("--mortality-share 0:1.5:4", "0..1"),
        ("-S 0:1:100000 -F 0:2:100000", "limit of 200000000"),
        ("--draw S,S", "different parameters"),
        ("--view volume -M 1", "three"),
        ("--threads 0", "--threads"),
    ] {
        sandbox.refuses(&format!("profile {arguments}"), words);
    }
    sandbox.refuses("eigen chain:3 -S 0:1:5", "one value");
    assert!(!sandbox.path("output").exists());
}

#[test]
fn a_folder_that_cannot_be_written_is_refused() {
    Sandbox::new().write("file", "x").refuses("profile --out file/below", "cannot write file/below");
}

#[test]
fn faults_in_a_native_web_name_their_place() {
    let web = |species: &str, link: &str| {
        format!(r#"{{"species": [{{"name": "cod"}}, {{{species}}}], "links": [{{"prey": "cod", {link}}}]}}"#)
    };
    let (seal, eats) = (r#""name": "seal""#, r#""predator": "seal""#);
    for (file, words) in [
        (
            web(seal, r#""predator": "seel""#),
            r#"links[0]: the predator "seel" is an unknown species; the nearest name is "seal""#,
        ),
        (web(r#""name": "cod""#, eats), r#"two species are named "cod""#),
        (web(r#""name": "seal", "mas": 1"#, eats), r#"did you mean "mass"?"#),
        (web(r#""name": "seal", "mass": -1"#, eats), "must be positive"),
        (web(r#""name": "seal", "mortality_share": 2"#, eats), "0..1"),
        (web(seal, r#""predator": "seal", "weight": -1"#), "negative"),
        (web(seal, eats)[..30].to_owned(), "cut short"),
        ("[".repeat(100_000), "nested too deeply"),
    ] {
        Sandbox::new().write("web.json", file).refuses("profile web.json", words);
    }
}

#[test]
fn a_file_beyond_the_size_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge.csv")).unwrap().set_len(300 << 20).unwrap();
    sandbox.refuses("describe huge.csv", "limit of 256 MB");
}

#[cfg(not(feature = "lapack"))]
#[test]
fn the_lapack_engine_names_its_feature() {
    Sandbox::new().refuses("profile chain:3 --engine lapack", "--features lapack");
}
