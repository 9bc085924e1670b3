//! `robustness`: R50 for every order of deletion.

use serde::{Deserialize, Serialize};

use super::assemble::assembled;
use super::{failure_table, list_cell, own_web, report_failures};
use crate::dynamics::assembly::Assembled;
use crate::dynamics::deletion::{Order, Target};
use crate::dynamics::lotka_volterra::{Constants, FITTED, LotkaVolterra};
use crate::error::{Result, require};
use crate::figure::panels::{Panel, Plot};
use crate::numerics::Random;
use crate::statistics::{ByLevel, Moments, rank_correlation};
use crate::study::Job;
use crate::study::runner::{Experiment, Output, Rows, columns};
use crate::study::subject::Subject;
use crate::study::task::Command;
use crate::web::{Graph, Web};

const MODES: [&str; 2] = ["topological", "dynamical"];
/// The orders whose survivor curves are drawn.
const CURVES: [&str; 5] = ["highest mass", "lowest mass", "highest links", "lowest links", "random"];

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct RobustnessStudy {
    /// For a given web, the repeats of the random order and of the draw of competition.
    webs: Option<u64>,
    constants: Constants,
    #[serde(flatten)]
    subject: Subject,
}

struct Deletions<'a> {
    own: Option<&'a Web>,
    webs: u64,
    constants: Constants,
}

impl Deletions<'_> {
    /// The web with its dynamics, if it has masses and a positive stable equilibrium.
    fn dynamics(&self, random: &mut Random) -> Result<Option<Assembled>> {
        let Some(web) = self.own else { return assembled(&self.constants, random).map(|found| Some(found.0)) };
        let Some(system) =
            LotkaVolterra::new(web, &self.constants, |_, _| random.between(-self.constants.competition, 0.0))
        else {
            return Ok(None);
        };
        Ok(system.stable_equilibrium()?.map(|(abundances, _)| Assembled { web: web.clone(), system, abundances }))
    }
}

impl Experiment for Deletions<'_> {
    fn units(&self) -> u64 {
        self.webs
    }

    fn tables(&self) -> Vec<(&'static str, Vec<String>)> {
        vec![failure_table(), ("deletions.csv", columns("order mode producers_protected R50 deleted survivors"))]
    }

    fn run(&self, _: u64, random: &mut Random, output: &mut Output) -> Result<()> {
        let found = output.unless_failed("assembly", self.dynamics(random))?.flatten();
        let Some(web) = found.as_ref().map(|found| &found.web).or(self.own) else { return Ok(()) };
        let modes = [Some(None), found.as_ref().map(|found| Some((&found.system, &found.abundances[..])))];
        for (order, protected) in Order::all().flat_map(|order| [(order, false), (order, true)]) {
            for (mode, dynamics) in MODES.into_iter().zip(modes).filter_map(|(mode, dynamics)| Some((mode, dynamics?)))
            {
                let outcome = Target { web, dynamics }.delete(order, protected, random);
                let Some(sequence) = output.unless_failed(&format!("{mode} by {}", order.name()), outcome)?.flatten()
                else {
                    continue;
                };
                let survivors = sequence.steps.iter().scan(web.len(), |left, step| {
                    *left -= 1 + step.1.len();
                    Some(*left as f64)
                });
                let lists = [
                    list_cell(sequence.steps.iter().map(|step| step.0 as f64)),
                    list_cell([web.len() as f64].into_iter().chain(survivors)),
                ];
                output.row(
                    1,
                    [
                        order.name().as_str().into(),
                        mode.into(),
                        usize::from(protected).into(),
                        sequence.robustness.into(),
                    ]
                    .into_iter()
                    .chain(lists),
                );
            }
        }
        Ok(())
    }

    fn web(&self, _: u64, random: &mut Random) -> Result<Web> {
        self.own.map_or_else(|| Ok(assembled(&self.constants, random)?.0.web), |web| Ok(web.clone()))
    }
}

impl Command for RobustnessStudy {
    const IN_UNITS: bool = true;

    fn run(&mut self, job: &mut Job) -> Result<()> {
        self.constants.check()?;
        let own = own_web(&mut self.subject, job)?;
        let webs = *self.webs.get_or_insert(if own.is_some() { 1 } else { 100 });
        require!(webs <= 100_000, "the number of webs is limited to 100000");
        let experiment = Deletions { own: own.as_ref().map(|named| &named.web), webs, constants: self.constants };
        if let Some(web) = experiment.own {
            let unreachable = Graph::of(web).unreachable();
            require!(
                unreachable.is_empty(),
                "no path leads from a producer to {}; leave them out with --drop-unreachable",
                web.list(unreachable.clone())
            );
            let unweighed: Vec<usize> =
                (0..web.len()).filter(|&species| web.species()[species].mass.is_none()).collect();
            if !unweighed.is_empty() {
                job.note(format!("dynamical R50 and the orders by mass need masses in kg, but {} have none; give them with --species TABLE", web.list(unweighed)));
            } else if experiment.dynamics(&mut Random::new(job.common.seed, 0))?.is_none() {
                job.note("with these masses, read as kg, the web has no positive stable equilibrium, so there is no dynamical R50");
            }
        } else {
            job.note("not reproduced from the source: that with dynamics, deleting large species harms as much as deleting producers");
        }
        job.note(FITTED);
        let title = format!("Deletion from {}", own.as_ref().map_or("assembled webs", |named| &named.name));
        job.gather(self, &experiment)?.map_or(Ok(()), |rows| report(&rows, webs as usize, &title, job))
    }

    fn topic(&self) -> String {
        self.subject.topic()
    }
}

fn report(rows: &Rows, webs: usize, title: &str, job: &mut Job) -> Result<()> {
    report_failures(rows, job)?;
    let orders: Vec<String> = Order::all().map(Order::name).collect();
    // By order, protection and mode: R50 of each web.
    let mut values = vec![[(); 2].map(|()| [(); 2].map(|()| vec![f64::NAN; webs])); orders.len()];
    let mut curves: [[ByLevel; CURVES.len()]; 2] = Default::default();
    rows.each(1, |row| {
        let (protected, mode) = (row.number("producers_protected") as usize, usize::from(row.text("mode") == MODES[1]));
        orders
            .iter()
            .position(|name| name == row.text("order"))
            .into_iter()
            .for_each(|order| values[order][protected][mode][row.index() as usize] = row.number("R50"));
        if let Some(curve) = CURVES.iter().position(|name| *name == row.text("order")).filter(|_| protected == 0) {
            (0..)
                .map(f64::from)
                .zip(row.numbers("survivors"))
                .for_each(|(deletions, left)| curves[mode][curve].add(deletions, left));
        }
    })?;
    let sample = |order: usize, protected: usize, mode: usize| {
        values[order][protected][mode].iter().copied().filter(|value| !value.is_nan()).collect::<Moments>()
    };
    let modes = 1 + usize::from((0..orders.len()).any(|order| sample(order, 0, 1).count() > 0));
    let mut table = Vec::new();
    for (order, name) in
        orders.iter().enumerate().filter(|&(order, _)| sample(order, 0, 0).count() + sample(order, 0, 1).count() > 0)
    {
        job.say(format!(
            "{name} first: R50 = {}",
            (0..modes)
                .map(|mode| format!("{} {}", sample(order, 0, mode).describe(), MODES[mode]))
                .collect::<Vec<_>>()
                .join(", ")
        ));
        for (protected, [topological, dynamical]) in
            [0, 1].map(|protected| (protected, [0, 1].map(|mode| sample(order, protected, mode))))
        {
            table.push(record![
                name,
                protected == 1,
                topological.mean(),
                topological.standard_error(),
                dynamical.mean(),
                dynamical.standard_error()
            ]);
        }
    }
    job.put("webs", webs);
    job.records(
        "robustness.csv",
        "orders",
        &["order", "producers_protected", "topological", "topological_error", "dynamical", "dynamical_error"],
        table,
    )?;
    let protection = ["any species may go", "producers protected"];
    let by_order = [0, 1].map(|protected| {
        let series = (0..modes).map(|mode| {
            (MODES[mode].to_owned(), (0..orders.len()).map(|order| sample(order, protected, mode)).collect())
        });
        Panel::new(protection[protected], ["deleted first", "R50"], Plot::Categories(orders.clone(), series.collect()))
    });
    job.panels("robustness", title, "means with one standard error; no mark where R50 does not exist", 2, &by_order)?;
    let survivors = (0..modes).map(|mode| {
        // A run ends at half the species, so the mean is drawn while most runs last.
        let curve = |levels: &ByLevel| {
            levels
                .levels()
                .filter(|level| 2 * level.1.count() > webs as u64)
                .filter_map(|(deletions, left)| Some([deletions, left.mean()?]))
                .collect()
        };
        Panel::new(
            MODES[mode],
            ["deletions", "survivors"],
            Plot::Lines(
                CURVES.iter().zip(&curves[mode]).map(|(name, levels)| (name.to_string(), curve(levels))).collect(),
            ),
        )
    });
    job.panels("survivors", title, "", 2, &survivors.collect::<Vec<_>>())?;
    if modes == 2 {
        let pairs = [0, 1].map(|protected| {
            (
                protection[protected].to_owned(),
                (0..orders.len())
                    .filter_map(|order| {
                        Some([sample(order, protected, 0).mean()?, sample(order, protected, 1).mean()?])
                    })
                    .collect(),
            )
        });
        job.panels(
            "modes",
            title,
            "one mark for each order",
            1,
            &[Panel::new("", ["topological R50", "dynamical R50"], Plot::Paired(pairs.into()))],
        )?;
    }
    if webs > 2 {
        let runs = |order: usize| values[order][0][modes - 1].iter().copied();
        let between = |pair: usize| {
            rank_correlation(runs(pair / orders.len()).zip(runs(pair % orders.len())).map(Into::into))
                .coefficient()
                .unwrap_or(f64::NAN)
        };
        let correlations: Vec<f64> = (0..orders.len().pow(2)).map(between).collect();
        job.put("correlations", correlations.chunks(orders.len()).collect::<Vec<_>>());
        job.panels(
            "correlations",
            title,
            &format!("{} R50 over the webs; grey where it does not vary", MODES[modes - 1]),
            1,
            &[Panel::new("", ["", ""], Plot::Correlations(orders, correlations))],
        )?;
    }
    Ok(())
}
