//! What the README, the tutorial and `--help` show must work.

use crate::support::*;

/// Files that a page shows in a block marked with their name, and then its commands.
fn follow(page: &str) -> usize {
    let (sandbox, page) = (Sandbox::new(), std::fs::read_to_string(project(page)).unwrap());
    let mut commands = 0;
    for (marks, block) in page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
        if let Some((_, name)) = marks.split_once(" file=") {
            sandbox.write(name, block);
        }
        for line in block.lines().filter(|_| marks == "sh").filter_map(|line| line.split(" #").next()) {
            // The explorer serves until it is stopped, and the whole gallery takes minutes; both have tests of their own.
            let arguments = line.strip_prefix("webstab ").or(line.strip_prefix("cargo run --release -- "));
            if let Some(line) = arguments.filter(|line| !line.starts_with("explore") && line.trim() != "reproduce") {
                sandbox.ok(line);
                commands += 1;
            }
        }
    }
    commands
}

#[test]
fn the_commands_of_the_readme_run() {
    assert!(follow("README.md") > 3);
}

#[test]
fn the_commands_of_the_tutorials_run() {
    assert!(follow("docs/tutorial.md") > 5);
    assert_eq!(follow("docs/flows.md"), 3);
    assert_eq!(follow("docs/figures.md"), 4);
    assert_eq!(follow("docs/findings.md"), 3);
    assert_eq!(follow("docs/comparing.md"), 3);
    assert_eq!(follow("docs/enrichment.md"), 3);
}

#[test]
fn every_command_has_an_example_a_completion_and_a_line_in_the_manual() {
    let (sandbox, manual) = (Sandbox::new(), std::fs::read_to_string(project("docs/commands.md")).unwrap());
    let (help, completions) = (sandbox.ok("--help"), sandbox.ok("completions bash"));
    let listed = help.split("Main commands:\n").nth(1).unwrap().split("Examples:").next().unwrap().lines();
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<&str> = names.filter(|name| *name != "help").collect();
    assert!(names.len() > 25 && names[0] == "profile");
    for name in names {
        let help = sandbox.ok(&format!("{name} --help"));
        assert!(
            help.split("Example").nth(1).is_some_and(|example| example.contains(&format!("webstab {name}"))),
            "{name}"
        );
        assert!(completions.contains(name) && manual.contains(&format!("`{name}")), "{name}");
    }
}

#[test]
fn help_states_the_defaults_that_each_command_takes() {
    let sandbox = Sandbox::new();
    let alone = ["profile", "eigen", "slice", "path", "keystones", "impact", "simulate"].map(|name| (name, "chain:3"));
    let others = [
        ("compare", "chain:3 ul:3,1,2"),
        ("links", "chain:3 ul:3,1,2"),
        ("sheet", "ul:4,1"),
        ("ensemble", "niche --webs 1 --sizes 8"),
        ("predict", "--webs 5 --species 8"),
    ];
    for (name, arguments) in alone.into_iter().chain(others) {
        let help = sandbox.ok(&format!("{name} --help")).split_whitespace().collect::<Vec<_>>().join(" ");
        let result = sandbox.ok(&format!("{name} {arguments} --json --no-figures"));
        let study = &serde_json::from_str::<serde_json::Value>(&result).unwrap()["study"];
        for (flag, key) in [("-S", "S"), ("-F", "F"), ("-M", "M"), ("--mortality-share", "mortality_share")] {
            let stated = help.split(&format!("{flag} <AXIS>")).nth(1).unwrap().split("[default: ").nth(1).unwrap();
            let taken = study[key].as_str().map_or_else(|| number(&study[key]).to_string(), str::to_owned);
            assert_eq!(stated.split([';', ']']).next().unwrap(), taken, "{name} {flag}");
        }
    }
}

#[test]
fn help_shows_only_the_flags_that_apply_and_the_others_stay_accepted() {
    let sandbox = Sandbox::new();
    let shows = |name: &str, flag: &str| sandbox.ok(&format!("{name} --help")).contains(&format!("  {flag} "));
    assert!(shows("profile", "--engine") && shows("profile", "--width") && shows("keystones", "--shard"));
    assert!(!shows("profile", "--shard") && !shows("convert", "--width") && !shows("describe", "--engine"));
    assert!(!shows("links", "--set") && !shows("figure", "--out") && !shows("completions", "--threads"));
    assert_eq!(sandbox.ok("help describe"), sandbox.ok("describe --help"));
    sandbox.ok("convert chain:3 chain.json --width 85 --engine reference --threads 1");
}

#[test]
fn short_help_shows_ten_flags_and_long_help_all() {
    let flags = |line: &str| {
        let help = Sandbox::new().ok(line);
        let starts = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
        starts.filter(|line| !line.contains("--help")).count()
    };
    assert_eq!(flags("profile -h"), 10);
    assert!(flags("profile --help") > 60);
}

#[test]
fn reproduce_lists_every_study_and_shows_disagreement() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.ok("reproduce --list").lines().count(), std::fs::read_dir(project("profiles")).unwrap().count());
    sandbox.refuses("reproduce fig-2-6", "did you mean");
    sandbox.ok("reproduce fig-2-06 --out g");
    let gallery = sandbox.read("g/index.html");
    let result: serde_json::Value = serde_json::from_str(&sandbox.read("g/fig-2-06/top-down/result.json")).unwrap();
    let computed = format!("{:.4}", number(&result["steps"][11]["proportion_stable"]));
    assert!(
        gallery.contains(computed.trim_end_matches('0'))
            && gallery.contains("No, not within")
            && gallery.contains("range of body sizes")
    );
    assert!(!gallery.contains("http") && gallery.contains("<img"));
    assert!(
        gallery.split("src=\"").skip(1).all(|rest| sandbox.path("g").join(rest.split('"').next().unwrap()).exists())
    );
}
