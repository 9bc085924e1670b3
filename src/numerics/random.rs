//! Seeded random numbers. The conversions are written out here, because stored results rely on a seed giving the
//! same web in every release.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::error::{Result, invalid};

pub(crate) struct Random(ChaCha8Rng);

impl Random {
    /// Streams of one seed are independent.
    pub fn new(seed: u64, stream: u64) -> Self {
        let mut generator = ChaCha8Rng::seed_from_u64(seed);
        generator.set_stream(stream);
        Self(generator)
    }

    /// From 0 up to, but without, 1.
    pub fn uniform(&mut self) -> f64 {
        (self.0.next_u64() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    /// Standard normal, by Box and Muller's method.
    pub fn normal(&mut self) -> f64 {
        (2.0 * self.exponential()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }

    /// With mean 1.
    pub fn exponential(&mut self) -> f64 {
        -(1.0 - self.uniform()).ln()
    }

    /// Draws until the value lies in the range, unless that is very unlikely.
    pub fn within(&mut self, [low, high]: [f64; 2], draw: impl Fn(&mut Self) -> f64) -> Result<f64> {
        let found = (0..100_000).map(|_| draw(self)).find(|value| (low..=high).contains(value));
        found.ok_or_else(|| {
            invalid!("with these constants, a random value almost never falls in its range {low}..{high}")
        })
    }

    /// A whole number below `bound`. The bias is under `bound / 2^64`.
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.0.next_u64()) * bound as u128) >> 64) as usize
    }

    /// Moves a random choice of `count` items, in random order, to the front.
    pub fn choose<T>(&mut self, items: &mut [T], count: usize) {
        for place in 0..count.min(items.len()) {
            items.swap(place, place + self.below(items.len() - place));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_choice_is_even() {
        let (mut random, mut counts) = (Random::new(1, 0), [0; 5]);
        for _ in 0..50_000 {
            let mut items = [0, 1, 2, 3, 4];
            random.choose(&mut items, 2);
            counts[items[1]] += 1;
        }
        assert!(counts.iter().all(|count| (9_700..10_300).contains(count)), "{counts:?}");
    }
}
