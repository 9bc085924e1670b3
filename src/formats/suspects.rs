//! Names and links that were read as they stand, but that an ecologist should look at.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use unicode_normalization::UnicodeNormalization;

use super::attributes::words;
use super::notes::{Notes, Risk};
use super::vocabulary::{PSEUDO_SPECIES, is_among};
use crate::text::{quoted, some_of};
use crate::web::{Graph, Web};

/// More names than this, all within a letter of each other, are a scheme of codes.
const MOST_SPELLINGS: usize = 4;
const LONGEST_COMPARED: usize = 100;
const MOST_HALVES_COMPARED: usize = 100_000;

pub(super) fn report(web: &Web, graph: &Graph, notes: &mut Notes) {
    let pair = |[first, second]: [usize; 2]| format!("{} and {}", quoted(web.name(first)), quoted(web.name(second)));
    for names in same_but_for_marks(web) {
        let rule = "names that differ only in case, spacing or punctuation are kept as separate species";
        notes.report(Risk::Doubt, rule, || some_of(names));
    }
    for species in misspelt(web, graph) {
        notes.report(Risk::Doubt, "these may be two spellings of one species, but are kept as two", || pair(species));
    }
    odd_names(web, graph, notes);
    odd_structure(web, graph, notes);
}

/// The runs of digits, which no two spellings of one name differ in.
fn numbers(name: &str) -> Vec<&str> {
    name.split(|letter: char| !letter.is_numeric()).filter(|digits| !digits.is_empty()).collect()
}

fn folded(name: &str) -> String {
    name.nfkc()
        .collect::<String>()
        .to_lowercase()
        .replace(|letter: char| letter.is_whitespace() || "_.,;:-'\"()".contains(letter), "")
}

fn same_but_for_marks(web: &Web) -> Vec<Vec<&str>> {
    let mut spellings: BTreeMap<(String, Vec<&str>), Vec<&str>> = BTreeMap::new();
    for name in web.species().iter().map(|species| species.name.as_str()) {
        spellings.entry((folded(name), numbers(name))).or_default().push(name);
    }
    spellings.into_values().filter(|names| names.len() > 1).collect()
}

/// Pairs of names a slip apart. Short names are often that alike, so they count only if one lacks prey or predators, as
/// the half of a split species does.
fn misspelt(web: &Web, graph: &Graph) -> BTreeSet<[usize; 2]> {
    let lacks = |species: usize| [graph.prey[species].is_empty(), graph.predators[species].is_empty()];
    let are_halves = |[first, second]: [usize; 2]| {
        lacks(first) != lacks(second) && lacks(first).contains(&true) && lacks(second).contains(&true)
    };
    let is_suspect = |&[first, second]: &[usize; 2]| {
        let is_linked = web.link_between(first, second).or(web.link_between(second, first)).is_some();
        !is_linked
            && numbers(web.name(first)) == numbers(web.name(second))
            && match slips(web.name(first), web.name(second)) {
                Some((1, 4..)) | Some((2, 10..)) if are_halves([first, second]) => true,
                Some((1, 5..8)) => [lacks(first), lacks(second)].as_flattened().contains(&true),
                Some((1, 8..)) => true,
                _ => false,
            }
    };
    let (producers, tops): (Vec<usize>, Vec<usize>) = (graph.producers().collect(), graph.top().collect());
    let halves = producers.iter().flat_map(|&low| tops.iter().map(move |&high| [low.min(high), low.max(high)]));
    let is_near = |&[first, second]: &[usize; 2]| web.name(first).len().abs_diff(web.name(second).len()) <= 2;
    a_letter_apart(web)
        .into_iter()
        .chain(halves.filter(is_near).take(MOST_HALVES_COMPARED))
        .filter(is_suspect)
        .collect()
}

/// The pairs of names that are alike once at most one letter is taken out of each.
fn a_letter_apart(web: &Web) -> BTreeSet<[usize; 2]> {
    let mut by_remainder: HashMap<(String, Vec<&str>), BTreeSet<usize>> = HashMap::new();
    for species in 0..web.len() {
        let letters: Vec<char> = folded(web.name(species)).chars().take(LONGEST_COMPARED).collect();
        for gone in 0..=letters.len() {
            let remainder = letters.iter().enumerate().filter(|&(place, _)| place != gone).map(|(_, letter)| letter);
            by_remainder.entry((remainder.collect(), numbers(web.name(species)))).or_default().insert(species);
        }
    }
    let groups = by_remainder.values().filter(|group| group.len() <= MOST_SPELLINGS);
    let later = |group: &BTreeSet<usize>, first: usize| {
        group.range(first + 1..).map(|&second| [first, second]).collect::<Vec<_>>()
    };
    groups.flat_map(|group| group.iter().flat_map(move |&first| later(group, first))).collect()
}

/// How many slips apart the words are that two names do not share, and how long. `None` if the difference is one that
/// taxonomy makes.
fn slips(first: &str, second: &str) -> Option<(usize, usize)> {
    const CONTRASTS: [[&str; 2]; 4] = [["micro", "macro"], ["meso", "macro"], ["idae", "inae"], ["ecto", "endo"]];
    let [first, second] = [words(first), words(second)];
    let differing = |own: &[String], other: &[String]| -> String {
        own.iter().filter(|word| !other.contains(word)).map(String::as_str).collect()
    };
    let [first, second] = [differing(&first, &second), differing(&second, &first)];
    let contrasts =
        |[one, other]: &[&str; 2]| first.replace(one, other) == second || first.replace(other, one) == second;
    let is_numeral = first.chars().all(|letter| "ivx".contains(letter));
    let length = first.chars().count().max(second.chars().count());
    (!is_numeral && !CONTRASTS.iter().any(contrasts)).then(|| (strsim::osa_distance(&first, &second), length))
}

fn odd_names(web: &Web, graph: &Graph, notes: &mut Notes) {
    // Numbered webs often have a node 0 for the environment, which feeds all the true producers.
    let is_environment = |index: usize| {
        let fed_only_by_it = graph.predators[index].iter().filter(|&&fed| graph.prey[fed].len() == 1).count();
        web.name(index) == "0" && graph.producers().count() == 1 && graph.prey[index].is_empty() && fed_only_by_it > 2
    };
    let is_pseudo = |index: usize| is_among(PSEUDO_SPECIES, &words(web.name(index)).concat()) || is_environment(index);
    let names: HashSet<&str> = web.species().iter().map(|species| species.name.as_str()).collect();
    let is_list = |index: usize| {
        let parts = web.name(index).split([',', ';', '|']).map(str::trim);
        parts.clone().count() > 1 && (parts.clone().all(|part| names.contains(part)) || web.name(index).contains(';'))
    };
    let is_mangled = |index: usize| {
        let name = web.name(index);
        (name.starts_with('#') && name.ends_with(['!', '?']))
            || name.strip_prefix("date ").is_some_and(|date| date.starts_with(char::is_numeric))
    };
    let checks: [(&dyn Fn(usize) -> bool, &str); 3] = [
        (&is_pseudo, "may be bookkeeping rather than species; --drop NAME leaves one out"),
        (&is_list, "may be several species in one cell; give each link a row of its own"),
        (&is_mangled, "may be a spreadsheet's error or date in the place of a name"),
    ];
    for (is_odd, text) in checks {
        let odd: Vec<usize> = (0..web.len()).filter(|&index| is_odd(index)).collect();
        if !odd.is_empty() {
            notes.add(Risk::Doubt, format!("{} {text}", web.list(odd)));
        }
    }
}

fn odd_structure(web: &Web, graph: &Graph, notes: &mut Notes) {
    let components = graph.components();
    let cannibals = graph.producers().filter(|&species| web.link_between(species, species).is_some());
    let parts = format!("the web has {} separate components; --largest-component leaves out", components.len());
    let findings: [(&str, Vec<usize>); 4] = [
        ("fed only by a loop with no producer (--drop-unreachable leaves them out)", graph.unreachable()),
        ("pure cannibals, which eat only themselves and so count as producers", cannibals.collect()),
        (
            "isolated, with no link to another species (--largest-component or --drop NAME leaves them out)",
            graph.isolated().collect(),
        ),
        (&parts, components[1..].iter().filter(|component| component.len() > 1).flatten().copied().collect()),
    ];
    for (finding, species) in findings.into_iter().filter(|(_, species)| !species.is_empty()) {
        notes.add(Risk::Doubt, format!("{finding}: {}", web.list(species)));
    }
}
