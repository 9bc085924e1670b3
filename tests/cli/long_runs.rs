use std::process::Stdio;
use std::time::Duration;

use crate::support::*;

const STUDY: &str = "ensemble beaufort --model base,full --sizes 3:12 --no-figures";

fn done(sandbox: &Sandbox, folder: &str) -> u64 {
    let text = std::fs::read_to_string(sandbox.path(&format!("{folder}/checkpoint.json"))).unwrap_or("{}".into());
    serde_json::from_str::<serde_json::Value>(&text).unwrap()["done"].as_u64().unwrap_or(0)
}

#[test]
fn threads_and_shards_change_no_byte() {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("{STUDY} --webs 10 --threads 1 --out one"));
    sandbox.ok(&format!("{STUDY} --webs 10 --threads 5 --out five"));
    (0..3).for_each(|shard| _ = sandbox.ok(&format!("{STUDY} --webs 10 --shard {shard}/3 --out s{shard}")));
    sandbox.ok("merge s2 s0 s1 --out merged --no-figures");
    for file in ["webs.csv", "result.json"] {
        assert_eq!(sandbox.read(&format!("one/{file}")), sandbox.read(&format!("five/{file}")));
        assert_eq!(sandbox.read(&format!("one/{file}")), sandbox.read(&format!("merged/{file}")));
    }
    sandbox.ok(&format!("{STUDY} --webs 10 --seed 2 --shard 2/3 --out other"));
    sandbox.refuses("merge s0 s2 --out x", "missing shards: 1/3");
    sandbox.refuses("merge s0 s1 s1 s2 --out x", "shard 1/3 is given twice");
    sandbox.refuses("merge s0 s1 other --out x", "other is a foreign shard");
    sandbox.refuses(&format!("{STUDY} --webs 10 --shard 1/3 --out s0"), "partial work");
    sandbox.write("s1/webs.csv", "index\n").refuses("merge s0 s1 s2 --out x", "in s1 is missing or was changed");
    sandbox.refuses("profile --shard 0/2", "no shards");
}

#[test]
fn a_killed_run_goes_on_and_its_folder_is_kept_from_others() {
    let (sandbox, study) =
        (Sandbox::new(), "ensemble beaufort --sizes 20 --no-figures --engine reference --threads 1 --webs");
    // Far too long to finish, so that it is always killed in mid-run.
    let mut child = sandbox.command(&format!("{study} 1000000 --out cut")).stdout(Stdio::null()).spawn().unwrap();
    while done(&sandbox, "cut") == 0 && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(20));
    }
    sandbox.refuses(&format!("{study} 1000000 --out cut"), "another run is at work");
    child.kill().and_then(|()| child.wait()).unwrap();
    sandbox.refuses(&format!("{study} 5 --out cut"), "--restart");
    sandbox.refuses("profile chain:2 --out cut", "partial work");
    // The checkpoint is turned into that of a run with three webs to go, and half a row is left after it.
    let (first, webs) = (done(&sandbox, "cut"), (done(&sandbox, "cut") + 3).to_string());
    sandbox.write("cut/checkpoint.json", sandbox.read("cut/checkpoint.json").replace("1000000", &webs));
    sandbox.write("cut/webs.csv.partial", sandbox.read("cut/webs.csv.partial") + "99,1,fu");
    assert!(
        sandbox.ok(&format!("{study} {webs} --out cut")).contains(&format!("{first} of {webs} webs are done already"))
    );
    sandbox.ok(&format!("{study} {webs} --out whole"));
    assert_eq!(sandbox.read("cut/webs.csv"), sandbox.read("whole/webs.csv"));
}

#[cfg(unix)]
#[test]
fn a_run_that_cannot_write_goes_on_once_it_can() {
    let sandbox = Sandbox::new();
    let limited = format!("trap '' XFSZ; ulimit -f 40; exec \"$0\" {STUDY} --webs 100 --out cut");
    let output = std::process::Command::new("sh")
        .args(["-c", &limited, env!("CARGO_BIN_EXE_webstab")])
        .current_dir(sandbox.path(""))
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("goes on from the last checkpoint")
            && !sandbox.path("cut/webs.csv").exists()
    );
    ["cut", "whole"].into_iter().for_each(|out| _ = sandbox.ok(&format!("{STUDY} --webs 100 --out {out}")));
    assert_eq!(sandbox.read("cut/webs.csv"), sandbox.read("whole/webs.csv"));
}

#[test]
fn a_dry_run_prints_a_script_that_quotes_the_users_words() {
    let sandbox = Sandbox::new();
    sandbox.write("study.json", r#"{"command": "ensemble", "webs": 2}"#);
    let script = sandbox.ok("submit study.json --shards 4 --dry-run --out it's␣$HOME -- --comment=$(reboot) --time=5");
    assert!(
        script.contains(r"it'\''s $HOME'")
            && script.contains("'--comment=$(reboot)' '--time=5' --parsable --array=0-3"),
        "{script}"
    );
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
    sandbox.refuses("submit study.json --shards 4 --dry-run -- --array=1-2", "cannot be passed on");
}
