//! The stretches of a slice's stability boundary, each with the mode that crosses there.

use super::{Curve, Vertex};
use crate::analysis::Mechanism;
use crate::analysis::mechanism::ModeReader;
use crate::error::Result;
use crate::numerics::Bifurcation;
use crate::statistics::{extremes, quantile};

/// The mode of a stretch is read at up to this many of its vertices.
const READINGS: usize = 7;

/// A part of one curve that bounds the stable region without a break.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Stretch {
    /// The place of its curve in [`Slice::curves`](super::Slice::curves).
    pub curve: usize,
    /// How stability is lost across it.
    pub kind: Bifurcation,
    /// Its first and its last vertex.
    pub ends: [[f64; 2]; 2],
    /// The number of its vertices, which tells how long it is.
    pub vertices: usize,
    /// On a Hopf curve, the median period over the vertices.
    pub period: Option<f64>,
    /// The least and the greatest.
    pub period_range: Option<[f64; 2]>,
    /// The mode at some vertices, spread over its length.
    pub mechanism: Mechanism,
}

/// `point` gives all parameters at a place on the plane.
pub(super) fn stretches(
    curves: &[Curve],
    reader: &ModeReader,
    point: &dyn Fn([f64; 2]) -> Vec<f64>,
) -> Result<Vec<Stretch>> {
    let mut stretches: Vec<Stretch> = Vec::new();
    for (place, curve) in curves.iter().enumerate() {
        for run in curve.vertices.chunk_by(|a, b| a.on_boundary == b.on_boundary).filter(|run| run[0].on_boundary) {
            // Where a stretch ends, two modes are often neutral at once, so the middles of equal parts are taken.
            let parts = run.len().min(READINGS);
            let points: Vec<Vec<f64>> =
                (0..parts).map(|part| point(run[(2 * part + 1) * run.len() / (2 * parts)].at)).collect();
            let cycling = run.iter().filter(|vertex| curve.kind == Bifurcation::Hopf && vertex.frequency > 0.0);
            let periods = cycling.map(|vertex: &Vertex| std::f64::consts::TAU / vertex.frequency);
            stretches.push(Stretch {
                curve: place,
                kind: curve.kind,
                ends: [run[0].at, run[run.len() - 1].at],
                vertices: run.len(),
                period: quantile(periods.clone(), 0.5),
                period_range: extremes(periods).map(Into::into),
                mechanism: reader.at(&points)?,
            });
        }
    }
    Ok(stretches)
}
