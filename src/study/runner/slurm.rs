//! Runs a study on Slurm: a job array of shards, and a merge that waits for it.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::checkpoint::Checkpoint;
use super::lock::Lock;
use super::shard::Shard;
use crate::disk::{failure, write_file};
use crate::error::{Error, Result, invalid, require};
use crate::json;
use crate::study::Study;
use crate::study::folder::{Inputs, refuse_unless};
use crate::study::options::{Goal, Request};
use crate::text::shell_quoted;

/// Every script that any release wrote starts so.
const SCRIPT_START: &str = "#!/bin/sh\n# Without an argument this submits the jobs; Slurm then calls it with one.";

/// What the user asks of Slurm.
pub(crate) struct Allocation<'a> {
    pub shards: u64,
    /// The most shards that may run at once.
    pub throttle: Option<u64>,
    pub threads: Option<u16>,
    /// Options that both jobs get.
    pub sbatch: &'a [String],
    /// The command that the jobs run, where that is not this process's own program.
    pub program: Option<&'a Path>,
}

/// A checked study, and the script that runs it.
pub(crate) struct Submission {
    study: String,
    out: PathBuf,
    shards: u64,
    inputs: Inputs,
    pub script: String,
}

/// The numbers that Slurm gave.
pub(crate) struct Jobs {
    pub array: String,
    pub merge: String,
}

fn quoted_path(path: &Path) -> Result<String> {
    path.to_str().map(shell_quoted).ok_or_else(|| invalid!("the path {} is not valid UTF-8", path.display()))
}

/// Whether sbatch takes the word for this long option, of which the first `shortest` letters are enough.
fn is_option(word: &str, option: &str, shortest: usize) -> bool {
    let name = word.split('=').next().unwrap_or(word);
    name.len() >= shortest && option.starts_with(name)
}

impl Allocation<'_> {
    /// Each after a space.
    fn user_options(&self) -> Result<String> {
        for word in self.sbatch {
            let is_ours = is_option(word, "--array", 4) || is_option(word, "--wrap", 4) || word.starts_with("-a");
            require!(
                !is_ours,
                "the sbatch option {word} cannot be passed on, because submit makes the array itself; \
                 --throttle N limits how many shards run at once"
            );
        }
        // With these, sbatch would keep the jobs' numbers to itself. It prints nothing else here.
        let passed = self.sbatch.iter().filter(|word| *word != "-Q" && !is_option(word, "--quiet", 4));
        Ok(passed.map(|word| format!(" {}", shell_quoted(word))).collect())
    }

    fn script(&self, out: &Path, no_figures: bool) -> Result<String> {
        let program = self
            .program
            .map_or_else(std::env::current_exe, std::path::absolute)
            .map_err(|error| Error::System(format!("cannot find this program's path: {error}")))?;
        let allotted = r#""${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}""#;
        Ok(format!(
            r#"{SCRIPT_START} Running it again resumes the shards.
set -eu
webstab={program}
cd {out}
# A site may print a banner before the number of a job, and a cluster's name may follow it.
job_number() {{
    number=$(printf '%s\n' "$1" | tr -d '\r' | grep '[^[:space:]]' | tail -n 1)
    number=${{number%%;*}}
    case "$number" in
    '' | *[!0-9]*) echo "sbatch gave no job number for $2; see squeue. It printed: $1" >&2; exit 1 ;;
    esac
    echo "$number"
}}
case "${{1:-submit}}" in
shard)
    exec "$webstab" run study.json --shard "$SLURM_ARRAY_TASK_ID/{shards}" --out "shard-$SLURM_ARRAY_TASK_ID" --threads {threads}
    ;;
merge)
    exec "$webstab" merge $(seq -f 'shard-%.0f' 0 {last}) --out .{figures}
    ;;
submit)
    array=$(sbatch --job-name=webstab{user} --parsable --array=0-{last}{throttle} submit.sh shard)
    array=$(job_number "$array" "the array, so no merge can wait for it")
    echo "$array"
    merge=$(sbatch --job-name=webstab-merge{user} --parsable --dependency="afterok:$array" --kill-on-invalid-dep=yes submit.sh merge)
    job_number "$merge" "the merge"
    ;;
esac
"#,
            program = quoted_path(&program)?,
            out = quoted_path(out)?,
            shards = self.shards,
            last = self.shards - 1,
            threads = self.threads.map_or(allotted.to_owned(), |threads| threads.to_string()),
            figures = if no_figures { " --no-figures" } else { "" },
            user = self.user_options()?,
            throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default(),
        ))
    }
}

impl Submission {
    pub fn new(study: &Study, allocation: &Allocation, request: &Request) -> Result<Self> {
        Shard::check_count(allocation.shards)?;
        require!(request.shard.is_none(), "submit makes the shards itself; leave out --shard");
        let out = request.out_or("output".into());
        let out = std::path::absolute(&out).map_err(|error| failure(&out, &error))?;
        let script = allocation.script(&out, request.options.no_figures)?;
        let checked = study.perform(&Request { goal: Goal::Check, ..request.clone() }, &())?;
        let complete = json::readable(&checked.values["study"]);
        Ok(Self { study: complete, out, shards: allocation.shards, inputs: study.inputs(request)?, script })
    }

    /// Writes the complete study and the script, and submits the jobs.
    pub fn submit(&self, restart: bool) -> Result<Jobs> {
        let found = Command::new("sbatch").arg("--version").output().is_ok();
        require!(found, "sbatch was not found; submit from a Slurm login node, or see the script with --dry-run");
        let script = self.write(restart)?;
        let output = Command::new("sh").arg(&script).stderr(Stdio::inherit()).output();
        let output = output.map_err(|error| Error::System(format!("cannot run {}: {error}", script.display())))?;
        match String::from_utf8_lossy(&output.stdout).split_whitespace().collect::<Vec<_>>()[..] {
            [array, merge] if output.status.success() => Ok(Jobs { array: array.into(), merge: merge.into() }),
            [array, ..] => Err(Error::System(format!(
                "array job {array} was submitted, but sbatch refused the merge job; its message is above. \
                 When the array is done, run `sh {} merge`; or stop it with `scancel {array}`",
                quoted_path(&script)?
            ))),
            [] => Err(Error::System("sbatch refused the array, or gave it no number; the message is above".into())),
        }
    }

    /// Returns the script's path.
    fn write(&self, restart: bool) -> Result<PathBuf> {
        let lock = Lock::take(&self.out)?;
        let study = self.out.join("study.json");
        let script = self.out.join("submit.sh");
        let was_submitted = std::fs::read(&script).is_ok_and(|text| text.starts_with(SCRIPT_START.as_bytes()));
        refuse_unless(was_submitted, &script)?;
        let is_same = std::fs::read(&study).is_ok_and(|earlier| earlier == self.study.as_bytes());
        if !is_same {
            self.inputs.refuse_to_overwrite(&study, "choose another --out")?;
            refuse_unless(was_submitted, &study)?;
            require!(
                restart || !study.exists(),
                "{} belongs to another study; choose another --out, or add --restart to discard it",
                study.display()
            );
        }
        if restart {
            self.discard_work(&lock)?;
        }
        write_file(&script, &|out| out.write_all(self.script.as_bytes()))?;
        if !is_same {
            write_file(&study, &|out| out.write_all(self.study.as_bytes()))?;
        }
        Ok(script)
    }

    /// This is done once, here. In the script it would be done again by each shard that Slurm requeues.
    fn discard_work(&self, lock: &Lock) -> Result<()> {
        let shards = (0..self.shards).map(|index| self.out.join(format!("shard-{index}")));
        let started: Vec<PathBuf> = shards.filter(|folder| Checkpoint::is_in(folder)).collect();
        // Nothing goes if any of them is still at work.
        started.iter().try_for_each(|folder| Lock::take(folder).map(drop))?;
        started.iter().try_for_each(|folder| Checkpoint::discard(folder, &Lock::take(folder)?))?;
        if Checkpoint::is_in(&self.out) { Checkpoint::discard(&self.out, lock) } else { Ok(()) }
    }

    pub fn folder(&self) -> &Path {
        &self.out
    }
}
