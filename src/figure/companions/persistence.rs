//! Persistence by shape, and the species that perturbations take.

use crate::companions::experiments::persistence::{BiomassShape, Disturbance, RichnessShape, Role};
use crate::companions::experiments::summary::persistence::{PersistenceSummary, PerturbationSummary, ShapeSummary};
use crate::figure::Figure;
use crate::figure::panels::{self, MEANS, Panel, Plot};
use crate::statistics::Moments;

type Measure = fn(&ShapeSummary) -> Moments;

fn finished(all: &[Panel], subject: &str) -> Figure {
    panels::figure(all, 2).titled(format!("Persistence of {subject}")).captioned(MEANS)
}

pub(crate) fn persistence(summary: &PersistenceSummary, subject: &str) -> Figure {
    let over_time = summary.shapes().map(|(name, shape)| {
        let points =
            summary.times.iter().zip(&shape.over_time).filter_map(|(&time, sample)| Some([time, sample.mean()?]));
        (name.to_owned(), points.collect())
    });
    let by_biomass = Plot::Categories(
        BiomassShape::ALL.map(|shape| shape.name().to_owned()).into(),
        vec![(String::new(), BiomassShape::ALL.map(|shape| summary.persistence_with(shape)).into())],
    );
    let shares = |label: &str, start: Measure, end: Measure| {
        let names = summary.shapes().map(|(name, _)| name.to_owned()).collect();
        let series = [("start", start), ("end", end)]
            .map(|(when, measure)| (when.to_owned(), summary.shapes().map(|(_, shape)| measure(shape)).collect()));
        Panel::new("", ["richness shape", label], Plot::Categories(names, series.into()))
    };
    let all = [
        Panel::new("", ["time", "persistence"], Plot::Lines(over_time.collect())),
        Panel::new("", ["biomass shape", "persistence"], by_biomass),
        shares("consumers' share of species", |shape| shape.consumer_species_start, |shape| shape.consumer_species),
        shares("consumers' share of biomass", |shape| shape.consumer_biomass_start, |shape| shape.consumer_biomass),
    ];
    finished(&all, subject)
}

pub(crate) fn perturbations(summary: &PerturbationSummary, shapes: &[RichnessShape], subject: &str) -> Figure {
    let panel = |label: &str, names: Vec<String>, losses: &dyn Fn(Disturbance) -> Vec<Moments>| {
        let series = Disturbance::ALL.map(|schedule| (schedule.name().to_owned(), losses(schedule)));
        Panel::new("", [label, "species lost"], Plot::Categories(names, series.into()))
    };
    let by_shape = panel("richness shape", shapes.iter().map(|shape| shape.name().to_owned()).collect(), &|schedule| {
        shapes.iter().map(|&shape| summary.lost_in(schedule, shape)).collect()
    });
    let by_target = panel("target", Role::ALL.map(|role| role.name().to_owned()).into(), &|schedule| {
        Role::ALL.map(|role| summary.lost_through(schedule, role)).into()
    });
    finished(&[by_shape, by_target], subject)
}
