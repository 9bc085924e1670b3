//! `slice`: bifurcation curves in two parameters.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::Job;
use super::subject::Modelled;
use super::sweeps::grid_line;
use super::task::Command;
use crate::analysis::slice::{MAX_SPECIES_FOR_ALL_CURVES, Slice};
use crate::error::Result;
use crate::figure::{self, slice::Colouring};
use crate::formats::write::Cell;

use crate::numerics::crossing::Kind;
use crate::text::counted;

/// More special points than this are left to the files.
const POINTS_PRINTED: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Curves {
    All,
    Boundary,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct SliceStudy {
    colour: Option<Colouring>,
    curves: Option<Curves>,
    draw: Vec<String>,
    #[serde(flatten)]
    target: Modelled,
}

impl Command for SliceStudy {
    fn run(&mut self, job: &mut Job) -> Result<()> {
        let system = self.target.load_system(job)?;
        let size = system.names().len();
        let (space, drawn) =
            self.target.sweeps.fill_drawn(&mut self.draw, 2, &system.resting(), Slice::default_count(size))?;
        let family = system.family(&space)?;
        let small = size <= MAX_SPECIES_FOR_ALL_CURVES;
        let all = *self.curves.get_or_insert(if small { Curves::All } else { Curves::Boundary }) == Curves::All;
        let colouring = *self.colour.get_or_insert(if all { Colouring::Class } else { Colouring::RealPart });
        job.say(grid_line(&space)?);
        job.prepare()?;
        let slice = Slice::compute(family, space, [drawn[0], drawn[1]], all, job.common.engine, job.observer)?;
        if slice.permanent_zeros > 0 {
            job.note("the Jacobian is singular all over this slice, so no point is stable; the curves are those of the other eigenvalues");
        }
        let caption = figure::caption(&[&system.about, &slice.space.describe(&drawn)]);
        job.figure("slice", format!("Bifurcations of {}", system.name), || {
            Ok(figure::slice::figure(&slice, colouring).captioned(caption))
        })?;
        let count = |kind: Kind| slice.curves.iter().filter(|curve| curve.kind == kind).count();
        let scope = if all { "" } else { " on the stability boundary (--curves all traces the others)" };
        job.say(format!(
            "{} and {}{scope}",
            counted(count(Kind::Zero), "zero curve"),
            counted(count(Kind::Hopf), "Hopf curve")
        ));
        report(&slice, job)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn report(slice: &Slice, job: &mut Job) -> Result<()> {
    let (columns, key) = (slice.space.listed(), |index: usize| slice.space.0[index].key.as_str());
    let [x, y] = slice.parameters.map(key);
    for point in slice.special_points.iter().take(POINTS_PRINTED) {
        job.say(format!("{} point at {x} = {:.6}, {y} = {:.6}", point.kind.name(), point.at[0], point.at[1]));
    }
    if slice.special_points.len() > POINTS_PRINTED {
        job.say(format!("and {} more special points", slice.special_points.len() - POINTS_PRINTED));
    }
    let header = |before: &[&'static str], after: &[&'static str]| -> Vec<&str> {
        before.iter().copied().chain(columns.iter().map(|&index| key(index))).chain(after.iter().copied()).collect()
    };
    let values = |at: [f64; 2]| {
        let point = slice.point(at);
        columns.iter().map(move |&parameter| point[parameter])
    };
    let special = slice.special_points.iter().map(|point| {
        [json!(point.kind)].into_iter().chain(values(point.at).chain(point.frequencies).map(Value::from)).collect()
    });
    job.records(
        "special_points.csv",
        "special_points",
        &header(&["kind"], &["frequency_1", "frequency_2"]),
        special.collect(),
    )?;
    let curves = slice.curves.iter().map(|curve| {
        let points = curve.vertices.iter().map(|vertex| json!({x: vertex.at[0], y: vertex.at[1], "frequency": vertex.frequency, "boundary": vertex.on_boundary}));
        json!({"kind": curve.kind, "points": points.collect::<Vec<_>>()})
    });
    job.put("curves", curves.collect::<Vec<_>>());
    let vertices = slice
        .curves
        .iter()
        .enumerate()
        .flat_map(|(index, curve)| curve.vertices.iter().map(move |vertex| (index, vertex)));
    let rows = vertices.map(|(index, vertex)| {
        let numbers = values(vertex.at).chain([vertex.frequency, f64::from(vertex.on_boundary)]).map(Cell::from);
        [index.into(), vertex.kind.key().into()].into_iter().chain(numbers).collect()
    });
    job.table("curves.csv", &header(&["curve", "kind"], &["frequency", "boundary"]), rows)?;
    let nodes = slice.field.nodes.iter().map(|&(at, class, largest)| {
        values(at)
            .chain([largest, class.unstable_real as f64, class.unstable_complex as f64, f64::from(class.is_stable())])
            .map(Cell::from)
            .collect()
    });
    job.table("slice.csv", &header(&[], &["largest_real_part", "unstable_real", "unstable_complex", "stable"]), nodes)
}
