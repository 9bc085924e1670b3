//! `submit`, against a script that stands in for sbatch. `.ci/slurm` uses the real one.

use std::os::unix::fs::PermissionsExt;
use std::process::Output;

use crate::support::*;

/// It logs its arguments, keeps quiet when told to, and refuses a job whose arguments hold the text in `refuse`.
const SBATCH: &str = r#"#!/bin/sh
here=$(dirname "$0")
[ "$1" = --version ] && exit 0
echo "$*" >>"$here/calls"
case "$*" in *"$(cat "$here/refuse")"*) echo "sbatch: error: over the limit" >&2; exit 1 ;; esac
case " $* " in *" --quiet "* | *" -Q "*) exit 0 ;; esac
cat "$here/banner"
case "$*" in *--array*) echo "41;cluster" ;; *) echo 42 ;; esac
"#;

fn cluster() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bin/sbatch", SBATCH).write("bin/refuse", "nothing at all").write("bin/banner", "");
    std::fs::set_permissions(sandbox.path("bin/sbatch"), PermissionsExt::from_mode(0o755)).unwrap();
    sandbox.write("study.json", r#"{"command": "ensemble", "sizes": "3:5", "webs": 2}"#);
    sandbox
}

fn submit(sandbox: &Sandbox, options: &str) -> Output {
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    sandbox.command(&format!("submit study.json --shards 2 --out run {options}")).env("PATH", path).output().unwrap()
}

fn run_shard(sandbox: &Sandbox) -> String {
    let mut script = std::process::Command::new("sh");
    let output =
        script.arg(sandbox.path("run/submit.sh")).arg("shard").env("SLURM_ARRAY_TASK_ID", "0").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_restart_discards_work_once_and_a_requeued_shard_keeps_its_own() {
    let sandbox = cluster();
    assert!(submit(&sandbox, "").status.success());
    run_shard(&sandbox);
    sandbox.write("study.json", r#"{"command": "ensemble", "sizes": "3:5", "webs": 4}"#);
    assert_eq!(submit(&sandbox, "").status.code(), Some(2));
    assert!(submit(&sandbox, "--restart").status.success());
    assert!(!sandbox.read("run/submit.sh").contains("--restart"));
    assert!(!run_shard(&sandbox).contains("done already"));
    assert!(run_shard(&sandbox).contains("done already"));
}

#[test]
fn a_refused_merge_names_the_array_that_runs() {
    let sandbox = cluster();
    sandbox.write("bin/refuse", "webstab-merge");
    let output = submit(&sandbox, "");
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(1));
    assert!(message.contains("array job 41 was submitted") && message.contains("scancel 41"), "{message}");
}

#[test]
fn a_quiet_and_throttled_array_still_gets_its_merge() {
    let sandbox = cluster();
    let output = submit(&sandbox, "--throttle 1 -- --quiet -Q --time=5");
    assert!(output.status.success(), "{output:?}");
    let calls = sandbox.read("bin/calls");
    assert!(calls.contains("--time=5 --parsable --array=0-1%1 ") && calls.contains("afterok:41 "), "{calls}");
}

#[test]
fn a_script_or_study_of_the_users_is_not_written_over() {
    for file in ["run/submit.sh", "run/study.json"] {
        let sandbox = cluster();
        sandbox.write(file, "mine");
        assert_eq!(submit(&sandbox, "--restart").status.code(), Some(2));
        assert!(sandbox.read(file) == "mine" && !sandbox.path("bin/calls").exists());
    }
}

#[test]
fn a_sites_banner_is_not_taken_for_a_job() {
    let sandbox = cluster();
    sandbox.write("bin/banner", "Welcome; 3 nodes are down\n\n2026\n");
    let output = submit(&sandbox, "");
    assert!(String::from_utf8_lossy(&output.stdout).contains("array job 41 and merge job 42"), "{output:?}");
    assert!(sandbox.read("bin/calls").contains("afterok:41 "));
    sandbox.write("bin/sbatch", "#!/bin/sh\necho Welcome\n");
    let output = submit(&sandbox, "");
    assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("no job number"));
}
