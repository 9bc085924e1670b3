//! Follows the curve on which n equations in n + 1 unknowns hold, by pseudo-arclength continuation (Keller 1977).
//!
//! The last unknown is the parameter. A step goes along the tangent, and Newton's method brings it back to the curve at a
//! right angle. Lengths are those of the largest component, so that they mean the same for any n.
//!
//! A step could land on a neighbouring curve. So one is taken only if it needs little correction and turns little. The
//! sign of the determinant also flips in such a jump, as it does where two curves truly cross. A step that flips it is
//! therefore taken only once it is tiny.

use faer::linalg::solvers::Solve;

use super::{Matrix, faer_view};

/// Two curves that pass nearer than this are taken to cross.
pub(crate) const CROSSING: f64 = 1e-5;
const SHORTEST_STEP: f64 = 1e-10;
/// The largest correction of a step, as a share of its length.
const LARGEST_CORRECTION: f64 = 0.2;
const MOST_ITERATIONS: usize = 8;
/// After a Newton step this small, the error is about its square.
const SETTLED: f64 = 1e-8;
/// Values this small are rounding, which Newton's steps would only magnify where curves cross.
const ROUNDING: f64 = 1e-14;

pub(crate) trait Curve {
    /// Writes the n values at a place, and their derivatives into the first n rows of a matrix of zeros.
    fn linearise(&self, place: &[f64], values: &mut [f64], slopes: &mut Matrix);
}

/// A place on the curve.
#[derive(Debug, Clone)]
pub(crate) struct Node {
    pub place: Vec<f64>,
    /// Of length 1, the way that the walk goes.
    pub tangent: Vec<f64>,
    /// Whether the determinant of the derivatives, with the tangent under them, is negative.
    is_flipped: bool,
}

fn length(vector: impl IntoIterator<Item = f64>) -> f64 {
    vector.into_iter().map(f64::abs).fold(0.0, f64::max)
}

pub(crate) fn distance(first: &[f64], second: &[f64]) -> f64 {
    length(first.iter().zip(second).map(|(a, b)| a - b))
}

fn is_odd(permutation: &[usize]) -> bool {
    let mut order = permutation.to_vec();
    let mut swaps = 0;
    for place in 0..order.len() {
        while order[place] != place {
            let other = order[place];
            order.swap(place, other);
            swaps += 1;
        }
    }
    swaps % 2 == 1
}

impl Node {
    pub fn parameter(&self) -> f64 {
        self.place[self.place.len() - 1]
    }

    /// How fast the parameter moves. It changes its sign at a fold.
    pub fn drift(&self) -> f64 {
        self.tangent[self.tangent.len() - 1]
    }

    /// The node within `reach` of a guess, at a right angle to `heading`. Its tangent goes that way.
    pub fn near(curve: &dyn Curve, guess: &[f64], heading: &[f64], reach: f64) -> Option<Self> {
        let size = guess.len();
        let mut place = guess.to_vec();
        let mut values = vec![0.0; size];
        for _ in 0..MOST_ITERATIONS {
            let mut slopes = Matrix::zeros(size, size);
            curve.linearise(&place, &mut values[..size - 1], &mut slopes);
            slopes.row_mut(size - 1).copy_from_slice(heading);
            let factors = faer_view(&slopes).partial_piv_lu();
            let mut solved =
                faer::Mat::from_fn(size, 2, |row, column| [values[row], f64::from(row == size - 1)][column]);
            factors.solve_in_place(&mut solved);
            if !solved.is_all_finite() {
                return None;
            }
            let [correction, tangent] = [0, 1].map(|column| solved.col_as_slice(column));
            let is_settled = length(correction.iter().copied()) <= SETTLED;
            let is_rounding = length(values.iter().copied()) <= ROUNDING;
            if is_settled || !is_rounding {
                place.iter_mut().zip(correction).for_each(|(value, excess)| *value -= excess);
            }
            if distance(&place, guess) > reach + SETTLED {
                return None;
            }
            if is_settled || is_rounding {
                let negatives = (0..size).filter(|&index| factors.U()[(index, index)] < 0.0).count();
                let unit = length(tangent.iter().copied());
                return Some(Self {
                    place,
                    tangent: tangent.iter().map(|part| part / unit).collect(),
                    is_flipped: (negatives % 2 == 1) != is_odd(factors.P().arrays().0),
                });
            }
        }
        None
    }

    /// The node with the guess's parameter, from which that moves with the sign of `sense`.
    pub fn at_parameter(curve: &dyn Curve, guess: &[f64], sense: f64, reach: f64) -> Option<Self> {
        let mut heading = vec![0.0; guess.len()];
        heading[guess.len() - 1] = sense;
        let mut node = Self::near(curve, guess, &heading, reach)?;
        node.place[guess.len() - 1] = guess[guess.len() - 1];
        Some(node)
    }

    /// The node a share of the way between two neighbours.
    pub fn between(curve: &dyn Curve, [from, to]: [&[f64]; 2], share: f64) -> Option<Self> {
        let apart = distance(from, to);
        let heading: Vec<f64> = from.iter().zip(to).map(|(from, to)| (to - from) / apart).collect();
        let at = |share: f64| {
            let guess: Vec<f64> = from.iter().zip(to).map(|(from, to)| from + share * (to - from)).collect();
            Self::near(curve, &guess, &heading, CROSSING.max(LARGEST_CORRECTION * apart))
        };
        // Newton's method fails on the very spot where curves cross, so that is taken from both sides of it.
        at(share).or_else(|| {
            let (mut node, other) = (at(share - CROSSING / apart)?, at(share + CROSSING / apart)?);
            node.place.iter_mut().zip(other.place).for_each(|(own, other)| *own = (*own + other) / 2.0);
            Some(node)
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    pub longest_step: f64,
    /// The most by which a component of the tangent may change in one step.
    pub sharpest_turn: f64,
}

/// Gives the nodes that follow the first, until the parameter reaches an end of its range or no step can be taken.
pub(crate) struct Walk<'a> {
    curve: &'a dyn Curve,
    range: [f64; 2],
    pace: Pace,
    here: Node,
    step: f64,
}

impl<'a> Walk<'a> {
    /// `range` has the parameter's least and greatest value.
    pub fn new(curve: &'a dyn Curve, first: Node, range: [f64; 2], pace: Pace) -> Self {
        Self { curve, range, pace, here: first, step: pace.longest_step }
    }

    fn end_ahead(&self) -> f64 {
        self.range[usize::from(self.here.drift() > 0.0)]
    }

    /// How far the parameter is from the end that it moves towards.
    pub fn room(&self) -> f64 {
        (self.end_ahead() - self.here.parameter()).abs()
    }

    /// The node a step ahead, and how far the tangent turns on the way.
    fn tried(&mut self) -> Option<(Node, f64)> {
        let Node { place, tangent, is_flipped } = &self.here;
        let to_the_end = self.room() / self.here.drift().abs();
        let reaches_end = to_the_end <= self.step;
        self.step = self.step.min(to_the_end);
        let mut guess: Vec<f64> = place.iter().zip(tangent).map(|(value, part)| value + self.step * part).collect();
        let reach = LARGEST_CORRECTION * self.step;
        let next = if reaches_end {
            guess[place.len() - 1] = self.end_ahead();
            Node::at_parameter(self.curve, &guess, self.here.drift().signum(), reach)?
        } else {
            Node::near(self.curve, &guess, tangent, reach)?
        };
        let turn = distance(&next.tangent, tangent);
        let is_inside = (self.range[0]..=self.range[1]).contains(&next.parameter());
        let stays_on_curve = next.is_flipped == *is_flipped || self.step < CROSSING;
        (is_inside && stays_on_curve && turn <= self.pace.sharpest_turn).then_some((next, turn))
    }
}

impl Iterator for Walk<'_> {
    type Item = Node;

    fn next(&mut self) -> Option<Node> {
        /// The next step aims at this share of the sharpest turn.
        const EASY: f64 = 0.6;
        while self.step > SHORTEST_STEP && (self.room() > 0.0 || self.here.drift() == 0.0) {
            let Some((next, turn)) = self.tried() else {
                self.step /= 2.0;
                continue;
            };
            self.step = (self.step * (EASY * self.pace.sharpest_turn / turn).min(2.0)).min(self.pace.longest_step);
            self.here = next.clone();
            return Some(next);
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The curve x² − p² = gap: two lines that cross, or two arcs that come close.
    struct Hyperbola {
        gap: f64,
    }

    impl Curve for Hyperbola {
        fn linearise(&self, place: &[f64], values: &mut [f64], slopes: &mut Matrix) {
            values[0] = place[0] * place[0] - place[1] * place[1] - self.gap;
            (slopes[(0, 0)], slopes[(0, 1)]) = (2.0 * place[0], -2.0 * place[1]);
        }
    }

    fn end_of_walk(gap: f64) -> Vec<f64> {
        let curve = Hyperbola { gap };
        let first = Node::at_parameter(&curve, &[1.03, -1.03], 1.0, 0.1).unwrap();
        Walk::new(&curve, first, [-2.0, 1.0], Pace { longest_step: 0.25, sharpest_turn: 0.25 }).last().unwrap().place
    }

    #[test]
    fn a_walk_goes_straight_through_a_crossing_but_never_jumps_a_gap() {
        assert!(distance(&end_of_walk(0.0), &[-1.0, 1.0]) < 1e-12);
        for gap in [1e-2, 1e-5, 1e-8] {
            assert!(distance(&end_of_walk(gap), &[(1.0 + gap).sqrt(), 1.0]) < 1e-12, "{gap}");
            // These arcs turn back at a fold.
            assert!(distance(&end_of_walk(-gap), &[-(4.0 - gap).sqrt(), -2.0]) < 1e-12, "{gap}");
        }
    }
}
