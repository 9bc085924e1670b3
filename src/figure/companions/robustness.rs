//! R50 by order of deletion, and the survivors on the way.

use crate::companions::experiments::deletion::{Order, Trait};
use crate::companions::experiments::summary::robustness::{Mode, OrderCorrelations, RobustnessSummary};
use crate::figure::Figure;
use crate::figure::panels::{self, MEANS, Panel, Plot};

/// The orders whose survivor curves are drawn.
const CURVES: [Order; 5] = [
    Order { by: Trait::Mass, highest_first: true },
    Order { by: Trait::Mass, highest_first: false },
    Order { by: Trait::Links, highest_first: true },
    Order { by: Trait::Links, highest_first: false },
    Order { by: Trait::Random, highest_first: true },
];
const PROTECTION: [(bool, &str); 2] = [(false, "any species may go"), (true, "producers protected")];

fn title(subject: &str) -> String {
    format!("Deletion from {subject}")
}

fn order_names() -> Vec<String> {
    Order::all().map(Order::name).collect()
}

pub(crate) fn by_order(summary: &RobustnessSummary, subject: &str) -> Figure {
    let all = PROTECTION.map(|(protected, name)| {
        let series = summary.modes().iter().map(|&mode| {
            (mode.name().to_owned(), Order::all().map(|order| summary.robustness(order, mode, protected)).collect())
        });
        Panel::new(name, ["deleted first", "R50"], Plot::Categories(order_names(), series.collect()))
    });
    panels::figure(&all, 2).titled(title(subject)).captioned(format!("{MEANS}; no mark where R50 does not exist"))
}

pub(crate) fn survivors(summary: &RobustnessSummary, subject: &str) -> Figure {
    let panel = |&mode: &Mode| {
        let curves = CURVES.map(|order| (order.name(), summary.survivors(order, mode)));
        Panel::new(mode.name(), ["deletions", "survivors"], Plot::Lines(curves.into()))
    };
    panels::figure(&summary.modes().iter().map(panel).collect::<Vec<_>>(), 2)
        .titled(title(subject))
        .captioned("means; a run ends once half its species are gone, and then keeps its last count")
}

pub(crate) fn modes(summary: &RobustnessSummary, subject: &str) -> Figure {
    let series = PROTECTION.map(|(protected, name)| {
        let mean = |order: Order, mode: Mode| summary.robustness(order, mode, protected).mean();
        let marks =
            Order::all().filter_map(|order| Some([mean(order, Mode::Topological)?, mean(order, Mode::Dynamical)?]));
        (name.to_owned(), marks.collect())
    });
    let panel = Panel::new("", ["topological R50", "dynamical R50"], Plot::Paired(series.into()));
    panels::figure(&[panel], 1).titled(title(subject)).captioned("one mark for each order")
}

pub(crate) fn correlations(correlations: &OrderCorrelations, subject: &str) -> Figure {
    let values = correlations.rows.iter().flatten().map(|value| value.unwrap_or(f64::NAN));
    let panel = Panel::new("", ["", ""], Plot::Correlations(order_names(), values.collect()));
    let caption = format!("{} R50 over the webs; grey where it does not vary", correlations.mode.name());
    panels::figure(&[panel], 1).titled(title(subject)).captioned(caption)
}
