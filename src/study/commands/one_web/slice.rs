//! `slice`: bifurcation curves in two parameters.

use std::io;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::analysis::Participant;
use crate::analysis::slice::{
    Colouring, Curve, Curves, Field, Slice, SliceOptions, SpecialKind, SpecialPoint, Stretch, Vertex,
};
use crate::error::Result;
use crate::figure;
use crate::json::Object;
use crate::model::{Axes, Parameter};
use crate::numerics::{Axis, Bifurcation, Class, Search};
use crate::sorting::Arrange;
use crate::study::answer::Answer;
use crate::study::command::{About, Command, Group, Use};
use crate::study::folder::Outputs;
use crate::study::grid_tables::{grid_bytes, verdict_bytes};
use crate::study::job::Job;
use crate::study::keys::search::{SearchResult, Searching};
use crate::study::keys::subject::Modelled;
use crate::study::keys::sweeps::Drawing;
use crate::study::keys::system::{NamedSystem, check_space};
use crate::study::tables::{Columns, NUMBER_BYTES, Sink};
use crate::text::{counted, roughly};
use crate::web::TimeUnit;

/// More special points than this are left to the files.
const POINTS_PRINTED: usize = 12;
/// So are all stretches of the boundary but this many of the longest.
const STRETCHES_PRINTED: usize = 8;

/// Draw bifurcation curves and special points in two parameters.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default)]
pub(in crate::study) struct SliceStudy {
    /// What the colours show. By default that is the class where all curves are traced, and otherwise the real part.
    #[cfg_attr(feature = "cli", arg(alias = "color"))]
    colour: Option<Colouring>,
    /// Which curves are traced. By default all are up to 20 species, and beyond that the boundary of stability.
    curves: Option<Curves>,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    drawing: Drawing,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    target: Modelled,
    #[serde(flatten)]
    #[cfg_attr(feature = "cli", command(flatten))]
    searching: Searching,
}

#[derive(Serialize)]
struct SliceResult {
    special_points: Vec<SpecialPointResult>,
    curves: Vec<CurveResult>,
    /// Of the stability boundary.
    stretches: Vec<StretchResult>,
}

#[derive(Serialize)]
struct StretchResult {
    curve: usize,
    kind: Bifurcation,
    from: Object,
    to: Object,
    period: Option<f64>,
    species: Vec<Participant>,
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
        let stretch = |stretch: &Stretch| StretchResult {
            curve: stretch.curve,
            kind: stretch.kind,
            from: named(stretch.ends[0], &slice.drawn),
            to: named(stretch.ends[1], &slice.drawn),
            period: stretch.period,
            species: stretch.mechanism.species.clone(),
        };
        Self {
            stretches: slice.stretches().iter().map(stretch).collect(),
            special_points: slice.special_points().iter().map(special).collect(),
            curves: slice.curves().iter().map(curve).collect(),
        }
    }
}

impl Command for SliceStudy {
    const ABOUT: About = About::new(
        "slice",
        Group::OneWeb,
        &["ul:4,1,2 -M 2"],
        &[Use::Engine, Use::Seed, Use::Threads, Use::AxisOfF, Use::OtherModels],
    )
    .with_axes(usual_axes);

    fn outputs(&self) -> Outputs {
        Outputs::new(&["special_points.csv", "curves.csv", "slice.csv"], &["slice"])
    }

    fn run(&mut self, job: &mut Job) -> Result<Answer> {
        let NamedSystem { system, label, .. } = self.target.load_system(job)?;
        let mut options = SliceOptions { curves: self.curves, colouring: self.colour, search: Search::All };
        let species = system.names().len();
        let is_full = self.searching.affords_full_axes(&self.target.sweeps)
            && (self.searching.search.is_some() || !options.needs_all_spectra());
        let count = if is_full { Slice::full_count(species) } else { Slice::default_count(species) };
        // A spectrum at every point is cheap on the grids that are made for it.
        let usual = if count > Slice::default_count(species) { Search::Boundary } else { Search::All };
        options.search = *self.searching.search.get_or_insert(usual);
        let (space, drawn) = self.target.sweeps.fill_drawn(&mut self.drawing, 2, &system.parameters(), count)?;
        check_space(&system, &space, job)?;
        job.announce(self.target.sweeps.grid_line(&space)?);
        job.announce_table("slice.csv", grid_bytes(&space, NUMBER_BYTES + 4.0 + verdict_bytes(options.search)));
        job.claim_folder()?;
        let drawn = [drawn[0], drawn[1]].map(|index| space[index].key.as_str());
        let slice = Arc::new(Slice::over(&system, &space, drawn, &options, job.common.engine, job.observer)?);
        self.curves = Some(slice.traced);
        self.colour = Some(slice.colouring);
        let mut answer = Answer::default();
        answer.note_all(&slice.notes());
        tell(&slice, &mut answer);
        tell_stretches(&slice, system.time_unit(), &mut answer);
        answer.put(&SearchResult { search: options.search, tested: slice.tested_count() })?;
        answer.put(&SliceResult::of(&slice))?;
        answer.figure("slice", &slice, move |slice| Ok(figure::slice::figure(slice, &label)));
        answer.csv("special_points.csv", &slice, write_special_points);
        answer.csv("curves.csv", &slice, write_curves);
        answer.csv("slice.csv", &slice, write_field);
        Ok(answer)
    }

    fn topic(&self) -> String {
        self.target.subject.topic()
    }
}

fn usual_axes() -> Result<Axes> {
    let plane = [Parameter::Production, Parameter::Feeding];
    let axis = |parameter: Parameter| Axis::known_range(parameter.usual_range(), Slice::default_count(2));
    Ok(plane.into_iter().fold(Axes::resting(), |axes, parameter| axes.with(parameter, axis(parameter))))
}

fn tell(slice: &Slice, answer: &mut Answer) {
    let count = |kind: Bifurcation| slice.curves().iter().filter(|curve| curve.kind == kind).count();
    let zero = counted(count(Bifurcation::Zero), "zero curve");
    let hopf = counted(count(Bifurcation::Hopf), "Hopf curve");
    let scope = match slice.traced {
        Curves::All => "",
        Curves::Boundary => " on the stability boundary (--curves all traces the others)",
    };
    answer.say(format!("{zero} and {hopf}{scope}"));
    let [x, y] = slice.drawn.map(|index| &slice.space[index].key);
    let special = slice.special_points();
    for SpecialPoint { kind, at: [across, up], .. } in special.iter().take(POINTS_PRINTED) {
        answer.say(format!("{} point at {x} = {across:.6}, {y} = {up:.6}", kind.name()));
    }
    if special.len() > POINTS_PRINTED {
        answer.say(format!("and {} more special points", special.len() - POINTS_PRINTED));
    }
}

fn tell_stretches(slice: &Slice, unit: Option<TimeUnit>, answer: &mut Answer) {
    let [x, y] = slice.keys();
    let mut stretches: Vec<&Stretch> = slice.stretches().iter().collect();
    stretches.arrange_by_key(|stretch| std::cmp::Reverse(stretch.vertices));
    for Stretch { kind, ends, period, period_range, mechanism, .. } in stretches.iter().take(STRETCHES_PRINTED) {
        let [from, to] = ends.map(|[across, up]| format!("{x} = {across:.3}, {y} = {up:.3}"));
        let period = period.zip(*period_range).map(|(median, [least, most])| {
            format!(
                ", period about {} ({} to {})",
                TimeUnit::after(roughly(median), unit),
                roughly(least),
                roughly(most)
            )
        });
        answer.say(format!(
            "the boundary from {from} to {to}: {}{}, {}",
            kind.name(),
            period.unwrap_or_default(),
            mechanism.carriers()
        ));
    }
    if stretches.len() > STRETCHES_PRINTED {
        answer.say(format!("and {} shorter stretches of the boundary", stretches.len() - STRETCHES_PRINTED));
    }
}

fn write_special_points(slice: &Slice, out: Sink) -> io::Result<()> {
    Columns::new()
        .with("kind", |point: &&SpecialPoint| point.kind.key().into())
        .with_point(&slice.space, |point| slice.point(point.at))
        .with_each(&["frequency_1", "frequency_2"], |point, mode| point.frequencies[mode])
        .write(out, slice.special_points())
}

fn write_curves(slice: &Slice, out: Sink) -> io::Result<()> {
    let curves = slice.curves().iter().enumerate();
    Columns::new()
        .with("curve", |&(curve, _): &(usize, &Vertex)| curve.into())
        .with("kind", |(_, vertex)| vertex.kind.key().into())
        .with_point(&slice.space, |(_, vertex)| slice.point(vertex.at))
        .with("frequency", |(_, vertex)| vertex.frequency.into())
        .with("boundary", |(_, vertex)| vertex.on_boundary.into())
        .write(out, curves.flat_map(|(index, curve)| curve.vertices.iter().map(move |vertex| (index, vertex))))
}

fn write_field(slice: &Slice, out: Sink) -> io::Result<()> {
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
    table.write(out, 0..nodes.len())
}
