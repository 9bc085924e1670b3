//! The choice of vector instructions, made when the program runs.

use fearless_simd::Level;

use crate::error::{Result, invalid};

/// Names a narrower set than the best one, for benchmarks and fault finding.
const VARIABLE: &str = "WEBSTAB_INSTRUCTIONS";

/// A set of instructions that this processor has.
#[derive(Debug, Clone, Copy)]
pub(crate) struct InstructionSet {
    pub name: &'static str,
    pub(in crate::numerics) level: Level,
}

impl InstructionSet {
    /// Widest first.
    pub fn available() -> Vec<Self> {
        let mut sets: Vec<(&'static str, Option<Level>)> = Vec::new();
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        sets.extend([
            ("avx512", Level::new().as_avx512().map(Level::Avx512)),
            ("avx2", Level::new().as_avx2().map(Level::Avx2)),
        ]);
        #[cfg(target_arch = "aarch64")]
        sets.push(("neon", Level::new().as_neon().map(Level::Neon)));
        sets.push(("scalar", Some(Level::fallback())));
        sets.into_iter().filter_map(|(name, level)| Some(Self { name, level: level? })).collect()
    }

    pub fn chosen() -> Result<Self> {
        static CHOSEN: std::sync::LazyLock<Result<InstructionSet>> = std::sync::LazyLock::new(InstructionSet::choose);
        CHOSEN.clone()
    }

    fn choose() -> Result<Self> {
        let sets = Self::available();
        let Some(wanted) = std::env::var_os(VARIABLE).filter(|name| !name.is_empty()) else { return Ok(sets[0]) };
        sets.iter().copied().find(|set| wanted == set.name).ok_or_else(|| {
            let names: Vec<&str> = sets.iter().map(|set| set.name).collect();
            invalid!("{VARIABLE} is {wanted:?}, but this processor offers {}", names.join(", "))
        })
    }
}

/// Evaluates `$body` with `$simd` bound to the set's token. Unlike `fearless_simd::dispatch!`, this compiles the
/// kernels only for the sets above.
macro_rules! with_instructions {
    ($set:expr, $simd:ident => $body:expr) => {
        match $set.level {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx512($simd) => $body,
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            fearless_simd::Level::Avx2($simd) => $body,
            #[cfg(target_arch = "aarch64")]
            fearless_simd::Level::Neon($simd) => $body,
            _ => {
                let $simd = fearless_simd::Fallback::new();
                $body
            }
        }
    };
}

pub(in crate::numerics) use with_instructions;
