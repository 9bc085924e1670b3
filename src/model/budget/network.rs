//! The budget of a flow network, as SCOR and Pajek files hold them. `T_ij` flows from `i` to `j`.
//!
//! ```text
//! top_i = max(import_i + sum_j T_ji, export_i + respiration_i + sum_j T_ij)      e_i = 1 - spent_i / top_i
//! eaten_ik = T_ik if k lives      kept_ik = e_k T_ik      own_i = e_i import_i, or all inflow of a pool
//! ```
//!
//! `spent` is the respiration where that counts as a share of intake, and otherwise 0.

use std::collections::BTreeMap;

use super::{Account, Budget, Meal, Remarks};
use crate::error::{Result, require};
use crate::text::{quoted, some_of};
use crate::web::{Balance, FlowSource, Flows, Respiration, TimeUnit};

/// Respiration within this share of a compartment's throughflow is its whole loss.
const WHOLE: f64 = 1e-6;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Node {
    pub is_pool: bool,
    pub biomass: Option<f64>,
    pub import: f64,
    pub export: f64,
    pub respiration: f64,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Network {
    pub nodes: Vec<Node>,
    /// By donor and recipient.
    pub flows: BTreeMap<[usize; 2], f64>,
    pub time_unit: Option<TimeUnit>,
}

impl Network {
    /// A repeated flow is added to the first, but a negative one must not hide in the sum.
    pub fn add_flow(&mut self, ends: [usize; 2], amount: f64) {
        let sum = self.flows.entry(ends).or_default();
        *sum = if sum.min(amount) < 0.0 { sum.min(amount) } else { *sum + amount };
    }

    fn check(&self, names: &[String]) -> Result<()> {
        let is_negative = |node: &Node| node.import.min(node.export).min(node.respiration) < 0.0;
        let negative =
            some_of(names.iter().zip(&self.nodes).filter(|(_, node)| is_negative(node)).map(|(name, _)| name));
        require!(negative.is_empty(), "the import, export or respiration of {negative} is negative");
        for (&ends, &amount) in &self.flows {
            let [donor, recipient] = ends.map(|end| quoted(&names[end]));
            require!(amount >= 0.0, "the flow from {donor} to {recipient} is negative");
        }
        Ok(())
    }

    pub fn budget(&self, names: &[String], respiration: Respiration) -> Result<Budget> {
        self.check(names)?;
        let mut remarks = Remarks::default();
        let mut inflow: Vec<f64> = self.nodes.iter().map(|node| node.import).collect();
        let mut eaten = vec![0.0; self.nodes.len()];
        let mut to_pools = vec![0.0; self.nodes.len()];
        for (&[donor, recipient], &amount) in self.flows.iter().filter(|(_, amount)| **amount > 0.0) {
            if donor == recipient && self.nodes[donor].is_pool {
                remarks.rule("a pool's flow to itself is ignored", &names[donor]);
                continue;
            }
            inflow[recipient] += amount;
            (if self.nodes[recipient].is_pool { &mut to_pools } else { &mut eaten })[donor] += amount;
        }
        let mut accounts: Vec<Account> = Vec::new();
        let mut efficiencies: Vec<f64> = Vec::new();
        for (index, node) in self.nodes.iter().enumerate() {
            let outflow = node.export + node.respiration + to_pools[index] + eaten[index];
            let top = inflow[index].max(outflow);
            let mut is_spent = respiration == Respiration::Intake && !node.is_pool && node.respiration > 0.0;
            if is_spent && node.respiration >= (1.0 - WHOLE) * top {
                remarks.rule("where respiration is the whole loss, it counts as mortality", &names[index]);
                is_spent = false;
            }
            let efficiency = if is_spent { 1.0 - node.respiration / top } else { 1.0 };
            efficiencies.push(efficiency);
            accounts.push(Account {
                own: if node.is_pool { inflow[index] } else { efficiency * node.import },
                other: node.export + to_pools[index] + if is_spent { 0.0 } else { node.respiration },
                turnover: None,
                balance: Balance {
                    pool: node.is_pool,
                    biomass: node.biomass.filter(|&biomass| biomass > 0.0),
                    imbalance: if top > 0.0 { (inflow[index] - outflow) / top } else { 0.0 },
                    ..Balance::default()
                },
            });
        }
        let meal = |(&[prey, predator], &eaten): (&[usize; 2], &f64)| {
            let is_feeding = eaten > 0.0 && !self.nodes[predator].is_pool;
            is_feeding.then(|| Meal { prey, predator, eaten, kept: efficiencies[predator] * eaten })
        };
        let source = FlowSource { flows: Flows::Measured, respiration: Some(respiration), time_unit: self.time_unit };
        Ok(Budget {
            source,
            accounts,
            meals: self.flows.iter().filter_map(meal).collect(),
            doubts_biomasses: true,
            remarks,
        })
    }
}
