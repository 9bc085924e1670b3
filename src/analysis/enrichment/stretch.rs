//! The steady state of one set of species, followed until one of them is lost or the branch ends.

use crate::error::{Error, Result};
use crate::model::Equations;
use crate::numerics::continuation::{Curve, Node, Pace, Walk, distance};
use crate::numerics::{Matrix, Progress, check_wanted, roots};
use crate::text::quoted;

/// A species is lost at this share of its first biomass.
pub(crate) const LOST_AT: f64 = 0.01;
/// Twins are lost together. In the logarithm of biomass.
const TOGETHER: f64 = 1e-7;
const MOST_STEPS: usize = 5000;
const ENRICHING: Pace = Pace { longest_step: 0.125, sharpest_turn: 0.15 };
const FADING: Pace = Pace { longest_step: 0.5, sharpest_turn: 0.3 };
/// Where fading ends. The species then have a hundred-millionth of their last biomass.
const FADED: f64 = 1.0 - 1e-4;
/// A steady state is not nearby if it takes more than this factor in some biomass.
const NEARBY: f64 = 10.0;
/// A biomass has no bound once it is this many times what the capacity accounts for.
const UNBOUNDED: f64 = 1e6;

/// The logarithms of all biomasses and of the capacity.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct State {
    /// Minus infinity for a species that is lost.
    pub logs: Vec<f64>,
    pub log_capacity: f64,
}

impl State {
    pub fn at_start(species: usize) -> Self {
        Self { logs: vec![0.0; species], log_capacity: 0.0 }
    }

    pub fn biomass(&self) -> Vec<f64> {
        self.logs.iter().map(|log| log.exp()).collect()
    }

    /// The species that are not lost.
    pub fn present(&self) -> Vec<usize> {
        (0..self.logs.len()).filter(|&species| self.logs[species].is_finite()).collect()
    }

    /// As [`Equations::balance`] gives them.
    fn balance(&self, equations: &Equations) -> (Vec<f64>, Matrix) {
        let mut balance = vec![0.0; self.logs.len()];
        let mut slopes = Matrix::zeros(self.logs.len(), self.logs.len() + 1);
        equations.balance(&self.logs, self.log_capacity, &mut balance, Some(&mut slopes));
        (balance, slopes)
    }

    /// Of the species that are present. It is in the logarithms, where a steady state has the same eigenvalues as in the
    /// biomasses.
    pub(super) fn jacobian(&self, equations: &Equations) -> Matrix {
        let (_, slopes) = self.balance(equations);
        let present = self.present();
        let turnover = equations.model().turnover();
        let entry = |row: usize, column: usize| turnover[present[row]] * slopes[(present[row], present[column])];
        Matrix::from_fn(present.len(), present.len(), entry)
    }
}

/// The equations of the species that are free to move. A place has their logarithms, and then the parameter.
pub(super) struct Community<'a> {
    equations: &'a Equations<'a>,
    base: State,
    free: Vec<usize>,
    /// Without any of these, the parameter is the logarithm of the capacity. With some, it takes their biomasses from
    /// those of the base at 0 to nothing at 1, and the capacity stays.
    fading: Vec<usize>,
}

impl Curve for Community<'_> {
    fn linearise(&self, place: &[f64], values: &mut [f64], slopes: &mut Matrix) {
        let (balance, all) = self.state(place).balance(self.equations);
        let last = self.free.len();
        for (column, &other) in self.free.iter().enumerate() {
            self.free.iter().enumerate().for_each(|(row, &species)| slopes[(row, column)] = all[(species, other)]);
        }
        for (row, &species) in self.free.iter().enumerate() {
            values[row] = balance[species];
            slopes[(row, last)] = match &self.fading[..] {
                [] => all[(species, balance.len())],
                fading => fading.iter().map(|&other| all[(species, other)]).sum::<f64>() * -2.0 / (1.0 - place[last]),
            };
        }
    }
}

/// Why a stretch ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum End {
    Reached,
    Loss(Vec<usize>),
    Fold,
    /// This species has passed the ceiling.
    Soaring(usize),
    Stuck,
}

pub(super) struct Stretch<'a> {
    pub community: Community<'a>,
    /// There is one at least.
    pub nodes: Vec<Node>,
    /// The length up to each node.
    pub marks: Vec<f64>,
    pub end: End,
}

impl<'a> Community<'a> {
    fn new(equations: &'a Equations, base: State, fading: Vec<usize>) -> Self {
        let free = base.present().into_iter().filter(|species| !fading.contains(species)).collect();
        Self { equations, free, base, fading }
    }

    pub fn state(&self, place: &[f64]) -> State {
        let mut state = self.base.clone();
        let parameter = place[self.free.len()];
        self.free.iter().zip(place).for_each(|(&species, &log)| state.logs[species] = log);
        // By the square, so that a term with an exponent down to a half still ends with a finite slope.
        self.fading.iter().for_each(|&species| state.logs[species] += 2.0 * (1.0 - parameter).ln());
        if self.fading.is_empty() {
            state.log_capacity = parameter;
        }
        state
    }

    fn between(&self, ends: [&Node; 2], share: f64) -> Result<Node> {
        Node::between(self, ends.map(|node| &node.place[..]), share)
            .ok_or_else(|| Error::Numerical("it was lost between two steps".into()))
    }

    /// The node between two neighbours at which a function changes its sign.
    fn root(&self, ends: [&Node; 2], function: impl Fn(&Node) -> f64) -> Result<Node> {
        let at = |share: f64| Ok(function(&self.between(ends, share)?));
        self.between(ends, roots::bracketed(at, [(0.0, function(ends[0])), (1.0, function(ends[1]))], 1e-10)?)
    }

    /// The next node, or the one before it at which the stretch ends.
    fn checked(&self, last: &Node, mut next: Node, ceilings: &[f64]) -> Result<(Node, Option<End>)> {
        let least = |node: &Node| node.place[..self.free.len()].iter().copied().fold(f64::INFINITY, f64::min);
        let mut end = None;
        if last.drift() * next.drift() <= 0.0 {
            next = self.root([last, &next], Node::drift)?;
            end = Some(End::Fold);
        }
        if least(&next) <= LOST_AT.ln() {
            next = self.root([last, &next], |node| least(node) - LOST_AT.ln())?;
            let lost = self.free.iter().zip(&next.place).filter(|&(_, &log)| log <= least(&next) + TOGETHER);
            end = Some(End::Loss(lost.map(|(&species, _)| species).collect()));
        }
        let soaring = self.free.iter().zip(&next.place).find(|&(&species, &log)| log > ceilings[species]);
        let end = soaring.map(|(&species, _)| End::Soaring(species)).or(end);
        Ok((next, end))
    }

    /// `None` if the base is near no steady state that can be followed. `ceilings` are logarithms, for all species.
    fn follow(self, [from, to]: [f64; 2], ceilings: &[f64], progress: &dyn Progress) -> Result<Option<Stretch<'a>>> {
        let guess: Vec<f64> = self.free.iter().map(|&species| self.base.logs[species]).chain([from]).collect();
        let pace = if self.fading.is_empty() { ENRICHING } else { FADING };
        let Some(first) = Node::at_parameter(&self, &guess, (to - from).signum(), pace.longest_step) else {
            return Ok(None);
        };
        let mut nodes = vec![first.clone()];
        let mut marks = vec![0.0];
        let mut end = None;
        // The far side of the range only has to let a step pass a fold.
        let range = if to >= from { [from - 1.0, to] } else { [to, from + 1.0] };
        for next in Walk::new(&self, first, range, pace).take(MOST_STEPS) {
            check_wanted(progress)?;
            let last = &nodes[nodes.len() - 1];
            let (next, found) = match self.checked(last, next, ceilings) {
                Err(Error::Numerical(_)) => break,
                checked => checked?,
            };
            marks.push(marks[marks.len() - 1] + distance(&last.place, &next.place));
            nodes.push(next);
            end = found;
            if end.is_some() {
                break;
            }
        }
        let end = end.unwrap_or(if nodes[nodes.len() - 1].parameter() == to { End::Reached } else { End::Stuck });
        Ok(Some(Stretch { community: self, nodes, marks, end }))
    }
}

/// The steady state once some species are gone, and the others that went with them, in order.
pub(super) struct Settled {
    pub state: State,
    pub dragged_along: Vec<usize>,
}

impl<'a> Stretch<'a> {
    /// From a steady state towards the logarithm of a capacity. `None` if no branch leads from there.
    pub fn from(equations: &'a Equations, state: &State, target: f64, progress: &dyn Progress) -> Result<Option<Self>> {
        let ceilings = vec![UNBOUNDED.ln() + target.max(0.0); state.logs.len()];
        Community::new(equations, state.clone(), Vec::new()).follow([state.log_capacity, target], &ceilings, progress)
    }

    pub fn length(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    pub fn last_state(&self) -> State {
        self.community.state(&self.nodes[self.nodes.len() - 1].place)
    }

    /// The state at this length from the first node.
    pub fn state(&self, length: f64) -> Result<State> {
        let next = self.marks.partition_point(|&mark| mark < length).min(self.marks.len() - 1);
        if next == 0 || self.marks[next] <= length {
            return Ok(self.community.state(&self.nodes[next].place));
        }
        let share = (length - self.marks[next - 1]) / (self.marks[next] - self.marks[next - 1]);
        let node = self.community.between([&self.nodes[next - 1], &self.nodes[next]], share)?;
        Ok(self.community.state(&node.place))
    }

    /// Takes the lost species from its last state little by little, so that the others are followed and never jump.
    /// The inner error says why they come to no steady state.
    pub fn without(&self, lost: &[usize], progress: &dyn Progress) -> Result<std::result::Result<Settled, String>> {
        let equations = self.community.equations;
        let mut state = self.last_state();
        let ceilings: Vec<f64> = state.logs.iter().map(|log| log + NEARBY.ln()).collect();
        let mut fading = lost.to_vec();
        loop {
            let community = Community::new(equations, state, fading.clone());
            if community.free.is_empty() {
                state = community.base;
                break;
            }
            let Some(stretch) = community.follow([0.0, FADED], &ceilings, progress)? else {
                return Ok(Err(NO_SINGLE_STATE.into()));
            };
            state = stretch.last_state();
            match stretch.end {
                End::Reached => break,
                End::Loss(further) => fading.extend(further),
                End::Soaring(species) => {
                    let name = quoted(&equations.model().names()[species]);
                    return Ok(Err(format!("{name} would grow more than tenfold")));
                }
                End::Fold => return Ok(Err("theirs ends in a fold".into())),
                End::Stuck => return Ok(Err(NO_SINGLE_STATE.into())),
            }
        }
        fading.iter().for_each(|&species| state.logs[species] = f64::NEG_INFINITY);
        Ok(Ok(Settled { state, dragged_along: fading.split_off(lost.len()) }))
    }
}

pub(super) const NO_SINGLE_STATE: &str = "the equations do not fix the biomasses there";
