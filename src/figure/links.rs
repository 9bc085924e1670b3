//! Sequences of webs: sheets of profiles, P by step, and the links that change.

use super::draw::{Chart, Figure, Layer, Marker, Scale, Shape, Stroke, Xy, colour};
use super::plot::{OVERDRAWN, change_colour, mark_overdrawn};
use super::profile::{chart, proportion};
use super::web::{self, Emphasis, Layout};
use crate::analysis::{Attribution, Draws, Finding, LinkAction, LinkSequence, Measure, Overlay, Plane, Spread};
use crate::error::Result;
use crate::sorting::Arrange;
use crate::text::shortened;

const SHEET_COLUMNS: usize = 7;
/// Families stand side by side as long as that makes no more profiles to a row.
const MOST_ACROSS: usize = 20;
/// Larger webs and longer sequences get one drawing rather than one for each step.
const MAX_DRAWN: usize = 10;
/// With more steps, their names would not fit along an axis.
const MAX_NAMED_STEPS: usize = 40;
const MOST_LARGE_PANELS: usize = 9;
/// The most large panels to a row, and the most small ones.
const STEP_COLUMNS: [usize; 2] = [3, 5];
const MOST_BARS: usize = 30;

/// Such as "pike no longer eating perch".
fn step_in_words(overlay: &Overlay, stage: usize, letters: usize) -> String {
    let Some(&change) = stage.checked_sub(1).and_then(|step| overlay.changes.get(step)) else { return "start".into() };
    let [prey, predator] =
        [change.prey, change.predator].map(|species| shortened(overlay.union.name(species), letters));
    match change.action {
        LinkAction::Add => format!("{predator} now eating {prey}"),
        LinkAction::Remove => format!("{predator} no longer eating {prey}"),
        LinkAction::Diet => format!("new diet of {predator}"),
    }
}

fn title(names: [&str; 2]) -> String {
    format!("{}, link by link", super::comparison::title(names))
}

fn lettered(figure: Figure, sequence: &LinkSequence, names: [&str; 2], remark: &str) -> Figure {
    let space = sequence.axes.space();
    let settings =
        if sequence.measure == Measure::Grid { space.describe(&sequence.drawn) } else { space.describe_ranges() };
    figure.titled(title(names)).captioned(super::caption(&[remark, "turnover as in the first web", &settings]))
}

/// Where all orders were asked for, the figures of steps must say which one they show.
fn order_drawn(sequence: &LinkSequence) -> &'static str {
    if sequence.attribution().is_empty() { "" } else { "in the top-down order" }
}

pub(crate) fn profiles(sequence: &LinkSequence, names: [&str; 2]) -> Figure {
    let scales = sequence.planes.iter().find_map(|(_, plane)| plane.as_ref());
    let is_short = sequence.planes.len() <= MOST_LARGE_PANELS;
    let panel = |(stage, plane): &(usize, Option<Plane>)| {
        let whole = chart(plane.as_ref().or(scales)?);
        let mut small =
            if is_short { whole.sized([290.0, 220.0]) } else { whole.sized([190.0, 140.0]).with_symbols_only() };
        let value = match sequence.measure {
            _ if plane.is_none() => "the web collapses".to_owned(),
            Measure::Volume => format!("stable volume {:.3}", sequence.value(*stage).share),
            Measure::Grid => proportion(sequence.proportion_after(*stage)),
        };
        let value = if sequence.stages[*stage].overdrawn.is_empty() { value } else { format!("{value}\n{OVERDRAWN}") };
        small.layers.retain(|_| plane.is_some());
        let number = if *stage == 0 { String::new() } else { format!("step {stage}: ") };
        Some(small.titled(format!("{number}{}\n{value}", step_in_words(&sequence.overlay, *stage, 24))))
    };
    let panels: Vec<Chart> = sequence.planes.iter().filter_map(panel).collect();
    let is_drawn = |step: &usize| sequence.planes.iter().any(|(stage, _)| stage == step);
    let skipped: Vec<usize> = (1..sequence.stages.len()).filter(|step| !is_drawn(step)).collect();
    let reason = match sequence.measure {
        _ if skipped.iter().any(|&step| sequence.shows(step)) => "change least",
        Measure::Volume => "make no clear change",
        Measure::Grid => "change nothing",
    };
    let remark = match skipped.len() {
        0 => String::new(),
        count => format!("steps that {reason} are not drawn: {count} of {}", sequence.steps().len()),
    };
    let columns = panels.len().div_ceil(panels.len().div_ceil(STEP_COLUMNS[usize::from(!is_short)]).max(1));
    lettered(
        Figure::grid(panels, columns).with_shared_axes().with_shared_key(),
        sequence,
        names,
        &super::caption(&[order_drawn(sequence), &remark]),
    )
}

/// Each link's mean change over all orders, the largest first.
pub(crate) fn attribution(sequence: &LinkSequence, names: [&str; 2]) -> Figure {
    let mut steps: Vec<usize> = (1..=sequence.attribution().len()).collect();
    steps.arrange_by(|&a, &b| sequence.weight(b).share.abs().total_cmp(&sequence.weight(a).share.abs()));
    steps.truncate(MOST_BARS);
    let range = |&step: &usize| {
        let part: &Attribution = &sequence.attribution()[step - 1];
        match sequence.measure {
            Measure::Volume => [part.least_volume_change, part.greatest_volume_change],
            Measure::Grid => [part.least_change, part.greatest_change],
        }
    };
    let x = Scale::around(&format!("change in {}", sequence.measure.name()), steps.iter().flat_map(range).chain([0.0]));
    let y = Scale::named("", steps.iter().map(|&step| step_in_words(&sequence.overlay, step, 16)).collect());
    let mut chart = Chart::new(x, y.reversed()).sized([340.0, 20.0 * steps.len().max(5) as f64]);
    let mut ranges: Vec<[Xy; 2]> = Vec::new();
    for (place, step) in (0..).map(f64::from).zip(&steps) {
        let mean = sequence.weight(*step);
        let (fill, text) = match mean.share {
            _ if !mean.is_clear() => (colour::GREY, "mean, within twice its error"),
            ..0.0 => (change_colour(mean.share), "mean loss"),
            _ => (change_colour(mean.share), "mean gain"),
        };
        chart.add_keyed(Layer::boxes([[[0.0, place - 0.33], [mean.share, place + 0.33]]], fill), text);
        ranges.push(range(step).map(|end| [end, place]));
    }
    chart.rule_at_x(0.0);
    let overdrawing = (0..).map(f64::from).zip(&steps).filter(|&(_, &step)| sequence.attribution()[step - 1].overdraws);
    mark_overdrawn(&mut chart, overdrawing.map(|(place, &step)| [sequence.weight(step).share, place]).collect());
    chart.add_keyed(Layer::Segments(ranges, Stroke::solid(colour::INK, 1.0)), "range over the orders");
    let orders = sequence.sampled_orders.map_or("all orders".to_owned(), |count| format!("{count} sampled orders"));
    let part =
        if steps.len() < sequence.attribution().len() { format!("the {MOST_BARS} largest ") } else { String::new() };
    lettered(Figure::single(chart), sequence, names, &format!("{part}means over {orders}"))
}

pub(super) fn proportion_scale(values: impl IntoIterator<Item = f64>) -> Scale {
    Scale::from_zero("proportion stable", values).symbol("P")
}

/// The draws give the volume a band, if they have tried every stage, and tell which critical links hold.
pub(crate) fn steps(sequence: &LinkSequence, draws: Option<&Draws>, names: [&str; 2]) -> Figure {
    let stages = sequence.stages.len();
    let spread = |finding: Finding| Some(draws?.get(finding)?.widest());
    let band = (0..stages).map(|stage| Some((stage as f64, spread(Finding::Volume(stage))?)));
    let band: Option<Vec<(f64, &Spread)>> = band.collect::<Option<_>>().filter(|_| sequence.measure == Measure::Volume);
    let point = |stage: usize| [stage as f64, sequence.value(stage).share];
    let is_of_diets = sequence.steps().iter().any(|step| step.action == LinkAction::Diet);
    let x = match stages <= MAX_NAMED_STEPS {
        true => Scale::named_from(
            if is_of_diets { "step" } else { "link added (+) or removed (−), prey → predator" },
            (0..stages).map(|stage| sequence.overlay.step_name(stage, 18)).collect(),
            0,
        ),
        false => Scale::around("links changed", [0.0, stages as f64]).counting(),
    };
    let tops = (0..stages).map(|stage| sequence.value(stage).share + sequence.value(stage).error);
    let tops = tops.chain(band.iter().flatten().map(|(_, spread)| spread.high));
    let y = if sequence.measure == Measure::Grid {
        proportion_scale(tops)
    } else {
        Scale::from_zero("stable volume", tops)
    };
    let mut chart = Chart::new(x, y).sized([(16.0 * stages as f64).clamp(400.0, 640.0), 280.0]);
    band.iter().for_each(|band| super::spread::add_band(&mut chart, band));
    let bar = |stage: usize| {
        let [x, y] = point(stage);
        [[x, y - sequence.value(stage).error], [x, y + sequence.value(stage).error]]
    };
    chart.add(Layer::Segments((0..stages).map(bar).collect(), Stroke::solid(colour::series(0), 0.8)));
    chart.add_series(0, (0..stages).map(point).collect(), if band.is_some() { "the webs as given" } else { "" });
    let collapses = (0..stages).filter(|&stage| sequence.stages[stage].is_collapsed()).map(point).collect();
    chart.add_keyed(Layer::Points(collapses, Marker::edged(Shape::Square, 6.0, colour::INK)), "the web has collapsed");
    let overdrawn = (0..stages).filter(|&stage| !sequence.stages[stage].overdrawn.is_empty());
    mark_overdrawn(&mut chart, overdrawn.map(point).collect());
    let critical: Vec<usize> = sequence.critical().iter().map(|step| step.step).collect();
    for (holds, fill, text) in [
        (None, colour::ACCENT, "critical link"),
        (Some(true), colour::INK, "critical link that holds"),
        (Some(false), colour::SILVER, "critical link that does not hold"),
    ] {
        let chosen = critical.iter().filter(|&&step| spread(Finding::Step(step)).and_then(|one| one.holds) == holds);
        let points = chosen.map(|&stage| point(stage)).collect();
        chart.add_keyed(Layer::Points(points, Marker::edged(Shape::Diamond, 4.2, fill)), text);
    }
    for &stage in critical.iter().take(1).filter(|_| stages > MAX_NAMED_STEPS) {
        let named = vec![(point(stage), sequence.overlay.step_name(stage, 18))];
        chart.add(Layer::Names { named, others: (0..stages).map(point).collect() });
    }
    let errors = if sequence.measure == Measure::Volume { "bars show the sampling error" } else { "" };
    let tried = draws.map(super::spread::settings).unwrap_or_default();
    lettered(Figure::single(chart), sequence, names, &super::caption(&[order_drawn(sequence), errors, &tried]))
}

/// The web after each step, or only after the last if the web or the sequence is large.
pub(crate) fn webs(sequence: &LinkSequence, names: [&str; 2]) -> Result<Figure> {
    let last = sequence.steps().len();
    let first = if last.max(sequence.overlay.union.len()) < MAX_DRAWN { 0 } else { last };
    let critical = sequence.critical().first().map(|step| step.step);
    Ok(drawings(&sequence.overlay, &(first..=last).collect::<Vec<_>>(), critical)?.titled(title(names)))
}

/// The second web, with all that differs from the first marked.
pub(crate) fn differences(overlay: &Overlay, names: [&str; 2]) -> Result<Figure> {
    Ok(drawings(overlay, &[overlay.changes.len()], None)?.titled(super::comparison::title(names)))
}

/// The web with the first changes marked, once for each number of changes in `stages`. `critical` is a step.
fn drawings(overlay: &Overlay, stages: &[usize], critical: Option<usize>) -> Result<Figure> {
    let drawing = |&stage: &usize| {
        let done = |action: LinkAction| {
            overlay.changes[..stage]
                .iter()
                .filter(|change| change.action == action)
                .map(|&change| [change.prey, change.predator])
                .collect()
        };
        let removed = Stroke::dotted(colour::LOSS, 1.6);
        let mut emphasis = Emphasis {
            links: vec![
                (done(LinkAction::Add), Stroke::dashed(colour::GAIN, 1.6), "added".into()),
                (done(LinkAction::Remove), removed, "removed".into()),
                (done(LinkAction::Diet), Stroke::solid(colour::INK, 1.6), "changes most in a new diet".into()),
            ],
            ..Emphasis::default()
        };
        if let Some(step) = critical.filter(|&step| step <= stage) {
            let ends = [overlay.changes[step - 1].prey, overlay.changes[step - 1].predator];
            let text = format!("critical: {}", step_in_words(overlay, step, 12));
            emphasis.links.push((vec![ends], Stroke::solid(colour::INK, 5.0), String::new()));
            emphasis.links.push((vec![ends], Stroke::solid(colour::ACCENT, 3.4), text));
        }
        let title = if stages.len() > 1 { step_in_words(overlay, stage, 16) } else { String::new() };
        Ok(web::chart(&overlay.links_after(stage)?, Layout::Rank, &emphasis).titled(title))
    };
    Ok(Figure::grid(stages.iter().map(drawing).collect::<Result<_>>()?, 5).with_shared_key())
}

/// One U/L web of a sheet.
pub(crate) struct Member {
    pub count: usize,
    pub upper: usize,
    pub lower: usize,
    pub proportion_stable: f64,
    pub shape: Option<&'static str>,
    pub plane: Plane,
}

/// The profiles of U/L webs, U to a row: the shapes recur as L grows by U, and so line up in columns.
pub(crate) fn family_profiles(families: &[Vec<Member>], settings: &str) -> Figure {
    let small = |Member { count, upper, lower, proportion_stable, shape, plane }: &Member| {
        let title = format!("{count},{upper},{lower}: P = {proportion_stable:.2}\n{}", shape.unwrap_or_default());
        chart(plane).titled(title).sized([132.0, 100.0]).with_symbols_only()
    };
    // With U = 1 there is no period to show.
    let row_length =
        |family: &[Member]| family.len().min(if family[0].upper > 1 { family[0].upper } else { SHEET_COLUMNS });
    let sheet = |family: &Vec<Member>| {
        Figure::grid(family.iter().map(small).collect(), row_length(family)).with_shared_axes().with_shared_key()
    };
    let across = |columns: usize| -> usize {
        let longest =
            |column: usize| families.iter().skip(column).step_by(columns).map(|family| row_length(family)).max();
        (0..columns).filter_map(longest).sum()
    };
    let columns = (1..=families.len()).rev().find(|&columns| across(columns) <= MOST_ACROSS).unwrap_or(1);
    Figure::beside(families.iter().map(sheet).collect(), columns)
        .titled("Profiles of U/L webs, by N,U,L")
        .captioned(settings)
}

/// P against L, with a series for each family.
pub(crate) fn family_proportions(families: &[Vec<Member>], settings: &str) -> Figure {
    let all = || families.iter().flatten();
    let x = Scale::around("widest feeding distance", all().map(|member| member.lower as f64)).counting().symbol("L");
    let y = proportion_scale(all().map(|member| member.proportion_stable));
    let mut chart = Chart::new(x, y).sized([480.0, 300.0]);
    for (index, family) in families.iter().enumerate() {
        let points = family.iter().map(|member| [member.lower as f64, member.proportion_stable]).collect();
        chart.add_series(index, points, &format!("N = {}, U = {}", family[0].count, family[0].upper));
    }
    Figure::single(chart).titled("Stability of U/L webs").captioned(settings)
}
