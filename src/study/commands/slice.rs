//! `slice`: bifurcation curves in two parameters.

use serde::{Deserialize, Serialize};

use crate::analysis::slice::{Colouring, Curve, Curves, Field, Slice, SliceOptions, SpecialKind, SpecialPoint, Vertex};
use crate::error::Result;
use crate::figure;
use crate::formats::json::Object;
use crate::numerics::{Bifurcation, Class, Search};
use crate::study::command::Command;
use crate::study::folder::Outputs;
use crate::study::grid_tables::{grid_bytes, verdict_bytes};
use crate::study::job::Job;
use crate::study::keys::search::{SearchResult, Searching};
use crate::study::keys::subject::Modelled;
use crate::study::keys::system::System;
use crate::study::tables::{Columns, NUMBER_BYTES};
use crate::text::counted;

/// More special points than this are left to the files.
const POINTS_PRINTED: usize = 12;

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(in crate::study) struct SliceStudy {
    colour: Option<Colouring>,
    curves: Option<Curves>,
    draw: Vec<String>,
    #[serde(flatten)]
    target: Modelled,
    #[serde(flatten)]
    searching: Searching,
}

#[derive(Serialize)]
struct SliceResult {
    special_points: Vec<SpecialPointResult>,
    curves: Vec<CurveResult>,
}

#[derive(Serialize)]
struct SpecialPointResult {
    kind: SpecialKind,
    #[serde(flatten)]
    point: Object,
    frequency_1: f64,
    frequency_2: f64,
}

#[derive(Serialize)]
struct CurveResult {
    kind: Bifurcation,
    points: Vec<VertexResult>,
}

#[derive(Serialize)]
struct VertexResult {
    #[serde(flatten)]
    place: Object,
    frequency: f64,
    boundary: bool,
}

impl SliceResult {
    fn of(slice: &Slice) -> Self {
        let named = |at: [f64; 2], dimensions: &[usize]| -> Object {
            let point = slice.point(at);
            dimensions.iter().map(|&index| (slice.space[index].key.clone(), point[index].into())).collect()
        };
        let special = |&SpecialPoint { kind, at, frequencies: [frequency_1, frequency_2] }: &SpecialPoint| {
            SpecialPointResult { kind, point: named(at, &slice.space.listed()), frequency_1, frequency_2 }
        };
        let vertex = |vertex: &Vertex| VertexResult {
            place: named(vertex.at, &slice.drawn),
            frequency: vertex.frequency,
            boundary: vertex.on_boundary,
        };
        let curve =
            |curve: &Curve| CurveResult { kind: curve.kind, points: curve.vertices.iter().map(vertex).collect() };
        Self {
            special_points: slice.special_points().iter().map(special).collect(),
            curves: slice.curves().iter().map(curve).collect(),
        }
    }
}

impl Command for SliceStudy {
    fn outputs(&self) -> Outputs {
        Outputs::new(&["special_points.csv", "curves.csv", "slice.csv"], &["slice"])
    }

    fn run(&mut self, job: &mut Job) -> Result<()> {
        let system = System::load(&mut self.target, job)?;
        let mut options = SliceOptions { curves: self.curves, colouring: self.colour, search: Search::All };
        let species = system.names().len();
        let asked = self.searching.search;
        let is_full = self.searching.heed(&self.target.sweeps) && (asked.is_some() || !options.needs_all_spectra());
        let count = if is_full { Slice::full_count(species) } else { Slice::default_count(species) };
        // A spectrum at every point is cheap on the grids that are made for it.
        let usual = if count > Slice::default_count(species) { Search::Boundary } else { Search::All };
        options.search = *self.searching.search.get_or_insert(usual);
        let (space, drawn) = self.target.sweeps.fill_drawn(&mut self.draw, 2, &system.resting(), count)?;
        let family = system.family(&space, job)?;
        job.say(self.target.sweeps.grid_line(&space)?);
        job.announce_table("slice.csv", grid_bytes(&space, NUMBER_BYTES + 4.0 + verdict_bytes(options.search)));
        job.prepare()?;
        let slice = Slice::of(family, space, [drawn[0], drawn[1]], &options, job.common.engine, job.observer)?;
        self.curves = Some(slice.traced);
        self.colour = Some(slice.colouring);
        job.note_all(&slice.notes());
        job.figure("slice", &|| Ok(figure::slice::figure(&slice, &system.label)))?;
        tell(&slice, job);
        job.put(&SearchResult { search: options.search, tested: slice.tested_count() })?;
        job.put(&SliceResult::of(&slice))?;
        write_tables(&slice, job)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn tell(slice: &Slice, job: &Job) {
    let count = |kind: Bifurcation| slice.curves().iter().filter(|curve| curve.kind == kind).count();
    let zero = counted(count(Bifurcation::Zero), "zero curve");
    let hopf = counted(count(Bifurcation::Hopf), "Hopf curve");
    let scope = match slice.traced {
        Curves::All => "",
        Curves::Boundary => " on the stability boundary (--curves all traces the others)",
    };
    job.say(format!("{zero} and {hopf}{scope}"));
    let [x, y] = slice.drawn.map(|index| &slice.space[index].key);
    let special = slice.special_points();
    for SpecialPoint { kind, at: [across, up], .. } in special.iter().take(POINTS_PRINTED) {
        job.say(format!("{} point at {x} = {across:.6}, {y} = {up:.6}", kind.name()));
    }
    if special.len() > POINTS_PRINTED {
        job.say(format!("and {} more special points", special.len() - POINTS_PRINTED));
    }
}

fn write_tables(slice: &Slice, job: &mut Job) -> Result<()> {
    let special = Columns::new()
        .with("kind", |point: &&SpecialPoint| point.kind.key().into())
        .with_point(&slice.space, |point| slice.point(point.at))
        .with_each(&["frequency_1", "frequency_2"], |point, mode| point.frequencies[mode]);
    job.csv("special_points.csv", &|out| special.write(out, slice.special_points()))?;
    let vertices = Columns::new()
        .with("curve", |&(curve, _): &(usize, &Vertex)| curve.into())
        .with("kind", |(_, vertex)| vertex.kind.key().into())
        .with_point(&slice.space, |(_, vertex)| slice.point(vertex.at))
        .with("frequency", |(_, vertex)| vertex.frequency.into())
        .with("boundary", |(_, vertex)| vertex.on_boundary.into());
    job.csv("curves.csv", &|out| {
        let curves = slice.curves().iter().enumerate();
        vertices.write(out, curves.flat_map(|(index, curve)| curve.vertices.iter().map(move |vertex| (index, vertex))))
    })?;
    let Field { nodes, verdicts, .. } = &slice.field;
    let of_spectrum = |node: usize, value: &dyn Fn(Class) -> f64| nodes[node].class.map(value).into();
    let mut table = Columns::new()
        .with_point(&slice.space, |&node: &usize| slice.point(nodes[node].at))
        .with("largest_real_part", |&node| of_spectrum(node, &|_| nodes[node].largest_real_part))
        .with("unstable_real", |&node| of_spectrum(node, &|class| class.unstable_real as f64))
        .with("unstable_complex", |&node| of_spectrum(node, &|class| class.unstable_complex as f64))
        .with("stable", |&node| verdicts.stable[node].into());
    if verdicts.search() == Search::Boundary {
        table = table.with("inferred", |&node| verdicts.is_inferred(node).into());
    }
    job.csv("slice.csv", &|out| table.write(out, 0..nodes.len()))
}
