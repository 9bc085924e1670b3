//! SCOR flow networks: a title, the numbers of all and of living compartments, their names, and then lists of
//! biomass, imports, exports, respiration and flows, each ended by -1.

use super::draft::Compartment;
use super::flows::Offer;
use super::notes::Risk;
use super::{Draft, Format, ReadOptions};
use crate::error::{Result, invalid, require};
use crate::model::budget::network::{Network, Node};
use crate::text::quoted;
use crate::web::{TimeUnit, check_species_count};

/// The lists before the flows.
const VECTORS: usize = 4;

/// Fortran may write a whole number with a point.
fn whole(word: &str) -> Option<usize> {
    word.split_once('.')
        .filter(|(_, zeros)| zeros.bytes().all(|digit| digit == b'0'))
        .map_or(word, |(number, _)| number)
        .parse()
        .ok()
}

/// Fortran may write an exponent with a D, or with nothing but its sign.
fn real(word: &str) -> Option<f64> {
    let mut word = word.trim().replace(['D', 'd'], "E");
    if let Some(sign) =
        word.rfind(['+', '-']).filter(|&sign| word[..sign].ends_with(|last: char| last.is_ascii_digit() || last == '.'))
    {
        word.insert(sign, 'E');
    }
    word.parse().ok().filter(|number: &f64| number.is_finite())
}

fn ends_list(line: &str) -> bool {
    line.split_whitespace().next() == Some("-1")
}

fn counts(line: &str) -> Option<(usize, usize)> {
    let numbers: Vec<usize> = line.split_whitespace().map(whole).collect::<Option<_>>()?;
    match numbers[..] {
        [all, living] if living <= all => Some((all, living)),
        // The fields are three characters wide, and touch from 100 up.
        [both] if both >= 100_100 => Some((both / 1000, both % 1000)),
        _ => None,
    }
}

/// A line with the two counts, under a title or not, and then a name.
fn counts_line(text: &str) -> Option<usize> {
    let lines: Vec<&str> = text.lines().take(3).collect();
    let has_lists = || text.lines().filter(|line| ends_list(line)).count() > VECTORS;
    let is_name = |line: &&str| line.trim_start().starts_with(char::is_alphabetic) || has_lists();
    (0..2).find(|&index| {
        lines.get(index).is_some_and(|line| counts(line).is_some()) && lines.get(index + 1).is_some_and(is_name)
    })
}

pub(super) fn recognises(text: &str) -> bool {
    counts_line(text).is_some_and(|line| line == 1 || text.lines().any(ends_list))
}

pub(super) fn read(text: &str, options: &ReadOptions) -> Result<Draft> {
    let mut lines =
        (1..).zip(text.lines()).skip(counts_line(text).unwrap_or(1)).filter(|(_, line)| !line.trim().is_empty());
    let header = lines.next().and_then(|(_, line)| counts(line));
    let (all, living) =
        header.ok_or_else(|| invalid!("line 2 must hold the numbers of all and of living compartments"))?;
    check_species_count(all)?;
    let mut draft = Draft::new(Format::Scor, "first in a flow", "second");
    let mut next =
        |wanted: &str| lines.next().ok_or_else(|| invalid!("the file ends before {wanted}; is it cut short?"));
    for _ in 0..all {
        draft.new_species(next("its names do")?.1.trim())?;
    }
    let is_end = |line: &str| line.trim_start().starts_with('-');
    let node = |index: usize| Node { is_pool: index >= living, ..Node::default() };
    let time_unit = text.lines().next().and_then(TimeUnit::stated_in);
    let mut network = Network { nodes: (0..all).map(node).collect(), time_unit, ..Network::default() };
    for list in 0..VECTORS {
        let mut is_listed = vec![false; all];
        while let (number, line) = next("its flows begin")?
            && !is_end(line)
        {
            if options.measures_flows() {
                let read = read_entry(line, list, &mut is_listed, &mut network.nodes);
                read.map_err(|error| error.at(format!("line {number}")))?;
            }
        }
    }
    while let (number, line) = next("the -1 that ends its flows")?
        && !is_end(line)
    {
        let (donor, recipient, amount) =
            flow(line).ok_or_else(|| invalid!("line {number}: {} is not a flow", quoted(line.trim())))?;
        let known = |id: usize| (1..=all).contains(&id);
        require!(known(donor) && known(recipient), "line {number}: the flow names a compartment outside 1..{all}");
        draft.listed_link(donor - 1, recipient - 1, Some(amount))?;
        network.add_flow([donor - 1, recipient - 1], amount);
    }
    if options.measures_flows() {
        draft.take_network(&network, options)?;
    } else {
        draft.offer = Some(Offer::Network);
        draft.notes.add(Risk::Routine, "the lists of biomass, imports, exports and respiration are passed over");
    }
    let kind = |index: usize| if index < living { Compartment::Living } else { Compartment::Detritus };
    draft.keep_feeding_flows(&(0..all).map(kind).collect::<Vec<_>>());
    if lines.any(|(_, line)| !is_end(line)) {
        draft.notes.add(Risk::Doubt, "the file goes on after the first network's flows; the rest was not read");
    }
    Ok(draft)
}

/// A line of one of the lists before the flows, which are counted from 0.
fn read_entry(line: &str, list: usize, is_listed: &mut [bool], nodes: &mut [Node]) -> Result<()> {
    let parse = |(id, amount): (&str, &str)| Some((whole(id.trim())?, real(amount)?));
    let spaced = line.trim().split_once(char::is_whitespace).and_then(parse);
    let entry = spaced.or_else(|| parse(line.split_at_checked(3)?));
    let (id, amount) =
        entry.ok_or_else(|| invalid!("{} is not a compartment's number and an amount", quoted(line.trim())))?;
    require!((1..=nodes.len()).contains(&id), "compartment {id} is outside 1..{}", nodes.len());
    require!(!std::mem::replace(&mut is_listed[id - 1], true), "compartment {id} is in this list twice");
    let node = &mut nodes[id - 1];
    *match list {
        0 => node.biomass.insert(0.0),
        1 => &mut node.import,
        2 => &mut node.export,
        _ => &mut node.respiration,
    } = amount;
    Ok(())
}

fn flow(line: &str) -> Option<(usize, usize, f64)> {
    let parse = |fields: [&str; 3]| -> Option<(usize, usize, f64)> {
        Some((whole(fields[0].trim())?, whole(fields[1].trim())?, real(fields[2])?))
    };
    let spaced = <[&str; 3]>::try_from(line.split_whitespace().collect::<Vec<_>>()).ok().and_then(parse);
    spaced.or_else(|| parse([line.get(..3)?, line.get(3..6)?, line.get(6..)?]))
}
