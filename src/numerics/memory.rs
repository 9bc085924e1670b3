//! Refuses work on large matrices that the memory cannot hold, since running out would end the process.

use crate::error::{Error, Result};
use crate::text::{counted, gigabytes};

/// Less than this is not worth asking for.
const NEGLIGIBLE: f64 = 1e8;

/// The measured peak of a sweep and its diagnosis, in bytes: about 7 matrices for each thread that tests points, and 16
/// for each of at most two that analyse one.
pub(crate) fn needed(size: usize, threads: usize) -> f64 {
    let matrices = (2 + 7 * threads).max(16 * threads.min(2));
    (matrices * size_of::<f64>()) as f64 * (size as f64).powi(2)
}

/// For work on matrices with `size` rows, on this many threads at once.
pub(crate) fn require(size: usize, threads: usize) -> Result<()> {
    let bytes = needed(size, threads);
    if bytes < NEGLIGIBLE || can_have(bytes) {
        return Ok(());
    }
    let fewer = format!(", or use --threads 1, which needs {}", gigabytes(needed(size, 1)));
    Err(Error::System(format!(
        "there is too little memory: {size} species need about {} on {}; give the run more{}",
        gigabytes(bytes),
        counted(threads, "thread"),
        if threads > 1 { &fewer } else { "" }
    )))
}

/// A reservation shows a cap on the address space. Linux grants more than it has, so its limits are read too.
fn can_have(bytes: f64) -> bool {
    let mut probe: Vec<u8> = Vec::new();
    let is_granted = probe.try_reserve_exact(bytes as usize).is_ok();
    // An allocation that is never used could be optimised away.
    std::hint::black_box(&probe);
    is_granted && group_limits().into_iter().all(|limit| bytes <= limit)
}

/// Those of this process's control group and of the groups above it, by which Slurm and containers cap memory.
fn group_limits() -> Vec<f64> {
    let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let own = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or_default();
    let folder = std::path::PathBuf::from(format!("/sys/fs/cgroup{own}"));
    let limit = |folder: &std::path::Path| std::fs::read_to_string(folder.join("memory.max")).ok()?.trim().parse().ok();
    folder.ancestors().filter_map(limit).collect()
}
