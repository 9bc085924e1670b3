//! Tables with one row for each point of a grid, which may have millions.

use std::io::{self, Write};
use std::path::Path;

use super::held_table::{Column, HeldTable};
use super::tables::Sink;
use crate::formats::write::number_text;
use crate::model::Space;
use crate::numerics::{Axis, Search, Verdicts};
use crate::statistics::Moments;

/// A value for each point.
#[derive(Clone, Copy)]
pub(super) enum GridValues<'a> {
    Truths(&'a [bool]),
    Numbers(&'a [f64]),
}

/// The verdicts of profiles on one grid, and which of them are inferred. Each profile has a suffix for its headings.
pub(super) fn write_verdicts(out: Sink, space: &Space, profiles: &[(&str, &Verdicts)]) -> io::Result<()> {
    let stable = profiles.iter().map(|(suffix, verdicts)| (format!("stable{suffix}"), &verdicts.stable));
    let inferred = (profiles.iter())
        .filter_map(|(suffix, verdicts)| Some((format!("inferred{suffix}"), verdicts.inferred.as_ref()?)));
    let columns = stable.chain(inferred).map(|(heading, truths)| (heading, GridValues::Truths(truths)));
    write_grid(out, space, &columns.collect::<Vec<_>>())
}

/// The verdicts in a table that [`write_verdicts`] made of one profile. `None` if the file is no such table of this space.
pub(super) fn saved_verdicts(file: &Path, space: &Space) -> Option<Verdicts> {
    let mut lines = io::BufRead::lines(io::BufReader::new(std::fs::File::open(file).ok()?));
    let keys: Vec<&str> = space.listed().iter().map(|&index| space[index].key.as_str()).collect();
    let has_inferred = match lines.next()?.ok()?.strip_prefix(&keys.join(","))? {
        ",stable" => false,
        ",stable,inferred" => true,
        _ => return None,
    };
    let axes: Vec<Axis> = space.listed().iter().map(|&index| space[index].axis).collect();
    let mut columns: [Vec<bool>; 2] = Default::default();
    for (point, line) in lines.enumerate() {
        let line = line.ok()?;
        let mut cells = line.split(',');
        // Rows that were sorted in a spreadsheet no longer stand for their points.
        let mut stride: usize = axes.iter().map(Axis::count).product();
        for axis in &axes {
            stride /= axis.count();
            let value = axis.value(point / stride % axis.count());
            cells.next()?.parse::<f64>().ok().filter(|cell| (cell - value).abs() <= 1e-9 * value.abs())?;
        }
        for column in &mut columns[..1 + usize::from(has_inferred)] {
            column.push(cells.next().filter(|cell| ["0", "1"].contains(cell))? == "1");
        }
    }
    let [stable, inferred] = columns;
    let is_whole = stable.len() == axes.iter().map(Axis::count).product::<usize>();
    is_whole.then(|| Verdicts { stable, inferred: has_inferred.then_some(inferred), ..Verdicts::all_unstable(0) })
}

/// About the size of a table of the space's points, with so many further bytes in each row.
pub(super) fn grid_bytes(space: &Space, further: f64) -> f64 {
    const SAMPLED: usize = 100;
    let axes = || space.listed().into_iter().map(|index| space[index].axis);
    let width = |axis: Axis| {
        let some = axis.values().step_by(axis.count().div_ceil(SAMPLED));
        some.map(|value| number_text(value).len() as f64 + 1.0).collect::<Moments>().mean().unwrap_or(0.0)
    };
    axes().map(|axis| axis.count() as f64).product::<f64>() * (axes().map(width).sum::<f64>() + further)
}

/// What a column of verdicts takes in each row, with the one that says which are inferred.
pub(super) fn verdict_bytes(search: Search) -> f64 {
    if search == Search::All { 2.0 } else { 4.0 }
}

/// Each row has the point's coordinates, and then the columns.
pub(super) fn write_grid(out: Sink, space: &Space, columns: &[(String, GridValues)]) -> io::Result<()> {
    let axes = space.listed().into_iter().map(|index| (space[index].key.clone(), space[index].axis)).collect();
    let owned = |(heading, values): &(String, GridValues)| match *values {
        GridValues::Truths(truths) => (heading.clone(), Column::Truths(truths.to_vec())),
        GridValues::Numbers(numbers) => (heading.clone(), Column::Numbers(numbers.to_vec())),
    };
    match out {
        Sink::Csv(out) => write_rows(out, axes, columns)?,
        Sink::Memory(keep) => keep(HeldTable::Grid { axes, columns: columns.iter().map(owned).collect() }),
    }
    Ok(())
}

fn write_rows(out: &mut dyn Write, axes: Vec<(String, Axis)>, columns: &[(String, GridValues)]) -> io::Result<()> {
    /// Formatting is most of the work, so the texts of an axis's values are made once, up to this many.
    const MAX_TEXTS: usize = 100_000;
    let (mut headings, axes): (Vec<String>, Vec<Axis>) = axes.into_iter().unzip();
    headings.extend(columns.iter().map(|(heading, _)| heading.clone()));
    writeln!(out, "{}", headings.join(","))?;
    let text = |axis: &Axis, position: usize| number_text(axis.value(position)) + ",";
    let texts_of = |axis: &Axis| (0..axis.count().min(MAX_TEXTS)).map(|position| text(axis, position)).collect();
    let texts: Vec<Vec<String>> = axes.iter().map(texts_of).collect();
    let mut positions = vec![0; axes.len()];
    let mut row = String::new();
    for point in 0..axes.iter().map(Axis::count).product() {
        row.clear();
        for ((&position, texts), axis) in positions.iter().zip(&texts).zip(&axes) {
            match texts.get(position) {
                Some(text) => row.push_str(text),
                None => row.push_str(&text(axis, position)),
            }
        }
        for (place, (_, values)) in columns.iter().enumerate() {
            match values {
                GridValues::Truths(truths) => row.push(if truths[point] { '1' } else { '0' }),
                GridValues::Numbers(numbers) => row.push_str(&number_text(numbers[point])),
            }
            row.push(if place + 1 < columns.len() { ',' } else { '\n' });
        }
        out.write_all(row.as_bytes())?;
        for (position, axis) in positions.iter_mut().zip(&axes).rev() {
            *position = (*position + 1) % axis.count();
            if *position > 0 {
                break;
            }
        }
    }
    Ok(())
}
